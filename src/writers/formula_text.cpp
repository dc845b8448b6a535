#include "writers/formula_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace hs {
namespace {

class Printer {
public:
  Printer(const Formulas& formulas, const Spellings& spellings) : formulas_(formulas), spellings_(spellings) {}

  void print(Formula f) {
    if (text.size() > limits::kFileBytes / 4)
      throw InputError("the translation shares so many subformulas that it is too long to write out");
    const std::optional<Multiplexer> mux = formulas_.circuit.multiplexer(f);
    if (const auto spelt = spellings_.find(f); spelt != spellings_.end()) {
      text += spelt->second;
    } else if (const auto opposite = spellings_.find(!f); opposite != spellings_.end()) {
      text += "(!" + opposite->second + ")";
    } else if (f.is_constant()) {
      text += f == kTrue ? "TRUE" : "FALSE";
    } else if (formulas_.is_atom(f)) {
      temporal(formulas_.atom(f), f.negated());
    } else if (mux && mux->high == !mux->low) {
      operation("", mux->select, " <-> ", mux->high);
    } else {
      operation("", formulas_.circuit.left(f) ^ f.negated(), f.negated() ? " | " : " & ",
                formulas_.circuit.right(f) ^ f.negated());
    }
  }

  std::string text;

private:
  void temporal(const Atom& atom, bool negated) {
    if (atom.kind == Atom::Kind::Probe)
      throw InputError("the formula reads a mixed enumeration or a partial definition in a way that has no spelling");
    if (atom.kind == Atom::Kind::Next || atom.left == kTrue) {
      operation(atom.kind == Atom::Kind::Next ? "X " : negated ? "G " : "F ", kUnset, "", atom.right ^ negated);
    } else {
      operation("", atom.left ^ negated, negated ? " R " : " U ", atom.right ^ negated);
    }
  }

  void operation(std::string_view prefix, Formula left, std::string_view infix, Formula right) {
    text.append("(").append(prefix);
    if (left != kUnset) print(left);
    text += infix;
    print(right);
    text += ")";
  }

  const Formulas& formulas_;
  const Spellings& spellings_;
};

void spell_comparisons(const Problem& problem, const Outline& node, Spellings& spellings) {
  for (const Outline& operand : node.operands) spell_comparisons(problem, operand, spellings);
  const std::string text = node.span.excerpt();
  const auto in_our_syntax = [&](const Quantifier& quantifier) {
    return text.find("[" + quantifier.name + "]") != std::string::npos;
  };
  if (node.op >= Op::Equal && node.op <= Op::AtLeast && !problem.formulas.is_temporal(node.formula) &&
      !node.formula.is_constant() && std::any_of(problem.prefix.begin(), problem.prefix.end(), in_our_syntax) &&
      text.find('*') != 0) {
    spellings.try_emplace(node.formula,
                          text.starts_with('(') && text.find('(', 1) == std::string::npos && text.ends_with(')')
                              ? text
                              : "(" + text + ")");
  }
}

void spell_bits(Formulas& formulas, TraceVar trace, const std::string& name, const Value& value, Spellings& spellings) {
  const auto spell = [&](Signal bit, const std::string& text) {
    if (!bit.is_constant()) spellings.try_emplace(formulas.probe(trace, bit), text);
  };
  for (const auto& [symbol, guard] : value.symbols)
    spell(guard, fmt::format("({} = {})", name, quoted_if_needed(symbol)));
  for (std::size_t i = 0; i < value.elements.size() && value.kind == Value::Kind::Array; ++i) {
    spell_bits(formulas, trace, fmt::format("{}[{}]", name, value.low + static_cast<std::int64_t>(i)),
               value.elements[i], spellings);
  }
  for (std::size_t i = 0; i < value.bits.size(); ++i) {
    if (value.kind == Value::Kind::Boolean) spell(value.bits[i], name);
    if (value.kind == Value::Kind::Word) spell(value.bits[i], name + value.shape()->bit_select(i));
    if (!value.is_integer() || value.bits.size() > 60) continue;
    const std::string natural =
        value.low < 0 ? fmt::format("({} + {})", name, std::int64_t{1} << value.bits.size()) : name;
    spell(value.bits[i],
          fmt::format("({}{} mod 2 = 1)", natural, i == 0 ? "" : fmt::format(" / {}", std::int64_t{1} << i)));
  }
}

}  // namespace

std::string formula_text(const Formulas& formulas, Formula f, const Spellings& spellings) {
  Printer printer(formulas, spellings);
  printer.print(f);
  return std::move(printer.text);
}

Spellings spellings_of(Problem& problem) {
  Spellings spellings;
  spell_comparisons(problem, problem.outline, spellings);
  for (std::size_t place = 0; place < problem.prefix.size(); ++place) {
    const Quantifier& quantifier = problem.prefix[place];
    for (const std::string& name : quantifier.mentioned) {
      spell_bits(problem.formulas, trace_var(place), fmt::format("{}[{}]", quoted_if_needed(name), quantifier.name),
                 quantifier.model->find(name)->value, spellings);
    }
  }
  return spellings;
}

std::string quoted_if_needed(const std::string& name) {
  static const std::set<std::string> reserved{"TRUE", "FALSE", "case", "esac", "in", "mod", "xor",
                                              "xnor", "union", "U",    "R",    "V",  "W"};
  if (name.find('"') != std::string::npos) return "“" + name + "”";
  const bool plain = !name.empty() && is_letter(name[0]) && !name.ends_with('_') && !reserved.contains(name) &&
                     name.find_first_not_of("FGX") != std::string::npos &&
                     std::all_of(name.begin(), name.end(), [](char c) { return is_letter(c) || is_digit(c); });
  return plain ? name : "\"" + name + "\"";
}

}  // namespace hs
