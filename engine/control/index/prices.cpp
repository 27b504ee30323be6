// The index policy's prices, backward from the terminal cost v(T):
//
//   g_i(x) = min(v_i(k+1) rho_i(x, 0), dose_i + v_i(k+1) rho_i(x, 1))
//   v_j(k) = c_j + sum_i mean[ g_i(x with j infected) - g_i(x with j healthy) ]
//
// The mean is over the pilots' states x at step k. A price matters where a dose could have kept j
// healthy, so each pilot weighs rho_j(., 0) - rho_j(., 1) at its step k-1, plus a little.
//
// Where x threatens no i, the difference is that at x = nobody. So the sum is taken there once, and
// each pilot adds corrections for the nodes that it threatens. Under a budget the nodes compete,
// and G of margins.hpp takes the place of sum_i g_i.

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/work.hpp"
#include "control/costs.hpp"
#include "control/index/margins.hpp"
#include "control/index/pilots.hpp"

namespace transnn::index_fit {
namespace {

constexpr double least_pilot_weight = 0.001;

/// Some pilots' weighted corrections at one step, by node j.
class Corrections {
 public:
  explicit Corrections(const IndexProblem& problem)
      : problem_(&problem),
        now_(*problem.model, problem.control),
        before_(now_),
        margins_(problem),
        weights_(problem.model->nodes()),
        sums_(problem.model->nodes()) {}

  /// `alone` is from `cost_of_lone_cases`.
  void add(const Pilot& pilot, std::size_t step, std::span<const double> next_v,
           std::span<const double> alone) {
    pilot.list_infected(step > 0 ? step - 1 : 0, infected_);
    if (infected_.empty()) return;
    problem_->monitor->poll();
    if (step == 0) infected_.clear();
    before_.set(problem_->out_of.at(step > 0 ? step - 1 : 0), infected_);
    for (const Node j : before_.threatened()) weights_[j] += before_.escape(j).risk_averted();
    pilot.list_infected(step, infected_);
    now_.set(problem_->out_of.at(step), infected_);
    if (!problem_->is_scarce) {
      for (const Node i : now_.threatened()) add_row(problem_->into.at(step), i, next_v[i]);
    } else if (!infected_.empty()) {
      margins_.pose(now_, step, next_v);
      for (Node j = 0; j < sums_.size(); ++j)
        sums_[j] += weight_of(j) * (margins_.of(j) - alone[j]);
    }
  }

  /// For each node j, sum_i g_i or G with j alone infected.
  void cost_of_lone_cases(std::size_t step, std::span<const double> next_v,
                          std::span<double> alone) {
    const StepLinks& out_of = problem_->out_of.at(step);
    const Control& control = problem_->control;
    if (problem_->is_scarce) {
      now_.set(out_of, {});
      margins_.pose(now_, step, next_v);
      for (Node j = 0; j < alone.size(); ++j) alone[j] = margins_.of(j);
      return;
    }
    const auto g = [&](std::size_t i, double w) {
      return Escape{}.with(w, control.beta_of(i)).g(next_v[i], control.dose_cost_of(i));
    };
    for_pieces(alone.size(), step_work(*problem_->model, step),
               [&](std::size_t first, std::size_t last) {
                 for (std::size_t j = first; j < last; ++j) {
                   alone[j] = g(j, out_of.self_loops[j]);
                   for (const auto& [i, w] : out_of.of(j)) alone[j] += g(i, w);
                 }
               });
  }

  /// Moves what was gathered for node j into the two totals.
  void take(std::size_t j, double& sum, double& weight) {
    sum += std::exchange(sums_[j], 0);
    weight += std::exchange(weights_[j], 0);
  }

 private:
  double weight_of(Node j) const { return least_pilot_weight + before_.escape(j).risk_averted(); }

  void add_row(const StepLinks& into, Node i, double v) {
    const double beta = problem_->control.beta_of(i);
    const auto g = [v, dose = problem_->control.dose_cost_of(i)](const Escape& escape) {
      return escape.g(v, dose);
    };
    const auto correct = [&](Node j, double w, double difference) {
      sums_[j] += weight_of(j) * (difference - g(Escape{}.with(w, beta)));
    };
    correct(i, into.self_loops[i], g(now_.escape_if_infected(i)) - g(now_.escape_from_others(i)));
    const Escape escape = now_.escape(i);
    const double as_it_is = g(escape);
    const bool ignores_links = now_.is_infected(i) && !problem_->model->reinfection;
    for (const auto& [j, w] : into.of(i)) {
      correct(j, w,
              ignores_links         ? 0
              : now_.is_infected(j) ? as_it_is - g(escape.without(w, beta))
                                    : g(escape.with(w, beta)) - as_it_is);
    }
  }

  const IndexProblem* problem_;
  ThreatenedNodes now_;
  ThreatenedNodes before_;
  BudgetMargins margins_;
  std::vector<Node> infected_;
  std::vector<double> weights_;  // Without the least weight, which every pilot has.
  std::vector<double> sums_;
};

}  // namespace

Table<double> fit_prices(const IndexProblem& problem, const std::vector<Pilot>& pilots) {
  const Model& model = *problem.model;
  const Control& control = problem.control;
  const std::size_t nodes = model.nodes();
  Table<double> v = zero_table<double>(model.steps + 1, nodes, *problem.monitor);
  for (std::size_t j = 0; j < nodes; ++j) v(model.steps, j) = control.terminal_cost_of(j);
  std::vector<Corrections> groups(std::clamp<std::size_t>(pilots.size(), 1, pilot_groups),
                                  Corrections(problem));
  std::vector<double> alone(nodes, 1);
  const double step_cost = infection_cost(control, alone);
  const double last_cost = terminal_cost(control, alone);
  const double least_weight =
      least_pilot_weight * std::max(1.0, static_cast<double>(pilots.size()));
  Pacer pacer(*problem.monitor);
  for (std::size_t step = model.steps; step-- > 0;) {
    const std::span<const double> next_v = v.row(step + 1);
    const std::size_t work = step_work(model, step);
    pacer.poll(work);
    groups.front().cost_of_lone_cases(step, next_v, alone);
    for_pieces(groups.size(), work * pilots.size(), [&](std::size_t first, std::size_t last) {
      for (std::size_t group = first; group < last; ++group) {
        for (std::size_t at = group; at < pilots.size(); at += groups.size()) {
          groups[group].add(pilots[at], step, next_v, alone);
        }
      }
    });
    // No infection can cost more than if it infected everybody for good.
    const double most = step_cost * static_cast<double>(model.steps - step - 1) + last_cost;
    for_pieces(nodes, work, [&](std::size_t first, std::size_t last) {
      for (std::size_t j = first; j < last; ++j) {
        double sum = 0;
        double weight = least_weight;
        for (Corrections& group : groups) group.take(j, sum, weight);
        const double c = control.cost_of(j);
        v(step, j) = std::clamp(c + alone[j] + sum / weight, 0.0, c + most);
      }
    });
  }
  return v;
}

Table<double> refit_prices(const IndexProblem& problem, std::uint64_t seed, std::size_t round,
                           std::vector<Pilot>& pilots, Table<double>& prices) {
  sample_pilots(problem, prices, seed, round * pilots.size(), pilots);
  Table<double> fitted = fit_prices(problem, pilots);
  for (std::size_t cell = 0; cell < prices.values.size(); ++cell) {
    prices.values[cell] = std::sqrt(prices.values[cell]) * std::sqrt(fitted.values[cell]);
  }
  return fitted;
}

}  // namespace transnn::index_fit
