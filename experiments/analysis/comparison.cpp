// The policies side by side: their costs, the best of them, and the floor under all.
#include <algorithm>
#include <cmath>

#include "analysis/study.hpp"
#include "methods/checks.hpp"
#include "transnn/cost_distribution.hpp"
#include "transnn/mdp.hpp"

namespace transnn::program {
namespace {

std::optional<double> if_computed(double value) {
  return std::isnan(value) ? std::nullopt : std::optional(value);
}

const Control& control_of_study(const Study& study) { return study.plan.problem.value().control; }

std::size_t index_of(const Result& result, std::string_view policy) {
  return static_cast<std::size_t>(&result.epidemic(policy) - result.epidemics.data());
}

// `make(samples, seed)` makes the check from those samples, and from other draws of that seed.
template <typename Make>
void add_cost_check(Study& study, std::string_view name, const std::string& reason,
                    const Make& make) {
  const std::vector<Epidemic>& epidemics = study.result.epidemics;
  const CostOrderCheck made = make(study.samples, study.sampled.seed);
  if (made.comparisons == 0) return;
  const CostEvidence worst{
      made.worst_policy < epidemics.size() ? epidemics[made.worst_policy].policy : "mdp",
      made.claimed_smaller, made.claimed_larger};
  Finding check{made.verdict,     reason.empty(), reason,          made.p_value,
                {.costs = worst}, std::nullopt,   made.comparisons};
  if (needs_retest(study, name, check, made.decided_by_exact)) {
    const Retest retest = draw_retest(study, made.p_value, 0, epidemics.size());
    settle(check, make(retest.samples, retest.seed).p_value, study.confidence());
  }
  if (reason.empty()) study.binding.push_back({check.p_value, made.decided_by_exact});
  study.result.checks.push_back({std::string(name), std::move(check)});
}

// These keep the MDP's cost as the exact chain found it, so that V_0 itself is tested.
std::vector<CostClaim> cost_claims(std::span<const Assessment> assessments) {
  std::vector<CostClaim> claims;
  for (const Assessment& found : assessments) {
    const double* transnn = find_named(found.bound_costs, "transnn");
    claims.push_back({claims.size(), if_computed(found.exact_cost),
                      transnn != nullptr ? std::optional(*transnn) : std::nullopt});
  }
  return claims;
}

Floor floor_of(const Study& study, const Control& control, std::uint64_t seed) {
  const Plan& plan = study.plan;
  const Monitor monitor = study.stages("computing the floor");
  Floor floor =
      sample_floor(plan.model, control, floor_trajectories(plan.model, control, plan.trajectories),
                   seed, study.confidence(), monitor);
  if (plan.exact) floor.exact = exact_floor(plan.model, control, silent(monitor));
  return floor;
}

// The floor is at most every policy's cost, which is often known far better than the floor's own
// upper end.
FloorFigures figures_of(const Floor& floor, const Comparison& comparison) {
  FloorFigures figures{{floor.value, floor.interval},
                       floor.exact.value_or(not_computed),
                       floor.trajectories,
                       floor.approximate,
                       floor.tightened};
  const auto limit = [&](double& figure, double cost) {
    figure = std::fmin(figure, std::max(cost, floor.interval.lower));
  };
  for (const PolicyResult& policy : comparison.policies) {
    limit(figures.sampled.value, policy.cost);
    limit(figures.sampled.interval.upper, policy.interval.upper);
    limit(figures.approximate.upper, policy.approximate.upper);
  }
  // Where the floor is the optimum, rounding may put it a little above.
  const double optimum = comparison.mean_optimum();
  if (figures.exact <= optimum * (1 + 1e-12)) figures.exact = std::min(figures.exact, optimum);
  figures.approximate.lower = std::min(figures.approximate.lower, figures.sampled.value);
  return figures;
}

void add_floor(Study& study, Comparison& comparison, std::span<const CostClaim> claims) {
  const Control& control = control_of_study(study);
  const Floor floor = floor_of(study, control, study.sampled.seed);
  comparison.floor = figures_of(floor, comparison);
  for (PolicyResult& policy : comparison.policies) {
    policy.excess_at_most = excess_at_most(policy.interval, floor).value_or(not_computed);
    policy.approximate_excess =
        excess_at_most(policy.approximate, {.interval = floor.approximate}).value_or(not_computed);
  }
  add_cost_check(study, cost_floor, "", [&](const Samples& samples, std::uint64_t seed) {
    return check_floor(samples, claims, if_computed(comparison.mean_optimum()),
                       seed == study.sampled.seed ? floor : floor_of(study, control, seed), control,
                       study.confidence());
  });
}

// Trajectories that an earlier release drew were counted without these.
void add_tails(PolicyResult& policy, Study& study, std::size_t index) {
  const Tally& tally = study.samples.tallies[index];
  if (const Frequencies* bins = find_counter(tally, counters::cost_bins)) {
    policy.q50 = cost_quantile(*bins, 0.5);
    policy.q95 = cost_quantile(*bins, 0.95);
    policy.tail_mean = cost_tail_mean(*bins);
    for (const auto& [bin, trajectories] : *bins) {
      study.result.epidemics[index].costs.push_back({cost_of_bin(bin), trajectories});
    }
  }
  const std::optional<std::uint64_t> capacity = study.plan.experiment.output.capacity;
  const Frequencies* peaks = find_counter(tally, counters::peak_heights);
  if (!capacity || peaks == nullptr) return;
  const auto sides = static_cast<double>(2 * study.samples.tallies.size());
  policy.over_capacity =
      estimate_over_capacity(*peaks, *capacity, (1 - study.confidence()) / sides);
}

void fill_in(PolicyResult& policy, Study& study, const Assessment& found,
             const Comparison& comparison) {
  const PolicyRow& row = row_of_result(policy);
  const std::size_t index = index_of(study.result, policy.policy);
  const CostEstimate own =
      estimate_cost(study.samples, index, control_of_study(study), study.confidence());
  static_cast<PolicyCost&>(policy) = {own.cost,          own.interval,   found.exact_cost,
                                      found.bound_costs, own.infections, own.vaccinations};
  policy.approximate = own.approximate;
  policy.attack = found.outbreak.attack.value_or(no_estimate);
  add_tails(policy, study, index);
  policy.solve_seconds = row.online() ? not_computed : 0;
  if (const Solution* solution = find_named(study.solutions, row.solver)) {
    policy.solve_seconds = solution->seconds;
    if (row.solver == row.name) policy.search = solution->search;
  }
  const double optimum = comparison.mean_optimum();
  if (policy.policy == "mdp" && !std::isnan(optimum)) policy.exact = optimum;
  if (optimum > 0) policy.gap = if_computed(policy.exact).value_or(own.cost) / optimum - 1;
  policy.outbreak = found.outbreak;
  // Those that no other policy has stand once, among the run's own.
  for (const auto& check : found.checks) {
    const BoundRow* bound = find_bound(check.name);
    if (bound != nullptr ? bound->under_schedules : check.name != user_bound) {
      policy.checks.push_back(check);
    }
  }
}

void choose_best(const Study& study, Comparison& comparison) {
  std::vector<PolicyResult>& policies = comparison.policies;
  const bool all_exact = std::none_of(policies.begin(), policies.end(),
                                      [](const auto& policy) { return std::isnan(policy.exact); });
  // A policy that matches the MDP to rounding does not outrank it.
  const auto rank = [&](const PolicyResult& policy) {
    if (!all_exact) return policy.cost;
    return policy.policy == "mdp" && !std::isnan(comparison.mean_optimum()) ? -1 : policy.exact;
  };
  comparison.best = std::min_element(policies.begin(), policies.end(), [&](auto& a, auto& b) {
                      return rank(a) < rank(b);
                    })->policy;
  comparison.best_by = all_exact ? "exact" : "samples";
  for (PolicyResult& policy : policies) {
    const CostEstimate extra = estimate_cost_difference(
        study.samples, index_of(study.result, policy.policy),
        index_of(study.result, comparison.best), control_of_study(study), study.confidence());
    policy.difference = {extra.cost, extra.approximate};
  }
}

std::optional<Conservatism> conservatism_of(const Study& study, const Problem& problem) {
  if (!problem.has("mdp") || !problem.has("transnn") || !study.plan.exact ||
      problem.control.design || problem.control.delay > 0) {
    return std::nullopt;
  }
  const Schedule& schedule = find_named(study.solutions, "transnn")->schedule;
  const Coverage found = coverage(schedule, study.result.epidemic("mdp").actions.vaccinated);
  const double made = found.covered + found.missed;
  return Conservatism{made, count_vaccinations(schedule),
                      made > 0 ? found.covered / made : not_computed, found.added};
}

}  // namespace

Comparison outline_comparison(const Problem& problem) {
  Comparison comparison{.control = problem.control,
                        .has_design = problem.control.design != nullptr};
  Control& shown = comparison.control;
  shown.design.reset();
  if (!shown.by_node.beta.empty()) shown.beta = not_computed;
  if (!shown.by_node.cost.empty()) shown.cost = not_computed;
  if (!shown.by_node.dose_cost.empty()) shown.dose_cost = not_computed;
  if (!shown.by_node.terminal_cost.empty()) shown.terminal_cost = not_computed;
  for (const std::string& name : problem.policies) {
    PolicyResult& policy = comparison.policies.emplace_back();
    policy.policy = name;
    policy.fixed = problem.row(name).fixed();
  }
  return comparison;
}

void compare_policies(Study& study, std::span<const Assessment> assessments) {
  const Plan& plan = study.plan;
  Comparison& comparison = study.result.comparison.value();
  // The MDP's value holds for its own problem alone.
  const Solution* mdp = find_named(study.solutions, "mdp");
  if (mdp != nullptr && !comparison.has_design && comparison.control.delay == 0 &&
      plan.recording.given_final_size == 0) {
    comparison.optimum = mdp->optimum;
  }
  for (PolicyResult& policy : comparison.policies) {
    fill_in(policy, study, assessments[index_of(study.result, policy.policy)], comparison);
  }
  choose_best(study, comparison);
  comparison.no_floor_reason = plan.no_floor_reason;
  if (!plan.network.links_known) return;
  comparison.conservatism = conservatism_of(study, plan.problem.value());
  const std::vector<CostClaim> claims = cost_claims(assessments);
  add_cost_check(study, cost_order, why_transnn_is_unproven(plan.model),
                 [&](const Samples& samples, std::uint64_t /*seed*/) {
                   return check_cost_order(samples, claims, if_computed(comparison.mean_optimum()),
                                           control_of_study(study), study.confidence());
                 });
  if (plan.has_floor()) add_floor(study, comparison, claims);
}

}  // namespace transnn::program
