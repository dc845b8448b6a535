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
  const Outline given(std::make_shared<const Source>(
      "", join(sources.options.defines, " ") + " " + join(sources.options.parameters, " ")));
  for (const std::string& name : given.strings) {
    for (const Base& base : searched_) add_named(name, base, base.second / name);
    add_named(name, searched_.back(), name);
  }
  // The name of a memory's file may be put together from parts.
  for (std::size_t i = 0; reads_memories_ && i < searched_.size(); ++i) link_neighbours(searched_[i]);
  if (reads_memories_) link_neighbours({".", "."});
}

void Stage::add(const std::shared_ptr<const Outline>& source, const fs::path& copy) {
  if (!originals_.emplace(copy, source).second) return;
  std::error_code ignored;
  fs::create_directories(fs::path(scratch_ / copy.string()).parent_path(), ignored);
  write(copy, source->text());

  if (source->tests_formal && tests_formal.empty()) tests_formal = source->name();
  reads_memories_ = reads_memories_ || source->text().find("$readmem") != std::string::npos;
  for (const std::string& name : source->strings) {
    add_named(name, {fs::path(source->name()).parent_path(), copy.parent_path()}, copy.parent_path() / name);
    for (const Base& base : searched_) add_named(name, base, base.second / name);
    // As in a simulator, the working directory comes first.
    add_named(name, searched_.back(), name);
    if (name.starts_with("..")) add_named(name, searched_.back(), copy.parent_path() / name);
  }
}

void Stage::write(const std::string& copy, std::string_view text) const {
  if (!(std::ofstream(scratch_ / copy) << text << std::endl))
    throw InputError("cannot write a scratch copy of the file", originals_.at(copy)->name());
}

bool Stage::rewrite(const std::function<std::string(const Outline&)>& edit) const {
  bool changed = false;
  for (const auto& [copy, source] : originals_) {
    const std::string text = edit(*source);
    changed = changed || text != source->text();
    write(copy, text);
  }
  return changed;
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

void Stage::link_neighbours(const Base& base) const {
  std::error_code ignored;
  fs::create_directories(scratch_ / base.second.string(), ignored);
  for (const fs::directory_entry& entry : fs::directory_iterator(base.first.empty() ? "." : base.first, ignored)) {
    // Yosys writes its output in this directory, and must not do so through a link.
    if (entry.path().filename().string().starts_with("hyperstride")) continue;
    fs::create_symlink(fs::absolute(entry.path()), scratch_ / (base.second / entry.path().filename()).string(),
                       ignored);
  }
}

const Source* Stage::original(const std::string& copy) const {
  const auto found = originals_.find(fs::path(copy).lexically_normal());
  return found == originals_.end() ? nullptr : found->second->source.get();
}

std::string Stage::restored(std::string text) const {
  for (std::size_t at = 0; (at = text.find("copy/", at)) != std::string::npos; ++at) {
    const std::size_t length = std::min(text.find_first_of(":'\" \n", at), text.size()) - at;
    if (const Source* source = original(text.substr(at, length))) {
      text.replace(at, length, source->name());
      at += source->name().size() - 1;
    }
  }
  return text;
}

}  // namespace hs::verilog
