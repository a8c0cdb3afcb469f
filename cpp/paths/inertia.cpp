#include "paths/inertia.hpp"

#include <cmath>

namespace multiax {

Wire shear_wire(const double* stress, std::size_t steps, const Traction& u, const Traction& v) {
  // Measured from the last sample, so that a large mean costs no precision.
  const double* last = stress + (steps - 1) * kComponents;
  const double x0 = u(last), y0 = v(last);
  double x = 0, y = 0, length = 0, sum_x = 0, sum_y = 0, squares = 0;
  for (std::size_t t = 0; t < steps; ++t) {
    const double dx = u(stress + t * kComponents) - x0 - x;
    const double dy = v(stress + t * kComponents) - y0 - y;
    const double squared = dx * dx + dy * dy, edge = std::sqrt(squared);
    const double mx = x + dx / 2, my = y + dy / 2;
    length += edge, sum_x += edge * mx, sum_y += edge * my;
    squares += edge * (squared / 12 + mx * mx + my * my);
    x += dx, y += dy;
  }
  if (!(length > 0)) return {0, std::hypot(x0, y0)};
  const double cx = sum_x / length, cy = sum_y / length;
  return {std::sqrt(std::max(3 * (squares / length - cx * cx - cy * cy), 0.0)),
          std::hypot(x0 + cx, y0 + cy)};
}

}  // namespace multiax
