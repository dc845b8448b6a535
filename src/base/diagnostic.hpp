#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace hs {

/// A named text in UTF-8 whose lines end in a line feed.
class Source {
public:
  /// `bytes` are what the text was decoded from, if that is something else.
  Source(std::string name, std::string text, std::string bytes = {});

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::string& bytes() const { return bytes_.empty() ? text_ : bytes_; }
  /// The line, counted from 0, that holds a byte offset.
  [[nodiscard]] std::size_t line_of(std::size_t offset) const;
  [[nodiscard]] std::size_t line_start(std::size_t line) const { return line_starts_[line]; }

private:
  std::string name_;
  std::string text_;
  std::string bytes_;
  std::vector<std::uint32_t> line_starts_;
};

using Sources = std::vector<std::shared_ptr<const Source>>;

/// Adds the file unless one of its name is there.
void add_once(Sources& files, const std::shared_ptr<const Source>& file);

/// A range of bytes in a source, which must outlive it.
struct Span {
  const Source* source = nullptr;
  std::size_t begin = 0;
  std::size_t end = 0;

  /// The text of a formula or a NuSMV model on one line, without comments, and shortened to about `most` bytes.
  /// Unshortened, it reads as the text itself does.
  [[nodiscard]] std::string excerpt(std::size_t most = std::string::npos) const;
  /// file:line:column
  [[nodiscard]] std::string where() const;
};

/// A message about an input. Line and column count from 1, and are 0 where there is no place to point at.
struct Diagnostic {
  explicit Diagnostic(std::string text, std::string path = {}) : message(std::move(text)), file(std::move(path)) {}
  Diagnostic(const Span& at, std::string text);

  /// `file:line:column: severity: message`, then the line and a caret.
  [[nodiscard]] std::string render(std::string_view severity) const;

  std::string message;
  std::string file;
  std::size_t line = 0;
  std::size_t column = 0;
  std::string quotation;
  bool is_note = false;  ///< Among warnings: it is only for information.
};

using Warnings = std::vector<Diagnostic>;

/// Bad usage or input.
class InputError : public std::runtime_error {
public:
  explicit InputError(const std::string& message, const std::string& file = {})
      : InputError(Diagnostic(message, file)) {}
  InputError(const Span& at, const std::string& message) : InputError(Diagnostic(at, message)) {}

  explicit InputError(Diagnostic diagnostic)
      : std::runtime_error(diagnostic.render("error")), diagnostic_(std::move(diagnostic)) {}

  [[nodiscard]] const Diagnostic& diagnostic() const { return diagnostic_; }

private:
  Diagnostic diagnostic_;
};

/// A check of the program's own work failed.
class InternalError : public std::logic_error {
public:
  using std::logic_error::logic_error;
};

/// "; did you mean 'x'?" for the nearest of `names`, or nothing if none is near.
[[nodiscard]] std::string suggestion(std::string_view misspelt, const std::vector<std::string>& names);

}  // namespace hs
