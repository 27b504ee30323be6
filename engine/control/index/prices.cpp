// The index policy's prices, from v(T) = 0 backward:
//
//   g_i(x) = min(v_i(k+1) rho_i(x, 0), 1 + v_i(k+1) rho_i(x, 1))
//   v_j(k) = c + sum_i mean[ g_i(x with j infected) - g_i(x with j healthy) ]
//
// The mean is over the pilots' states x at step k. A price matters where a dose could have kept j
// healthy, so each pilot weighs rho_j(., 0) - rho_j(., 1) at its step k-1, plus a little.
//
// Where x threatens no i, the difference is that at x = nobody. So the sum is taken there once, and
// each pilot adds corrections for the nodes that it threatens.

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/work.hpp"
#include "control/index/pilots.hpp"

namespace transnn::index_fit {
namespace {

constexpr double least_pilot_weight = 0.001;

/// Some pilots' weighted corrections at one step, by node j.
class Corrections {
 public:
  explicit Corrections(const IndexProblem& problem)
      : problem_(&problem),
        now_(*problem.model, problem.control.beta),
        before_(now_),
        weights_(problem.model->nodes()),
        sums_(problem.model->nodes()) {}

  void add(const Pilot& pilot, std::size_t step, std::span<const double> next_v) {
    pilot.list_infected(step > 0 ? step - 1 : 0, infected_);
    if (infected_.empty()) return;
    problem_->monitor->poll();
    if (step == 0) infected_.clear();
    before_.set(problem_->out_of.at(step > 0 ? step - 1 : 0), infected_);
    for (const Node j : before_.threatened()) weights_[j] += before_.escape(j).risk_averted();
    pilot.list_infected(step, infected_);
    now_.set(problem_->out_of.at(step), infected_);
    for (const Node i : now_.threatened()) add_row(problem_->into.at(step), i, next_v[i]);
  }

  /// Moves what was gathered for node j into the two totals.
  void take(std::size_t j, double& sum, double& weight) {
    sum += std::exchange(sums_[j], 0);
    weight += std::exchange(weights_[j], 0);
  }

 private:
  void add_row(const StepLinks& into, Node i, double v) {
    const double beta = problem_->control.beta;
    const auto correct = [&](Node j, double w, double difference) {
      const double weight = least_pilot_weight + before_.escape(j).risk_averted();
      sums_[j] += weight * (difference - Escape{}.with(w, beta).g(v));
    };
    correct(i, into.self_loops[i],
            now_.escape_if_infected(i).g(v) - now_.escape_from_others(i).g(v));
    const Escape escape = now_.escape(i);
    const double as_it_is = escape.g(v);
    const bool ignores_links = now_.is_infected(i) && !problem_->model->reinfection;
    for (const auto& [j, w] : into.of(i)) {
      correct(j, w,
              ignores_links         ? 0
              : now_.is_infected(j) ? as_it_is - escape.without(w, beta).g(v)
                                    : escape.with(w, beta).g(v) - as_it_is);
    }
  }

  const IndexProblem* problem_;
  ThreatenedNodes now_;
  ThreatenedNodes before_;
  std::vector<Node> infected_;
  std::vector<double> weights_;  // Without the least weight, which every pilot has.
  std::vector<double> sums_;
};

/// sum_i g_i(j alone infected)
double cost_of_lone_case(const StepLinks& out_of, std::size_t j, std::span<const double> next_v,
                         double beta) {
  double sum = Escape{}.with(out_of.self_loops[j], beta).g(next_v[j]);
  for (const auto& [i, w] : out_of.of(j)) sum += Escape{}.with(w, beta).g(next_v[i]);
  return sum;
}

}  // namespace

Table<double> fit_prices(const IndexProblem& problem, const std::vector<Pilot>& pilots) {
  const Model& model = *problem.model;
  const double c = problem.control.cost;
  const std::size_t nodes = model.nodes();
  Table<double> v = zero_table<double>(model.steps + 1, nodes, *problem.monitor);
  std::vector<Corrections> groups(std::min(pilot_groups, pilots.size()), Corrections(problem));
  const double least_weight =
      least_pilot_weight * std::max(1.0, static_cast<double>(pilots.size()));
  Pacer pacer(*problem.monitor);
  for (std::size_t step = model.steps; step-- > 0;) {
    const std::span<const double> next_v = v.row(step + 1);
    const std::size_t work = step_work(model, step);
    pacer.poll(work);
    for_pieces(groups.size(), work * pilots.size(), [&](std::size_t first, std::size_t last) {
      for (std::size_t group = first; group < last; ++group) {
        for (std::size_t at = group; at < pilots.size(); at += groups.size()) {
          groups[group].add(pilots[at], step, next_v);
        }
      }
    });
    // No infection can cost more than if it infected everybody for good.
    const double most = c * static_cast<double>(1 + nodes * (model.steps - step - 1));
    for_pieces(nodes, work, [&](std::size_t first, std::size_t last) {
      for (std::size_t j = first; j < last; ++j) {
        double sum = 0;
        double weight = least_weight;
        for (Corrections& group : groups) group.take(j, sum, weight);
        const double alone =
            cost_of_lone_case(problem.out_of.at(step), j, next_v, problem.control.beta);
        v(step, j) = std::clamp(c + alone + sum / weight, 0.0, most);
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
