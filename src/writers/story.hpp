#pragma once

#include "logic/result.hpp"
#include "model/leak.hpp"
#include "writers/transfers.hpp"

namespace hs {

/// A result's traces as people want to see them; the terminal and the HTML report both draw from it.
struct Story {
  struct Lane {
    /// At a time, which may go round the loop.
    [[nodiscard]] std::string text(const Value& value, Position time) const;
    [[nodiscard]] std::string text(const Symbol& symbol, Position time) const { return text(symbol.value, time); }

    std::string name;
    const Run* run = nullptr;
    /// What fails and the path of the leak, what the formula reads, then what can influence that, with variables on
    /// which the traces differ first.
    std::vector<const Symbol*> symbols;
    /// The first position of each stutter segment. In a last, infinite segment that is every position.
    std::vector<Position> segments;
    std::optional<Position> marked;        ///< Where the matter is decided.
    std::vector<const Symbol*> failing{};  ///< What it is decided by.
    Position steps = 0;                    ///< How many it takes to get there; without such a place, all.
    bool is_design = false;                ///< Its words are shown in hexadecimal.
  };

  Story(const Problem& problem, const Result& result);

  /// A heading, and a line for each signal on the path. None without a leak.
  [[nodiscard]] std::vector<std::string> leak_lines() const;
  /// Of one comparison: a heading, and a line for each transfer.
  [[nodiscard]] std::vector<std::string> transfer_lines(const Transfers& list) const;

  std::string heading;  ///< "Counterexample", "Witness", ...
  std::vector<Lane> lanes;
  std::string stutter_set;  ///< Empty where the traces are in lock step.
  std::vector<std::string> notes;
  std::vector<Transfers> transfers;
  std::vector<std::string> listing;  ///< The lines of programs that the traces run.
  std::optional<Leak> leak;          ///< In a design, from the first lane to the second.
};

/// A symbol's name as a heading.
[[nodiscard]] std::string title_of(const Symbol& symbol);
/// The engine, the fragment, the bound and the time, in a line.
[[nodiscard]] std::string summary_of(const Result& result);
/// How the proof aligned the runs, as a sentence; empty if it did not.
[[nodiscard]] std::string alignment_note(const Result& result);
/// The parts of a proof on words that it has, each with a heading.
[[nodiscard]] std::vector<std::pair<std::string, std::vector<std::string>>> proof_sections(const Result& result);
/// How many assumptions the designs make themselves; nothing if no model is a design.
[[nodiscard]] std::optional<std::size_t> design_assumptions(const Problem& problem);
/// How the designs were read, how many assumptions they make, and the covers that were asked for or stayed open.
[[nodiscard]] std::vector<std::string> scope_notes(const Problem& problem, const Result& result);
/// The variables, and the definitions in `mentioned`, that a stored or printed trace has.
[[nodiscard]] std::vector<const Symbol*> recorded_symbols(const Model& model, const Run& run,
                                                          const std::set<std::string>& mentioned);

}  // namespace hs
