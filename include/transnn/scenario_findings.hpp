#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "transnn/best_order.hpp"
#include "transnn/findings.hpp"
#include "transnn/scenarios.hpp"

// What a run found of its measures and scenarios, under the names of summary.json.
namespace transnn {

struct MeasureFigures : MeasureUse {
  /// How many nodes measures/NAME.csv lists, if the measure has a budget.
  std::optional<std::size_t> budget{};
  /// Where its order is "best": these are as in `BestOrder`.
  Estimate floor = no_estimate;
  std::optional<OrderChoice> choice{};
};

/// A row of scenarios.csv. Each kind of interval holds for all scenarios at once, and for any
/// number of trajectories.
struct ScenarioFigures {
  Estimate attack = no_estimate;  ///< Not computed for SIS.
  Estimate take_off = no_estimate;
  Estimate peak_height = no_estimate;
  /// The baseline's attack rate less this one's or, where the baseline is SIS, its infections.
  Estimate averted = no_estimate;
  /// Narrower, but it can miss outcomes that are too rare to have been drawn.
  Interval approximate_averted = no_interval;
  double infections = not_computed;
  Estimate over_capacity = no_estimate;
  std::vector<Named<MeasureFigures>> measures{};
  /// The scenarios, the baseline among them, that the samples cannot tell from this one.
  std::vector<std::string> ties{};
};

/// The baseline, and then the others in their order.
using Scenarios = std::vector<Named<ScenarioFigures>>;

}  // namespace transnn
