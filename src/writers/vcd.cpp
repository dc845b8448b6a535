#include "writers/vcd.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "model/bits.hpp"
#include "writers/story.hpp"

namespace hs {
namespace {

struct Wave {
  std::string code;
  const Run* run;
  const Value* value;  ///< Null for the marker of the loop.
  std::string last{};
};

std::string code_for(std::size_t number) {
  constexpr std::size_t kPrintable = '~' - '%' + 1;
  std::string code;
  do {
    code += static_cast<char>('%' + number % kPrintable);
  } while ((number /= kPrintable) > 0);
  return code;
}

std::string one_word(std::string text) {
  for (char& c : text) c = c <= ' ' || c == '$' ? '_' : c;
  return text;
}

/// Symbolic values use the `string` type that GTKWave and Surfer add to the format.
bool is_text(const Value& value) {
  return value.kind != Value::Kind::Boolean && value.kind != Value::Kind::Word && !value.is_integer();
}

Signals dumped_bits(const Value& value) {
  return value.is_integer() ? bits::resize(value.bits, value.bits.size() <= 32 ? 32 : 64, true) : value.bits;
}

std::string sample(const Wave& wave, Position time) {
  const Run& run = *wave.run;
  const bool ended = !run.loop() && time >= run.length();
  if (wave.value == nullptr) return run.loop() && time >= *run.loop() ? "1" : "0";
  const Snapshot& now = run.at(ended ? 0 : run.trace().at_time(time));
  if (is_text(*wave.value))
    return fmt::format("s{} ", ended ? "x" : one_word(read_value(*wave.value, std::cref(now)).text));
  std::string digits;
  for (const Signal bit : dumped_bits(*wave.value)) digits += ended ? 'x' : now(bit) ? '1' : '0';
  std::reverse(digits.begin(), digits.end());
  return digits.size() == 1 ? digits : "b" + digits + " ";
}

}  // namespace

std::string value_change_dump(const Problem& problem, const Result& result) {
  std::string text = fmt::format("$version hyperstride $end\n$comment verdict: {} $end\n$timescale 1 ns $end\n",
                                 name_of(result.verdict));
  std::vector<Wave> waves;
  Position length = 0;
  for (std::size_t place = 0; place < result.runs.size(); ++place) {
    const Quantifier& quantifier = problem.prefix[place];
    const Run& run = result.runs[place];
    length = std::max(length, run.length());
    waves.push_back({code_for(waves.size()), &run, nullptr});
    text += fmt::format("$scope module {} $end\n$var wire 1 {} in_loop $end\n", one_word(quantifier.name),
                        waves.back().code);
    for (const Symbol* symbol : recorded_symbols(*quantifier.model, run, quantifier.mentioned)) {
      const Value& value = symbol->value;
      waves.push_back({code_for(waves.size()), &run, &value});
      text += fmt::format("$var {} {} {} {} $end\n",
                          is_text(value)       ? "string"
                          : value.is_integer() ? "integer"
                                               : "wire",
                          is_text(value) ? 1 : dumped_bits(value).size(), waves.back().code, one_word(symbol->name));
    }
    text += "$upscope $end\n";
  }
  text += "$enddefinitions $end\n";
  for (Position time = 0; time < length; ++time) {
    text += fmt::format("#{}\n", time);
    for (Wave& wave : waves) {
      const std::string now = sample(wave, time);
      if (now != wave.last) text += (wave.last = now) + wave.code + "\n";
    }
  }
  return text + fmt::format("#{}\n", length);
}

}  // namespace hs
