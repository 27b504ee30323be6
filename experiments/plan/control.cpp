#include "plan/control.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "base/characters.hpp"
#include "base/messages.hpp"
#include "bounds/link_chances.hpp"
#include "control/budget.hpp"
#include "control/costs.hpp"
#include "model/probability.hpp"
#include "plan/clock.hpp"
#include "plan/node_values.hpp"
#include "plan/step_values.hpp"
#include "settings/functions.hpp"
#include "settings/measure_keys.hpp"
#include "settings/settings.hpp"
#include "support/hash.hpp"
#include "support/words.hpp"
#include "transnn/rules.hpp"

namespace transnn::program {
namespace {

// Values that are all alike count as one, so that the way of saying it changes no result.
void read_by_node(const NodeReader& read, const NodeValues& given, const std::string& key,
                  std::optional<double> missing, double& all, std::vector<double>& each) {
  const Key rules = find_key(key);
  each = read.values(given, key, missing, rules.limits.most);
  if (each.empty() && !missing) {
    throw InputError(Refusal{.key = key,
                             .problem = fmt::format("control needs {} ({})", key, rules.meaning),
                             .remedies = {{{{key}}}}});
  }
  if (each.empty() || std::ranges::min(each) < std::ranges::max(each)) return;
  all = each.front();
  each.clear();
}

void require_controllable(const Model& model) {
  const std::string reason = why_unsupported(model, Method::simple_policies);
  if (reason.empty()) return;
  throw InputError(Refusal{.key = "control.beta",
                           .problem = "[control] cannot go with this model, in which " + reason,
                           .remedies = {advice("remove that from the model"),
                                        advice("use [measures] in place of [control]")}});
}

// A name is that of a folder, and the end or the middle of some columns' names.
void require_fit_policy_names(const Value::Entries& own) {
  constexpr auto ends =
      std::to_array<std::string_view>({"lower", "upper", "exact", "transnn", "pair"});
  std::vector<std::string> taken;
  for (const PolicyRow& row : policy_rows()) taken.emplace_back(row.name);
  for (const auto& entry : own) taken.push_back(files::lower(entry.name));
  for (const auto& entry : own) {
    const std::string name = files::lower(entry.name);
    const std::size_t cut = name.rfind('_');
    const bool is_column = std::ranges::count(ends, name.substr(cut + 1)) > 0 &&
                           (cut == name.npos || std::ranges::count(taken, name.substr(0, cut)) > 0);
    const char* fault = !is_fit_name(name)                    ? "is unfit for a folder"
                        : std::ranges::count(taken, name) > 1 ? "is another policy's too"
                        : is_column ? "would clash with a column of sweep.csv"
                                    : nullptr;
    if (fault == nullptr) continue;
    refuse_key("control.own",
               fmt::format("has the name {}, which {}", files::excerpt(entry.name), fault),
               {advice("rename it, with letters, digits, _ and -")});
  }
}

void choose_policies(Plan& plan, const Model& design, bool has_schedule) {
  std::vector<std::string>& names = plan.experiment.control.policies;
  if (names.empty()) {
    names = {"none", "transnn", "infected", "degree", "ring", "index"};
    if (design.nodes() <= few_nodes && why_unsupported(design, Method::mdp).empty()) {
      names = {"none", "mdp", "transnn", "receding", "ring", "index"};
    }
    std::erase_if(names, [&](const std::string& name) {
      return !why_unsupported(design, find_policy(name)->method).empty();
    });
    if (has_schedule) names.emplace_back("schedule");
    for (const auto& own : plan.experiment.control.own) {
      names.push_back(fmt::format("{}{}", own_prefix, own.name));
    }
    plan.notices.push_back("control.policies is not set, so these are compared: " +
                           listed(names, "and"));
  }
  for (const std::string& name : names) {
    if (std::count(names.begin(), names.end(), name) == 1) continue;
    refuse_key("control.policies", fmt::format("has {} twice", name),
               {advice("list each policy once")});
  }
}

void require_plan_within_budget(const Schedule& schedule, std::string_view what,
                                const Control& control) {
  for (std::size_t step = 0; step < schedule.rows; ++step) {
    require_within_budget(
        what, step, static_cast<std::size_t>(std::ranges::count(schedule.row(step), 1)), control);
  }
}

Policy own_policy(Plan& plan, const Network& network, const Control& control,
                  const std::string& name) {
  const std::string key = "control.own." + name;
  const Value* given = find_named(plan.experiment.control.own, name);
  if (given == nullptr) {
    refuse_key("control.policies",
               fmt::format("has {}{}, but there is no such plan", own_prefix, name),
               {{{{key}}, "to a step,node file"}});
  }
  if (names_function(*given)) {
    return batch_policy(plan.model, function_of(plan.experiment, key, *given, network.labels),
                        name);
  }
  Schedule schedule = schedule_of(*given, key, network, plan.model.steps, plan.notices);
  require_plan_within_budget(schedule, key, control);
  return schedule;
}

Value entry_by_node(double all, const std::vector<double>& each, std::optional<double> unset = {}) {
  if (!each.empty()) return contents_entry(hash_of(each));
  return all == unset ? Value() : Value(all);
}

Value design_entry(const Model& model) {
  std::uint64_t hash = hash_of(model.self_loops, 2 * model.period + (model.reinfection ? 1 : 0));
  hash = hash_of(model.calendar.days, hash);
  for (const Snapshot& snapshot : model.snapshots) {
    hash = hash_of(std::array{snapshot.step, snapshot.length}, hash);
    hash = hash_of(snapshot.self_loops, hash_of(snapshot.links, hash));
  }
  return contents_entry(hash);
}

Value own_entry(const Problem& problem) {
  std::uint64_t hash = 0;
  for (const auto& row : problem.own) {
    const auto* schedule = std::get_if<Schedule>(&row->kind);
    hash = hash_of(row->name, schedule != nullptr ? hash_of(schedule->values, hash) : hash);
  }
  return problem.own.empty() ? Value() : contents_entry(hash);
}

}  // namespace

Control control_of(const Experiment& experiment, const LoadedNetwork& loaded, Notices& notices,
                   bool needs_cost) {
  const ControlKeys& keys = experiment.control;
  const StepLength step = step_length(experiment, loaded);
  const NodeReader read{loaded.network, experiment.network.encoding, notices, step};
  Control control{
      .budget = keys.budget,
      .risk = keys.risk,
      .delay = key_in_steps<std::size_t>(experiment, "control.delay", step).value_or(0)};
  Control::ByNode& each = control.by_node;
  read_by_node(read, keys.beta ? *keys.beta : keys.beta_values, "control.beta", {}, control.beta,
               each.beta);
  if (!needs_cost) return control;
  read_by_node(read, keys.cost ? *keys.cost : keys.cost_values, "control.cost", {}, control.cost,
               each.cost);
  read_by_node(read, keys.dose_cost, "control.dose_cost", 1, control.dose_cost, each.dose_cost);
  read_by_node(read, keys.terminal_cost, "control.terminal_cost", 0, control.terminal_cost,
               each.terminal_cost);
  return control;
}

void move_factor_into_links(Model& model, const MemoryLimit& memory) {
  if (model.transmission_factor.empty() || !model.measures.empty() || !model.states.empty()) return;
  bounds::LinkChances chances(model);
  const std::size_t period = std::min(std::lcm(model.period, model.transmission_factor.size()),
                                      std::max<std::size_t>(model.steps, 1));
  std::vector<Snapshot> snapshots;
  double bytes = 0;
  for (std::size_t step = 0; step < period; ++step) {
    const Snapshot* own = model.snapshot_at(step);
    if (own == nullptr) continue;
    if (step > 0 && own == model.snapshot_at(step - 1) && !chances.factors_change_at(step)) {
      ++snapshots.back().length;
      continue;
    }
    snapshots.push_back({.step = step, .self_loops = own->self_loops});
    bytes += static_cast<double>(own->links.size() * sizeof(Link));
  }
  require_memory(memory, bytes, "[control] under model.transmission_factor",
                 {advice("let the factor change less often"), {{{"model.steps"}}, "", "lower"}});
  for (Snapshot& snapshot : snapshots) {
    snapshot.links = chances.at(snapshot.step, 1)->links;
    std::erase_if(snapshot.links, [](const Link& link) { return link.weight == 0; });
  }
  model.snapshots = std::move(snapshots);
  model.period = period;
  model.calendar = {};
  model.transmission_factor.clear();
  model.layer_names.clear();
  model.has_link_factors = false;
}

Problem problem_of(Plan& plan, const LoadedNetwork& loaded, const MemoryLimit& memory) {
  const ControlKeys& keys = plan.experiment.control;
  const Model& model = plan.model;
  require_controllable(model);
  require_fit_policy_names(keys.own);
  const auto look_ahead =
      key_in_steps<std::size_t>(plan.experiment, "control.look_ahead", plan.step);
  Problem problem{.control = control_of(plan.experiment, loaded, plan.notices),
                  .search = {.look_ahead = look_ahead, .refine = keys.refine},
                  .seed = plan.experiment.sampling.seed};
  Control& control = problem.control;
  control.design = design_model(plan.experiment, loaded, model, memory, plan.notices);
  require_valid(control, model);
  fixed_costs(control, model.nodes(), model.steps);  // It refuses costs that cannot be added.
  std::optional<Schedule> schedule = user_schedule(keys, loaded.network, model.steps, plan.notices);
  choose_policies(plan, design_of(model, control), schedule.has_value());
  for (const std::string& entry : keys.policies) {
    const bool is_own = entry.starts_with(own_prefix);
    const std::string name = entry.substr(is_own ? own_prefix.size() : 0);
    if (is_own)
      problem.own.push_back(own_policy_row(name, own_policy(plan, loaded.network, control, name)));
    problem.policies.push_back(name);
  }
  const auto note_idle = [&](bool given, std::string_view key, std::string_view policy) {
    if (!given || std::ranges::count(keys.policies, policy) > 0) return;
    plan.notices.push_back(
        fmt::format("{} has no effect, since control.policies lacks {}", key, policy));
  };
  note_idle(schedule.has_value(), "control.schedule", "schedule");
  note_idle(look_ahead.has_value(), "control.look_ahead", "receding");
  note_idle(control.risk > 0, "control.risk", "mdp");
  for (const auto& own : keys.own) {
    note_idle(true, "control.own." + own.name, fmt::format("{}{}", own_prefix, own.name));
  }
  if (problem.has("schedule")) {
    if (!schedule) {
      refuse_key("control.policies", "has schedule, but there is no plan",
                 {{{{"control.schedule"}}, "to a step,node file"}});
    }
    problem.schedule = std::move(*schedule);
    require_plan_within_budget(problem.schedule, "control.schedule", control);
  }
  for (const std::string& name : problem.policies) problem.row(name).require_served(model, problem);
  return problem;
}

Value::Entries control_entries(const std::optional<Problem>& problem) {
  if (!problem) return {};
  const Control& control = problem->control;
  const Control::ByNode& each = control.by_node;
  return {{"control.beta", entry_by_node(control.beta, each.beta)},
          {"control.cost", entry_by_node(control.cost, each.cost)},
          {"control.dose_cost", entry_by_node(control.dose_cost, each.dose_cost, 1)},
          {"control.terminal_cost", entry_by_node(control.terminal_cost, each.terminal_cost, 0)},
          {"control.design", control.design ? design_entry(*control.design) : Value()},
          {"control.own", own_entry(*problem)},
          {"control.schedule",
           problem->has("schedule") ? contents_entry(hash_of(problem->schedule.values)) : Value()}};
}

}  // namespace transnn::program
