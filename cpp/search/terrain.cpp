#include "search/terrain.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "paths.hpp"
#include "search/subdivision.hpp"

namespace multiax {
namespace {

constexpr std::size_t kMostIngredients = 4;
constexpr double kCoarseShortfall = 1.1;  // of the largest shear amplitude on the coarse planes

using Column = double[kCoarsePlanes];

double dot(const Column& a, const Column& b) {
  double sums[4] = {};
  for (std::size_t i = 0; i < kCoarsePlanes; i += 4) {
    for (std::size_t j = 0; j < 4; ++j) sums[j] += a[i + j] * b[i + j];
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

std::optional<double> convex_size(const FirstLook& look, std::size_t point, double spread) {
  // Least squares by Gram-Schmidt, on differences from the first plane; the objective comes last.
  const std::size_t count = look.ingredients.size();
  Column columns[kMostIngredients + 1];
  double lengths[kMostIngredients + 1], along[kMostIngredients + 1][kMostIngredients];
  for (std::size_t i = 0; i <= count; ++i) {
    const double* values =
        (i < count ? look.ingredients[i].values : look.values) + point * kCoarsePlanes;
    for (std::size_t k = 0; k < kCoarsePlanes; ++k) columns[i][k] = values[k] - values[0];
    const double whole = dot(columns[i], columns[i]);
    for (std::size_t j = 0; j < i; ++j) {
      const double share = along[i][j] =
          lengths[j] > 0 ? dot(columns[i], columns[j]) / lengths[j] : 0;
      for (std::size_t k = 0; k < kCoarsePlanes; ++k) columns[i][k] -= share * columns[j][k];
    }
    lengths[i] = dot(columns[i], columns[i]);
    if (i < count && lengths[i] < 1e-20 * whole) lengths[i] = 0;
  }
  if (!(lengths[count] <= 1e-18 * spread * spread)) return std::nullopt;

  double weights[kMostIngredients], size = 0;
  for (std::size_t j = count; j-- > 0;) {
    weights[j] = along[count][j];
    for (std::size_t i = j + 1; i < count; ++i) weights[j] -= along[i][j] * weights[i];
    const Ingredient& ingredient = look.ingredients[j];
    const double* values = ingredient.values + point * kCoarsePlanes;
    const double bound = ingredient.is_shear
                             ? kCoarseShortfall * *std::max_element(values, values + kCoarsePlanes)
                             : largest_deviator(look.paths[point]);
    const double term = ingredient.sign * weights[j] * bound;
    if (term < -1e-9 * spread) return std::nullopt;
    size += term;
  }
  return size;
}

}  // namespace

Relief judge_relief(const FirstLook& look, std::size_t point, double high, double spread) {
  if (!look.steep && !look.ingredients.empty() && look.ingredients.size() <= kMostIngredients) {
    if (const auto size = convex_size(look, point, spread)) return {Terrain::kConvex, *size};
  }
  const bool steep = look.steep && !(look.paths && look.paths[point].symmetric);
  // The value is the best guess, but a constant in it, of either sign, changes no curvature.
  return {steep ? Terrain::kSteep : Terrain::kCreased,
          std::clamp(std::abs(high), 2 * spread, 10 * spread)};
}

}  // namespace multiax
