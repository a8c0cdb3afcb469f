// Counted cycles, each resolved on its own plane. A life is solved by many evaluations of a formula
// on the same cycle, so all that does not depend on the constants is done once.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "kernels/kernels.hpp"

namespace multiax {

// Cycle i has lengths[i] rows of `stress` from starts[i] on.
struct CycleList {
  const double *stress, *normals;  // (rows, 6) and (count, 3)
  const std::int64_t *starts, *lengths;
  std::size_t count;
};

class ResolvedCycles {
 public:
  ResolvedCycles(const CycleList& cycles, ShearOutput, NormalOutput);

  std::size_t size() const { return offsets_.size() - 1; }

  // As Kernels::peak, for one cycle.
  double peak(std::size_t cycle, double shear, double normal, double hydrostatic) const;

 private:
  struct Term {
    double shear, normal, hydrostatic;
  };

  std::unique_ptr<Term[]> terms_;
  std::vector<std::size_t> offsets_;
};

}  // namespace multiax
