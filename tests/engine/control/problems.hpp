#pragma once

#include <cmath>

#include "engine/exact/literal.hpp"

namespace transnn::testing {

struct ControlProblem {
  Model model;
  Control control;
};

/// A `varied_model` with reinfection. By turns it has a counted start, a node that never recovers,
/// and beta at 0 or 1. c runs from 0.3 to 100.
inline ControlProblem varied_problem(std::uint64_t seed, std::size_t nodes, std::size_t steps) {
  Model model = varied_model(seed, nodes, steps);
  model.reinfection = true;
  if (seed % 4 == 1) start_with_count(model, 1 + seed % 3);
  if (seed % 9 == 2) model.self_loops[0] = 1;
  pcg64 random(seed, 7);
  const double beta = seed % 11 == 4 ? static_cast<double>(seed % 2) : 0.1 + 0.6 * uniform(random);
  return {model, {beta, 0.3 * std::pow(333, uniform(random))}};
}

/// rho_i(x, u), where `matrix` is W(k) and `factor` is beta^u.
inline double literal_rho(const Table<double>& matrix, bool reinfection, std::size_t node,
                          std::size_t state, double factor) {
  if (!reinfection && (state >> node & 1U) != 0) state = std::size_t{1} << node;
  double healthy = 1;
  for (std::size_t source = 0; source < matrix.rows; ++source) {
    if ((state >> source & 1U) != 0) healthy *= 1 - factor * matrix(node, source);
  }
  return 1 - healthy;
}

/// So many unconnected copies of a model with an independent start. Every cost adds up over them.
inline Model copies_of(const Model& model, std::size_t copies) {
  std::vector<std::vector<Link>> links(model.period);
  std::vector<double> start;
  for (std::size_t copy = 0; copy < copies; ++copy) {
    const auto first = static_cast<Node>(start.size());
    start.insert(start.end(), model.initial.probability.begin(), model.initial.probability.end());
    for (std::size_t step = 0; step < model.period; ++step) {
      const Table<double> matrix = dense_matrix(model, step);
      for (Node i = 0; i < model.nodes(); ++i) {
        for (Node j = 0; j < model.nodes(); ++j) {
          if (matrix(i, j) > 0) links[step].push_back({first + j, first + i, matrix(i, j)});
        }
      }
    }
  }
  return model_from_links(links, start, model.steps);
}

}  // namespace transnn::testing
