#pragma once

// J2 as the paper writes it, on dense matrices.

#include <bit>
#include <numeric>
#include <vector>

#include "engine/bounds/helpers.hpp"

namespace transnn::testing {

/// The chance that `node` is healthy after a step in which its links are multiplied by `scale`.
inline double literal_healthy(const Table<double>& matrix, std::span<const double> p,
                              std::size_t node, double scale) {
  double healthy = 1;
  for (std::size_t source = 0; source < p.size(); ++source) {
    healthy *= 1 - scale * matrix(node, source) * p[source];
  }
  return healthy;
}

/// The cost of the infections from `first_step` on, where `p` is the state then.
inline double literal_infection_cost(const Model& model, const Control& control,
                                     const Schedule& schedule, std::size_t first_step,
                                     std::vector<double> p) {
  double cost = 0;
  for (std::size_t step = first_step; step < model.steps; ++step) {
    const Table<double> matrix = dense_matrix(model, step);
    const std::vector<double> now = p;
    for (std::size_t node = 0; node < p.size(); ++node) {
      cost += control.cost * now[node];
      p[node] =
          1 - literal_healthy(matrix, now, node, schedule(step, node) != 0 ? control.beta : 1);
    }
  }
  return cost;
}

/// Lowers `least` to the least J2 of any schedule. It gives up a beginning that alone costs more.
inline void search_all_schedules(const Model& model, const Control& control, std::size_t step,
                                 const std::vector<double>& p, double spent, double& least) {
  spent += control.cost * std::accumulate(p.begin(), p.end(), 0.0);
  if (spent >= least) return;
  if (step + 1 == model.steps) {
    least = spent;
    return;
  }
  const Table<double> matrix = dense_matrix(model, step);
  std::vector<double> next(p.size());
  for (std::size_t action = std::size_t{1} << p.size(); action-- > 0;) {
    for (std::size_t node = 0; node < p.size(); ++node) {
      next[node] =
          1 - literal_healthy(matrix, p, node, (action >> node & 1U) != 0 ? control.beta : 1);
    }
    search_all_schedules(model, control, step + 1, next, spent + std::popcount(action), least);
  }
}

inline double least_j2(const Model& model, const Control& control) {
  double least = std::numeric_limits<double>::infinity();
  search_all_schedules(model, control, 0, model.initial.probability, 0, least);
  return least;
}

}  // namespace transnn::testing
