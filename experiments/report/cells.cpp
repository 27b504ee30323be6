#include "report/cells.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "report/csv_file.hpp"

namespace transnn::report {
namespace {

constexpr std::size_t kept_cells = 40'000;
constexpr std::size_t searched_cells = 300'000;
constexpr std::size_t most_kept_nodes = 2000;
constexpr std::size_t least_kept_steps = 120;
constexpr std::size_t most_kept_steps = 1001;

/// The row at which one node scores highest.
struct Peak {
  double score = -std::numeric_limits<double>::infinity();
  std::size_t row = 0;
};

void append_highest(std::vector<Peak>& peaks, std::size_t count, Indices& rows) {
  const auto end = peaks.begin() + static_cast<std::ptrdiff_t>(std::min(count, peaks.size()));
  std::partial_sort(peaks.begin(), end, peaks.end(), [](const Peak& left, const Peak& right) {
    return left.score != right.score ? left.score > right.score : left.row < right.row;
  });
  for (auto peak = peaks.begin(); peak != end; ++peak) rows.push_back(peak->row);
}

/// The position among the written steps of the last one at or before the cell's.
std::size_t written_step(const GridLayout& layout, const Json& cell) {
  const std::size_t step = whole_at(cell, "step");
  return step >= layout.last_step ? layout.written_steps() - 1 : step / layout.every;
}

/// The rows of the check's own two cells, and the worst row of each of the `count` loosest nodes
/// and of the `count` nodes with the strongest evidence against the bound.
Indices worst_rows(const std::filesystem::path& path, const GridLayout& layout, std::size_t count,
                   const Json& check) {
  CsvFile file(path);
  const std::size_t label = file.column("node");
  const std::size_t probability = file.column("probability");
  const std::size_t lower = file.column("lower");
  const std::size_t transnn = file.column("transnn");
  const std::size_t exact = file.column("exact");
  const std::array<Json, 2> named{check.at("worst"), check.at("loosest")};
  const std::array<std::string, 2> names{text_at(named[0], "node"), text_at(named[1], "node")};
  // Parsing costs several times as much as skipping. With no violation to find, a huge file is
  // searched at evenly spaced steps, that of the loosest cell among them.
  const std::size_t stride = is_violated(check) ? 1 : 1 + layout.rows() / searched_cells;
  const std::size_t phase = written_step(layout, named[1]) % stride;
  std::vector<Peak> loosest;
  std::vector<Peak> against;
  Indices rows;
  for (std::size_t step = 0; step < layout.written_steps() && !file.at_end(); ++step) {
    const bool searched = step % stride == phase;
    for (std::size_t node = 0; node < layout.nodes && file.next(); ++node) {
      if (step == 0) {
        loosest.emplace_back();
        against.emplace_back();
        const std::string name = file.text(label);
        for (std::size_t cell = 0; cell < named.size(); ++cell) {
          if (name == names[cell])
            rows.push_back(written_step(layout, named[cell]) * layout.nodes + node);
        }
      }
      if (!searched) continue;
      const double known = file.number(exact);
      const double value = std::isnan(known) ? file.number(probability) : known;
      const double gap = file.number(transnn) - value;
      // In lengths of the interval's lower arm, so that exactly the violations score above 1.
      const double excess =
          std::isnan(known) && gap < 0 ? gap / (file.number(lower) - value) : -gap;
      const std::size_t row = step * layout.nodes + node;
      if (gap > loosest[node].score) loosest[node] = {gap, row};
      if (excess > against[node].score) against[node] = {excess, row};
    }
  }
  file.require_rows(layout.rows());
  append_highest(loosest, count, rows);
  append_highest(against, count, rows);
  sort_unique(rows);
  return rows;
}

/// Adds a cell of the check that lies between the steps which nodes.csv has.
void add_unwritten_cell(const Json& check, const Json& cell, const GridLayout& layout,
                        Cells& cells) {
  const std::size_t step = whole_at(cell, "step");
  const auto label = std::find(cells.labels.begin(), cells.labels.end(), text_at(cell, "node"));
  if (step % layout.every == 0 || step == layout.last_step || label == cells.labels.end()) return;
  cells.extra_nodes.push_back(static_cast<std::size_t>(label - cells.labels.begin()));
  cells.extra_steps.push_back(step);
  std::map<std::string, std::vector<double>>& columns = cells.columns.numbers;
  for (auto& column : columns) column.second.push_back(unknown);
  const bool exact = text_at(check, "decided_by") == "exact";
  columns.at(exact ? "exact" : "probability").back() = number_at(cell, "probability");
  columns.at("lower").back() = number_at(cell, "lower");
  columns.at("upper").back() = number_at(cell, "upper");
  columns.at("transnn").back() = number_at(cell, "claimed");
}

void add_gap_and_status(Columns& columns) {
  const std::vector<double>& bound = columns.numbers.at("transnn");
  const std::vector<double>& exact = columns.numbers.at("exact");
  const std::vector<double>& probability = columns.numbers.at("probability");
  const std::vector<double>& lower = columns.numbers.at("lower");
  const std::vector<double>& upper = columns.numbers.at("upper");
  std::vector<double>& gap = columns.numbers["gap"];
  std::vector<double>& status = columns.numbers["status"];
  for (std::size_t cell = 0; cell < bound.size(); ++cell) {
    if (std::isnan(exact[cell])) {
      gap.push_back(bound[cell] - probability[cell]);
      status.push_back(lower[cell] > bound[cell] ? 2 : upper[cell] > bound[cell] ? 1 : 0);
    } else {
      const double difference = bound[cell] - exact[cell];
      // The rounding errors that `check_bound` allows.
      const bool violated = -difference > 1e-9 * bound[cell] + 1e-15;
      gap.push_back(violated || difference > 1e-12 * bound[cell] ? difference : 0);
      status.push_back(violated ? 2 : 0);
    }
  }
}

}  // namespace

GridSize fit_grid(const GridLayout& layout, std::size_t cells) {
  const std::size_t steps = std::min(
      layout.written_steps(), std::clamp(cells / layout.nodes, least_kept_steps, most_kept_steps));
  return {std::min({layout.nodes, cells / steps, most_kept_nodes}), steps};
}

Cells read_cells(const std::filesystem::path& path, const GridLayout& layout, const Json& check) {
  const GridSize size = fit_grid(layout, kept_cells);
  const bool all_nodes = size.nodes == layout.nodes;
  const std::size_t count = all_nodes ? size.nodes : size.nodes / 20;
  const Indices worst = all_nodes && size.steps == layout.written_steps()
                            ? Indices{}
                            : worst_rows(path, layout, count, check);
  const Indices sample = evenly_spaced(layout.nodes, size.nodes - (all_nodes ? 0 : worst.size()));
  Indices nodes = sample;
  for (const std::size_t row : worst) nodes.push_back(row % layout.nodes);
  sort_unique(nodes);

  Cells cells;
  GridRows grid = grid_rows(layout, nodes, size.steps);
  cells.steps = grid.steps;
  for (const std::size_t row : worst) {
    const auto position = static_cast<std::size_t>(
        std::lower_bound(nodes.begin(), nodes.end(), row % layout.nodes) - nodes.begin());
    const std::size_t step = std::min(row / layout.nodes * layout.every, layout.last_step);
    if (!all_nodes) cells.extreme_nodes.push_back(position);
    if (std::binary_search(grid.steps.begin(), grid.steps.end(), step)) continue;
    cells.extra_nodes.push_back(position);
    cells.extra_steps.push_back(step);
    grid.rows.push_back(row);
  }
  sort_unique(cells.extreme_nodes);
  cells.columns =
      read_columns(path, layout.rows(), grid.rows,
                   {"node", "probability", "lower", "upper", "transnn", "linear", "exact"});
  cells.labels = std::move(cells.columns.labels);
  cells.labels.resize(nodes.size());
  add_unwritten_cell(check, check.at("worst"), layout, cells);
  if (check.at("loosest") != check.at("worst")) {
    add_unwritten_cell(check, check.at("loosest"), layout, cells);
  }
  add_gap_and_status(cells.columns);
  return cells;
}

}  // namespace transnn::report
