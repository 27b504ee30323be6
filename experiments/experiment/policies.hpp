#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "experiment/experiment.hpp"
#include "support/console.hpp"
#include "transnn/mdp.hpp"
#include "transnn/sampler.hpp"

namespace transnn::program {

/// The policies that take work to find. Checkpoints keep them, so that work is done once.
struct Solutions {
  std::optional<MdpSolution> mdp{};
  std::optional<TransnnSolution> transnn{};  ///< Without its adjoint, which one sweep restores.
  double mdp_seconds = 0;
  double transnn_seconds = 0;
};

/// Finds those that the experiment needs and `solutions` lacks, and calls `on_solved` after each.
void solve_policies(const Experiment& experiment, Solutions& solutions, const Stages& stages,
                    const std::function<void()>& on_solved);

/// The names of the sampled policies: "none", then the others of control.policies.
std::vector<std::string> sampled_policies(const Experiment& experiment);

/// Holds the policies of `sampled_policies`. `experiment` must outlive the result.
SamplerSettings sampler_settings(const Experiment& experiment, const Solutions& solutions,
                                 const std::string& simd);

/// Whom the policy vaccinates at this step, in this state.
std::vector<std::uint8_t> action_of(const Policy& policy, const Model& model, std::size_t step,
                                    const std::vector<std::uint8_t>& infected);

}  // namespace transnn::program
