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

/// How the steps are taken: as the sampler chooses, all in one mode, or sparse and dense by turns.
enum class Stepping { chosen, sparse, dense, sparse_first, dense_first, events };

/// Those that take policies.
inline constexpr std::array<Stepping, 4> forced_steppings = {
    Stepping::sparse, Stepping::dense, Stepping::sparse_first, Stepping::dense_first};
inline constexpr std::array<Stepping, 5> all_steppings = {Stepping::sparse, Stepping::dense,
                                                          Stepping::sparse_first,
                                                          Stepping::dense_first, Stepping::events};

/// From the fast sampler, under the last of the settings' policies. A model of several `copies`
/// gives a state for each copy in each trajectory.
States fast_states(const Model& model, std::uint64_t trajectories, const SamplerSettings& settings,
                   Stepping stepping = Stepping::chosen, std::size_t copies = 1);

/// From the fast sampler without control: who is infected in each trajectory at each step. All
/// other nodes are given as susceptible. At most 64 nodes.
std::vector<Table<Compartment>> fast_courses(const Model& model, std::uint64_t trajectories,
                                             Stepping stepping);

/// For steps 0..T-1, what the sampler chooses: 's' for sparse, 'd' for dense and 'e' for events.
std::string chosen_modes(const Model& model);

/// From the literal sampler.
States literal_states(const Model& model, std::uint64_t trajectories, std::uint64_t seed,
                      double beta = 1, const Policy& policy = {});

/// How often each of the 2^nodes states of the first nodes occurs.
Counts count_states(const States& states, std::size_t nodes);

Samples draw_samples(const Model& model, std::uint64_t trajectories,
                     const SamplerSettings& settings = {}, Stepping stepping = Stepping::chosen);

/// How many trajectories had each value from 0 to `most`.
Counts counts_of(const Frequencies& frequencies, std::size_t most);

/// The model with every link's probability multiplied by `factor`, up to 1.
Model with_scaled_links(Model model, double factor);

}  // namespace transnn::testing
