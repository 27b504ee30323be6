#pragma once

#include <cstdint>
#include <vector>

#include "support/goodness.hpp"
#include "transnn/sampler.hpp"

namespace transnn::testing {

/// X(T) of each trajectory: bit i is node i. At most 64 nodes.
using States = std::vector<std::uint64_t>;

/// From the fast sampler, under the last of the settings' policies.
States fast_states(const Model& model, std::uint64_t trajectories, const SamplerSettings& settings);

/// From the process as the paper defines it: one trajectory, one step and one link at a time.
States literal_states(const Model& model, std::uint64_t trajectories, std::uint64_t seed,
                      double beta = 1, const Schedule& schedule = {});

/// How often each of the 2^nodes states of the first nodes occurs.
Counts count_states(const States& states, std::size_t nodes);

Samples draw_samples(const Model& model, std::uint64_t trajectories,
                     const SamplerSettings& settings = {});

/// The model with every link's probability multiplied by `factor`, up to 1.
Model with_scaled_links(Model model, double factor);

}  // namespace transnn::testing
