#include "transnn/states.hpp"

#include <algorithm>

#include "transnn/model.hpp"

namespace transnn {

std::optional<State> find_state(const StateTable& table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &StateRow::name);
  if (found == table.end()) return std::nullopt;
  return static_cast<State>(found - table.begin());
}

Compartment compartment_of(const StateTable& table, State state) {
  if (table[state].infectivity > 0) return Compartment::infected;
  std::vector<State> reached = {state};
  for (std::size_t index = 0; index < reached.size(); ++index) {
    for (const auto [next, chance] : table[reached[index]].next) {
      if (chance == 0 || std::ranges::count(reached, next) > 0) continue;
      if (table[next].infectivity > 0) return Compartment::exposed;
      reached.push_back(next);
    }
  }
  return table[state].caught.empty() ? Compartment::immune : Compartment::susceptible;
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
  return table;
}

std::vector<Branch> first_states(const Model& model, const StateTable& table) {
  if (model.initial.state) return {{*model.initial.state}};
  if (model.process != Process::table) return {{find_state(table, "I").value()}};
  return table[find_state(table, "S").value()].caught;
}

}  // namespace transnn
