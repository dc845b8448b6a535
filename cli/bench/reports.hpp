#pragma once

#include "bench/trial.hpp"

namespace hs::cli {

/// Marks as wrong the trials of one case that gave opposite verdicts, unless an expected answer says which is right.
void cross_check(std::vector<Trial>& trials);

/// A row for each case and a column for each engine, then the totals and whatever went wrong.
[[nodiscard]] std::string table_report(const std::vector<Trial>& trials);
/// Text that a spreadsheet would take for a formula, a number or a date gets a leading apostrophe.
[[nodiscard]] std::string csv_report(const std::vector<Trial>& trials);
/// For each engine, how many cases it decides within a given time.
[[nodiscard]] std::string cactus_plot(const std::vector<Trial>& trials);

}  // namespace hs::cli
