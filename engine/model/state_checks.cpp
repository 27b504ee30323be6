// What a table of states must keep.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/messages.hpp"
#include "model/disease.hpp"
#include "model/probability.hpp"

namespace transnn {
namespace {

// What floating-point sums of probabilities may be off by.
constexpr double sum_tolerance = 1e-9;

[[noreturn]] void refuse_state(const StateRow& row, std::string_view fault, std::string remedy) {
  throw InputError(
      Refusal{.key = fmt::format("model.states.{}", row.name),
              .problem = fmt::format("the state {} {}", files::excerpt(row.name), fault),
              .remedies = {advice(std::move(remedy))}});
}

void require_valid_branches(const StateTable& table, const StateRow& row, std::string_view key,
                            const std::vector<Branch>& branches) {
  double sum = 0;
  for (const auto [state, chance] : branches) {
    if (state >= table.size() || !is_probability(chance)) {
      refuse_state(row,
                   fmt::format("has {} lead to place {} with the chance {}", key, state, chance),
                   "give places in the table, and probabilities");
    }
    sum += chance;
  }
  if (branches.empty() || std::abs(sum - 1) <= sum_tolerance) return;
  refuse_state(row, fmt::format("has probabilities in {} that add up to {:.9g}", key, sum),
               "make them add up to 1");
}

void require_valid_period(const StateRow& row, std::size_t nodes) {
  const auto& [chances, leaving] = row.period;
  if (row.period.ends() && row.next.empty()) {
    refuse_state(row, "has a period, but no next", "give next, the state that follows it");
  }
  if (!row.period.ends() && !row.next.empty()) {
    refuse_state(row, "has next, but no period", "give period, the time until it moves on");
  }
  const bool fits =
      leaving.empty() || (chances.empty() && (leaving.size() == 1 || leaving.size() == nodes));
  if (fits && std::ranges::all_of(chances, is_probability) &&
      std::ranges::all_of(leaving, is_probability) &&
      std::accumulate(chances.begin(), chances.end(), 0.0) <= 1 + sum_tolerance) {
    return;
  }
  refuse_state(row, "has a period that is no distribution",
               "give chances that add up to at most 1, or else a chance of leaving for all nodes "
               "or for each");
}

void require_valid_factors(const StateRow& row) {
  for (const auto& [key, factor] :
       {std::pair{"infectivity", row.infectivity}, {"susceptibility", row.susceptibility}}) {
    if (factor >= 0 && std::isfinite(factor)) continue;
    refuse_state(row, fmt::format("has the {} {}", key, factor), "give a number of at least 0");
  }
  if (row.susceptibility != 1 && row.caught.empty()) {
    refuse_state(row, "has a susceptibility, but no caught",
                 "give caught, the state to which an infection takes it");
  }
  if (row.name == "S" && row.infectivity > 0) {
    refuse_state(row, "has an infectivity, but every node that is no first case starts in it",
                 "give the infectivity to the state that caught leads to");
  }
}

void require_valid_first_state(const Model& model) {
  const StateTable& table = model.states;
  const State healthy = find_state(table, "S").value();
  const std::optional<State> first = model.initial.state;
  if (!first && table[healthy].caught.empty()) {
    refuse_state(table[healthy], "has no caught",
                 "give caught, the state to which an infection takes it");
  }
  if (first == healthy || first >= table.size()) {
    refuse_key("initial.state",
               first == healthy ? "is \"S\", in which the nodes that are no first cases start"
                                : "is no place in the table of states",
               {advice("give the state in which the first cases start")});
  }
}

}  // namespace

void require_valid(const StateTable& table, std::size_t nodes) {
  if (table.size() > max_states) {
    refuse_key("model.states",
               fmt::format("has {} states, and the limit is {}", table.size(), max_states),
               {advice("join stages that follow each other into one with a longer period")});
  }
  if (!find_state(table, "S")) {
    refuse_key("model.states", "has no state \"S\", in which the nodes start",
               {advice("give that name to the susceptible state")});
  }
  for (const StateRow& row : table) {
    if (row.name.empty() || std::ranges::count(table, row.name, &StateRow::name) > 1) {
      refuse_state(row, "has no name of its own", "give it one");
    }
    require_valid_branches(table, row, "caught", row.caught);
    require_valid_branches(table, row, "next", row.next);
    require_valid_period(row, nodes);
    require_valid_factors(row);
  }
}

void require_valid_disease(const Model& model) {
  if (model.states.empty()) {
    const ProcessRow& process = row_of(model.process);
    const std::size_t states = 2U + (process.latency ? 1 : 0) + (process.immunity ? 1 : 0);
    if (model.process != Process::table && model.initial.state < states &&
        (model.state_names.empty() || model.state_names.size() == states)) {
      return;
    }
    refuse_key("model.states", "is empty, but the process, the first state or the names need it",
               {advice("build the model with make_model")});
  }
  require_valid(model.states, model.nodes());
  require_valid_first_state(model);
  if (model.initial.immune.empty() || model.process != Process::table) return;
  const std::optional<State> immune = find_state(model.states, "R");
  if (immune && model.states[*immune].infectivity == 0) return;
  refuse_key("initial.immune",
             fmt::format("puts nodes into the state \"R\", {}",
                         immune ? "which transmits" : "which model.states does not have"),
             {advice("give that name to the immune state")});
}

void require_reachable_states(const Model& model) {
  const StateTable& table = model.states;
  std::vector<State> reached = {find_state(table, "S").value()};
  const auto reach = [&reached](std::optional<State> state) {
    if (state && std::ranges::count(reached, *state) == 0) reached.push_back(*state);
  };
  reach(model.initial.state);
  if (!model.initial.immune.empty()) reach(find_state(table, "R"));
  for (std::size_t done = 0; done < reached.size();) {
    const StateRow& row = table[reached[done++]];
    for (const Branch& branch : row.caught) reach(branch.state);
    for (const Branch& branch : row.next) reach(branch.state);
  }
  for (std::size_t state = 0; state < table.size(); ++state) {
    if (std::ranges::count(reached, state) > 0) continue;
    refuse_state(table[state], "is never reached",
                 "name it in the next or caught of a state that is, or remove it");
  }
}

}  // namespace transnn
