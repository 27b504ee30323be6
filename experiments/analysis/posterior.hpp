#pragma once

#include <span>

#include "inference/posterior.hpp"
#include "plan/plan.hpp"
#include "settings/priors.hpp"

namespace transnn::program {

/// The tables and doubts of a fit. `trials` are all that were tried, each with its counts at
/// `steps`, and `plan` is of any point of the priors. Throws `InputError` if no point could produce
/// the observations.
FitResult analyse_fit(const Plan& plan, std::span<const Prior> priors,
                      const inference::PosteriorSampler& sampler,
                      std::span<const inference::Trial> trials, std::span<const std::size_t> steps);

/// Such as "0.052 per day".
std::string fitted_text(const FittedKey& key, double number);

}  // namespace transnn::program
