#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>

#include "base/work.hpp"
#include "control/costs.hpp"
#include "transnn/bounds.hpp"

namespace transnn::bounds {

/// Checks the arguments that every bound takes, and gathers its steps into a `Bound`.
class BoundWriter {
 public:
  BoundWriter(const Model& model, const BoundSettings& settings, const Monitor& monitor)
      : monitor_(&monitor),
        weights_(is_weighted(settings.control) ? &settings.control : nullptr),
        kept_{model.steps, settings.every},
        wanted_{model.steps, settings.resolution} {
    require_valid(model);
    require_valid(settings.control, model);
    if (settings.schedule != nullptr) require_valid(*settings.schedule, model);
    if (settings.every == 0) {
      throw InputError(
          Refusal{.key = "output.every", .problem = "output.every is 0; it must be at least 1"});
    }
    if (wanted_.every == 0 || (kept_.every % wanted_.every != 0 && kept_.every < model.steps)) {
      throw InputError(Refusal{.key = "output.resolution",
                               .problem = "output.resolution must divide output.every"});
    }
    bound_.nodes = zero_table<double>(kept_.rows(), model.nodes(), monitor);
    rows_ = wanted_.rows();
    bound_.mean.reserve(rows_);
  }

  /// Takes the value of each node at the next step, from step 0 on.
  void add(std::span<const double> values) {
    if (added_++ == next_step()) add_wanted(values);
  }
  /// The next step whose values are needed, or T + 1 after the last.
  std::size_t next_step() const {
    const std::size_t row = bound_.mean.size();
    return row < rows_ ? wanted_.step_of(row) : wanted_.last + 1;
  }
  /// In place of `add`, takes the values of that step.
  void add_wanted(std::span<const double> values) {
    const std::size_t step = next_step();
    if (kept_.keeps(step)) {
      std::copy(values.begin(), values.end(), bound_.nodes.row(kept_.row_of(step)).begin());
    }
    if (weights_ != nullptr) {
      bound_.weighted_cost +=
          (step < wanted_.last ? infection_cost : terminal_cost)(*weights_, values);
    }
    bound_.mean.push_back(std::accumulate(values.begin(), values.end(), 0.0) /
                          static_cast<double>(values.size()));
  }
  Bound finish() {
    monitor_->report(1);
    return std::move(bound_);
  }

 private:
  const Monitor* monitor_;
  const Control* weights_;
  KeptSteps kept_;
  KeptSteps wanted_;
  std::size_t rows_ = 0;
  std::size_t added_ = 0;
  Bound bound_;
};

/// The factor on every link into a node, its self-loop too: beta if it is vaccinated, and else 1.
inline double link_scale(const BoundSettings& settings, std::size_t step, std::size_t node) {
  const bool vaccinated = settings.schedule != nullptr && (*settings.schedule)(step, node) != 0;
  return vaccinated ? settings.control.beta_of(node) : 1;
}

/// p(step + 1) of the TransNN bound, from p(step).
void transnn_step(const Model& model, const BoundSettings& settings, std::size_t step,
                  std::span<const double> now, std::span<double> next);

/// l(step + 1) of the linear bound, from l(step). Neither is capped at 1.
void linear_step(const Model& model, const BoundSettings& settings, std::size_t step,
                 std::span<const double> now, std::span<double> next);

}  // namespace transnn::bounds
