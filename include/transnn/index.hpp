#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "transnn/effort.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"
#include "transnn/policy.hpp"
#include "transnn/rules.hpp"
#include "transnn/table.hpp"

namespace transnn {

struct IndexSettings {
  /// The fit's draws are unrelated to those of a `Sampler` with the same seed, so the sampled cost
  /// of the fitted policy is unbiased.
  std::uint64_t seed = 1;
  /// How often the prices are fitted anew to trajectories under the last ones.
  std::size_t rounds = 12;
  /// The trajectories of each round. Default: by a formula, fewer the larger the model.
  std::optional<std::size_t> pilots{};
  /// Whether the exact chain improves the prices where that is quick: on up to about 12 nodes.
  bool exact_search = true;
};

struct IndexSolution {
  /// v_i(k) for steps 0..T: what an infection of node i at step k is taken to cost from then on.
  /// Pass them to `index_policy`.
  Table<double> prices{};
  std::size_t pilots = 0;      ///< The trajectories of each round.
  std::size_t best_round = 0;  ///< The round that gave the cheapest prices; 0 is the first guess.
  std::size_t rescalings = 0;  ///< How often scaling some of them then lowered the cost.
};

/// The effort of `fit_index` if the epidemic stays large.
Effort index_effort(const Model& model, const IndexSettings& settings = {});
/// Its likely effort, from a few trajectories with a fixed seed. An epidemic that is soon put out
/// takes far less.
Effort index_effort(const Model& model, const Control& control, const IndexSettings& settings);

/// Fits the prices of the index policy, on the threads of the calling oneTBB arena, with the same
/// bits for any number of them. Throws `InputError`, also for a process with immunity, and
/// `Cancelled`.
IndexSolution fit_index(const Model& model, const Control& control,
                        const IndexSettings& settings = {}, const Monitor& monitor = {});

}  // namespace transnn
