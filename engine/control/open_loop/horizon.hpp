#pragma once

// The TransNN control problem over a run of steps, and its sweeps.
//
// The adjoint is kept as mu = dJ2 / dp, which is finite even where s is not. The paper's
// lambda = dJ2 / ds is mu (1 - p).

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "bounds/chance.hpp"
#include "control/budget.hpp"
#include "control/open_loop/dynamics.hpp"
#include "control/price.hpp"
#include "transnn/control.hpp"

namespace transnn::open_loop {

/// A schedule with its course under the TransNN dynamics. Its rows are the horizon's steps.
struct Rollout {
  Schedule schedule{};
  Table<double> p{};
  std::vector<double> infected{};  ///< The cost of each row of `p`.
  std::uint64_t vaccinations = 0;
  double doses = 0;  ///< Their cost.
  double cost = 0;   ///< J2.

  /// Of two rollouts whose costs differ by rounding alone, the one that vaccinates less wins.
  bool beats(const Rollout& other) const { return rank() < other.rank(); }
  std::pair<double, std::uint64_t> rank() const {
    return {cost + tie_excess * doses, vaccinations};
  }
};

/// One node's decision at one step.
struct DoseDecision {
  std::size_t step = 0;
  std::size_t node = 0;
  std::size_t row = 0;   ///< The node's place in `StepMatrix::into`.
  bool current = false;  ///< Whether the rollout vaccinates it.
  double mu = 0;         ///< The adjoint at the next step.
  double dose_cost = 1;
  Chance exposed{};
  Chance vaccinated{};

  /// Whether the exposed node's s is infinite, or so large (690) that a quotient could overflow.
  bool is_certain() const { return exposed.healthy < 1e-300; }
  /// What vaccinating saves, to first order in p.
  double gain() const { return mu * protection(exposed, vaccinated); }
  /// The paper's Delta H, which is first order in s, or the cost less `gain` where s would be
  /// infinite.
  double delta_h() const;
};

/// Under which actions a backward sweep carries the adjoint on.
enum class Under : std::uint8_t { rollout, choice };

class Horizon {
 public:
  /// It spans `steps` >= 1 from `first_step` on, the last of which has no doses, and the terminal
  /// cost if it is step T. `start` is p at `first_step`. The monitor hears of progress as a share
  /// of `expected_work`, unless that is 0. `dynamics` and `control` must outlive it.
  Horizon(const Dynamics& dynamics, const Control& control, std::size_t first_step,
          std::size_t steps, std::vector<double> start, const Monitor& monitor,
          double expected_work = 0);

  std::size_t steps() const { return steps_; }
  std::size_t nodes() const { return start_.size(); }
  const Control& control() const { return *control_; }
  /// Of an infection of the node at one of the horizon's steps.
  double cost_at(std::size_t step, std::size_t node) const {
    return is_terminal(step) ? control_->terminal_cost_of(node) : control_->cost_of(node);
  }
  const StepMatrix& matrix(std::size_t step) const { return dynamics_->at(first_step_ + step); }
  /// The nodes and links that one sweep visits.
  std::size_t sweep_work() const { return sweep_work_; }

  /// Vaccinates nobody, or everybody at every step but the last, whatever the budget.
  Schedule uniform_schedule(bool vaccinate) const;
  Rollout roll_out(Schedule schedule);
  /// Room for a rollout that vaccinates nobody, which `forward` has yet to fill in.
  Rollout blank_rollout() const;
  /// Brings a rollout up to date after its schedule changed at step `from` or later.
  void forward(Rollout& rollout, std::size_t from = 0);
  /// The change in J2 if one action were the opposite.
  double flip_change(const Rollout& rollout, std::size_t step, std::size_t node);

  /// Calls `worth(DoseDecision)` for every node at every step but the last, backward and on several
  /// threads. `choice` gets a dose where that is above 0, as far as the budget allows. Returns
  /// mu(0), which lasts until the next sweep.
  template <typename Worth>
  std::span<const double> backward(const Rollout& rollout, const Worth& worth, Schedule& choice,
                                   Under under);
  /// The same, only to look at each decision along the rollout.
  template <typename Visit>
  std::span<const double> backward(const Rollout& rollout, const Visit& visit) {
    Schedule unused(steps_, nodes());
    const auto worth = [&](const DoseDecision& decision) {
      visit(decision);
      return 0.0;
    };
    return backward(rollout, worth, unused, Under::rollout);
  }

 private:
  /// What a row passes back to its sources.
  struct Carried {
    double weight = 0;  // mu, times the scale, times the chance of staying healthy.
    double scale = 1;
  };

  bool is_terminal(std::size_t step) const { return first_step_ + step == dynamics_->steps(); }
  double cost_of_row(std::size_t step, std::span<const double> p) const;
  /// Takes back the doses of a step for which the budget has no room.
  void ration(std::span<std::uint8_t> doses);
  void advance(std::size_t step, const std::uint8_t* actions, const double* p, double* next);
  void carry(const SparseRows& into, const double* p, const DoseDecision& decision, bool vaccinate);
  void gather(const StepMatrix& matrix, const double* p);
  void count_work(std::size_t work);

  const Dynamics* dynamics_;
  const Control* control_;
  std::size_t first_step_;
  std::size_t steps_;
  std::vector<double> start_;
  const Monitor* monitor_;
  Pacer pacer_;
  double expected_work_;
  double work_done_ = 0;
  std::size_t sweep_work_ = 0;
  std::vector<double> mu_;
  std::vector<Carried> carried_;
  std::vector<double> past_certain_;  // What goes back along a row's certain link.
  std::vector<double> trial_;
  // Under a budget, of the present step.
  std::vector<DoseDecision> decisions_;
  std::vector<DoseGain> gains_;
};

inline void Horizon::carry(const SparseRows& into, const double* p, const DoseDecision& decision,
                           bool vaccinate) {
  const double scale = vaccinate ? control_->beta_of(decision.node) : 1;
  const double healthy = (vaccinate ? decision.vaccinated : decision.exposed).healthy;
  carried_[decision.node] = {decision.mu * scale * healthy, scale};
  if (healthy > 0) return;
  double others = decision.mu;
  int certain = 0;
  into.each(decision.row, [&](Node source, double weight) {
    const double miss = 1 - scale * (weight * p[source]);
    if (miss > 0 || ++certain > 1) others *= miss;
  });
  past_certain_[decision.node] = others;
}

template <typename Worth>
std::span<const double> Horizon::backward(const Rollout& rollout, const Worth& worth,
                                          Schedule& choice, Under under) {
  for (std::size_t node = 0; node < nodes(); ++node) mu_[node] = cost_at(steps_ - 1, node);
  const Schedule& carried = under == Under::choice ? choice : rollout.schedule;
  const bool is_scarce = !decisions_.empty();
  for (std::size_t step = steps_ - 1; step-- > 0;) {
    const StepMatrix& links = matrix(step);
    const double* p = rollout.p.row(step).data();
    count_work(3 * links.work());
    for_pieces(nodes(), links.work(), [&](std::size_t first, std::size_t last) {
      for (std::size_t row = first; row < last; ++row) {
        const Node node = links.into.nodes[row];
        const double beta = control_->beta_of(node);
        DoseDecision decision{step,      node,
                              row,       rollout.schedule(step, node) != 0,
                              mu_[node], control_->dose_cost_of(node)};
        links.into.each(row, [&](Node source, double weight) {
          const double attempt = weight * p[source];
          decision.exposed.add(attempt);
          decision.vaccinated.add(beta * attempt);
        });
        const double gain = worth(decision);
        choice(step, node) = gain > 0 ? 1 : 0;
        if (is_scarce) {
          decisions_[row] = decision;
          gains_[row] = {gain, node};
        } else {
          carry(links.into, p, decision, carried(step, node) != 0);
        }
      }
    });
    if (is_scarce) ration(choice.row(step));
    for (const DoseDecision& decision : decisions_) {
      carry(links.into, p, decision, carried(step, decision.node) != 0);
    }
    gather(links, p);
  }
  return mu_;
}

struct RuleResult {
  /// The fixed point, or else the best rollout that the rule met.
  Rollout rollout{};
  RuleOutcome outcome = RuleOutcome::stopped;
  std::size_t sweeps = 0;
};

/// Iterates the paper's rule from "nobody": vaccinate where Delta H < 0, or under a budget where it
/// is most so.
RuleResult follow_rule(Horizon& horizon);

/// A rollout at least as good as `rule`, "nobody" and, without a budget, "everybody".
Rollout refine_schedule(Horizon& horizon, Rollout rule);

/// About how much work the rule takes, and the refinement if it is asked for.
double search_work(double sweep_work, double choices, bool refine);

/// The time of a unit of work, and the memory of a search for each node and step.
inline constexpr double seconds_per_work = 1e-9;
inline constexpr double rollout_bytes_per_cell = 48;

}  // namespace transnn::open_loop
