#include "paths/prism.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

namespace multiax {
namespace {

using Point = std::complex<double>;

constexpr double kQuarterTurn = 1.5707963267948966;
constexpr double kLeastGain = 1e-7;
constexpr int kMostSweeps = 50;

double dot(Point a, Point b) { return a.real() * b.real() + a.imag() * b.imag(); }
double cross(Point a, Point b) { return a.real() * b.imag() - a.imag() * b.real(); }
Point across(Point a) { return {-a.imag(), a.real()}; }

double squared_range(const double* row, std::size_t steps) {
  const auto [low, high] = std::minmax_element(row, row + steps);
  return (*high - *low) * (*high - *low);
}

// Anticlockwise, by Andrew's monotone chain.
std::vector<Point> convex_polygon(std::vector<Point> points) {
  std::sort(points.begin(), points.end(), [](Point a, Point b) {
    return a.real() < b.real() || (a.real() == b.real() && a.imag() < b.imag());
  });
  std::vector<Point> corners;
  for (int side = 0; side < 2; ++side) {
    const std::size_t start = corners.size();
    for (const Point p : points) {
      while (corners.size() >= start + 2 &&
             cross(corners.back() - corners.end()[-2], p - corners.back()) <= 0) {
        corners.pop_back();
      }
      corners.push_back(p);
    }
    corners.pop_back();
    std::reverse(points.begin(), points.end());
  }
  return corners;
}

struct Rectangle {
  double squared_diagonal;
  Point axis;
};

// The corners that touch the four sides change only where a side lies along an edge. For each such
// set the best angle has a closed form.
Rectangle largest_rectangle(const std::vector<Point>& corners) {
  const std::size_t count = corners.size();
  struct Change {
    double angle;
    int side;
    std::size_t corner;
  };
  std::vector<Change> changes;
  for (std::size_t i = 0; i < count; ++i) {
    const double outward = std::arg(across(corners[i] - corners[(i + 1) % count]));
    const double quarters = outward / kQuarterTurn + 4;
    changes.push_back({quarters - std::floor(quarters), int(quarters) % 4, (i + 1) % count});
  }
  std::sort(changes.begin(), changes.end(),
            [](const Change& a, const Change& b) { return a.angle < b.angle; });
  Point touching[4], outward = 1;
  for (Point& corner : touching) {
    corner = *std::max_element(corners.begin(), corners.end(),
                               [&](Point a, Point b) { return dot(a, outward) < dot(b, outward); });
    outward = across(outward);
  }
  Rectangle best{0, 1};
  for (std::size_t i = 0;; ++i) {
    const Point a = touching[0] - touching[2], b = across(touching[3] - touching[1]);
    const Point doubled = a * a + b * b;  // its angle is twice that of the best axis
    const double squared = (std::norm(a) + std::norm(b) + std::sqrt(std::norm(doubled))) / 2;
    if (squared > best.squared_diagonal) best = {squared, std::polar(1.0, std::arg(doubled) / 2)};
    if (i == count) return best;
    touching[changes[i].side] = corners[changes[i].corner];
  }
}

bool turn_pair(double* x, double* y, std::size_t steps) {
  const double present = squared_range(x, steps) + squared_range(y, steps);
  std::vector<Point> points(steps);
  for (std::size_t t = 0; t < steps; ++t) points[t] = {x[t], y[t]};
  const Rectangle best = largest_rectangle(convex_polygon(points));
  if (!(best.squared_diagonal > present * (1 + kLeastGain))) return false;
  // The least turn that gives it, or the axes would swap with the signs that they came with.
  const Point axis = std::polar(1.0, std::remainder(std::arg(best.axis), kQuarterTurn));
  for (std::size_t t = 0; t < steps; ++t)
    x[t] = dot(axis, points[t]), y[t] = cross(axis, points[t]);
  return true;
}

}  // namespace

double prismatic_hull(double* path, std::size_t axes, std::size_t steps) {
  std::vector<double*> rows;
  for (std::size_t i = 0; i < axes; ++i) {
    if (squared_range(path + i * steps, steps) > 0) rows.push_back(path + i * steps);
  }
  bool improved = true;
  for (int sweep = 0; improved && sweep < (rows.size() > 2 ? kMostSweeps : 1); ++sweep) {
    improved = false;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t j = i + 1; j < rows.size(); ++j)
        improved |= turn_pair(rows[i], rows[j], steps);
    }
  }
  double sum = 0;
  for (const double* row : rows) sum += squared_range(row, steps);
  return std::sqrt(sum) / 2;
}

}  // namespace multiax
