#include "counting/cutter.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "counting/rainflow.hpp"

namespace multiax {
namespace {

// Periodic loads have equal peaks, and which of them is the higher decides what each cycle owns.
// Rounding to a billionth of the range keeps that from hanging on the frame's round-off.
void round_levels(std::vector<double>& levels) {
  constexpr double kLevels = 1e9, kRounder = 0x1.8p52;
  double low = levels[0], high = low;
  for (const double level : levels) low = std::min(low, level), high = std::max(high, level);
  const double factor = high - low > 1e-290 ? kLevels / (high - low) : 0;
  for (double& level : levels) level = ((level - high) * factor + kRounder) - kRounder;
}

}  // namespace

void Cutter::load(const double* signal, std::size_t size, double sign, Rule rule) {
  if (size >= std::numeric_limits<std::int32_t>::max()) {
    throw std::length_error("a history to count must have under 2^31 steps");
  }
  rule_ = rule;
  levels_.resize(size);
  for (std::size_t i = 0; i < size; ++i) levels_[i] = sign * signal[i];
  if (!rule.centred) round_levels(levels_);
  origin_ = highest_sample(levels_.data(), size);
  std::rotate(levels_.begin(), levels_.begin() + origin_, levels_.end());
  levels_.push_back(levels_[0]);
  const std::vector<std::int64_t> found = find_reversals(levels_.data(), size + 1, Residue::kHalf);
  reversals_.assign(found.begin(), found.end());
  reversals_.back() = size;  // a plateau at the top belongs to the last cycle
  if (rule.tolerance > 0) drop_small_reversals();
}

void Cutter::drop_small_reversals() {
  const std::int32_t end = reversals_.back();
  std::size_t last = 0;
  double sign = 1;  // of the last one kept
  for (std::size_t i = 1; i < reversals_.size(); ++i) {
    const double retreat = sign * (levels_[reversals_[last]] - levels_[reversals_[i]]);
    if (retreat > rule_.tolerance) {
      reversals_[++last] = reversals_[i];
      sign = -sign;
    } else if (retreat < 0) {
      reversals_[last] = reversals_[i];
    }
  }
  reversals_.resize(last + 1);
  reversals_.back() = end;
}

Cutter::Visits Cutter::extreme_visits() const {
  double lowest = levels_[0];
  for (const std::int32_t at : reversals_) lowest = std::min(lowest, levels_[at]);
  Visits visits{0, 0};
  for (std::size_t i = 1; i + 1 < reversals_.size(); i += 2) {
    visits.low += levels_[reversals_[i]] <= lowest + rule_.tolerance;
    visits.high += levels_[reversals_[i + 1]] >= levels_[0] - rule_.tolerance;
  }
  return visits;
}

double Cutter::closing_position(const Cut& cut) const {
  const double level = levels_[cut.start], sign = level > levels_[cut.turn] ? 1 : -1;
  const double *first = &levels_[cut.before_closer + 1], *last = &levels_[cut.closer];
  // A stroke may wiggle within the tolerance, and any of the crossings will do then.
  while (first < last) {
    const double* middle = first + (last - first) / 2;
    sign** middle < sign* level ? first = middle + 1 : last = middle;
  }
  const double position = double(last - levels_.data());
  if (!(sign * *last > sign * level && sign * last[-1] < sign * level)) return position;
  return position - 1 + (level - last[-1]) / (*last - last[-1]);
}

}  // namespace multiax
