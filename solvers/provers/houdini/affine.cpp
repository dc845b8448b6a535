// Affine relations of machine words (Müller-Olm and Seidl, 2005). The differences between the points are kept in Howell
// form, so that at most one generator starts in each column. A relation modulo any power of two holds of all points iff
// it is zero on each generator. Only short relations are read off, as a SAT solver cannot check the long ones.

#include "provers/houdini/affine.hpp"

#include <algorithm>
#include <bit>

#include "base/work.hpp"
#include "terms/term.hpp"

namespace hs {
namespace {

using Term = AffineRelation::Term;
using terms::inverse;

std::uint64_t sum_of(const std::vector<Term>& terms, const std::vector<std::uint64_t>& values) {
  std::uint64_t sum = 0;
  for (const Term& term : terms) sum += term.is_subtracted ? -values[term.column] : values[term.column];
  return sum;
}

std::uint64_t low_bits(std::uint64_t value, std::size_t width) { return value & ((std::uint64_t{1} << width) - 1); }

}  // namespace

bool AffineHull::insert(Vector row) {
  bool grows = false;
  for (std::size_t column = 0; column < row.size(); ++column) {
    if (row[column] == 0) continue;
    Vector& pivot = rows_[column];
    const int zeros = std::countr_zero(row[column]);
    if (pivot.empty() || zeros < std::countr_zero(pivot[column])) {
      const std::uint64_t scale = inverse(row[column] >> zeros);
      for (std::uint64_t& entry : row) entry *= scale;
      std::swap(pivot, row);
      grows = true;
      // The multiple that clears this column may still say something of the later ones.
      Vector rest = pivot;
      for (std::uint64_t& entry : rest) entry = zeros == 0 ? 0 : entry << (64 - zeros);
      insert(std::move(rest));
      if (row.empty()) break;
    }
    const std::uint64_t times = row[column] >> std::countr_zero(pivot[column]);
    count_work(row.size() - column);
    for (std::size_t i = column; i < row.size(); ++i) row[i] -= times * pivot[i];
  }
  return grows;
}

bool AffineHull::add(std::span<const std::uint64_t> point) {
  if (origin_.empty()) {
    origin_.assign(point.begin(), point.end());
    rows_.resize(point.size());
    return true;
  }
  Vector row(point.size());
  std::transform(point.begin(), point.end(), origin_.begin(), row.begin(), std::minus());
  return insert(std::move(row));
}

bool AffineHull::satisfies(const AffineRelation& relation) const {
  return low_bits(sum_of(relation.terms, origin_), relation.width) == relation.constant &&
         std::all_of(rows_.begin(), rows_.end(), [&](const Vector& row) {
           return row.empty() || low_bits(sum_of(relation.terms, row), relation.width) == 0;
         });
}

AffineRelation AffineHull::widest(std::vector<Term> terms, const std::vector<Column>& columns) const {
  std::size_t least = 64;
  for (const Term& term : terms) least = std::min(least, columns[term.column].width);
  std::size_t valid = 63;
  for (auto row = rows_.begin(); row != rows_.end() && valid >= least; ++row) {
    count_work(4);
    if (!row->empty()) valid = std::min<std::size_t>(valid, std::countr_zero(sum_of(terms, *row)));
  }
  std::size_t width = 0;
  for (const Term& term : terms) {
    if (columns[term.column].width <= valid) width = std::max(width, columns[term.column].width);
  }
  const std::uint64_t constant = low_bits(sum_of(terms, origin_), width);
  return {std::move(terms), width, constant};
}

std::vector<AffineRelation> AffineHull::short_relations(const std::vector<Column>& columns) const {
  std::vector<AffineRelation> found;
  std::vector<std::size_t> independent;
  for (std::size_t column = 0; column < origin_.size(); ++column) {
    // The low bits of this number that the relations so far settle.
    std::size_t settled = 0;
    const auto consider = [&](std::vector<Term> terms) {
      if (settled == columns[column].width) return;
      AffineRelation relation = widest(std::move(terms), columns);
      if (std::min(relation.width, columns[column].width) <= settled) return;
      settled = std::min(relation.width, columns[column].width);
      found.push_back(std::move(relation));
    };
    const Term own{column, false};
    consider({own});
    for (const bool is_subtracted : {true, false}) {
      for (const std::size_t other : independent) consider({own, {other, is_subtracted}});
    }
    const bool is_copy = settled == columns[column].width;
    for (std::size_t i = 0; i < independent.size(); ++i) {
      for (std::size_t k = 0; k < i && !columns[independent[i]].is_computed && !columns[column].is_computed; ++k) {
        for (unsigned signs = 1; signs < 4; ++signs)
          consider({own, {independent[i], (signs & 1U) != 0}, {independent[k], (signs & 2U) != 0}});
      }
    }
    if (!is_copy) independent.push_back(column);
  }
  return found;
}

}  // namespace hs
