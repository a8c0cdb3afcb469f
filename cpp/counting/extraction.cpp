#include "counting/extraction.hpp"

namespace multiax {

void extract_cycles(Cutter& cutter, std::size_t size, Extraction& extraction) {
  const double origin = double(cutter.origin()), steps = double(size);
  const auto instant = [&](double position) {
    return position >= steps - origin ? position - (steps - origin) : position + origin;
  };
  cutter.cut(true, [&](const Cut& cut) {
    cutter.for_each_span(cut, [&](Span span) {
      extraction.instants.push_back(instant(span.from));
      for (double at = std::floor(span.from) + 1; at < span.to; ++at) {
        extraction.instants.push_back(instant(at));
      }
      if (span.to > span.from) extraction.instants.push_back(instant(span.to));
    });
    extraction.offsets.push_back(extraction.instants.size());
    extraction.marks.insert(extraction.marks.end(), {instant(double(cutter.position(cut.start))),
                                                     instant(double(cutter.position(cut.turn))),
                                                     instant(cutter.closing_position(cut))});
  });
}

}  // namespace multiax
