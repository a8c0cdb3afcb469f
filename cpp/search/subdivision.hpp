// Global search: branch and bound on a quadtree of cells over all planes.
#pragma once

#include "search/objective.hpp"
#include "search/terrain.hpp"

namespace multiax {

constexpr int kCoarseCellsPerEdge = 6;
constexpr std::size_t kCoarsePlanes = 3 * kCoarseCellsPerEdge * kCoarseCellsPerEdge;

// The planes of a FirstLook, with the slack allowed on them.
Request coarse_request();

struct Survey {
  Candidate best;
  double magnitude;  // what tolerances on the value are relative to
  bool flat;         // all planes tie
  std::vector<Candidate> contenders;
};

enum class Goal {
  kBest,  // only the largest value matters
  kTies,  // also list, as contenders, fine cells that cover every plane tied with the best
};

std::vector<Survey> survey_planes(const FirstLook& look, const Objective& objective, Goal goal);

}  // namespace multiax
