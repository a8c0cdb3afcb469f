// Rainflow counting of a scalar signal, after ASTM E1049. A plateau turns at its first sample.
#pragma once

#include <cstdint>
#include <vector>

namespace multiax {

struct CountedCycle {
  double range, mean, count;
  std::int64_t start, end;  // the samples of its two reversals
};

enum class Residue {
  kHalf,    // what does not close counts as half cycles
  kRepeat,  // the signal repeats, so that every cycle closes
};

// The samples at which the signal turns, with its first and last; one only if it is constant.
std::vector<std::int64_t> find_reversals(const double* signal, std::size_t size, Residue residue);

// Writes at most reversals.size() cycles, in the order in which they close, and returns how many.
// The reversals are used up.
std::size_t count_cycles(const double* signal, std::vector<std::int64_t>& reversals,
                         Residue residue, CountedCycle* cycles);

}  // namespace multiax
