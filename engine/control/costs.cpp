#include "control/costs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string_view>

#include "base/vectors.hpp"
#include "model/probability.hpp"
#include "transnn/control.hpp"

namespace transnn {
namespace {

double weighted_sum(double all, const std::vector<double>& each, std::span<const double> values) {
  return each.empty() ? all * sum_of(values) : dot(each, values);
}

double sum_over_nodes(double all, const std::vector<double>& each, std::size_t nodes) {
  return each.empty() ? all * static_cast<double>(nodes) : sum_of(each);
}

}  // namespace

double infection_cost(const Control& control, std::span<const double> infected) {
  return weighted_sum(control.cost, control.by_node.cost, infected);
}

double terminal_cost(const Control& control, std::span<const double> infected) {
  return weighted_sum(control.terminal_cost, control.by_node.terminal_cost, infected);
}

double dose_cost(const Control& control, std::span<const double> vaccinated) {
  return weighted_sum(control.dose_cost, control.by_node.dose_cost, vaccinated);
}

double dose_cost(const Control& control, const Schedule& schedule) {
  const std::vector<double>& each = control.by_node.dose_cost;
  if (each.empty()) return control.dose_cost * static_cast<double>(count_vaccinations(schedule));
  return sum_terms(0, schedule.rows, [&](std::size_t step) {
    return sum_terms(0, each.size(),
                     [&](std::size_t node) { return each[node] * schedule(step, node); });
  });
}

double largest_cost(const Control& control, std::size_t nodes, std::size_t steps) {
  const Control::ByNode& each = control.by_node;
  return static_cast<double>(steps) * (sum_over_nodes(control.cost, each.cost, nodes) +
                                       sum_over_nodes(control.dose_cost, each.dose_cost, nodes)) +
         sum_over_nodes(control.terminal_cost, each.terminal_cost, nodes);
}

FixedCosts fixed_costs(const Control& control, std::size_t nodes, std::size_t steps) {
  if (!is_weighted(control)) return {};
  const double largest = largest_cost(control, nodes, std::max<std::size_t>(steps, 1));
  FixedCosts fixed{std::ldexp(1, std::max(std::ilogb(largest), -900) - 60)};
  const auto in_units = [&](std::string_view key, double all, const std::vector<double>& each,
                            std::size_t times) {
    const std::span<const double> values = each.empty() ? std::span(&all, 1) : std::span(each);
    std::vector<std::int64_t> units;
    units.reserve(values.size());
    for (const double value : values) {
      units.push_back(std::llround(value / fixed.unit));
      const double error = std::abs(static_cast<double>(units.back()) * fixed.unit - value);
      if (error > 1e-6 * value) {
        refuse_key(
            key,
            fmt::format("has the value {}, which is too small to be added to a cost that can "
                        "reach {:.3g}",
                        value, largest),
            {advice("make it 0"), advice("lower the largest costs")});
      }
      const std::size_t uses = times * (nodes / values.size());
      fixed.rounding += error * static_cast<double>(uses);
    }
    return units;
  };
  const Control::ByNode& each = control.by_node;
  fixed.infection = in_units("control.cost", control.cost, each.cost, steps);
  fixed.dose = in_units("control.dose_cost", control.dose_cost, each.dose_cost, steps);
  fixed.terminal = in_units("control.terminal_cost", control.terminal_cost, each.terminal_cost, 1);
  return fixed;
}

}  // namespace transnn
