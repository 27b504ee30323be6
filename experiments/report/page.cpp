#include <fmt/format.h>

#include <algorithm>

#include "embedded/page_parts.hpp"
#include "embedded/page_scripts.hpp"
#include "report/html.hpp"
#include "report/paths.hpp"
#include "report/text.hpp"
#include "settings/functions.hpp"
#include "support/json.hpp"

namespace transnn::report {
namespace {

// In the order of CMakeLists.txt.
constexpr std::string_view page_style = embedded::page_parts[0].second;
constexpr std::string_view page_method = embedded::page_parts[1].second;
constexpr std::string_view d3_script = embedded::page_parts[2].second;
constexpr std::string_view d3_license = embedded::page_parts[3].second;

// The policy forbids every request, so the page behaves the same offline and tells no one that it
// was opened.
// The program knows its own report by the ending of the title.
constexpr std::string_view page_frame = R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{name} · transnn report</title>
<style>
{style}</style>
</head>
<body>
<header>
<p class="kicker">transnn report · <bdi id="name">{name}</bdi></p>
<h1>{title}</h1>
<p class="facts">{facts}</p>
</header>
<main>
{sections}</main>
<footer>
<details><summary>Charts are drawn with D3, under this licence</summary><pre>{license}</pre></details>
</footer>
<div id="tooltip" role="tooltip" hidden></div>
<script id="data" type="application/json">{data}</script>
<script>
{d3}
</script>
<script>
{script}</script>
</body>
</html>
)";

/// With no "<", nothing in it can end or confuse the script element.
std::string script_json(std::string_view json) {
  std::string safe;
  safe.reserve(json.size());
  for (const char letter : json) {
    if (letter == '<') {
      safe += "\\u003c";
    } else {
      safe += letter;
    }
  }
  return safe;
}

std::string notices_section(const Summary& summary, const PathHider& hide) {
  std::string items;
  for (const std::string& notice : summary.notices)
    items += "<li>" + escape(hide(notice)) + "</li>\n";
  if (items.empty()) return "";
  return section_html("notices", "What was assumed", "<ul>\n" + items + "</ul>\n");
}

/// Adds a row for each key of each table. What lies within a key is written as TOML.
void add_settings(const Value& settings, const std::string& table, std::vector<TableRow>& rows) {
  const auto* entries = settings.as<Value::Entries>();
  if (entries == nullptr) return;
  for (const auto& [key, value] : *entries) {
    if (table.empty() && value.as<Value::Entries>() != nullptr) {
      add_settings(value, key + ".", rows);
    } else {
      rows.push_back({escape(table + key), escape(setting_text(table + key, value))});
    }
  }
}

std::string settings_section(const Summary& summary, const PathHider& hide) {
  std::vector<TableRow> settings;
  add_settings(summary.settings, "", settings);
  const std::vector<TableRow> facts{
      {"transnn version", escape(summary.version)},
      {"Version of the draws", std::to_string(summary.draws_version)},
      {"Hash of the inputs", escape(summary.input_hash)},
      {"Threads", std::to_string(summary.threads)},
      {"MPI ranks", std::to_string(summary.ranks)},
      {"SIMD target", escape(summary.simd)},
      {"Sampling time", program::seconds_text(summary.timing.sampling_seconds)},
      {"Total time", program::seconds_text(summary.timing.total_seconds)}};
  const char* const repeating =
      std::ranges::count(summary.notices, program::function_notice) > 0
          ? "The job called a function, which no file can hold. So the result folder's "
            "<code>experiment.toml</code> cannot repeat it, and neither can this command:"
          : "Running the result folder's <code>experiment.toml</code> repeats the experiment. "
            "So does this command, with its files at hand:";
  return section_html(
      "settings", "Settings",
      fmt::format("<p>{}</p>\n<pre id=\"command\">{}</pre>\n<div class=\"pair\">\n{}{}</div>\n",
                  repeating, escape(hide(summary.command)),
                  table_html("settings-table", {}, settings, 2),
                  table_html("build-table", {}, facts, 2)));
}

}  // namespace

std::string page_html(const Summary& summary, const Provenance& provenance, const PageText& text,
                      const Value& data) {
  const PathHider hide(provenance);
  std::string script;
  for (const auto& file : embedded::page_scripts) script += file.second;
  const std::string sections = text.sections + notices_section(summary, hide) +
                               settings_section(summary, hide) +
                               section_html("method", "Method", page_method);
  return fmt::format(
      page_frame, fmt::arg("name", escape(summary.name)),
      fmt::arg("title", escape(summary.description.empty() ? summary.name : summary.description)),
      fmt::arg("facts", text.facts), fmt::arg("style", page_style), fmt::arg("sections", sections),
      fmt::arg("license", escape(d3_license)),
      fmt::arg("data", script_json(program::json_text(data))), fmt::arg("d3", d3_script),
      fmt::arg("script", script));
}

}  // namespace transnn::report

std::string transnn::report_html(const Result& result) {
  return report::page_html(result, result, report::run_text(result), report::run_data(result));
}

std::string transnn::report_html(const SweepResult& sweep) {
  return report::page_html(sweep, sweep, report::sweep_text(sweep), report::sweep_data(sweep));
}
