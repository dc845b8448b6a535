#include "readers/verilog/elaborated.hpp"

#include "readers/verilog/outline.hpp"

namespace hs::verilog {

Path Path::operator()(const std::string& own, bool is_spelt) const {
  const std::string dot = name.empty() ? "" : ".";
  return {name + dot + own, reference + dot + escaped(own), can_be_referred_to && is_spelt};
}

Path Path::operator[](std::int64_t index) const {
  const std::string select = "[" + std::to_string(index) + "]";
  return {name + select, reference + select, can_be_referred_to};
}

Expression Elaborated::counter(std::optional<std::size_t> function) {
  Variable variable{{}, integer(0).shape, Variable::Kind::Local};
  variable.function = function;
  return read(add(std::move(variable)));
}

}  // namespace hs::verilog
