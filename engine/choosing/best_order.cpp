#include "transnn/best_order.hpp"

#include <numeric>

#include "choosing/plans.hpp"
#include "choosing/race.hpp"
#include "transnn/orders.hpp"
#include "validation/beta.hpp"
#include "validation/betting.hpp"
#include "validation/mean.hpp"

namespace transnn {
namespace choosing {
namespace {

// With a larger budget one swap changes too little for a race to see it.
constexpr std::size_t most_swapped_budget = 16;
constexpr int most_swaps = 3;

std::size_t budget_of(const Model& model, std::size_t measure) {
  const AtStep* when = measure < model.measures.size()
                           ? std::get_if<AtStep>(&model.measures[measure].when)
                           : nullptr;
  if (when != nullptr && when->budget) return *when->budget;
  throw InputError("the best order needs one of the model's measures, with a step and a budget");
}

std::string why_no_search(const Model& model, std::size_t index) {
  const Measure& measure = model.measures[index];
  const AtStep& when = std::get<AtStep>(measure.when);
  if (measure.susceptibility >= 1 || measure.contacts != 1 || measure.infectivity > 1) {
    return "the measure is no vaccine (one that lowers susceptibility, and leaves contacts alone)";
  }
  if (when.step + measure.delay > 0 || when.per_step.value_or(SIZE_MAX) < when.order.size()) {
    return "the doses do not all act from step 0";
  }
  if (measure.lasts.value_or(SIZE_MAX) < model.steps) return "the vaccine does not last to the end";
  // The race judges the plans, so the pass need only be a fair guide for these.
  constexpr Features guided{Feature::measures,       Feature::reactive_measures,
                            Feature::own_states,     Feature::periods,
                            Feature::importation,    Feature::step_factor,
                            Feature::link_factors,   Feature::repeated_infection,
                            Feature::immunity,       Feature::latency,
                            Feature::waning,         Feature::immune_start,
                            Feature::no_reinfection, Feature::dependent_start,
                            Feature::varying_links};
  return why_unsupported(model, guided);
}

// The work of each part, which follows the nodes, since each must be met often enough.
struct Allowance {
  double greedy = 0;
  double relaxation = 0;
  double race = 0;
  double swaps = 0;
  double judging = 0;

  Allowance(const Model& model, std::size_t measure, double effort) {
    const std::size_t budget = budget_of(model, measure);
    const double unit = std::clamp(8000 * static_cast<double>(model.nodes()), 5e6, 4e8);
    race = effort * 3 * unit;
    judging = effort * std::max(unit, 1e7);
    if (!why_no_search(model, measure).empty()) return;
    greedy = effort * unit;
    relaxation = 3 * greedy;
    if (budget <= most_swapped_budget) swaps = effort * 1e7;
  }

  double total() const { return greedy + relaxation + race + most_swaps * swaps + judging; }
};

class OrderSearch {
 public:
  OrderSearch(const Model& model, std::size_t measure, const BestOrderSettings& settings,
              const Monitor& monitor)
      : model_(model),
        measure_(measure),
        settings_(settings),
        monitor_(monitor),
        budget_(budget_of(model, measure)),
        allowance_(model, measure, settings.effort),
        plan_(model, monitor) {
    among_.resize(model.nodes());
    std::iota(among_.begin(), among_.end(), 0);
    among_ = model.measures[measure].who.value_or(among_);
  }

  BestOrder find() {
    best_.choice.no_search_reason = why_no_search(model_, measure_);
    best_.choice.no_floor_reason = best_.choice.no_search_reason;
    if (best_.choice.no_search_reason.empty()) plan_vaccine();
    for (const auto& [name, ordering] : orderings) enter(name, simple_order(ordering));
    const std::size_t winner = race(orders_, allowance_.race, 0);
    best_.nodes = orders_[winner];
    best_.choice.winner = names_[winner];
    for (int swap = 0; swap < most_swaps && allowance_.swaps > 0 && swap_one();) ++swap;
    judge();
    return std::move(best_);
  }

 private:
  // The monitor of the next part of the work.
  Monitor part(double work) {
    const double total = allowance_.total();
    const double before = std::exchange(done_, done_ + work);
    return {[=, this](double share) { monitor_.report((before + share * work) / total); },
            monitor_.cancelled};
  }

  std::vector<Node> simple_order(Ordering ordering) const {
    return order_nodes(model_, ordering, among_, budget_, settings_.order_seed);
  }

  bool is_same(std::vector<Node> one, std::vector<Node> other) const {
    if (std::get<AtStep>(model_.measures[measure_].when).per_step) return one == other;
    std::ranges::sort(one);
    std::ranges::sort(other);
    return one == other;
  }

  void enter(std::string_view name, std::vector<Node> order) {
    const auto is_it = [&](const std::vector<Node>& known) { return is_same(known, order); };
    if (std::ranges::any_of(orders_, is_it)) return;
    names_.emplace_back(name);
    orders_.push_back(std::move(order));
  }

  std::size_t race(std::span<const std::vector<Node>> orders, double work, double margin) {
    const std::uint64_t key = subkey(stage_key(settings_.seed, Stage::race), races_++);
    return Race(plan_, measure_, orders, key).winner(work, margin, part(work));
  }

  void plan_vaccine() {
    const Measure& vaccine = model_.measures[measure_];
    Model without = model_;
    without.measures.erase(without.measures.begin() + static_cast<std::ptrdiff_t>(measure_));
    const EventPlan plan(without, monitor_, &plan_);
    VaccinePlanner planner(plan, vaccine, among_, budget_, settings_.seed, monitor_);
    relaxed_ = planner.relax(allowance_.relaxation, part(allowance_.relaxation));
    enter("relaxation", highest_first(relaxed_.shares, among_, budget_));
    enter("greedy", planner.greedy(allowance_.greedy, part(allowance_.greedy)));
    best_.choice.no_floor_reason =
        vaccine.infectivity < 1 ? "the vaccine lowers infectivity too" : why_paths_fail(without);
  }

  // Races the plan against those that swap one of its weakest nodes for one of the strongest
  // others.
  bool swap_one() {
    constexpr std::size_t tried = 6;
    const std::vector<Node> own = highest_first(relaxed_.shares, best_.nodes, budget_);
    std::vector<Node> others = highest_first(relaxed_.shares, among_, budget_ + tried);
    std::erase_if(others, [&](Node node) { return std::ranges::count(own, node) > 0; });
    others.resize(std::min(others.size(), tried));
    std::vector<std::vector<Node>> orders = {best_.nodes};
    for (const Node out : std::span(own).last(std::min(budget_, tried))) {
      for (const Node in : others) std::ranges::replace(orders.emplace_back(best_.nodes), out, in);
    }
    const std::size_t winner = race(orders, allowance_.swaps, 2);
    if (winner == 0) return false;
    best_.nodes = orders[winner];
    best_.choice.winner = "swaps";
    return true;
  }

  // The winner of a race has had luck, so it is judged on fresh trajectories.
  void judge() {
    const std::vector<std::vector<Node>> orders = {
        best_.nodes, {}, simple_order(Ordering::degree), simple_order(Ordering::random)};
    Race all(plan_, measure_, orders, stage_key(settings_.seed, Stage::judging));
    done_ = allowance_.total() - allowance_.judging;
    all.follow_all(allowance_.judging, part(allowance_.judging));
    const double miss = 1 - settings_.confidence;
    const auto gain_over = [&](std::size_t order) {
      if (is_same(orders[order], orders[0])) return Estimate{};
      return validation::mean_estimate(all.excess(order, 0), 1, miss / 8);
    };
    const Moments cost = all.cost(0);
    OrderChoice& choice = best_.choice;
    choice.trajectories = static_cast<std::uint64_t>(cost.count);
    choice.cost = validation::mean_estimate(cost, 1, miss / 8);
    choice.averted = gain_over(1);
    choice.over_degree = gain_over(2);
    choice.over_random = gain_over(3);
    if (!choice.no_floor_reason.empty()) return;
    const double value = std::min(relaxed_.floor.mean, cost.mean);
    const double proven = validation::guaranteed_interval(relaxed_.floor, miss / 2).lower;
    best_.floor = {
        value, {std::min(proven, value), validation::guaranteed_interval(cost, miss / 2).upper}};
  }

  const Model& model_;
  std::size_t measure_;
  const BestOrderSettings& settings_;
  const Monitor& monitor_;
  std::size_t budget_;
  Allowance allowance_;
  EventPlan plan_;
  std::vector<Node> among_;
  std::vector<std::string> names_;
  std::vector<std::vector<Node>> orders_;
  Relaxed relaxed_;
  BestOrder best_;
  double done_ = 0;
  std::uint64_t races_ = 0;
};

}  // namespace
}  // namespace choosing

BestOrder best_order(const Model& model, std::size_t measure, const BestOrderSettings& settings,
                     const Monitor& monitor) {
  require_valid(model);
  validation::require_confidence(settings.confidence);
  if (!(settings.effort > 0 && settings.effort <= 1e6)) {
    throw InputError("the effort of the best order must be above 0, and at most a million");
  }
  return choosing::OrderSearch(model, measure, settings, monitor).find();
}

Effort best_order_effort(const Model& model, std::size_t measure,
                         const BestOrderSettings& settings) {
  double links = 0;
  for (const Snapshot& snapshot : model.snapshots)
    links += static_cast<double>(snapshot.links.size());
  return {
      choosing::Allowance(model, measure, settings.effort).total() * choosing::work_seconds(model),
      6e7 + 80 * links + 500 * static_cast<double>(model.nodes())};
}

}  // namespace transnn
