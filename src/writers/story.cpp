#include "writers/story.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/sorted.hpp"
#include "base/text.hpp"
#include "logic/blame.hpp"
#include "writers/listing.hpp"
#include "writers/setup.hpp"

namespace hs {
namespace {

/// Of a longer list of transfers, only the ends are shown.
constexpr std::size_t kLongList = 100;
constexpr std::size_t kListEnds = 10;

const Outline* first_stuttering(const Outline& node) {
  if (!node.gamma.empty()) return &node;
  for (const Outline& operand : node.operands) {
    if (const Outline* found = first_stuttering(operand)) return found;
  }
  return nullptr;
}

std::vector<Position> segments_of(Evaluator& evaluator, const Outline* stuttering, std::size_t place, const Run& run) {
  Move move{trace_var(place), {}};
  for (const Move& candidate : stuttering == nullptr ? Step() : stuttering->step)
    move = candidate.trace == move.trace ? candidate : move;
  std::vector<Position> starts{0};
  for (std::optional<Position> next;
       (next = evaluator.successor(move, starts.back())) && *next > starts.back() && *next < run.length();) {
    starts.push_back(*next);
  }
  return starts;
}

/// The symbols that the deciding subformula reads.
void find_failing(const Problem& problem, const Blame& blame, std::vector<Story::Lane>& lanes) {
  for (std::size_t place = 0; place < lanes.size(); ++place) {
    const Quantifier& quantifier = problem.prefix[place];
    Story::Lane& lane = lanes[place];
    if (!lane.marked || is_future(blame.node->op)) continue;
    Signals read = problem.formulas.probed(blame.node->formula, trace_var(place));
    for (Signal& bit : read) bit = bit.plain();
    sort_unique(read);
    const std::string text = blame.node->span.excerpt();
    for (const std::string& name : quantifier.mentioned) {
      const Symbol* symbol = quantifier.model->find(name);
      const Signals bits = symbol->value.signals();
      if (text.find(name) != std::string::npos && std::any_of(bits.begin(), bits.end(), [&](Signal bit) {
            return std::binary_search(read.begin(), read.end(), bit.plain());
          }))
        lane.failing.push_back(symbol);
    }
  }
}

std::optional<Leak> find_leak(const Problem& problem, const std::vector<Story::Lane>& lanes) {
  if (lanes.size() != 2 || !lanes[0].is_design || problem.prefix[0].model != problem.prefix[1].model ||
      !lanes[0].marked || !lanes[1].marked)
    return std::nullopt;
  const Model& model = *problem.prefix[0].model;
  const Position end =
      std::min({std::max(*lanes[0].marked, *lanes[1].marked) + 1, lanes[0].run->length(), lanes[1].run->length()});
  // Under stuttering the runs part before the places that are compared.
  for (Position at = lanes[0].marked == lanes[1].marked ? end - 1 : 0; at < end; ++at) {
    for (const Symbol* symbol : lanes[0].failing) {
      if (!lanes[0].run->at(at)(model.in_reset) && lanes[0].text(*symbol, at) != lanes[1].text(*symbol, at))
        return trace_leak(model, *lanes[0].run, *lanes[1].run, *symbol, at, problem.secrets);
    }
  }
  return std::nullopt;
}

void choose_symbols(const Problem& problem, const std::optional<Leak>& leak, std::vector<Story::Lane>& lanes) {
  // With so few the formula's own order reads better, and all of them fit.
  constexpr std::size_t kFewMentioned = 3;
  for (std::size_t place = 0; place < lanes.size(); ++place) {
    const Quantifier& quantifier = problem.prefix[place];
    const System& system = quantifier.model->system;
    Story::Lane& lane = lanes[place];
    Signals roots = problem.formulas.probed({problem.body, quantifier.assumption}, trace_var(place));
    for (const Signal leaf : system.influence(roots)) roots.push_back(leaf);
    const Signals cone = system.circuit.cone(roots);
    const std::size_t other_place = place == 0 ? lanes.size() - 1 : 0;
    const Story::Lane& other = lanes[other_place];
    const auto differs = [&](const Symbol& symbol) {
      if (problem.prefix[other_place].model != quantifier.model) return Position{0};
      Position at = 0;
      const Position common = std::min(lane.run->length(), other.run->length());
      while (at < common && lane.text(symbol, at) == other.text(symbol, at)) ++at;
      return at == common ? UINT32_MAX : at;
    };
    std::vector<std::pair<std::uint64_t, const Symbol*>> ranked;
    for (const Symbol* symbol : recorded_symbols(*quantifier.model, *lane.run, quantifier.mentioned)) {
      const bool matters = symbol->role != Symbol::Role::Output &&
                           std::any_of(symbol->storage.begin(), symbol->storage.end(), [&](Signal bit) {
                             return std::binary_search(cone.begin(), cone.end(), bit.plain());
                           });
      // A design's inputs are all mentioned, and those that agree say least.
      if (quantifier.mentioned.contains(symbol->name)) {
        ranked.emplace_back(lane.is_design && differs(*symbol) == UINT32_MAX ? UINT32_MAX - (matters ? 1 : 0) : 0,
                            symbol);
      } else if (matters) {
        ranked.emplace_back(std::uint64_t{1} + differs(*symbol), symbol);
      }
    }
    std::stable_sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    if (const Symbol* number = quantifier.model->find(kStateNumber)) lane.symbols.push_back(number);
    std::set<const Symbol*> shown;
    const auto show = [&](const Symbol* symbol) {
      if (symbol != nullptr && shown.insert(symbol).second) lane.symbols.push_back(symbol);
    };
    show(quantifier.model->find(kProgramLine));
    if (lane.is_design || quantifier.mentioned.size() > kFewMentioned)
      std::for_each(lane.failing.begin(), lane.failing.end(), show);
    if (leak) show(leak->path[0].symbol);
    for (const ClockInput& clock : quantifier.model->clocks) {
      if (!quantifier.model->steps_by_cycles()) show(quantifier.model->find(clock.name));
    }
    for (const std::string& secret : problem.secrets) {
      const Symbol* symbol = quantifier.model->find(secret);
      if (symbol != nullptr && (lane.is_design || quantifier.mentioned.size() > kFewMentioned) &&
          differs(*symbol) != UINT32_MAX)
        show(symbol);
    }
    for (std::size_t i = 0; leak && i < leak->path.size(); ++i) show(leak->path[i].symbol);
    for (const auto& [rank, symbol] : ranked) show(symbol);
  }
}

std::string blame_note(const Blame& blame, std::vector<Story::Lane>& lanes) {
  std::vector<std::string> places;
  for (std::size_t place = 0; place < lanes.size(); ++place) {
    if (!contains(blame.node->mentioned, place)) continue;
    lanes[place].marked = blame.at[place];
    if (!is_future(blame.node->op)) lanes[place].steps = blame.at[place] + 1;
    places.push_back(fmt::format("step {} of {}", blame.at[place], lanes[place].name));
  }
  return fmt::format("{} is {}{}{}", blame.node->span.excerpt(200), blame.is_true ? "true" : "false",
                     places.empty()              ? ""
                     : is_future(blame.node->op) ? " from "
                                                 : " at ",
                     join(places, " and "));
}

std::string transfer_note(const Problem& problem, const Transfers& list, std::vector<Story::Lane>& lanes) {
  std::vector<std::string> places;
  for (const Transfers::Side& side : list.sides) {
    Story::Lane& lane = lanes[side.place];
    lane.steps = side.times.back() + 1;
    lane.marked = lane.run->trace().at_time(side.times.back());
    for (const std::string& name : side.stream->names)
      lane.failing.push_back(problem.prefix[side.place].model->find(name));
    places.push_back(fmt::format("step {} of {}", side.times.back(), lane.name));
  }
  return fmt::format("Transfer {} of {} differs, at {}.", list.sides[0].times.size(), list.sides[0].text,
                     join(places, " and "));
}

std::string lost_word_note(const Problem& problem, const Blame& blame, std::vector<Story::Lane>& lanes) {
  auto sides = blame.node->streams;
  const auto shows_transfer = [&](const auto& side) {
    return lanes[side.first].run->at(blame.at[side.first])(
        problem.prefix[side.first].model->streams.at(side.second).fired);
  };
  if (shows_transfer(sides[0]) == shows_transfer(sides[1])) return blame_note(blame, lanes) + ".";
  if (shows_transfer(sides[1])) std::swap(sides[0], sides[1]);
  Story::Lane& lane = lanes[sides[0].first];
  const Position at = blame.at[sides[0].first];
  lane.marked = (at == 0 ? lane.run->length() : at) - 1;
  return fmt::format("The transfer of {} at step {} of {} never comes in {}.", sides[0].second, *lane.marked, lane.name,
                     lanes[sides[1].first].name);
}

std::string inner_note(const Problem& problem, const Result& result) {
  std::vector<std::string> names;
  for (std::size_t place = result.runs.size(); place < problem.prefix.size(); ++place)
    names.push_back(problem.prefix[place].name);
  const BestInner& best = *result.best_inner;
  const std::string who = join(names, ", ");
  if (best.survives == 0) return fmt::format("No choice of {} gets past step 0.", who);
  if (best.fails_next)
    return fmt::format("The best choice of {} keeps up through step {}; none gets past step {}.", who,
                       best.survives - 1, best.survives);
  return fmt::format("The best choice of {} keeps up through step {} at least, but none does for ever.", who,
                     best.survives - 1);
}

}  // namespace

std::vector<const Symbol*> recorded_symbols(const Model& model, const Run& run,
                                            const std::set<std::string>& mentioned) {
  std::vector<const Symbol*> symbols;
  for (const Symbol& symbol : model.symbols()) {
    if (symbol.role == Symbol::Role::Definition && !mentioned.contains(symbol.name)) continue;
    if (run.repeats(symbol.value.signals())) symbols.push_back(&symbol);
  }
  return symbols;
}

std::string title_of(const Symbol& symbol) {
  return symbol.name == kStateNumber || symbol.name == kProgramLine ? symbol.name.substr(1) : printable(symbol.name);
}

std::string summary_of(const Result& result) {
  const char* proof = !result.certified ? "" : *result.certified ? ", proof checked" : ", proof not checked";
  return fmt::format("engine {}, fragment {}{}{}, {:.2f} s", result.engine, name_of(result.fragment),
                     result.bound ? fmt::format(", bound {}", *result.bound) : "", proof, result.seconds);
}

std::string alignment_note(const Result& result) {
  return result.alignment.empty() ? "" : "In the proof, " + result.alignment + ".";
}

std::vector<std::pair<std::string, std::vector<std::string>>> proof_sections(const Result& result) {
  std::vector<std::pair<std::string, std::vector<std::string>>> sections{
      {"Witness:", result.proof.witness},
      {"Invariant:", result.proof.invariant},
      {"Ranking functions, which fall so that the loops end:", result.proof.rankings}};
  std::erase_if(sections, [](const auto& section) { return section.second.empty(); });
  return sections;
}

std::optional<std::size_t> design_assumptions(const Problem& problem) {
  std::optional<std::size_t> count;
  std::set<const Model*> seen;
  for (const Quantifier& quantifier : problem.prefix) {
    if (quantifier.model->own_assumptions && seen.insert(quantifier.model.get()).second)
      count = count.value_or(0) + *quantifier.model->own_assumptions;
  }
  return count;
}

std::vector<std::string> scope_notes(const Problem& problem, const Result& result) {
  std::vector<std::string> notes;
  if (!result.method.empty())
    notes.push_back(
        fmt::format("Decided by {}{}.", result.method, result.product.empty() ? "" : " on " + result.product));
  if (const auto& [names, from_step] = result.equal_registers; !names.empty()) {
    constexpr std::size_t kMostNamed = 12;
    std::vector<std::string> shown = names;
    if (shown.size() > kMostNamed) {
      shown.resize(kMostNamed - 1);
      shown.push_back(fmt::format("and {} more, which --json lists", names.size() - shown.size()));
    }
    notes.push_back(fmt::format("Independent of the secrets{}: {}.",
                                from_step > 0 ? fmt::format(" from step {} on", from_step) : "",
                                printable(join(shown, ", "))));
  }
  for (const bool is_shown : {true, false}) {
    std::vector<std::string> claims;
    for (const Coverage& cover : result.covers) {
      if (is_shown ? cover.is_true == true && cover.is_requested : !cover.is_true) claims.push_back(cover.claim);
    }
    if (!claims.empty())
      notes.push_back(fmt::format("{}: {}.", is_shown ? "Covered" : "Not shown", printable(join(claims, "; "))));
  }
  for (const Quantifier& quantifier : problem.prefix) {
    const std::string note = printable(reading_note(*quantifier.model));
    if (!note.empty() && std::find(notes.begin(), notes.end(), note) == notes.end()) notes.push_back(note);
  }
  if (const std::optional<std::size_t> count = design_assumptions(problem))
    notes.push_back(
        fmt::format("{} of the design's own assumptions {} in force.", *count, *count == 1 ? "was" : "were"));
  return notes;
}

std::string Story::Lane::text(const Value& value, Position time) const {
  const Snapshot& now = run->at(run->trace().at_time(time));
  if (is_design && value.kind == Value::Kind::Boolean) return now(value.bits[0]) ? "1" : "0";
  if (!is_design || value.kind != Value::Kind::Word) return read_value(value, std::cref(now)).text;
  const std::string digits = hexadecimal(value.bits, now);
  return "0x" + digits.substr(std::min(digits.find_first_not_of('0'), digits.size() - 1));
}

std::vector<std::string> Story::leak_lines() const {
  constexpr std::size_t kWidestShown = 64;
  if (!leak) return {};
  std::vector<std::string> lines{fmt::format(
      "The path of the leak, from {}:",
      leak->origin == Leak::Origin::Secret     ? "the secret"
      : leak->origin == Leak::Origin::Register ? "a register that has no initial value and that no reset clears in time"
      : leak->origin == Leak::Origin::Input    ? "an input that may differ"
                                               : "a value that the design leaves undefined")};
  std::vector<std::vector<std::string>> rows;
  for (const auto& [symbol, at] : leak->path) {
    Value shown = symbol->value;
    std::string name = title_of(*symbol);
    if (shown.kind == Value::Kind::Word && shown.bits.size() > kWidestShown) {
      std::size_t first = 0;
      while (first + 1 < shown.bits.size() &&
             lanes[0].run->at(at)(shown.bits[first]) == lanes[1].run->at(at)(shown.bits[first]))
        ++first;
      first -= first % (kWidestShown / 2);
      const std::size_t end = std::min(first + kWidestShown / 2, shown.bits.size());
      const std::vector<std::string> selects = shown.shape()->selects(first, end);
      name += selects.size() == 1 ? selects[0] : fmt::format(", bits {} to {}", end - 1, first);
      shown = Value::word({shown.bits.begin() + static_cast<std::ptrdiff_t>(first),
                           shown.bits.begin() + static_cast<std::ptrdiff_t>(end)},
                          false);
    }
    rows.push_back({fmt::format("step {}", at), name, lanes[0].name + ": " + lanes[0].text(shown, at),
                    lanes[1].name + ": " + lanes[1].text(shown, at), printable(symbol->place)});
  }
  append(lines, in_columns(rows));
  return lines;
}

std::vector<std::string> Story::transfer_lines(const Transfers& list) const {
  const std::string& text = list.sides[0].text;
  std::vector<std::string> lines{printable(
      fmt::format("Transfers of {}{}:", text, text == list.sides[1].text ? "" : ", and of " + list.sides[1].text))};
  std::vector<std::vector<std::string>> rows;
  const std::size_t count = std::max(list.sides[0].times.size(), list.sides[1].times.size());
  for (std::size_t n = 0; n < count; ++n) {
    if (count > kLongList && n == kListEnds) {
      rows.emplace_back(rows[0].size())[0] = " ...";
      n = count - kListEnds;
    }
    std::vector<std::string>& row =
        rows.emplace_back(1, fmt::format("{}{}.", list.last_differs && n + 1 == count ? "*" : " ", n + 1));
    for (const Transfers::Side& side : list.sides) {
      const Lane& lane = lanes[side.place];
      const bool happens = n < side.times.size();
      row.push_back(happens ? lane.name + ": " + lane.text(side.stream->data, side.times[n]) : "");
      row.push_back(happens ? fmt::format("at step {}", side.times[n]) : "");
    }
  }
  append(lines, rows.empty() ? std::vector<std::string>{"  none"} : in_columns(rows));
  return lines;
}

Story::Story(const Problem& problem, const Result& result) {
  if (result.runs.empty()) return;
  heading = result.verdict == Verdict::Unknown ? "UNCONFIRMED candidate"
            : problem.prefix[0].universal      ? "Counterexample"
                                               : "Witness";
  std::vector<const Run*> runs;
  for (const Run& run : result.runs) runs.push_back(&run);
  for (std::size_t i = 0; result.best_inner && i < result.best_inner->runs.size(); ++i)
    runs.push_back(&result.best_inner->runs[i]);
  for (const Run* run : runs) {
    const Quantifier& quantifier = problem.prefix[lanes.size()];
    lanes.push_back(
        {quantifier.name, run, {}, {}, {}, {}, run->length(), quantifier.model->own_assumptions.has_value()});
  }
  transfers = transfers_of(problem, runs);
  const bool complete = runs.size() == problem.prefix.size();
  runs.resize(problem.prefix.size());
  Evaluator evaluator(problem.formulas, runs);
  const bool restricted = !result.runs[0].loop() && evaluator.grant(Query(problem).premises());

  const std::optional<Blame> blame =
      complete && !problem.is_approximate() ? find_blame(problem.outline, evaluator) : std::nullopt;
  const Outline* stuttering =
      blame && blame->stuttering != nullptr ? blame->stuttering : first_stuttering(problem.outline);
  // Streams have their lists, so their steps are shown as they come.
  if (stuttering != nullptr && !stuttering->streams.empty()) stuttering = nullptr;
  if (stuttering != nullptr) stutter_set = "{" + join(stuttering->gamma, ", ") + "}";
  for (std::size_t place = 0; place < lanes.size(); ++place)
    lanes[place].segments = segments_of(evaluator, stuttering, place, *lanes[place].run);
  if (blame && blame->node->op == Op::When && !transfers.empty() && transfers[0].last_differs) {
    notes.push_back(transfer_note(problem, transfers[0], lanes));
  } else if (blame && blame->node->op == Op::When && !blame->is_true) {
    notes.push_back(lost_word_note(problem, *blame, lanes));
  } else if (blame) {
    notes.push_back(blame_note(*blame, lanes) + ".");
    find_failing(problem, *blame, lanes);
    leak = find_leak(problem, lanes);
  }
  choose_symbols(problem, leak, lanes);
  listing = lines_run(problem, runs);
  if (problem.trajectories) notes.emplace_back("Every trajectory of these traces was considered.");
  if (result.best_inner) notes.push_back(inner_note(problem, result));
  for (std::size_t place = 0; place < result.runs.size(); ++place) {
    const Run& run = result.runs[place];
    notes.push_back(run.loop() ? fmt::format("After step {}, {} loops back to step {}.", run.length() - 1,
                                             lanes[place].name, *run.loop())
                               : fmt::format("After step {}, {} may go on in any way{}.", run.length() - 1,
                                             lanes[place].name, restricted ? " that keeps the premise" : ""));
  }
}

}  // namespace hs
