// Cuts a repeating history into the rainflow cycles of a scalar signal, and says which stretches of
// time each cycle owns. No instant is owned twice, apart from the ends of stretches.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

namespace multiax {

// A position is a number of steps from the signal's largest value, up to the number of samples.
struct Span {
  double from, to;
};

struct Rule {
  // Papers: a cycle owns the loop from its first reversal until the signal is back there.
  // Centred: it owns the loop from its mean, through both reversals, back to its mean. That is the
  // same backwards, and for either sign of the signal. By both rules an outermost cycle owns all
  // that is left between two highest peaks.
  bool centred;
  double tolerance;  // smaller reversals do not count, and levels this close are equal
};

struct Cut {
  std::int64_t start, turn, closer;  // positions: its two reversals, and the one that closed it
  std::int64_t before_closer;        // the reversal that the signal came from to close it
  const Span *spans, *spans_end;     // in the order of time; valid during the visit
};

class Cutter {
 public:
  // `sign` is 1, or -1 to count from the lowest value.
  void load(const double* signal, std::size_t size, double sign, Rule rule);

  // The sample at position 0.
  std::size_t origin() const { return origin_; }

  struct Visits {
    std::size_t high, low;
  };
  // How often the signal reaches its extremes.
  Visits extreme_visits() const;

  // The position at which the signal is back at the cycle's first reversal.
  double closing_position(const Cut& cut) const;

  // Visits the cycles in the order in which they close. A constant signal has none.
  template <class Visit>
  void cut(Visit visit);

 private:
  // What no cycle has taken yet of one stroke between reversals, as a link in a chain.
  struct Piece {
    double from, to, from_level, to_level;
    std::int32_t previous, next;
  };
  struct Open {
    double level;
    std::int32_t reversal;  // also the piece that leaves it
  };

  void drop_small_reversals();
  std::int32_t take_tail(std::int32_t piece, std::int32_t first, double sign, double level);
  std::int32_t take_head(std::int32_t piece, std::int32_t last, double sign, double level);
  void own(double from, double to);
  void own_pieces(std::int32_t first, std::int32_t stop);

  Rule rule_{};
  std::size_t origin_ = 0;
  std::vector<double> levels_;  // by position
  std::vector<std::int32_t> reversals_;
  std::vector<Piece> pieces_;
  std::vector<Open> open_;
  std::vector<Span> spans_;
  Span* spans_end_ = nullptr;
};

// Loads the signal and calls `count`, starting from an extreme that comes just once a period.
// If there is none, the signal's sign matters, which the frame must not decide: both ways up count.
template <class Count>
void for_each_count(Cutter& cutter, const double* signal, std::size_t size, Rule rule,
                    std::size_t periods, Count count) {
  cutter.load(signal, size, 1, rule);
  const Cutter::Visits visits = rule.centred ? cutter.extreme_visits() : Cutter::Visits{};
  if (visits.high <= periods || visits.low > periods) count();
  if (visits.high <= periods) return;
  cutter.load(signal, size, -1, rule);
  count();
}

inline void Cutter::own(double from, double to) {
  if (spans_end_ != spans_.data() && spans_end_[-1].to == from) {
    spans_end_[-1].to = to;
  } else {
    *spans_end_++ = {from, to};
  }
}

inline void Cutter::own_pieces(std::int32_t first, std::int32_t stop) {
  for (std::int32_t i = first; i != stop; i = pieces_[i].next) own(pieces_[i].from, pieces_[i].to);
}

// Both of these walk away from a reversal, on which sign * signal is lower than sign * level, until
// it no longer is. They stop short at a rest on that level, so noise cannot decide who owns it.
// Each returns the piece in which it ended.

inline std::int32_t Cutter::take_tail(std::int32_t piece, std::int32_t first, double sign,
                                      double level) {
  const double near = sign * level - rule_.tolerance / 2;
  const std::int32_t stop = pieces_[piece].next;
  while (piece != first && sign * pieces_[piece].from_level < near) piece = pieces_[piece].previous;
  Piece& p = pieces_[piece];
  const double end = p.to;
  if (sign * p.to_level < near) {
    std::int64_t i = std::int64_t(end);
    i -= double(i) == end;
    while (double(i) > p.from && sign * levels_[i] < near) --i;
    p.to = double(i) > p.from ? double(i) : p.from;
    p.to_level = double(i) > p.from ? levels_[i] : p.from_level;
    if (sign * p.to_level > sign * level) {
      p.to = double(i) + (level - levels_[i]) / (levels_[i + 1] - levels_[i]);
      p.to_level = level;
    }
    own(p.to, end);
  }
  own_pieces(p.next, stop);
  return piece;
}

inline std::int32_t Cutter::take_head(std::int32_t piece, std::int32_t last, double sign,
                                      double level) {
  const double near = sign * level - rule_.tolerance / 2;
  for (; piece != last && sign * pieces_[piece].to_level < near; piece = pieces_[piece].next) {
    own(pieces_[piece].from, pieces_[piece].to);
  }
  Piece& p = pieces_[piece];
  const double start = p.from;
  if (sign * p.from_level < near) {
    std::int64_t i = std::int64_t(start) + 1;
    while (double(i) < p.to && sign * levels_[i] < near) ++i;
    p.from = double(i) < p.to ? double(i) : p.to;
    p.from_level = double(i) < p.to ? levels_[i] : p.to_level;
    if (sign * p.from_level > sign * level) {
      p.from = double(i - 1) + (level - levels_[i - 1]) / (levels_[i] - levels_[i - 1]);
      p.from_level = level;
    }
    own(start, p.from);
  }
  return piece;
}

template <class Visit>
void Cutter::cut(Visit visit) {
  const std::int32_t strokes = std::int32_t(reversals_.size()) - 1;
  if (strokes < 2) return;
  pieces_.resize(strokes);
  spans_.resize(strokes);
  open_.resize(strokes + 1);
  for (std::int32_t i = 0; i < strokes; ++i) {
    const std::int32_t from = reversals_[i], to = reversals_[i + 1];
    pieces_[i] = {double(from), double(to), levels_[from], levels_[to], i - 1, i + 1};
  }
  Open *const bottom = open_.data(), *top = bottom;  // one past the newest
  double sign = 1;                                   // at a peak
  for (std::int32_t newest = 0; newest <= strokes; ++newest, sign = -sign) {
    double level = levels_[reversals_[newest]];
    while (top - bottom >= 2 && sign * level >= sign * top[-2].level - rule_.tolerance) {
      const Open first = top[-2], second = top[-1];
      top -= 2;
      spans_end_ = spans_.data();
      if (top == bottom) {
        own_pieces(first.reversal, newest);
      } else {
        const double end = rule_.centred ? (first.level + second.level) / 2 : first.level;
        std::int32_t before = pieces_[first.reversal].previous;
        if (rule_.centred) before = take_tail(before, top[-1].reversal, -sign, end);
        own_pieces(first.reversal, second.reversal);
        const std::int32_t after = take_head(second.reversal, newest - 1, sign, end);
        pieces_[before].next = after, pieces_[after].previous = before;
      }
      visit(Cut{reversals_[first.reversal], reversals_[second.reversal], reversals_[newest],
                reversals_[newest - 1], spans_.data(), spans_end_});
      // The further of two equal levels stays open, so that a slow drift adds up.
      if (sign * first.level > sign * level) level = first.level;
    }
    *top++ = {level, newest};
  }
}

}  // namespace multiax
