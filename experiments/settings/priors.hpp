#pragma once

#include <vector>

#include "settings/keys.hpp"
#include "transnn/fit.hpp"

// The keys of [fit]. Each has a uniform prior, on its own scale.
namespace transnn::program {

struct Prior {
  /// Without its posterior.
  FittedKey fitted{};
  /// It takes each whole number from one end to the other.
  bool is_whole = false;

  /// At this quantile of the prior.
  double number_at(double quantile) const;
  Change change_at(double quantile) const;
};

/// The row of [fit], whose entries are named after other keys.
Key fit_key(Key key);

/// Throws `InputError` unless there are one to four, of keys that can be fitted.
std::vector<Prior> priors_of(const Experiment& experiment, const StepLength& step);

}  // namespace transnn::program
