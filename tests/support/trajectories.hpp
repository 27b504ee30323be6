#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "support/goodness.hpp"
#include "transnn/sampler.hpp"

namespace transnn::testing {

/// X(T) of each trajectory: bit i is node i. At most 64 nodes.
using States = std::vector<std::uint64_t>;

/// How the steps are taken: as the sampler chooses, all one way, or each the other way than the
/// last.
enum class Way { chosen, sparse, dense, sparse_first, dense_first };

inline constexpr std::array<Way, 4> forced_ways = {Way::sparse, Way::dense, Way::sparse_first,
                                                   Way::dense_first};

/// From the fast sampler, under the last of the settings' policies. A model of several `copies`
/// gives a state for each copy in each trajectory.
States fast_states(const Model& model, std::uint64_t trajectories, const SamplerSettings& settings,
                   Way way = Way::chosen, std::size_t copies = 1);

/// For steps 0..T-1, what the sampler chooses: 's' for sparse and 'd' for dense.
std::string chosen_ways(const Model& model);

/// From the process as the paper defines it: one trajectory, one step and one link at a time.
States literal_states(const Model& model, std::uint64_t trajectories, std::uint64_t seed,
                      double beta = 1, const Schedule& schedule = {});

/// How often each of the 2^nodes states of the first nodes occurs.
Counts count_states(const States& states, std::size_t nodes);

Samples draw_samples(const Model& model, std::uint64_t trajectories,
                     const SamplerSettings& settings = {}, Way way = Way::chosen);

/// The model with every link's probability multiplied by `factor`, up to 1.
Model with_scaled_links(Model model, double factor);

}  // namespace transnn::testing
