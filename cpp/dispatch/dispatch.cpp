#include "dispatch/dispatch.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

namespace multiax {

#define MULTIAX_DECLARE(isa)                                        \
  namespace isa::floats {                                           \
  extern const Kernels kKernels;                                    \
  }                                                                 \
  namespace isa::doubles {                                          \
  extern const Kernels kKernels;                                    \
  }                                                                 \
  [[maybe_unused]] constexpr InstructionSet isa##_set() {           \
    return {#isa, &isa::floats::kKernels, &isa::doubles::kKernels}; \
  }

MULTIAX_DECLARE(avx512)
MULTIAX_DECLARE(avx2)
MULTIAX_DECLARE(baseline)
MULTIAX_DECLARE(scalar)
MULTIAX_DECLARE(wide)

std::vector<InstructionSet> usable_instruction_sets() {
  std::vector<InstructionSet> usable;
#ifdef MULTIAX_HAS_AVX512
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
    usable.push_back(avx512_set());
  }
#endif
#ifdef MULTIAX_HAS_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    usable.push_back(avx2_set());
  }
#endif
#ifdef MULTIAX_HAS_BASELINE
  usable.push_back(baseline_set());
#endif
  usable.push_back(scalar_set());
#ifdef MULTIAX_HAS_WIDE
  usable.push_back(wide_set());
#endif
  return usable;
}

namespace {

InstructionSet choose() {
  const char* variable = std::getenv("MULTIAX_ISA");
  const std::string wanted = variable ? variable : "";
  std::string names;
  for (const InstructionSet& set : usable_instruction_sets()) {
    if (wanted.empty() || wanted == set.name) return set;
    names += (names.empty() ? "" : ", ") + std::string(set.name);
  }
  throw std::invalid_argument("MULTIAX_ISA is '" + wanted + "', but this machine runs only " +
                              names);
}

}  // namespace

const InstructionSet& active_instruction_set() {
  static const InstructionSet set = choose();
  return set;
}

}  // namespace multiax
