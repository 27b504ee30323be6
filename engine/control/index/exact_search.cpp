// A price decides only where a dose barely pays, or barely gets into the budget. So a change of it
// gains too little to be told from the noise of pilots. A small network needs none: the exact chain
// gives the law of each step's state, and the cost of every action from there on.
//
// This is policy iteration within the index rule. It goes backward, so that the law at a step is
// still that of the old prices, and the cost from the next step on that of the new ones. Each price
// in turn moves to where the policy is cheapest, so the policy's cost never rises.

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/work.hpp"
#include "control/budget.hpp"
#include "control/costs.hpp"
#include "control/index/pilots.hpp"
#include "exact/chain.hpp"
#include "transnn/rules.hpp"

namespace transnn::index_fit {
namespace {

constexpr std::size_t exact_passes = 2;
/// A state that is rarer has no say in the prices.
constexpr double least_law = 1e-6;

/// One state at one step, and the costs of the actions that have been tried there. Bit i of a state
/// or an action is node i.
struct Situation {
  std::vector<Escape> escapes{};
  std::vector<std::pair<std::uint32_t, double>> tried{};
};

/// The choice of doses at one step.
class ExactStep {
 public:
  /// `later` has each state's cost from the next step on, and `prices` is v(k+1).
  ExactStep(const IndexProblem& problem, std::size_t step, std::vector<double> later,
            std::span<double> prices)
      : problem_(&problem),
        later_(std::move(later)),
        prices_(prices),
        situations_(later_.size()),
        folded_(later_.size()) {
    ThreatenedNodes threats(*problem.model, problem.control);
    for (std::size_t state = 0; state < later_.size(); ++state) {
      threats.set(problem.out_of.at(step), nodes_of(state));
      for (Node i = 0; i < prices.size(); ++i)
        situations_[state].escapes.push_back(threats.escape(i));
    }
  }

  static std::vector<Node> nodes_of(std::size_t state) {
    std::vector<Node> nodes;
    for (; state != 0; state &= state - 1)
      nodes.push_back(static_cast<Node>(std::countr_zero(state)));
    return nodes;
  }

  /// Moves node j's price to the best one within a factor of two.
  void improve(Node j, std::span<const double> law) {
    // Above each of these prices, j's dose in some state adds so much to the mean cost.
    std::vector<std::pair<double, double>> switches{{prices_[j] / 2, 0}, {prices_[j] * 2, 0}};
    for (std::size_t state = 0; state < law.size(); ++state) {
      const double averted = situations_[state].escapes[j].risk_averted();
      if (law[state] < least_law || averted <= 0) continue;
      const std::uint32_t others = choose(state, j);
      const DoseGain rival = chosen_.size() == budget() ? chosen_.back() : DoseGain{0, j};
      const double price = (problem_->control.dose_cost_of(j) + rival.gain) / averted;
      if (price <= prices_[j] / 2 || price >= prices_[j] * 2) continue;
      const std::uint32_t with = (others & ~(1U << rival.node)) | 1U << j;
      switches.emplace_back(price, law[state] * (cost_of(state, with) - cost_of(state, others)));
    }
    std::ranges::sort(switches);
    const double present = prices_[j];
    double above_present = 0;
    for (const auto& [price, change] : switches) above_present -= price < present ? change : 0;
    double least = -1e-12 * later_.back();
    for (std::size_t at = 0; at + 1 < switches.size(); ++at) {
      above_present += switches[at].second;
      // The sampler ranks in single precision, so a price keeps clear of a switch.
      if (above_present < least && switches[at + 1].first > 1.001 * switches[at].first) {
        least = above_present;
        prices_[j] = std::midpoint(switches[at].first, switches[at + 1].first);
      }
    }
  }

  /// Each state's cost from this step on.
  std::vector<double> values() {
    std::vector<double> values(later_.size());
    for (std::size_t state = 0; state < values.size(); ++state) {
      values[state] = cost_of_cases(problem_->control, nodes_of(state), false) +
                      cost_of(state, choose(state, static_cast<Node>(prices_.size())));
    }
    return values;
  }

 private:
  std::size_t budget() const { return problem_->control.budget.value_or(prices_.size()); }

  /// The rule's action if `left_out` gets no dose. `chosen_` gets its doses, the best first.
  std::uint32_t choose(std::size_t state, Node left_out) {
    chosen_.clear();
    for (Node i = 0; i < prices_.size(); ++i) {
      const double gain = prices_[i] * situations_[state].escapes[i].risk_averted() -
                          problem_->control.dose_cost_of(i);
      if (gain > 0 && i != left_out) chosen_.push_back({gain, i});
    }
    std::ranges::sort(chosen_, &DoseGain::is_before);
    chosen_.resize(std::min(chosen_.size(), budget()));
    std::uint32_t action = 0;
    for (const DoseGain& dose : chosen_) action |= 1U << dose.node;
    return action;
  }

  /// The doses, and the mean cost from the next step on, which is taken over one node after
  /// another.
  double cost_of(std::size_t state, std::uint32_t action) {
    Situation& situation = situations_[state];
    for (const auto& [known, cost] : situation.tried) {
      if (known == action) return cost;
    }
    double doses = 0;
    const double* costs = later_.data();
    for (std::size_t i = prices_.size(); i-- > 0;) {
      const bool is_dosed = (action >> i & 1U) != 0;
      doses += is_dosed ? problem_->control.dose_cost_of(i) : 0;
      const double rho = 1 - (is_dosed ? situation.escapes[i].dosed : situation.escapes[i].plain);
      const std::size_t half = std::size_t{1} << i;
      double* const folded = &folded_[half];
      for (std::size_t rest = 0; rest < half; ++rest) {
        folded[rest] = costs[rest] + rho * (costs[half + rest] - costs[rest]);
      }
      costs = folded;
    }
    return situation.tried.emplace_back(action, doses + *costs).second;
  }

  const IndexProblem* problem_;
  std::vector<double> later_;
  std::span<double> prices_;
  std::vector<Situation> situations_;
  std::vector<DoseGain> chosen_;
  std::vector<double> folded_;
};

}  // namespace

double exact_search_seconds(const Model& model) {
  const auto nodes = static_cast<double>(model.nodes());
  return exact_passes * static_cast<double>(model.steps) * std::exp2(nodes) *
         (2e-9 * std::exp2(nodes) + 2e-7 * nodes);
}

void search_exactly(const IndexProblem& problem, Table<double>& prices) {
  const Model& model = *problem.model;
  Control control = problem.control;
  control.delay = 0;
  control.design = nullptr;
  Table<double> laws(model.steps + 1, std::size_t{1} << model.nodes());
  const Monitor quiet{{}, problem.monitor->cancelled};
  for (std::size_t pass = 0; pass < exact_passes; ++pass) {
    exact::sis_chain_law(model, index_policy(model, control, prices), {control}, quiet,
                         [&](std::size_t step, std::span<const double> law) {
                           std::ranges::copy(law, laws.row(step).begin());
                         });
    std::vector<double> values(laws.columns);
    for (std::size_t state = 0; state < values.size(); ++state) {
      values[state] = cost_of_cases(control, ExactStep::nodes_of(state), true);
    }
    for (std::size_t step = model.steps; step-- > 0;) {
      ExactStep choice(problem, step, std::move(values), prices.row(step + 1));
      // The last prices that a decision reads are exact.
      for (std::size_t turn = 0; step + 1 < problem.dosing_steps && turn < 2 * model.nodes();
           ++turn) {
        problem.monitor->poll();
        choice.improve(static_cast<Node>(turn % model.nodes()), laws.row(step));
      }
      values = choice.values();
    }
  }
}

}  // namespace transnn::index_fit
