#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "control/budget.hpp"
#include "control/trajectory.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// Two states between which the optimal policy's state lies: Y is within X, and X within Z.
struct Envelope {
  std::vector<Node> y{};
  std::vector<Node> z{};
};

/// What the tightened floor's fit and its trajectories have in common.
struct FloorProblem {
  const Model* model;
  Control control;
  const Table<double>* d;
  const Monitor* monitor;
  Starts starts;
  LinksByNode out_of;
};

/// One trajectory of Y and Z at a time. On the same draws, Y infects node i with the chance
/// rho_i(Y, 1), and Z with the chance min(rho_i(Z, 0), rho_i(Z, 1) + dose_i / d_i(k+1)). Under a
/// budget a dose that pays may be withheld, so Z then has the chance rho_i(Z, 0).
class EnvelopeWalk {
 public:
  explicit EnvelopeWalk(const FloorProblem& problem)
      : problem_(&problem), threats_(*problem.model, problem.control) {}

  const Envelope& now() const { return now_; }

  void start(std::uint64_t key) {
    random_ = stream_of(key);
    problem_->starts.draw(random_, now_.y);
    now_.z = now_.y;
  }

  /// Z is left empty for good once it is not `needed`.
  void advance(std::size_t step, bool needed) {
    const std::uint64_t key = random_();
    threats_.set(problem_->out_of.at(step), now_.y);
    threats_.advance(
        now_.y, [&](Node i, const Escape& escape) { return node_draw(key, i) < 1 - escape.dosed; });
    if (!needed) now_.z.clear();
    const Control& control = problem_->control;
    const bool is_scarce = is_rationed(control, problem_->model->nodes());
    threats_.set(problem_->out_of.at(step), now_.z);
    threats_.advance(now_.z, [&](Node i, const Escape& escape) {
      const double draw = node_draw(key, i);
      return draw < 1 - escape.plain &&
             (is_scarce ||
              (draw - (1 - escape.dosed)) * (*problem_->d)(step + 1, i) <= control.dose_cost_of(i));
    });
  }

 private:
  const FloorProblem* problem_;
  ThreatenedNodes threats_;
  pcg64 random_;
  Envelope now_;
};

/// The prices v of the tightened floor, for steps 0..T. They are at least d.
struct FloorPrices {
  Table<double> v{};
  std::size_t raised_steps = 0;  ///< From this step on they are d.
};

/// Fits them on draws of their own.
FloorPrices fit_floor_prices(const FloorProblem& problem, std::uint64_t seed);

}  // namespace transnn
