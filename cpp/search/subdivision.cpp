// A cell is split while the objective could beat the best value somewhere inside it. Sampled
// histories give many local maxima a few degrees apart, so climbing from coarse peaks fails.
#include "search/subdivision.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

namespace multiax {
namespace {

// The search ends when no cell can beat the best value by these shares of the tolerance.
constexpr double kProvenShare = 0.8;
// Without convexity there is no proof. These margins were set on seeded random histories:
// benchmarks/accuracy.py repeats that trial.
struct Margins {
  double share, slope, bend, spike;
};
constexpr Margins kCreased{0.3, 1, 1, 0}, kSteep{0.3, 1.5, 2, 0.5}, kSteepAndLoose{0.7, 1, 1, 0.2};
constexpr double kLooseTolerance = 2e-3, kSpikeHalfWidth = 0.04;
// Widths are in cube coordinates, in which a face spans 2 and a unit is about 45 degrees.
constexpr double kCoarseHalfWidth = 1.0 / kCoarseCellsPerEdge;
constexpr double kFineHalfWidth = 1.0 / 190;  // resolves the ripples of 360 samples a period
constexpr double kFinestHalfWidth = 1e-6;
constexpr std::size_t kMostCells = 8192;  // a point and level; only plateaus need more
constexpr double kContenderDoubt = 5e-4;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// 2 d^2, for the largest angle d between a cell's centre and its corners.
double smooth_drop(double half_width) { return 2.5 * half_width * half_width; }

double slack_at(double half_width) {
  return half_width < 0.9 * kFineHalfWidth ? 0 : std::max(0.12 * smooth_drop(half_width), 1e-5);
}

struct Cell {
  int face;
  float u, v;  // multiples of a power of two, in units of the coarse half width, so exact
  double value, bound, ceiling;
};

std::array<Cell, 4> quarters(const Cell& cell, double half_width) {
  const float u = cell.u, v = cell.v, h = float(half_width / kCoarseHalfWidth);
  return {{{cell.face, u - h, v - h, 0, 0, 0},
           {cell.face, u + h, v - h, 0, 0, 0},
           {cell.face, u - h, v + h, 0, 0, 0},
           {cell.face, u + h, v + h, 0, 0, 0}}};
}

void request_quarters(const std::vector<Cell>& cells, double half_width, Request& request) {
  const std::size_t start = request.normals.size();
  request.normals.resize(start + 4 * cells.size());
  Normal* normal = request.normals.data() + start;
  for (const Cell& cell : cells) {
    quarter_normals(cell.face, cell.u * kCoarseHalfWidth, cell.v * kCoarseHalfWidth, half_width,
                    normal);
    normal += 4;
  }
}

// The cells whose quarters are the coarse ones. They are never evaluated.
std::vector<Cell> root_cells() {
  std::vector<Cell> cells;
  for (int face = 0; face < 3; ++face) {
    for (int u = 2 - kCoarseCellsPerEdge; u < kCoarseCellsPerEdge; u += 4) {
      for (int v = 2 - kCoarseCellsPerEdge; v < kCoarseCellsPerEdge; v += 4) {
        cells.push_back({face, float(u), float(v), -kInfinity, 0, -kInfinity});
      }
    }
  }
  return cells;
}

// The search at one point.
class Frontier {
 public:
  Frontier(const Relief& relief, Goal goal, const FirstLook& look)
      : goal_(goal), relief_(relief), tolerance_(look.tolerance), tie_(look.tie) {}

  const std::vector<Cell>& cells() const { return cells_; }
  Survey finish() { return std::move(survey_); }

  // Replaces the cells with those quarters of `parents` that still matter.
  void split(const std::vector<Cell>& parents, double half_width, const Normal* normals,
             const double* values, const double* ceilings, std::vector<Cell>& kept) {
    if (parents.empty()) return;
    const double* top = std::max_element(values, values + 4 * parents.size());
    if (*top > survey_.best.value) survey_.best = {normals[top - values], *top};
    if (relief_.flat || survey_.best.value == kInfinity) return cells_.clear();

    const bool convex = relief_.terrain == Terrain::kConvex,
               steep = relief_.terrain == Terrain::kSteep;
    const Margins& margins = !steep                         ? kCreased
                             : tolerance_ < kLooseTolerance ? kSteep
                                                            : kSteepAndLoose;
    const double gain =
        goal_ == Goal::kTies ? -tie_ : tolerance_ * (convex ? kProvenShare : margins.share);
    const double needed = survey_.best.value + gain * relief_.magnitude;
    const double drop = smooth_drop(half_width) + slack_at(half_width);
    const double common_rise =
        relief_.size *
        (drop + margins.spike * half_width * std::min(1.0, half_width / kSpikeHalfWidth));
    const bool has_ceiling = !convex && relief_.is_known && relief_.formula.has_peak();
    kept.clear();
    for (const Cell& cell : parents) {
      const double* tops = has_ceiling ? std::exchange(ceilings, ceilings + 4) : nullptr;
      const double rise = common_rise + (convex ? 0 : rise_to_crest(cell.value, values, margins));
      if (!(std::max(std::max(values[0], values[1]), std::max(values[2], values[3])) + rise >
            needed)) {
        values += 4, normals += 4;
        continue;
      }
      // The ceiling has no spikes, so it needs only the narrow margins.
      const double least_ceiling =
          tops ? needed - relief_.ceiling_size * drop - rise_to_crest(cell.ceiling, tops, kCreased)
               : 0;
      const bool settled = goal_ == Goal::kTies && half_width < kFineHalfWidth &&
                           (rise <= kContenderDoubt * relief_.size || half_width < 1e-4);
      for (Cell part : quarters(cell, half_width)) {
        part.value = *values++;
        part.bound = part.value + rise;
        const Normal& normal = *normals++;
        part.ceiling = tops ? *tops++ : 0;
        if (!(part.bound > needed) || part.ceiling < least_ceiling) continue;
        if (settled) {
          survey_.contenders.push_back({normal, part.value});
        } else {
          kept.push_back(part);
        }
      }
    }
    if (kept.size() > kMostCells) {
      std::nth_element(kept.begin(), kept.begin() + kMostCells, kept.end(),
                       [](const Cell& a, const Cell& b) { return a.bound > b.bound; });
      kept.resize(kMostCells);
    }
    cells_.assign(kept.begin(), kept.end());
  }

 private:
  // How far the objective may rise within a quarter on its way to a crest, judged from the slope
  // and the bend that the four quarters and their common corner show.
  double rise_to_crest(double corner, const double* q, const Margins& margins) const {
    const double slope =
        (std::abs(q[1] + q[3] - q[0] - q[2]) + std::abs(q[2] + q[3] - q[0] - q[1])) / 4;
    const double bend = corner == -kInfinity ? slope / 2
                                             : std::max(std::abs(corner - (q[0] + q[3]) / 2),
                                                        std::abs(corner - (q[1] + q[2]) / 2));
    const double rise = margins.slope * slope + margins.bend * bend;
    return rise < relief_.size ? rise : relief_.size;  // also where infinities made it NaN
  }

  std::vector<Cell> cells_;
  Goal goal_;
  Relief relief_;
  double tolerance_, tie_;
  Survey survey_{{{0, 0, 1}, -kInfinity}, {}};
};

}  // namespace

Request coarse_request() {
  Request request;
  request.restart(slack_at(kCoarseHalfWidth));
  request_quarters(root_cells(), kCoarseHalfWidth, request);
  request.end_point();
  return request;
}

std::vector<Survey> survey_planes(const FirstLook& look, const std::vector<Relief>& reliefs,
                                  Shortcut& objective, Goal goal) {
  const std::vector<Cell> roots = root_cells();
  Request request = coarse_request();
  std::vector<Frontier> frontiers;
  frontiers.reserve(look.points);
  std::vector<Cell> scratch;
  for (std::size_t p = 0; p < look.points; ++p) {
    frontiers.emplace_back(reliefs[p], goal, look)
        .split(roots, kCoarseHalfWidth, request.normals.data(), look.values + p * kCoarsePlanes,
               look.ceilings ? look.ceilings + p * kCoarsePlanes : nullptr, scratch);
  }

  std::vector<double> values;
  for (double half_width = kCoarseHalfWidth / 2; half_width > kFinestHalfWidth; half_width /= 2) {
    request.restart(slack_at(half_width));
    for (const Frontier& frontier : frontiers) {
      request_quarters(frontier.cells(), half_width, request);
      request.end_point();
    }
    if (request.normals.empty()) break;
    objective(request, values);
    for (std::size_t p = 0; p < look.points; ++p) {
      const std::size_t start = request.offsets[p];
      frontiers[p].split(frontiers[p].cells(), half_width, request.normals.data() + start,
                         values.data() + start, objective.ceilings().data() + start, scratch);
    }
  }

  std::vector<Survey> surveys;
  surveys.reserve(look.points);
  for (Frontier& frontier : frontiers) surveys.push_back(frontier.finish());
  return surveys;
}

}  // namespace multiax
