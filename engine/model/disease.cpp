#include "model/disease.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/work.hpp"
#include "model/probability.hpp"

namespace transnn {
namespace {

struct NamedPeriod {
  std::string_view state;
  std::string_view key;
  Period ModelSettings::*period;
  std::string_view rate_key;
  std::vector<double> ModelSettings::*rate;
};

constexpr std::array<NamedPeriod, 3> named_periods = {{
    {"E", "model.latent_period", &ModelSettings::latent_period, "model.activation",
     &ModelSettings::activation},
    {"I", "model.infectious_period", &ModelSettings::infectious_period, "model.recovery",
     &ModelSettings::recovery},
    {"R", "model.immune_period", &ModelSettings::immune_period, "model.waning",
     &ModelSettings::waning},
}};

void require_one_form(const ModelSettings& settings) {
  const ProcessRow& process = row_of(settings.process);
  for (const NamedPeriod& named : named_periods) {
    const bool has_period = (settings.*named.period).ends();
    const bool has_rate = !(settings.*named.rate).empty();
    if (!settings.states.empty() && (has_period || has_rate)) {
      refuse_key(has_period ? named.key : named.rate_key, "cannot go with model.states",
                 {advice("give the period in the table")});
    }
    if (!has_period) continue;
    if (has_rate) {
      refuse_key(named.key, fmt::format("cannot go with {}", named.rate_key),
                 {advice("keep one of them")});
    }
    if (named.state == "E" ? process.latency : named.state == "I" || process.waning) continue;
    refuse_key(named.key, fmt::format("is set, but the process {} does not use it", process.name),
               {advice("remove it"), {{{"model.process"}}, "", "change"}});
  }
}

// A table has no place for a recovery that changes from step to step.
void settle_self_loops(Model& model, const ModelSettings& settings) {
  const std::vector<double> first = self_loops_at(model, 0);
  const bool is_used = !has_own_recovery(settings) && settings.recovery.empty();
  for (std::size_t step = 1; is_used && step < std::min(model.steps, model.period); ++step) {
    if (model.snapshot_at(step) == model.snapshot_at(step - 1)) continue;
    if (self_loops_at(model, step) == first) continue;
    refuse_key("model.recovery",
               "comes from self-loops that change over time, which cannot go with a period or "
               "with initial.state",
               {{{{"model.recovery"}}, "to a chance"}, {{{"model.infectious_period"}}}});
  }
  if (!has_own_recovery(settings)) model.self_loops = first;
  for (Snapshot& snapshot : model.snapshots) snapshot.self_loops.clear();
}

StateTable named_table(const Model& model, const ModelSettings& settings) {
  StateTable table = states_of({.self_loops = self_loops_at(model, 0),
                                .process = model.process,
                                .activation = model.activation,
                                .waning = model.waning});
  for (const NamedPeriod& named : named_periods) {
    const std::optional<State> state = find_state(table, named.state);
    if (!state) continue;
    StateRow& row = table[*state];
    std::vector<double>& leaving = row.period.leaving;
    if (!leaving.empty() && std::ranges::count(leaving, leaving[0]) == std::ssize(leaving)) {
      leaving = {leaving[0]};
    }
    if ((settings.*named.period).ends()) row.period = settings.*named.period;
    if (row.period.ends()) row.next = {{static_cast<State>((*state + 1U) % table.size())}};
    const bool is_needed = named.state == "E" || row_of(model.process).waning;
    if (row.period.ends() || !is_needed) continue;
    throw InputError(Refusal{
        .key = std::string(named.rate_key),
        .problem =
            fmt::format("the process {} needs {}", row_of(model.process).name, named.rate_key),
        .remedies = {{{{std::string(named.rate_key)}}, "to a probability for each step"},
                     {{{std::string(named.key)}}}}});
  }
  return table;
}

// Whether the model's table and first state are those of this process, but for the names.
bool spells_out(const Model& model, const ProcessRow& process) {
  const std::vector<double> some = {1};
  const Model named{.self_loops = some,
                    .process = process.process,
                    .activation = some,
                    .waning = process.waning ? some : std::vector<double>()};
  const StateTable rows = states_of(named);
  const auto is_like = [](const StateRow& one, const StateRow& row) {
    return one.caught == row.caught && one.next == row.next && one.period.chances.empty() &&
           one.infectivity == row.infectivity && one.susceptibility == 1;
  };
  return std::ranges::equal(model.states, rows, is_like) && model.states[0].name == "S" &&
         (model.initial.immune.empty() || model.states.back().name == "R") &&
         first_states(model, model.states) == first_states(named, rows);
}

// The named processes have more bounds, a larger exact chain and faster stepping modes.
void name_the_process(Model& model) {
  const auto* process =
      std::ranges::find_if(processes, [&](const auto& row) { return spells_out(model, row); });
  if (process == processes.end()) return;
  const StateTable table = std::exchange(model.states, {});
  const auto leaving = [&](std::size_t state) {
    const std::vector<double>& chances = table[state].period.leaving;
    return chances.size() == 1 ? std::vector(model.nodes(), chances[0]) : chances;
  };
  model.process = process->process;
  model.initial.state.reset();
  if (process->latency) model.activation = leaving(1);
  if (process->waning) model.waning = leaving(table.size() - 1);
  model.self_loops = leaving(process->latency ? 2 : 1);
  for (double& self_loop : model.self_loops) self_loop = 1 - self_loop;
  for (const StateRow& row : table) model.state_names.push_back(row.name);
}

}  // namespace

StateTable whole_table(const Model& model, const ModelSettings& settings) {
  return settings.states.empty() ? named_table(model, settings) : settings.states;
}

void set_disease(Model& model, const ModelSettings& settings) {
  require_one_form(settings);
  if (!settings.states.empty()) {
    model.process = Process::table;
    model.states = settings.states;
  } else {
    if (model.process == Process::table) return;
    if (model.initial.state == (row_of(model.process).latency ? 2 : 1)) model.initial.state.reset();
    const auto is_given = [&](const NamedPeriod& named) { return (settings.*named.period).ends(); };
    if (!model.initial.state && std::ranges::none_of(named_periods, is_given)) return;
  }
  settle_self_loops(model, settings);
  if (model.states.empty()) model.states = named_table(model, settings);
  if (has_own_recovery(settings)) model.reinfection = false;
  require_valid_disease(model);
  require_reachable_states(model);
  for (StateRow& row : model.states) {
    if (row.period.chances.size() > model.steps) row.period.chances.resize(model.steps);
  }
  name_the_process(model);
}

}  // namespace transnn
