#include "results/run_summary.hpp"

#include "results/names.hpp"
#include "settings/written.hpp"
#include "support/hash.hpp"

namespace transnn::program {
namespace {

std::string dependence_reason(const Model& model) {
  if (model.initial.independent()) return "";
  return "initial.count makes the starting states dependent, and the TransNN bound needs them "
         "independent";
}

Json cell_json(const Cell& cell, const Model& model) {
  return {{"step", cell.step},
          {"node", model.labels[cell.node]},
          {"probability", cell.probability},
          {"lower", cell.interval.lower},
          {"upper", cell.interval.upper},
          {"claimed", cell.claimed}};
}

// `reason` says why theory does not promise the claim, and is empty where it does.
Json verdict_json(Verdict verdict, double p_value, const std::string& reason, Json worst) {
  return {{"verdict", verdict == Verdict::violated ? "violated" : "consistent"},
          {"guaranteed", reason.empty()},
          {"reason", reason},
          {"p_value", p_value},
          {"worst", std::move(worst)}};
}

Json bound_json(const BoundCheck& check, const Model& model, const std::string& reason) {
  Json json = verdict_json(check.verdict, check.p_value, reason, cell_json(check.worst, model));
  json.update({{"decided_by", check.decided_by_exact ? "exact" : "samples"},
               {"confirmed", check.confirmed},
               {"undecided", check.undecided},
               {"violated", check.violated},
               {"mean_gap", check.mean_gap},
               {"max_gap", check.max_gap},
               {"loosest", cell_json(check.loosest, model)}});
  return json;
}

Json process_checks(const Process& process, const Model& model) {
  Json checks = Json::object();
  if (process.transnn_check) {
    checks["transnn_bound"] = bound_json(*process.transnn_check, model, dependence_reason(model));
  }
  if (process.linear_check) checks["linear_bound"] = bound_json(*process.linear_check, model, "");
  if (const auto& check = process.agreement) {
    checks["exact_agreement"] =
        verdict_json(check->verdict, check->p_value, "", cell_json(check->worst, model));
  }
  if (process.user_check) {
    checks["user_bound"] = bound_json(*process.user_check, model, "the bound is your own claim");
  }
  return checks;
}

Json cost_order_json(const CostOrderCheck& check, const Analysis& analysis, const Model& model) {
  Json json = verdict_json(check.verdict, check.p_value, dependence_reason(model),
                           {{"policy", analysis.processes[check.worst_policy].policy},
                            {"claimed_smaller", check.claimed_smaller},
                            {"claimed_larger", check.claimed_larger}});
  json["comparisons"] = check.comparisons;
  return json;
}

Json final_json(const Process& process) {
  const std::size_t step = process.steps.size() - 1;
  const StepSummary& last = process.steps.back();
  return {{"step", step},
          {"prevalence", last.prevalence},
          {"lower", last.interval.lower},
          {"upper", last.interval.upper},
          {"transnn", or_null(step_mean(process.transnn, step))},
          {"linear", or_null(step_mean(process.linear, step))},
          {"extinct", last.extinct},
          {"q05", last.q05},
          {"q50", last.q50},
          {"q95", last.q95},
          {"exact", process.exact ? Json(process.exact->prevalence.back()) : Json()}};
}

Json search_json(const TransnnSolution& solution, bool refined) {
  return {{"converged", solution.outcome == RuleOutcome::converged},
          {"cycled", solution.outcome == RuleOutcome::cycled},
          {"iterations", solution.rule_sweeps},
          {"refined", refined},
          {"cost_before", solution.rule_cost},
          {"cost_after", solution.cost}};
}

Json conservatism_json(const Solutions& solutions, const std::vector<const Process*>& compared,
                       const Comparison& comparison) {
  for (const Process* process : compared) {
    if (process->policy != "mdp" || !process->exact || !comparison.has("transnn")) continue;
    const Schedule& schedule = solutions.transnn.value().schedule;
    const Coverage found = coverage(schedule, process->exact->vaccinated);
    const double made = found.covered + found.missed;
    return {{"mdp_vaccinations", made},
            {"schedule_vaccinations", count_vaccinations(schedule)},
            {"covered", made > 0 ? Json(found.covered / made) : Json()},
            {"added", found.added}};
  }
  return nullptr;
}

// The rule of "degree" is immediate, but it needs to know what "transnn" spends.
Json solve_seconds(const std::string& policy, const Solutions& solutions) {
  if (policy == "receding") return nullptr;
  if (policy == "mdp") return solutions.mdp_seconds;
  return policy == "transnn" || policy == "degree" ? solutions.transnn_seconds : 0.0;
}

void add_comparison(Json& summary, const Experiment& experiment, const Solutions& solutions,
                    const Samples& samples, const Analysis& analysis) {
  const Comparison& comparison = experiment.comparison.value();
  const Control& control = comparison.control;
  std::vector<const Process*> compared;
  for (const std::string& name : comparison.policies) {
    for (const Process& process : analysis.processes) {
      if (process.policy == name) compared.push_back(&process);
    }
  }
  const auto estimate = [&](const Process* process) {
    return estimate_cost(samples, process->known_costs.policy, control, experiment.confidence);
  };
  const bool all_exact = std::all_of(compared.begin(), compared.end(), [](const Process* process) {
    return process->known_costs.exact.has_value();
  });
  // A policy that matches the MDP to rounding does not outrank it.
  const auto rank = [&](const Process* process) {
    if (!all_exact) return estimate(process).cost;
    return process->policy == "mdp" ? -1 : process->known_costs.exact.value();
  };
  const Process* best = *std::min_element(compared.begin(), compared.end(),
                                          [&](auto* a, auto* b) { return rank(a) < rank(b); });
  const double optimum = solutions.mdp ? solutions.mdp->cost : 0;
  summary["control"] = {{"beta", control.beta},
                        {"cost", control.cost},
                        {"optimum", solutions.mdp ? Json(optimum) : Json()},
                        {"best", best->policy},
                        {"best_by", all_exact ? "exact" : "samples"},
                        {"conservatism", conservatism_json(solutions, compared, comparison)}};
  for (const Process* process : compared) {
    const CostClaim& known = process->known_costs;
    const CostEstimate own = estimate(process);
    const CostEstimate extra = estimate_cost_difference(
        samples, known.policy, best->known_costs.policy, control, experiment.confidence);
    Json entry = {
        {"policy", process->policy},
        {"cost", own.cost},
        {"lower", own.interval.lower},
        {"upper", own.interval.upper},
        {"exact", or_null(known.exact)},
        {"transnn", or_null(known.transnn)},
        {"infections", own.infections},
        {"vaccinations", own.vaccinations},
        {"fixed", known.transnn.has_value()},
        {"difference",
         {{"cost", extra.cost}, {"lower", extra.interval.lower}, {"upper", extra.interval.upper}}},
        {"gap", optimum > 0 ? Json(known.exact.value_or(own.cost) / optimum - 1) : Json()},
        {"solve_seconds", solve_seconds(process->policy, solutions)},
        {"checks", process_checks(*process, experiment.model)}};
    entry["checks"].erase("linear_bound");
    entry["checks"].erase("user_bound");
    if (process->policy == "transnn") {
      entry["search"] = search_json(solutions.transnn.value(), comparison.receding.refine);
    }
    summary["policies"].push_back(std::move(entry));
  }
}

}  // namespace

Json summary_heading(const Settings& settings, const Fingerprint& fingerprint) {
  return {{"format", result_format},
          {"version", TRANSNN_VERSION},
          {"draws_version", draws_version},
          {"kind", settings.sweep.empty() ? "run" : "sweep"},
          {"name", settings.name},
          {"description", settings.description},
          {"command", settings.command},
          {"input_hash", hash_text(fingerprint.counts_hash())},
          {"settings", settings_json(settings)}};
}

Json run_summary(const Experiment& experiment, const Solutions& solutions, const Samples& samples,
                 const Analysis& analysis) {
  const Model& model = experiment.model;
  const Process& uncontrolled = analysis.processes.front();
  Json summary = summary_heading(experiment.settings, experiment.fingerprint);
  summary.update(
      {{"notices", experiment.notices},
       {"network", experiment.network},
       {"period", model.period},
       {"steps", model.steps},
       {"trajectories", experiment.trajectories},
       {"node_steps",
        static_cast<double>(experiment.trajectories) *
            static_cast<double>(model.nodes() * model.steps * samples.tallies.size())},
       {"seed", experiment.settings["sampling.seed"]},
       {"confidence", experiment.confidence},
       {"every", std::min(experiment.settings["output.every"].get<std::size_t>(), model.steps)},
       {"independent_start", model.initial.independent()},
       {"spectral_radius", analysis.radius.value},
       {"spectral_radius_converged", analysis.radius.converged},
       {"final", final_json(uncontrolled)},
       {"exact_prevalence", uncontrolled.exact ? Json(uncontrolled.exact->prevalence) : Json()},
       {"checks", process_checks(uncontrolled, model)},
       {"verdict", "consistent"},
       {"failed", false}});
  if (analysis.cost_order) {
    summary["checks"]["cost_order"] = cost_order_json(*analysis.cost_order, analysis, model);
    add_comparison(summary, experiment, solutions, samples, analysis);
  }
  const Json checks = all_checks(summary);
  for (const auto& check : checks.items()) {
    if (check.value()["verdict"] != "violated") continue;
    summary["verdict"] = "violated";
    if (is_binding(check.key(), check.value(), experiment.settings)) summary["failed"] = true;
  }
  return summary;
}

Json all_checks(const Json& summary) {
  Json checks = summary["checks"];
  if (!summary.contains("control")) return checks;
  for (const Json& policy : summary["policies"]) {
    const std::string name = policy["policy"];
    if (name == "none") continue;
    for (const auto& check : policy["checks"].items()) {
      checks[check.key() + "." + name] = check.value();
    }
  }
  return checks;
}

bool is_binding(const std::string& name, const Json& check, const Settings& settings) {
  return (name == "user_bound" ? settings["validate.require_bound"] : check["guaranteed"]) == true;
}

}  // namespace transnn::program
