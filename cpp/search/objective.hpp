// What the plane search maximises: any function of the plane, for many points at once.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "geometry/sphere.hpp"

namespace multiax {

// Point p asks for normals[offsets[p]] up to normals[offsets[p + 1]].
struct Request {
  std::vector<Normal> normals;
  std::vector<std::size_t> offsets;
  double slack = 0;  // the relative error allowed on plane quantities

  void restart(double allowed_slack = 0) {
    normals.clear();
    offsets.assign(1, 0);
    slack = allowed_slack;
  }
  void end_point() { offsets.push_back(normals.size()); }
};

// Fills `values` point by point, in the order asked. They may be infinite, but not NaN.
using Objective = std::function<void(const Request&, std::vector<double>& values)>;

struct Candidate {
  Normal normal;
  double value;
};

// Maxima whose relative difference is under this are equal.
constexpr double kTie = 1e-4;

}  // namespace multiax
