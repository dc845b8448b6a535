// Polynomial equations modulo 2^k from samples: the kernel of the matrix that has a column for each word (Müller-Olm
// and Seidl, 2005), and then for each product too (Nguyen, Kapur, Weimer and Forrest, 2012).

#include "programs/relations.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "base/sorted.hpp"

namespace hs::programs {
namespace {

using namespace terms;  // NOLINT(*-using-namespace)

constexpr std::size_t kMostColumns = 56;
/// With fewer samples to spare, some polynomial always fits.
constexpr std::size_t kSpareSamples = 6;
/// A polynomial with more terms, or with several larger coefficients, fits by chance.
constexpr std::size_t kMostTermsOfPolynomial = 8;
constexpr Number kLargestCoefficient = 1 << 16;

/// The sums of multiples of the columns that are zero on all samples.
class Kernel {
public:
  using Row = std::vector<Number>;

  /// It stops early once no relation can give the last column, if that is all that is wanted.
  Kernel(Terms& terms, TermList columns, const std::vector<Values>& samples, bool for_last)
      : terms_(terms), columns_(std::move(columns)), width_(terms.width(columns_[0])) {
    for (std::size_t i = 0; i < columns_.size(); ++i) rows_.emplace_back(columns_.size())[i] = 1;
    Row point(columns_.size());
    for (auto sample = samples.rbegin(); sample != samples.rend(); ++sample) {
      for (std::size_t i = 0; i < point.size(); ++i) point[i] = terms.value(columns_[i], *sample);
      restrict_to(point);
      if (for_last && with_odd(point.size() - 1) == rows_.end()) return;
    }
  }

  /// Takes out a relation that gives this column, which the others then lack.
  std::optional<Row> solve(std::size_t column) {
    const auto found = with_odd(column);
    if (found == rows_.end()) return std::nullopt;
    Row row = combined(Row(found->size()), inverse((*found)[column]), *found);
    rows_.erase(found);
    for (Row& other : rows_) other = combined(other, -other[column], row);
    return row;
  }

  /// `row` plus a multiple of `other`.
  [[nodiscard]] Row combined(Row row, Number times, const Row& other) const {
    for (std::size_t i = 0; i < row.size(); ++i) row[i] = (row[i] + times * other[i]) & all_ones(width_);
    count_work(row.size() + 20);
    return row;
  }

  /// The same relation, given those that are left, with few and small coefficients.
  Term equation(Row row) {
    if (const Row plain = without_later_columns(row); weight(plain) < weight(row)) row = plain;
    for (bool improves = true; std::exchange(improves, false);) {
      for (const Row& other : rows_) improves = lighten(row, other) || improves;
    }
    const Row unscaled = row;
    for (const Number coefficient : unscaled) {
      const Row scaled = combined(Row(row.size()), inverse(coefficient | 1U), unscaled);
      if (weight(scaled) < weight(row)) row = scaled;
    }
    std::vector<Summand> summands;
    for (std::size_t i = 0; i < row.size(); ++i) summands.emplace_back(columns_[i], row[i]);
    return terms_.is_zero(terms_.sum(width_, std::move(summands)));
  }

private:
  std::vector<Row>::iterator with_odd(std::size_t column) {
    return std::find_if(rows_.begin(), rows_.end(), [&](const Row& row) { return row[column] % 2 != 0; });
  }

  // The row that is wrong in the lowest bit corrects the others, and of itself only a multiple is left.
  void restrict_to(const Row& point) {
    Row errors;
    for (const Row& row : rows_)
      errors.push_back(std::inner_product(row.begin(), row.end(), point.begin(), Number{0}) & all_ones(width_));
    count_work(rows_.size() * point.size());
    const auto worst = std::min_element(errors.begin(), errors.end(),
                                        [](Number a, Number b) { return std::countr_zero(a) < std::countr_zero(b); });
    if (worst == errors.end() || *worst == 0) return;
    const int twos = std::countr_zero(*worst);
    const Row pivot = rows_[worst - errors.begin()];
    const Number unit = inverse(*worst >> twos);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (errors[i] != 0) rows_[i] = combined(std::move(rows_[i]), -(errors[i] >> twos) * unit, pivot);
    }
    if (twos > 0) rows_.push_back(combined(Row(pivot.size()), Number{1} << (width_ - twos), pivot));
    std::erase(rows_, Row(pivot.size()));
  }

  [[nodiscard]] std::size_t weight(const Row& row) const {
    std::size_t total = 0;
    for (const Number coefficient : row)
      total += coefficient == 0 ? 0 : 4 + std::bit_width(magnitude(coefficient, width_));
    return total;
  }

  /// With the multiple of `other` taken off that brings this column nearest to zero.
  [[nodiscard]] Row reduced(const Row& row, const Row& other, std::size_t column) const {
    const int twos = std::countr_zero(other[column]);
    const Number nearest = (row[column] >> twos) + (twos > 0 ? row[column] >> (twos - 1) & 1U : 0);
    return combined(row, -nearest * inverse(other[column] >> twos), other);
  }

  // Reduction by the Howell form of the other relations.
  [[nodiscard]] Row without_later_columns(Row row) const {
    std::vector<Row> others = rows_;
    for (std::size_t column = row.size(); column-- > 0 && !others.empty();) {
      const auto least = std::min_element(others.begin(), others.end(), [&](const Row& a, const Row& b) {
        return std::countr_zero(a[column]) < std::countr_zero(b[column]);
      });
      const Row pivot = *least;
      if (pivot[column] == 0) continue;
      const int twos = std::countr_zero(pivot[column]);
      row = reduced(row, pivot, column);
      for (Row& other : others) other = reduced(other, pivot, column);
      if (twos > 0) *least = combined(*least, Number{1} << (width_ - twos), pivot);
    }
    return row;
  }

  bool lighten(Row& row, const Row& other) const {
    bool is_lighter = false;
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (other[i] == 0 || row[i] == 0) continue;
      const Row changed = reduced(row, other, i);
      if (weight(changed) >= weight(row)) continue;
      row = changed;
      is_lighter = true;
    }
    return is_lighter;
  }

  Terms& terms_;
  TermList columns_;
  std::size_t width_;
  std::vector<Row> rows_;
};

/// Leaves in `words` those that no equation gives.
void add_linear(Terms& terms, TermList& words, const std::vector<Values>& samples, TermList& equations) {
  TermList columns{terms.constant(1, terms.width(words[0]))};
  append(columns, words);
  Kernel kernel(terms, columns, samples, false);
  std::vector<Kernel::Row> solved;
  for (std::size_t column = columns.size(); column-- > 1;) {
    const std::optional<Kernel::Row> row = kernel.solve(column);
    if (!row) continue;
    for (Kernel::Row& earlier : solved) earlier = kernel.combined(earlier, -earlier[column], *row);
    solved.push_back(*row);
    std::erase(words, columns[column]);
  }
  for (auto row = solved.rbegin(); row != solved.rend(); ++row) equations.push_back(kernel.equation(*row));
}

std::optional<Term> polynomial_for(Terms& terms, Term word, const TermList& others, const TermList& other_terms,
                                   const std::vector<Values>& samples) {
  TermList columns{terms.constant(1, terms.width(word))};
  append(columns, others);
  const std::size_t room = std::min(kMostColumns, samples.size() - std::min(samples.size(), kSpareSamples));
  for (const Term term : other_terms) {
    if (terms.width(term) == terms.width(word) && !terms.mentions(term, word) && columns.size() + 1 < room)
      columns.push_back(term);
  }
  const TermList factors(columns.begin() + 1, columns.end());
  // Products of two words go in all or none, and then those of a word and another term.
  for (const auto& [from, to] : {std::pair(std::size_t{0}, others.size()), std::pair(others.size(), factors.size())}) {
    TermList products;
    for (std::size_t i = from; i < to; ++i) {
      for (std::size_t k = 0; k <= i && k < others.size(); ++k) products.push_back(terms.times(factors[i], factors[k]));
    }
    if (columns.size() + products.size() < room) append(columns, products);
  }
  if (columns.size() == others.size() + 1) return std::nullopt;
  columns.push_back(word);
  Kernel kernel(terms, columns, samples, true);
  const std::optional<Kernel::Row> row = kernel.solve(columns.size() - 1);
  if (!row) return std::nullopt;
  const Term equation = kernel.equation(*row);
  if (!terms.is(equation, Kind::IsZero)) return std::nullopt;
  const std::vector<Number>& coefficients = terms[terms[equation].operands[0]].numbers;
  const auto is_large = [&](Number number) { return magnitude(number, terms.width(word)) > kLargestCoefficient; };
  if (coefficients.size() > kMostTermsOfPolynomial + 1 ||
      std::count_if(coefficients.begin(), coefficients.end(), is_large) > 1)
    return std::nullopt;
  return equation;
}

/// Its low bits, if they never change.
Term congruence_for(Terms& terms, Term word, const std::vector<Values>& samples) {
  const Number first = terms.value(word, samples[0]);
  Number changing = 0;
  for (const Values& sample : samples) changing |= terms.value(word, sample) ^ first;
  const std::size_t bits = std::min<std::size_t>(std::countr_zero(changing), terms.width(word));
  return bits == 0 ? kYes : terms.equal(terms.slice(word, 0, bits, bits), terms.constant(first, bits));
}

}  // namespace

TermList relations_among(Terms& terms, const TermList& words, const TermList& other_terms,
                         const std::vector<Values>& samples) {
  std::map<std::size_t, TermList> by_width;
  for (const Term word : words) by_width[terms.width(word)].push_back(word);
  TermList equations;
  for (auto& [width, free] : by_width) {
    add_linear(terms, free, samples, equations);
    TermList usable = other_terms;
    for (const Term word : TermList(free.rbegin(), free.rend())) {
      TermList others = free;
      std::erase(others, word);
      const std::optional<Term> polynomial = polynomial_for(terms, word, others, usable, samples);
      equations.push_back(polynomial.value_or(congruence_for(terms, word, samples)));
      if (!polynomial) continue;
      free = others;
      std::erase_if(usable, [&](Term term) { return terms.mentions(term, word); });
    }
  }
  std::erase(equations, kYes);
  return equations;
}

}  // namespace hs::programs
