#pragma once

#include "arguments.hpp"
#include "base/diagnostic.hpp"

namespace hs::cli {

/// The files that a command is going to write. They are checked first, so that no long search is lost.
class Outputs {
public:
  /// `files` and `directories` are names of options. Throws InputError if one cannot be written, is given twice, or is
  /// among the files of the command line.
  Outputs(const Arguments& arguments, const std::vector<std::string>& files,
          const std::vector<std::string>& directories = {});

  /// Throws InputError if one is among these files, such as those that a design includes.
  void expect_apart_from(const Sources& inputs) const;
  void expect_apart_from(const std::string& input) const;

private:
  std::vector<std::pair<std::string, std::string>> paths_;  ///< With their options.
};

}  // namespace hs::cli
