// The part that the page keeps of a sheet with a row for each step and node. It is all of a small
// one. Of a large one it is evenly spaced nodes and steps, and those that tell most of a bound.

#include <algorithm>
#include <cmath>

#include "report/html.hpp"
#include "report/text.hpp"

namespace transnn::report {
namespace {

constexpr std::size_t kept_cell_numbers = 500'000;

/// Such a sheet begins with the columns "step" and "node".
const std::vector<std::string>& labels_of(const Sheet& sheet) { return *sheet.columns[1].texts; }

struct GridPart {
  std::size_t nodes = 0;  ///< How many there is room for.
  Indices steps{};        ///< Positions among the sheet's steps.
};

/// About `cells` cells. It gives up nodes before it goes below 120 steps.
GridPart fit_grid(const Sheet& sheet, std::size_t cells) {
  const std::size_t nodes = labels_of(sheet).size();
  Indices steps =
      evenly_spaced(sheet.rows / nodes, std::clamp<std::size_t>(cells / nodes, 120, 1001));
  return {std::min({nodes, cells / steps.size(), std::size_t{2000}}), std::move(steps)};
}

Value::Entries grid_entries(Sheet sheet, const Indices& nodes, const Indices& steps) {
  const std::vector<std::string>& labels = labels_of(sheet);
  const auto step_at = [&](std::size_t step) { return sheet.columns[0].get(step * labels.size()); };
  Value::List shown;
  for (const std::size_t node : nodes) shown.emplace_back(shown_label(labels[node]));
  Indices rows;
  for (const std::size_t step : steps) {
    for (const std::size_t node : nodes) rows.push_back(step * labels.size() + node);
  }
  Value::Entries grid{{"labels", std::move(shown)}, {"steps", packed(steps, step_at)}};
  sheet.columns.erase(sheet.columns.begin(), sheet.columns.begin() + 2);
  grid.push_back({"columns", columns_data(sheet, rows)});
  return grid;
}

/// A bound beside the probabilities that it bounds. Its cells are the rows of nodes.csv.
struct BoundCells {
  const std::vector<double>& bound;
  const NodeCounts& counts;
  double trajectories;
  bool violated;  ///< Otherwise fresh draws did not confirm what any interval suggests.

  /// The bound minus the probability. Where that is exact, a gap that is only rounding is 0, with
  /// the allowance of `check_bound`.
  double gap(std::size_t cell) const {
    if (counts.exact.rows == 0) {
      return bound[cell] - static_cast<double>(counts.count.values[cell]) / trajectories;
    }
    const double gap = bound[cell] - counts.exact.values[cell];
    return gap < -1e-9 * bound[cell] - 1e-15 || gap > 1e-12 * bound[cell] ? gap : 0;
  }
  /// 0 confirmed, 1 undecided, 2 violated.
  double status(std::size_t cell) const {
    if (counts.exact.rows > 0) return gap(cell) < 0 ? 2 : 0;
    const Interval interval = counts.interval(counts.count.values[cell]);
    return violated && interval.lower > bound[cell] ? 2 : interval.upper > bound[cell] ? 1 : 0;
  }
  /// The evidence against the bound: a violation comes before any cell that is undecided.
  double excess(std::size_t cell) const { return gap(cell) < 0 ? status(cell) - gap(cell) : 0; }
};

/// Adds the `count` nodes that score highest in any of their cells.
void add_extreme_nodes(const Sheet& sheet, const std::function<double(std::size_t)>& score,
                       std::size_t count, Indices& nodes) {
  std::vector<double> peaks(labels_of(sheet).size());
  for (std::size_t cell = 0; cell < sheet.rows; ++cell) {
    double& peak = peaks[cell % peaks.size()];
    peak = std::max(peak, score(cell));
  }
  Indices order = all_indices(peaks.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t left, std::size_t right) { return peaks[left] > peaks[right]; });
  nodes.insert(nodes.end(), order.begin(), order.begin() + static_cast<std::ptrdiff_t>(count));
}

/// `NamedCell`.
Value named_cell(const MainBound& bound, const CellEvidence& cell, bool violated) {
  return Value::Entries{{"bound", bound.row.name},
                        {"node", shown_label(cell.node)},
                        {"step", cell.step},
                        {"probability", cell.probability},
                        {"lower", cell.interval.lower},
                        {"upper", cell.interval.upper},
                        {"claimed", cell.claimed},
                        {"violated", violated}};
}

}  // namespace

Value grid_data(const Sheet& sheet, std::size_t cells) {
  if (sheet.rows == 0) return {};
  const GridPart part = fit_grid(sheet, cells);
  return grid_entries(sheet, evenly_spaced(labels_of(sheet).size(), part.nodes), part.steps);
}

Value cells_data(const Result& result, Sheet sheet) {
  const Epidemic& epidemic = result.epidemic();
  const std::optional<MainBound> main = main_bound(result);
  const std::size_t columns = sheet.columns.size() + 2 * epidemic.bounds.size();
  GridPart part = fit_grid(sheet, kept_cell_numbers / columns);
  const bool thinned = part.nodes < result.labels.size();
  Indices nodes;
  for (const BoundRow& row : shown_bounds(result)) {
    const Bound* bound = find_named(epidemic.bounds, row.name);
    if (bound == nullptr) continue;
    const BoundCells cells{bound->nodes.values,
                           row.subject == Subject::ever ? epidemic.ever : epidemic.infected,
                           static_cast<double>(result.counted()),
                           is_violated(*find_named(result.checks, row.check()))};
    const auto gap = std::bind_front(&BoundCells::gap, cells);
    sheet.columns.push_back({.name = std::string(row.name) + "_gap", .get = gap});
    sheet.columns.push_back({.name = std::string(row.name) + "_status",
                             .get = std::bind_front(&BoundCells::status, cells)});
    if (!thinned || !main || row.name != main->row.name) continue;
    add_extreme_nodes(sheet, gap, part.nodes / 20, nodes);
    add_extreme_nodes(sheet, std::bind_front(&BoundCells::excess, cells), part.nodes / 20, nodes);
  }

  Value::List named;
  const auto keep = [&](const MainBound& bound, const CellEvidence& cell, bool violated) {
    const auto label = std::find(result.labels.begin(), result.labels.end(), cell.node);
    if (label == result.labels.end()) return;
    nodes.push_back(static_cast<std::size_t>(label - result.labels.begin()));
    const KeptSteps kept = result.kept_steps();
    if (kept.keeps(cell.step)) part.steps.push_back(kept.row_of(cell.step));
    named.push_back(named_cell(bound, cell, violated));
  };
  if (main) {
    const Finding& check = main->check;
    if (is_violated(check) && check.worst.cell) keep(*main, *check.worst.cell, true);
    if (check.gaps) keep(*main, check.gaps->loosest, false);
  }
  sort_unique(part.steps);
  sort_unique(nodes);
  const std::size_t extreme = thinned ? nodes.size() : 0;
  for (const std::size_t node : evenly_spaced(result.labels.size(), part.nodes - extreme)) {
    nodes.push_back(node);
  }
  sort_unique(nodes);
  Value::Entries grid = grid_entries(std::move(sheet), nodes, part.steps);
  grid.insert(grid.end(), {{"extremeNodes", extreme}, {"named", std::move(named)}});
  return grid;
}

}  // namespace transnn::report
