#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"

namespace hs {

/// An input, a latch, an output or a bad-state property.
struct AigerSignal {
  Signal bit;
  Symbol::Role role;
  std::string symbol;    ///< Its line of the symbol table; empty if it has none.
  std::string fallback;  ///< Such as "i0".
};

/// Gives the model a symbol for each signal, for each further name on its line, and for each word that the names form.
/// Where several signals have one name, the first keeps it.
void name_signals(Model& model, const std::vector<AigerSignal>& signals);
/// After that: a name that is surely this signal's, which is added if others have taken its own.
std::string name_for(Model& model, const AigerSignal& signal);

}  // namespace hs
