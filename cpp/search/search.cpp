#include "search/search.hpp"

#include "search/climb.hpp"
#include "search/neighbours.hpp"
#include "search/subdivision.hpp"

namespace multiax {
namespace {

// Sampling a smooth load puts ripples on each peak. Within this angle only the highest counts.
constexpr double kRippleReach = kDegree;

std::vector<Summits> climb_from(std::vector<Survey>& surveys, const Objective& objective) {
  std::vector<Ascent> ascents;
  ascents.reserve(surveys.size());
  for (Survey& survey : surveys) {
    Ascent& ascent = ascents.emplace_back(Ascent{std::move(survey.contenders), survey.magnitude});
    if (!std::isfinite(survey.best.value)) {
      ascent.starts.clear();
    } else {
      ascent.starts.push_back(survey.best);
    }
  }
  std::vector<Summits> summits = climb(ascents, objective);
  for (std::size_t p = 0; p < surveys.size(); ++p) {
    if (ascents[p].starts.empty()) summits[p].best = surveys[p].best;
  }
  return summits;
}

std::vector<Candidate> ties_among(Summits summits, double magnitude) {
  std::vector<Candidate>& maxima = summits.maxima;
  const auto below = [&](double margin) {
    return [&, margin](const Candidate& c) { return c.value < summits.best.value - margin; };
  };
  if (std::all_of(maxima.begin(), maxima.end(), below(1e-9 * magnitude))) {
    maxima.push_back(summits.best);
  }
  maxima.erase(std::remove_if(maxima.begin(), maxima.end(), below(kTie * magnitude)), maxima.end());

  std::vector<char> ripple(maxima.size());
  for_close_pairs(maxima, kRippleReach, [&](std::size_t i, std::size_t j, double distance) {
    const double rise = maxima[j].value - maxima[i].value;
    if (std::abs(rise) > (2 * kRingSlope * distance + 1e-8) * magnitude) {
      ripple[rise > 0 ? i : j] = true;
    }
  });
  erase_marked(maxima, ripple);
  return std::move(maxima);
}

}  // namespace

std::vector<Candidate> find_maximum(const FirstLook& look, const Objective& objective) {
  std::vector<Survey> surveys = survey_planes(look, objective, Goal::kBest);
  std::vector<Candidate> best;
  best.reserve(look.points);
  for (const Summits& summits : climb_from(surveys, objective)) best.push_back(summits.best);
  return best;
}

std::vector<std::vector<Candidate>> find_tied_maxima(const FirstLook& look,
                                                     const Objective& objective) {
  std::vector<Survey> surveys = survey_planes(look, objective, Goal::kTies);
  std::vector<Summits> summits = climb_from(surveys, objective);
  std::vector<std::vector<Candidate>> ties(look.points);
  for (std::size_t p = 0; p < look.points; ++p) {
    if (surveys[p].flat) continue;
    if (std::isfinite(summits[p].best.value)) {
      ties[p] = ties_among(std::move(summits[p]), surveys[p].magnitude);
    } else {
      ties[p] = {summits[p].best};
    }
  }
  return ties;
}

std::vector<Candidate> find_at_maximum(const FirstLook& look, const Objective& selector,
                                       const Objective& objective) {
  const std::vector<std::vector<Candidate>> ties = find_tied_maxima(look, selector);
  std::vector<Candidate> best(look.points, {{0, 0, 1}, std::nan("")});
  Request request;
  request.restart();
  for (const std::vector<Candidate>& list : ties) {
    for (const Candidate& tie : list) request.normals.push_back(tie.normal);
    request.end_point();
  }
  std::vector<double> values;
  objective(request, values);
  for (std::size_t p = 0; p < look.points; ++p) {
    if (ties[p].empty()) continue;
    const double* first = values.data();
    const double* top =
        std::max_element(first + request.offsets[p], first + request.offsets[p + 1]);
    best[p] = {request.normals[top - first], *top};
  }
  return best;
}

}  // namespace multiax
