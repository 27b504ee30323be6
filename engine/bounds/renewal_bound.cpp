// The renewal bound: TransNN for an infectious period L of any distribution. With h_i(0) = mu_i,
// and the later h of arrivals.hpp,
//
//   p_i(k) = 1 - prod_{s <= k} (1 - h_i(s) P(L > k - s))
//
// docs/appendix/proofs.md has the proof.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bounds/arrivals.hpp"
#include "bounds/chance.hpp"
#include "bounds/extended.hpp"
#include "model/probability.hpp"

namespace transnn {
namespace bounds {
namespace {

// A geometric period is followed for this many times its mean, when e^-42 of it is left.
constexpr double followed_means = 42;

bool transmits(const StateRow& row) { return row.infectivity > 0; }

/// The table of states, with each node's longest stay where self-loops vary in time.
StateTable slowest_table(const Model& model) {
  if (!model.states.empty()) return model.states;
  std::vector<double> loops = model.self_loops;
  for (const Snapshot& snapshot : model.snapshots) {
    for (const Link& loop : snapshot.self_loops) {
      loops[loop.target] = std::max(loops[loop.target], loop.weight);
    }
  }
  return states_of({.self_loops = loops, .process = model.process});
}

/// The age from which P(L > age) is taken to fall no further.
std::size_t followed_ages(const StateTable& table, std::size_t steps) {
  double ages = 0;
  for (const StateRow& row : table) {
    if (!transmits(row)) continue;
    const auto is_itself = [&](State later) { return &table[later] == &row; };
    if (std::ranges::any_of(course_of(table, row.next), is_itself)) ages = HUGE_VAL;
    ages += static_cast<double>(row.period.chances.size());
    if (!row.period.leaving.empty()) ages += followed_means / std::ranges::min(row.period.leaving);
  }
  return static_cast<std::size_t>(std::min(ages, static_cast<double>(steps)));
}

/// P(L > 0) to P(L > ages), where L is the time in states that transmit, after this move.
std::vector<double> infectious_tail(const StateTable& table, const std::vector<Branch>& move,
                                    std::size_t ages, Pacer& pacer) {
  std::vector<double> tail(ages + 1);
  Table<double> entering(ages + 1, table.size());
  const auto enter = [&](const std::vector<Branch>& branches, std::size_t age, double mass) {
    if (age > ages) return;
    for (const auto [state, chance] : branches) entering(age, state) += mass * chance;
  };
  enter(move, 0, 1);
  std::vector<double> leaving;
  for (const StateRow& row : table) {
    leaving.push_back(row.period.leaving.empty() ? 0 : std::ranges::min(row.period.leaving));
  }
  std::vector<double> held(table.size());  // What stays geometrically, or for good.
  for (std::size_t age = 0; age <= ages; ++age) {
    for (std::size_t state = 0; state < table.size(); ++state) {
      const StateRow& row = table[state];
      if (!transmits(row)) continue;
      if (const double mass = entering(age, state); mass > 0) {
        pacer.poll(row.period.chances.size());
        double later = 0;
        for (std::size_t length = row.period.chances.size(); length > 0; --length) {
          later += row.period.chances[length - 1];
          enter(row.next, age + length, mass * row.period.chances[length - 1]);
          if (age + length - 1 <= ages) tail[age + length - 1] += mass * later;
        }
        held[state] += mass * std::max(0.0, 1 - later);
      }
      tail[age] = std::min(1.0, tail[age] + held[state]);
      enter(row.next, age + 1, held[state] * leaving[state]);
      held[state] *= 1 - leaving[state];
    }
  }
  return tail;
}

/// Keeps each node's h for as long as the periods that it starts can still end.
class RenewingNodes {
 public:
  RenewingNodes(const Model& model, const StateTable& table, Pacer& pacer)
      : ages_(followed_ages(table, model.steps)),
        start_(bounding_start(model)),
        first_tail_(infectious_tail(table, first_states(model, table), ages_, pacer)),
        tail_(ages_ + 1),
        nodes_(model.nodes()) {
    for (const StateRow& row : table) {
      if (row.caught.empty()) continue;
      std::ranges::transform(tail_, infectious_tail(table, row.caught, ages_, pacer), tail_.begin(),
                             std::ranges::max);
    }
    const StateRow& infected = *std::ranges::max_element(table, {}, &StateRow::infectivity);
    const auto stays = [&](const Branch& branch) { return transmits(table[branch.state]); };
    if (std::ranges::count_if(table, transmits) > 1 || infected.period.leaving.size() <= 1 ||
        std::ranges::any_of(infected.next, stays)) {
      return;
    }
    for (const double leaving : infected.period.leaving) staying_.push_back(1 - leaving);
  }

  std::size_t ages() const { return ages_; }

  double at(std::size_t node, std::size_t step) const {
    const Arrivals& own = nodes_[node];
    Chance chance;
    chance.add(own.settled);
    chance.add(start_[node] * lasting(first_tail_, node, step));
    for (std::size_t place = own.oldest; place < own.list.size(); ++place) {
      chance.add(own.list[place].chance * lasting(tail_, node, step - own.list[place].step));
    }
    return chance.probability();
  }

  static double join(double one, double other) { return transnn::either(one, other); }

  void arrive(std::size_t node, std::size_t step, double /*self_loop*/, double chance) {
    if (chance == 0) return;
    auto& [list, oldest, settled] = nodes_[node];
    for (; oldest < list.size() && list[oldest].step + ages_ <= step; ++oldest) {
      settled = join(settled, list[oldest].chance * lasting(tail_, node, ages_));
    }
    if (2 * oldest > list.size()) {
      list.erase(list.begin(),
                 list.begin() + static_cast<std::ptrdiff_t>(std::exchange(oldest, 0)));
    }
    if (list.empty() || list.back().step <= step) list.push_back({step + 1});
    list.back().chance = join(list.back().chance, chance);
  }

 private:
  struct Arrival {
    std::size_t step = 0;
    double chance = 0;
  };
  struct Arrivals {
    std::vector<Arrival> list;
    std::size_t oldest = 0;
    double settled = 0;  // What the arrivals before `oldest` add to every later p.
  };

  double lasting(const std::vector<double>& tail, std::size_t node, std::size_t age) const {
    age = std::min(age, ages_);
    return staying_.empty() ? tail[age] : tail[0] * std::pow(staying_[node], age);
  }

  std::size_t ages_;
  std::vector<double> start_;
  std::vector<double> first_tail_;
  std::vector<double> tail_;
  std::vector<double> staying_;  // Only where L is one geometric period, which differs by node.
  std::vector<Arrivals> nodes_;
};

}  // namespace
}  // namespace bounds

Bound bound_by_renewal(const Model& model, const BoundSettings& settings, const Monitor& monitor) {
  bounds::BoundWriter writer(model, settings, monitor);
  if (settings.schedule != nullptr) throw InputError("the renewal bound takes no schedule");
  if (has_feature(model, Feature::latency)) require_supported(model, Method::renewal_bound);
  const StateTable table = bounds::slowest_table(model);
  Pacer pacer(monitor);
  bounds::RenewingNodes nodes(model, table, pacer);
  const double infectivity =
      std::ranges::max_element(table, {}, &StateRow::infectivity)->infectivity;
  return bounds::follow_arrivals(model, writer, infectivity, nodes, 1 + nodes.ages(), monitor);
}

Table<double> renewal_bound(const Model& model, const Monitor& monitor) {
  return bound_by_renewal(model, {}, monitor).nodes;
}

Effort renewal_effort(const Model& model, std::size_t resolution) {
  const StateTable table = bounds::slowest_table(model);
  const auto nodes = static_cast<double>(model.nodes());
  const auto ages = static_cast<double>(bounds::followed_ages(table, model.steps));
  const double busy = std::min(nodes, mean_step_links(model));
  const double arrivals = 2 + ages * (model.importation.empty() ? busy / nodes : 1);
  const double sums = busy * static_cast<double>(model.steps) +
                      nodes * static_cast<double>(KeptSteps{model.steps, resolution}.rows());
  const auto is_by_node = [](const StateRow& row) {
    return bounds::transmits(row) && row.period.leaving.size() > 1;
  };
  const double a_term = std::ranges::any_of(table, is_by_node) ? 20e-9 : 2e-9;
  const auto stages = static_cast<double>(std::ranges::count_if(table, bounds::transmits));
  const Effort links = bounds::effort_with_factors(model);
  return {
      .seconds = links.seconds + a_term * sums * arrivals + (stages > 1 ? 3e-9 * ages * ages : 0),
      .bytes = links.bytes + nodes * (64 + 40 * arrivals) +
               8 * ages * static_cast<double>(table.size() + 3)};
}

}  // namespace transnn
