#include <algorithm>
#include <cstring>

#include "bindings/bindings.hpp"
#include "scoring/scorer.hpp"

namespace multiax::bindings {
namespace {

LifeTable make_table(const Doubles& log_lives, const Doubles& weights) {
  const std::size_t rows = log_lives.size();
  require(
      rows > 0 && weights.ndim() == 2 && std::size_t(weights.nbytes()) == rows * sizeof(Weights),
      "weights must be (lives, 9)");
  std::vector<Weights> copied(rows);
  std::memcpy(copied.data(), weights.data(), rows * sizeof(Weights));
  return LifeTable({log_lives.data(), log_lives.data() + rows}, std::move(copied));
}

// A Record, with the arrays that it points into.
class OwnedRecord {
 public:
  OwnedRecord(Doubles channels, Doubles unit, Doubles corners, Doubles covariance, bool centred,
              double tolerance, std::size_t periods)
      : arrays_{channels, unit, corners, covariance} {
    require(channels.ndim() == 2 && channels.shape(0) <= kComponents && channels.shape(1) > 0 &&
                unit.size() == (channels.shape(0) + 1) * kComponents,
            "channels must be (up to 6, steps), with one more row of unit stress");
    require(corners.size() >= kComponents && covariance.size() == kComponents * kComponents &&
                periods > 0,
            "a record needs corners, a covariance and a period");
    record = {channels.data(),
              unit.data(),
              std::size_t(channels.shape(0)),
              std::size_t(channels.shape(1)),
              corners.data(),
              std::size_t(corners.size()) / kComponents,
              covariance.data(),
              {centred, tolerance},
              periods,
              0};
  }

  Record record;

 private:
  Doubles arrays_[4];
};

Doubles score_planes(const OwnedRecord& owned, const LifeTable& table, const Doubles& normals,
                     const Doubles& signals, double slack) {
  Record record = owned.record;
  record.slack = slack;
  const py::ssize_t planes = normals.size() / 3;
  const bool are_picks = signals.ndim() == 1;
  const Indices picks = are_picks ? Indices(signals) : Indices();
  require(are_picks ? std::all_of(picks.data(), picks.data() + picks.size(),
                                  [](std::int64_t pick) { return pick >= 0 && pick < 4; })
                    : signals.ndim() == 3 && signals.shape(0) == planes &&
                          std::size_t(signals.shape(2)) == record.steps,
          "signals must be picks from 0 to 3, or (planes, signals, steps)");
  const std::size_t count = signals.shape(!are_picks);
  Doubles values(planes);
  double* value = values.mutable_data();
  with_work_space<Scorer>(record.steps, [&](Scorer& scorer) {
    for (py::ssize_t i = 0; i < planes; ++i) {
      const double* n = normals.data() + 3 * i;
      const Signals own = are_picks
                              ? Signals{picks.data(), nullptr, count}
                              : Signals{nullptr, signals.data() + i * count * record.steps, count};
      value[i] = scorer.on_plane(record, table, {n[0], n[1], n[2]}, own);
    }
  });
  return values;
}

}  // namespace

void bind_scoring(py::module_& module) {
  py::class_<LifeTable>(module, "LifeTable").def(py::init(&make_table));
  py::class_<OwnedRecord>(module, "Record")
      .def(py::init<Doubles, Doubles, Doubles, Doubles, bool, double, std::size_t>())
      .def("score_planes", &score_planes);
}

}  // namespace multiax::bindings
