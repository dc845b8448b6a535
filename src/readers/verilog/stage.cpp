#include "readers/verilog/stage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "base/text.hpp"

namespace hs::verilog {
namespace {

namespace fs = std::filesystem;

/// The copies mirror the directories of the originals, so that `..` leads to the same files.
fs::path mirrored(const fs::path& path) {
  std::error_code ignored;
  const fs::path full = fs::absolute(path.empty() ? "." : path, ignored);
  std::string plain = "copy";
  for (const char c :
       (fs::is_directory(full, ignored) ? fs::weakly_canonical(full, ignored)
                                        : fs::weakly_canonical(full.parent_path(), ignored) / full.filename())
           .string()) {
    const bool harmless = is_letter(c) || is_digit(c) || c == '/' || c == '.' || c == '-';
    plain += harmless ? std::string(1, c) : fmt::format("_{:02x}_", static_cast<unsigned char>(c));
  }
  return plain;
}

}  // namespace

Stage::Stage(const Sources& sources) {
  for (const std::string& directory : sources.options.include_directories) {
    if (std::error_code ignored; !fs::is_directory(directory, ignored))
      throw InputError("there is no such include directory", directory);
    searched_.emplace_back(directory, mirrored(directory));
  }
  for (const auto& file : sources.files) {
    const Base beside(fs::path(file->name()).parent_path(), mirrored(file->name()).parent_path());
    if (std::find(searched_.begin(), searched_.end(), beside) == searched_.end()) searched_.push_back(beside);
  }
  searched_.emplace_back("", mirrored("."));
  for (const Base& base : searched_) include_directories.push_back(base.second);

  for (const auto& file : sources.files) {
    files.push_back(mirrored(file->name()));
    add(file, files.back());
  }
  for (const std::string& define : sources.options.defines) {
    for (const std::string& name : Outline(std::make_shared<const Source>("", "`define " + define)).includes) {
      for (const Base& base : searched_) add_named(name, base, base.second / name);
    }
  }
}

void Stage::add(const std::shared_ptr<const Outline>& source, const fs::path& copy) {
  if (!originals_.emplace(copy, source).second) return;
  std::error_code ignored;
  fs::create_directories(fs::path(scratch_ / copy.string()).parent_path(), ignored);
  if (!(std::ofstream(scratch_ / copy.string()) << source->text() << std::endl))
    throw InputError("cannot write a scratch copy of the file", source->name());
  all_.push_back(source);

  if (source->tests_formal && tests_formal.empty()) tests_formal = source->name();
  for (const std::string& name : source->includes) {
    add_named(name, {fs::path(source->name()).parent_path(), copy.parent_path()}, copy.parent_path() / name);
    for (const Base& base : searched_) add_named(name, base, base.second / name);
  }
}

void Stage::add_named(const std::string& name, const Base& base, const fs::path& copy) {
  const fs::path target = copy.lexically_normal();
  const fs::path file = base.first / name;
  std::error_code ignored;
  if (target.is_absolute() || target.string().starts_with("..") || originals_.contains(target) ||
      !fs::is_regular_file(file, ignored))
    return;
  fs::create_directories(scratch_ / base.second.string(), ignored);
  add(read_outline(file), target);
}

const Outline* Stage::original(const std::string& copy) const {
  auto found = originals_.find(copy);
  if (found == originals_.end()) found = originals_.find(fs::path(copy).lexically_normal());
  return found == originals_.end() ? nullptr : found->second.get();
}

Place Stage::place(const std::string& copy, std::size_t line) const {
  const Outline* file = line == 0 ? nullptr : original(copy);
  // A macro of several lines makes Yosys count too far.
  return file == nullptr ? Place()
                         : Place{file->source, std::min(line, file->source->line_of(file->text().size()) + 1)};
}

std::string Stage::restored(std::string text) const {
  for (std::size_t at = 0; (at = text.find("copy/", at)) != std::string::npos; ++at) {
    const std::size_t length = std::min(text.find_first_of(":'\" \n", at), text.size()) - at;
    if (const Outline* source = original(text.substr(at, length))) {
      text.replace(at, length, source->name());
      at += source->name().size() - 1;
    }
  }
  return text;
}

}  // namespace hs::verilog
