// The smallest ball round a deviatoric path.
#pragma once

#include <array>

#include "paths/path.hpp"

namespace multiax {

using Deviator = std::array<double, kDeviatoric>;

struct Ball {
  Deviator centre;
  double radius;
};

Ball smallest_ball(const Path& path);

}  // namespace multiax
