// An array is one long word, so that its reads, writes, choices and comparisons are ordinary cells.

#include "readers/btor2/btor2.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "base/limits.hpp"
#include "base/sorted.hpp"
#include "base/text.hpp"
#include "readers/btor2/operators.hpp"
#include "readers/cursor.hpp"

namespace hs {
namespace {

using words::Nets;
using words::Operation;
using words::Wire;

struct Sort {
  bool operator==(const Sort&) const = default;
  /// An array past the limit has no bits. What is read from it is refused, if a property sees that.
  [[nodiscard]] bool is_too_large() const { return index_width >= 32 || width << index_width > limits::kMemoryBits; }
  [[nodiscard]] std::size_t bits() const { return is_too_large() ? 0 : width << index_width; }

  std::size_t width = 1;
  std::size_t index_width = 0;  ///< 0 unless it is an array.
};

struct Node {
  Sort sort;
  Nets nets;
  std::optional<std::size_t> stored{};  ///< The register of a state.
  bool has_init = false;
  bool has_next = false;
};

class Btor2Reader {
public:
  explicit Btor2Reader(const std::shared_ptr<const Source>& source)
      : source_(*source), cursor_(*source), operators_(netlist_) {
    netlist_.path = source->name();
    operators_.place.source = source;
  }

  Model read() {
    for (cursor_.skip_blanks(true); !cursor_.at_end(); cursor_.skip_blanks(true)) {
      if (cursor_.peek() != ';') line();
      cursor_.skip_blanks(false);
      if (!cursor_.at_end() && cursor_.peek() != ';' && cursor_.peek() != '\n') cursor_.fail("the end of the line");
      cursor_.take_until('\n');
    }
    name_wires();
    Model model = words::model_of(std::move(netlist_));
    model.bad_states = std::move(bad_states_);
    model.justice_properties = justice_properties_;
    return model;
  }

private:
  struct Naming {
    std::string symbol;
    std::string fallback;
    Wire::Kind kind;
    Node node;
    Place place;
    bool is_bad = false;
  };

  std::string token() {
    std::string text;
    for (cursor_.skip_blanks(false);
         !cursor_.at_end() && !is_space(cursor_.peek()) && (cursor_.peek() != ';' || !text.empty());)
      text += cursor_.take();
    return text;
  }

  void check(bool condition, const std::string& message) const {
    if (!condition) throw InputError(line_, message);
  }

  Sort sort() {
    const auto found = sorts_.find(cursor_.number("the number of a sort"));
    check(found != sorts_.end(), "this line names a sort that is not declared before it");
    return found->second;
  }

  Node& node() {
    const auto found = nodes_.find(cursor_.number("the number of a node"));
    check(found != nodes_.end(), "this line names a node that is not defined before it");
    return found->second;
  }

  Node operand() {
    cursor_.skip_blanks(false);
    const bool inverted = cursor_.accept("-");
    const Node& found = node();
    check(!inverted || found.sort.index_width == 0, "an array cannot be negated");
    // Each use is a copy, so it counts towards the limit.
    static_cast<void>(netlist_.fresh(found.nets.size() / 4));
    return {found.sort, inverted ? operators_.cell(Operation::Not, found.nets.size(), found.nets) : found.nets};
  }

  Nets operand_of(const Sort& expected) {
    Node found = operand();
    check(found.sort == expected, "an operand of this line has the wrong sort");
    return std::move(found.nets);
  }

  Nets word() {
    Node found = operand();
    check(found.sort.index_width == 0, "this line takes a bit vector, not an array");
    return std::move(found.nets);
  }

  Sort declare_sort() {
    const std::string kind = token();
    check(kind == "bitvec" || kind == "array", "a sort is 'bitvec' or 'array'");
    if (kind == "bitvec") {
      const std::uint32_t width = cursor_.number("a width");
      check(width >= 1 && width <= limits::kWordWidth,
            fmt::format("a width is from 1 to the limit of {}", limits::kWordWidth));
      return {width, 0};
    }
    const Sort index = sort();
    const Sort element = sort();
    check(index.index_width == 0 && element.index_width == 0, "arrays of arrays are not supported");
    return {element.width, index.width};
  }

  Nets constant(const std::string& keyword, std::size_t width) {
    Nets bits(width, keyword == "ones" ? words::kOne : words::kZero);
    if (keyword == "one") bits[0] = words::kOne;
    if (!keyword.starts_with("const")) return bits;
    const std::string text = lower_case(token());
    const unsigned base = keyword == "const" ? 2 : keyword == "constd" ? 10 : 16;
    const bool negative = base == 10 && text.starts_with('-');
    check(text.size() > (negative ? 1 : 0) && text.size() <= 2 * limits::kWordWidth,
          "expected the digits of a constant");
    for (const char digit : text.substr(negative ? 1 : 0)) {
      unsigned carry = is_digit(digit) ? digit - '0' : digit >= 'a' ? digit - 'a' + 10 : base;
      check(carry < base, "this constant has a wrong digit");
      for (words::Net& bit : bits) {
        carry += bit * base;
        bit = carry % 2;
        carry /= 2;
      }
      check(carry == 0, "this constant does not fit its sort");
    }
    return negative ? operators_.cell(Operation::Negate, width, bits) : bits;
  }

  static Nets repeated(const Nets& element, const Sort& array) {
    Nets all;
    while (all.size() < array.bits()) append(all, element);
    return all;
  }

  void set_state(bool is_init) {
    const Sort own = sort();
    Node& state = node();
    check(state.stored && state.sort == own, "expected a state of this sort");
    check(!std::exchange(is_init ? state.has_init : state.has_next, true), "this state already has such a line");
    const Node value = operand();
    check(value.sort == own || (is_init && value.sort == Sort{own.width, 0}), "the value has the wrong sort");
    if (own.is_too_large()) return;
    if (!is_init) {
      netlist_.registers[*state.stored].d = value.nets;
    } else if (std::all_of(value.nets.begin(), value.nets.end(), [](words::Net net) { return net <= words::kOne; })) {
      for (std::size_t i = 0; i < state.nets.size(); ++i)
        netlist_.initial.emplace_back(state.nets[i], value.nets[i % value.nets.size()]);
    } else {
      netlist_.starts_as.emplace_back(state.nets, repeated(value.nets, own));
    }
  }

  Nets refused(std::size_t width) {
    const std::string why = fmt::format("the property depends on this array, which has more bits than the limit of {}",
                                        limits::kMemoryBits);
    return netlist_.refused(width, Diagnostic(line_, why));
  }

  Nets on_arrays(const std::string& keyword, const Sort& own) {
    const Node array = operand();
    check(array.sort.index_width > 0 && own == (keyword == "read" ? Sort{array.sort.width, 0} : array.sort),
          "expected an array that fits the sort");
    const Nets index = operand_of({array.sort.index_width, 0});
    if (array.sort.is_too_large()) {
      if (keyword == "write") operand_of({own.width, 0});
      return refused(own.bits());
    }
    if (keyword == "read") return operators_.indexed(Operation::Pick, own.width, array.nets, index);
    const Nets value = repeated(operand_of({own.width, 0}), own);
    return operators_.choose(operators_.indexed(Operation::Spread, own.bits(), Nets(own.width, words::kOne), index),
                             value, array.nets);
  }

  Nets on_words(const std::string& keyword) {
    if (keyword == "eq" || keyword == "neq") {
      const Node left = operand();
      const Nets right = operand_of(left.sort);
      return left.sort.is_too_large() ? refused(1) : operators_.apply(keyword, left.nets, right);
    }
    const std::size_t arity = btor2::Operators::arity(keyword);
    check(arity > 0 || keyword == "concat" || keyword == "slice" || keyword == "uext" || keyword == "sext",
          fmt::format("'{}' is no operator of BTOR2", keyword.substr(0, 40)));
    Nets a = word();
    if (arity > 0) return operators_.apply(keyword, a, arity == 2 ? operand_of({a.size(), 0}) : Nets());
    if (keyword == "concat") {
      Nets joined = word();
      append(joined, a);
      return joined;
    }
    const std::uint32_t first = cursor_.number("a number of bits");
    if (keyword != "slice") {
      check(first <= limits::kWordWidth, "this extension is too wide");
      a.resize(a.size() + first, keyword == "sext" ? a.back() : words::kZero);
      return a;
    }
    const std::uint32_t last = cursor_.number("the lowest bit");
    check(last <= first && first < a.size(), "this slice lies outside its word");
    return {a.begin() + last, a.begin() + first + 1};
  }

  Node define(const std::string& keyword) {
    static const std::set<std::string> constants{"zero", "one", "ones", "const", "constd", "consth"};
    Node result{sort(), {}};
    if (keyword == "input" || keyword == "state") {
      result.nets = netlist_.fresh(result.sort.bits());
      if (keyword == "input") return result;
      result.stored = netlist_.registers.size();
      netlist_.registers.push_back(
          {result.nets, Nets(result.nets.size(), words::kUndefined), {}, {}, operators_.place});
    } else if (keyword == "ite") {
      const Nets select = operand_of({});
      const Nets high = operand_of(result.sort);
      result.nets = operators_.choose(select, high, operand_of(result.sort));
    } else if (keyword == "read" || keyword == "write") {
      result.nets = on_arrays(keyword, result.sort);
    } else {
      result.nets = constants.contains(keyword) ? constant(keyword, result.sort.width) : on_words(keyword);
      check(result.sort == Sort{result.nets.size(), 0}, "the result of this line does not have its sort");
    }
    return result;
  }

  void line() {
    line_ = cursor_.here();
    operators_.place.line = source_.line_of(line_.begin) + 1;
    const std::uint32_t id = cursor_.number("the number of a line");
    check(id > 0 && ids_.insert(id).second, "the number of a line must be positive and new");
    const std::string keyword = token();
    Naming naming{{}, {}, Wire::Kind::Named, {}, operators_.place};
    if (keyword == "sort") {
      const Sort declared = declare_sort();
      sorts_[id] = declared;
    } else if (keyword == "init" || keyword == "next") {
      set_state(keyword == "init");
    } else if (keyword == "constraint" || keyword == "fair") {
      netlist_.assumptions.push_back({operand_of({})[0], keyword == "fair"});
    } else if (keyword == "justice") {
      ++justice_properties_;
      for (std::uint32_t count = cursor_.number("the number of conditions"); count > 0; --count) operand_of({});
    } else if (keyword == "bad" || keyword == "output") {
      naming.node = operand();
      naming.kind = Wire::Kind::Output;
      naming.is_bad = keyword == "bad";
      check(!naming.is_bad || naming.node.sort == Sort{}, "a bad state is one bit");
    } else {
      naming.node = define(keyword);
      nodes_[id] = naming.node;
      if (keyword == "input") naming.kind = Wire::Kind::Input;
    }
    naming.symbol = token();
    if (naming.kind != Wire::Kind::Named || naming.node.stored) naming.fallback = keyword + std::to_string(id);
    if (!naming.node.nets.empty() && !(naming.symbol + naming.fallback).empty()) namings_.push_back(std::move(naming));
  }

  void name_wires() {
    // Yosys gives a port's name to the register behind it too, and the port must keep it.
    std::stable_partition(namings_.begin(), namings_.end(),
                          [](const Naming& n) { return n.kind != Wire::Kind::Named; });
    std::set<std::string> given;
    for (const Naming& naming : namings_) given.insert(naming.symbol);
    std::set<std::string> taken{""};
    std::size_t names = 0;
    for (const Naming& naming : namings_) {
      std::string name = naming.symbol;
      if (!taken.insert(name).second) {
        if (naming.fallback.empty()) continue;
        for (name = naming.fallback; given.contains(name);) name += "'";
      }
      if (naming.is_bad) bad_states_.push_back(name);
      const Sort& sort = naming.node.sort;
      const std::int64_t last = (std::int64_t{1} << sort.index_width) - 1;
      const ShapePtr word = Shape::vector(sort.width);
      netlist_.wires.push_back(
          {name, naming.kind, naming.node.nets, last == 0 ? word : Shape::array(word, last, 0, false), naming.place});
      names += last + 1;
      if (names > limits::kDeclarations)
        throw InputError(fmt::format("the model has more names than the limit of {}", limits::kDeclarations),
                         source_.name());
    }
  }

  const Source& source_;
  Cursor cursor_;
  Span line_;
  words::Netlist netlist_;
  btor2::Operators operators_;
  std::set<std::uint32_t> ids_;
  std::map<std::uint32_t, Sort> sorts_;
  std::map<std::uint32_t, Node> nodes_;
  std::vector<Naming> namings_;
  std::vector<std::string> bad_states_;
  std::size_t justice_properties_ = 0;
};

}  // namespace

bool is_btor2(const Source& source) {
  Cursor cursor(source);
  for (cursor.skip_blanks(true); cursor.accept(";"); cursor.skip_blanks(true)) cursor.take_until('\n');
  if (!cursor.sees_number()) return false;
  while (is_digit(cursor.peek())) cursor.take();
  cursor.skip_blanks(false);
  return cursor.accept("sort");
}

Model read_btor2(const std::shared_ptr<const Source>& source) { return Btor2Reader(source).read(); }

}  // namespace hs
