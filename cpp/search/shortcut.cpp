#include "search/shortcut.hpp"

#include <algorithm>

#include "dispatch/dispatch.hpp"
#include "search/subdivision.hpp"

namespace multiax {
namespace {

constexpr std::size_t kPlanesAtOnce = 256;

}  // namespace

std::unique_ptr<ScratchSlot[]> scratch_for(const Path* paths, std::size_t points) {
  std::size_t longest = 1;
  for (std::size_t p = 0; paths && p < points; ++p)
    longest = std::max(longest, paths[p].hull_count);
  return std::unique_ptr<ScratchSlot[]>(new ScratchSlot[longest]);
}

void evaluate(const Formula& formula, const Path& path, const Normal* normals, std::size_t count,
              double slack, ScratchSlot* scratch, Answers out) {
  const Kernels& kernels = active_instruction_set().within(slack);
  double x[kPlanesAtOnce], y[kPlanesAtOnce], z[kPlanesAtOnce];
  double shear[kPlanesAtOnce], amplitude[kPlanesAtOnce], mean[kPlanesAtOnce], peak[kPlanesAtOnce];
  const bool reads_normal =
      formula.linear.amplitude != 0 || formula.linear.mean != 0 || formula.peak.normal != 0;
  for (std::size_t done = 0; done < count; done += kPlanesAtOnce) {
    const std::size_t width = std::min(kPlanesAtOnce, count - done);
    // Whole vectors load and store faster, so the last plane fills up the last of them.
    const std::size_t padded = (width + kernels.lanes - 1) & ~(kernels.lanes - 1);
    for (std::size_t i = 0; i < padded; ++i) {
      const Normal& n = normals[done + std::min(i, width - 1)];
      x[i] = n.x, y[i] = n.y, z[i] = n.z;
    }
    const std::int64_t planes = padded;
    const PlaneBatch batch{
        &path, 1, std::max<std::size_t>(padded, 2), &planes, {{x, 0, 1}, {y, 0, 1}, {z, 0, 1}}};
    const auto add_up = [&](Linear linear, double* sums) {
      for (std::size_t i = 0; i < width; ++i) {
        sums[i] = linear.constant + linear.shear * shear[i] + linear.amplitude * amplitude[i] +
                  linear.mean * mean[i];
      }
    };
    if (!reads_normal) std::fill_n(amplitude, width, 0), std::fill_n(mean, width, 0);
    if (formula.has_peak()) {
      const Peak& w = formula.peak;
      kernels.peak(batch, {{&w.shear, 0, 0}, {&w.normal, 0, 0}, {&w.hydrostatic, 0, 0}}, scratch,
                   {shear, nullptr}, {reads_normal ? amplitude : nullptr, mean}, peak);
      if (out.ceilings) add_up(ceiling_of(formula, path), out.ceilings + done);
      add_up(formula.linear, out.values + done);
      for (std::size_t i = 0; i < width; ++i) out.values[done + i] += peak[i];
    } else {
      kernels.shear(batch, slack, scratch, {shear, nullptr});
      if (reads_normal) kernels.normal(batch, {amplitude, mean});
      add_up(formula.linear, out.values + done);
    }
    if (out.shears) std::copy_n(shear, width, out.shears + done);
  }
}

KnownLook::KnownLook(const Path* paths, std::vector<Formula> formulas, double tolerance)
    : formulas_(std::move(formulas)),
      values_(formulas_.size() * kCoarsePlanes),
      shears_(values_.size()),
      ceilings_(values_.size()) {
  const Request coarse = coarse_request();
  const std::unique_ptr<ScratchSlot[]> scratch = scratch_for(paths, formulas_.size());
  bool steep = false;
  for (std::size_t p = 0, at = 0; p < formulas_.size(); ++p, at += kCoarsePlanes) {
    evaluate(formulas_[p], paths[p], coarse.normals.data(), kCoarsePlanes, coarse.slack,
             scratch.get(), {&values_[at], &ceilings_[at], &shears_[at]});
    steep |= formulas_[p].has_peak();
  }
  look = {values_.data(), formulas_.size(), steep,     {},  paths, formulas_.data(),
          shears_.data(), ceilings_.data(), tolerance, kTie};
}

Shortcut::Shortcut(const Objective& objective, const FirstLook& look,
                   const std::vector<Relief>& reliefs)
    : objective_(objective),
      look_(look),
      reliefs_(reliefs),
      scratch_(scratch_for(look.paths, look.points)) {}

void Shortcut::operator()(const Request& request, std::vector<double>& values) {
  values.resize(request.normals.size());
  ceilings_.resize(request.normals.size());
  Request others;
  others.restart(request.slack);
  for (std::size_t p = 0; p < look_.points; ++p) {
    const std::size_t start = request.offsets[p], count = request.offsets[p + 1] - start;
    const Normal* normals = request.normals.data() + start;
    if (reliefs_[p].is_known) {
      evaluate(reliefs_[p].formula, look_.paths[p], normals, count, request.slack, scratch_.get(),
               {values.data() + start, ceilings_.data() + start, nullptr});
    } else {
      others.normals.insert(others.normals.end(), normals, normals + count);
    }
    others.end_point();
  }
  if (others.normals.empty()) return;
  std::vector<double> answers;
  objective_(others, answers);
  for (std::size_t p = 0; p < look_.points; ++p) {
    std::copy(answers.begin() + others.offsets[p], answers.begin() + others.offsets[p + 1],
              values.begin() + request.offsets[p]);
  }
}

}  // namespace multiax
