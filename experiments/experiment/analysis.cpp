#include "experiment/analysis.hpp"

#include <numeric>

namespace transnn::program {
namespace {

bool is_solved_exactly(const Experiment& experiment, const std::string& policy) {
  return policy == "receding" ? experiment.comparison.value().exact_receding : experiment.exact;
}

void add_bounds(Process& process, const Experiment& experiment, const Policy& policy,
                const Control& control, const Monitor& monitor) {
  const Model& model = experiment.model;
  const Table<double>* exact = process.exact ? &process.exact->probability : nullptr;
  const auto checked = [&](const Table<double>& bound) {
    monitor.poll();
    return check_bound(process.tally, process.intervals, bound, exact);
  };
  const auto* schedule = std::get_if<Schedule>(&policy);
  if (schedule != nullptr) {
    process.transnn = transnn_bound(model, control, *schedule, monitor);
  } else if (std::holds_alternative<VaccinateNobody>(policy)) {
    process.transnn = transnn_bound(model, monitor);
    process.linear = linear_bound(model, monitor);
    process.linear_check = checked(process.linear);
    if (experiment.user_bound) process.user_check = checked(*experiment.user_bound);
  } else {
    return;
  }
  process.transnn_check = checked(process.transnn);
  if (!experiment.comparison) return;
  process.known_costs.transnn =
      schedule != nullptr
          ? transnn_cost(model, control, *schedule, stop_monitor())
          : transnn_cost(model, control, Schedule(model.steps, model.nodes()), stop_monitor());
}

}  // namespace

Analysis analyse(const Experiment& experiment, const Solutions& solutions,
                 const SamplerSettings& sampled, const Samples& samples, const Stages& stages) {
  const Control control = sampled.control.value_or(Control{});
  Analysis analysis;
  std::vector<CostClaim> claims;
  for (const std::string& name : sampled_policies(experiment)) {
    const std::size_t index = analysis.processes.size();
    const Tally& tally = samples.tallies[index];
    const std::string under = index == 0 ? "" : " under " + name;
    Process& process = analysis.processes.emplace_back(
        Process{name, tally, CellIntervals(tally, experiment.confidence)});
    process.steps = summarize_steps(tally, experiment.confidence);
    process.known_costs.policy = index;
    if (is_solved_exactly(experiment, name)) {
      process.exact = exact_law(experiment.model, sampled.policies[index], {.control = control},
                                stages("solving the exact chain" + under));
      process.agreement =
          check_exact_agreement(tally, process.intervals, process.exact->probability);
      process.known_costs.exact = process.exact->cost;
    }
    add_bounds(process, experiment, sampled.policies[index], control,
               stages("computing the bounds" + under));
    claims.push_back(process.known_costs);
    // The check above keeps the MDP's cost as evaluated forward, which tests V_0 itself.
    if (name == "mdp") process.known_costs.exact = solutions.mdp.value().cost;
  }
  analysis.radius = spectral_radius(experiment.model, stages("finding the spectral radius"));
  if (experiment.comparison) {
    const auto optimum = solutions.mdp ? std::optional(solutions.mdp->cost) : std::nullopt;
    analysis.cost_order =
        check_cost_order(samples, claims, optimum, control, experiment.confidence);
  }
  return analysis;
}

std::optional<double> step_mean(const Table<double>& table, std::size_t step) {
  if (table.values.empty()) return std::nullopt;
  const std::span<const double> row = table.row(step);
  return std::accumulate(row.begin(), row.end(), 0.0) / static_cast<double>(row.size());
}

}  // namespace transnn::program
