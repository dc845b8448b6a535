#include "readers/verilog/constants.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace hs::verilog {

void add_constants(const Elaborated& design, Model& model) {
  std::set<std::string> taken;
  for (const Variable& variable : design.variables) taken.insert(variable.path.name);
  const auto add = [&](const std::string& name, const Constant& constant) {
    if (!taken.insert(name).second) return;
    if (constant.bits.empty() ||
        std::any_of(constant.bits.begin(), constant.bits.end(), [](Net bit) { return bit > words::kOne; })) {
      model.refused_names[name] = fmt::format("the constant '{}' is no number, or has an x or z in it", constant.name);
      return;
    }
    Signals bits;
    for (const Net bit : constant.bits) bits.push_back(Signal::constant(bit == words::kOne));
    model.parameters[name] = bits.size() == 1 ? Value::word(bits, false) : Value::shaped(bits, constant.shape);
  };
  const auto add_imports = [&](const std::vector<std::string>& imports) {
    for (const std::string& import : imports) {
      for (const Constant& constant : design.constants) {
        if (constant.name == import || constant.name == import + constant.short_name)
          add(constant.short_name, constant);
      }
    }
  };
  const auto is_global = [](const Constant& constant) { return constant.name.starts_with(kUnit); };
  for (const Constant& constant : design.constants) add(constant.name, constant);
  add_imports(design.imports);
  for (const Constant& constant : design.constants) {
    if (is_global(constant)) add(constant.short_name, constant);
  }
  add_imports(design.global_imports);

  std::map<std::string, const Constant*> bare;
  for (const Constant& constant : design.constants) {
    if (constant.short_name.empty() || taken.contains(constant.short_name)) continue;
    const Constant* first = bare.emplace(constant.short_name, &constant).first->second;
    if (first->bits == constant.bits) continue;
    taken.insert(constant.short_name);
    model.refused_names[constant.short_name] = fmt::format("'{}' could be {} or {}, which differ; write one of those",
                                                           constant.short_name, first->name, constant.name);
  }
  for (const auto& [name, constant] : bare) add(name, *constant);
}

}  // namespace hs::verilog
