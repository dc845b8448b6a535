#include "support/random.hpp"

#include <fmt/core.h>
#include <rapidcheck.h>

#include "logic/evaluator.hpp"
#include "model/bits.hpp"

namespace hs::test {
namespace {

constexpr std::string_view kNames = "xyzw";

std::string one_of(const std::vector<std::string>& options) { return options[pick(static_cast<int>(options.size()))]; }

std::string stutter_set() {
  return one_of({"", "_{a}", "_{b}", "_{a, b}", "_{a U b}", "_{F a}", "_{X b, a}", "_{G F a, X_{a} b}"});
}

std::string numbers(const std::vector<int>& list) {
  std::string text;
  for (const int number : list) text += fmt::format(" {}", number);
  return text;
}

class Bodies {
public:
  Bodies(std::size_t traces, Language language) : traces_(traces), language_(language), common_(stutter_set()) {}

  std::string body(int depth) {
    switch (depth == 0 ? pick(2) : pick(11)) {
      case 0: return atom();
      case 1: return fmt::format("({} <-> {})", atom(), atom());
      case 2: return "!" + body(depth - 1);
      case 3:
      case 4: return fmt::format("({} {} {})", body(depth - 1), one_of({"&", "|", "->", "xor"}), body(depth - 1));
      case 5:
      case 6:
      case 7: return fmt::format("({}{} {})", one_of({"X", "F", "G"}), gamma(), body(depth - 1));
      case 8:
      case 9: return fmt::format("({} {}{} {})", body(depth - 1), one_of({"U", "R", "W"}), gamma(), body(depth - 1));
      default: break;
    }
    const std::string some = context(1 + pick((1 << traces_) - 1));
    if (language_ == Language::Whole) return fmt::format("({} {})", some, body(depth));
    return fmt::format("({} X{} {} {})", some, common_, context((1 << traces_) - 1), body(depth - 1));
  }

private:
  [[nodiscard]] std::string atom() const {
    return fmt::format("{}[{}]", one_of({"a", "b"}), kNames[pick(static_cast<int>(traces_))]);
  }
  [[nodiscard]] std::string gamma() const { return language_ == Language::Whole ? stutter_set() : common_; }

  static std::string context(TraceSet traces) {
    std::string text;
    for (std::size_t place = 0; place < kNames.size(); ++place) {
      if (contains(traces, place)) text += fmt::format("{}{}", text.empty() ? "<" : ",", kNames[place]);
    }
    return text + ">";
  }

  std::size_t traces_;
  Language language_;
  std::string common_;
};

bool quantify(const Problem& problem, const std::vector<Run>& lassos, bool common_loop,
              std::vector<const Run*>& chosen) {
  if (chosen.size() == problem.prefix.size())
    return Evaluator(problem.formulas, chosen).truth(problem.body) == Truth::True;
  const bool universal = problem.prefix[chosen.size()].universal;
  for (const Run& lasso : lassos) {
    if (common_loop && !chosen.empty() && chosen[0]->loop() != lasso.loop()) continue;
    chosen.push_back(&lasso);
    const bool truth = quantify(problem, lassos, common_loop, chosen);
    chosen.pop_back();
    if (truth != universal) return truth;
  }
  return universal;
}

}  // namespace

int pick(int count) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, count)); }

Graph Graph::random(int size, bool few_traces) {
  Graph graph{{}, std::vector<std::vector<int>>(size), {0}, {}};
  if (pick(2) == 0) graph.initial.push_back(pick(size));
  const int branching = few_traces ? pick(size) : size;
  for (int state = 0; state < size; ++state) {
    graph.labels.push_back(pick(4));
    if (pick(size) == 0) graph.fair.push_back(state);
    const int first = !few_traces ? 0 : std::min(state + 1, branching);
    const int count = state >= branching ? 1 : pick(12) == 0 ? 0 : 1 + pick(2);
    for (int i = 0; i < count; ++i) graph.successors[state].push_back(first + pick(size - first));
  }
  if (pick(2) == 0) graph.fair.clear();
  return graph;
}

std::string Graph::text() const {
  std::string result = fmt::format("AP: \"a\" \"b\"\nInit:{}\n{}--BODY--\n", numbers(initial),
                                   fair.empty() ? "" : "Fair:" + numbers(fair) + "\n");
  for (std::size_t state = 0; state < labels.size(); ++state) {
    result += fmt::format("State: {} {{{}{}}}\n{}\n", state, labels[state] % 2 == 1 ? " 0" : "",
                          labels[state] >= 2 ? " 1" : "", numbers(successors[state]));
  }
  return result + "--END--\n";
}

std::vector<Run> Graph::lassos(const Model& model, Position length) const {
  // The reader's latches, and the inputs that propose them, are the propositions and then the state's number.
  const auto code = [&](int state) {
    std::vector<bool> values;
    for (const Signal bit : bits::constant(labels[state] + 4 * state, model.system.latches.size()))
      values.push_back(bit == kTrue);
    return values;
  };
  std::set<std::vector<int>> paths;
  for (const int state : initial) paths.insert({state});
  for (Position step = 0; step < length; ++step) {
    std::set<std::vector<int>> longer;
    for (std::vector<int> path : paths) {
      path.push_back(0);
      for (const int next : successors[path[step]]) longer.insert((path.back() = next, path));
    }
    paths = std::move(longer);
  }
  std::vector<Run> runs;
  for (const std::vector<int>& path : paths) {
    for (Position loop = 0; loop < length; ++loop) {
      const bool is_fair =
          fair.empty() || std::find_first_of(path.begin() + loop, path.end(), fair.begin(), fair.end()) != path.end();
      if (path[loop] != path.back() || !is_fair) continue;
      Trace trace{code(path[0]), {}, loop};
      for (Position at = 1; at <= length; ++at) trace.inputs.push_back(code(path[at]));
      if (const auto defect = runs.emplace_back(model.system, trace).defect())
        throw InternalError("a path of the graph is none of the model: " + *defect);
    }
  }
  return runs;
}

std::string random_body(std::size_t traces, Language language) { return Bodies(traces, language).body(3); }

std::string prefix_text(const std::string& quantifiers) {
  std::string text;
  for (std::size_t place = 0; place < quantifiers.size(); ++place)
    text += fmt::format("{} {}. ", quantifiers[place] == 'A' ? "forall" : "exists", kNames[place]);
  return text;
}

bool truth_over(Problem problem, const std::vector<Run>& lassos, bool common_loop) {
  problem.body = problem.conditioned_body();
  std::vector<const Run*> chosen;
  return quantify(problem, lassos, common_loop, chosen);
}

}  // namespace hs::test
