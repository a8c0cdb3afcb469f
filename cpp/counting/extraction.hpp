// Lists the instants that each counted cycle owns.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "counting/cutter.hpp"
#include "paths/path.hpp"

namespace multiax {

// An instant is a sample's index, plus a fraction of the way to the next, which may be the first.
// Cycle i owns instants[offsets[i]] up to instants[offsets[i + 1]].
struct Extraction {
  std::vector<double> instants;
  std::vector<std::int64_t> offsets{0};
  std::vector<double> marks;  // three instants a cycle: its two reversals, and where it closes
};

// Appends the cycles of the signal that the cutter has loaded.
void extract_cycles(Cutter& cutter, std::size_t size, Extraction& extraction);

// Writes the (size, 6) history's tensor at an instant.
inline void interpolate(const double* history, std::size_t size, double instant, double* stress) {
  const std::size_t sample = std::min(std::size_t(std::int64_t(instant)), size - 1);
  const double fraction = instant - double(std::int64_t(sample));
  const double* from = history + sample * kComponents;
  const double* to = sample + 1 == size ? history : from + kComponents;
  for (int c = 0; c < kComponents; ++c) stress[c] = from[c] + fraction * (to[c] - from[c]);
}

}  // namespace multiax
