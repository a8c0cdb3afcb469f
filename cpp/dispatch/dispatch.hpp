// Chooses the kernels for this processor.
#pragma once

#include <vector>

#include "kernels/kernels.hpp"

namespace multiax {

struct InstructionSet {
  const char* name;
  const Kernels *in_floats, *in_doubles;

  // Any slack at all allows single precision.
  const Kernels& within(double slack) const { return slack > 0 ? *in_floats : *in_doubles; }
};

// The instruction sets that this build has and this processor runs, fastest first.
std::vector<InstructionSet> usable_instruction_sets();

// The fastest, or the one named by MULTIAX_ISA. Throws std::invalid_argument for an unusable name.
const InstructionSet& active_instruction_set();

}  // namespace multiax
