#pragma once

#include "results/fields.hpp"
#include "transnn/fit.hpp"

// A fit's CSV files, and its own part of summary.json.
namespace transnn {

template <typename Visit>
void fields(FittedKey& key, Visit& visit) {
  visit("key", key.key);
  visit("unit", key.unit);
  visit("from", key.from);
  visit("to", key.to);
  visit("scale", key.scale);
  visit("q05", key.q05);
  visit("q50", key.q50);
  visit("q95", key.q95);
}

template <typename Visit>
void own_fields(FitResult& result, Visit& visit) {
  visit("steps", result.steps);
  visit("step_seconds", result.step_seconds);
  visit("keys", result.keys);
  visit("effective_draws", result.effective_draws);
  visit("likelihoods", result.likelihoods);
  visit("log_evidence", result.log_evidence);
  visit("observed", result.sightings);
}

namespace program {

std::vector<Form> forms(FitResult& result);

}  // namespace program
}  // namespace transnn
