#pragma once

#include <algorithm>

#include "geometry/sphere.hpp"
#include "paths/path.hpp"

namespace multiax {

// The stress on a plane along one direction, from xx, yy, zz, xy, yz, xz.
struct Traction {
  double weights[kComponents];

  explicit Traction(const double* given) { std::copy_n(given, kComponents, weights); }

  Traction(Normal n, Normal d, double factor)
      : weights{n.x * d.x,
                n.y * d.y,
                n.z * d.z,
                n.x * d.y + n.y * d.x,
                n.y * d.z + n.z * d.y,
                n.x * d.z + n.z * d.x} {
    for (double& weight : weights) weight *= factor;
  }

  double operator()(const double* s) const {
    return (weights[0] * s[0] + weights[1] * s[1] + weights[2] * s[2]) +
           (weights[3] * s[3] + weights[4] * s[4] + weights[5] * s[5]);
  }
};

}  // namespace multiax
