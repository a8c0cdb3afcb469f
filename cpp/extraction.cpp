#include "extraction.hpp"

#include <algorithm>

#include "path.hpp"
#include "rainflow.hpp"

namespace multiax {

void extract_cycles(const double* signal, std::size_t size, Extraction& extraction) {
  struct Reversal {
    std::size_t position, sample;  // in the remaining path, and in the signal
  };
  std::size_t previous = highest_sample(signal, size);
  std::vector<double> path{double(previous)};  // what no cycle has taken yet
  std::vector<Reversal> open;
  Reversal last_move{0, previous};
  bool rising = true;

  for (std::size_t step = 0; step < size; ++step) {
    const std::size_t sample = previous + 1 == size ? 0 : previous + 1;
    const double from = signal[previous], to = signal[sample];
    if (to != from) {
      if ((to > from) != rising) open.push_back(last_move);
      rising = to > from;
    }
    bool closed_on_sample = false;
    while (open.size() >= 2) {
      const Reversal first = open[open.size() - 2];
      const double level = signal[first.sample];
      if (rising ? to < level : to > level) break;
      closed_on_sample = to == level;
      const double end = closed_on_sample ? sample : previous + (level - from) / (to - from);
      auto& owned = extraction.instants;
      owned.insert(owned.end(), path.begin() + first.position, path.end());
      owned.push_back(end);
      extraction.offsets.push_back(owned.size());
      extraction.turns.push_back(open.back().sample);
      path.resize(first.position + 1);
      path.push_back(end);
      open.resize(open.size() - 2);
    }
    if (!closed_on_sample) path.push_back(sample);
    if (to != from) last_move = {path.size() - 1, sample};
    previous = sample;
  }
}

void interpolate(const double* history, std::size_t size, double instant, double* stress) {
  const std::size_t sample = std::min(std::size_t(std::int64_t(instant)), size - 1);
  const double fraction = instant - double(std::int64_t(sample));
  const double* from = history + sample * kComponents;
  const double* to = sample + 1 == size ? history : from + kComponents;
  for (int c = 0; c < kComponents; ++c) stress[c] = from[c] + fraction * (to[c] - from[c]);
}

}  // namespace multiax
