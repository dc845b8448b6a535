#pragma once

#include "readers/expression/operations.hpp"

namespace hs {

/// Gives expressions their values. A subclass says what names and temporal operators mean.
class Interpreter {
public:
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;
  virtual ~Interpreter() = default;

  Value value(const Expr& expr);
  std::int64_t constant(const Expr& expr) { return operations(expr).constant(value(expr)); }
  [[nodiscard]] Operations operations(const Expr& at) const { return {circuit_, at.span, lenient_}; }

protected:
  Interpreter(Circuit& circuit, bool lenient) : circuit_(circuit), lenient_(lenient) {}

  /// Takes names, members, indices, `next` and temporal operators, and leaves the rest to `compute`.
  virtual Value interpret(const Expr& expr) = 0;
  Value compute(const Expr& expr);
  /// `array[index]`, with the hazards of both.
  Value element(const Expr& at, const Value& array, const Value& index);

private:
  Value junction(const Expr& expr, const std::vector<Value>& args);
  Value cases(const Expr& expr, const std::vector<Value>& args);
  Value strict(const Expr& expr, const std::vector<Value>& args);
  Value binary(const Expr& expr, const Value& a, const Value& b);

  Circuit& circuit_;
  bool lenient_;
  std::size_t depth_ = 0;
};

}  // namespace hs
