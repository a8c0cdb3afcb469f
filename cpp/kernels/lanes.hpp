// The two ways of filling the SIMD lanes. Spare lanes repeat the last one in use.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace multiax::MULTIAX_ISA::MULTIAX_PRECISION {

inline std::size_t smaller(std::size_t a, std::size_t b) { return a < b ? a : b; }

#if MULTIAX_REAL_BYTES == 8
inline const Real* samples_of(const Path& path) { return path.samples; }
#else
inline const Real* samples_of(const Path& path) { return path.rough_samples; }
#endif

// Several planes of one point.
class PlaneLanes {
 public:
  PlaneLanes(const PlaneBatch& batch, std::size_t point, std::size_t plane)
      : path_(batch.paths[point]),
        samples_(samples_of(path_)),
        point_(point),
        plane_(plane),
        used_(smaller(kLanes, batch.counts[point] - plane)),
        output_(point * batch.width + plane) {}

  std::size_t count() const { return path_.count; }
  std::size_t hull_count() const { return path_.hull_count; }
  Vec sample(std::size_t t, int c) const { return splat(samples_[t * kComponents + c]); }
  Vec origin(int c) const { return splat(Real(path_.origin[c])); }

  Vec load(const Table& table) const {
    const double* row = table.data + point_ * table.point_stride + plane_ * table.plane_stride;
    if (table.plane_stride == 0) return splat(Real(*row));
    if (used_ == kLanes && table.plane_stride == 1) {
      return generate([&](std::size_t i) { return row[i]; });
    }
    return generate([&](std::size_t i) { return row[smaller(i, used_ - 1) * table.plane_stride]; });
  }

  // Stores `value` in stress units, plus `share` of the origin's hydrostatic stress.
  void store(double* output, Vec value, Vec share = Vec{}) const {
    const double scale = path_.scale, hydrostatic = path_.origin[kHydrostatic];
    double stress[kLanes];
    for (std::size_t i = 0; i < kLanes; ++i) {
      stress[i] = scale * (lane(value, i) + lane(share, i) * hydrostatic);
    }
    if (used_ == kLanes) {
      std::memcpy(output + output_, stress, sizeof stress);
    } else {
      std::memcpy(output + output_, stress, used_ * sizeof(double));
    }
  }

 private:
  const Path& path_;
  const Real* samples_;
  std::ptrdiff_t point_, plane_;
  std::size_t used_, output_;
};

// Several points with one plane each, as counted cycles have. Short paths repeat their last sample.
class PointLanes {
 public:
  PointLanes(const PlaneBatch& batch, std::size_t point)
      : point_(point), used_(smaller(kLanes, batch.points - point)) {
    for (std::size_t i = 0; i < kLanes; ++i) {
      const Path* path = paths_[i] = batch.paths + point + smaller(i, used_ - 1);
      if (path->count > count_) count_ = path->count;
      if (path->hull_count > hull_count_) hull_count_ = path->hull_count;
    }
  }

  std::size_t count() const { return count_; }
  std::size_t hull_count() const { return hull_count_; }

  Vec sample(std::size_t t, int c) const {
    return generate([&](std::size_t i) {
      return samples_of(*paths_[i])[smaller(t, paths_[i]->count - 1) * kComponents + c];
    });
  }
  Vec origin(int c) const {
    return generate([&](std::size_t i) { return paths_[i]->origin[c]; });
  }

  Vec load(const Table& table) const {
    const double* column = table.data + point_ * table.point_stride;
    return generate(
        [&](std::size_t i) { return column[smaller(i, used_ - 1) * table.point_stride]; });
  }

  void store(double* output, Vec value, Vec share = Vec{}) const {
    for (std::size_t i = 0; i < used_; ++i) {
      const Path& path = *paths_[i];
      output[point_ + i] =
          path.scale * (lane(value, i) + lane(share, i) * path.origin[kHydrostatic]);
    }
  }

 private:
  const Path* paths_[kLanes];
  std::ptrdiff_t point_;
  std::size_t used_, count_ = 0, hull_count_ = 0;
};

template <class Kernel>
inline void for_all_lanes(const PlaneBatch& batch, Kernel kernel) {
  if (batch.width == 1) {
    for (std::size_t point = 0; point < batch.points; point += kLanes) {
      kernel(PointLanes(batch, point));
    }
    return;
  }
  for (std::size_t point = 0; point < batch.points; ++point) {
    for (std::int64_t plane = 0; plane < batch.counts[point]; plane += kLanes) {
      kernel(PlaneLanes(batch, point, plane));
    }
  }
}

}  // namespace multiax::MULTIAX_ISA::MULTIAX_PRECISION
