#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <filesystem>
#include <optional>
#include <tuple>

#include "base/diagnostic.hpp"
#include "base/leftovers.hpp"
#include "base/limits.hpp"

namespace hs {
namespace {

[[noreturn]] void fail(std::string_view verb, const std::string& path) {
  throw InputError(fmt::format("cannot {} the file: {}", verb, std::strerror(errno)), path);
}

class Descriptor {
public:
  Descriptor(const std::string& path, int flags) : number_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
  explicit Descriptor(int open) : number_(fcntl(open, F_DUPFD_CLOEXEC, 0)) {}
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

/// Where a path leads through its links: to a file that need not exist, or to a descriptor of this process.
struct Destination {
  std::filesystem::path file;
  std::optional<int> descriptor;
};

Destination destination_of(std::filesystem::path path) {
  constexpr int kMostLinks = 40;
  std::error_code failed;
  for (int links = 0; links < kMostLinks && std::filesystem::is_symlink(path, failed); ++links) {
    const std::filesystem::path directory = std::filesystem::absolute(path, failed).parent_path();
    if (std::filesystem::equivalent(directory, "/proc/self/fd", failed)) return {path, std::stoi(path.filename())};
    path = directory / std::filesystem::read_symlink(path, failed);
  }
  return {path, {}};
}

/// Puts a whole new file in the place of `target`, with the owner and mode of the `old` one if there is one.
bool replace(const std::string& target, const struct stat* old, std::string_view content) {
  std::optional<Descriptor> file;
  const std::string partial = leftovers::create_path([&] {
    std::string name = fmt::format("{}.{}.partial", target, gettid());
    file.emplace(name, O_WRONLY | O_CREAT | O_EXCL);
    return name;
  });
  if (old != nullptr && file->number() >= 0) {
    // Only the superuser can give a file away, but the group may still be kept.
    std::ignore = fchown(file->number(), old->st_uid, old->st_gid) == 0 || fchown(file->number(), -1, old->st_gid) == 0;
    fchmod(file->number(), old->st_mode & ALLPERMS);
  }
  const bool done = file->write_all(content) && rename(partial.c_str(), target.c_str()) == 0;
  const int cause = errno;
  leftovers::remove_path(partial);
  errno = cause;
  return done;
}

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
  const Destination destination = destination_of(path);
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  bool done = false;
  if (destination.descriptor) {
    // As in `-o /dev/stdout >> log`, where opening the file anew would lose what it holds.
    done = Descriptor(*destination.descriptor).write_all(content);
  } else if (exists && !S_ISREG(old.st_mode)) {
    done = Descriptor(path, O_WRONLY).write_all(content);
  } else {
    done = replace(destination.file, exists ? &old : nullptr, content);
  }
  if (!done) fail("write", path);
}

void expect_writable(const std::string& path) {
  const Destination destination = destination_of(path);
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  errno = path.empty() ? ENOENT : EISDIR;
  if (!destination.file.has_filename() || (exists && S_ISDIR(old.st_mode))) fail("write", path);
  if (destination.descriptor) return;
  const std::filesystem::path folder = destination.file.parent_path() / ".";
  if (exists && !S_ISREG(old.st_mode) ? access(path.c_str(), W_OK) != 0 : access(folder.c_str(), W_OK | X_OK) != 0)
    fail("write", path);
}

void expect_writable_directory(const std::string& path) {
  std::error_code ignored;
  std::filesystem::path nearest = std::filesystem::absolute(path, ignored);
  while (!std::filesystem::exists(nearest, ignored) && nearest.has_relative_path()) nearest = nearest.parent_path();
  if (path.empty() || access((nearest / ".").c_str(), W_OK | X_OK) != 0)
    throw InputError(fmt::format("cannot write in the directory: {}", std::strerror(path.empty() ? ENOENT : errno)),
                     path);
}

bool is_same_file(const std::string& one, const std::string& other) {
  std::error_code ignored;
  if (std::filesystem::exists(one, ignored))
    return std::filesystem::is_regular_file(one, ignored) && std::filesystem::equivalent(one, other, ignored);
  const auto full = [&](const std::string& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(destination_of(path).file, ignored), ignored);
  };
  return full(one) == full(other);
}

void append_to_file(const std::string& path, std::string_view content) {
  if (!Descriptor(path, O_WRONLY | O_CREAT | O_APPEND).write_all(content)) fail("write", path);
}

ScratchDirectory::ScratchDirectory() {
  std::error_code missing;
  const std::filesystem::path base = std::filesystem::temp_directory_path(missing);
  path_ = leftovers::create_path([&] {
    std::string name = (missing ? "/tmp" : base) / "hyperstride-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) fail("create", name);
    return name;
  });
}

ScratchDirectory::~ScratchDirectory() { leftovers::remove_path(path_); }

}  // namespace hs
