#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

// The registry: every method, a line each. The stage that runs a table declares a function `by_ID` for each of its
// lines, so a new method is one line here and one file that defines that function. A share weighs a method's time
// against the others of its race.
// clang-format off

/// Provers decide whether one system has a fair lasso; see `provers/subject.hpp`. Their shares are by Emphasis:
//                                                 Lasso Balanced Proof Certificate Narrow Words Equalities Candidates
#define HS_PROVERS(X)                                                                                                  \
  X(bmc, "bmc", Bits, "bounded model checking for fair lassos",                                                        \
                                                   3,    1,       0.15, 0.1,        1.5,   0.1,  0,         0)         \
  X(pdr, "pdr", Bits, "property-directed reachability (IC3), with k-liveness",                                         \
                                                   0.5,  1,       2.5,  2,          0.7,   2,    0,         0)         \
  X(speculation, "speculation", Bits, "PDR after the latches that simulation finds equal are merged; proves only",     \
                                                   0,    1,       8,    2,          0,     0,    0,         0)         \
  X(bdd, "bdd", Bits, "reachable states and fair cycles on BDDs",                                                      \
                                                   1,    1,       1,    1,          3,     1,    0,         0)         \
  X(simulation, "simulation", Bits, "random simulation; finds traces only",                                            \
                                                   0,    0.4,     0.7,  0,          0.1,   0,    0,         0)         \
  X(explicit_states, "explicit", Bits, "explicit-state enumeration in three-valued logic",                             \
                                                   0,    0.3,     0.35, 0,          0.1,   0,    0,         0)         \
  X(k_induction, "k-induction", Bits, "induction over k steps, on paths of distinct states; proves only",              \
                                                   0,    0,       0,    0,          0,     0,    0,         0)         \
  X(case_split, "case-split", Words, "an invariant of equal bits, split by control state",                             \
                                                   0,    0,       0,    0,          0,     9.3,  1,         0)         \
  X(houdini, "houdini", Words, "facts from simulation, kept by induction",                                             \
                                                   0,    0,       0,    0,          0,     0,    0,         1)

/// Procedures for the decidable fragments; see `exact/question.hpp`.
#define HS_PROCEDURES(X)                                                                                               \
  X(self_composition, "self-composition", Product, Decidable, 1, "all traces and the formula's monitors as one system")\
  X(skolem, "skolem", Product, InStep, 0.7, "self-composition with a learnt Skolem function for the inner traces")     \
  X(automata, "automata", Procedure, AlternatesOrStutters, 1, "Buchi automata of stutter traces, and their inclusion") \
  X(simulation_game, "simulation-game", Procedure, InStep, 0.7, "fair simulation, as a game on BDDs; proves only")

/// Products in which a scheduler aligns the runs, for one conclusion `G q`; see `aligned/attempt.hpp`.
#define HS_ALIGNMENTS(X)                                                                                               \
  X(tracked_transfer, "tracked-transfer", Product, Aligned, 30, "one chosen word is followed through the buffers")     \
  X(stalls, "stalls", Product, Aligned, 3, "a run that stalls moves alone, so that both go through the same states")   \
  X(transfers, "transfers", Product, Aligned, 5, "input transfers come together, and the run that leads waits")        \
  X(rendezvous, "rendezvous", Product, Aligned, 1.5, "the runs wait for each other where stutter segments start")      \
  X(lock_step, "lock-step", Product, Aligned, 0.5, "the runs move together, after any preludes")

/// The engines call these by name.
#define HS_OTHER_METHODS(X)                                                                                            \
  X(lock_step_skolem, "lock-step-skolem", Product, AlignedInner, 1, "as skolem, with the demands made at every step")  \
  X(scheduled_skolem, "scheduled-skolem", Product, AlignedInner, 1, "inner runs match outer ones that go ahead")       \
  X(product_program, "product-program", Procedure, Programs, 1, "polynomial invariants and rankings; proves only")     \
  X(aligned_search, "aligned-search", Procedure, Aligned, 0.3, "random simulation and BMC on aligned runs")            \
  X(stream_simulation, "stream-simulation", Procedure, Aligned, 0.8, "many runs on the same words, with other stalls") \
  X(conjuncts, "conjuncts", Pass, Conjunction, 2, "decides independent conjuncts one by one")                          \
  X(shared_memories, "shared-memories", Pass, SharedMemory, 1, "leaves out the memories that two runs start with")     \
  X(lasso_bmc, "lasso-bmc", Procedure, NoAlternation, 1, "bounded model checking, with the formula encoded on lassos") \
  X(lasso_simulation, "lasso-simulation", Procedure, WideStarts, 3, "random lassos, with words at the edges")          \
  X(cegar, "cegar", Procedure, Alternation, 3, "bounded candidates, refined by counter-witnesses")                     \
  X(quick_cegar, "quick-cegar", Procedure, BoundedGeneral, 3, "as cegar, with refinements that may lose traces")       \
  X(expansion, "expansion", Procedure, Any, 1, "QBF-style expansion over lassos of a fixed size")                      \
  X(trajectory_search, "trajectory-search", Procedure, Trajectories, 1, "bounded lassos against all trajectories")     \
  X(trajectory_game, "trajectory-game", Procedure, Trajectories, 1, "a game for a scheduler, on the state graphs")

// clang-format on

namespace hs {

/// Which answer the caller of the provers expects, or needs. All but the first three and Narrow pass over a proof that
/// comes without a certificate.
enum class Emphasis : std::uint8_t {
  Lasso,
  Balanced,
  Proof,
  Certificate,
  Narrow,      ///< The system follows given runs, so that few states are reachable at each step.
  Words,       ///< It computes on wide words.
  Equalities,  ///< It only suits a proof by equalities.
  Candidates,  ///< It comes with candidates for its invariant.
};
inline constexpr std::size_t kEmphases = 8;

struct Method {
#define HS_ID(id, ...) id,
  enum Id : std::uint8_t { HS_PROVERS(HS_ID) HS_PROCEDURES(HS_ID) HS_ALIGNMENTS(HS_ID) HS_OTHER_METHODS(HS_ID) };
#undef HS_ID

  enum class Kind : std::uint8_t {
    Prover,
    Product,    ///< It builds systems, on which any prover runs.
    Procedure,  ///< It answers by itself.
    Pass,       ///< It hands smaller questions to the other methods.
  };
  enum class Scope : std::uint8_t {
    Bits,   ///< A prover that gets the product after its reduction.
    Words,  ///< One that gets it as it is, since it needs the words whole.
    Decidable,
    InStep,
    AlternatesOrStutters,
    Aligned,
    AlignedInner,
    Conjunction,
    SharedMemory,
    NoAlternation,
    WideStarts,
    Programs,
    Alternation,
    BoundedGeneral,
    Trajectories,
    Any,
  };

  [[nodiscard]] std::string_view kind_name() const;
  [[nodiscard]] std::string_view applies_to() const;

  Id id;
  std::string_view name;
  Kind kind;
  Scope scope;
  std::string_view description;
  std::array<double, kEmphases> shares;  ///< Only a prover has more than the first.
};

/// In the order of their ids.
[[nodiscard]] std::span<const Method> all_methods();
/// Throws InputError on a name that is none.
[[nodiscard]] Method::Id method_named(const std::string& name);

}  // namespace hs
