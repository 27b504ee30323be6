#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "transnn/intervals.hpp"

// What samples say of measures and scenarios. A scenario is the place of its tally: 0 for the
// baseline, and then those of `SamplerSettings::scenarios`. `model` gives the nodes and steps. Each
// function throws `InputError` for samples without measures or scenarios.
namespace transnn {

/// How bad one trajectory is.
enum class Burden : std::uint8_t {
  final_size,  ///< The nodes that were ever a case.
  infections,  ///< The infected node-steps in 0..T-1.
  peak,        ///< The most nodes infected at once.
};

/// A mean whose `interval` holds for any number of trajectories.
struct BurdenEstimate : Estimate {
  /// Narrower, but it can miss outcomes that are too rare to have been drawn.
  Interval approximate{};
  double variance = 0;  ///< Of one trajectory.
};

/// The intervals of all scenarios hold at once.
BurdenEstimate estimate_burden(const Samples& samples, const Model& model, Burden burden,
                               std::size_t scenario, double confidence);

/// The burden in `other` less that in `scenario`, paired by trajectory. The intervals of all pairs
/// hold at once, so both may be chosen from the samples.
BurdenEstimate estimate_averted(const Samples& samples, const Model& model, Burden burden,
                                std::size_t scenario, std::size_t other, double confidence);

/// Means over the trajectories.
struct MeasureUse {
  double covered = 0;  ///< Node-steps.
  /// With a calendar: the covered node-days among the days with contacts.
  double days = std::numeric_limits<double>::quiet_NaN();
  double fired = 0;  ///< The share of the trajectories in which it covered somebody.
};

/// For each of the model's measures, from the tally of that model.
std::vector<MeasureUse> measure_use(const Tally& tally, const Model& model);

}  // namespace transnn
