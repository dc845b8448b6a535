#include "arguments.hpp"

#include <fmt/core.h>

#include <boost/program_options.hpp>
#include <charconv>
#include <cmath>
#include <sstream>

#include "base/diagnostic.hpp"
#include "base/sorted.hpp"
#include "base/text.hpp"

namespace hs::cli {
namespace {

namespace po = boost::program_options;

po::options_description describe(const std::vector<Option>& options) {
  constexpr unsigned kHelpWidth = 100;
  po::options_description description("Options", kHelpWidth);
  for (const Option& option : options) {
    if (option.value.empty()) {
      description.add_options()(option.name.c_str(), option.help.c_str());
    } else {
      description.add_options()(option.name.c_str(), po::value<std::string>()->value_name(option.value),
                                option.help.c_str());
    }
  }
  description.add_options()("help,h", "show this help");
  return description;
}

template <class Number>
std::optional<Number> parse_number(const std::string& text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

}  // namespace

Arguments::Arguments(const std::vector<Option>& options, const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const Option& option : options) names.push_back("--" + split(option.name, ',')[0]);
  try {
    // An abbreviation that works today would break with the next new option.
    const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
    for (const po::option& given :
         po::command_line_parser(words).options(describe(options)).style(style).run().options) {
      if (given.position_key >= 0) {
        append(files, given.value);
        continue;
      }
      const std::size_t index = std::find(names.begin(), names.end(), "--" + given.string_key) - names.begin();
      if (has(given.string_key) && !given.value.empty() && !options[index].repeats)
        throw InputError(names[index] + " is given twice");
      const std::string& last = given.original_tokens.back();
      if (given.original_tokens.size() > 1 &&
          std::find(names.begin(), names.end(), last.substr(0, last.find('='))) != names.end())
        throw InputError(fmt::format("{} needs a value, and is followed by the option {}", names[index], last));
      append(values_[given.string_key], given.value);
    }
  } catch (const po::unknown_option& error) {
    const std::string name = error.get_option_name();
    throw InputError(fmt::format("unknown option '{}'{}", name, suggestion(name.substr(0, name.find('=')), names)));
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
}

std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::string Arguments::text(const std::string& name, const std::string& otherwise) const {
  return all(name).empty() ? otherwise : all(name)[0];
}

std::vector<std::string> Arguments::list(const std::string& name) const { return split(join(all(name), ","), ','); }

std::optional<std::size_t> Arguments::count(const std::string& name, std::size_t most) const {
  if (!has(name)) return std::nullopt;
  const auto number = parse_number<std::size_t>(text(name));
  if (!number || *number < 1 || *number > most) {
    throw InputError(
        fmt::format("--{} takes a whole number from 1 to the limit of {}, not '{}'", name, most, text(name)));
  }
  return number;
}

std::optional<double> Arguments::seconds(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  const auto number = parse_number<double>(text(name));
  if (!number || !std::isfinite(*number) || *number <= 0)
    throw InputError(fmt::format("--{} takes a positive number of seconds, not '{}'", name, text(name)));
  return number;
}

std::string Arguments::choice(const std::string& name, const std::vector<std::string>& choices) const {
  std::string given = text(name, choices[0]);
  if (std::find(choices.begin(), choices.end(), given) == choices.end()) {
    throw InputError(
        fmt::format("--{} takes one of {}, not '{}'{}", name, join(choices, ", "), given, suggestion(given, choices)));
  }
  return given;
}

std::string Command::help() const {
  std::ostringstream text;
  text << "Usage: hyperstride " << name << ' ' << usage << "\n\n"
       << summary << "\n\n"
       << describe(options) << "\nExamples:\n"
       << examples;
  return text.str();
}

}  // namespace hs::cli
