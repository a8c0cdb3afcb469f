// Prepares the stress histories of many points for the kernels.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "paths/path.hpp"

namespace multiax {

class Paths {
 public:
  // Point p has the rows offsets[p] to offsets[p + 1] of `stress`, each xx, yy, zz, xy, yz, xz.
  Paths(const double* stress, const std::int64_t* offsets, std::size_t points);

  // The listed points of this set, sharing its samples.
  Paths take(const std::int64_t* points, std::size_t count) const;

  // Each point's stress times a positive factor, sharing the samples.
  Paths scaled(const double* factors) const;

  // The same, with another shear amplitude.
  Paths measured(ShearMeasure measure) const;

  const std::vector<Path>& all() const { return paths_; }
  std::size_t size() const { return paths_.size(); }

 private:
  Paths() = default;

  std::shared_ptr<double[]> samples_;
  std::shared_ptr<float[]> rough_samples_;
  std::vector<Path> paths_;
};

struct Extremes {
  double low, high;
};

Extremes hydrostatic_extremes(const Path& path);

// The largest sqrt(J2) on the path, which no shear stress on any plane exceeds.
double largest_deviator(const Path& path);

// How much more sharply than the circle's radius the path's shear amplitude can bend over planes.
double bend_factor(const Path& path);

// The largest size of a principal stress on the path, or 0 if none exceeds `limit`.
double principal_stress_beyond(const Path& path, double limit);

// Turns a stored tensor back into xx, yy, zz, xy, yz, xz.
void to_components(const double* stored, double* stress);

}  // namespace multiax
