#pragma once

// What the tests of the four bounds have in common.

#include <doctest/doctest.h>

#include <numeric>

#include "engine/bounds/helpers.hpp"
#include "transnn/bounds.hpp"

namespace transnn::testing {

/// The most by which a cell of `lower` exceeds that of `upper`. Infinite for a NaN.
inline double largest_excess(const Table<double>& lower, const Table<double>& upper) {
  double largest = 0;
  for (std::size_t cell = 0; cell < lower.values.size(); ++cell) {
    const double excess = lower.values[cell] - upper.values[cell];
    if (std::isnan(excess)) return std::numeric_limits<double>::infinity();
    largest = std::max(largest, excess);
  }
  return largest;
}

/// The model whose links are those that a schedule leaves.
inline Model under_schedule(const Model& model, const Schedule& schedule, double beta) {
  std::vector<std::vector<Link>> links(model.steps);
  for (std::size_t step = 0; step < model.steps; ++step) {
    const Table<double> matrix = dense_matrix(model, step);
    for (Node target = 0; target < model.nodes(); ++target) {
      const double scale = schedule(step, target) != 0 ? beta : 1;
      for (Node source = 0; source < model.nodes(); ++source) {
        links[step].push_back({source, target, scale * matrix(target, source)});
      }
    }
  }
  return model_from_links(links, model.initial.probability, model.steps);
}

/// `varied_model`, by turns undirected, and with weights and self-loops of exactly 0 and 1.
inline Model harsh_model(std::uint64_t seed, std::size_t nodes, std::size_t steps) {
  const Model varied = varied_model(seed, nodes, steps);
  pcg64 random(seed + 2'000'000);
  const bool undirected = random(3) == 0;
  const double extreme = random(2) == 0 ? 0.25 : 0;
  const double scale = random(2) == 0 ? 0.4 : 1;
  std::vector<std::vector<Link>> links(varied.period);
  for (std::size_t step = 0; step < varied.period; ++step) {
    Table<double> w = dense_matrix(varied, step);
    for (Node i = 0; i < nodes; ++i) {
      for (Node j = 0; j < nodes; ++j) {
        if (i != j) w(i, j) *= scale;
        if (w(i, j) > 0 && uniform(random) < extreme) w(i, j) = static_cast<double>(random(2));
        if (undirected && j < i) w(i, j) = w(j, i);
        if (w(i, j) > 0 || i == j) links[step].push_back({j, i, w(i, j)});
      }
    }
  }
  Model model = model_from_links(links, varied.initial.probability, steps);
  model.reinfection = varied.reinfection;
  if (random(3) == 0) model.initial.probability[0] = 0.3;
  return model;
}

inline Model with_random_cases(Model model, std::size_t count) {
  const double share = static_cast<double>(count) / static_cast<double>(model.nodes());
  model.initial.probability.assign(model.nodes(), share);
  model.initial.count = count;
  return model;
}

/// The same links under another process, with rates by node that are now and then 0 or 1.
inline Model with_harsh_process(Model model, Process process, std::uint64_t seed) {
  pcg64 random(seed + 3'000'000);
  const auto rates = [&](double most) {
    std::vector<double> values(model.nodes());
    for (double& value : values) {
      value = random(8) == 0 ? static_cast<double>(random(2)) : most * uniform(random);
    }
    return values;
  };
  model.process = process;
  if (row_of(process).latency) model.activation = rates(1);
  if (row_of(process).waning) model.waning = rates(1);
  if (row_of(process).immunity && random(2) == 0) model.initial.immune = rates(0.5);
  return model;
}

using Solve = Bound (*)(const Model&, const BoundSettings&, const Monitor&);

inline void check_thinning(Solve solve, const Model& model, std::size_t every = 4) {
  const Bound whole = solve(model, {}, {});
  const Bound thin = solve(model, {.every = every}, {});
  const KeptSteps kept{model.steps, every};
  REQUIRE(thin.nodes.rows == kept.rows());
  for (std::size_t row = 0; row < kept.rows(); ++row) {
    CHECK(std::ranges::equal(thin.nodes.row(row), whole.nodes.row(kept.step_of(row))));
  }
  std::vector<double> means;
  for (std::size_t step = 0; step <= model.steps; ++step) {
    const auto row = whole.nodes.row(step);
    means.push_back(std::accumulate(row.begin(), row.end(), 0.0) / static_cast<double>(row.size()));
  }
  CHECK(whole.mean == means);
  CHECK(thin.mean == means);
}

}  // namespace transnn::testing
