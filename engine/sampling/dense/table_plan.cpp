#include "sampling/dense/table_plan.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace transnn::sampling {
namespace {

bool is_case_state(const StateTable& table, State state) {
  const Compartment compartment = compartment_of(table, state);
  return compartment == Compartment::infected || compartment == Compartment::exposed;
}

/// A named process may have the user's names, and has S first and R last.
State state_named(const Model& model, std::string_view name) {
  if (model.process == Process::table) return find_state(model.states, name).value_or(0);
  return static_cast<State>(name == "S" ? 0 : model.states.size() - 1);
}

/// For each age within the run, and one more: the chance that the period is longer than that.
std::vector<double> survival_of(const Period& period, std::size_t steps) {
  const std::vector<double>& chances = period.chances;
  std::vector<double> longer(chances.size() + 1);
  longer.back() = std::max(0.0, 1 - std::accumulate(chances.begin(), chances.end(), 0.0));
  for (std::size_t age = chances.size(); age-- > 0;) longer[age] = longer[age + 1] + chances[age];
  longer.resize(std::min(chances.size(), steps) + 1);
  return longer;
}

std::vector<Lookup> lookups_of(std::span<const double> endings) {
  std::vector<Lookup> lookups;
  for (std::size_t first = 0; first < endings.size(); first += lookup_ages) {
    std::array<std::uint16_t, lookup_ages> numerators{};
    for (std::size_t age = first; age < std::min(first + lookup_ages, endings.size()); ++age) {
      numerators[age - first] = static_cast<std::uint16_t>(numerator_of(endings[age], least_cells));
    }
    lookups.emplace_back(numerators);
  }
  return lookups;
}

TablePlan::CodeWords words_of_code(std::uint32_t code) {
  TablePlan::CodeWords words{};
  for (std::size_t digit = 0; digit < words.size(); ++digit) words[digit] = -(code >> digit & 1);
  return words;
}

std::size_t digits_of_codes(std::span<const std::uint32_t> codes) {
  return std::max(static_cast<std::size_t>(std::bit_width(std::ranges::max(codes))),
                  compartment_digits);
}

}  // namespace

std::vector<double> endings_of(const Period& period, std::size_t steps) {
  if (period.chances.empty()) return period.leaving;
  std::vector<double> endings = survival_of(period, steps);
  endings.pop_back();
  for (std::size_t age = 0; age < endings.size(); ++age) {
    if (endings[age] > 0) endings[age] = period.chances[age] / endings[age];
  }
  return endings;
}

bool dense_takes_table(const Model& model) {
  const StateTable& table = model.states;
  if (table.empty() || model.steps == 0) return false;
  const auto lead_to_cases = [&](const std::vector<Branch>& branches) {
    return std::ranges::all_of(
        branches, [&](const Branch& each) { return is_case_state(table, each.state); });
  };
  for (State state = 0; state < static_cast<State>(table.size()); ++state) {
    const StateRow& row = table[state];
    if (row.infectivity != 0 && row.infectivity != 1) return false;
    if (row.period.leaving.size() > 1) return false;
    if (std::ranges::count(row.next, state, &Branch::state) > 0) return false;
    if (row.caught.empty()) continue;
    if (row.period.ends() || row.infectivity > 0 || row.susceptibility != 1) return false;
    if (!lead_to_cases(row.caught)) return false;
  }
  return !table[state_named(model, "S")].caught.empty() &&
         lead_to_cases(first_states(model, table)) &&
         (model.initial.immune.empty() || (table[state_named(model, "R")].caught.empty() &&
                                           !is_case_state(table, state_named(model, "R"))));
}

double dense_table_seconds(const Model& model) {
  // A lookup is skipped unless some lane has one of its ages. At most this many enter in a step.
  constexpr double entering_lanes = 50;
  double nanoseconds = 15;
  for (const StateRow& row : model.states) {
    const auto branches = static_cast<double>(row.caught.size() + row.next.size());
    nanoseconds += std::max(0.0, 20 * branches - 14) + (row.period.leaving.empty() ? 0 : 22);
    const std::vector<double> longer = survival_of(row.period, model.steps);
    for (std::size_t age = 0; age + 1 < longer.size(); age += lookup_ages) {
      nanoseconds += 2 + 22 * std::min(1.0, entering_lanes * longer[age]);
    }
  }
  return 1e-9 * nanoseconds * static_cast<double>(model.nodes());
}

std::size_t dense_table_planes(const Model& model) {
  constexpr double rare = 1e-6;
  std::size_t oldest = lookup_ages - 1;
  for (const StateRow& row : model.states) {
    if (row.period.chances.empty()) continue;
    const std::vector<double> longer = survival_of(row.period, model.steps);
    const auto ages = std::ranges::count_if(longer, [](double chance) { return chance > rare; });
    oldest = std::max(oldest, longer.back() > rare ? model.steps : static_cast<std::size_t>(ages));
  }
  return static_cast<std::size_t>(std::bit_width(oldest)) + digits_of_codes(state_codes(model)) -
         compartment_digits;
}

std::vector<std::uint32_t> state_codes(const Model& model) {
  const StateTable& table = model.states;
  std::vector<State> order = {state_named(model, "S"), state_named(model, "R")};
  if (order[0] == order[1]) order.pop_back();
  for (State state = 0; state < static_cast<State>(table.size()); ++state) {
    if (std::ranges::count(order, state) == 0) order.push_back(state);
  }
  // In the order of `Compartment`.
  std::array<std::uint32_t, 4> next_codes = {0, 1, 2, 4};
  std::vector<std::uint32_t> codes(table.size());
  for (const State state : order) {
    std::uint32_t& next = next_codes[static_cast<std::size_t>(compartment_of(table, state))];
    codes[state] = next;
    next += 1 << compartment_digits;
  }
  return codes;
}

TablePlan::TablePlan(const Model& model, std::size_t rows_at_a_time)
    : immune(state_named(model, "R")),
      events(make_poisson_table(period_batch * spare_events(least_cells)).counts) {
  const StateTable& table = model.states;
  const std::vector<std::uint32_t> codes = state_codes(model);
  code_digits = digits_of_codes(codes);
  const auto exit_by = [&](State state, const std::vector<Branch>& branches) {
    Exit exit = {state, words_of_code(codes[state])};
    double later = 0;
    for (std::size_t place = branches.size(); place-- > 0;) {
      const Branch& branch = branches[place];
      if (branch.chance == 0) continue;
      Route route = {branch.state, words_of_code(codes[state] ^ codes[branch.state])};
      if (later > 0) {
        route.share = shares.size();
        shares.push_back(cheapest_recipe(branch.chance / (branch.chance + later)));
        shares.back().prepare(rows_at_a_time);
      }
      later += branch.chance;
      exit.routes.insert(exit.routes.begin(), route);
    }
    return exit;
  };
  start = exit_by(state_named(model, "S"), first_states(model, table));
  for (State state = 0; state < static_cast<State>(table.size()); ++state) {
    const StateRow& row = table[state];
    if (row.caught.empty() && !row.period.ends()) continue;
    Exit& exit = exits.emplace_back(exit_by(state, row.caught.empty() ? row.next : row.caught));
    exit.endings = endings_of(row.period, model.steps);
    exit.lookups = lookups_of(exit.endings);
    exit.counts_age = !row.period.chances.empty();
    exit_after[codes[state]] = static_cast<std::uint8_t>(exits.size());
    moves_without_cases |= row.period.ends() && !is_case_state(table, state);
  }
}

}  // namespace transnn::sampling
