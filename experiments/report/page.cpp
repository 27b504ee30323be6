#include <fmt/core.h>

#include "embedded/page_parts.hpp"
#include "embedded/page_scripts.hpp"
#include "report/html.hpp"
#include "report/parts.hpp"

namespace transnn::report {
namespace {

// In the order of CMakeLists.txt.
constexpr std::string_view page_style = embedded::page_parts[0].second;
constexpr std::string_view page_method = embedded::page_parts[1].second;
constexpr std::string_view d3_script = embedded::page_parts[2].second;
constexpr std::string_view d3_license = embedded::page_parts[3].second;

// The policy forbids every request, so the page behaves the same offline and tells no one that it
// was opened.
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

std::string notices_section(const Json& summary) {
  std::string items;
  for (const Json& notice : summary.at("notices")) {
    items += "<li>" + escape(notice.get<std::string>()) + "</li>\n";
  }
  if (items.empty()) return "";
  return section_html("notices", "What was assumed", "<ul>\n" + items + "</ul>\n");
}

std::string settings_section(const Json& summary) {
  std::vector<TableRow> settings;
  for (const auto& table : summary.at("settings").items()) {
    for (const auto& entry : table.value().items()) {
      const std::string key = table.key() + (entry.key().empty() ? "" : ".") + entry.key();
      settings.push_back({escape(key), escape(value_text(entry.value()))});
    }
  }
  std::vector<TableRow> facts;
  const auto add = [&](const char* title, const char* key) {
    if (has(summary, key)) facts.push_back({title, escape(value_text(summary.at(key)))});
  };
  add("transnn version", "version");
  add("Version of the draws", "draws_version");
  add("Seed", "seed");
  add("Hash of the inputs", "input_hash");
  add("Threads", "threads");
  add("MPI ranks", "ranks");
  add("SIMD target", "simd");
  const Json& timing = summary.at("timing");
  facts.push_back({"Sampling time", decimal(number_at(timing, "sampling_seconds"), 3) + " s"});
  facts.push_back({"Total time", decimal(number_at(timing, "total_seconds"), 3) + " s"});
  return section_html(
      "settings", "Settings",
      fmt::format("<p>This command repeats the experiment, as does running the folder's "
                  "<code>experiment.toml</code>:</p>\n<pre id=\"command\">{}</pre>\n"
                  "<div class=\"pair\">\n{}{}</div>\n",
                  escape(text_at(summary, "command")),
                  table_html("settings-table", {}, settings, 2),
                  table_html("build-table", {}, facts, 2)));
}

}  // namespace

std::string page_html(const Json& summary, const Content& content) {
  std::string script;
  for (const auto& file : embedded::page_scripts) script += file.second;
  const std::string name = escape(text_at(summary, "name"));
  const std::string description = escape(text_at(summary, "description"));
  return fmt::format(
      page_frame, fmt::arg("name", name),
      fmt::arg("title", description.empty() ? name : description), fmt::arg("facts", content.facts),
      fmt::arg("style", page_style),
      fmt::arg("sections", content.sections + notices_section(summary) + settings_section(summary) +
                               section_html("method", "Method", page_method)),
      fmt::arg("license", escape(d3_license)), fmt::arg("data", script_json(content.data)),
      fmt::arg("d3", d3_script), fmt::arg("script", script));
}

}  // namespace transnn::report
