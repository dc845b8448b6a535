#include "outputs.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "base/files.hpp"

namespace hs::cli {

Outputs::Outputs(const Arguments& arguments, const std::vector<std::string>& files,
                 const std::vector<std::string>& directories) {
  for (const std::string& option : directories) {
    if (arguments.has(option)) expect_writable_directory(arguments.text(option));
  }
  for (const std::string& option : files) {
    const std::string path = arguments.text(option);
    if (!arguments.has(option) || (option == "output" && (path == "-" || path.empty()))) continue;
    expect_writable(path);
    for (const auto& [other, known] : paths_) {
      if (is_same_file(path, known))
        throw InputError(fmt::format("--{} and --{} name the same file", other, option), path);
    }
    paths_.emplace_back(option, path);
  }
  for (const std::string& input : arguments.files) expect_apart_from(input);
}

void Outputs::expect_apart_from(const Sources& inputs) const {
  for (const auto& input : inputs) expect_apart_from(input->name());
}

void Outputs::expect_apart_from(const std::string& input) const {
  for (const auto& [option, path] : paths_) {
    if (is_same_file(path, input))
      throw InputError(fmt::format("--{} would overwrite this input; give it another file", option), input);
  }
}

}  // namespace hs::cli
