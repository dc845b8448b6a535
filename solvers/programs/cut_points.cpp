// Cut points (Floyd, 1967). Between them the program is executed symbolically, which loses nothing, so the fewer there
// are, the less the invariant has to say.

#include "programs/cut_points.hpp"

#include <algorithm>

#include "base/sorted.hpp"

namespace hs::programs {
namespace {

/// From one cut point. Past that, a node on the way is cut too.
constexpr std::size_t kMostPaths = 1500;

}  // namespace

CutPoints::CutPoints(Runs& runs, const Product& whole, const Budget& budget)
    : product(whole),
      runs_(runs),
      budget_(budget),
      composer_(runs),
      steps_(whole.places.size()),
      live_(whole.places.size()),
      is_cut_(whole.places.size()) {
  keep_the_way_to_acceptance();
  find_live_words(budget);
  cut_cycles(budget);
  std::vector<std::size_t> counts(steps_.size());
  for (std::uint32_t node = 0; node < steps_.size(); ++node) count_paths(node, counts);
  collect_terms();
}

void CutPoints::keep_the_way_to_acceptance() {
  std::vector<EdgeSet> entering(steps_.size());
  for (std::size_t edge = 0; edge < product.edges.size(); ++edge) entering[product.edges[edge].target].push_back(edge);
  std::vector<std::uint32_t> pending;
  for (const EdgeSet& cycle : accepting_cycles_in(product.edges, all_edges(product.edges)))
    pending.push_back(product.edges[cycle[0]].source);
  for (std::vector<bool> seen(steps_.size()); !pending.empty();) {
    const std::uint32_t node = pending.back();
    pending.pop_back();
    if (seen[node]) continue;
    seen[node] = true;
    append(kept_, entering[node]);
    for (const std::size_t edge : entering[node]) pending.push_back(product.edges[edge].source);
  }
  std::sort(kept_.begin(), kept_.end());
  for (const std::size_t edge : kept_) steps_[product.edges[edge].source].push_back(edge);
}

void CutPoints::find_live_words(const Budget& budget) {
  const Terms& terms = runs_.terms;
  for (bool grows = true; std::exchange(grows, false); budget.check()) {
    for (auto place = kept_.rbegin(); place != kept_.rend(); ++place) {
      const FlowEdge& edge = product.edges[*place];
      Variables passed = live_[edge.target];
      Variables read = terms.variables_of(edge.guard);
      for (const auto& [word, value] : edge.update) {
        if (live_[edge.target][terms.index(word)]) read |= terms[value].variables;
        passed.reset(terms.index(word));
      }
      const Variables live = live_[edge.source] | ((passed | read) & ~runs_.inputs);
      grows = std::exchange(live_[edge.source], live) != live || grows;
    }
    count_work(50 * kept_.size());
  }
}

// An invariant is simplest between two turns, where no run is ahead and all stand at the heads of their loops.
void CutPoints::cut_cycles(const Budget& budget) {
  const auto cost = [&](std::size_t edge) {
    const Product::Place& place = product.places[product.edges[edge].source];
    std::size_t away = 0;
    for (std::size_t run = 0; run < runs_.size(); ++run)
      away += runs_.programs[run].locations[place.locations[run]].is_head ? 0 : 1;
    return std::tuple(!place.is_between_turns, place.lead, away, edge);
  };
  for (std::vector<EdgeSet> cycles = cycles_in(product.edges, kept_); !cycles.empty(); budget.check()) {
    EdgeSet cycle = std::move(cycles.back());
    cycles.pop_back();
    const auto best = std::min_element(cycle.begin(), cycle.end(), [&](auto a, auto b) { return cost(a) < cost(b); });
    const std::uint32_t node = product.edges[*best].source;
    is_cut_[node] = true;
    std::erase_if(cycle, [&](std::size_t edge) { return product.edges[edge].source == node; });
    append(cycles, cycles_in(product.edges, cycle));
  }
}

std::size_t CutPoints::count_paths(std::uint32_t node, std::vector<std::size_t>& counts) {
  if (counts[node] > 0) return counts[node];
  std::size_t count = 0;
  for (const std::size_t edge : steps_[node]) {
    const std::uint32_t next = product.edges[edge].target;
    const std::size_t more = is_cut_[next] ? 1 : count_paths(next, counts);
    is_cut_[next] = is_cut_[next] || count + more > kMostPaths;
    count += is_cut_[next] ? 1 : more;
  }
  return counts[node] = count;
}

void CutPoints::collect_terms() {
  const Terms& terms = runs_.terms;
  for (const std::size_t place : kept_) {
    append(tests_, product.edges[place].guard);
    for (const auto& [word, value] : product.edges[place].update) assigned_.push_back(value);
  }
  // What is asked of a start is a test of the words that it gives.
  Assignment words;
  for (const Program& program : runs_.programs) {
    for (const auto& [word, start] : program.chosen_starts) words[start] = word;
  }
  sort_unique(tests_);
  tests_ = terms.below(Substitution(runs_.terms, words)(tests_));
  assigned_ = terms.below(assigned_);
  std::erase_if(tests_, [&](Term term) {
    return !terms.is(term, Kind::IsZero) && !terms.is(term, Kind::Less) &&
           !(terms.is(term, Kind::Slice) && terms.width(term) == 1);
  });
  for (TermList* list : {&tests_, &assigned_})
    std::erase_if(*list, [&](Term term) { return (terms[term].variables & runs_.inputs).any(); });
}

void CutPoints::add_paths(const Path& path, EdgeSet& found) {
  budget_.check();
  for (const std::size_t step : steps_[path.edge.target]) {
    std::optional<Path> longer = composer_.extended(path, product.edges[step]);
    if (longer && !is_cut_[longer->edge.target]) {
      add_paths(*longer, found);
    } else if (longer && (longer = composer_.solved(std::move(*longer)))) {
      found.push_back(graph.size());
      inputs.push_back(runs_.terms.listed(longer->inputs & read_by(runs_.terms, longer->edge)));
      graph.push_back(std::move(longer->edge));
    }
  }
}

const EdgeSet& CutPoints::leaving(std::uint32_t node) {
  const auto [entry, is_new] = leaving_.try_emplace(node);
  if (is_new) add_paths({{node, node}}, entry->second);
  return entry->second;
}

}  // namespace hs::programs
