// The paper's Markov decision process (MDP), solved backward from the terminal cost V_T:
//
//   V_k(x) = c.x + min_u [ dose.u + E(V_{k+1}(X(k+1)) | X(k) = x, u) ].
//
// The minimum is over the actions within the budget, and with risk the certainty equivalent takes
// the place of E. This file shares the states out among the threads, and bellman.cpp takes the
// minimum.

#include "transnn/mdp.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <optional>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "control/costs.hpp"
#include "control/mdp/bellman.hpp"
#include "control/price.hpp"
#include "exact/limits.hpp"
#include "transnn/control.hpp"

namespace transnn {
namespace mdp {
namespace {

class Induction {
 public:
  /// `values` holds V after the last step with doses, and is taken back a step at a time.
  Induction(const Model& model, const Control& control, std::size_t open_cells,
            const Monitor& monitor, std::span<double> values)
      : model_(&model),
        control_(control),
        open_cells_(open_cells),
        steps_(dosing_steps(model, control)),
        monitor_(&monitor),
        values_(values),
        by_cell_(values.size()) {
    const std::size_t workers = count_minimisers(model);
    // Sixteen tasks or more a thread even out the load, but each repeats the first levels.
    const std::size_t nodes = model.nodes();
    const auto worker_bits = static_cast<std::size_t>(std::bit_width(workers - 1));
    if (workers > 1) task_bits_ = std::min(nodes - 7, worker_bits + 4);
    for (std::size_t worker = 0; worker < workers; ++worker) {
      minimisers_.emplace_back(nodes, [this](std::size_t states) { report(states); });
    }
  }

  void step_back(std::size_t step, std::span<std::uint32_t> actions) {
    if (!transition_ || transition_->snapshot != model_->snapshot_at(step)) {
      transition_.emplace(*model_, step, control_);
    }
    const BellmanStep problem = pose(*transition_, actions);
    const std::size_t bits = model_->nodes() - task_bits_;
    const std::size_t tasks = std::size_t{1} << task_bits_;
    std::atomic<std::size_t> taken = 0;
    in_parallel(minimisers_.size(), 1, [&](std::size_t worker, std::size_t) {
      // States with more infected take longer, so they go first.
      for (std::size_t task = taken++; task < tasks; task = taken++) {
        minimisers_[worker].solve(problem, (tasks - 1 - task) << bits, bits);
      }
    });
  }

 private:
  BellmanStep pose(const Transition& transition, std::span<std::uint32_t> actions) {
    for_polled_pieces(values_.size(), *monitor_, [&](std::size_t first, std::size_t last) {
      for (std::size_t cell = first; cell < last; ++cell) {
        by_cell_[cell] = values_[transition.state_of_cell(cell)];
      }
    });
    const std::size_t nodes = model_->nodes();
    const std::vector<Node>& taken = transition.order.taken;
    BellmanStep problem{
        .transition = &transition,
        .state_cost = {nodes, [&](std::size_t node) { return control_.cost_of(node); }},
        .dose_cost = {nodes,
                      [&](std::size_t bit) {
                        return control_.dose_cost_of(taken[nodes - 1 - bit]);
                      }},
        .open_cells = open_cells_,
        .next_values = {by_cell_.data(), by_cell_.size()},
        .values = values_,
        .actions = actions};
    if (const std::size_t budget = control_.budget.value_or(nodes); budget < nodes) {
      problem.budget = static_cast<int>(budget);
      if (has_few_actions(nodes, budget)) problem.open_cells = 0;
    }
    if (control_.risk > 0) {
      problem.scale = Scale::of(control_.risk,
                                std::ranges::max(values_) + problem.dose_cost(values_.size() - 1));
    }
    const Scale& scale = problem.scale;
    const exact::TensorKernels kernels = exact::tensor_kernels();
    Pacer pacer(*monitor_);
    for (std::size_t level = 0; level < nodes; ++level) {
      pacer.poll(values_.size());
      const double price = (1 + tie_excess) * control_.dose_cost_of(taken[level]);
      problem.doses.push_back(
          {price, std::exp(scale.theta * price), scale.cell_of(price),
           kernels.differences(by_cell_.data(), by_cell_.size(), transition.cell_bit(level))});
    }
    if (scale.kind != Scale::Kind::exponential) return problem;
    for_polled_pieces(values_.size(), *monitor_, [&](std::size_t first, std::size_t last) {
      for (std::size_t cell = first; cell < last; ++cell)
        by_cell_[cell] = scale.cell_of(by_cell_[cell]);
    });
    return problem;
  }

  void report(std::size_t more_states) {
    const std::size_t all = steps_ * values_.size();
    monitor_->report(static_cast<double>(done_ += more_states) / static_cast<double>(all));
  }

  const Model* model_;
  Control control_;
  std::size_t open_cells_;
  std::size_t steps_;
  const Monitor* monitor_;
  std::span<double> values_;
  Tensor by_cell_;
  std::size_t task_bits_ = 0;
  std::optional<Transition> transition_;
  std::vector<Minimiser> minimisers_;
  std::atomic<std::size_t> done_ = 0;
};

/// V_0 over the start, which is one more draw whose risk counts.
double over_the_start(std::span<const double> law, std::span<const double> values, double risk,
                      const Monitor& monitor) {
  if (Scale::of(risk, std::ranges::max(values)).kind == Scale::Kind::mean) {
    return dot(law, values) / exact::law_scale;
  }
  Pacer pacer(monitor);
  double mass = 0;
  double value = 0;
  for (std::size_t state = 0; state < law.size(); ++state) {
    if (law[state] == 0) continue;
    pacer.poll(32);
    const double both = mass + law[state];
    value = certainty_equivalent(risk, value, values[state], {mass / both, law[state] / both});
    mass = both;
  }
  return value;
}

}  // namespace

MdpSolution solve_mdp_within(const Model& model, const Control& control, std::size_t open_cells,
                             const Monitor& monitor) {
  require_mdp_feasible(model, control);
  const std::size_t states = std::size_t{1} << model.nodes();
  MdpSolution solution{.actions = zero_table<std::uint32_t>(model.steps, states, monitor),
                       .values = zeros<double>(states, monitor)};
  const std::size_t steps = dosing_steps(model, control);
  // Where X(T) costs nothing, step T-1 vaccinates nobody.
  const BitSums last_cost(model.nodes(), [&](std::size_t node) {
    return steps == model.steps ? control.terminal_cost_of(node) : control.cost_of(node);
  });
  for (std::size_t state = 0; state < states; ++state) solution.values[state] = last_cost(state);
  if (steps > 0) {
    Induction induction(model, control, open_cells, monitor, solution.values);
    for (std::size_t step = steps; step-- > 0;) {
      induction.step_back(step, solution.actions.row(step));
    }
  }
  solution.cost = over_the_start(exact::initial_law(model.initial, monitor), solution.values,
                                 control.risk, monitor);
  monitor.report(1);
  return solution;
}

}  // namespace mdp

void require_mdp_feasible(const Model& model, const Control& control) {
  require_supported(model, Method::mdp);
  require_within("the MDP", model, mdp_effort(model, control), max_mdp_nodes, max_mdp_effort,
                 {{{"control.policies", R"(["none", "ring", "index"])"}},
                  "for policies that also act on the observed state"});
}

MdpSolution solve_mdp(const Model& model, const Control& control, const Monitor& monitor) {
  return mdp::solve_mdp_within(model, control, mdp::most_open_cells, monitor);
}

}  // namespace transnn
