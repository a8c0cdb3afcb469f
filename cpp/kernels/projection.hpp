// Resolves the deviator on planes.
#pragma once

#include "kernels/lanes.hpp"

namespace multiax::MULTIAX_ISA::MULTIAX_PRECISION {

struct Direction {
  Vec x, y, z;
};

// The deviatoric traction on the plane `n`, along the direction `d`.
class Projection {
 public:
  Projection(const Direction& n, const Direction& d) {
    const Vec xx = n.x * d.x, yy = n.y * d.y, zz = n.z * d.z;
    weights_[0] = (xx + xx - yy - zz) * Real(kInverseRoot3);
    weights_[1] = yy - zz;
    weights_[2] = n.x * d.y + n.y * d.x;
    weights_[3] = n.y * d.z + n.z * d.y;
    weights_[4] = n.x * d.z + n.z * d.x;
  }

  template <class Lanes>
  Vec of_sample(const Lanes& lanes, std::size_t t) const {
    Vec sum = weights_[0] * lanes.sample(t, 0);
    for (int c = 1; c < kDeviatoric; ++c) sum += weights_[c] * lanes.sample(t, c);
    return sum;
  }

  template <class Lanes>
  Vec of_sample(const Lanes& lanes, std::size_t t, Vec sum) const {
    for (int c = 0; c < kDeviatoric; ++c) sum += weights_[c] * lanes.sample(t, c);
    return sum;
  }

  template <class Lanes>
  Vec of_origin(const Lanes& lanes) const {
    Vec sum = weights_[0] * lanes.origin(0);
    for (int c = 1; c < kDeviatoric; ++c) sum += weights_[c] * lanes.origin(c);
    return sum;
  }

 private:
  Vec weights_[kDeviatoric];
};

template <class Lanes>
inline Direction load_normal(const Lanes& lanes, const PlaneBatch& batch) {
  return {lanes.load(batch.normal[0]), lanes.load(batch.normal[1]), lanes.load(batch.normal[2])};
}

struct ShearProjections {
  Projection u, v;
};

struct PlaneAxes {
  Direction u, v;
};

// x and y, reflected by the mirror that takes the nearer pole to the normal.
inline PlaneAxes plane_axes(const Direction& n) {
  const Vec pole = select(n.z < 0.0f, splat(-1), splat(1));
  const Vec inverse = 1.0f / (1.0f + pole * n.z), a = n.x * inverse, b = n.y * inverse;
  return {{1.0f - a * n.x, -a * n.y, -pole * n.x}, {-b * n.x, 1.0f - b * n.y, -pole * n.y}};
}

inline ShearProjections shear_projections(const Direction& n) {
  const PlaneAxes axes = plane_axes(n);
  return {Projection(n, axes.u), Projection(n, axes.v)};
}

}  // namespace multiax::MULTIAX_ISA::MULTIAX_PRECISION
