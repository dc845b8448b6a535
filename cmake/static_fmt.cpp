// Debian has fmt as a shared library only. A static program gets the one function that it needs from the headers.

#define FMT_HEADER_ONLY
#include <fmt/format.h>

namespace {

[[gnu::used]] constexpr std::string (*kEmitted)(fmt::string_view, fmt::format_args) = fmt::vformat;

}  // namespace
