// The plane on which an objective peaks, for many points at once. No point affects another.
#pragma once

#include "search/objective.hpp"
#include "search/terrain.hpp"

namespace multiax {

std::vector<Candidate> find_maximum(const FirstLook& look, const Objective& objective);

// Every maximum tied with the largest. A ring comes back sampled more finely than half a degree,
// and the list is empty where all planes tie.
std::vector<std::vector<Candidate>> find_tied_maxima(const FirstLook& look,
                                                     const Objective& objective);

}  // namespace multiax
