#include "base/messages.hpp"
#include "network/builder.hpp"
#include "network/layers.hpp"
#include "text/durations.hpp"
#include "transnn/error.hpp"

namespace transnn::files {
namespace {

void require_choice(std::string_view key, std::string_view value,
                    std::span<const std::string_view> choices) {
  if (value.empty() || std::find(choices.begin(), choices.end(), value) != choices.end()) return;
  const std::vector<std::string> known(choices.begin(), choices.end());
  throw InputError(Refusal{
      .key = fmt::format("network.{}", key),
      .problem = fmt::format("network.{} is {}; it must be one of {}{}", key, excerpt(value),
                             excerpts(known, known.size()), suggestion(value, known))});
}

}  // namespace

void require_valid_options(const ReadOptions& options) {
  require_choice("duplicates", options.duplicates, duplicate_rules);
  require_choice("format", options.format, network_formats);
  require_choice("dates", options.dates, date_styles);
  require_choice("duration_unit", options.duration_unit, duration_units);
  require_choice("time_unit", options.time_unit, duration_units);
  require_choice("decimal", options.decimal, decimal_marks);
  require_choice("separator", options.separator, separators);
}

std::string time_unit_of(const Reading& reading) {
  const auto column = std::ranges::find(reading.columns, "time", &Column::role);
  if (reading.options.time_unit.empty() && column != reading.columns.end()) {
    for (const std::string_view unit : duration_units) {
      if (seconds_in_unit(unit) == unit_of_column(column->name)) return std::string(unit);
    }
  }
  return reading.options.time_unit;
}

void NetworkBuilder::require_keys_fit(bool timed) const {
  const std::string& format = loaded_.reading.format;
  const bool file = format != "links";
  const bool list = is_one_of(format, {"", "edge-list", "ncol"});
  const bool named = list || is_one_of(format, {"graphml", "gexf", "gml", "pajek", "node-link"});
  const bool rows = list || is_one_of(format, {"matrix", "adjacency-list", "sif"});
  const bool table = rows || is_one_of(format, {"lgl", "multiline-adjacency-list"});
  const ReadOptions& given = options_;
  struct Use {
    const char* key;
    bool misplaced;
    std::string_view subject;
  };
  for (const Use& use : std::initializer_list<Use>{
           {"format", !given.format.empty() && !file, "a file"},
           {"member", !given.member.empty() && !file, "a file"},
           {"columns", (!given.columns.empty() || !given.named_columns.empty()) && !named,
            "a list"},
           {"weight_column", !is_one_of(given.weight_column, {"", "-"}) && !named, "a list"},
           {"layer_column", !is_one_of(given.layer_column, {"", "-"}) && !named, "a list"},
           {"bipartite", given.bipartite == true && !list && format != "matrix",
            "a list or a matrix"},
           {"header", given.header && !rows, "a table"},
           {"title_rows", given.title_rows && !rows, "a table"},
           {"separator", !given.separator.empty() && !table, "a table"},
           {"decimal", !given.decimal.empty() && !table, "a table"},
           {"dates", !given.dates.empty() && !(timed && file), "times"},
           {"timezone", !given.timezone.empty() && !(timed && file), "times"},
           {"duration_unit", !given.duration_unit.empty() && !(timed && file), "times"},
           {"time_unit", !given.time_unit.empty() && !timed, "times"},
           {"overnight", given.overnight && !timed, "times"},
           {"lasting", !given.lasting && !timed, "times"}}) {
    if (!use.misplaced) continue;
    const std::string key = fmt::format("network.{}", use.key);
    const std::string conflict = !timed ? std::string(lacks_times)
                                 : file ? "but the format is " + excerpt(format)
                                        : "so it cannot go with network.links";
    throw InputError(Refusal{
        file ? name() : "",
        key,
        fmt::format("{} describes {}, {}", key, timed && !file ? "a file" : use.subject, conflict),
        {advice("remove it")}});
  }
}

}  // namespace transnn::files
