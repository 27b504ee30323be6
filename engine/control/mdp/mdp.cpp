// The paper's Markov decision process (MDP), solved backward from V_T = 0:
//
//   V_k(x) = c |x| + min_u [ |u| + E(V_{k+1}(X(k+1)) | X(k) = x, u) ].
//
// This file shares the states out among the threads, and bellman.cpp takes the minimum.

#include "transnn/mdp.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <optional>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "control/mdp/bellman.hpp"
#include "exact/limits.hpp"
#include "transnn/control.hpp"

namespace transnn {
namespace mdp {
namespace {

class Induction {
 public:
  /// `values` holds V_{T-1}, and is taken back a step at a time.
  Induction(const Model& model, const Control& control, std::size_t open_cells,
            const Monitor& monitor, std::span<double> values)
      : model_(&model),
        control_(control),
        open_cells_(open_cells),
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
      transition_.emplace(*model_, step, control_.beta);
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
    BellmanStep problem{&transition, control_.cost, open_cells_, {by_cell_.data(), by_cell_.size()},
                        {},          values_,       actions};
    const exact::TensorKernels kernels = exact::tensor_kernels();
    Pacer pacer(*monitor_);
    for (std::size_t level = 0; level < model_->nodes(); ++level) {
      pacer.poll(values_.size());
      problem.rises.push_back(
          kernels.differences(by_cell_.data(), by_cell_.size(), transition.cell_bit(level)));
    }
    return problem;
  }

  void report(std::size_t more_states) {
    const std::size_t all = (model_->steps - 1) * values_.size();
    monitor_->report(static_cast<double>(done_ += more_states) / static_cast<double>(all));
  }

  const Model* model_;
  Control control_;
  std::size_t open_cells_;
  const Monitor* monitor_;
  std::span<double> values_;
  Tensor by_cell_;
  std::size_t task_bits_ = 0;
  std::optional<Transition> transition_;
  std::vector<Minimiser> minimisers_;
  std::atomic<std::size_t> done_ = 0;
};

}  // namespace

MdpSolution solve_mdp_within(const Model& model, const Control& control, std::size_t open_cells,
                             const Monitor& monitor) {
  require_mdp_feasible(model, control);
  const std::size_t states = std::size_t{1} << model.nodes();
  MdpSolution solution{.actions = zero_table<std::uint32_t>(model.steps, states, monitor),
                       .values = zeros<double>(states, monitor)};
  if (model.steps > 0) {
    // X(T) costs nothing, so the last step vaccinates nobody.
    for (std::size_t state = 0; state < states; ++state) {
      solution.values[state] = control.cost * std::popcount(state);
    }
    Induction induction(model, control, open_cells, monitor, solution.values);
    for (std::size_t step = model.steps - 1; step-- > 0;) {
      induction.step_back(step, solution.actions.row(step));
    }
  }
  solution.cost =
      dot(exact::initial_law(model.initial, monitor), solution.values) / exact::law_scale;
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
