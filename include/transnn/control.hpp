#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "transnn/effort.hpp"
#include "transnn/features.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"
#include "transnn/table.hpp"

// The policies that need no 2^n states. All functions run on the threads of the calling oneTBB
// arena, give the same bits for any number of them, and throw `InputError` and `Cancelled`.

namespace transnn {

/// J2: the cost of a schedule under the TransNN dynamics. It is at least the true cost J1 if
/// `model.initial.independent()`.
double transnn_cost(const Model& model, const Control& control, const Schedule& schedule,
                    const Monitor& monitor = {});

/// The minimum principle's quantities along a schedule. No cell is NaN.
struct Adjoint {
  Table<double> p{};       ///< The TransNN bound, for steps 0..T.
  Table<double> s{};       ///< -log(1 - p), for steps 0..T; infinite where infection is certain.
  Table<double> lambda{};  ///< dJ2 / ds, for steps 0..T.
  /// H(u_i = 1) - H(u_i = 0), for steps 0..T-1. Where u_i = 0 makes s infinite (or above 690), it
  /// is the same difference for the Hamiltonian written in p, which stays finite.
  Table<double> delta_h{};
  /// A cell of steps 0..T-1 is 1 where dH / du_i has one sign at u_i = 0 and at u_i = 1.
  Table<std::uint8_t> on_boundary{};
};

/// One sweep forward and one backward.
Adjoint transnn_adjoint(const Model& model, const Control& control, const Schedule& schedule,
                        const Monitor& monitor = {});

struct TransnnSettings {
  /// False: the paper's rule alone, from "nobody". True: also from "everybody", and then changes
  /// that are accepted only when J2 falls.
  bool refine = true;
};

/// How the paper's rule, iterated from "nobody", ended.
enum class RuleOutcome {
  converged,  ///< It reproduced its own schedule.
  cycled,     ///< It came back to an earlier one.
  stopped,    ///< It did neither within the limit on sweeps.
};

struct TransnnSolution {
  Schedule schedule{};
  double cost = 0;  ///< J2 of `schedule`.
  /// J2 before refinement: of the rule's fixed point, or else of the best schedule that it met.
  double rule_cost = 0;
  RuleOutcome outcome = RuleOutcome::converged;
  std::size_t rule_sweeps = 0;  ///< The sweeps until that outcome.
  Adjoint adjoint{};            ///< The adjoint along `schedule`.
};

Effort transnn_effort(const Model& model, const TransnnSettings& settings = {});

/// Seeks the schedule of least J2 within the budget. The result is a local optimum, not a proven
/// global one.
TransnnSolution solve_transnn(const Model& model, const Control& control,
                              const TransnnSettings& settings = {}, const Monitor& monitor = {});

/// Spends exactly `vaccinations` on the best-connected nodes, each at all of steps 0..T-2, and any
/// remainder on the next node's first steps. Nodes rank by their links in and out over one period,
/// then by those links' weight, then by label. There may be at most n (T - 1) vaccinations. With a
/// terminal cost it uses step T-1 too.
Schedule degree_schedule(const Model& model, std::uint64_t vaccinations,
                         const Control& control = {});

/// The number of vaccinations in a schedule.
std::uint64_t count_vaccinations(const Schedule& schedule);

struct RecedingSettings {
  /// How many steps ahead each plan counts infections, at least 1. Default: to the end.
  std::optional<std::size_t> look_ahead{};
  /// It has the meaning of `TransnnSettings::refine`.
  bool refine = true;
  /// The memory for remembered actions. It changes the speed, never an action.
  std::size_t cache_bytes = std::size_t{256} << 20;
};

/// The effort spent inside the `receding_policy` over this many trajectories, if they share as few
/// states as they can. For the exact chain, pass 2^n.
Effort receding_effort(const Model& model, const RecedingSettings& settings, double trajectories);
/// The likely effort, from the states that a few trajectories with a fixed seed meet.
Effort receding_effort(const Model& model, const Control& control, const RecedingSettings& settings,
                       double trajectories);

/// Solves the TransNN problem from the observed state at each step, and takes its first action.
/// Copies share one cache. `model` must outlive them. Calls poll a copy of `monitor`.
Feedback receding_policy(const Model& model, const Control& control,
                         const RecedingSettings& settings = {}, const Monitor& monitor = {});
Feedback receding_policy(Model&&, const Control&, const RecedingSettings& = {},
                         const Monitor& = {}) = delete;

}  // namespace transnn
