// The solvers under a budget, values by node, a terminal cost and risk.
#include <doctest/doctest.h>

#include <numeric>

#include "base/vectors.hpp"
#include "control/floor/floors.hpp"
#include "control/index/margins.hpp"
#include "engine/control/problems.hpp"
#include "support/goodness.hpp"
#include "transnn/control.hpp"
#include "transnn/exact.hpp"
#include "transnn/floor.hpp"
#include "transnn/index.hpp"
#include "transnn/mdp.hpp"

namespace transnn::testing {
namespace {

/// By turns it has a budget of 1, 2, 3, 0 or none, equal nodes, and a free dose.
ControlProblem unequal_problem(std::uint64_t seed, std::size_t nodes, std::size_t steps) {
  auto [model, control] = varied_problem(seed, nodes, steps);
  if (seed % 7 == 3) {
    control.terminal_cost = seed % 2 == 0 ? 2 * control.cost : 0;
    control.dose_cost = 0.7;
  } else {
    control = unequal_control(seed, nodes, control.cost);
    if (seed % 6 == 5) control.by_node.dose_cost[1] = 0;
  }
  if (seed % 5 != 4) control.budget = seed % 20 == 3 ? 0 : 1 + seed % 5 % 3;
  return {model, control};
}

/// It tries every action in every state. Its values are certainty equivalents, in long doubles.
std::vector<double> values_by_every_action(const Model& model, const Control& control) {
  const std::size_t nodes = model.nodes();
  const std::size_t states = std::size_t{1} << nodes;
  const auto sum_over = [&](std::size_t set, double (Control::*value)(std::size_t) const) {
    double sum = 0;
    for (std::size_t node = 0; node < nodes; ++node)
      sum += (set >> node & 1) * (control.*value)(node);
    return sum;
  };
  std::vector<double> values(states);
  for (std::size_t x = 0; x < states; ++x) values[x] = sum_over(x, &Control::terminal_cost_of);
  for (std::size_t step = model.steps; step-- > 0;) {
    const Table<double> matrix = dense_matrix(model, step);
    std::vector<long double> next(values.begin(), values.end());
    for (long double& value : next)
      value = control.risk > 0 ? std::exp(control.risk * value) : value;
    for (std::size_t x = 0; x < states; ++x) {
      values[x] = std::numeric_limits<double>::infinity();
      for (std::size_t u = 0; u < states; ++u) {
        if (static_cast<std::size_t>(std::popcount(u)) > control.budget.value_or(nodes)) continue;
        std::vector<long double> mean = next;
        for (std::size_t node = nodes; node-- > 0;) {
          const long double rho = literal_rho(matrix, model.reinfection, node, x,
                                              (u >> node & 1) != 0 ? control.beta_of(node) : 1);
          for (std::size_t y = 0; y < std::size_t{1} << node; ++y) {
            mean[y] = (1 - rho) * mean[y] + rho * mean[y | std::size_t{1} << node];
          }
        }
        const long double later = control.risk > 0 ? std::log(mean[0]) / control.risk : mean[0];
        values[x] = std::min<double>(values[x], sum_over(x, &Control::cost_of) +
                                                    sum_over(u, &Control::dose_cost_of) +
                                                    static_cast<double>(later));
      }
    }
  }
  return values;
}

double j2_by_hand(const Model& model, const Control& control, const Schedule& schedule) {
  std::vector<double> p = model.initial.probability;
  double cost = 0;
  for (std::size_t step = 0; step < model.steps; ++step) {
    const Table<double> matrix = dense_matrix(model, step);
    const std::vector<double> now = p;
    for (std::size_t i = 0; i < p.size(); ++i) {
      cost += control.cost_of(i) * now[i] + control.dose_cost_of(i) * schedule(step, i);
      double healthy = 1;
      for (std::size_t j = 0; j < p.size(); ++j) {
        healthy *= 1 - (schedule(step, i) != 0 ? control.beta_of(i) : 1) * matrix(i, j) * now[j];
      }
      p[i] = 1 - healthy;
    }
  }
  for (std::size_t i = 0; i < p.size(); ++i) cost += control.terminal_cost_of(i) * p[i];
  return cost;
}

double median_of(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

TEST_CASE("the MDP with a budget, unequal nodes and risk has the values of trying every action") {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    auto [model, control] = unequal_problem(seed, seed % 15 == 0 ? 7 : 3 + seed % 4, 4);
    model.reinfection = seed % 8 != 7;
    // The last is so large that a double cannot hold exp(theta x cost).
    const double scale = std::ranges::max(values_by_every_action(model, control));
    control.risk = std::array{0.0, 0.01, 3.0, 40.0, 0.0, 3000.0}[seed / 5 % 6] / scale;
    const std::vector<double> truth = values_by_every_action(model, control);
    const MdpSolution solution = solve_mdp(model, control);
    CHECK(largest_gap(solution.values, truth) <= 1e-10 * std::ranges::max(truth));
    const std::vector<double> start = literal_start(model);
    long double mean = 0;
    for (std::size_t x = 0; x < start.size(); ++x) {
      mean += start[x] * (control.risk > 0 ? std::exp(1.0L * control.risk * truth[x]) : truth[x]);
    }
    if (control.risk > 0) mean = std::log(mean) / control.risk;
    CHECK(relative_error(solution.cost, static_cast<double>(mean)) < 1e-9);
    // The chain refuses a table that passes the budget.
    const double mean_cost = exact_law(model, solution.actions, {control}).cost;
    CHECK(mean_cost <= solution.cost * (1 + 1e-10));
    if (control.risk == 0) CHECK(relative_error(mean_cost, solution.cost) < 1e-10);
  }
}

TEST_CASE("under a budget and unequal nodes: floor <= optimum <= each policy, and J1 <= J2") {
  std::vector<double> index_excess;
  std::vector<double> floor_share;
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    const auto [model, control] = unequal_problem(seed, 4 + seed % 3, 5);
    const double optimum = solve_mdp(model, control).cost;
    const auto cost_of = [&, &of = model, &with = control](const Policy& policy) {
      const double cost = exact_law(of, policy, {with}).cost;
      CHECK(cost >= optimum * (1 - 1e-10));
      return cost;
    };
    const TransnnSolution open = solve_transnn(model, control);
    CHECK(relative_error(open.cost, j2_by_hand(model, control, open.schedule)) < 1e-10);
    CHECK(open.cost <= j2_by_hand(model, control, Schedule(5, model.nodes())) * (1 + 1e-10));
    const double open_cost = cost_of(open.schedule);
    if (model.initial.independent()) CHECK(open_cost <= open.cost * (1 + 1e-10));
    cost_of(degree_schedule(model, count_vaccinations(open.schedule), control));
    cost_of(VaccinateInfected{});
    cost_of(ring_policy(model));
    cost_of(receding_policy(model, control));
    if (seed % 3 == 0) {
      const Table<double> prices = fit_index(model, control, {.pilots = 256}).prices;
      index_excess.push_back(cost_of(index_policy(model, control, prices)) / optimum - 1);
    }
    const double floor = exact_floor(model, control);
    CHECK(floor <= optimum * (1 + 1e-10));
    const Floor sampled = sample_floor(model, control, 1000, seed, 1 - false_alarm);
    CHECK(sampled.interval.lower <= optimum * (1 + 1e-10));
    CHECK(sampled.interval.upper >= floor * (1 - 1e-10));
    const FloorSample tightened =
        sample_tightened_floor(model, control, least_prices(model, control, {}), 400, seed, {});
    CHECK(validation::mean_interval(tightened, false_alarm).lower <= optimum * (1 + 1e-10));
    CHECK(tightened.observed.lower >= tightened.possible.lower);
    CHECK(tightened.observed.upper <= tightened.possible.upper);
    floor_share.push_back(floor / optimum);
  }
  CHECK(median_of(index_excess) < 0.005);
  CHECK(median_of(floor_share) > 0.7);
}

TEST_CASE("an infection's margin under a budget is the difference of the two best actions' costs") {
  constexpr std::size_t nodes = 24;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Model model =
        random_model(seed, {.nodes = nodes, .steps = 1, .density = 0.1, .most_weight = 0.6});
    model.reinfection = seed % 4 != 3;
    Control control = unequal_control(seed, nodes, 4);
    control.budget = seed % 6;
    pcg64 random(seed);
    std::vector<double> v(nodes);
    for (double& price : v) price = 30 * uniform(random);
    const Table<double> matrix = dense_matrix(model, 0);
    const auto best_cost = [&](std::size_t state) {
      double cost = 0;
      std::vector<double> gains;
      for (std::size_t i = 0; i < nodes; ++i) {
        const double plain = v[i] * literal_rho(matrix, model.reinfection, i, state, 1);
        const double dosed =
            v[i] * literal_rho(matrix, model.reinfection, i, state, control.beta_of(i));
        cost += plain;
        gains.push_back(std::max(0.0, plain - dosed - control.dose_cost_of(i)));
      }
      std::ranges::sort(gains, std::greater{});
      return cost - sum_of(std::span(gains).first(seed % 6));
    };
    std::vector<Node> infected;
    std::size_t x = 0;
    for (Node j = 0; j < nodes; ++j) {
      if (random(10) > seed % 7) continue;
      infected.push_back(j);
      x |= std::size_t{1} << j;
    }
    const Monitor monitor;
    const index_fit::IndexProblem problem(model, control, monitor);
    ThreatenedNodes threats(model, control);
    threats.set(problem.out_of.at(0), infected);
    index_fit::BudgetMargins margins(problem);
    margins.pose(threats, 0, v);
    for (Node j = 0; j < nodes; ++j) {
      const std::size_t bit = std::size_t{1} << j;
      REQUIRE(std::abs(margins.of(j) - (best_cost(x | bit) - best_cost(x & ~bit))) < 1e-6);
    }
  }
}

TEST_CASE("the exact search never raises the index policy's cost, and mends most of poor prices") {
  std::vector<double> excess_left;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    auto [model, control] = unequal_problem(seed, 4 + seed % 4, 6);
    control.budget = seed % 5 == 4 ? std::nullopt : std::optional(1 + seed % 2);
    model.reinfection = seed % 8 != 7;
    const Monitor monitor;
    const index_fit::IndexProblem problem(model, control, monitor);
    Table<double> prices = index_fit::fit_prices(problem, {});
    const double optimum = solve_mdp(model, control).cost;
    const double before = exact_law(model, index_policy(model, control, prices), {control}).cost;
    index_fit::search_exactly(problem, prices);
    const double after = exact_law(model, index_policy(model, control, prices), {control}).cost;
    CHECK(after <= before * (1 + 1e-6));
    if (before > 1.001 * optimum) excess_left.push_back((after - optimum) / (before - optimum));
  }
  REQUIRE(excess_left.size() >= 10);
  CHECK(median_of(excess_left) < 0.3);
}

}  // namespace
}  // namespace transnn::testing
