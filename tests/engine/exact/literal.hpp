#pragma once

// The chain as the paper writes it, with no sharing and no pruning.

#include <bit>
#include <vector>

#include "engine/bounds/helpers.hpp"

namespace transnn::testing {

/// P(X(k+1) = . | X(k) = state, u(k) = action), where `matrix` is W(k).
inline std::vector<double> literal_successors(const Table<double>& matrix, bool reinfection,
                                              double beta, std::size_t state, std::size_t action) {
  const auto has = [](std::size_t set, std::size_t node) { return (set >> node & 1U) != 0; };
  std::vector<double> law(std::size_t{1} << matrix.rows, 1);
  for (std::size_t node = 0; node < matrix.rows; ++node) {
    double healthy = 1;
    for (std::size_t source = 0; source < matrix.rows; ++source) {
      const bool ignored = !reinfection && has(state, node) && source != node;
      if (!has(state, source) || ignored) continue;
      healthy *= 1 - (has(action, node) ? beta : 1) * matrix(node, source);
    }
    for (std::size_t next = 0; next < law.size(); ++next) {
      law[next] *= has(next, node) ? 1 - healthy : healthy;
    }
  }
  return law;
}

inline std::vector<double> literal_start(const Model& model) {
  std::vector<double> law(std::size_t{1} << model.nodes(), 1);
  double total = 0;
  for (std::size_t state = 0; state < law.size(); ++state) {
    if (model.initial.count) {
      law[state] = static_cast<std::size_t>(std::popcount(state)) == *model.initial.count ? 1 : 0;
    } else {
      for (std::size_t node = 0; node < model.nodes(); ++node) {
        const double p = model.initial.probability[node];
        law[state] *= (state >> node & 1U) != 0 ? p : 1 - p;
      }
    }
    total += law[state];
  }
  for (double& mass : law) mass /= total;
  return law;
}

inline void start_with_count(Model& model, std::size_t count) {
  const double share = static_cast<double>(count) / static_cast<double>(model.nodes());
  model.initial = {std::vector<double>(model.nodes(), share), count};
}

}  // namespace transnn::testing
