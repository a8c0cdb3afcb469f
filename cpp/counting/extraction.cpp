#include "counting/extraction.hpp"

#include "geometry/traction.hpp"

namespace multiax {

void Extractor::measure(const double* history, std::size_t steps, const double* gauges) {
  steps_ = steps;
  readings_.resize((steps + 1) * kGauges);
  const Traction along[] = {Traction(gauges), Traction(gauges + kComponents),
                            Traction(gauges + 2 * kComponents), Traction(gauges + 3 * kComponents)};
  for (std::size_t t = 0; t < steps; ++t) {
    for (int g = 0; g < kGauges; ++g) {
      readings_[t * kGauges + g] = along[g](history + t * kComponents);
    }
  }
  std::copy_n(readings_.begin(), kGauges, readings_.end() - kGauges);
}

void Extractor::extract(Cutter& cutter, std::size_t size, Sampling sampling, Extraction& out) {
  const std::size_t origin = cutter.origin();
  const auto readings_at = [&](std::size_t position) {
    std::size_t step = position + origin;
    while (step >= steps_) step -= steps_;
    return &readings_[step * kGauges];
  };
  cuts_.clear(), spans_.clear(), span_ends_.clear(), cycles_.clear();
  cutter.cut(true, [&](const Cut& cut) {
    GaugeBox box;
    const auto add_between = [&](std::int64_t before, double fraction) {
      const double* from = readings_at(before);
      double between[kGauges];
      for (int g = 0; g < kGauges; ++g) {
        between[g] = from[g] + fraction * (from[kGauges + g] - from[g]);
      }
      box.add(between);
    };
    cutter.for_each_span(cut, [&](Span span) {
      const std::int64_t from = std::int64_t(span.from), to = std::int64_t(span.to);
      add_between(from, span.from - double(from));
      for (std::int64_t at = from + 1; at <= to; ++at) box.add(readings_at(at));
      add_between(to, span.to - double(to));
      spans_.push_back(span);
    });
    cuts_.push_back(cut), span_ends_.push_back(spans_.size());
    cycles_.push_back({box.size(sampling), 1});
  });
  representatives_.choose(cycles_, sampling);

  const double wrap = double(size - origin);
  const auto instant = [&](double position) {
    return position >= wrap ? position - wrap : position + double(origin);
  };
  for (std::size_t i = 0; i < cuts_.size(); ++i) {
    if (representatives_.of(i) != i) continue;
    for (std::size_t k = i ? span_ends_[i - 1] : 0; k < span_ends_[i]; ++k) {
      const Span span = spans_[k];
      out.instants.push_back(instant(span.from));
      for (double at = std::floor(span.from) + 1; at < span.to; ++at) {
        out.instants.push_back(instant(at));
      }
      if (span.to > span.from) out.instants.push_back(instant(span.to));
    }
    const Cut& cut = cuts_[i];
    out.offsets.push_back(out.instants.size());
    out.marks.insert(out.marks.end(), {instant(double(cutter.position(cut.start))),
                                       instant(double(cutter.position(cut.turn))),
                                       instant(cutter.closing_position(cut))});
    out.sizes.push_back(cycles_[i].size), out.counts.push_back(representatives_.count(i));
  }
}

}  // namespace multiax
