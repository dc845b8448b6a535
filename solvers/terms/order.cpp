// Difference constraints on words read as numbers, closed by shortest paths (Floyd, 1962). Adding a constant is
// addition of numbers only where the bounds show that it does not wrap. Most facts about counters follow so, and a SAT
// solver would have to find each of them again, bit by bit.

#include "terms/order.hpp"

#include <algorithm>

namespace hs::terms {
namespace {

__extension__ using Distance = __int128;

constexpr std::size_t kMostPoints = 24;
constexpr Distance kUnbounded = Distance{1} << 70U;

class Differences {
public:
  explicit Differences(Terms& terms) : terms_(terms) {}

  /// Points are the words that are compared. Point 0 is zero.
  bool contradicts(const TermList& conditions) {
    std::vector<std::pair<Term, Term>> unequal;
    for (const Term condition : conditions) {
      const Term plain = terms_.denied(condition).value_or(condition);
      const TermList& operands = terms_[plain].operands;
      if (terms_.is(plain, Kind::Less)) {
        plain == condition ? bound(operands[0], operands[1], -1) : bound(operands[1], operands[0], 0);
      } else if (terms_.is(plain, Kind::IsZero) && plain != condition) {
        unequal.push_back(terms_.as_difference(operands[0]));
        bound(unequal.back().first, unequal.back().second, kUnbounded);
      }
    }
    for (bool tightens = points_.size() < kMostPoints; std::exchange(tightens, false) && !is_empty_;) {
      for (std::size_t a = 1; a < points_.size(); ++a) {
        for (std::size_t b = 1; b < points_.size(); ++b) tightens = relate(a, b) || tightens;
      }
      for (const auto& [one, other] : unequal) {
        const std::size_t a = point(one);
        const std::size_t b = point(other);
        if (most_[a][b] == 0) tightens = tighten(a, b, -1);
        if (most_[b][a] == 0) tightens = tighten(b, a, -1);
      }
    }
    return is_empty_;
  }

private:
  std::size_t point(Term term) {
    const std::size_t place = std::find(points_.begin() + 1, points_.end(), term) - points_.begin();
    if (place < points_.size()) return place;
    points_.push_back(term);
    for (std::vector<Distance>& row : most_) row.push_back(kUnbounded);
    most_.emplace_back(points_.size(), kUnbounded)[place] = 0;
    const std::optional<Number> value = terms_.constant_of(term);
    tighten(place, 0, value.value_or(all_ones(terms_.width(term))));
    tighten(0, place, -Distance{value.value_or(0)});
    return place;
  }

  void bound(Term a, Term b, Distance most) {
    if (points_.size() >= kMostPoints) return;
    const std::size_t from = point(a);
    tighten(from, point(b), most);
  }

  /// Adds `a - b <= most`. False if that was known.
  bool tighten(std::size_t a, std::size_t b, Distance most) {
    if (is_empty_ || most >= most_[a][b]) return false;
    is_empty_ = most + most_[b][a] < 0;
    count_work(3 * most_.size() * most_.size());
    for (std::vector<Distance>& row : most_) {
      for (std::size_t k = 0; k < row.size() && !is_empty_; ++k) row[k] = std::min(row[k], row[a] + most + most_[b][k]);
    }
    return true;
  }

  /// If `a` is `b + c` modulo the range, their difference is `c`, or `c` less the range.
  bool relate(std::size_t a, std::size_t b) {
    const std::size_t width = terms_.width(points_[a]);
    if (a == b || terms_.width(points_[b]) != width || terms_[points_[a]].variables != terms_[points_[b]].variables)
      return false;
    const std::optional<Number> step = terms_.constant_of(terms_.minus(points_[a], points_[b]));
    if (!step) return false;
    const Distance wrapped = Distance{*step} - all_ones(width) - 1;
    const bool is_tighter = tighten(a, b, most_[a][b] < *step ? wrapped : Distance{*step});
    return tighten(b, a, most_[b][a] < -wrapped ? -Distance{*step} : -wrapped) || is_tighter;
  }

  Terms& terms_;
  TermList points_{kNo};
  std::vector<std::vector<Distance>> most_{{0}};  ///< By two points: a bound on the first less the second.
  bool is_empty_ = false;
};

}  // namespace

bool contradicts_order(Terms& terms, const TermList& conditions) { return Differences(terms).contradicts(conditions); }

}  // namespace hs::terms
