#include <doctest/doctest.h>

#include "engine/control/literal_cost.hpp"
#include "engine/exact/cases.hpp"
#include "transnn/control.hpp"
#include "transnn/mdp.hpp"

namespace transnn::testing {
namespace {

double cost_of_uniform(const Model& model, const Control& control, std::uint8_t action) {
  Schedule schedule(model.steps, model.nodes(), action);
  std::ranges::fill(schedule.row(model.steps - 1), 0);
  return transnn_cost(model, control, schedule);
}

void check_refined(const Model& model, const Control& control, const TransnnSolution& solution) {
  CHECK(solution.cost == transnn_cost(model, control, solution.schedule));
  CHECK(solution.cost <= solution.rule_cost);
  CHECK(solution.cost <= cost_of_uniform(model, control, 0));
  CHECK(solution.cost <= cost_of_uniform(model, control, 1));
}

TEST_CASE("the least J2 of the known cases") {
  for (const KnownCase& known : known_cases()) {
    CAPTURE(known.name);
    if (!known.least_j2) continue;
    CHECK(relative_error(least_j2(known.model, *known.control), *known.least_j2) < 1e-9);
    CHECK(relative_error(solve_transnn(known.model, *known.control).cost, *known.least_j2) < 1e-9);
  }
}

TEST_CASE("refinement finds the optimum of at least 98% of 400 networks, and the rule does not") {
  int refined = 0;
  int rule = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    const Model model = random_model(seed, {.nodes = 4, .steps = 5});
    const Control control{0.3, 2 * std::pow(50, static_cast<double>(seed) / 399)};
    const TransnnSolution solution = solve_transnn(model, control);
    check_refined(model, control, solution);
    const double least = least_j2(model, control);
    refined += relative_error(solution.cost, least) < 1e-9 ? 1 : 0;
    rule += relative_error(solution.rule_cost, least) < 1e-9 ? 1 : 0;
  }
  MESSAGE("optimal schedules of 400: ", refined, " refined, ", rule, " by the rule alone");
  CHECK(refined >= 392);
  CHECK(rule < 392);
}

TEST_CASE("the rule's outcome is that of iterating Delta H < 0 from nobody") {
  int cycles = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const Model model = varied_model(seed, 6, 8);
    const Control control{0.3, 1.1 + static_cast<double>(seed % 9)};
    std::vector<Schedule> met;
    Schedule next(model.steps, model.nodes());
    double least = std::numeric_limits<double>::infinity();
    while (std::ranges::find(met, next) == met.end()) {
      met.push_back(next);
      least = std::min(least, transnn_cost(model, control, next));
      std::ranges::transform(transnn_adjoint(model, control, next).delta_h.values,
                             next.values.begin(), [](double delta_h) { return delta_h < 0; });
    }
    const bool fixed = next == met.back();
    cycles += fixed ? 0 : 1;
    const TransnnSolution solution = solve_transnn(model, control, {.refine = false});
    CHECK(solution.outcome == (fixed ? RuleOutcome::converged : RuleOutcome::cycled));
    CHECK(solution.rule_sweeps == met.size());
    CHECK(solution.cost == solution.rule_cost);
    CHECK(solution.cost == (fixed ? transnn_cost(model, control, next) : least));
    check_refined(model, control, solve_transnn(model, control));
  }
  CHECK(cycles > 5);
  CHECK(cycles < 95);
}

TEST_CASE("a large problem has the same schedule on any threads") {
  const Model model = large_model(10'000, 6);
  const Control control{0.3, 8};
  const auto solve = [&] { return solve_transnn(model, control); };
  const TransnnSolution alone = with_threads(1, solve);
  check_refined(model, control, alone);
  CHECK(alone.cost < alone.rule_cost);
  const TransnnSolution shared = with_threads(3, solve);
  CHECK((shared.schedule == alone.schedule));
  CHECK((shared.adjoint.lambda == alone.adjoint.lambda));
  CHECK((transnn_adjoint(model, control, alone.schedule).delta_h == alone.adjoint.delta_h));
}

TEST_CASE("the search reports progress, and can be cancelled") {
  const Model model = large_model(500, 20);
  CHECK(reports_progress([&](const Monitor& monitor) {
    solve_transnn(model, {0.3, 8}, {}, monitor);
  }));
  CHECK_THROWS_AS(solve_transnn(model, {0.3, 8}, {}, cancel_after(10)), Cancelled);
  CHECK_THROWS_AS(solve_transnn(model, {2, 8}), InputError);
  CHECK(transnn_effort(model, {.refine = false}).seconds < transnn_effort(model).seconds);
}

TEST_CASE("the degree schedule spends its vaccinations on the best-connected nodes") {
  // Node 2 has three links, 3 and 1 have two, of which those of 3 are heavier, and 0 has one.
  const Model model =
      model_from_links({{{0, 2, 0.1}, {2, 1, 0.1}}, {{2, 3, 0.5}, {3, 1, 0.1}}}, {1, 0, 0, 0}, 3);
  CHECK(degree_schedule(model, 3).values ==
        std::vector<std::uint8_t>{0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0});
  for (std::uint64_t count = 0; count <= 8; ++count) {
    CHECK(count_vaccinations(degree_schedule(model, count)) == count);
  }
  CHECK_THROWS_AS(degree_schedule(model, 9), InputError);
  CHECK(count_vaccinations(degree_schedule(model_from_links({{}}, {1}, 1), 0)) == 0);
}

TEST_CASE("coverage splits the vaccinations of a schedule and a policy") {
  Schedule schedule(2, 2);
  schedule.values = {1, 0, 1, 0};
  Table<double> vaccinated(2, 2);
  vaccinated.values = {1, 0.125, 0.25, 0.5};
  const Coverage result = coverage(schedule, vaccinated);
  CHECK(result.covered == 1.25);
  CHECK(result.missed == 0.625);
  CHECK(result.added == 0.75);
  CHECK(result.first_step_difference == 0.125);
  CHECK_THROWS_AS(coverage(Schedule(2, 3), vaccinated), InputError);
}

}  // namespace
}  // namespace transnn::testing
