#pragma once

#include <algorithm>
#include <vector>

#include "plan/plan.hpp"

// Which steps have a row in a run's tables.
namespace transnn::program {

/// From here on a run has very many steps.
inline constexpr std::size_t many_steps = 5000;

/// Each is a number of steps from one row to the next, and at most T.
struct RowGaps {
  std::size_t resolution = 1;  ///< In the lists by step.
  std::size_t every = 1;       ///< In the tables by node that are written.
  std::size_t stride = 1;      ///< In those that are counted and checked.
};

/// Throws `InputError`.
RowGaps row_gaps(const Experiment& experiment, const StepLength& step, std::size_t nodes,
                 std::size_t steps);

/// A round output.resolution that keeps one or a few hundred rows.
Remedy resolution_remedy(const StepLength& step, std::size_t steps);

/// Says where fewer steps are checked than were asked for, and which keys shorten a run of very
/// many steps. It needs the plan's effort.
void note_rows(Plan& plan);

/// The rows of `to` of a list with those of `from`, which has them all. An empty list stays so.
template <typename Item>
std::vector<Item> rows_kept(std::vector<Item> list, KeptSteps from, KeptSteps to) {
  if (list.empty() || from.every == to.every) return list;
  std::vector<Item> kept(to.rows());
  for (std::size_t row = 0; row < kept.size(); ++row) {
    kept[row] = std::move(list[from.row_of(to.step_of(row))]);
  }
  return kept;
}

template <typename Cell>
Table<Cell> rows_kept(Table<Cell> table, KeptSteps from, KeptSteps to) {
  if (table.values.empty() || from.every == to.every) return table;
  Table<Cell> kept(to.rows(), table.columns);
  for (std::size_t row = 0; row < kept.rows; ++row) {
    std::ranges::copy(table.row(from.row_of(to.step_of(row))), kept.row(row).begin());
  }
  return kept;
}

/// As `rows_kept`, but each row is the sum of those since the row before.
template <typename Number>
std::vector<Number> rows_summed(const std::vector<Number>& list, KeptSteps from, KeptSteps to) {
  std::vector<Number> sums(list.empty() ? 0 : to.rows());
  for (std::size_t row = 0; row < list.size(); ++row) {
    sums[(from.step_of(row) + to.every - 1) / to.every] += list[row];
  }
  return sums;
}

}  // namespace transnn::program
