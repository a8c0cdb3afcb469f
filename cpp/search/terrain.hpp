// What is known of an objective before it is searched, which sets the margins that the search
// needs.
#pragma once

#include <cstddef>
#include <vector>

#include "path.hpp"

namespace multiax {

enum class Terrain {
  kConvex,   // a maximum of smooth pieces: creases are valleys, and curvature has a proven bound
  kCreased,  // may peak on a sharp crest
  kSteep,    // follows the centre of the shear circle, which can cross the path within a degree
};

// A quantity that the objective has read, over points and coarse planes.
struct Ingredient {
  const double* values;
  double sign;    // the factor that makes it a maximum over time
  bool is_shear;  // the shear amplitude, and not a normal stress
};

// An objective's values on the coarse planes.
struct FirstLook {
  const double* values;
  std::size_t points;
  bool steep;
  // All that the objective has read, if each is a maximum over time; otherwise empty.
  std::vector<Ingredient> ingredients;
  const Path* paths;  // null if the objective reads more than the kernels give
};

struct Relief {
  Terrain terrain;
  double size;  // at an angle d from a smooth peak, the objective is down by at most 2 size d^2
};

// Proves a formula convex by finding it to be a constant plus positive multiples of its
// ingredients.
Relief judge_relief(const FirstLook& look, std::size_t point, double high, double spread);

}  // namespace multiax
