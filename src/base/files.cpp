#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <filesystem>

#include "base/diagnostic.hpp"
#include "base/limits.hpp"

namespace hs {
namespace {

[[noreturn]] void fail(std::string_view verb, const std::string& path) {
  throw InputError(fmt::format("cannot {} the file: {}", verb, std::strerror(errno)), path);
}

class Descriptor {
public:
  Descriptor(const std::string& path, int flags) : number_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  [[nodiscard]] int number() const { return number_; }

  [[nodiscard]] bool write_all(std::string_view content) const {
    while (number_ >= 0 && !content.empty()) {
      const ssize_t written = write(number_, content.data(), content.size());
      if (written < 0 && errno != EINTR) return false;
      content.remove_prefix(std::max<ssize_t>(written, 0));
    }
    return number_ >= 0 && (fsync(number_) == 0 || errno == EINVAL || errno == EROFS);
  }

private:
  int number_;
};

}  // namespace

std::string read_file(const std::string& path) {
  const Descriptor file(path, O_RDONLY);
  struct stat status {};
  if (file.number() < 0 || fstat(file.number(), &status) != 0) fail("read", path);
  std::string content;
  std::array<char, 65536> block{};
  while (std::max<std::size_t>(status.st_size, content.size()) <= limits::kFileBytes) {
    const ssize_t got = read(file.number(), block.data(), block.size());
    if (got == 0) return content;
    if (got < 0 && errno != EINTR) fail("read", path);
    content.append(block.data(), std::max<ssize_t>(got, 0));
  }
  throw InputError(fmt::format("the file is larger than the limit of {} MiB", limits::kFileBytes >> 20U), path);
}

void write_file(const std::string& path, std::string_view content) {
  std::error_code ignored;
  const auto status = std::filesystem::status(path, ignored);
  if (exists(status) && !is_regular_file(status)) {
    // A device or a pipe must not be replaced.
    if (!Descriptor(path, O_WRONLY).write_all(content)) fail("write", path);
    return;
  }
  const std::string target = exists(status) ? std::filesystem::canonical(path, ignored).string() : path;
  const std::string partial = fmt::format("{}.{}.partial", target, getpid());
  if (Descriptor(partial, O_WRONLY | O_CREAT | O_EXCL).write_all(content) &&
      rename(partial.c_str(), target.c_str()) == 0) {
    return;
  }
  const int cause = errno;
  unlink(partial.c_str());
  errno = cause;
  fail("write", path);
}

void append_to_file(const std::string& path, std::string_view content) {
  if (!Descriptor(path, O_WRONLY | O_CREAT | O_APPEND).write_all(content)) fail("write", path);
}

ScratchDirectory::ScratchDirectory() {
  std::error_code missing;
  const std::filesystem::path base = std::filesystem::temp_directory_path(missing);
  path_ = ((missing ? "/tmp" : base) / "hyperstride-XXXXXX").string();
  if (mkdtemp(path_.data()) == nullptr) fail("create", path_);
}

ScratchDirectory::~ScratchDirectory() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace hs
