// Finds the planes of a list that are close to each other.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "geometry/sphere.hpp"

namespace multiax {

// Calls visit(i, j, separation) once for each pair of items whose normals are within `reach`.
template <class Item, class Visit>
void for_close_pairs(const std::vector<Item>& items, double reach, Visit visit) {
  // Swept along a skew axis, because rings of planes tend to lie round the coordinate axes.
  const Normal axis = unit({0.53, 0.31, 0.79});
  std::vector<std::pair<double, std::size_t>> order(items.size());
  for (std::size_t i = 0; i < items.size(); ++i)
    order[i] = {std::abs(dot(items[i].normal, axis)), i};
  std::sort(order.begin(), order.end());
  const double least_cosine = std::sqrt(1 - reach * reach);
  for (auto a = order.begin(); a != order.end(); ++a) {
    const Normal normal = items[a->second].normal;
    for (auto b = a + 1; b != order.end() && b->first - a->first <= reach; ++b) {
      const Normal other = items[b->second].normal;
      if (std::abs(dot(normal, other)) >= least_cosine) {
        visit(a->second, b->second, separation(normal, other));
      }
    }
  }
}

template <class Item>
void erase_marked(std::vector<Item>& items, const std::vector<char>& marked) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!marked[i]) items[kept++] = items[i];
  }
  items.erase(items.begin() + kept, items.end());
}

}  // namespace multiax
