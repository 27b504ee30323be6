// Random models with tables of states, factors and measures, and how their samples are compared.
#pragma once

#include <cstddef>
#include <cstdint>

#include "transnn/exact.hpp"
#include "transnn/samples.hpp"

namespace transnn::testing {

/// With two layers, weights above 1, a factor by step and importation, some of them by the seed.
Model with_random_factors(Model model, std::uint64_t seed);

/// Six steps of a table with branches and periods of every kind. By the seed it has waning, a
/// second susceptible state, a count or immune nodes at the start, a calendar and
/// `with_random_factors`.
Model random_table_model(std::uint64_t seed, std::size_t nodes);

/// The first `followed_triggers` are those that the exact chain follows.
inline constexpr std::size_t followed_triggers = 5;
inline constexpr std::size_t all_triggers = 8;

/// Adds a measure with this kind of trigger, and random factors, nodes, coverage and times.
Model with_random_measure(Model model, std::size_t trigger, std::uint64_t seed);

/// The counts by node and the final sizes of the literal sampler.
Tally literal_tally(const Model& model, std::uint64_t trajectories, std::uint64_t seed);

// Each gives the least p-value of all the cells and of the final size, times their number.
double agreement_p_value(const Tally& tally, const ExactLaw& law);
/// The tallies have as many trajectories.
double agreement_p_value(const Tally& one, const Tally& other);

}  // namespace transnn::testing
