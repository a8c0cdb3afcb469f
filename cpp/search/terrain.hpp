// What is known of an objective before the search, which sets the margins that this needs.
#pragma once

#include <cstddef>
#include <vector>

#include "paths/path.hpp"

namespace multiax {

constexpr int kCoarseCellsPerEdge = 6;
constexpr std::size_t kCoarsePlanes = 3 * kCoarseCellsPerEdge * kCoarseCellsPerEdge;

enum class Terrain {
  kConvex,   // a maximum of smooth pieces: creases are valleys, and curvature has a proven bound
  kCreased,  // may peak on a sharp crest
  kSteep,    // follows the centre of the shear circle, which can cross the path within a degree
};

// constant + shear tau_a + amplitude sigma_a + mean sigma_m
struct Linear {
  double constant, shear, amplitude, mean;
};

// A quantity that the objective has read, over points and coarse planes.
struct Ingredient {
  const double* values;
  Linear meaning;
};

// An objective's values on the coarse planes.
struct FirstLook {
  const double* values;
  std::size_t points;
  bool steep;
  std::vector<Ingredient> ingredients;  // all that the objective has read, or none
  const Path* paths;                    // null if it reads more than the kernels give
};

struct Relief {
  Terrain terrain;
  double size;  // at an angle d from a smooth peak, the objective is down by at most 2 size d^2
  double magnitude;  // what tolerances on the value are relative to
  bool flat;         // all planes tie
  Linear formula;    // the objective itself, on convex terrain
};

// An objective is convex if it is linear in its ingredients, with shear >= 0 and amplitude >=
// |mean|: it is then a sum of maxima over time.
Relief judge_relief(const FirstLook& look, std::size_t point, bool may_be_convex);

}  // namespace multiax
