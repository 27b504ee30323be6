#include "jobs/best_orders.hpp"

#include "plan/best_orders.hpp"
#include "results/scenario_fields.hpp"

namespace transnn::program {
namespace {

BestOrder choose_once(const Job& job, const Plan& plan, std::size_t measure, const Stages& stages) {
  std::unique_lock all(job.choosing);
  auto& [mutex, best] = job.choices[choice_key(plan, measure)];
  all.unlock();
  const std::lock_guard own(mutex);
  if (best) return *best;
  const Monitor monitor = stages("choosing the nodes of " + plan.model.measures[measure].name);
  return best.emplace(find_best_order(plan.experiment, plan.model, measure, monitor));
}

// A later measure is chosen given the earlier ones.
void take_best_orders(const Job& job, Plan& plan, SavedRun& saved, const Stages& stages) {
  for (const std::size_t measure : best_measures(plan.experiment)) {
    const std::string key = choice_key(plan, measure);
    if (find_named(saved.orders, key) == nullptr) {
      saved.orders.push_back({key, choose_once(job, plan, measure, stages)});
    }
    const BestOrder& best = *find_named(saved.orders, key);
    take_order(plan.model, measure, best);
    plan.best_orders.push_back({plan.model.measures[measure].name, best});
  }
  for (Plan& scenario : plan.scenarios) take_best_orders(job, scenario, saved, stages);
}

}  // namespace

void settle_best_orders(const Job& job, const Team& team, Plan& plan, SavedRun& saved,
                        const Stages& stages) {
  if (best_orders_expense(plan).effort.seconds == 0) return;
  team.on_first([&] { take_best_orders(job, plan, saved, stages); });
  const Value orders = unpack_value(team.broadcast(pack_value(to_value(saved.orders, true))));
  if (team.first()) return;
  saved.orders = from_value<decltype(saved.orders)>(orders);
  take_best_orders(job, plan, saved, stages);
}

}  // namespace transnn::program
