// The keys of the disease become periods in steps, and a table with places for names.
#include "plan/disease.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/probability.hpp"
#include "plan/clock.hpp"
#include "support/convert.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

// On a static network, `mean_offspring` needs the periods past the run's end too.
constexpr std::size_t whole_course = std::size_t{1} << 17;

struct PeriodReader {
  const StepLength& step;
  std::size_t longest;

  Period operator()(const Value& given, const std::string& key) const {
    if (given.is_null()) return {};
    if (given.as<Value::Entries>() != nullptr) require_parts(given, key);
    Key rules = *find_rules("model.infectious_period");
    rules.name = key;
    const Value in_numbers = in_steps(rules, given, step);
    try {
      return made(in_numbers);
    } catch (const InputError& error) {
      std::vector<Remedy> remedies;
      if (!error.refusal().remedies.empty()) remedies = shorter_step();
      const bool is_list = given.as<Value::List>() != nullptr;
      refuse_key(
          key,
          fmt::format("is {}: {}", is_list ? "a list" : toml_text(given), error.refusal().problem),
          std::move(remedies));
    }
  }

  static void require_parts(const Value& given, const std::string& key) {
    const bool is_geometric = given["distribution"] == "geometric";
    for (const char* part : {"distribution", "mean", "sd"}) {
      const bool is_needed = !is_geometric || part != std::string_view("sd");
      if (given[part].is_null() != is_needed) continue;
      const Remedy remedy = {{{fmt::format("{}.{}", key, part)}}};
      refuse_key(key,
                 is_needed ? fmt::format("has no {}", part)
                           : "has an sd, but that of a geometric period follows from its mean",
                 {is_needed ? remedy : advice("remove it")});
    }
  }

  Period made(const Value& given) const {
    if (const std::optional<double> steps = given.number()) return fixed_period(*steps, longest);
    if (given.as<Value::List>() != nullptr) {
      return listed_period(from_value<std::vector<double>>(given));
    }
    const auto mean = from_value<double>(given["mean"]);
    if (given["distribution"] == "geometric") return geometric_period(mean);
    return (given["distribution"] == "gamma" ? gamma_period : lognormal_period)(
        mean, from_value<double>(given["sd"]), longest);
  }

  std::vector<Remedy> shorter_step() const {
    if (!step.seconds) return {advice("use a shorter step, so that the period has more of them")};
    return {{{{step.key}},
             fmt::format("from {}, for a shorter step", span_text(*step.seconds)),
             "lower"}};
  }
};

State place_of(const std::string& name, const StateTable& table, const std::string& key) {
  if (const std::optional<State> state = find_state(table, name)) return *state;
  std::vector<std::string> names;
  for (const StateRow& row : table) names.push_back(row.name);
  refuse_key(
      key, fmt::format("names the unknown state {}; {}", toml_text(name), suggestion(name, names)));
}

// In the order of the table, so that the order in which they are written changes no draw.
std::vector<Branch> read_branches(const Value& given, const StateTable& table,
                                  const std::string& key) {
  if (given.is_null()) return {};
  if (const auto* name = given.as<std::string>()) return {{place_of(*name, table, key)}};
  std::vector<Branch> branches;
  for (const auto& [name, chance] : from_value<std::vector<Named<double>>>(given)) {
    branches.push_back({place_of(name, table, key), chance});
  }
  if (branches.empty()) refuse_key(key, "names no state", {advice("give one, or remove it")});
  std::ranges::sort(branches, {}, &Branch::state);
  double sum = 0;
  for (const Branch& branch : branches) sum += branch.chance;
  // Thirds can only be typed to so many digits.
  for (Branch& branch : branches) branch.chance /= std::abs(sum - 1) <= 1.001e-6 ? sum : 1;
  return branches;
}

StateTable read_states(const Value::Entries& given, const PeriodReader& read_period) {
  StateTable table;
  for (const auto& [name, keys] : given) {
    if (name.find('.') != name.npos) {
      refuse_key("model.states", fmt::format("has the state {}", toml_text(name)),
                 {advice("give it a name without a dot, which separates the parts of a key")});
    }
    table.push_back({name});
  }
  require_valid(table, 1);
  for (std::size_t state = 0; state < table.size(); ++state) {
    StateRow& row = table[state];
    const Value& keys = given[state].value;
    const auto key = [&row](const char* part) {
      return fmt::format("model.states.{}.{}", row.name, part);
    };
    row.caught = read_branches(keys["caught"], table, key("caught"));
    row.susceptibility = keys["susceptibility"].number().value_or(1);
    row.infectivity = keys["infectivity"].number().value_or(0);
    row.period = read_period(keys["period"], key("period"));
    row.next = read_branches(keys["next"], table, key("next"));
  }
  require_valid(table, 1);
  return table;
}

}  // namespace

void add_disease(ModelSettings& settings, const Experiment& experiment, const Network& network,
                 const StepLength& step) {
  const ModelKeys& keys = experiment.model;
  const std::size_t steps = resolve_steps(network, settings).steps.value_or(0);
  const PeriodReader read_period{step, network.temporal() ? steps : std::max(steps, whole_course)};
  settings.latent_period = read_period(keys.latent_period, "model.latent_period");
  settings.infectious_period = read_period(keys.infectious_period, "model.infectious_period");
  settings.immune_period = read_period(keys.immune_period, "model.immune_period");
  if (const auto* states = keys.states.as<Value::Entries>()) {
    settings.states = read_states(*states, read_period);
  }
  if (experiment.initial.state.empty()) return;
  settings.initial.state =
      place_of(experiment.initial.state,
               settings.states.empty() ? states_of({.process = keys.process}) : settings.states,
               "initial.state");
}

}  // namespace transnn::program
