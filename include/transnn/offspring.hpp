#pragma once

#include <optional>

#include "transnn/model.hpp"

namespace transnn {

/// How many of its neighbours a case would infect over its whole course, on average, if they were
/// all in S and no measure applied.
struct Offspring {
  /// Of a node that is drawn uniformly.
  double random_case = 0;
  /// Of a node that such a case infects, which spares its infector. On a large random network this
  /// is R0. It is 0 where nobody can be infected.
  double reached_case = 0;
};

/// Nothing where the links or their factor vary in time, or an infectious period is cut off. Throws
/// `InputError`.
std::optional<Offspring> mean_offspring(const Model& model);
/// With a table in place of the model's own, such as the one whose periods `make_model` cut off.
std::optional<Offspring> mean_offspring(const Model& model, const StateTable& table);

}  // namespace transnn
