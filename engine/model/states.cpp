#include "transnn/states.hpp"

#include <algorithm>

#include "transnn/model.hpp"

namespace transnn {

std::optional<State> find_state(const StateTable& table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &StateRow::name);
  if (found == table.end()) return std::nullopt;
  return static_cast<State>(found - table.begin());
}

std::vector<State> course_of(const StateTable& table, const std::vector<Branch>& first) {
  std::vector<State> reached;
  const auto follow = [&reached](const std::vector<Branch>& branches) {
    for (const auto [state, chance] : branches) {
      if (chance > 0 && std::ranges::count(reached, state) == 0) reached.push_back(state);
    }
  };
  follow(first);
  for (std::size_t done = 0; done < reached.size();) follow(table[reached[done++]].next);
  return reached;
}

Compartment compartment_of(const StateTable& table, State state) {
  const auto transmits = [&table](State one) { return table[one].infectivity > 0; };
  if (transmits(state)) return Compartment::infected;
  if (std::ranges::any_of(course_of(table, {{state}}), transmits)) return Compartment::exposed;
  return table[state].caught.empty() ? Compartment::immune : Compartment::susceptible;
}

bool has_compartment(const StateTable& table, Compartment compartment) {
  for (std::size_t state = 0; state < table.size(); ++state) {
    if (compartment_of(table, static_cast<State>(state)) == compartment) return true;
  }
  return false;
}

ProcessRow traits_of(const Model& model) {
  ProcessRow traits = row_of(model.process);
  if (model.process != Process::table) return traits;
  const StateTable& table = model.states;
  std::vector<Branch> cases = first_states(model, table);
  for (const StateRow& row : table) cases.insert(cases.end(), row.caught.begin(), row.caught.end());
  traits.latency = has_compartment(table, Compartment::exposed);
  traits.waning = std::ranges::any_of(course_of(table, cases),
                                      [&](State state) { return !table[state].caught.empty(); });
  return traits;
}

StateTable states_of(const Model& model) {
  if (!model.states.empty()) return model.states;
  const ProcessRow& process = row_of(model.process);
  std::vector<double> recovery = model.self_loops;
  for (double& chance : recovery) chance = 1 - chance;
  StateTable table = {{.name = "S", .caught = {{1}}}};
  const auto add = [&table](const char* name, std::vector<double> leaving, bool is_last) {
    table.push_back({.name = name, .period = {.leaving = std::move(leaving)}});
    const auto next = static_cast<State>(is_last ? 0 : table.size());
    if (table.back().period.ends()) table.back().next = {{next}};
  };
  if (process.latency) add("E", model.activation, false);
  add("I", std::move(recovery), !process.immunity);
  table.back().infectivity = 1;
  if (process.immunity) add("R", model.waning, true);
  for (std::size_t state = 0; state < model.state_names.size(); ++state) {
    table.at(state).name = model.state_names[state];
  }
  return table;
}

std::vector<Branch> first_states(const Model& model, const StateTable& table) {
  if (model.initial.state) return {{*model.initial.state}};
  if (model.process != Process::table)
    return {{static_cast<State>(row_of(model.process).latency ? 2 : 1)}};
  return table[find_state(table, "S").value()].caught;
}

}  // namespace transnn
