// Global search: branch and bound on a quadtree of cells over all planes.
#pragma once

#include "search/objective.hpp"
#include "search/shortcut.hpp"

namespace multiax {

// The planes of a FirstLook, with the slack allowed on them.
Request coarse_request();

struct Survey {
  Candidate best;
  std::vector<Candidate> contenders;
};

enum class Goal {
  kBest,  // only the largest value matters
  kTies,  // also list, as contenders, fine cells that cover every plane tied with the best
};

std::vector<Survey> survey_planes(const FirstLook& look, const std::vector<Relief>& reliefs,
                                  Shortcut& objective, Goal goal);

}  // namespace multiax
