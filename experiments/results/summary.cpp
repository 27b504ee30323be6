// summary.json, written and read by one list of its keys.
#include "results/summary.hpp"

#include <algorithm>

#include "methods/checks.hpp"
#include "methods/policies.hpp"
#include "migrations/summaries.hpp"
#include "plan/source.hpp"
#include "results/fields.hpp"
#include "results/fit_forms.hpp"
#include "results/names.hpp"
#include "results/ownership.hpp"
#include "results/scenario_fields.hpp"
#include "results/spreader_forms.hpp"
#include "settings/grid.hpp"
#include "settings/measure_keys.hpp"
#include "settings/members.hpp"
#include "transnn/mdp.hpp"

namespace transnn {
namespace program {

// An estimate whose value is called "cost".
struct CostDifference : Estimate {};

// An axis as summary.json shows it.
struct ShownAxis : Axis {};

template <typename Visit>
void fields(CostDifference& difference, Visit& visit) {
  visit("cost", difference.value);
  fields(difference.interval, visit);
}

template <typename Visit>
void fields(ShownAxis& axis, Visit& visit) {
  visit("key", axis.key);
  visit("values", axis.shown);
  visit("scale", axis.scale);
}

}  // namespace program

template <typename Visit>
void fields(PolicyResult& policy, Visit& visit) {
  visit("policy", policy.policy);
  fields(static_cast<PolicyCost&>(policy), visit);
  visit("fixed", policy.fixed);
  program::CostDifference difference{policy.difference};
  visit("difference", difference);
  if (Visit::reads) policy.difference = difference;
  visit("gap", policy.gap);
  visit("solve_seconds", policy.solve_seconds);
  visit("checks", policy.checks);
  visit.optional("search", policy.search);
  visit.optional("outbreak", policy.outbreak);
  if (Visit::reads && policy.outbreak)
    policy.attack = policy.outbreak->attack.value_or(no_estimate);
}

template <typename Visit>
void fields(Conservatism& found, Visit& visit) {
  visit("mdp_vaccinations", found.mdp_vaccinations);
  visit("schedule_vaccinations", found.schedule_vaccinations);
  visit("covered", found.covered);
  visit("added", found.added);
}

template <typename Visit>
void fields(FloorFigures& floor, Visit& visit) {
  fields(floor.sampled, visit);
  visit("exact", floor.exact);
  visit("trajectories", floor.trajectories);
  approximate_fields(floor.approximate, visit);
  visit.later("tightened", floor.tightened);
}

inline std::array<std::string_view, 4> names_of(ExampleChoice /*any*/) {
  return {"first", "lasts", "longest", "asked"};
}

template <typename Visit>
void fields(Comparison& comparison, Visit& visit) {
  visit("beta", comparison.control.beta);
  visit("cost", comparison.control.cost);
  visit("optimum", comparison.optimum);
  visit("best", comparison.best);
  visit("best_by", comparison.best_by);
  visit("conservatism", comparison.conservatism);
  visit.later("floor", comparison.floor);
  visit.later("no_floor_reason", comparison.no_floor_reason);
  visit.later("dose_cost", comparison.control.dose_cost);
  visit.later("terminal_cost", comparison.control.terminal_cost);
  visit.later("budget", comparison.control.budget);
  visit.later("risk", comparison.control.risk);
  visit.later("delay", comparison.control.delay);
  visit.later("has_design", comparison.has_design);
  visit.later("example", comparison.example);
  visit.later("example_choice", comparison.example_choice);
}

template <typename Visit>
void fields(Timing& timing, Visit& visit) {
  visit("sampling_seconds", timing.sampling_seconds);
  visit("total_seconds", timing.total_seconds);
  visit("node_steps_per_second", timing.node_steps_per_second);
  list_field("solve_seconds", timing.solve_seconds, visit);
}

namespace program {
namespace {

template <typename Visit>
void opening_fields(Summary& summary, Visit& visit) {
  visit("version", summary.version);
  visit("draws_version", summary.draws_version);
  visit.later("draws", summary.draws);
  visit("name", summary.name);
  visit("description", summary.description);
  visit("command", summary.command);
  visit("input_hash", summary.input_hash);
  visit("settings", summary.settings);
  visit("notices", summary.notices);
  visit("network", summary.network.description);
  visit("trajectories", summary.trajectories);
  visit("node_steps", summary.node_steps);
  visit("confidence", summary.confidence);
}

template <typename Visit>
void closing_fields(Summary& summary, Visit& visit) {
  visit("checks", summary.checks);
  visit.later("absent_bounds", summary.absent_bounds);
  visit("verdict", summary.verdict);
  visit("failed", summary.failed);
  visit.later("p_value", summary.p_value);
  visit("threads", summary.threads);
  visit("ranks", summary.ranks);
  visit("simd", summary.simd);
  visit("timing", summary.timing);
}

// Infinity is written as null.
template <typename Visit>
void radius_fields(Result& result, Visit& visit) {
  SpectralRadius radius{not_computed, false, not_computed, not_computed};
  if (result.radius) radius = *result.radius;
  visit("spectral_radius", radius.value);
  visit("spectral_radius_converged", radius.converged);
  visit.later("spectral_radius_lower", radius.lower);
  visit.later("spectral_radius_upper", radius.upper);
  visit.later("pair_radius", result.pair_radius);
  if (!Visit::reads || result.process != Process::sis || !result.network.links_known) return;
  if (std::isnan(radius.value) && std::isnan(radius.lower)) return;
  if (std::isnan(radius.value)) radius.value = HUGE_VAL;
  if (std::isnan(radius.upper)) radius.upper = HUGE_VAL;
  result.radius = radius;
}

template <typename Visit>
void own_fields(Result& result, Visit& visit) {
  visit.later("process", result.process);
  visit.later("states", result.states);
  visit.later("offspring", result.offspring);
  visit("period", result.period);
  visit("steps", result.steps);
  visit("seed", result.seed);
  visit("every", result.every);
  visit.later("checked_every", result.checked_every);
  visit.later("resolution", result.resolution);
  visit.later("step_seconds", result.step_seconds);
  visit("independent_start", result.independent_start);
  radius_fields(result, visit);
  std::optional<std::vector<double>> exact;
  if (!result.exact_prevalence.empty()) exact = result.exact_prevalence;
  visit("exact_prevalence", exact);
  if (Visit::reads && exact) result.exact_prevalence = *exact;
  visit.optional("outbreak", result.outbreak);
  list_field("measures", result.measures, visit);
  list_field("scenarios", result.scenarios, visit);
  visit.optional("given", result.given);
  visit.optional("observed", result.sightings);
  visit.later("recorded", result.recordings);
  visit.optional("control", result.comparison);
  if (result.comparison) visit("policies", result.comparison->policies);
}

template <typename Visit>
void own_fields(SweepResult& sweep, Visit& visit) {
  std::vector<ShownAxis> axes;
  for (const Axis& axis : sweep.axes) axes.push_back({axis});
  visit("keys", axes);
  if (Visit::reads) sweep.axes.assign(axes.begin(), axes.end());
  visit("policies", sweep.policies);
  list_field("scenarios", sweep.scenarios, visit);
  visit.later("column_groups", sweep.column_groups);
}

// The last row of steps.csv.
Value final_step(const Result& result) {
  Value::Entries entries;
  for (const Sheet& sheet : sheets(result)) {
    if (sheet.file != "steps.csv") continue;
    for (const SheetColumn& column : sheet.columns) {
      entries.push_back({column.name, to_value(column.get(sheet.rows - 1))});
    }
  }
  entries.front().value = result.steps;
  const bool solved = !result.exact_prevalence.empty();
  entries.push_back({"exact", solved ? Value(result.exact_prevalence.back()) : Value()});
  return entries;
}

template <typename Whole>
std::string json_of_result(const Whole& whole, const char* kind, const Value::Entries& derived) {
  auto& result = const_cast<Whole&>(whole);  // The writer changes nothing.
  FieldWriter write{false, {{"format", summary_format}, {"kind", kind}}};
  opening_fields(result, write);
  own_fields(result, write);
  write.entries.insert(write.entries.end(), derived.begin(), derived.end());
  write.entries.push_back(
      {"approximate_intervals",
       Value::List{"prevalence", "attack", "peak_height", "peak_step", "difference",
                   "take_off_attack", "reproduction_number", "generation_time"}});
  closing_fields(result, write);
  return json_text(std::move(write.entries), 2) + "\n";
}

void require(bool sound, std::string_view what) {
  if (!sound) throw Damaged(fmt::format("its {} cannot be right", what));
}

// Refuses what would make the tables or the report go wrong, and adds the epidemics.
void complete(Result& result) {
  require(result.steps >= 1 && result.steps <= max_steps && result.every >= 1, "steps");
  require(result.period >= 1 && result.checked_every >= 1 && result.resolution >= 1, "steps");
  require(result.states.size() <= max_states, "states");
  require(result.step_seconds.value_or(1) > 0, "step_seconds");
  require(result.network.nodes >= 1 && result.network.nodes <= max_nodes, "nodes");
  require(
      !result.given || (result.given->trajectories >= 1 &&
                        (result.sightings || result.given->trajectories <= result.trajectories)),
      "condition");
  require(result.exact_prevalence.empty() ||
              result.exact_prevalence.size() == result.step_rows().rows(),
          "exact prevalence");
  for (const auto& file : result.recordings.row_files) require(is_working_file(file.name), "files");
  result.epidemics = {{"none", find_named(result.checks, exact_agreement) != nullptr}};
  const auto is_fit = [](const auto& named) { return is_fit_name(named.name); };
  require(
      std::ranges::all_of(result.measures, is_fit) && std::ranges::all_of(result.scenarios, is_fit),
      "names");
  if (!result.comparison) return;
  const std::vector<PolicyResult>& policies = result.comparison->policies;
  for (const PolicyResult& policy : policies) {
    const bool by_state = std::holds_alternative<ActionTable>(row_of_result(policy).kind);
    require(is_fit_name(policy.policy), "names");
    require(!by_state || result.network.nodes <= max_mdp_nodes, "policies");
    if (policy.policy == "none") continue;
    result.epidemics.push_back(
        {policy.policy, find_named(policy.checks, exact_agreement) != nullptr});
  }
  const auto is_best = [&](const auto& policy) { return policy.policy == result.comparison->best; };
  require(std::any_of(policies.begin(), policies.end(), is_best), "best policy");
}

void complete(SweepResult& sweep) {
  double points = 1;
  for (const Axis& axis : sweep.axes) points *= static_cast<double>(axis.shown.size());
  require(!sweep.axes.empty() && points >= 1 && points <= max_points, "keys");
  const auto is_point = [&](std::size_t number) {
    return number >= 1 && static_cast<double>(number) <= points;
  };
  for (const auto& [name, check] : sweep.checks) {
    require(check.across && is_point(check.across->worst_point) &&
                is_point(check.across->loosest_point.value_or(1)),
            "checks");
  }
}

void complete(const FitResult& result) {
  require(result.step_seconds.value_or(1) > 0 && result.effective_draws >= 1, "figures");
  require(!result.keys.empty() && result.keys.size() <= max_fitted_keys, "keys");
}

void complete(const SpreadersResult& result) {
  require(result.network.nodes >= 1 && result.step_seconds.value_or(1) > 0, "network");
}

template <typename Whole>
Whole result_from(const Value& summary) {
  Whole result;
  FieldReader read{summary};
  opening_fields(result, read);
  result.network = network_facts(Value(result.network.description));
  own_fields(result, read);
  closing_fields(result, read);
  for (const auto& [name, check] : result.checks) {
    require(check.worst.cell || check.worst.costs, "checks");
    require(find_bound(name) == nullptr || check.gaps || check.across, "checks");
  }
  complete(result);
  return result;
}

void require_format(const Value& summary, const fs::path& folder) {
  if (summary["format"].number().value_or(0) <= summary_format) return;
  throw InputError(
      fmt::format("{} has format {}, and transnn {} reads format {}; use a newer release",
                  folder.string(), json_text(summary["format"]), TRANSNN_VERSION, summary_format));
}

}  // namespace

AnyResult read_summary(const fs::path& folder) {
  const fs::path path = folder / summary_file;
  std::error_code unreadable;
  if (!fs::is_directory(folder, unreadable)) {
    throw InputError(folder.string() +
                     ": no such folder; name the result folder of a run or a sweep");
  }
  if (!fs::is_regular_file(path, unreadable)) {
    Refusal refusal{.problem = folder.string() + " has no readable summary.json",
                    .remedies = {advice("name the result folder of a run or a sweep")}};
    if (is_present(folder / checkpoint_file) || is_present(folder / partial_folder)) {
      refusal.remedies = {{{{"resume", "true"}}, "", "finish the job with"},
                          advice("join its shards with transnn merge")};
    }
    throw InputError(std::move(refusal));
  }
  try {
    const Value stored = parse_json(read_bytes(path));
    require_format(stored, folder);
    require(stored["format"].number().has_value(), "format");
    const Value summary = migrations::upgraded_summary(stored);
    if (summary["kind"] == "sweep") return result_from<SweepResult>(summary);
    if (summary["kind"] == "fit") return result_from<FitResult>(summary);
    if (summary["kind"] == "spreaders") return result_from<SpreadersResult>(summary);
    return result_from<Result>(summary);
  } catch (const Damaged& damage) {
    throw InputError(fmt::format("{} is damaged ({}); restore it, or run the experiment again",
                                 path.string(), damage.what()));
  }
}

void require_known_format(const fs::path& folder) {
  if (first_bytes(folder / summary_file, 1).empty()) return;
  try {
    require_format(parse_json(read_bytes(folder / summary_file)), folder);
  } catch (const Damaged&) {
    // It then says nothing of its format.
  }
}

}  // namespace program

std::string summary_json(const Result& result) {
  constexpr std::array outlooks = {"undecided", "dies_out", "may_last"};
  const Value outlook = outlooks.at(static_cast<std::size_t>(result.outlook()));
  return program::json_of_result(
      result, "run",
      {{"outlook", result.radius ? outlook : Value()}, {"final", program::final_step(result)}});
}

std::string summary_json(const FitResult& result) {
  return program::json_of_result(result, "fit", {});
}

std::string summary_json(const SpreadersResult& result) {
  return program::json_of_result(result, "spreaders",
                                 {{"top_nodes", program::leaders_value(result.nodes, "node")},
                                  {"top_groups", program::leaders_value(result.groups, "group")}});
}

std::string summary_json(const SweepResult& sweep) {
  return program::json_of_result(sweep, "sweep", {{"points", sweep.table.size()}});
}

}  // namespace transnn
