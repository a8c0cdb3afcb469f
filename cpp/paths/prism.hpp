// The prismatic hull: the largest half diagonal of a box round a path.
#pragma once

#include <cstddef>

namespace multiax {

// `path` has `axes` rows of `steps` coordinates, and is turned in place. Each pair of axes is
// turned to its best angle until nothing improves, which is exact for a plane path.
double prismatic_hull(double* path, std::size_t axes, std::size_t steps);

}  // namespace multiax
