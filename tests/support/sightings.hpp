// Observations that are drawn from a model.
#pragma once

#include <cstdint>

#include "transnn/observations.hpp"

namespace transnn::testing {

/// Gives the tests and counts of `pattern` the values of one trajectory, with their errors.
Observations observe_trajectory(const Model& model, Observations pattern, std::uint64_t seed);

/// A few tests, counts or both, with every kind of noise and count by the seed.
Observations random_observations(const Model& model, std::uint64_t seed);

}  // namespace transnn::testing
