// Trajectories under the index policy, for its fit. A node's draw depends only on the trajectory,
// the step and the node, so two sets of prices have common random numbers. A cost is taken as
//
//   sum_k [ c.X(k) + dose.u(k) - sum_i y_i(k+1) (X_i(k+1) - rho_i(X(k), u(k))) ] + terminal.X(T).
//
// The term with y is a control variate. Its mean is 0 for any y, and it removes the more variance
// the nearer y is to the true prices.

#include "control/index/pilots.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/work.hpp"
#include "control/budget.hpp"
#include "control/costs.hpp"
#include "transnn/rules.hpp"

namespace transnn::index_fit {
namespace {

/// The fit divides by 1 - w, so it takes a certain link as all but certain.
constexpr double almost_certain = 1 - 1e-9;

class PilotWalk {
 public:
  explicit PilotWalk(const IndexProblem& problem)
      : problem_(&problem),
        threats_(*problem.model, problem.control),
        pacer_(*problem.monitor),
        is_denied_(problem.is_scarce ? problem.model->nodes() : 0) {}

  /// Returns the cost, and writes the states into `pilot` unless that is null.
  double sample(const Table<double>& v, const Table<double>& y, std::uint64_t key, Pilot* pilot) {
    pcg64 random = stream_of(key);
    problem_->starts.draw(random, infected_);
    pacer_.poll(v.columns);
    const Control& control = problem_->control;
    const std::size_t steps = problem_->model->steps;
    double cost = 0;
    for (std::size_t step = 0; step < steps && !infected_.empty(); ++step) {
      if (pilot != nullptr) pilot->record(step, infected_);
      cost += cost_of_cases(control, infected_, false);
      if (step == problem_->dosing_steps) return cost;
      threats_.set(problem_->out_of.at(step), infected_);
      pacer_.poll(threats_.threatened().size());
      if (problem_->is_scarce) ration(v.row(step + 1));
      const std::uint64_t step_key = random();
      threats_.advance(infected_, [&](Node node, const Escape& escape) {
        const bool dose = gain_of(node, escape, v(step + 1, node)) > 0 &&
                          !(problem_->is_scarce && std::exchange(is_denied_[node], 0) != 0);
        const double rho = 1 - (dose ? escape.dosed : escape.plain);
        const bool falls_ill = node_draw(step_key, node) < rho;
        cost += (dose ? control.dose_cost_of(node) : 0) -
                y(step + 1, node) * ((falls_ill ? 1 : 0) - rho);
        return falls_ill;
      });
    }
    return cost + cost_of_cases(control, infected_, true);
  }

 private:
  double gain_of(Node node, const Escape& escape, double price) const {
    return price * escape.risk_averted() -
           IndexRule::break_even * problem_->control.dose_cost_of(node);
  }

  void ration(std::span<const double> prices) {
    gains_.clear();
    for (const Node node : threats_.threatened()) {
      const double gain = gain_of(node, threats_.escape(node), prices[node]);
      if (gain > 0) gains_.push_back({gain, node});
    }
    for (const DoseGain& dose : beyond_budget(gains_, problem_->control.budget.value_or(0))) {
      is_denied_[dose.node] = 1;
    }
  }

  const IndexProblem* problem_;
  ThreatenedNodes threats_;
  Pacer pacer_;
  std::vector<Node> infected_;
  std::vector<DoseGain> gains_;
  std::vector<std::uint8_t> is_denied_;  // By node: its dose pays, but the budget has no room.
};

}  // namespace

IndexProblem::IndexProblem(const Model& model, const Control& control, const Monitor& monitor)
    : model(&model),
      control(control),
      dosing_steps(transnn::dosing_steps(model, control)),
      is_scarce(is_rationed(control, model.nodes())),
      monitor(&monitor),
      starts(model.initial),
      into(model, LinksByNode::Direction::into, monitor, almost_certain),
      out_of(model, LinksByNode::Direction::out_of, monitor, almost_certain) {}

double pilot_work(const Model& model) {
  return static_cast<double>(model.steps) *
         (static_cast<double>(model.nodes()) + mean_step_links(model));
}

void Pilot::clear() { std::ranges::fill(bits_.values, 0); }

void Pilot::record(std::size_t step, const std::vector<Node>& infected) {
  for (const Node node : infected) bits_(step, node / 64) |= std::uint64_t{1} << node % 64;
}

void Pilot::list_infected(std::size_t step, std::vector<Node>& infected) const {
  infected.clear();
  for (Node word = 0; word < bits_.columns; ++word) {
    for (std::uint64_t left = bits_(step, word); left != 0; left &= left - 1) {
      infected.push_back(64 * word + static_cast<Node>(std::countr_zero(left)));
    }
  }
}

void sample_pilots(const IndexProblem& problem, const Table<double>& prices, std::uint64_t seed,
                   std::uint64_t first, std::vector<Pilot>& pilots) {
  in_parallel(pilots.size(), pilots.size() / 64 + 1, [&](std::size_t from, std::size_t to) {
    PilotWalk walk(problem);
    for (std::size_t at = from; at < to; ++at) {
      pilots[at].clear();
      walk.sample(prices, prices, trajectory_key(seed, DrawsFor::pilot, first + at), &pilots[at]);
    }
  });
}

void extend_pilot_costs(const IndexProblem& problem, const Table<double>& prices,
                        const Table<double>& control_variate, std::uint64_t seed, std::size_t count,
                        std::vector<double>& costs) {
  const std::size_t known = costs.size();
  if (count <= known) return;
  costs.resize(count);
  in_parallel(count - known, (count - known) / 64 + 1, [&](std::size_t from, std::size_t to) {
    PilotWalk walk(problem);
    for (std::size_t at = known + from; at < known + to; ++at) {
      costs[at] =
          walk.sample(prices, control_variate, trajectory_key(seed, DrawsFor::race, at), nullptr);
    }
  });
}

}  // namespace transnn::index_fit
