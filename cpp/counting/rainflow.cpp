#include "counting/rainflow.hpp"

#include <algorithm>
#include <cmath>

namespace multiax {
namespace {

// Collects reversals without a branch that depends on the signal, which would mispredict often.
class ReversalFinder {
 public:
  ReversalFinder(const double* signal, std::size_t size, std::size_t first)
      : signal_(signal), last_(signal[first]) {
    reversals_.reserve(size + 1);  // pages that stay unused cost nothing
    reversals_.push_back(first);
  }

  void scan(std::size_t begin, std::size_t end) {
    constexpr std::size_t kBlock = 2048;
    std::int64_t found[kBlock];
    for (; begin < end; begin += kBlock) {
      std::size_t count = 0;
      double last = last_;
      int direction = direction_;
      std::int64_t moved_at = moved_at_;
      for (std::size_t i = begin; i < std::min(begin + kBlock, end); ++i) {
        const double value = signal_[i];
        if (value == last) continue;
        const int heading = value > last;
        found[count] = moved_at;
        count += (heading ^ direction) == 1;
        direction = heading, moved_at = i, last = value;
      }
      last_ = last, direction_ = direction, moved_at_ = moved_at;
      reversals_.insert(reversals_.end(), found, found + count);
    }
  }

  std::vector<std::int64_t> finish() {
    if (direction_ != kUnmoved) reversals_.push_back(moved_at_);
    return std::move(reversals_);
  }

 private:
  static constexpr int kUnmoved = 2;

  const double* signal_;
  double last_;
  int direction_ = kUnmoved;  // else 1 up or 0 down
  std::int64_t moved_at_ = 0;
  std::vector<std::int64_t> reversals_;
};

// Where a repeating signal first reaches its largest value.
std::size_t highest_sample(const double* signal, std::size_t size) {
  const std::size_t top = std::max_element(signal, signal + size) - signal;
  if (top > 0) return top;
  std::size_t start = size;  // the plateau may begin before the signal wraps round
  while (start > 1 && signal[start - 1] == signal[0]) --start;
  return start == 1 ? 0 : start % size;
}

}  // namespace

std::vector<std::int64_t> find_reversals(const double* signal, std::size_t size, Residue residue) {
  if (size == 0) return {};
  const std::size_t first = residue == Residue::kRepeat ? highest_sample(signal, size) : 0;
  ReversalFinder finder(signal, size, first);
  finder.scan(first + 1, size);
  if (residue == Residue::kRepeat) finder.scan(0, first + 1);
  return finder.finish();
}

std::size_t count_cycles(const double* signal, std::vector<std::int64_t>& reversals,
                         Residue residue, CountedCycle* cycles) {
  CountedCycle* next = cycles;
  const auto emit = [&](std::int64_t a, std::int64_t b, double count) {
    *next++ = {std::abs(signal[a] - signal[b]), signal[a] / 2 + signal[b] / 2, count, a, b};
  };
  // The open reversals are stack[bottom] to stack[top - 1], kept in the part already read.
  std::int64_t* stack = reversals.data();
  std::size_t bottom = 0, top = 0;
  double sign = reversals.size() > 1 && signal[stack[1]] > signal[stack[0]] ? -1 : 1;
  for (const std::int64_t newest : reversals) {
    // Comparing values, not ranges, leaves no room for round-off.
    const double reach = sign * signal[newest];
    while (top - bottom >= 2 && reach >= sign * signal[stack[top - 2]]) {
      if (top - bottom == 2 && residue == Residue::kHalf) {
        emit(stack[bottom], stack[bottom + 1], 0.5);
        ++bottom;
      } else {
        emit(stack[top - 2], stack[top - 1], 1);
        top -= 2;
      }
    }
    stack[top++] = newest;
    sign = -sign;
  }
  for (; bottom + 1 < top; ++bottom) emit(stack[bottom], stack[bottom + 1], 0.5);
  return next - cycles;
}

}  // namespace multiax
