#pragma once

#include "support/models.hpp"
#include "transnn/exact.hpp"

namespace transnn::testing {

/// The mean final size or, for SIS, the infections.
inline double exact_cost(const Model& model) {
  const ExactLaw law = exact_law(model);
  double cost = law.final_size.empty() ? law.infections : 0;
  for (std::size_t size = 0; size < law.final_size.size(); ++size) {
    cost += static_cast<double>(size) * law.final_size[size];
  }
  return cost;
}

/// A directed model whose recovery differs by node, but not by step.
inline Model plain_model(std::uint64_t seed, Process process, const RandomModel& shape) {
  Model model = random_model(seed, shape);
  for (const Link& loop : model.snapshots.front().self_loops) {
    model.self_loops[loop.target] = loop.weight;
  }
  for (Snapshot& snapshot : model.snapshots) snapshot.self_loops.clear();
  return with_process(model, process, seed);
}

}  // namespace transnn::testing
