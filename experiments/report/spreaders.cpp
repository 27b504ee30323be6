// The page of `transnn spreaders`.
#include <fmt/format.h>

#include "analysis/spreader_wording.hpp"
#include "report/html.hpp"
#include "report/text.hpp"

namespace transnn {
namespace report {
namespace {

std::string leaders_answer(const SpreaderTable& table, std::string_view noun) {
  std::vector<std::string> names;
  for (const std::size_t place : table.leaders(3)) {
    names.push_back(fmt::format("<b>{}</b> ({})", label_html(table.names[place]),
                                decimal(table.rows[place].size.value)));
  }
  if (names.empty()) return "";
  return fmt::format("By the estimates, {}. So far {}.", listed(names, "and"),
                     escape(program::ranks_clause(table, noun)));
}

std::string leaders_table(const SpreaderTable& table, bool of_nodes, const std::string& unit) {
  std::vector<TableRow> rows;
  for (const std::size_t place : table.leaders(20)) {
    const SpreaderRow& row = table.rows[place];
    rows.push_back({label_html(table.names[place]), decimal(row.size.value),
                    range_text(row.size.interval), program::open_ranks_text(row),
                    grouped(of_nodes ? row.degree : row.nodes)});
  }
  return table_html(of_nodes ? "spreaders-table" : "spreader-groups-table",
                    {of_nodes ? "Node" : "Group", "Mean " + unit, "Interval", "Possible ranks",
                     of_nodes ? "Degree" : "Nodes"},
                    rows);
}

PageText spreaders_text(const SpreadersResult& result) {
  const std::string unit = program::size_unit(result);
  const std::size_t first = result.nodes.leaders(1).front();
  const std::string opening = topic_html(
      fmt::format("The worst first case leads to about {} {}, and a random one to {}",
                  decimal(result.nodes.rows[first].size.value, 3), unit,
                  decimal(program::mean_size(result.nodes), 3)),
      answer_html("Which nodes are most dangerous?", leaders_answer(result.nodes, "node")) +
          answer_html("Which groups?", leaders_answer(result.groups, "group")) +
          answer_html("How was it found?",
                      fmt::format("transnn {}.", escape(program::method_clause(result)))));
  const std::string note = note_html(fmt::format(
      "Each mean is over the epidemics in which that node is the only first case, up to step {}. "
      "The intervals of all nodes hold at once with {} confidence, and so do the possible ranks. "
      "The largest of many estimates tends to overstate its mean. <code>spreaders.csv</code> has "
      "every node.",
      grouped(result.steps), percent(result.confidence, 10)));
  std::string sections =
      fmt::format("<section id=\"verdict\" class=\"consistent\">\n{}</section>\n", opening) +
      section_html("spreaders", "The most dangerous nodes",
                   leaders_table(result.nodes, true, unit) + note + charts_html("spreaders"));
  if (!result.groups.rows.empty()) {
    sections +=
        section_html("spreader-groups", "The groups by " + label_html(result.grouped_by),
                     leaders_table(result.groups, false, unit) +
                         note_html("A group's mean is that of a first case drawn from it."));
  }
  return {fmt::format("{} · {} · {}", network_facts(result.network), counted(result.steps, "step"),
                      counted(result.trajectories, "trajectory")),
          sections};
}

// The first nodes by rank, and evenly spaced ranks of the others.
Value spreaders_data(const SpreadersResult& result) {
  constexpr std::size_t most_first = 2000;
  const Indices ranked = result.nodes.leaders(result.nodes.rows.size());
  Indices rows = evenly_spaced(ranked.size(), 8000);
  std::ranges::copy(all_indices(std::min(most_first, ranked.size())), std::back_inserter(rows));
  sort_unique(rows);
  Value::List labels;
  for (std::size_t& row : rows)
    labels.emplace_back(shown_label(result.nodes.names[row = ranked[row]]));
  Value::Entries data = page_data(result, "spreaders");
  data.insert(data.end(), {{"unit", program::size_unit(result)},
                           {"nodes", ranked.size()},
                           {"labels", std::move(labels)},
                           {"columns", columns_data(sheets(result).front(), rows)}});
  return data;
}

}  // namespace
}  // namespace report

std::string report_html(const SpreadersResult& result) {
  return report::page_html(result, result, report::spreaders_text(result),
                           report::spreaders_data(result));
}

}  // namespace transnn
