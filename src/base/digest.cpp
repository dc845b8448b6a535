#include "base/digest.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

namespace hs {
namespace {

using Word = std::uint32_t;
constexpr std::size_t kBlock = 64;

/// The first 32 bits of the fractions of some root of the first primes.
template <std::size_t Count>
std::array<Word, Count> root_fractions(double (*root)(double)) {
  std::vector<int> primes;
  for (int n = 2; primes.size() < Count; ++n) {
    if (std::none_of(primes.begin(), primes.end(), [n](int prime) { return n % prime == 0; })) primes.push_back(n);
  }
  std::array<Word, Count> words{};
  for (std::size_t i = 0; i < Count; ++i) words[i] = static_cast<Word>(std::ldexp(std::fmod(root(primes[i]), 1), 32));
  return words;
}

void compress(std::array<Word, 8>& state, std::string_view block) {
  static const std::array<Word, 64> constants = root_fractions<64>(std::cbrt);
  using std::rotr;
  std::array<Word, 64> w{};
  for (std::size_t i = 0; i < kBlock; ++i) w[i / 4] = w[i / 4] << 8U | static_cast<unsigned char>(block[i]);
  for (std::size_t i = 16; i < w.size(); ++i) {
    w[i] = w[i - 16] + (rotr(w[i - 15], 7) ^ rotr(w[i - 15], 18) ^ w[i - 15] >> 3U) + w[i - 7] +
           (rotr(w[i - 2], 17) ^ rotr(w[i - 2], 19) ^ w[i - 2] >> 10U);
  }
  std::array<Word, 8> round = state;
  for (std::size_t i = 0; i < w.size(); ++i) {
    const auto [a, b, c, d, e, f, g, h] = round;
    const Word first = h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + ((e & f) ^ (~e & g)) + constants[i] + w[i];
    const Word second = (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    round = {first + second, a, b, c, d + first, e, f, g};
  }
  for (std::size_t i = 0; i < state.size(); ++i) state[i] += round[i];
}

}  // namespace

std::string sha256(std::string_view bytes) {
  std::array<Word, 8> state = root_fractions<8>(std::sqrt);
  const std::size_t whole = bytes.size() - bytes.size() % kBlock;
  std::string tail = std::string(bytes.substr(whole)) + '\x80';
  tail.resize((tail.size() + 8 + kBlock - 1) / kBlock * kBlock);
  for (std::size_t i = 0; i < 8; ++i)
    tail[tail.size() - 1 - i] = static_cast<char>(std::uint64_t{8} * bytes.size() >> 8 * i);
  for (const std::string_view part : {bytes.substr(0, whole), std::string_view(tail)}) {
    for (std::size_t at = 0; at < part.size(); at += kBlock) compress(state, part.substr(at, kBlock));
  }
  std::string text;
  for (const Word word : state) text += fmt::format("{:08x}", word);
  return text;
}

}  // namespace hs
