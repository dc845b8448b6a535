#include "readers/verilog/synthesis/memory_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "readers/words/builder.hpp"

namespace hs::verilog {
namespace {

words::Nets digits(const Span& at, std::size_t bits_each) {
  words::Nets bits;
  for (std::size_t i = at.end; i-- > at.begin;) {
    const char digit = lower_case(at.source->text().substr(i, 1))[0];
    if (digit == '_') continue;
    const std::size_t value = std::string_view("0123456789abcdef").find(digit);
    if (digit != 'x' && digit != 'z' && value >= 1U << bits_each)
      throw InputError({at.source, i, i}, bits_each == 1 ? "expected a binary digit" : "expected a hexadecimal digit");
    for (std::size_t bit = 0; bit < bits_each; ++bit)
      bits.push_back(value == std::string_view::npos ? words::kUndefined : value >> bit & 1U);
  }
  if (bits.empty()) throw InputError(at, "expected a number");
  return bits;
}

}  // namespace

void read_memory_file(const Source& file, bool is_hexadecimal, const LoadRange& range, std::size_t width,
                      const std::function<void(std::int64_t, std::size_t, const words::Nets&)>& store) {
  const std::string& text = file.text();
  const auto [least, most] = std::minmax(range.first, range.last);
  std::int64_t address = range.first;
  std::size_t within = 0;
  for (std::size_t at = 0; (at = text.find_first_not_of(" \t\n\f\v", at)) < text.size();) {
    const bool is_block = text.compare(at, 2, "/*") == 0;
    if (is_block || text.compare(at, 2, "//") == 0) {
      at = std::min(text.find(is_block ? "*/" : "\n", at + 2), text.size()) + (is_block ? 2 : 1);
      continue;
    }
    const Span word{&file, at, std::min(text.find_first_of(" \t\n\f\v/", at + 1), text.size())};
    at = word.end;
    if (text[word.begin] == '@') {
      const std::optional<std::int64_t> given = words::number_in(digits({&file, word.begin + 1, word.end}, 4), false);
      if (!given || *given < least || *given > most)
        throw InputError(word, fmt::format("this address is not from {} to {}", least, most));
      std::tie(address, within) = std::pair(*given, 0);
    } else if (address >= least && address <= most) {  // A simulator passes over the words that do not fit.
      store(address, within, words::resized(digits(word, is_hexadecimal ? 4 : 1), width, false));
      within = (within + 1) % range.words_each;
      if (within == 0) address += range.first <= range.last ? 1 : -1;
    }
  }
}

}  // namespace hs::verilog
