#include <doctest/doctest.h>

#include "engine/control/literal_cost.hpp"
#include "engine/exact/cases.hpp"
#include "transnn/bounds.hpp"
#include "transnn/control.hpp"

namespace transnn::testing {
namespace {

/// The part of the paper's Hamiltonian that depends on one node's relaxed action.
double hamiltonian(const Model& model, const Control& control, const Adjoint& adjoint,
                   std::size_t step, std::size_t node, double action) {
  const double healthy = literal_healthy(dense_matrix(model, step), adjoint.p.row(step), node,
                                         1 - action * (1 - control.beta));
  return action - adjoint.lambda(step + 1, node) * std::log(healthy);
}

TEST_CASE("J2 is the literal sum") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const Model model = varied_model(seed, 6, 7);
    const Control control{0.3, 4};
    const Schedule schedule = random_schedule(seed, model);
    const double truth =
        literal_infection_cost(model, control, schedule, 0, model.initial.probability) +
        std::accumulate(schedule.values.begin(), schedule.values.end(), 0);
    CHECK(relative_error(transnn_cost(model, control, schedule), truth) < 1e-13);
  }
}

TEST_CASE("lambda is the finite difference of J2 in s") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const Model model = varied_model(seed, 5, 6);
    const Control control{0.3, 10};
    const Schedule schedule = random_schedule(seed, model);
    const Adjoint adjoint = transnn_adjoint(model, control, schedule);
    std::vector<double> differences;
    for (std::size_t step = 0; step <= model.steps; ++step) {
      for (std::size_t node = 0; node < model.nodes(); ++node) {
        const auto cost = [&](double change) {
          std::vector<double> p(adjoint.p.row(step).begin(), adjoint.p.row(step).end());
          p[node] = -std::expm1(-adjoint.s(step, node) - change);
          return literal_infection_cost(model, control, schedule, step, p);
        };
        differences.push_back((cost(1e-6) - cost(-1e-6)) / 2e-6);
      }
    }
    CHECK(largest_gap(adjoint.lambda.values, differences) < 1e-6);
  }
}

TEST_CASE("Delta H and the boundary test follow from the Hamiltonian") {
  std::size_t interior = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    const Model model = random_model(seed, {.nodes = 5, .steps = 5, .period = 1 + seed % 2});
    const Control control{0.3, 3};
    const Adjoint adjoint = transnn_adjoint(model, control, random_schedule(seed, model));
    std::vector<double> differences;
    std::vector<std::uint8_t> one_sign;
    for (std::size_t step = 0; step < model.steps; ++step) {
      for (std::size_t node = 0; node < model.nodes(); ++node) {
        const auto h = [&](double u) {
          return hamiltonian(model, control, adjoint, step, node, u);
        };
        differences.push_back(h(1) - h(0));
        one_sign.push_back((h(1e-7) > h(-1e-7)) == (h(1 + 1e-7) > h(1 - 1e-7)) ? 1 : 0);
        interior += 1U - one_sign.back();
      }
    }
    CHECK(largest_gap(adjoint.delta_h.values, differences) < 1e-11);
    CHECK(adjoint.on_boundary.values == one_sign);
  }
  CHECK(interior > 20);
}

TEST_CASE("along certain links, Delta H is the true change of J2") {
  // 0 -> 1 -> 2 -> 3 for certain: J2 is linear in each p, though every s on the way is infinite.
  const Model chain = model_from_links({{{0, 1, 1}, {1, 2, 1}, {2, 3, 1}}}, {1, 0, 0, 0}, 4);
  const Adjoint adjoint = transnn_adjoint(chain, {0.25, 2}, Schedule(4, 4));
  CHECK(std::isinf(adjoint.s(1, 1)));
  CHECK(adjoint.lambda(1, 1) == 0);
  CHECK(adjoint.delta_h(0, 1) == 1 - 0.75 * 6);
  CHECK(adjoint.delta_h(1, 2) == 1 - 0.75 * 4);
  // Either of two certain sources alone changes nothing.
  const Model twice =
      model_from_links({{{0, 1, 1}, {0, 2, 1}, {1, 3, 1}, {2, 3, 1}}}, {1, 0, 0, 0}, 3);
  CHECK(transnn_adjoint(twice, {0.25, 2}, Schedule(3, 4)).delta_h(0, 1) == 1 - 0.75 * 2);
}

TEST_CASE("no NaN comes out at the ends of the ranges") {
  Model healthy = random_model(1, {.nodes = 8, .density = 1});
  healthy.initial.probability.assign(8, 0);
  for (Model model : {control_certain_case().model, healthy, varied_model(24, 6, 1)}) {
    for (const std::size_t steps : {0U, 1U, 2U, 900U}) {
      model.steps = steps;
      for (const Control& control : {Control{0, 20}, {1, 20}, {0.3, 0}, {0.3, 20}, {0, 1e250}}) {
        const TransnnSolution solution = solve_transnn(model, control);
        CHECK(std::isfinite(solution.cost));
        if (control.beta == 1 || control.cost == 0)
          CHECK(count_vaccinations(solution.schedule) == 0);
        const auto is_finite = [](double value) { return std::isfinite(value); };
        for (const Adjoint& adjoint :
             {solution.adjoint, transnn_adjoint(model, control, random_schedule(1, model))}) {
          CHECK(std::ranges::all_of(adjoint.p.values, is_finite));
          CHECK(std::ranges::all_of(adjoint.s.values, [](double s) { return s >= 0; }));
          CHECK(std::ranges::all_of(adjoint.lambda.values, is_finite));
          CHECK(std::ranges::all_of(adjoint.delta_h.values, is_finite));
        }
      }
    }
  }
}

TEST_CASE("a tiny probability still moves Delta H") {
  const Model model = model_from_links({{{0, 1, 1e-200}}}, {1, 0}, 2);
  const Adjoint adjoint = transnn_adjoint(model, {0.5, 1e201}, Schedule(2, 2));
  CHECK(relative_error(adjoint.delta_h(0, 1), -4) < 1e-13);
}

}  // namespace
}  // namespace transnn::testing
