#include "transnn/checks.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "support/models.hpp"
#include "support/trajectories.hpp"
#include "transnn/bounds.hpp"
#include "transnn/exact.hpp"

using namespace transnn;
using namespace transnn::testing;

TEST_CASE("true claims raise false alarms at no more than the stated rate") {
  constexpr std::uint64_t runs = 2000;
  constexpr double confidence = 0.8;
  // One step, so that the bound is an equality in every cell and cells are nearly independent.
  const Model model = random_model(7, {.nodes = 6, .steps = 1});
  const Table<double> exact = exact_law(model).probability;
  const Table<double> bound = transnn_bound(model);
  std::uint64_t bound_alarms = 0;
  std::uint64_t agreement_alarms = 0;
  for (std::uint64_t seed = 0; seed < runs; ++seed) {
    const Tally tally = sample(model, 3000, seed);
    const CellIntervals intervals(tally, confidence);
    const Check of_bound = check_bound(tally, intervals, bound);
    const Check agreement = check_exact_agreement(tally, intervals, exact);
    for (const Check& check : {of_bound, agreement}) {
      REQUIRE((check.verdict == Verdict::violated) == (check.p_value < 1 - confidence));
    }
    bound_alarms += of_bound.verdict == Verdict::violated ? 1 : 0;
    agreement_alarms += agreement.verdict == Verdict::violated ? 1 : 0;
  }
  const auto is_at_most = [](std::uint64_t alarms, double rate) {
    return static_cast<double>(alarms) <= rate * runs ||
           binomial_p_value(alarms, runs, rate) > false_alarm;
  };
  CHECK(is_at_most(bound_alarms, (1 - confidence) / 2));
  CHECK(is_at_most(agreement_alarms, 1 - confidence));
  CHECK(bound_alarms > 0);
}

TEST_CASE("a bound that is 3% too low in one cell is caught there") {
  const Model model = random_model(7);
  const Tally tally = sample(model, 2'000'000);
  const CellIntervals intervals(tally, 1 - false_alarm);
  const Table<double> exact = exact_law(model).probability;
  CHECK(check_bound(tally, intervals, exact).verdict == Verdict::consistent);
  CHECK(check_exact_agreement(tally, intervals, exact).verdict == Verdict::consistent);
  Table<double> claim = exact;
  claim(2, 0) *= 0.97;
  for (const Table<double>* known : {static_cast<const Table<double>*>(nullptr), &exact}) {
    const BoundCheck check = check_bound(tally, intervals, claim, known);
    CHECK(check.verdict == Verdict::violated);
    CHECK(check.violated == 1);
    CHECK(check.worst.step == 2);
    CHECK(check.worst.node == 0);
    CHECK(check.p_value < false_alarm);
  }
  claim(2, 0) = exact(2, 0) * 1.03;
  CHECK(check_bound(tally, intervals, claim).verdict == Verdict::consistent);
  CHECK(check_exact_agreement(tally, intervals, claim).verdict == Verdict::violated);
}

TEST_CASE("the exact law decides where it is known") {
  const Model model = random_model(7);
  const Tally tally = sample(model, 100);
  const CellIntervals intervals(tally, 1 - false_alarm);
  const Table<double> exact = exact_law(model).probability;
  Table<double> claim = transnn_bound(model);
  CHECK(check_bound(tally, intervals, claim, &exact).confirmed == claim.values.size());
  claim(3, 0) = exact(3, 0) - 1e-7;
  CHECK(check_bound(tally, intervals, claim).verdict == Verdict::consistent);
  CHECK(check_bound(tally, intervals, claim, &exact).verdict == Verdict::violated);
}

TEST_CASE("cells are confirmed, undecided, violated or skipped") {
  Tally tally = {1000, Table<std::uint64_t>(1, 5)};
  tally.infected.values = {100, 520, 500, 7, 0};
  Table<double> bound(1, 5);
  bound.values = {0.4, 0.5, 0.44, std::nan(""), 0};
  const BoundCheck check = check_bound(tally, CellIntervals(tally, 0.99), bound);
  CHECK(check.confirmed == 1);
  CHECK(check.undecided == 2);
  CHECK(check.violated == 1);
  CHECK(check.worst.node == 2);
  CHECK(check.p_value == doctest::Approx(5 * binomial_p_value(500, 1000, 0.44)).scale(1e-9));
  CHECK(check.loosest.node == 0);
  CHECK(check.max_gap == doctest::Approx(0.3));
  CHECK(check.mean_gap == doctest::Approx(0.22 / 4));
  CHECK_THROWS_AS(check_bound(tally, CellIntervals(tally, 0.99), Table<double>(5, 1)), InputError);
}

TEST_CASE("costs out of order are caught, exactly or from the samples") {
  const Model model = random_model(7);
  const Control control = {0.3, 10};
  const Samples samples = draw_samples(model, 200'000, {.control = control});
  const double cost = exact_law(model, {}, {control}).cost;
  const auto verdict = [&](const CostClaim& claim, std::optional<double> optimum) {
    return check_cost_order(samples, {&claim, 1}, optimum, control, 1 - false_alarm).verdict;
  };
  CHECK(verdict({0, cost, cost}, cost) == Verdict::consistent);
  CHECK(verdict({0, cost, cost * (1 - 1e-7)}, {}) == Verdict::violated);
  CHECK(verdict({0, cost, {}}, cost * (1 + 1e-7)) == Verdict::violated);
  CHECK(verdict({0, {}, cost}, cost) == Verdict::consistent);
  CHECK(verdict({0, {}, cost * 0.98}, {}) == Verdict::violated);
  CHECK(verdict({0, {}, {}}, cost * 1.02) == Verdict::violated);
}

TEST_CASE("a floor above a cost is caught, whichever of the two is exact") {
  const Model model = random_model(7);
  // A dose does nothing, so the floor is the cost of vaccinating nobody.
  const Control control = {1, 10};
  const Samples samples = draw_samples(model, 200'000, {.control = control});
  const double cost = exact_law(model, {}, {control}).cost;
  for (const double factor : {1.0, 1.03}) {
    const Control inflated = {1, 10 * factor};
    const Verdict expected = factor > 1 ? Verdict::violated : Verdict::consistent;
    Floor floor = sample_floor(model, inflated, 200'000, 1, 1 - false_alarm);
    for (const std::optional<double> exact :
         {std::optional<double>(), std::optional(exact_floor(model, inflated))}) {
      floor.exact = exact;
      for (const CostClaim claim : {CostClaim{0}, CostClaim{0, cost}}) {
        const CostOrderCheck check =
            check_floor(samples, {&claim, 1}, {}, floor, control, 1 - false_alarm);
        CHECK(check.verdict == expected);
        CHECK(check.decided_by_exact == (exact && claim.exact));
      }
      CHECK(check_floor(samples, {}, cost, floor, control, 1 - false_alarm).verdict == expected);
    }
  }
}

TEST_CASE("a run's sampled checks share one error rate, and an exact failure always counts") {
  const auto judge = [](const std::vector<CheckOutcome>& checks) {
    return judge_run(checks, 0.99);
  };
  CHECK(judge({}).verdict == Verdict::consistent);
  CHECK(judge({{0.004}, {0.5}, {1, true}}).verdict == Verdict::violated);
  const RunVerdict three = judge({{0.004}, {0.5}, {1}, {1, true}});
  CHECK(three.verdict == Verdict::consistent);
  CHECK(three.sampled_checks == 3);
  CHECK(three.p_value == doctest::Approx(0.012));
  CHECK(judge({{0, true}}).verdict == Verdict::violated);
  CHECK(judge({{0.9}, {0.8}}).p_value == 1);
  CHECK_THROWS_AS(judge({{std::nan("")}}), InputError);
}
