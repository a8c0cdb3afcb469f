#include "dispatch/dispatch.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

namespace multiax {

namespace avx2 {
extern const Kernels kInFloats, kInDoubles;
}
namespace baseline {
extern const Kernels kInFloats, kInDoubles;
}
namespace scalar {
extern const Kernels kInFloats, kInDoubles;
}

std::vector<InstructionSet> usable_instruction_sets() {
  std::vector<InstructionSet> usable;
#ifdef MULTIAX_HAS_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    usable.push_back({"avx2", &avx2::kInFloats, &avx2::kInDoubles});
  }
#endif
#ifdef MULTIAX_HAS_BASELINE
  usable.push_back({"baseline", &baseline::kInFloats, &baseline::kInDoubles});
#endif
  usable.push_back({"scalar", &scalar::kInFloats, &scalar::kInDoubles});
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
