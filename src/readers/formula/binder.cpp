#include "readers/formula/binder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <span>
#include <utility>

#include "base/limits.hpp"
#include "base/sorted.hpp"
#include "base/text.hpp"
#include "readers/expression/interpreter.hpp"
#include "readers/expression/parser.hpp"
#include "readers/formula/past.hpp"

namespace hs {
namespace {

bool is_connective(Op op) { return (op >= Op::Not && op <= Op::Implies) || op == Op::Context || is_future(op); }

/// Keeps the blanks that a name in quotes has, or that keep two words apart.
std::string without_spare_blanks(const std::string& text) {
  if (text.find('"') != std::string::npos || text.find("“") != std::string::npos) return text;
  const auto is_in_word = [](char c) { return is_letter(c) || is_digit(c) || c == '-'; };
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != ' ' || (i > 0 && is_in_word(text[i - 1]) && is_in_word(text[i + 1]))) result += text[i];
  }
  return result;
}

constexpr TraceSet kAllTraces = ~TraceSet{0};

class Binder : public Interpreter {
public:
  Binder(Problem& problem, Warnings& warnings)
      : Interpreter(problem.formulas.circuit, true),
        problem_(problem),
        formulas_(problem.formulas),
        warnings_(warnings),
        own_traces_(problem.prefix.size()) {}

  /// Without this, past operators are refused.
  PastOperators* past = nullptr;

  Outline outline(const Expr& body) {
    Outline top;
    parent_ = &top;
    const Formula formula = truth(body);
    parent_ = nullptr;
    top.operands[0].formula = formula;
    return std::move(top.operands[0]);
  }

  /// The value of an expression without trace indices, on one trace.
  Value on_trace(std::size_t place, const Expr& expr) {
    Outline* parent = std::exchange(parent_, nullptr);
    const std::optional<std::size_t> outer = std::exchange(trace_, place);
    const TraceSet context = std::exchange(context_, only(trace_var(place)));
    Value result = value(expr);
    parent_ = parent;
    trace_ = outer;
    context_ = context;
    return result;
  }

private:
  Formula truth(const Expr& expr) { return operations(expr).truth(value(expr)); }

  Value interpret(const Expr& expr) override {
    Outline node{expr.op, expr.span, kFalse, 0, context_, {}, {}, {}};
    Outline* parent = std::exchange(parent_, parent_ == nullptr ? nullptr : &node);
    const TraceSet before = std::exchange(mentioned_, 0);
    const std::size_t operators_before = operators_seen_;
    Value result = meaning(expr, node);
    if (result.kind == Value::Kind::Boolean) {
      settle(result, expr);
      node.formula = result.bits[0];
    }
    node.mentioned = mentioned_;
    mentioned_ |= before;
    parent_ = parent;
    if (parent == nullptr) return result;
    if (operators_seen_ == operators_before && (!is_connective(node.op) || result.kind != Value::Kind::Boolean)) {
      node.operands = {};
    }
    parent->operands.push_back(std::move(node));
    return result;
  }

  /// A comparison with an operand that has no value is false.
  void settle(Value& boolean, const Expr& expr) {
    merge_hazards(formulas_.circuit, boolean.hazards);
    for (const Hazard& hazard : boolean.hazards) {
      if (hazard.at.source == expr.span.source && warned_.insert(hazard.at.begin).second) {
        warnings_.emplace_back(hazard.at,
                               fmt::format("this can {}; where it does, the comparison is false", hazard.what));
      }
    }
    boolean = Value::boolean(formulas_.circuit.both(boolean.bits[0], !any_hazard(formulas_.circuit, boolean.hazards)));
  }

  Value meaning(const Expr& expr, Outline& node) {
    if (expr.op == Op::Name || expr.op == Op::Member || expr.op == Op::Index) return reference(expr);
    if (is_future(expr.op) || (is_past(expr.op) && past != nullptr)) return Value::boolean(temporal(expr, node));
    if (expr.op == Op::NextState) throw InputError(expr.span, "a formula has no next(); use X");
    if (!trace_ && compares_streams(expr)) return Value::boolean(streams_agree(expr, Length::Any, node));
    if (expr.op == Op::Call && expr.text == "complete") {
      if (trace_ || expr.args.size() != 1 || !compares_streams(expr.args[0]))
        throw InputError(expr.span, "complete() takes one comparison of two streams");
      return Value::boolean(streams_agree(expr.args[0], Length::Equal, node));
    }
    if (expr.op == Op::Concatenate && expr.args.size() == 2) {
      const std::string name = flat_name(expr.args[0]) + "::" + flat_name(expr.args[1]);
      if (std::optional<Value> constant = parameter(expr, name)) return *constant;
    }
    if (expr.op != Op::Context) return compute(expr);
    if (trace_) throw InputError(expr.span, "a context cannot stand inside a formula on one trace");
    TraceSet inner = 0;
    for (const Expr& name : expr.subscript) {
      const std::optional<std::size_t> place = place_named(name);
      if (!place)
        throw InputError(name.span, fmt::format("'{}' is not a quantified trace{}", name.text,
                                                suggestion(name.text, trace_names())));
      inner |= only(trace_var(*place));
    }
    ++operators_seen_;
    const TraceSet outer = std::exchange(context_, inner == first_traces(own_traces_) ? kAllTraces : inner);
    const char* cause = std::exchange(out_of_step_, "inside a context");
    Value result = Value::boolean(truth(expr.args[0]));
    out_of_step_ = cause;
    context_ = outer;
    return result;
  }

  static bool compares_streams(const Expr& expr) {
    const auto is_stream = [](const Expr& side) { return side.op == Op::Index && side.args[0].op == Op::When; };
    return (expr.op == Op::Equal || expr.op == Op::Unequal) &&
           std::all_of(expr.args.begin(), expr.args.end(), is_stream);
  }

  enum class Length : std::uint8_t { Any, Equal };

  /// Each transfer starts a stutter segment, so the n-th segments of the two traces show their n-th transfers. After
  /// its last transfer a trace steps through positions that show none.
  Formula streams_agree(const Expr& expr, Length length, Outline& node) {
    if (expr.op == Op::Unequal) throw InputError(expr.span, "streams are compared with '='; write !(... = ...)");
    Signals fired;
    std::vector<Value> values;
    for (const Expr& side : expr.args) {
      const std::optional<std::size_t> place = place_named(side.args[1]);
      if (!place) throw InputError(side.args[1].span, "expected a quantified trace");
      if (contains(moved_by(node.step), *place))
        throw InputError(expr.span, "these streams must be on two different traces");
      Quantifier& quantifier = problem_.prefix[*place];
      const std::string text = stream_text(side.args[0]);
      const Stream& stream = quantifier.model->streams.at(text);
      const auto probe = [&](Signal bit) { return formulas_.probe(trace_var(*place), bit); };
      quantifier.mentioned.insert(stream.names.begin(), stream.names.end());
      quantifier.mentioned.insert(stream.controls.begin(), stream.controls.end());
      mentioned_ |= only(trace_var(*place));
      node.step.push_back({trace_var(*place), {probe(stream.turn)}});
      node.gamma.push_back("transfers on " + side.args[0].args[1].span.excerpt());
      node.streams.emplace_back(*place, text);
      fired.push_back(probe(stream.fired));
      values.push_back(stream.last.map(probe));
    }
    std::sort(node.step.begin(), node.step.end());
    sort_unique(node.gamma);
    ++operators_seen_;
    Circuit& circuit = formulas_.circuit;
    const Formula defined =
        !circuit.either(any_hazard(circuit, values[0].hazards), any_hazard(circuit, values[1].hazards));
    const Formula same = circuit.both(
        length == Length::Equal ? circuit.same(fired[0], fired[1]) : kTrue,
        circuit.implies(circuit.all(fired), circuit.both(defined, operations(expr).equal(values[0], values[1]))));
    node.op = Op::Always;
    node.operands.push_back({Op::When, expr.span, same, mentioned_, context_, {}, {}, {}, node.streams});
    const Formula always = formulas_.always(node.step, same);
    // Later than the start, the first position may still show a transfer from before it.
    return operators_above_ == 0 ? always : formulas_.next(node.step, always);
  }

  /// In `F(a) = F(b)` the operator takes only the parenthesised Boolean.
  bool stops_at_parenthesis(const Expr& expr) {
    const Expr& operand = expr.args[0];
    if (expr.args.size() != 1 || operand.parenthesised || (operand.op != Op::Equal && operand.op != Op::Unequal) ||
        !operand.args[0].parenthesised) {
      return false;
    }
    const Expr& first = operand.args[0];
    if (is_future(first.op) || is_past(first.op) || first.op == Op::Context) return true;
    const auto [known, fresh] = is_boolean_.try_emplace({first.span.source, first.span.begin, first.span.end, trace_});
    if (fresh) {
      Outline* parent = std::exchange(parent_, nullptr);
      known->second = value(first).kind == Value::Kind::Boolean;
      parent_ = parent;
    }
    return known->second;
  }

  Formula temporal(const Expr& expr, Outline& node) {
    ++operators_seen_;
    if (!stops_at_parenthesis(expr)) return apply(expr, expr.args, node);
    const Expr& comparison = expr.args[0];
    Outline left = node;
    left.span.end = comparison.args[0].span.end;
    Outline* parent = std::exchange(parent_, parent_ == nullptr ? nullptr : &left);
    left.formula = apply(expr, {comparison.args.data(), 1}, left);
    left.mentioned = mentioned_;
    parent_ = parent;
    node.op = comparison.op == Op::Equal ? Op::Iff : Op::Xor;
    const Formula formula = left.formula;
    node.operands.push_back(std::move(left));
    return formulas_.circuit.same(formula, truth(comparison.args[1])) ^ (comparison.op == Op::Unequal);
  }

  /// Of the operands of a temporal operator; the same twice if it has one.
  std::pair<Formula, Formula> truths(std::span<const Expr> operands) {
    ++operators_above_;
    const Formula left = truth(operands[0]);
    const Formula right = operands.size() == 2 ? truth(operands[1]) : left;
    --operators_above_;
    return {left, right};
  }

  Formula looks_back(const Expr& expr, std::span<const Expr> operands) {
    if (out_of_step_ != nullptr || !expr.subscript.empty()) {
      throw InputError(expr.span, fmt::format("a past operator {} is not supported",
                                              out_of_step_ != nullptr ? out_of_step_ : "with a stutter set"));
    }
    const auto [left, right] = truths(operands);
    const Formula result = past->apply(expr, left, right, trace_);
    mentioned_ |= formulas_.traces(result);
    return result;
  }

  Formula apply(const Expr& expr, std::span<const Expr> operands, Outline& node) {
    if (is_past(expr.op)) return looks_back(expr, operands);
    const char* cause = out_of_step_;
    if (!expr.subscript.empty()) out_of_step_ = "under an operator with a stutter set, or in that set,";
    const auto [left, right] = truths(operands);
    Step step = lockstep(context_ & mentioned_);
    for (const Expr& member : expr.subscript) watch(member, step);
    out_of_step_ = cause;
    for (const Expr& member : expr.subscript) node.gamma.push_back(without_spare_blanks(member.span.excerpt()));
    sort_unique(node.gamma);
    node.step = step;
    switch (expr.op) {
      case Op::Next: return formulas_.next(step, right);
      case Op::Eventually: return formulas_.eventually(step, right);
      case Op::Always: return formulas_.always(step, right);
      case Op::Until: return formulas_.until(step, left, right);
      case Op::Release: return !formulas_.until(step, !left, !right);
      default: return !formulas_.until(step, !right, formulas_.circuit.both(!left, !right));
    }
  }

  /// The traces that a member of a stutter set names. As anywhere in a body, the outermost index that is called as a
  /// trace is means that trace, whatever variables the models have.
  [[nodiscard]] TraceSet indices_in(const Expr& expr) const {
    if (const std::optional<std::size_t> place = expr.op == Op::Index ? place_named(expr.args[1]) : std::nullopt)
      return only(trace_var(*place));
    TraceSet found = 0;
    for (const Expr& operand : expr.args) found |= indices_in(operand);
    return found;
  }

  /// An array can take a variable as its index too, so there the member has two readings.
  void warn_of_namesake(const Expr& member) {
    const std::optional<std::size_t> place = member.op == Op::Index ? place_named(member.args[1]) : std::nullopt;
    if (!place) return;
    const Model& model = *problem_.prefix[*place].model;
    const Symbol* base = model.find(flat_name(member.args[0]));
    const std::string& name = member.args[1].text;
    if (base != nullptr && base->value.kind == Value::Kind::Array && model.find(name) != nullptr)
      warnings_.emplace_back(member.args[1].span,
                             fmt::format("this is the trace '{0}'; for the variable, write {0} + 0", name));
  }

  void watch(const Expr& member, Step& step) {
    const TraceSet named = trace_ ? 0 : indices_in(member);
    if (named == 0) {
      for (Move& move : step)
        append(move.gamma, stutter_bits(formulas_.circuit, on_trace(place_of(move.trace), member), member.span));
      return;
    }
    warn_of_namesake(member);
    Outline* parent = std::exchange(parent_, nullptr);
    const TraceSet context = std::exchange(context_, named);
    const TraceSet before = mentioned_;
    const Signals bits = stutter_bits(formulas_.circuit, value(member), member.span);
    std::tie(parent_, context_, mentioned_) = std::tuple(parent, context, before);
    const auto strays = [&](Formula bit) { return (formulas_.traces(bit) & ~named) != 0; };
    if (!std::has_single_bit(named) || std::any_of(bits.begin(), bits.end(), strays))
      throw InputError(member.span, "a member of a stutter set can read only one trace");
    for (Move& move : step) {
      if (only(move.trace) == named) append(move.gamma, bits);
    }
  }

  [[nodiscard]] std::optional<std::size_t> place_named(const Expr& name) const {
    for (std::size_t place = 0; name.op == Op::Name && place < own_traces_; ++place) {
      if (problem_.prefix[place].name == name.text) return place;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::vector<std::string> trace_names() const {
    std::vector<std::string> names;
    for (const Quantifier& quantifier : problem_.prefix) names.push_back(quantifier.name);
    return names;
  }

  Value reference(const Expr& expr) {
    const std::string name = flat_name(expr);
    if (const Symbol* symbol = trace_ ? problem_.prefix[*trace_].model->find(name) : nullptr) {
      problem_.prefix[*trace_].mentioned.insert(name);
      if (!symbol->caution.empty() && cautioned_.insert(symbol).second)
        warnings_.emplace_back(expr.span, symbol->caution);
      mentioned_ |= only(trace_var(*trace_));
      return symbol->value.map([&](Signal bit) { return formulas_.probe(trace_var(*trace_), bit); });
    }
    if (const std::optional<std::size_t> place = trace_ ? std::nullopt : place_named(expr);
        place && problem_.prefix[*place].is_made_up)
      return on_trace(*place, expr);
    if (std::optional<Value> constant = parameter(expr, name)) return *constant;
    if (expr.op == Op::Index) return indexed(expr);
    if (std::optional<Value> part = expr.op == Op::Member ? member(expr) : std::nullopt) return *part;
    const auto declares = [&](const Quantifier& quantifier) { return quantifier.model->constants.contains(name); };
    if (std::any_of(problem_.prefix.begin(), problem_.prefix.end(), declares)) return Value::symbol(name);
    if (lower_case(name) == "true" || lower_case(name) == "false")
      return Value::boolean(Signal::constant(name.size() == 4));
    unknown(expr, name);
  }

  /// True if the expression is a symbol or a constant, or a part of one; an instance's name is neither.
  [[nodiscard]] bool is_value(const Expr& expr) const {
    const std::string name = flat_name(expr);
    const auto has_it = [&](const Quantifier& own) {
      return own.model->find(name) != nullptr || own.model->parameters.contains(name);
    };
    return std::any_of(problem_.prefix.begin(), problem_.prefix.end(), has_it) ||
           ((expr.op == Op::Member || expr.op == Op::Index) && is_value(expr.args[0]));
  }

  /// Nothing unless it is asked of a structure.
  std::optional<Value> member(const Expr& expr) {
    if (!is_value(expr.args[0])) return std::nullopt;
    const Value whole = value(expr.args[0]);
    if (!whole.declared || whole.declared->members.empty()) return std::nullopt;
    const Shape::Member* found = whole.declared->member(expr.text);
    if (found == nullptr) {
      std::vector<std::string> names;
      for (const Shape::Member& own : whole.declared->members) names.push_back(own.name);
      throw InputError(expr.span,
                       fmt::format("this structure has no member '{}'{}", expr.text, suggestion(expr.text, names)));
    }
    const auto first = whole.bits.begin() + static_cast<std::ptrdiff_t>(found->offset);
    Value part = Value::shaped({first, first + static_cast<std::ptrdiff_t>(found->shape->width)}, found->shape);
    part.hazards = whole.hazards;
    return part;
  }

  /// A design's named constant: a number, unless it is too wide for one.
  [[nodiscard]] std::optional<Value> parameter(const Expr& expr, const std::string& name) const {
    std::optional<Value> found;
    for (std::size_t place = 0; place < problem_.prefix.size(); ++place) {
      const std::map<std::string, Value>& parameters = problem_.prefix[place].model->parameters;
      const auto own = parameters.find(name);
      if (own == parameters.end() || trace_.value_or(place) != place) continue;
      const std::optional<std::int64_t> number = own->second.constant();
      const bool is_flat = number && own->second.shape()->members.empty() && own->second.shape()->element->width == 1;
      const Value value = is_flat && own->second.bits.size() < 62 ? Value::integer(*number) : own->second;
      if (found && found->signals() != value.signals())
        throw InputError(expr.span, fmt::format("the models differ in '{0}', so it needs a trace, as in {0}[{1}]", name,
                                                problem_.prefix[0].name));
      found = value;
    }
    return found;
  }

  Value indexed(const Expr& expr) {
    const Expr& index = expr.args[1];
    const std::optional<std::size_t> place = place_named(index);
    if (place && !trace_) return on_trace(*place, expr.args[0]);
    if (place && problem_.prefix[*trace_].model->find(index.text) == nullptr) {
      throw InputError(index.span, "a trace index is not allowed here, where names are read on one trace");
    }
    if (!trace_ && index.op == Op::Name) {
      throw InputError(index.span, fmt::format("'{}' is not a quantified trace; there are {}", index.text,
                                               join(trace_names(), ", ")));
    }
    const Value array = value(expr.args[0]);
    // In a[i[y]][x] the index names a trace of its own.
    const bool own_trace = index.op == Op::Index && place_named(index.args[1]);
    const std::optional<std::size_t> outer = std::exchange(trace_, own_trace ? std::nullopt : trace_);
    const Value position = value(index);
    trace_ = outer;
    return element(expr, array, position);
  }

  [[noreturn]] void unknown(const Expr& expr, const std::string& name) const {
    const Model& model = *problem_.prefix[trace_.value_or(0)].model;
    if (name.empty()) throw InputError(expr.span, "the trace index goes last, as in proc.pc[x]");
    if (name.starts_with(kOnClock))
      throw InputError(expr.span, fmt::format("'{}' is no clock input of {}, and no gated one",
                                              name.substr(kOnClock.size()), model.path));
    if (!trace_ && model.find(name) != nullptr) {
      throw InputError(expr.span, fmt::format("'{0}' needs a trace, as in {0}[{1}]", name, problem_.prefix[0].name));
    }
    if (const auto why = model.refused_names.find(name); why != model.refused_names.end())
      throw InputError(expr.span, why->second);
    std::vector<std::string> names = model.names();
    names.insert(names.end(), model.constants.begin(), model.constants.end());
    for (const auto& [parameter, value] : model.parameters) names.push_back(parameter);
    std::sort(names.begin(), names.end());
    throw InputError(expr.span, fmt::format("unknown name '{}' in {}{}", name, model.path, suggestion(name, names)));
  }

  Problem& problem_;
  Formulas& formulas_;
  Warnings& warnings_;
  std::size_t own_traces_;  ///< Past operators may add one.
  TraceSet context_ = kAllTraces;
  const char* out_of_step_ = nullptr;  ///< What takes the traces out of step here, if anything.
  TraceSet mentioned_ = 0;
  std::optional<std::size_t> trace_;  ///< Set where names are read on one trace.
  Outline* parent_ = nullptr;         ///< Null where no outline is kept.
  std::size_t operators_seen_ = 0;
  std::size_t operators_above_ = 0;
  std::set<std::size_t> warned_;
  /// By where the expression stands, and by the trace whose names it reads.
  std::map<std::tuple<const Source*, std::size_t, std::size_t, std::optional<std::size_t>>, bool> is_boolean_;
  std::set<const Symbol*> cautioned_;
};

}  // namespace

Signals stutter_bits(Circuit& circuit, const Value& member, const Span& at) {
  if (member.kind == Value::Kind::Set) throw InputError(at, "a member of a stutter set cannot be a set");
  const Signal undefined = any_hazard(circuit, member.hazards);
  Signals bits = member.identity(circuit);
  for (Signal& bit : bits) bit = circuit.both(bit, !undefined);
  bits.push_back(undefined);
  return bits;
}

std::string stream_text(const Expr& stream) {
  return stream.args[0].span.excerpt() + " when " + stream.args[1].span.excerpt();
}

Value evaluate(Model& model, const Expr& expr, Warnings& warnings, std::set<std::string>* names) {
  Problem problem;
  problem.prefix.push_back({true, "", {std::shared_ptr<const Model>(), &model}, kTrue, {}});
  const Formulas& formulas = problem.formulas;
  problem.formulas.circuit.limit_size(limits::kModelGates);
  const Value value = Binder(problem, warnings).on_trace(0, expr);
  if (value.kind == Value::Kind::Set) throw InputError(expr.span, "expected one value, found a set");
  if (names != nullptr) *names = problem.prefix[0].mentioned;
  Translation image(formulas.circuit, model.system.circuit, [&](Formula atom) {
    if (!formulas.is(atom, Atom::Kind::Probe)) throw InputError(expr.span, "a temporal operator is not allowed here");
    return formulas.atom(atom).signal;
  });
  Value copy = value.map(std::ref(image));
  image.carry_operations();
  return copy;
}

Value evaluate(Problem& problem, const Expr& expr) {
  Warnings given_before;
  return Binder(problem, given_before).value(expr);
}

Problem bind(const SentenceSyntax& sentence, const Models& models, const std::vector<Expr>& assumptions,
             Warnings& warnings) {
  Problem problem;
  for (const QuantifierSyntax& quantifier : sentence.prefix) {
    problem.prefix.push_back({quantifier.universal,
                              quantifier.name,
                              models.at(problem.prefix.size()),
                              kTrue,
                              {},
                              quantifier.kind == QuantifierSyntax::Kind::Proposition});
  }
  Circuit& circuit = problem.formulas.circuit;
  circuit.limit_size(limits::kModelGates);
  problem.past_depth = sentence.replaced;
  problem.past_depth.cover(sentence.body);
  for (const Expr& assumption : assumptions) problem.past_depth.cover(assumption);
  PastOperators past(problem);
  Binder binder(problem, warnings);
  binder.past = &past;
  problem.outline = binder.outline(sentence.body);
  problem.body = problem.outline.formula;
  if (problem.prefix.size() > sentence.prefix.size()) problem.prefix.back().assumption = past.definitions();
  for (std::size_t place = 0; place < problem.prefix.size(); ++place) {
    for (std::size_t i = 0; !problem.prefix[place].is_made_up && i < assumptions.size(); ++i) {
      const Formula holds = binder.operations(assumptions[i]).truth(binder.on_trace(place, assumptions[i]));
      problem.prefix[place].assumption = circuit.both(problem.prefix[place].assumption, holds);
    }
  }
  return problem;
}

}  // namespace hs
