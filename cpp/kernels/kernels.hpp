// The plane kernels, as plain data and function pointers. This is all that the per-instruction-set
// code shares with the rest: an inline function in common could be linked in its AVX2 form.
#pragma once

#include <cstddef>
#include <cstdint>

#include "paths/path.hpp"

namespace multiax {

// The kernels need one of these for each sample of the longest path.
struct alignas(32) ScratchSlot {
  char bytes[3 * 32];
};

// An input over points and planes; a stride of 0 repeats a value.
struct Table {
  const double* data;
  std::ptrdiff_t point_stride, plane_stride;
};

// Point p has counts[p] <= width planes. Outputs are (points, width), untouched past the count.
struct PlaneBatch {
  const Path* paths;
  std::size_t points, width;
  const std::int64_t* counts;
  Table normal[3];
};

struct ShearOutput {
  double *amplitude, *mean;
};

struct NormalOutput {
  double *amplitude, *mean;
};

struct PeakWeights {
  Table shear, normal, hydrostatic;
};

// Points (x, y) that span about 1 at most, and where to write the x, y and radius of their circle.
struct PointSet {
  const double* points;
  std::size_t count;
  double* circle;
};

struct Kernels {
  std::size_t lanes;
  // To save scans, the amplitude may be low by the fraction `slack`, and the mean rough.
  void (*shear)(const PlaneBatch&, double slack, ScratchSlot*, ShearOutput);
  void (*normal)(const PlaneBatch&, NormalOutput);
  // Half the range of the shear along (cosine, sine), on the in-plane axes of projection.hpp.
  void (*resolved)(const PlaneBatch&, const Table& cosine, const Table& sine, double* amplitude);
  // The largest over time of the weighted alternating shear, alternating normal and hydrostatic
  // stress, with the other outputs as by-products.
  void (*peak)(const PlaneBatch&, const PeakWeights&, ScratchSlot*, ShearOutput, NormalOutput,
               double* peak);
  void (*circles)(const PointSet*, std::size_t count, ScratchSlot*);
  // Makes this many multiply-adds and nothing else: the yardstick for the kernels above.
  double (*multiply_add)(std::size_t count);
};

}  // namespace multiax
