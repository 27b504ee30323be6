#pragma once

#include <cstddef>
#include <vector>

#include "transnn/effort.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// `solve_mdp` refuses more nodes than this, and any `mdp_effort` past `max_mdp_effort`.
inline constexpr std::size_t max_mdp_nodes = 26;
inline constexpr Effort max_mdp_effort{.seconds = 4 * 3600, .bytes = 8e9};

/// The optimal feedback policy.
struct MdpSolution {
  /// The action at every step and state, reachable or not. Ties go to not vaccinating.
  ActionTable actions{};
  /// V_0(x), where bit i of x says that node i is infected.
  std::vector<double> values{};
  /// V_0 averaged over the start: the least expected cost of any policy within the budget. With
  /// `Control::risk`, it and the values are log E exp(theta x cost) / theta, which lies above the
  /// mean.
  double cost = 0;
};

/// The effort of `solve_mdp`. Its time depends on how many actions the bounds rule out, so where
/// a vaccination about breaks even it can be off by a factor of ten. It serves a model of any size.
Effort mdp_effort(const Model& model, const Control& control);

/// Throws the `InputError`, with the cost, by which `solve_mdp` would refuse this problem.
void require_mdp_feasible(const Model& model, const Control& control);

/// Backward induction over 2^n states and 2^n actions, on the threads of the calling oneTBB arena,
/// with the same bits for any number of them. Throws `InputError` and `Cancelled`.
MdpSolution solve_mdp(const Model& model, const Control& control, const Monitor& monitor = {});

/// A fixed schedule beside a feedback policy, in expected vaccinations along that policy's
/// trajectories. The policy makes `covered + missed` and the schedule `covered + added`.
struct Coverage {
  double covered = 0;  ///< Both vaccinate that node at that step.
  double missed = 0;   ///< The policy alone does.
  double added = 0;    ///< The schedule alone does.
  /// `missed + added` at step 0, which is 0 where the two always take the same first action.
  double first_step_difference = 0;
};

/// Tests the paper's claim that TransNN control includes the MDP's actions. `vaccinated` is
/// `ExactLaw::vaccinated` of the policy. Throws `InputError` if the shapes differ.
Coverage coverage(const Schedule& schedule, const Table<double>& vaccinated);

}  // namespace transnn
