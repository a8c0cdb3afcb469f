// The shear path on a plane as a closed wire, which needs the samples in their order.
#pragma once

#include <cstddef>

#include "geometry/traction.hpp"

namespace multiax {

struct Wire {
  double amplitude;  // sqrt(3 I), for the mean squared distance I from the centroid
  double mean;       // the distance of the centroid
};

// `stress` has `steps` rows of xx, yy, zz, xy, yz, xz. `u` and `v` give the two shears.
Wire shear_wire(const double* stress, std::size_t steps, const Traction& u, const Traction& v);

}  // namespace multiax
