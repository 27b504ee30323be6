#include "plan/best_orders.hpp"

#include <algorithm>
#include <array>

#include "support/hash.hpp"
#include "support/json.hpp"

namespace transnn::program {

std::vector<std::size_t> best_measures(const Experiment& experiment) {
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < experiment.measures.size(); ++place) {
    if (experiment.measures[place].value["order"] == best_word) places.push_back(place);
  }
  return places;
}

std::uint64_t order_seed(const Experiment& experiment, const std::string& measure) {
  return hash_of(measure, experiment.sampling.seed);
}

BestOrder find_best_order(const Experiment& experiment, const Model& model, std::size_t measure,
                          const Monitor& monitor) {
  BestOrder best = best_order(model, measure,
                              {.seed = experiment.sampling.seed,
                               .confidence = experiment.sampling.confidence,
                               .order_seed = order_seed(experiment, model.measures[measure].name)},
                              monitor);
  if (best.floor && measure != best_measures(experiment).back()) {
    best.floor.reset();
    best.choice.no_floor_reason = "another measure's nodes are chosen afterwards";
  }
  return best;
}

void take_order(Model& model, std::size_t measure, const BestOrder& best) {
  std::get<AtStep>(model.measures[measure].when).order = best.nodes;
  require_valid(model);
}

std::string choice_key(const Plan& plan, std::size_t measure) {
  constexpr auto apart = std::to_array<std::string_view>(
      {"scenarios.", "the list of scenarios", "sampling.trajectories", "output.", "given."});
  Value::Entries entries = plan.fingerprint.counts;
  std::erase_if(entries, [&](const Named<Value>& entry) {
    return std::ranges::any_of(apart, [&](auto name) { return entry.name.starts_with(name); });
  });
  entries.push_back({"confidence", plan.experiment.sampling.confidence});
  return hash_text(hash_of(pack_value(entries), measure));
}

Expense best_orders_expense(const Plan& plan) {
  Expense expense{
      {}, "choosing the best order", "another order, such as adaptive-degree, takes no time"};
  const auto add = [&effort = expense.effort](const Effort& part) {
    effort = {effort.seconds + part.seconds, std::max(effort.bytes, part.bytes)};
  };
  for (const std::size_t measure : best_measures(plan.experiment)) {
    add(best_order_effort(plan.model, measure));
  }
  for (const Plan& scenario : plan.scenarios) add(best_orders_expense(scenario).effort);
  return expense;
}

}  // namespace transnn::program
