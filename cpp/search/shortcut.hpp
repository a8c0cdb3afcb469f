// Evaluates an objective directly wherever it has been found to be linear.
#pragma once

#include "search/objective.hpp"
#include "search/terrain.hpp"

namespace multiax {

// Asks `objective` only about points that are not convex. It keeps references to its arguments.
Objective with_shortcut(const Objective& objective, const FirstLook& look,
                        const std::vector<Relief>& reliefs);

}  // namespace multiax
