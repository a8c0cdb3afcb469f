// Unit normals. A normal and its opposite are the same plane.
#pragma once

#include <cmath>

namespace multiax {

struct Normal {
  double x, y, z;
};

inline double dot(Normal a, Normal b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

inline Normal cross(Normal a, Normal b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

inline Normal unit(Normal a) {
  const double factor = 1 / std::sqrt(dot(a, a));
  return {a.x * factor, a.y * factor, a.z * factor};
}

// The sine of the angle between two planes.
inline double separation(Normal a, Normal b) {
  const Normal c = cross(a, b);
  return std::sqrt(dot(c, c));
}

// Three faces of a cube cover every plane once. Writes the four normals at (u -+ h, v -+ h).
inline void quarter_normals(int face, double u, double v, double h, Normal* normals) {
  const auto even_out = [](double w) { return w * (0.76 + 0.24 * w * w); };  // the cells' angles
  const double left = even_out(u - h), right = even_out(u + h);
  const double low = even_out(v - h), high = even_out(v + h);
  const double a[4] = {left, right, left, right}, b[4] = {low, low, high, high};
  double c[4];
  for (int i = 0; i < 4; ++i) c[i] = 1 / std::sqrt(1 + a[i] * a[i] + b[i] * b[i]);
  static constexpr double Normal::* kAxes[] = {&Normal::x, &Normal::y, &Normal::z, &Normal::x,
                                               &Normal::y};
  for (int i = 0; i < 4; ++i) {
    normals[i].*kAxes[face] = c[i];
    normals[i].*kAxes[face + 1] = a[i] * c[i];
    normals[i].*kAxes[face + 2] = b[i] * c[i];
  }
}

// Coordinates, in radians, on the tangent plane at a normal.
class Chart {
 public:
  explicit Chart(Normal origin)
      : origin_(origin),
        u_(unit(cross(origin, std::abs(origin.x) < 0.7 ? Normal{1, 0, 0} : Normal{0, 1, 0}))),
        v_(cross(origin, u_)) {}

  Normal u() const { return u_; }
  Normal v() const { return v_; }

  Normal at(double a, double b) const {
    return unit({origin_.x + a * u_.x + b * v_.x, origin_.y + a * u_.y + b * v_.y,
                 origin_.z + a * u_.z + b * v_.z});
  }

 private:
  Normal origin_, u_, v_;
};

constexpr double kDegree = 0.017453292519943295;

}  // namespace multiax
