#include "writers/json.hpp"

#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "model/design.hpp"
#include "writers/setup.hpp"
#include "writers/story.hpp"

namespace hs {
namespace {

using Json = nlohmann::ordered_json;

std::string text_of(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }
std::string dump(const Json& json) { return text_of(json) + "\n"; }

Json versioned() { return {{"format_version", kFormatVersion}}; }

std::string quoted(const std::string& text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  return std::all_of(text.begin(), text.end(), is_plain) ? '"' + text + '"' : text_of(text);
}

/// Members whose values are JSON already. Traces are written so, since a tree of a million values would take longer
/// than finding the trace did.
using Written = std::vector<std::pair<std::string, std::string>>;

std::string text_of(const Json& object, const Written& more) {
  std::string text = text_of(object);
  text.pop_back();
  std::size_t room = text.size();
  for (const auto& [key, value] : more) room += key.size() + value.size() + sizeof(",\"\":}\n");
  text.reserve(room);
  for (const auto& [key, value] : more) (text += (text.size() == 1 ? "" : ",") + quoted(key) + ":") += value;
  return std::move(text += "}");
}

std::string list_text(const std::vector<std::string>& items) { return "[" + join(items, ",") + "]"; }

void append_value(std::string& text, const Value& value, const Snapshot& now) {
  if (value.kind == Value::Kind::Boolean && value.hazards.empty()) {
    text += now(value.bits[0]) ? "true" : "false";
    return;
  }
  const Reading reading = read_value(value, std::cref(now));
  text += reading.kind == Reading::Kind::Text ? quoted(reading.text) : lower_case(reading.text);
}

Json to_json(const Diagnostic& diagnostic) {
  const auto or_null = [](std::size_t number) { return number == 0 ? Json() : Json(number); };
  return {{"message", diagnostic.message},
          {"file", diagnostic.file.empty() ? Json() : Json(diagnostic.file)},
          {"line", or_null(diagnostic.line)},
          {"column", or_null(diagnostic.column)}};
}

Json to_json(const Warnings& warnings) {
  Json list = Json::array();
  for (const Diagnostic& warning : warnings) list.push_back(to_json(warning));
  return list;
}

Json to_json(const Leak& leak) {
  constexpr std::array kOrigins{"secret", "register", "input", "undefined"};
  Json path = Json::array();
  for (const auto& [symbol, at] : leak.path)
    path.push_back({{"name", symbol->name}, {"step", at}, {"place", symbol->place}});
  return {{"origin", kOrigins.at(static_cast<std::size_t>(leak.origin))}, {"path", path}};
}

std::string trace_text(const Model& model, const Run& run, const std::set<std::string>& mentioned) {
  const std::vector<const Symbol*> symbols = recorded_symbols(model, run, mentioned);
  std::vector<std::string> keys;
  for (const Symbol* symbol : symbols) keys.push_back((keys.empty() ? "" : ",") + quoted(symbol->name) + ":");
  const Symbol* number = model.find(kStateNumber);
  std::string text = R"({"states":[)";
  std::string path;
  for (Position at = 0; at < run.length(); ++at) {
    text += at == 0 ? "{" : ",{";
    for (std::size_t i = 0; i < symbols.size(); ++i) append_value(text += keys[i], symbols[i]->value, run.at(at));
    text += "}";
    if (at == 0) text.reserve(text.size() * (run.length() + 1));
    if (number != nullptr) append_value(path += at == 0 ? "" : ",", number->value, run.at(at));
  }
  text += R"(],"loop":)" + (run.loop() ? std::to_string(*run.loop()) : "null");
  return std::move(text += number != nullptr ? R"(,"path":[)" + path + "]}" : "}");
}

Json count_json(long double count) {
  if (count < 0x1p64L) return static_cast<std::uint64_t>(count);
  return count < 1e308L ? Json(static_cast<double>(count)) : Json(fmt::format("{:.15g}", count));
}

Json engines_json(const Result& result, bool with_statistics) {
  Json engines = Json::object();
  for (const EngineReport& report : result.engines) {
    Json& entry =
        engines[report.engine] = {{"verdict", name_of(report.verdict)},
                                  {"seconds", report.seconds},
                                  {"trace_length", report.trace_length == 0 ? Json() : Json(report.trace_length)}};
    if (!report.reason.empty()) entry["reason"] = report.reason;
    if (with_statistics)
      entry.update({{"clauses", report.clauses}, {"sat_calls", report.sat_calls}, {"refinements", report.refinements}});
  }
  return engines;
}

Json methods_json(const Result& result) {
  Json methods = Json::array();
  for (const MethodReport& report : result.methods) {
    Json& entry = methods.emplace_back(Json{{"method", report.method}, {"state", report.state_name()}});
    if (!report.product.empty()) entry["product"] = report.product;
    if (!report.unit.empty()) entry[report.unit] = report.reached;
    if (!report.reason.empty()) entry["reason"] = report.reason;
  }
  return methods;
}

Json cone_json(const Cone& cone) {
  Json largest = Json::array();
  for (const auto& [name, bits] : cone.largest) largest.push_back({{"name", name}, {"bits", bits}});
  return {{"bits", cone.bits}, {"largest", largest}};
}

Json findings_json(const Problem& problem, const Result& result, bool with_statistics) {
  Json json = versioned();
  json.update({{"verdict", name_of(result.verdict)},
               {"engine", result.engine},
               {"method", result.method.empty() ? Json() : Json(result.method)},
               {"fragment", name_of(result.fragment)},
               {"bound", result.bound ? Json(*result.bound) : Json()},
               {"seconds", result.seconds},
               {"formula", problem.text}});
  if (!problem.rewritten.empty()) json["rewritten"] = problem.rewritten;
  if (!result.product.empty()) json["product"] = result.product;
  if (result.verdict == Verdict::Unknown)
    json.update({{"reason", result.reason}, {"cone", cone_json(result.cone)}, {"advice", result.advice}});
  if (result.verdict == Verdict::Unknown || with_statistics) json["methods"] = methods_json(result);
  if (result.over_lassos) json["over_lassos"] = *result.over_lassos;
  if (result.vacuous) json["vacuous"] = true;
  for (const Coverage& cover : result.covers)
    json["covers"].push_back({{"claim", cover.claim},
                              {"status", !cover.is_true   ? "not shown"
                                         : *cover.is_true ? "shown"
                                                          : "refuted"}});
  if (result.certified) json["certified"] = *result.certified;
  if (!result.alignment.empty()) json["alignment"] = result.alignment;
  if (const auto& [invariant, rankings, witness] = result.proof; !proof_sections(result).empty())
    json["proof"] = {{"invariant", invariant}, {"rankings", rankings}, {"witness", witness}};
  if (const auto& [names, from_step] = result.equal_registers; !names.empty())
    json["equal_registers"] = {{"names", names}, {"from_step", from_step}};
  if (const std::optional<std::size_t> count = design_assumptions(problem)) {
    json["design_assumptions"] = *count;
    if (const std::optional<Leak> leak = Story(problem, result).leak) json["leak"] = to_json(*leak);
  }
  for (const NameReading& reading : problem.readings) {
    json["readings"].push_back(
        {{"option", reading.option}, {"name", reading.name}, {"compared", reading.compared}, {"why", reading.why}});
  }
  if (result.engine == "compare" || with_statistics) json["engines"] = engines_json(result, with_statistics);
  if (result.engine == "compare")
    json["bound_was_enough"] = result.bound_was_enough ? Json(*result.bound_was_enough) : Json();
  if (with_statistics) json["peak_mebibytes"] = result.peak_mebibytes;
  json["warnings"] = to_json(result.warnings);
  return json;
}

Written traces_text(const Problem& problem, const Result& result) {
  if (result.runs.empty()) return {};
  Written traces;
  for (const Run& run : result.runs) {
    const Quantifier& quantifier = problem.prefix[traces.size()];
    traces.emplace_back(quantifier.name, trace_text(*quantifier.model, run, quantifier.mentioned));
  }
  Written member;
  member.emplace_back(result.verdict == Verdict::Unknown ? "unconfirmed_candidate" : "traces",
                      text_of(Json::object(), traces));
  return member;
}

}  // namespace

std::string result_json(const Problem& problem, const Result& result, bool with_statistics) {
  Written more = traces_text(problem, result);
  more.emplace(more.begin(), "setup", setup_json(problem));
  return text_of(findings_json(problem, result, with_statistics), more) + "\n";
}

std::string specifications_json(const std::vector<Problem>& problems, const std::vector<Result>& results,
                                std::size_t deciding, bool with_statistics, const Warnings& warnings) {
  Json top;
  Written more;
  std::vector<std::string> entries;
  for (std::size_t i = 0; i < results.size(); ++i) {
    Json findings = findings_json(problems[i], results[i], with_statistics);
    Written traces = traces_text(problems[i], results[i]);
    Json entry{{"name", problems[i].text}};
    entry.update(findings);
    entries.push_back(text_of(entry, traces));
    if (i != deciding) continue;
    top = std::move(findings);
    more = std::move(traces);
  }
  top["warnings"] = to_json(warnings);
  more.emplace(more.begin(), "setup", setup_json(problems[deciding]));
  more.emplace_back("specifications", list_text(entries));
  return text_of(top, more) + "\n";
}

std::string census_json(const Model& model, const Census& census, const Warnings& warnings) {
  const auto path_text = [&](const Trace& path) { return trace_text(model, Run(model.system, path), {}); };
  Json json = versioned();
  json.update({{"reachable_states", count_json(census.reachable_states)},
               {"variables", Json::array()},
               {"dead_ends", count_json(census.dead_ends)},
               {"warnings", to_json(warnings)}});
  for (const Symbol& symbol : model.symbols()) {
    if (symbol.role == Symbol::Role::Definition) continue;
    const char* kind = symbol.role == Symbol::Role::State   ? "state"
                       : symbol.role == Symbol::Role::Input ? "input"
                                                            : "output";
    json["variables"].push_back({{"name", symbol.name}, {"type", symbol.type}, {"kind", kind}});
  }
  for (const Design::Domain& domain : model.design ? model.design->domains() : std::vector<Design::Domain>()) {
    json["clock_domains"].push_back({{"clock", edge_text(domain.clock, domain.is_falling)},
                                     {"bits", domain.bits},
                                     {"derived_bits", domain.derived_bits}});
  }
  std::vector<std::string> errors;
  for (const auto& [fault, path] : census.faults)
    errors.push_back(text_of(to_json(Diagnostic(fault.at, "this would " + fault.what)), {{"trace", path_text(path)}}));
  const std::string dead_end = census.path_to_dead_end ? path_text(*census.path_to_dead_end) : "null";
  return text_of(json, {{"path_to_dead_end", dead_end}, {"range_errors", list_text(errors)}}) + "\n";
}

std::string replay_json(std::optional<bool> reproduced, Verdict saved, const std::string& reason,
                        const std::vector<std::string>& differences) {
  Json json = versioned();
  json.update({{"verdict", name_of(reproduced == true ? saved : Verdict::Unknown)},
               {"reproduced", reproduced ? Json(*reproduced) : Json()},
               {"reason", reason},
               {"setup_differences", differences}});
  return dump(json);
}

std::string verdict_json(Verdict verdict, const std::string& reason) {
  Json json = versioned();
  json.update({{"verdict", name_of(verdict)}, {"reason", reason}});
  return dump(json);
}

std::string error_json(const Diagnostic& error) {
  Json json = versioned();
  json["error"] = to_json(error);
  return dump(json);
}

}  // namespace hs
