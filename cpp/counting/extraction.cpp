#include "counting/extraction.hpp"

#include <cmath>
#include <memory>

#include "counting/rainflow.hpp"

namespace multiax {

namespace {

// Periodic loads have equal peaks, and which of them is the higher decides what each cycle owns.
// Rounding to a billionth of the range keeps that from hanging on the frame's round-off.
std::unique_ptr<double[]> rounded(const double* signal, std::size_t size) {
  constexpr double kLevels = 1e9, kRounder = 0x1.8p52;
  double low = signal[0], high = low;
  for (std::size_t i = 1; i < size; ++i) {
    low = std::min(low, signal[i]), high = std::max(high, signal[i]);
  }
  const double factor = high - low > 1e-290 ? kLevels / (high - low) : 0;
  std::unique_ptr<double[]> levels(new double[size]);
  for (std::size_t i = 0; i < size; ++i)
    levels[i] = ((signal[i] - high) * factor + kRounder) - kRounder;
  return levels;
}

}  // namespace

void extract_cycles(const double* exact_signal, std::size_t size, Extraction& extraction) {
  const std::unique_ptr<double[]> levels = rounded(exact_signal, size);
  const double* signal = levels.get();
  struct Reversal {
    double level;
    std::int64_t position, sample;  // in the remaining path, and in the signal
  };
  // What no cycle has taken yet. A cycle takes at least its turn, and gives back one instant.
  const std::unique_ptr<double[]> path(new double[size + 2]);
  std::vector<Reversal> open;
  std::int64_t previous = highest_sample(signal, size), length = 1;
  path[0] = double(previous);
  Reversal last_move{signal[previous], 0, previous};
  double sign = 1;            // of the present slope
  double closing = HUGE_VAL;  // sign times the level at which the newest open cycle closes
  const auto next_closing = [&] {
    return open.size() < 2 ? HUGE_VAL : sign * open.end()[-2].level;
  };

  for (std::size_t step = 0; step < size; ++step) {
    const std::int64_t sample = std::size_t(previous) + 1 == size ? 0 : previous + 1;
    const double from = signal[previous], to = signal[sample];
    if (sign * to < sign * from) {
      open.push_back(last_move);
      sign = -sign;
      closing = next_closing();
    }
    bool closed_on_sample = false;
    while (sign * to >= closing) {
      const Reversal first = open.end()[-2];
      closed_on_sample = to == first.level;
      const double end = closed_on_sample ? sample : previous + (first.level - from) / (to - from);
      path[length++] = end;
      extraction.instants.insert(extraction.instants.end(), &path[first.position], &path[length]);
      extraction.offsets.push_back(extraction.instants.size());
      extraction.turns.push_back(open.back().sample);
      length = first.position + 1;
      path[length++] = end;
      open.pop_back(), open.pop_back();
      closing = next_closing();
    }
    if (!closed_on_sample) path[length++] = double(sample);
    if (to != from) last_move = {to, length - 1, sample};
    previous = sample;
  }
}

}  // namespace multiax
