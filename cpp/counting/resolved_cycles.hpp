// Counted cycles, each resolved on its own plane. A life is solved by many evaluations of a formula
// on the same cycle, so all that does not depend on the constants is done once.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "kernels/kernels.hpp"

namespace multiax {

// Cycle i owns lengths[i] instants from starts[i] on, and lies on the plane normals[owners[i]].
struct CycleList {
  const double* history;  // (steps, 6)
  std::size_t steps;
  double size;  // about the largest change of stress in the history
  const double *instants, *normals;
  const std::int64_t *starts, *lengths, *owners;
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
