#pragma once

#include "logic/result.hpp"

namespace hs {

/// A result's traces as people want to see them; the terminal and the HTML report both draw from it.
struct Story {
  struct Lane {
    [[nodiscard]] std::string text(const Symbol& symbol, Position at) const;

    std::string name;
    const Run* run = nullptr;
    /// What the formula reads, then what can influence that, with variables on which the traces differ first.
    std::vector<const Symbol*> symbols;
    /// The first position of each stutter segment. In a last, infinite segment that is every position.
    std::vector<Position> segments;
    std::optional<Position> marked;  ///< Where the matter is decided.
  };

  Story(const Problem& problem, const Result& result);

  std::string heading;  ///< "Counterexample", "Witness", ...
  std::vector<Lane> lanes;
  std::string stutter_set;  ///< Empty where the traces are in lock step.
  std::vector<std::string> notes;
};

/// A symbol's name as a heading.
[[nodiscard]] std::string title_of(const Symbol& symbol);
/// The engine, the fragment, the bound and the time, in a line.
[[nodiscard]] std::string summary_of(const Result& result);
/// The variables, and the definitions in `mentioned`, that a stored or printed trace has.
[[nodiscard]] std::vector<const Symbol*> recorded_symbols(const Model& model, const Run& run,
                                                          const std::set<std::string>& mentioned);

}  // namespace hs
