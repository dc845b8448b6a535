#include "readers/btor2/operators.hpp"

#include <algorithm>
#include <set>

namespace hs::btor2 {
namespace {

using words::Nets;
using Op = words::Operation;

struct Plain {
  Op operation;
  std::size_t arity;
  bool is_predicate = false;
  bool is_signed = false;
  bool inverted = false;
};

const std::map<std::string_view, Plain>& plain_operators() {
  static const std::map<std::string_view, Plain> operators{{"not", {Op::Not, 1}},
                                                           {"neg", {Op::Negate, 1}},
                                                           {"redand", {Op::AllOf, 1, true}},
                                                           {"redor", {Op::AnyOf, 1, true}},
                                                           {"redxor", {Op::Parity, 1, true}},
                                                           {"and", {Op::And, 2}},
                                                           {"or", {Op::Or, 2}},
                                                           {"xor", {Op::Xor, 2}},
                                                           {"xnor", {Op::Xnor, 2}},
                                                           {"iff", {Op::Xnor, 2}},
                                                           {"nand", {Op::And, 2, false, false, true}},
                                                           {"nor", {Op::Or, 2, false, false, true}},
                                                           {"add", {Op::Add, 2}},
                                                           {"sub", {Op::Subtract, 2}},
                                                           {"mul", {Op::Multiply, 2}},
                                                           {"sll", {Op::ShiftLeft, 2}},
                                                           {"srl", {Op::ShiftRight, 2}},
                                                           {"sra", {Op::ShiftRightKeepingSign, 2, false, true}},
                                                           {"eq", {Op::Equal, 2, true}},
                                                           {"neq", {Op::Unequal, 2, true}},
                                                           {"ult", {Op::Less, 2, true}},
                                                           {"ulte", {Op::AtMost, 2, true}},
                                                           {"ugt", {Op::Greater, 2, true}},
                                                           {"ugte", {Op::AtLeast, 2, true}},
                                                           {"usubo", {Op::Less, 2, true}},
                                                           {"slt", {Op::Less, 2, true, true}},
                                                           {"slte", {Op::AtMost, 2, true, true}},
                                                           {"sgt", {Op::Greater, 2, true, true}},
                                                           {"sgte", {Op::AtLeast, 2, true, true}}};
  return operators;
}

}  // namespace

std::size_t Operators::arity(std::string_view name) {
  static const std::set<std::string_view> binary{"implies", "rol",   "ror",   "udiv",  "sdiv",  "urem",  "srem",
                                                 "smod",    "uaddo", "saddo", "ssubo", "umulo", "smulo", "sdivo"};
  if (const auto plain = plain_operators().find(name); plain != plain_operators().end()) return plain->second.arity;
  return name == "inc" || name == "dec" ? 1 : binary.contains(name) ? 2 : 0;
}

Nets Operators::cell(Op operation, std::size_t width, const Nets& a, const Nets& b, bool is_signed) {
  netlist_.cells.push_back({operation, netlist_.fresh(width), a, b, {}, is_signed, is_signed, 0, place});
  return netlist_.cells.back().y;
}

Nets Operators::choose(const Nets& select, const Nets& high, const Nets& low) {
  Nets result = cell(Op::Choose, low.size(), low, high);
  netlist_.cells.back().select = select;
  return result;
}

Nets Operators::indexed(Op operation, std::size_t width, const Nets& a, const Nets& index) {
  Nets result = cell(operation, width, a);
  netlist_.cells.back().select = index;
  return result;
}

// Unlike Verilog, SMT-LIB defines division by zero. The divisor is made 1 there, so that no cell is ever undefined.
Nets Operators::divide(std::string_view name, const Nets& a, const Nets& b) {
  const Nets by_zero = cell(Op::NoneOf, 1, b);
  Nets divisor = b;
  divisor[0] = cell(Op::Or, 1, {b[0]}, by_zero)[0];
  const Op operation = name.ends_with("div") ? Op::Divide : name == "smod" ? Op::FloorRemainder : Op::Remainder;
  const Nets result = cell(operation, a.size(), a, divisor, name[0] == 's');
  if (operation != Op::Divide) return choose(by_zero, a, result);
  Nets special(a.size(), name == "udiv" ? words::kOne : cell(Op::Not, 1, {a.back()})[0]);
  special[0] = words::kOne;
  return choose(by_zero, special, result);
}

Nets Operators::overflows(std::string_view name, const Nets& a, const Nets& b) {
  const bool is_signed = name[0] == 's';
  if (name == "sdivo") {
    Nets least(a.size(), words::kZero);
    least.back() = words::kOne;
    const Nets is_least = cell(Op::Equal, 1, a, least);
    return cell(Op::Both, 1, is_least, cell(Op::AllOf, 1, b));
  }
  const Op operation = name.ends_with("addo") ? Op::Add : name == "ssubo" ? Op::Subtract : Op::Multiply;
  const Nets exact = cell(operation, 2 * a.size(), a, b, is_signed);
  return cell(Op::Unequal, 1, exact, Nets(exact.begin(), exact.begin() + std::ssize(a)), is_signed);
}

Nets Operators::rotate(bool left, Nets a, const Nets& b) {
  std::size_t distance = 1 % a.size();
  for (const words::Net bit : b) {
    Nets turned = a;
    std::rotate(turned.begin(), turned.begin() + static_cast<std::ptrdiff_t>(left ? a.size() - distance : distance),
                turned.end());
    if (distance != 0) a = choose({bit}, turned, a);
    distance = 2 * distance % a.size();
  }
  return a;
}

Nets Operators::apply(std::string_view name, const Nets& a, const Nets& b) {
  if (const auto found = plain_operators().find(name); found != plain_operators().end()) {
    const Plain& plain = found->second;
    const Nets result = cell(plain.operation, plain.is_predicate ? 1 : a.size(), a, b, plain.is_signed);
    return plain.inverted ? cell(Op::Not, a.size(), result) : result;
  }
  if (name == "inc" || name == "dec") return cell(name == "inc" ? Op::Add : Op::Subtract, a.size(), a, {words::kOne});
  if (name == "implies") return cell(Op::Or, a.size(), cell(Op::Not, a.size(), a), b);
  if (name == "rol" || name == "ror") return rotate(name == "rol", a, b);
  return name.ends_with('o') ? overflows(name, a, b) : divide(name, a, b);
}

}  // namespace hs::btor2
