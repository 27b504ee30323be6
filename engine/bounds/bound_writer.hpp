#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>

#include "base/work.hpp"
#include "transnn/bounds.hpp"

namespace transnn::bounds {

/// Checks the arguments that every bound takes, and gathers its steps into a `Bound`.
class BoundWriter {
 public:
  BoundWriter(const Model& model, const BoundSettings& settings, const Monitor& monitor)
      : monitor_(&monitor), kept_{model.steps, settings.every} {
    require_valid(model);
    require_valid(settings.control);
    if (settings.schedule != nullptr) require_valid(*settings.schedule, model);
    if (settings.every == 0) {
      throw InputError(
          Refusal{.key = "output.every", .problem = "output.every is 0; it must be at least 1"});
    }
    bound_.nodes = zero_table<double>(kept_.rows(), model.nodes(), monitor);
    bound_.mean.reserve(model.steps + 1);
  }

  /// Takes the value of each node at the next step, from step 0 on.
  void add(std::span<const double> values) {
    const std::size_t step = bound_.mean.size();
    if (kept_.keeps(step)) {
      std::copy(values.begin(), values.end(), bound_.nodes.row(kept_.row_of(step)).begin());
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
  KeptSteps kept_;
  Bound bound_;
};

/// The factor on every link into a node, its self-loop too: beta if it is vaccinated, and else 1.
inline double link_scale(const BoundSettings& settings, std::size_t step, std::size_t node) {
  const bool vaccinated = settings.schedule != nullptr && (*settings.schedule)(step, node) != 0;
  return vaccinated ? settings.control.beta : 1;
}

/// p(step + 1) of the TransNN bound, from p(step).
void transnn_step(const Model& model, const BoundSettings& settings, std::size_t step,
                  std::span<const double> now, std::span<double> next);

/// l(step + 1) of the linear bound, from l(step). Neither is capped at 1.
void linear_step(const Model& model, const BoundSettings& settings, std::size_t step,
                 std::span<const double> now, std::span<double> next);

}  // namespace transnn::bounds
