#include "search/shortcut.hpp"

#include <algorithm>
#include <memory>

#include "dispatch/dispatch.hpp"

namespace multiax {
namespace {

constexpr std::size_t kPlanesAtOnce = 256;

void evaluate(const Linear& formula, const Path& path, const Normal* normals, std::size_t count,
              double slack, ScratchSlot* scratch, double* values) {
  const Kernels& kernels = active_instruction_set().within(slack);
  double x[kPlanesAtOnce], y[kPlanesAtOnce], z[kPlanesAtOnce];
  double shear[kPlanesAtOnce], amplitude[kPlanesAtOnce], mean[kPlanesAtOnce];
  for (std::size_t done = 0; done < count; done += kPlanesAtOnce, values += kPlanesAtOnce) {
    const std::size_t width = std::min(kPlanesAtOnce, count - done);
    // Whole vectors load and store faster, so the last plane fills up the last of them.
    const std::size_t padded = (width + kernels.lanes - 1) / kernels.lanes * kernels.lanes;
    for (std::size_t i = 0; i < padded; ++i) {
      const Normal& n = normals[done + std::min(i, width - 1)];
      x[i] = n.x, y[i] = n.y, z[i] = n.z;
    }
    const std::int64_t planes = padded;
    const PlaneBatch batch{&path, 1, padded, &planes, {{x, 0, 1}, {y, 0, 1}, {z, 0, 1}}};
    kernels.shear(batch, slack, scratch, {shear, nullptr});
    for (std::size_t i = 0; i < width; ++i) values[i] = formula.constant + formula.shear * shear[i];
    if (formula.amplitude == 0 && formula.mean == 0) continue;
    kernels.normal(batch, {amplitude, mean});
    for (std::size_t i = 0; i < width; ++i) {
      values[i] += formula.amplitude * amplitude[i] + formula.mean * mean[i];
    }
  }
}

}  // namespace

Objective with_shortcut(const Objective& objective, const FirstLook& look,
                        const std::vector<Relief>& reliefs) {
  const auto convex = [](const Relief& relief) { return relief.terrain == Terrain::kConvex; };
  if (std::none_of(reliefs.begin(), reliefs.end(), convex)) return objective;
  std::size_t longest = 1;
  for (std::size_t p = 0; p < look.points; ++p)
    longest = std::max(longest, look.paths[p].hull_count);
  const std::shared_ptr<ScratchSlot[]> scratch(new ScratchSlot[longest]);

  return [&, convex, scratch](const Request& request, std::vector<double>& values) {
    values.resize(request.normals.size());
    Request others;
    others.restart(request.slack);
    for (std::size_t p = 0; p < look.points; ++p) {
      const std::size_t start = request.offsets[p], count = request.offsets[p + 1] - start;
      const Normal* normals = request.normals.data() + start;
      if (convex(reliefs[p])) {
        evaluate(reliefs[p].formula, look.paths[p], normals, count, request.slack, scratch.get(),
                 values.data() + start);
      } else {
        others.normals.insert(others.normals.end(), normals, normals + count);
      }
      others.end_point();
    }
    std::vector<double> answers;
    objective(others, answers);
    for (std::size_t p = 0; p < look.points; ++p) {
      std::copy(answers.begin() + others.offsets[p], answers.begin() + others.offsets[p + 1],
                values.begin() + request.offsets[p]);
    }
  };
}

}  // namespace multiax
