#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "support/models.hpp"
#include "transnn/policy.hpp"

namespace transnn::testing {

struct Trial {
  Model model;
  Control control;
  Policy policy;
};

/// The model with either rule of reinfection, any kind of start, and one of three kinds of policy.
Trial trial_of(Model model, pcg64& random);

/// Ranges over sizes, weights and periods too.
Trial random_trial(std::uint64_t seed);

/// Kolmogorov and Smirnov's test that these are uniform on [0, 1].
double uniformity_p_value(std::vector<double> values);

}  // namespace transnn::testing
