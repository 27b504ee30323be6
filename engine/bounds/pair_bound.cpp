// The pair bound: the least of the pair recursion and its cuts at t = 1, 2, 4, ...
//
//   P(X_i(k) = 1) <= alive(t) F_i(t, k)        alive(t) = 1 - prod_j (1 - mu_j r_j(t))
//
// F is the recursion from everybody at step t. r(t) is the recursion from everybody on the
// transposed steps t-1, ..., 0. docs/appendix/proofs.md has the proof, and the form for a dependent
// start.

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <optional>
#include <vector>

#include "base/work.hpp"
#include "bounds/bound_writer.hpp"
#include "bounds/chance.hpp"
#include "bounds/pair_formulas.hpp"
#include "bounds/pair_recursion.hpp"
#include "transnn/features.hpp"

namespace transnn {
namespace bounds {
namespace {

bool is_static(const Model& model, const BoundSettings& settings) {
  return model.period == 1 && settings.schedule == nullptr;
}

/// The recursion from everybody. On a static network F(t, k) depends on k - t alone, so one pass
/// that remembers its last rows serves later cuts too. Its true value then never rises, so the pass
/// may stop once it no longer falls.
class Pass {
 public:
  Pass(const PairNetwork& network, std::size_t origin, std::size_t memory, bool may_settle)
      : state_(independent_state(network.arcs(), std::vector<double>(network.arcs().nodes(), 1))),
        origin_(origin),
        memory_(memory),
        may_settle_(may_settle),
        rows_{state_.p} {}

  bool has_settled() const { return steady_steps_ == steps_to_settle; }
  PairState& state() { return state_; }

  /// Takes in the state, once it has been advanced.
  void record() {
    ++age_;
    const auto is_steady = [](double now, double before) { return now >= (1 - 1e-14) * before; };
    const bool steady = may_settle_ && std::ranges::equal(state_.p, rows_.back(), is_steady);
    steady_steps_ = steady ? steady_steps_ + 1 : 0;
    std::vector<double> row;
    if (rows_.size() > memory_) {
      row = std::move(rows_.front());
      rows_.pop_front();
    }
    row = state_.p;
    rows_.push_back(std::move(row));
    if (has_settled()) state_ = {};
  }

  bool serves(std::size_t cut) const { return cut - origin_ <= memory_; }
  /// F, this many steps after everybody was infected.
  std::span<const double> after(std::size_t steps) const {
    return rows_[rows_.size() - 1 - (age_ - std::min(steps, age_))];
  }
  std::span<const double> latest() const { return rows_.back(); }

 private:
  static constexpr int steps_to_settle = 4;  // A change in m takes some steps to show in q.

  PairState state_;
  std::size_t origin_;
  std::size_t memory_;
  bool may_settle_;
  std::size_t age_ = 0;
  int steady_steps_ = 0;
  std::deque<std::vector<double>> rows_;
};

class PairSolver {
 public:
  PairSolver(const Model& model, const BoundSettings& settings, const Monitor& monitor)
      : model_(&model),
        settings_(&settings),
        writer_(model, settings, monitor),
        progress_(monitor),
        polls_(monitor),
        last_cut_(std::bit_floor(model.steps)),
        start_(bounding_start(model)),
        dependence_(dependence_factor(model.initial)) {}

  Bound run() {
    polls_.poll(0);
    std::optional<PairNetwork> network;
    // Where W is its own transpose r is F, and no pass need go backward.
    const bool mirrored = find_alive(network);
    const std::size_t steps_back = mirrored ? 0 : last_cut_;
    if (mirrored) passes_.push_back(pass_from(*network, 0));
    PairState plain = independent_state(network->arcs(), start_);
    // The paper's bound for this start. TransNN is lower only by rounding.
    const auto paper_step = model_->initial.independent() ? transnn_step : linear_step;
    std::vector<double> paper = start_;
    std::vector<double> least(model_->nodes());
    writer_.add_wanted(start_);
    for (std::size_t step = 0; step < model_->steps; ++step) {
      network->move_to(step);
      progress_.report(network->arcs().work(), steps_back + step, steps_back + model_->steps);
      advance_passes(*network, {&plain});
      paper_step(*model_, *settings_, step, paper, least);
      paper.swap(least);
      if (std::has_single_bit(step + 1)) {
        consider_cut(*network, step + 1,
                     mirrored ? alive_by(passes_.front())
                              : alive_[static_cast<std::size_t>(std::countr_zero(step + 1))]);
      }
      if (step + 1 < writer_.next_step()) continue;
      take_least(step + 1, plain.p, paper, least);
      writer_.add_wanted(least);
    }
    return writer_.finish();
  }

 private:
  struct Cut {
    std::size_t step;
    double alive;
    std::size_t pass;
  };

  double alive_by(const Pass& pass) const {
    return chance_alive(start_, dependence_, pass.latest());
  }

  /// Fills `alive_` unless the network is static and symmetric, and says whether it is. Leaves the
  /// forward network in `network`, which never holds two at once.
  bool find_alive(std::optional<PairNetwork>& network) {
    const bool fixed = is_static(*model_, *settings_);
    network.emplace(*model_, *settings_, Direction::backward, polls_);
    if (fixed && is_symmetric(network->arcs())) return true;
    for (std::size_t done = 0; done < last_cut_; ++done) {
      const std::size_t step = last_cut_ - 1 - done;
      if (fixed ? done == 0 : std::has_single_bit(step + 1)) {
        passes_.emplace_back(*network, 0, 0, fixed);
      }
      network->move_to(step);
      progress_.report(network->arcs().work(), done, last_cut_ + model_->steps);
      advance_passes(*network, {});
      if (fixed && std::has_single_bit(done + 1)) {
        alive_.push_back(alive_by(passes_.front()));
      }
    }
    for (; !passes_.empty(); passes_.pop_back()) {
      if (!fixed) alive_.push_back(alive_by(passes_.back()));
    }
    network.emplace(*model_, *settings_, Direction::forward, polls_);
    return false;
  }

  /// Advances these states, and with them every pass that has not settled.
  void advance_passes(const PairNetwork& network, std::vector<PairState*> states) {
    for (Pass& pass : passes_) {
      if (!pass.has_settled()) states.push_back(&pass.state());
    }
    recursion_.advance(network, states, polls_);
    for (Pass& pass : passes_) {
      if (!pass.has_settled()) pass.record();
    }
  }

  /// The new pass remembers rows for as many later cuts as fit `remembered_rows`.
  Pass pass_from(const PairNetwork& network, std::size_t origin) const {
    if (!is_static(*model_, *settings_)) return {network, origin, 0, false};
    const std::size_t kept = KeptSteps{model_->steps, settings_->every}.rows();
    const std::size_t rows = std::max(kept, remembered_rows(*model_));
    return {network, origin, std::min(last_cut_, std::bit_floor(origin + rows)) - origin, true};
  }

  void consider_cut(const PairNetwork& network, std::size_t step, double alive) {
    const auto before = cuts_.empty() ? std::nullopt : std::optional(cuts_.back().alive);
    if (is_worth_a_cut(model_->initial, alive, before)) {
      if (passes_.empty() || !passes_.back().serves(step)) {
        passes_.push_back(pass_from(network, step));
      }
      cuts_.push_back({step, alive, passes_.size() - 1});
    }
    if (step == last_cut_ && cuts_.empty()) passes_.clear();
  }

  void take_least(std::size_t step, std::span<const double> plain, std::span<const double> paper,
                  std::span<double> least) const {
    for_pieces(least.size(), least.size(), [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i)
        least[i] = std::min(dependence_ * plain[i], paper[i]);
      for (const Cut& cut : cuts_) {
        const std::span<const double> reached = passes_[cut.pass].after(step - cut.step);
        const double alive = cut.alive;
        for (std::size_t i = first; i < last; ++i) {
          least[i] = std::min(least[i], alive * reached[i]);
        }
      }
    });
  }

  const Model* model_;
  const BoundSettings* settings_;
  BoundWriter writer_;
  Pacer progress_;
  Pacer polls_;  // It is separate, so that no poll takes the turn of a report.
  std::size_t last_cut_;
  std::vector<double> start_;
  double dependence_;
  PairRecursion recursion_;
  std::vector<double> alive_;  // alive(t) at t = 1, 2, 4, ...
  std::vector<Pass> passes_;
  std::vector<Cut> cuts_;
};

}  // namespace
}  // namespace bounds

Bound bound_by_pairs(const Model& model, const BoundSettings& settings, const Monitor& monitor) {
  require_valid(model);
  if (is_extended(model)) require_supported(model, Method::pair_bound);
  if (bounds::pairs_follow_contacts(model, settings.schedule != nullptr)) {
    return bounds::pair_bound_by_contacts(model, settings, monitor);
  }
  return bounds::PairSolver(model, settings, monitor).run();
}

Table<double> pair_bound(const Model& model, const Monitor& monitor) {
  return bound_by_pairs(model, {}, monitor).nodes;
}

Table<double> pair_bound(const Model& model, const Control& control, const Schedule& schedule,
                         const Monitor& monitor) {
  return bound_by_pairs(model, {control, &schedule}, monitor).nodes;
}

}  // namespace transnn
