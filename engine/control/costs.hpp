// Sums of the costs of a `Control`, which may differ by node.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "transnn/policy.hpp"

namespace transnn {

/// The steps, from 0, at which a dose can gain anything.
inline std::size_t dosing_steps(const Model& model, const Control& control) {
  return control.has_terminal_cost() || model.steps == 0 ? model.steps : model.steps - 1;
}

/// The cost of these chances of being infected, one for each node: at a step before T, and at T.
double infection_cost(const Control& control, std::span<const double> infected);
double terminal_cost(const Control& control, std::span<const double> infected);
/// Likewise of the chances of a dose, and of the rows of a schedule.
double dose_cost(const Control& control, std::span<const double> vaccinated);
double dose_cost(const Control& control, const Schedule& schedule);

/// Of one trajectory, with everybody always infected and vaccinated.
double largest_cost(const Control& control, std::size_t nodes, std::size_t steps);

/// Whether a trajectory's cost needs more than its numbers of infections and doses.
inline bool is_weighted(const Control& control) {
  return !control.by_node.cost.empty() || !control.by_node.dose_cost.empty() ||
         control.has_terminal_cost();
}

/// The costs in whole units, so that their sums do not depend on the order. No trajectory's cost
/// reaches 2^62 units.
struct FixedCosts {
  double unit = 1;
  // Each has one value for all nodes, or one for each.
  std::vector<std::int64_t> infection{};
  std::vector<std::int64_t> dose{};
  std::vector<std::int64_t> terminal{};
  /// The most by which the units can move a trajectory's cost. It is 0 for whole numbers.
  double rounding = 0;

  bool is_used() const { return !infection.empty(); }
};

/// They are empty unless the control `is_weighted`. Throws `InputError` where the units would move
/// some cost by over a millionth of it.
FixedCosts fixed_costs(const Control& control, std::size_t nodes, std::size_t steps);

/// Of one trajectory, or of the difference between two.
inline double cost_of_counts(const Control& control, const FixedCosts& fixed,
                             std::int64_t infections, std::int64_t doses, std::int64_t units) {
  if (fixed.is_used()) return fixed.unit * static_cast<double>(units);
  return control.cost * static_cast<double>(infections) +
         control.dose_cost * static_cast<double>(doses);
}

}  // namespace transnn
