// The smallest enclosing circle, one problem a lane: scan for the farthest sample, rebuild the
// circle from it and the three supports, and repeat until no sample is outside.
#pragma once

#include "kernels/lanes.hpp"

namespace multiax::MULTIAX_ISA::MULTIAX_PRECISION {

struct Point {
  Vec x, y;
};

inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Vec dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline Vec cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline Point select(Bits mask, Point yes, Point no) {
  return {select(mask, yes.x, no.x), select(mask, yes.y, no.y)};
}

struct Sample {
  Point at;
  Vec squared_norm;
};

constexpr int kMostRounds = 64;
constexpr double kRoundOff = sizeof(Real) == 8 ? 4e-15 : 1e-6;

struct Circle {
  Point centre;
  Vec squared_radius;
};

// The sample of largest key(t). The index rides in the last bits of the key, so that one maximum
// finds both; short blocks keep that blur under 1e-13 in doubles and 1e-5 in floats.
template <class Key>
inline Point best_sample(const Sample* samples, std::size_t count, Key key) {
  constexpr Integer kBlock = sizeof(Real) == 8 ? 256 : 64;
  Vec best = splat(kLowest);
  Bits best_index{};
  for (std::size_t start = 0; start < count; start += kBlock) {
    const std::size_t stop = smaller(start + kBlock, count);
    Bits index{};
    const auto tagged = [&](std::size_t t) {
      const Vec value = reinterpret<Vec>((reinterpret<Bits>(key(t)) & -kBlock) | index);
      index += 1;
      return value;
    };
    Vec top = splat(kLowest);
    std::size_t t = start;
    for (; t + 4 <= stop; t += 4) {
      const Vec a = tagged(t), b = tagged(t + 1), c = tagged(t + 2), d = tagged(t + 3);
      top = max(top, max(max(a, b), max(c, d)));
    }
    for (; t < stop; ++t) top = max(top, tagged(t));
    const Bits found = (reinterpret<Bits>(top) & (kBlock - 1)) + static_cast<Integer>(start);
    best_index = top > best ? found : best_index;
    best = max(best, top);
  }
  return {generate([&](std::size_t i) { return lane(samples[lane(best_index, i)].at.x, i); }),
          generate([&](std::size_t i) { return lane(samples[lane(best_index, i)].at.y, i); })};
}

inline Point farthest_from(Point centre, const Sample* samples, std::size_t count) {
  const Vec x = -2.0f * centre.x, y = -2.0f * centre.y;
  return best_sample(samples, count, [&](std::size_t t) {
    return samples[t].squared_norm + x * samples[t].at.x + y * samples[t].at.y;
  });
}

// The smallest circle round `newcomer` and the supports, which it replaces with its own. That is
// the largest of the diameters and acute triangles that include the newcomer.
inline Circle rebuild(Point newcomer, Point (&supports)[3]) {
  Point edges[3];
  Vec lengths[3];
  for (int i = 0; i < 3; ++i) {
    edges[i] = supports[i] - newcomer;
    lengths[i] = dot(edges[i], edges[i]);
  }
  Vec widest = lengths[0];  // squared diameter
  Point first = supports[0];
  for (int i = 1; i < 3; ++i) {
    first = select(lengths[i] > widest, supports[i], first);
    widest = max(widest, lengths[i]);
  }
  Point second = first;
  Bits triangle{};
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    const Point base = supports[i] - supports[j];
    const Vec area = cross(edges[i], base);
    const Vec diameter = lengths[i] * lengths[j] * dot(base, base) / (area * area);
    // A barely acute triangle ties with its longest side, but has the better centre.
    const Bits wins = (dot(edges[i], edges[j]) > 0.0f) & (dot(edges[i], base) > 0.0f) &
                      (dot(edges[j], base) < 0.0f) & (area != 0.0f) &
                      (diameter * Real(1 + kRoundOff) > widest);
    widest = select(wins, diameter, widest);
    first = select(wins, supports[i], first);
    second = select(wins, supports[j], second);
    triangle |= wins;
  }
  const Point edge = first - newcomer, base = second - first;
  const Vec rise = select(triangle, dot(second - newcomer, base) / cross(edge, base), splat(0));
  supports[0] = newcomer, supports[1] = first, supports[2] = second;
  return {
      {newcomer.x + 0.5f * (edge.x - rise * edge.y), newcomer.y + 0.5f * (edge.y + rise * edge.x)},
      0.25f * widest};
}

// `position(t)` gives sample t; the origin must lie inside the samples' convex hull. Samples may
// stay outside by the fraction `slack` of the radius.
template <class Position>
inline Circle smallest_circle(std::size_t count, double slack, Sample* samples, Position position) {
  const auto on_diameter = [](Point a, Point b) {
    return Circle{{0.5f * (a.x + b.x), 0.5f * (a.y + b.y)}, 0.25f * dot(a - b, a - b)};
  };
  if (count <= 2) {
    samples[0].at = position(0);
    samples[count - 1].at = position(count - 1);
    return on_diameter(samples[0].at, samples[count - 1].at);
  }

  const Point a = best_sample(samples, count, [&](std::size_t t) {
    const Point at = position(t);
    samples[t] = {at, dot(at, at)};
    return samples[t].squared_norm;
  });
  const Point b = farthest_from(a, samples, count);
  Point supports[3] = {a, b, b};
  Circle circle = on_diameter(a, b);
  const Real outside = Real(1 + 2 * slack + kRoundOff);
  Bits open = circle.squared_radius > 0.0f;
  // The last moves of the centre grow the radius by less than round-off, so growth cannot be the
  // test. The cap ends any cycling among samples that are on the circle to within round-off.
  for (int round = 0; round < kMostRounds; ++round) {
    const Point farthest = farthest_from(circle.centre, samples, count);
    const Point offset = farthest - circle.centre;
    open &= dot(offset, offset) > circle.squared_radius * outside;
    if (!any(open)) break;
    const Circle larger = rebuild(farthest, supports);
    circle = {select(open, larger.centre, circle.centre),
              select(open, larger.squared_radius, circle.squared_radius)};
  }
  return circle;
}

}  // namespace multiax::MULTIAX_ISA::MULTIAX_PRECISION
