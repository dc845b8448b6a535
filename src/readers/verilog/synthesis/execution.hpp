#pragma once

#include <span>

#include "readers/verilog/synthesis/assignments.hpp"
#include "readers/verilog/synthesis/patterns.hpp"
#include "readers/verilog/synthesis/storage.hpp"

namespace hs::verilog {

/// The signals whose changes wake a combinational process.
struct Sensitivity {
  std::set<std::size_t> variables;
  std::set<Net> nets{};
};

/// Runs a process once, on nets instead of values: both sides of each open branch run, and their assignments are
/// merged. Loops are unrolled and calls inlined. The meaning is that of a simulator (IEEE 1800-2017), on two values.
///
/// It throws InputError on what it cannot model. `expressions.cpp`, `variables.cpp` and `statements.cpp` hold its
/// parts.
class Execution {
public:
  /// What kind of process runs.
  struct Mode {
    bool is_initial = false;
    /// Set for a combinational block: what it assigns by blocking assignments.
    const std::set<std::size_t>* own = nullptr;
    std::optional<Sensitivity> sensitivity{};
    std::map<Net, Net> forced{};  ///< Nets that count as constants. Assumptions are then left out.
    std::set<Net> edges{};        ///< The nets that trigger it.
  };
  struct Effects {
    /// By variable and word, with the nonblocking assignments over the others.
    std::map<std::pair<std::size_t, std::size_t>, Assigned> words;
    std::vector<std::pair<std::size_t, words::Memory::Write>> writes;  ///< With their variables.
  };

  Execution(Storage& storage, Mode mode)
      : storage_(storage),
        design_(storage.design),
        builder_(storage.builder),
        mode_(std::move(mode)),
        assignments_(builder_) {}

  /// One that throws leaves no assignments behind.
  void run_whole(const Statement& statement);
  Nets value(const Expression& expression);
  /// For one of the edges of its mode.
  [[nodiscard]] bool has_read(Net edge) const { return edges_read_.contains(edge); }
  /// Ends the process, whose clock is only now known.
  Effects finish(const std::optional<words::Sense>& clock = {});

private:
  using Key = Assignments::Key;

  /// Where the bits of a target lie if `enable` holds.
  struct Window {
    Net enable = words::kOne;
    std::int64_t offset = 0;  ///< In the variable or the memory's word, of the target's bit 0.
    std::int64_t first = 0;   ///< The bits of the target that are in range.
    std::int64_t end = 0;
  };
  struct Address {
    std::size_t variable = 0;
    Nets bits;
    Net inside = words::kOne;
  };
  /// A select's lowest index, less that of its array.
  struct Ordinal {
    std::optional<std::int64_t> known;
    Nets bits{};  ///< Signed.
  };
  /// A bit of a combinational block's own variable, read before the block has assigned it.
  struct EarlyRead {
    Key key;
    std::size_t bit = 0;
    Net net = words::kZero;
    Place place;
  };

  // Expressions
  Nets operate(const Expression& expression);
  Nets conditional(const Expression& expression);
  Net matches(const Nets& selector, bool is_signed, const Expression& label, Matching matching,
              std::vector<Pattern>* patterns);
  Nets call(const Expression& expression);
  Nets system_function(const Expression& expression);
  /// The value from before any assignment of this step, but for the counters of the loops that run.
  Nets sampled(const Expression& expression);
  Nets delayed(const Nets& bits, bool cleared);
  Nets past(const Expression& expression, std::int64_t cycles);
  Net test(const Expression& condition) { return builder_.settled(builder_.any(value(condition))); }
  std::int64_t known(const Expression& expression, const char* what);
  /// Evaluates it, but keeps what it assigns only where `condition` holds.
  Nets value_if(Net condition, const Expression& expression);

  // Variables
  Nets part(const Expression& expression, std::int64_t first, std::size_t width);
  Nets selected(const Expression& select, const Ordinal& ordinal);
  Ordinal ordinal_of(const Expression& select);
  Net is_inside(const Nets& ordinal, std::size_t size);
  /// Set if the expression is a word of a memory.
  std::optional<Address> address_of(const Expression& expression);
  [[nodiscard]] Key key_of(std::size_t variable, std::size_t word, bool is_nonblocking = false) const;
  Nets current(std::size_t variable, std::size_t first, std::size_t width);
  Nets unassigned(const Key& key, std::size_t first, std::size_t width);
  Nets refused(std::size_t width, const std::string& message);
  [[nodiscard]] bool is_unheard(std::size_t variable, const Nets& nets) const;
  std::vector<Window> windows(const Expression& target, std::optional<Address>& address);
  void assign(const Expression& target, const Nets& value, bool is_nonblocking);
  void store(std::size_t variable, std::size_t first, const Nets& value, Net enable, bool is_nonblocking);

  // Statements
  void run(const Statement& statement);
  void run_all(std::span<const Statement> statements);
  void run_block(const Statement& block);
  void run_case(const Statement& statement);
  void run_loop(const Statement& loop, bool from_its_test);
  void assume(const Statement& statement);
  void load(const Statement& statement);
  Assignments::Layer branch(Net taken, const std::function<void()>& body);
  void when(Net condition, const std::function<void()>& body, const std::function<void()>& otherwise = {});
  /// True where a `break`, `return` or the like is on its way out.
  Net leaving();
  void unless_leaving(Net left, const std::function<void()>& rest);
  [[noreturn]] void refuse(const std::string& message) const { storage_.netlist.refuse(message, builder_.place); }

  Storage& storage_;
  const Elaborated& design_;
  words::Builder& builder_;
  Mode mode_;
  Assignments assignments_;
  Effects effects_;
  std::set<Net> edges_read_;
  Net guard_ = words::kOne;                   ///< The branches that lead here.
  std::vector<Key> labels_;                   ///< Of the open blocks of this call.
  std::map<std::size_t, std::size_t> calls_;  ///< By function: how many are under way.
  std::vector<const Statement*> loops_;
  bool is_sampling_ = false;
  std::size_t call_depth_ = 0;
  std::size_t nesting_ = 0;
  std::size_t rounds_ = 0;
  std::optional<words::Sense> property_clock_;
  /// The registers and assumptions that go by the clock of the process.
  std::vector<std::size_t> clocked_registers_;
  std::vector<std::size_t> clocked_assumptions_;
  std::map<Net, EarlyRead> early_reads_;  ///< By the net that stands for each until the block ends.
};

/// The value of an expression that reads no signal, if it has one. Throws InputError.
[[nodiscard]] Nets constant_value(const Elaborated& design, const Expression& expression, const Place& place,
                                  const Budget& budget);

}  // namespace hs::verilog
