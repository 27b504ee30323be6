#include "transnn/intervals.hpp"

#include <doctest/doctest.h>

#include <boost/math/special_functions/beta.hpp>
#include <cmath>

#include "support/models.hpp"
#include "support/trajectories.hpp"
#include "transnn/exact.hpp"
#include "validation/mean.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

doctest::Approx near(double value, double tolerance = 1e-11) {
  return doctest::Approx(value).epsilon(tolerance).scale(1e-300);
}

}  // namespace

TEST_CASE("Clopper-Pearson limits are Boost's quantiles of the beta law") {
  for (const std::uint64_t trials : {1, 2, 7, 100, 4096, 100'000, 30'000'000}) {
    for (const double tail : {0.5, 0.025, 1e-5, 1e-11, 1e-25}) {
      for (const std::uint64_t count : Counts{0, 1, 2, 5, 41, trials / 3, trials - 1, trials}) {
        if (count > trials) continue;
        CAPTURE(trials);
        CAPTURE(count);
        CAPTURE(tail);
        const Interval interval = clopper_pearson(count, trials, tail);
        const auto k = static_cast<double>(count);
        const auto rest = static_cast<double>(trials - count);
        CHECK(interval.lower == near(k == 0 ? 0 : boost::math::ibeta_inv(k, rest + 1, tail), 1e-9));
        CHECK(interval.upper ==
              near(rest == 0 ? 1 : boost::math::ibetac_inv(k + 1, rest, tail), 1e-9));
      }
    }
  }
}

TEST_CASE("Clopper-Pearson limits hold at the most trajectories") {
  const auto trials = static_cast<double>(max_trajectories);
  CHECK(clopper_pearson(0, max_trajectories, 1e-9).upper ==
        near(-std::expm1(std::log(1e-9) / trials), 1e-5));
  const Interval half = clopper_pearson(max_trajectories / 2, max_trajectories, 0.025);
  CHECK(half.upper - half.lower == near(1.959964 / std::sqrt(trials), 1e-4));
}

TEST_CASE("cells share the error rate, however their counts are looked up") {
  const Model model = random_model(1);
  for (const std::uint64_t trajectories : {20, 50'000}) {
    const Tally tally = sample(model, trajectories);
    const CellIntervals intervals(tally, 0.99);
    Counts counts = tally.infected.values;
    counts.push_back(13);
    for (const std::uint64_t count : counts) {
      const Interval expected = clopper_pearson(count, trajectories, 0.01 / (2 * 4 * 6));
      CHECK(intervals(count).lower == near(expected.lower));
      CHECK(intervals(count).upper == near(expected.upper));
    }
  }
}

TEST_CASE("a half-width gets the fewest trajectories that guarantee it") {
  const std::uint64_t trials = trajectories_for_half_width(0.05, 30, 0.99);
  const auto widest = [](std::uint64_t of) {
    double width = 0;
    for (std::uint64_t count = 0; count <= of; ++count) {
      const Interval interval = clopper_pearson(count, of, 0.01 / 60);
      width = std::max(width, interval.upper - interval.lower);
    }
    return width;
  };
  CHECK(widest(trials) <= 0.1);
  CHECK(widest(trials - 1) > 0.1);
  for (const double impossible : {1e-8, 0.0, -1.0, std::nan("")}) {
    CHECK_THROWS_AS(trajectories_for_half_width(impossible, 30, 0.99), InputError);
  }
}

TEST_CASE("the interval of a mean is Clopper-Pearson for two values, and normal for many") {
  for (const std::uint64_t count : {0, 1, 3, 40, 999, 1000}) {
    const double p = static_cast<double>(count) / 1000;
    const Interval observed = {count == 1000 ? 1.0 : 0.0, count == 0 ? 0.0 : 1.0};
    const Interval mean = validation::mean_interval({1000, p, p * (1 - p), observed, {0, 1}}, 1e-4);
    CHECK(mean.lower == near(clopper_pearson(count, 1000, 1e-4).lower, 1e-8));
    CHECK(mean.upper == near(clopper_pearson(count, 1000, 1e-4).upper, 1e-8));
  }
  const Moments spread = {1e6, 50, 4, {40, 60}, {0, 1e4}};
  const Interval normal = validation::mean_interval(spread, 0.025);
  CHECK(normal.upper - 50 == near(1.96 * 0.002, 0.01));
}

TEST_CASE("a step's summary comes from the totals") {
  Tally tally = {100, Table<std::uint64_t>(1, 10)};
  tally.totals = {{{0, 5}, {2, 45}, {4, 44}, {10, 6}}};
  const StepSummary step = summarize_steps(tally, 0.9)[0];
  CHECK(step.prevalence == near(0.326));
  CHECK(step.extinct == 0.05);
  CHECK(step.q05 == 0);
  CHECK(step.q50 == 0.2);
  CHECK(step.q95 == 1);
}

TEST_CASE("prevalence intervals cover at their confidence, though nodes are correlated") {
  constexpr std::uint64_t runs = 1000;
  Model model = random_model(2, {.nodes = 8, .steps = 2, .density = 0.9, .least_weight = 0.6});
  model.initial.probability.assign(8, 0.03);
  const double truth = exact_law(model).prevalence.back();
  const double wrong = exact_law(with_scaled_links(model, 0.5)).prevalence.back();
  std::uint64_t missed = 0;
  std::uint64_t missed_wrong = 0;
  for (std::uint64_t seed = 0; seed < runs; ++seed) {
    // Each of the three steps may miss with probability 0.1.
    const Interval interval = summarize_steps(sample(model, 2000, seed), 0.7).back().interval;
    missed += truth < interval.lower || truth > interval.upper ? 1 : 0;
    missed_wrong += wrong < interval.lower || wrong > interval.upper ? 1 : 0;
  }
  CHECK(binomial_p_value(missed, runs, 0.1) > false_alarm);
  CHECK(binomial_p_value(missed_wrong, runs, 0.1) < false_alarm);
}

TEST_CASE("intervals refuse bad arguments") {
  const Tally tally = sample(random_model(1), 10);
  CHECK_THROWS_AS(clopper_pearson(2, 1, 0.1), InputError);
  CHECK_THROWS_AS(clopper_pearson(1, 2, 0), InputError);
  CHECK_THROWS_AS(CellIntervals(tally, 1), InputError);
  CHECK_THROWS_AS(CellIntervals(Tally{}, 0.9), InputError);
  CHECK_THROWS_AS(summarize_steps(tally, std::nan("")), InputError);
  CHECK_THROWS_AS(estimate_cost(draw_samples(random_model(1), 10), 0, {}, 0.9), InputError);
}

TEST_CASE("an outbreak's summary comes from its totals") {
  // Of 100 trajectories on 20 nodes, 60 stay at one case, 10 reach 2 and 30 reach 12.
  Tally tally = {100, Table<std::uint64_t>(2, 20)};
  tally.totals = {{{1, 100}}, {{0, 60}, {1, 10}, {10, 30}}};
  tally.outbreaks = {.ever_totals = {{{1, 100}}, {{1, 60}, {2, 10}, {12, 30}}},
                     .exposed = {0, 30},
                     .immune = {0, 100},
                     .incidence = {0, 340},
                     .peak_heights = {{1, 70}, {10, 30}},
                     .peak_steps = {70, 30}};
  const OutbreakSummary summary = summarize_outbreaks(tally, 0.9);
  const OutbreakStep& last = summary.steps.at(1);
  CHECK(last.susceptible == near(0.78));
  CHECK(last.exposed == near(0.015));
  CHECK(last.immune == near(0.05));
  CHECK(last.incidence == near(0.17));
  CHECK(last.attack.value == near(0.22));
  CHECK(summary.peak_height.value_or(Estimate{}).value == near(0.185));
  const Estimate peak_step = summary.peak_step.value_or(Estimate{});
  CHECK(peak_step.value == near(0.3));
  CHECK(peak_step.interval.upper == near(clopper_pearson(30, 100, 0.025).upper, 1e-9));
  CHECK(summary.take_off_size == 3);
  CHECK(summary.take_off.value == near(0.3));
  CHECK(summary.take_off.interval.lower == near(clopper_pearson(30, 100, 0.05).lower));
  tally.outbreaks.immune.pop_back();
  CHECK_THROWS_AS(summarize_outbreaks(tally, 0.9), InputError);
  tally.outbreaks = {};
  const OutbreakSummary sis = summarize_outbreaks(tally, 0.9);
  CHECK(sis.steps.empty());
  CHECK(sis.still_running == near(0.4));
  CHECK(std::isnan(sis.take_off.value));
  CHECK_FALSE(sis.peak_height);
}

TEST_CASE("the first cases alone never take off, however many they are") {
  for (const ProcessRow& process : processes) {
    for (const std::optional<std::size_t> count :
         {std::optional<std::size_t>(), std::optional<std::size_t>(4)}) {
      CAPTURE(process.name);
      Model model = with_scaled_links(random_model(3, {.nodes = 8, .steps = 3}), 0);
      model.process = process.process;
      if (process.latency) model.activation.assign(8, 0.4);
      if (process.waning) model.waning.assign(8, 0.3);
      model.initial = {.probability = std::vector(8, 0.5), .count = count};
      const OutbreakSummary summary = summarize_outbreaks(sample(model, 1000), 0.9);
      CHECK(summary.take_off.value == 0);
      CHECK(summary.still_running > 0);
    }
  }
}
