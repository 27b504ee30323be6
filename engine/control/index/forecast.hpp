#pragma once

#include <optional>
#include <vector>

#include "transnn/model.hpp"
#include "transnn/policy.hpp"

namespace transnn::index_fit {

/// The size of an epidemic under good feedback, on which a feedback solver's time depends.
struct Forecast {
  double visits = 0;  ///< The infected nodes and their links, summed over a trajectory's steps.
  /// How many different states with somebody infected the trajectories meet, at steps 0..T-1.
  std::vector<double> states{};
};

/// A forecast for this many trajectories. There is none where the solver takes too few
/// `seconds_at_most` to matter, or where the model is so large that a forecast would be slow.
std::optional<Forecast> forecast(const Model& model, const Control& control, double trajectories,
                                 double seconds_at_most);

}  // namespace transnn::index_fit
