// The maximum of formulas that are known in advance, without a call of the objective.
#pragma once

#include "search/objective.hpp"
#include "search/terrain.hpp"

namespace multiax {

std::vector<Candidate> find_known_maximum(const std::vector<Path>& paths,
                                          const std::vector<Formula>& formulas, double tolerance);

}  // namespace multiax
