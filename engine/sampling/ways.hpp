// Which steps are taken the sparse way, and which the dense. Either gives the exact law, so the
// choice changes the speed alone. It is made once for a model, from a small pilot run without
// control and with draws of its own. So it depends on no seed, policy or range of trajectories.
#pragma once

#include <cstddef>
#include <vector>

#include "transnn/model.hpp"
#include "transnn/monitor.hpp"

namespace transnn::sampling {

struct SparsePlan;
struct StartPlan;
struct Kernel;

struct Ways {
  /// For steps 0..T-1.
  std::vector<bool> is_dense{};
  /// For one block without control, on one core.
  double block_seconds = 0;

  /// The first later step that is taken the other way, or T.
  std::size_t end_of_stretch(std::size_t step) const;
  /// For each layer of the model: whether a step of this way uses it.
  std::vector<bool> layers_used(const Model& model, bool dense) const;
};

Ways choose_ways(const SparsePlan& plan, const StartPlan& start, const Kernel& kernel,
                 const Monitor& monitor);

// The seconds of one step. They come from formulas, because they decide the counts.

/// Of one block. `layer` may be null.
double dense_seconds(const Model& model, const Layer* layer);
double sparse_seconds(const Model& model, double pairs, double candidates);

}  // namespace transnn::sampling
