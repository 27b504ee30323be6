#include "transnn/table_files.hpp"

#include <cmath>
#include <limits>

#include "base/characters.hpp"
#include "base/messages.hpp"
#include "formats/node_files/node_table.hpp"

namespace transnn {
namespace {

constexpr double unset = std::numeric_limits<double>::quiet_NaN();

void set_once(double& cell, double value, const files::NodeTable& table, std::string_view label) {
  if (!std::isnan(cell) && cell != value) {
    table.row().refuse(fmt::format("node {} is given {} here but {} above; remove one",
                                   files::excerpt(label), value, cell));
  }
  cell = value;
}

bool is_vaccination(const files::NodeTable& table) {
  if (!table.has_values()) return true;
  const std::string text = files::lower(table.value_text());
  if (files::is_one_of(text, {"1", "1.0", "1,0", "true", "yes"})) return true;
  if (files::is_one_of(text, {"0", "0.0", "0,0", "false", "no"})) return false;
  const double value = table.value();
  if (value == 0 || value == 1) return value == 1;
  table.row().refuse(fmt::format("vaccinate is {}; it must be 0 or 1", files::excerpt(text)));
}

}  // namespace

std::vector<double> read_node_values(const std::filesystem::path& path,
                                     std::span<const std::string> labels,
                                     std::optional<double> missing,
                                     std::vector<std::string>* notices, std::string_view encoding) {
  files::NodeTable table(path, files::NodeTable::Kind::values, labels, notices,
                         {.encoding = encoding, .use = files::Wanted::Use::nodes});
  std::vector<double> values(labels.size(), unset);
  while (table.next()) {
    const Node node = table.node();
    const double value = table.value();
    if (!(value >= 0 && value <= 1)) {
      table.row().refuse(fmt::format("the value of node {} is {}; it must lie between 0 and 1",
                                     files::excerpt(labels[node]), table.value_text()));
    }
    set_once(values[node], value, table, labels[node]);
  }
  std::vector<std::string> absent;
  for (std::size_t node = 0; node < labels.size(); ++node) {
    if (!std::isnan(values[node])) continue;
    absent.push_back(labels[node]);
    values[node] = missing.value_or(unset);
  }
  if (absent.empty()) return values;
  const std::string which =
      fmt::format("{} ({})", files::counted(absent.size(), "node"), files::excerpts(absent, 5));
  if (!missing || absent.size() == labels.size()) {
    files::refuse(path.string(), 0,
                  fmt::format("there is no row for {}; add a node,value row for each", which));
  }
  table.notice(fmt::format("gave {} to {} without a row", *missing, which));
  return values;
}

Schedule read_schedule(const std::filesystem::path& path, std::span<const std::string> labels,
                       std::size_t steps, std::vector<std::string>* notices) {
  files::NodeTable table(path, files::NodeTable::Kind::schedule, labels, notices);
  Schedule plan(steps, labels.size());
  std::vector<bool> listed(plan.values.size());
  while (table.next()) {
    const std::size_t step = table.step();
    const Node node = table.node();
    const std::uint8_t action = is_vaccination(table) ? 1 : 0;
    if (step >= steps && action == 0) continue;
    if (step >= steps) {
      table.row().refuse(
          fmt::format("the step is {}; it must be below model.steps, which is {}, "
                      "since steps count from 0",
                      step, steps));
    }
    if (listed[step * labels.size() + node] && plan(step, node) != action) {
      table.row().refuse(
          fmt::format("node {} is both vaccinated and not at step {}; remove one row",
                      files::excerpt(labels[node]), step));
    }
    listed[step * labels.size() + node] = true;
    plan(step, node) = action;
  }
  return plan;
}

Table<double> read_bound(const std::filesystem::path& path, std::span<const std::string> labels,
                         std::size_t steps, std::vector<std::string>* notices) {
  files::NodeTable table(path, files::NodeTable::Kind::bound, labels, notices);
  Table<double> bound(steps + 1, labels.size(), unset);
  std::size_t late = 0;
  while (table.next()) {
    const std::size_t step = table.step();
    const Node node = table.node();
    if (table.value_text().empty()) continue;
    const double value = table.value();
    if (!(value >= 0)) {
      table.row().refuse(
          fmt::format("the bound is {}; it must be a number, 0 or more", table.value_text()));
    }
    if (step > steps) {
      ++late;
    } else {
      set_once(bound(step, node), value, table, labels[node]);
    }
  }
  const auto given = static_cast<std::size_t>(std::count_if(
      bound.values.begin(), bound.values.end(), [](double value) { return !std::isnan(value); }));
  if (given == 0) {
    files::refuse(path.string(), 0,
                  fmt::format("there is no bound for steps 0 to {}; add "
                              "step,node,value rows",
                              steps));
  }
  if (late > 0)
    table.notice(fmt::format("skipped {} past step {}", files::counted(late, "row"), steps));
  if (given < bound.values.size()) {
    table.notice(fmt::format(
        "the bound covers {} of the {} pairs of a step and a node, and only those are checked",
        given, bound.values.size()));
  }
  return bound;
}

}  // namespace transnn
