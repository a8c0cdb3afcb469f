#include <algorithm>

#include "bindings/bindings.hpp"
#include "counting/extraction.hpp"
#include "counting/rainflow.hpp"
#include "counting/resolved_cycles.hpp"
#include "dispatch/dispatch.hpp"
#include "laws/stepping.hpp"
#include "paths/path.hpp"

namespace multiax::bindings {
namespace {

template <class T>
py::array_t<T> as_array(std::vector<T>&& values) {
  auto* kept = new std::vector<T>(std::move(values));
  const py::capsule owner(kept, [](void* data) { delete static_cast<std::vector<T>*>(data); });
  return py::array_t<T>(kept->size(), kept->data(), owner);
}

// As bytes, which Python views as records.
py::array_t<std::uint8_t> rainflow(const Doubles& signal, bool repeat) {
  const Residue residue = repeat ? Residue::kRepeat : Residue::kHalf;
  std::vector<std::int64_t> reversals;
  {
    py::gil_scoped_release release;
    reversals = find_reversals(signal.data(), signal.size(), residue);
  }
  py::array_t<std::uint8_t> cycles(reversals.size() * sizeof(CountedCycle));
  auto* first = reinterpret_cast<CountedCycle*>(cycles.mutable_data());
  std::size_t count;
  {
    py::gil_scoped_release release;
    count = count_cycles(signal.data(), reversals, residue, first);
  }
  cycles.resize({count * sizeof(CountedCycle)}, false);
  return cycles;
}

py::tuple extract(const Doubles& signals, bool centred, double tolerance, std::size_t periods) {
  require(signals.ndim() == 3 && signals.size() > 0, "signals must be (planes, signals, steps)");
  const std::size_t each = signals.shape(1), count = signals.shape(0) * each,
                    steps = signals.shape(2);
  const Kernels& kernels = *active_instruction_set().in_doubles;
  Extraction extraction;
  std::vector<std::int64_t> firsts{0}, sources;
  {
    py::gil_scoped_release release;
    extraction.instants.reserve(count * (steps + steps / 2));
    Cutter cutter;
    std::vector<SignalFacts> facts(count);
    for (std::size_t i = 0; i < count; ++i)
      facts[i] = kernels.survey(signals.data() + i * steps, steps);
    for (std::size_t i = 0; i < count; ++i) {
      if (!is_worth_counting(&facts[i - i % each], each, i % each)) continue;
      for_each_count(cutter, signals.data() + i * steps, steps, facts[i], {centred, tolerance},
                     periods, [&] {
                       extract_cycles(cutter, steps, extraction);
                       firsts.push_back(extraction.offsets.size() - 1);
                       sources.push_back(i);
                     });
    }
  }
  return py::make_tuple(as_array(std::move(extraction.instants)),
                        as_array(std::move(extraction.offsets)),
                        as_array(std::move(extraction.marks)), as_array(std::move(firsts)),
                        as_array(std::move(sources)));
}

// Checks that the cycles lie within the instants, and returns how many samples they own.
py::ssize_t count_samples(const Doubles& history, const Doubles& instants, const Indices& starts,
                          const Indices& lengths) {
  require(history.ndim() == 2 && history.shape(0) > 0 && history.shape(1) == kComponents,
          "history must be (steps, 6)");
  require(starts.size() == lengths.size(), "starts and lengths must match");
  const std::int64_t *start = starts.data(), *length = lengths.data();
  const py::ssize_t cycles = starts.size(), available = instants.size();
  py::ssize_t total = 0;
  for (py::ssize_t i = 0; i < cycles; total += length[i++]) {
    require(start[i] >= 0 && length[i] > 0 && start[i] + length[i] <= available,
            "a cycle is outside the instants");
  }
  return total;
}

void require_below(const Indices& indices, std::size_t bound) {
  require(std::all_of(indices.data(), indices.data() + indices.size(),
                      [&](std::int64_t index) { return std::size_t(index) < bound; }),
          "an index is out of range");
}

py::tuple resolve(const Doubles& history, double size, const Doubles& instants,
                  const Indices& starts, const Indices& lengths, const Doubles& normals,
                  const Indices& owners) {
  count_samples(history, instants, starts, lengths);
  require(owners.size() == starts.size(), "owners must match the cycles");
  require_below(owners, normals.size() / 3);
  const std::size_t count = starts.size();
  const CycleList cycles{history.data(), std::size_t(history.shape(0)),
                         size,           instants.data(),
                         normals.data(), starts.data(),
                         lengths.data(), owners.data(),
                         count};
  Doubles quantities(Shape{4, py::ssize_t(count)});
  double* out = quantities.mutable_data();
  std::unique_ptr<ResolvedCycles> resolved;
  {
    py::gil_scoped_release release;
    resolved.reset(
        new ResolvedCycles(cycles, {out, out + count}, {out + 2 * count, out + 3 * count}));
  }
  return py::make_tuple(std::move(resolved), quantities);
}

Doubles peaks(const ResolvedCycles& resolved, const Indices& cycles, const Strided& shear,
              const Strided& normal, const Strided& hydrostatic) {
  require_below(cycles, resolved.size());
  const py::ssize_t count = cycles.size();
  const auto a = shear.unchecked<2>(), b = normal.unchecked<2>(), c = hydrostatic.unchecked<2>();
  require(a.size() == count && b.size() == count && c.size() == count && a.shape(1) == 1 &&
              b.shape(1) == 1 && c.shape(1) == 1,
          "weights must be (cycles, 1)");
  Doubles result(Shape{count, 1});
  double* out = result.mutable_data();
  const std::int64_t* cycle = cycles.data();
  {
    py::gil_scoped_release release;
    for (py::ssize_t i = 0; i < count; ++i)
      out[i] = resolved.peak(cycle[i], a(i, 0), b(i, 0), c(i, 0));
  }
  return result;
}

Doubles gather(const Doubles& history, const Doubles& instants, const Indices& starts,
               const Indices& lengths) {
  const py::ssize_t total = count_samples(history, instants, starts, lengths);
  const std::int64_t *start = starts.data(), *length = lengths.data();
  const std::size_t cycles = starts.size(), steps = history.shape(0);
  Doubles samples(Shape{total, kComponents});
  double* sample = samples.mutable_data();
  {
    py::gil_scoped_release release;
    for (std::size_t i = 0; i < cycles; ++i) {
      for (std::int64_t k = start[i]; k < start[i] + length[i]; ++k, sample += kComponents) {
        interpolate(history.data(), steps, instants.data()[k], sample);
      }
    }
  }
  return samples;
}

double step(const Doubles& c, const Doubles& kappa, const Doubles& counts, double most_passes) {
  require(c.size() == kappa.size() && c.size() == counts.size(), "blocks must match");
  py::gil_scoped_release release;
  return step_to_crack(c.data(), kappa.data(), counts.data(), c.size(), most_passes);
}

}  // namespace

void bind_counting(py::module_& module) {
  module.def("rainflow", &rainflow);
  module.def("extract_cycles", &extract);
  module.def("gather_cycles", &gather);
  py::class_<ResolvedCycles>(module, "ResolvedCycles").def("peaks", &peaks);
  module.def("resolve_cycles", &resolve);
  module.def("step_to_crack", &step);
}

}  // namespace multiax::bindings
