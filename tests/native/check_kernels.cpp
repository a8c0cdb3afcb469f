// The kernels and the search against closed forms and plain loops, without Python, so that they can
// run on an emulated processor. MULTIAX_ISA chooses the kernels.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <random>

#include "dispatch/dispatch.hpp"
#include "geometry/traction.hpp"
#include "paths/paths.hpp"
#include "search/known.hpp"

namespace {

using namespace multiax;

int failures = 0;

void expect(const char* what, double found, double expected, double tolerance) {
  if (std::abs(found - expected) <= tolerance * std::abs(expected)) return;
  std::printf("%s: %.9g, not %.9g\n", what, found, expected);
  ++failures;
}

Candidate largest(const std::vector<double>& stress, Formula formula,
                  ShearMeasure measure = ShearMeasure::kCircle) {
  const std::int64_t offsets[] = {0, std::int64_t(stress.size() / kComponents)};
  const Paths paths = Paths(stress.data(), offsets, 1).measured(measure);
  return find_known_maximum(paths.all(), {formula}, 1e-4)[0];
}

void check_closed_forms() {
  const double turn = 2 * std::acos(-1.0) / 360, k = 0.3;
  std::vector<double> in_phase, turning, triangle;
  for (int t = 0; t < 360; ++t) {
    const double s = std::sin(t * turn), c = std::cos(t * turn);
    in_phase.insert(in_phase.end(), {300 * s, 0, 0, 200 * s, 0, 0});
    turning.insert(turning.end(), {0, 0, 0, 0, 100 * s, 100 * c});
    if (t % 120 == 0) triangle.insert(triangle.end(), {0, 0, 0, 0, 100 * s, 100 * c});
  }
  const Formula shear{{0, 1, 0, 0}, {}};
  expect("Findley", largest(in_phase, {{0, 1, k, k}, {}}).value, 250 * std::hypot(1, k) + 150 * k,
         1e-6);
  expect("Dang Van", largest(in_phase, {{}, {1, 0, k}}).value, 250 + 100 * k, 1e-6);
  expect("circle", largest(triangle, shear).value, 100, 1e-4);
  expect("chord", largest(triangle, shear, ShearMeasure::kChord).value, 50 * std::sqrt(3), 1e-4);
  expect("hull", largest(turning, shear, ShearMeasure::kHull).value, 100 * std::sqrt(2), 1e-4);
  expect("rms", largest(turning, shear, ShearMeasure::kRms).value, 100 * std::sqrt(2), 1e-4);
}

// The largest normal stress is on the plane that is reported, and on no other of many.
void check_random_histories() {
  std::mt19937 random(1);
  std::normal_distribution<double> gauss;
  for (int steps = 2; steps < 40; steps += 3) {
    std::vector<double> stress(steps * kComponents);
    for (double& value : stress) value = 100 * gauss(random);
    const auto on = [&](Normal n) {
      double top = -HUGE_VAL;
      for (int t = 0; t < steps; ++t)
        top = std::max(top, Traction(n, n, 1)(&stress[t * kComponents]));
      return top;
    };
    const Candidate found = largest(stress, {{0, 0, 1, 1}, {}});
    expect("on its own plane", found.value, on(found.normal), 1e-9);
    double best = found.value;
    for (int i = 0; i < 5000; ++i)
      best = std::max(best, on(unit({gauss(random), gauss(random), gauss(random)})));
    expect("against other planes", found.value, best, 1e-4);
  }
}

}  // namespace

int main() {
  check_closed_forms();
  check_random_histories();
  std::printf("%s: %d failures\n", active_instruction_set().name, failures);
  return failures != 0;
}
