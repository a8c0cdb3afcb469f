// A few typical cycles at each of many points that share their load channels. It costs a few
// nanoseconds a step, since the channels are read once for many signals and only the chosen cycles
// ever become tensors.
#pragma once

#include <cstddef>

#include "counting/representatives.hpp"

namespace multiax {

// A rough cycle has its two reversals, and two instants on either side of each.
constexpr std::size_t kRoughInstants = 10;

struct RoughCountInput {
  const double* channels;  // (channel_count, steps)
  std::size_t channel_count, steps, points, signals;
  const double* unit;    // (points, channel_count + 1, 6), with the static stress last
  const double* shares;  // (points, signals, channel_count): all 0 for a signal that is not wanted
  const double* gates;   // (points, signals), as for StreamingRainflow
  const double* gauges;  // (points, kGauges, 6)
};

// Each point has room for `most` cycles, which are those of its most damaging signal. All arrays
// must be zeroed, and room that is not used keeps a count of 0.
struct RoughCountOutput {
  double* stress;                  // (points, most, kRoughInstants, 6)
  double *sizes, *counts, *steps;  // (points, most); the step is that of the later reversal
};

void count_roughly(const RoughCountInput& input, Sampling sampling, RoughCountOutput output);

}  // namespace multiax
