// A problem of n nodes has 2^n states, or with immunity the product of each node's stages. It is
// refused where its estimated time or memory is past the limit.

#include "exact/limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "exact/chain.hpp"
#include "exact/stages.hpp"
#include "model/probability.hpp"

namespace transnn {
namespace {

std::string rough_amount(double amount, std::string_view unit) {
  if (!std::isfinite(amount)) return fmt::format("10^300 {} or more", unit);
  return amount >= 10 && amount < 1e6 ? fmt::format("{:.0f} {}", amount, unit)
                                      : fmt::format("{:.2g} {}", amount, unit);
}

std::string rough_effort(const Effort& effort) {
  constexpr double hour = 3600;
  constexpr double day = 24 * hour;
  constexpr double year = 365 * day;
  const double seconds = effort.seconds;
  const std::string time = seconds < 120        ? rough_amount(seconds, "seconds")
                           : seconds < 2 * hour ? rough_amount(seconds / 60, "minutes")
                           : seconds < 2 * day  ? rough_amount(seconds / hour, "hours")
                           : seconds < 2 * year ? rough_amount(seconds / day, "days")
                                                : rough_amount(seconds / year, "years");
  return fmt::format("{} on one core and {}", time, rough_amount(effort.bytes / 1e9, "GB"));
}

}  // namespace

void require_within(std::string_view task, const Model& model, const Effort& effort,
                    std::size_t most_nodes, const Effort& limit, Remedy remedy) {
  if (model.nodes() <= most_nodes && effort.seconds <= limit.seconds &&
      effort.bytes <= limit.bytes) {
    return;
  }
  const std::string states = exact::needs_table_chain(model) ? "too many states"
                             : row_of(model.process).immunity
                                 ? rough_amount(exact::count_stage_states(model), "states")
                                 : fmt::format("2^{} states", model.nodes());
  throw InputError(
      Refusal{.problem = fmt::format(
                  "{} has {} at each of {} steps, and would need about {}; the limits are "
                  "{} nodes, {}",
                  task, states, model.steps, rough_effort(effort), most_nodes, rough_effort(limit)),
              .remedies = {std::move(remedy)}});
}

void require_valid_problem(const Model& model, const Control& control) {
  require_valid(model);
  require_valid(control, model);
  constexpr double most_cost = 1e250;
  for (std::size_t node = 0; node < (is_weighted(control) ? model.nodes() : 1); ++node) {
    for (const auto& [key, cost] : {std::pair("control.cost", control.cost_of(node)),
                                    {"control.dose_cost", control.dose_cost_of(node)},
                                    {"control.terminal_cost", control.terminal_cost_of(node)}}) {
      if (cost <= most_cost) continue;
      refuse_key(key, fmt::format("is {}; it must be at most {}, or the total cost could overflow",
                                  cost, most_cost));
    }
  }
}

double count_states(const Model& model) {
  return std::ldexp(1, static_cast<int>(std::min<std::size_t>(model.nodes(), 2000)));
}

}  // namespace transnn
