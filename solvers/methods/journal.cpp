#include "methods/journal.hpp"

#include <algorithm>

namespace hs {
namespace {

thread_local Journal::Attempt* current = nullptr;

}  // namespace

Journal::Attempt::Attempt(Journal* journal, Method::Id method, std::string_view product)
    : journal_(journal), method_(method), outer_(current) {
  if (journal != nullptr) {
    const std::string_view name = all_methods()[method].name;
    const std::scoped_lock lock(journal->mutex_);
    std::vector<Entry>& entries = journal->entries_;
    while (entry_ < entries.size() &&
           (entries[entry_].report.method != name || entries[entry_].report.product != product))
      ++entry_;
    if (entry_ == entries.size()) entries.push_back({{std::string(name), std::string(product)}});
    ++entries[entry_].running;
  }
  current = this;
}

Journal::Attempt::~Attempt() {
  current = outer_;
  if (journal_ == nullptr) return;
  const std::scoped_lock lock(journal_->mutex_);
  Entry& entry = journal_->entries_[entry_];
  --entry.running;
  entry.report.state = state_;
}

void Journal::Attempt::end(MethodReport::State state, std::string reason) {
  state_ = state;
  if (journal_ == nullptr) return;
  const std::scoped_lock lock(journal_->mutex_);
  journal_->entries_[entry_].report.reason = std::move(reason);
}

std::vector<MethodReport> Journal::reports() const {
  const std::scoped_lock lock(mutex_);
  std::vector<MethodReport> reports;
  for (const Entry& entry : entries_) {
    MethodReport& report = reports.emplace_back(entry.report);
    if (entry.running > 0) report.state = MethodReport::State::Running;
    if (report.state != MethodReport::State::GaveUp) report.reason.clear();
  }
  return reports;
}

void note_progress(Method::Id method, const char* unit, std::size_t count) {
  if (current == nullptr || current->journal_ == nullptr || current->method_ != method) return;
  const std::scoped_lock lock(current->journal_->mutex_);
  MethodReport& report = current->journal_->entries_[current->entry_].report;
  report.unit = unit;
  report.reached = std::max(report.reached, count);
}

}  // namespace hs
