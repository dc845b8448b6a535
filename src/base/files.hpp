#pragma once

#include <string>
#include <string_view>

namespace hs {

/// The bytes of a file, which may be a pipe. Throws InputError.
[[nodiscard]] std::string read_file(const std::string& path);

/// Writes a file whole or not at all, and keeps its mode. A device, a pipe or a descriptor such as /dev/stdout is
/// written in place. Throws InputError.
void write_file(const std::string& path, std::string_view content);

/// Throws InputError now if `write_file` would later. It changes nothing.
void expect_writable(const std::string& path);
/// The same for files in a directory, which need not exist yet.
void expect_writable_directory(const std::string& path);
/// True if writing to one path would change the ordinary file at the other.
[[nodiscard]] bool is_same_file(const std::string& one, const std::string& other);

/// Adds to the end of a file with one write, and waits until it is on the disk. Throws InputError.
void append_to_file(const std::string& path, std::string_view content);

/// A private directory that goes away with the object.
class ScratchDirectory {
public:
  ScratchDirectory();
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;
  ~ScratchDirectory();

  [[nodiscard]] std::string operator/(std::string_view name) const { return path_ + "/" + std::string(name); }

private:
  std::string path_;
};

}  // namespace hs
