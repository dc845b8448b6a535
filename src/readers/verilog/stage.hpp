#pragma once

#include <filesystem>
#include <map>

#include "base/files.hpp"
#include "readers/verilog/sources.hpp"

namespace hs::verilog {

/// A scratch directory with clean copies of a design's files, and of every file that they may include.
///
/// Yosys runs there. So it never sees a byte-order mark or a path that its scripts cannot spell, and a Yosys that is
/// confined to its working directory finds everything.
class Stage {
public:
  explicit Stage(const Sources& sources);

  [[nodiscard]] std::string operator/(std::string_view name) const { return scratch_ / name; }
  /// The text with the user's paths in place of the copies'.
  [[nodiscard]] std::string restored(std::string text) const;
  /// From a line of a copy to the user's own; without a source if there is no such line.
  [[nodiscard]] Place place(const std::string& copy, std::size_t line) const;
  /// The files and what they include, in order.
  [[nodiscard]] const Files& all() const { return all_; }

  std::vector<std::string> files;  ///< These are relative to the directory.
  std::vector<std::string> include_directories;
  std::string tests_formal;  ///< A file that does, if there is one.

private:
  /// A directory of the user's, and the one that stands for it.
  using Base = std::pair<std::filesystem::path, std::filesystem::path>;

  void add(const std::shared_ptr<const Outline>& source, const std::filesystem::path& copy);
  void add_named(const std::string& name, const Base& base, const std::filesystem::path& copy);
  [[nodiscard]] const Outline* original(const std::string& copy) const;

  ScratchDirectory scratch_;
  std::vector<Base> searched_;
  std::map<std::string, std::shared_ptr<const Outline>> originals_;
  Files all_;
};

}  // namespace hs::verilog
