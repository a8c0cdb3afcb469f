// Steps a nonlinear damage law through repeated blocks of cycles.
#pragma once

#include <cstddef>

namespace multiax {

// The state y starts at minus infinity, and the crack comes at 0. A cycle of block i adds
// kappa[i] c[i] to exp(kappa[i] y), or c[i] to y where kappa[i] is 0.
// Returns the passes to the crack, the last by its share of the cycles; NaN after `most_passes`.
double step_to_crack(const double* c, const double* kappa, const double* counts, std::size_t blocks,
                     double most_passes);

}  // namespace multiax
