// Lowers J2(u) from the rule's schedule. To first order in p, vaccinating node i at step k gains
//
//   mu_i(k+1) (p_i(k+1) without the dose - p_i(k+1) with it),   and costs dose_i.
//
// Every second derivative of J2 in p(k) is at most 0, so along changes of one sign J2 lies below
// its tangent. Two things follow. A sweep that only adds, or only drops, the vaccinations that the
// tangent favours is sure to lower J2. And a change that the tangent narrowly rejects may lower it
// all the same: those are the candidates, tried in batches and then one by one.
//
// Where a budget is spent, a dose can only take another's place. Moving all that the tangent
// favours often overshoots, so the doses that are given already then get a head start.

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "control/open_loop/horizon.hpp"
#include "control/price.hpp"

namespace transnn::open_loop {
namespace {

/// A sweep adds a vaccination that gains more than `to_add` times its cost, and keeps one that,
/// with its head start, gains more than `to_keep` times it.
struct Thresholds {
  double to_add = 1 + tie_excess;
  double to_keep = 1 + tie_excess;
  double head_start = 1;

  double worth(const DoseDecision& decision) const {
    const double threshold = decision.current ? to_keep : to_add;
    if (std::isinf(threshold)) return -threshold;
    return decision.gain() * (decision.current ? head_start : 1) - threshold * decision.dose_cost;
  }
};

constexpr double never = std::numeric_limits<double>::infinity();
constexpr Thresholds only_add{.to_keep = -never};
constexpr Thresholds only_drop{.to_add = never};

/// The work that single flips may take from each start.
constexpr std::size_t flip_work = 30'000'000;
/// The starts race where one sweep takes more work than this.
constexpr double race_work = 2e7;

class Refiner {
 public:
  explicit Refiner(Horizon& horizon)
      : horizon_(&horizon),
        trial_(horizon.blank_rollout()),
        most_sweeps_(std::clamp<std::size_t>(1'000'000'000 / horizon.sweep_work(), 32, 200)),
        tolerance_(std::min(1e-11 * static_cast<double>(horizon.sweep_work()), 3e-5)) {}

  /// Follows the tangent until it favours no change, or J2 all but stands still.
  void descend(Rollout& rollout, std::size_t sweeps = std::numeric_limits<std::size_t>::max()) {
    for (std::size_t sweep = 0; sweep < std::min(sweeps, most_sweeps_); ++sweep) {
      const double before = rollout.cost;
      if (!propose(rollout, {}, trial_)) return;
      const bool fell = accept(rollout, trial_) || try_sweep(rollout, only_add) ||
                        try_sweep(rollout, only_drop) || try_moves(rollout);
      if (!fell || (sweep >= 2 && !is_progress(before, rollout))) return;
    }
  }

  /// The rollout of "everybody", or under a budget that of its best doses.
  Rollout everybody() {
    Rollout rollout = horizon_->roll_out(horizon_->uniform_schedule(true));
    if (!is_scarce()) return rollout;
    propose(rollout, {}, trial_);
    return horizon_->roll_out(trial_.schedule);
  }

  /// Makes at once all changes that the tangent rejects by less than a margin, and descends.
  void try_batches(Rollout& rollout) {
    Rollout batch = horizon_->blank_rollout();
    std::size_t tries = most_sweeps_ / 4;
    for (const double margin : {0.3, 0.1, 1.0, 0.03}) {
      for (const Thresholds thresholds :
           {Thresholds{1 / (1 + margin), -never}, Thresholds{never, 1 + margin}}) {
        for (bool again = true; again && tries > 0; --tries) {
          const double before = rollout.cost;
          if (!propose(rollout, thresholds, batch)) break;
          for (int sweep = 0; sweep < 3 && try_sweep(batch, {});) ++sweep;
          again = accept(rollout, batch) && is_progress(before, rollout);
        }
      }
    }
    descend(rollout);
  }

  /// Tries single changes, those that the tangent rejects most narrowly first.
  void try_flips(Rollout& rollout) {
    std::size_t tries = 2 * flip_work / horizon_->sweep_work();
    for (bool improved = true; improved && tries >= 16;) {
      improved = false;
      for (const auto& [doubt, cell] : likeliest_flips(rollout, tries / 3)) {
        --tries;
        const std::size_t step = cell / horizon_->nodes();
        const std::size_t node = cell % horizon_->nodes();
        const bool is_swap = rollout.schedule(step, node) == 0 && is_spent(rollout, step);
        if (is_swap ? rollout.schedule(step, weakest_[step].node) == 0
                    : horizon_->flip_change(rollout, step, node) >=
                          -tie_excess * horizon_->control().dose_cost_of(node)) {
          continue;
        }
        trial_ = rollout;
        trial_.schedule(step, node) ^= 1U;
        if (is_swap) trial_.schedule(step, weakest_[step].node) = 0;
        horizon_->forward(trial_, step);
        improved = accept(rollout, trial_) || improved;
      }
      if (improved) descend(rollout);
    }
  }

 private:
  using Flip = std::pair<float, std::size_t>;

  /// Chooses each step's actions given the new ones after it. False if it would change nothing.
  bool propose(const Rollout& rollout, const Thresholds& thresholds, Rollout& proposal) {
    const auto worth = [&](const DoseDecision& decision) { return thresholds.worth(decision); };
    horizon_->backward(rollout, worth, proposal.schedule, Under::choice);
    if (proposal.schedule == rollout.schedule) return false;
    horizon_->forward(proposal);
    return true;
  }

  bool is_scarce() const { return is_rationed(horizon_->control(), horizon_->nodes()); }
  bool is_spent(const Rollout& rollout, std::size_t step) const {
    return is_scarce() && horizon_->control().budget == static_cast<std::size_t>(std::ranges::count(
                                                            rollout.schedule.row(step), 1));
  }

  bool try_moves(Rollout& rollout) {
    for (const double head_start : {1.03, 1.1, 1.3, 2.0}) {
      if (is_scarce() && try_sweep(rollout, {.head_start = head_start})) return true;
    }
    return false;
  }

  bool is_progress(double before, const Rollout& rollout) const {
    return before - rollout.cost >= tolerance_ * before;
  }

  static bool accept(Rollout& rollout, Rollout& proposal) {
    if (!proposal.beats(rollout)) return false;
    std::swap(rollout, proposal);
    return true;
  }

  bool try_sweep(Rollout& rollout, const Thresholds& thresholds) {
    return propose(rollout, thresholds, trial_) && accept(rollout, trial_);
  }

  std::vector<Flip> likeliest_flips(const Rollout& rollout, std::size_t most) {
    const Control& control = horizon_->control();
    Table<double> gains(horizon_->steps(), horizon_->nodes());
    horizon_->backward(rollout, [&](const DoseDecision& decision) {
      // Since mu is never below c, such a vaccination repays itself whatever follows.
      const bool sure = decision.current && !is_scarce() &&
                        horizon_->cost_at(decision.step + 1, decision.node) *
                                protection(decision.exposed, decision.vaccinated) >
                            decision.dose_cost;
      if (!sure) gains(decision.step, decision.node) = decision.gain();
    });
    weakest_.assign(gains.rows, {});
    std::vector<Flip> found;
    for (std::size_t step = 0; step < gains.rows; ++step) {
      DoseGain& weakest = weakest_[step];
      if (is_spent(rollout, step)) weakest.gain = never;
      for (Node node = 0; node < gains.columns; ++node) {
        const double gain = gains(step, node) - control.dose_cost_of(node);
        if (rollout.schedule(step, node) != 0 && gain < weakest.gain) weakest = {gain, node};
      }
      for (Node node = 0; node < gains.columns; ++node) {
        const double displaced =
            rollout.schedule(step, node) != 0 ? 0 : std::max(weakest.gain, 0.0);
        const double ratio = gains(step, node) / (control.dose_cost_of(node) + displaced);
        const auto doubt = static_cast<float>(std::min(ratio, 1 / ratio));
        if (doubt > 0.25F) found.emplace_back(-doubt, step * gains.columns + node);
      }
    }
    const auto end = found.begin() + static_cast<std::ptrdiff_t>(std::min(most, found.size()));
    std::partial_sort(found.begin(), end, found.end());
    found.erase(end, found.end());
    return found;
  }

  Horizon* horizon_;
  Rollout trial_;
  // For each step whose budget is spent, the dose that gains least.
  std::vector<DoseGain> weakest_;
  // The larger the problem, the sooner a search ends: a rule of size, never of the clock.
  std::size_t most_sweeps_;
  double tolerance_;
};

}  // namespace

Rollout refine_schedule(Horizon& horizon, Rollout rule) {
  Refiner refiner(horizon);
  // Where sweeps are costly, only the start that is cheapest after a few of them goes on.
  const bool race = static_cast<double>(horizon.sweep_work()) > race_work;
  const std::size_t first_sweeps = race ? 8 : std::numeric_limits<std::size_t>::max();
  Rollout best = std::move(rule);
  refiner.descend(best, first_sweeps);
  std::vector<Schedule> met = {best.schedule};
  refiner.try_flips(best);
  for (const bool everybody : {false, true}) {
    Rollout rollout =
        everybody ? refiner.everybody() : horizon.roll_out(horizon.uniform_schedule(false));
    refiner.descend(rollout, first_sweeps);
    if (std::find(met.begin(), met.end(), rollout.schedule) != met.end()) continue;
    met.push_back(rollout.schedule);
    refiner.try_flips(rollout);
    if (rollout.beats(best)) best = std::move(rollout);
  }
  if (race) refiner.descend(best);
  const double before = best.cost;
  refiner.try_batches(best);
  if (best.cost < before) refiner.try_flips(best);
  return best;
}

double search_work(double sweep_work, double choices, bool refine) {
  const double rule = 4 * 10 * sweep_work;
  if (!refine) return rule;
  return rule + 4 * std::min(20 + choices / 10, 120.0) * sweep_work +
         std::min(0.2 * choices * sweep_work, 2.0 * flip_work);
}

}  // namespace transnn::open_loop
