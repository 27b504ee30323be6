#include "plan/estimate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "control/budget.hpp"
#include "plan/recording.hpp"
#include "plan/rows.hpp"
#include "plan/scenarios.hpp"
#include "support/words.hpp"
#include "transnn/exact.hpp"

namespace transnn::program {
namespace {

// Seconds on one core for a node at a step: to check it, and to write it.
constexpr double seconds_to_check = 50e-9;
// For a row of steps.csv, with its intervals and the frequencies behind them.
constexpr double seconds_a_row = 10e-6;
constexpr double row_bytes = 250;
constexpr double seconds_to_write = 340e-9;
constexpr double patience_seconds = 60;

// Bytes a cell: a count, its place in a checkpoint, and one table of a bound.
constexpr double count_bytes = 8;
constexpr double saved_bytes = 4;
constexpr double bound_bytes = 8;
// Bytes a cell that a solver's solution keeps, with its copies in the sampler and the result.
constexpr double solution_bytes = 24;

double cell_count(std::size_t nodes, KeptSteps steps) {
  return static_cast<double>(nodes) * static_cast<double>(steps.rows());
}

double count_schedules(const Plan& plan) {
  const std::vector<const PolicyRow*> policies = sampled_policies(plan.problem);
  return static_cast<double>(std::count_if(policies.begin() + 1, policies.end(),
                                           [](const PolicyRow* row) { return row->fixed(); }));
}

struct PolicyExpense : Expense {
  bool transient = false;  // Its bytes are freed before the next solver starts.
};

std::vector<PolicyExpense> policy_expenses(const Plan& plan, const Problem& problem) {
  std::vector<const PolicyRow*> rows = needed_solvers(problem);
  for (const PolicyRow* row : sampled_policies(problem)) {
    if (row->online()) rows.push_back(row);
  }
  const double states =
      plan.exact_online ? std::exp2(plan.model.nodes()) : static_cast<double>(plan.trajectories);
  std::vector<PolicyExpense> expenses;
  expenses.reserve(rows.size() + 1);
  for (const PolicyRow* row : rows) {
    expenses.push_back(
        {{row->effort(design_of(plan.model, problem.control), problem, states),
          fmt::format("{} in control.policies", row->name), std::string(row->remedy)},
         !row->online() && (row->fixed() || row->priced())});
  }
  if (plan.has_floor()) {
    const std::uint64_t size = floor_trajectories(plan.model, problem.control, plan.trajectories);
    expenses.push_back({{floor_effort(plan.model, problem.control, size), "the floor",
                         "control.floor = false leaves it out"}});
  }
  return expenses;
}

// The bytes of these are held one after another, once the sampler is gone.
std::vector<Expense> checking_expenses(const Plan& plan, double epidemics) {
  const Model& model = plan.model;
  const double checked = cell_count(model.nodes(), {model.steps, plan.stride});
  const double written = cell_count(plan.shown.size(), {model.steps, plan.every});
  const auto rows = static_cast<double>(plan.step_rows().rows());
  std::vector<Expense> expenses = {
      {{epidemics *
        (checked * seconds_to_check + written * seconds_to_write + rows * seconds_a_row)},
       "checking and writing each node at each step",
       "output.resolution, output.every and output.nodes set its size"}};
  if (plan.exact) {
    const Effort one = exact_effort(model, costliest_kind(plan), {.given = plan.given});
    expenses.push_back({{epidemics * one.seconds, one.bytes},
                        "the exact chain",
                        "validate.exact = false leaves it out"});
  }
  for (const BoundRow* bound : plan.bounds) {
    expenses.push_back({bound_effort(plan, *bound), fmt::format("the {} bound", bound->title),
                        bound->wanted != nullptr
                            ? fmt::format("validate.{} = false leaves it out", bound->name)
                            : "validate.bounds = false leaves it out"});
  }
  return expenses;
}

}  // namespace

Policy costliest_kind(const Plan& plan) {
  for (const PolicyRow* row : sampled_policies(plan.problem)) {
    if (row->fixed() || (plan.problem && plan.problem->control.delay > 0)) continue;
    return plan.model.process == Process::sis ? Policy(ActionTable{}) : Policy(Feedback{});
  }
  return VaccinateNobody{};
}

double model_bytes(const Source& source) { return source.bytes * (source.facts.directed ? 2 : 3); }

double table_bytes(std::size_t nodes, KeptSteps steps) {
  return cell_count(nodes, steps) * (count_bytes + saved_bytes + 2 * bound_bytes);
}

void require_room(const MemoryLimit& memory, double bytes, std::size_t nodes, std::size_t steps,
                  const StepLength& step) {
  std::vector<Remedy> remedies = {
      {{{"model.steps"}}, "", "lower"},
      {{{"network.window"}}, "for contacts", "lengthen"},
      {{{"output.nodes", "false"}}, "to keep fewer steps of a huge table"},
      {{{"validate.bounds", "false"}}},
      advice("use fewer nodes or policies")};
  if (steps > 10) remedies.insert(remedies.begin(), resolution_remedy(step, steps));
  require_memory(memory, bytes,
                 fmt::format("a run of {} over {}", counted(nodes, "node"), counted(steps, "step")),
                 remedies);
}

Expense sampling_expense(const Plan& plan) {
  SamplerSettings settings{.policies = {}, .every = plan.stride, .resolution = plan.resolution};
  settings.scenarios = scenario_models(plan);
  settings.given = plan.given;
  settings.filter = plan.filter;
  if (plan.problem) settings.control = plan.problem->control;
  for (const PolicyRow* row : sampled_policies(plan.problem))
    settings.policies.push_back(row->kind);
  return {sampling_effort(plan.model, settings, plan.trajectories), "sampling",
          fmt::format("its time follows sampling.{} and model.steps",
                      plan.experiment.sampling.half_width ? "half_width" : "trajectories")};
}

Effort bound_effort(const Plan& plan, const BoundRow& bound) {
  if (bound.effort == nullptr) return {};
  const Effort plain = bound.effort(plan.model, false, plan.resolution);
  const double schedules = bound.under_schedules ? count_schedules(plan) : 0;
  if (schedules == 0) return plain;
  const Effort scheduled = bound.effort(plan.model, true, plan.resolution);
  return {plain.seconds + schedules * scheduled.seconds, std::max(plain.bytes, scheduled.bytes)};
}

void estimate_effort(Plan& plan, const Source& source) {
  const auto epidemics = static_cast<double>(sampled_policies(plan.problem).size());
  const double cells = cell_count(plan.model.nodes(), {plan.model.steps, plan.stride});
  const double counts = cells * epidemics * (row_of(plan.model.process).immunity ? 2 : 1);
  const double bounds =
      cells * static_cast<double>(plan.bounds.size()) * (1 + count_schedules(plan));
  const auto add_time = [&](const Expense& part) {
    plan.effort.seconds += part.effort.seconds;
    if (part.effort.seconds > plan.largest.effort.seconds) plan.largest = part;
  };
  const Expense sampling = sampling_expense(plan);
  add_time(sampling);
  const Expense recording = recording_expense(plan, sampling);
  add_time(recording);
  double checking = 0;
  for (const Expense& part : checking_expenses(plan, epidemics)) {
    add_time(part);
    checking = std::max(checking, part.effort.bytes);
  }
  checking += epidemics * static_cast<double>(plan.step_rows().rows()) * row_bytes;
  checking += counts * count_bytes + bounds * bound_bytes;
  plan.effort.bytes =
      model_bytes(source) + counts * saved_bytes + std::max(sampling.effort.bytes, checking);
  if (plan.user_bound) {
    plan.effort.bytes += cell_count(plan.model.nodes(), {plan.model.steps, 1}) * bound_bytes;
  }
  plan.effort.bytes += recording.effort.bytes;
  // The sampling above is that of all scenarios.
  for (const Plan& scenario : plan.scenarios) {
    add_time({{scenario.effort.seconds - sampling_expense(scenario).effort.seconds},
              fmt::format("checking and writing the scenario {}", scenario.scenario),
              "output.resolution, output.nodes and validate.bounds set its size"});
    plan.effort.bytes +=
        model_bytes(source) + table_bytes(plan.model.nodes(), {plan.model.steps, plan.stride});
  }
  if (!plan.problem) return;
  if (plan.problem->control.design) plan.effort.bytes += model_bytes(source);
  double solving = 0;
  for (const PolicyExpense& part : policy_expenses(plan, *plan.problem)) {
    add_time(part);
    const double solution = cell_count(plan.model.nodes(), {plan.model.steps, 1}) * solution_bytes;
    const double kept = part.transient ? std::min(solution, part.effort.bytes) : part.effort.bytes;
    plan.effort.bytes += kept;
    solving = std::max(solving, part.effort.bytes - kept);
  }
  plan.effort.bytes += solving;
}

std::optional<std::string> long_job_notice(double seconds, int threads, const Expense& largest) {
  if (seconds / threads < patience_seconds) return std::nullopt;
  return fmt::format("this job may take about {} on {}. The largest part is {}: {}",
                     seconds_text(seconds / threads),
                     counted(static_cast<std::uint64_t>(threads), "thread"), largest.what,
                     largest.remedy);
}

}  // namespace transnn::program
