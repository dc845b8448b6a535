#include "readers/decode.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace hs {
namespace {

class CleanText {
public:
  void add(char32_t c) {
    const bool after_return = after_return_;
    after_return_ = c == '\r';
    if ((c == '\n' && after_return) || c == 0xFEFF || c == 0x200B || c == 0x1A) return;
    if (c == '\r' || c == 0x2028 || c == 0x2029) c = '\n';
    if (c == 0xA0 || c == 0x202F || c == 0x3000 || (c >= 0x2000 && c <= 0x200A)) c = ' ';
    if (c < 0x80) {
      text += static_cast<char>(c);
      return;
    }
    if ((c >= 0xD800 && c < 0xE000) || c > 0x10FFFF) c = 0xFFFD;
    const unsigned more = c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
    text += static_cast<char>(0xFF80U >> more | c >> (6 * more));
    for (unsigned i = more; i-- > 0;) text += static_cast<char>(0x80U | (c >> (6 * i) & 0x3FU));
  }

  std::string text;

private:
  bool after_return_ = false;
};

unsigned byte_at(std::string_view bytes, std::size_t at) { return static_cast<unsigned char>(bytes[at]); }

void add_utf16(CleanText& clean, std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    return byte_at(bytes, at + (big_endian ? 0 : 1)) << 8U | byte_at(bytes, at + (big_endian ? 1 : 0));
  };
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t c = unit(at);
    if (c >> 10U == 0x36 && at + 3 < bytes.size() && unit(at + 2) >> 10U == 0x37) {
      at += 2;
      c = 0x10000 + ((c & 0x3FFU) << 10U | (unit(at) & 0x3FFU));
    }
    clean.add(c);
  }
}

void add_utf8(CleanText& clean, std::string_view bytes) {
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    char32_t c = byte_at(bytes, at);
    const std::size_t more = c >= 0xF5 ? 0 : c >= 0xF0 ? 3 : c >= 0xE0 ? 2 : c >= 0xC2 ? 1 : 0;
    if (more > 0) {
      const std::string_view tail = bytes.substr(at + 1, more);
      if (tail.size() == more && std::all_of(tail.begin(), tail.end(), continues_character)) {
        c &= 0x3FU >> more;
        for (std::size_t i = 0; i < more; ++i) c = c << 6U | (byte_at(bytes, ++at) & 0x3FU);
      }
    }
    clean.add(c);
  }
}

}  // namespace

std::shared_ptr<const Source> decode(std::string name, std::string_view bytes) {
  CleanText clean;
  clean.text.reserve(bytes.size());
  const auto zeros_from = [&](std::size_t first) {
    const std::string_view head = bytes.substr(0, 64);
    std::size_t zeros = 0;
    for (std::size_t at = first; at < head.size(); at += 2) zeros += head[at] == 0 ? 1 : 0;
    return zeros * 4 > head.size();
  };
  const bool big_endian = bytes.starts_with("\xFE\xFF") || zeros_from(0);
  if (big_endian || bytes.starts_with("\xFF\xFE") || zeros_from(1)) {
    add_utf16(clean, bytes, big_endian);
  } else {
    add_utf8(clean, bytes);
  }
  const bool is_same = clean.text == bytes;
  return std::make_shared<const Source>(std::move(name), std::move(clean.text), std::string(is_same ? "" : bytes));
}

}  // namespace hs
