#include "transnn/scenarios.hpp"

#include <doctest/doctest.h>

#include <numeric>

#include "sampling/moment_sums.hpp"
#include "support/models.hpp"
#include "transnn/exact.hpp"
#include "transnn/sampler.hpp"

namespace transnn {
namespace {

Moments moments_of_values(const std::vector<std::int64_t>& values, Interval possible) {
  std::vector<std::uint64_t> row(sampling::moment_columns);
  for (const std::int64_t value : values) sampling::add_observation(row, value);
  return sampling::moments_of(row, possible);
}

Model with_measure(Model model, Measure measure) {
  measure.name = "only";
  model.measures = {std::move(measure)};
  return model;
}

double exact_burden(const Model& model, Burden burden) {
  const ExactLaw law = exact_law(model);
  if (burden == Burden::final_size) {
    const std::span<const double> last = law.ever.row(model.steps);
    return std::accumulate(last.begin(), last.end(), 0.0);
  }
  return static_cast<double>(model.nodes()) *
         std::accumulate(law.prevalence.begin(), law.prevalence.end() - 1, 0.0);
}

bool holds_value(Interval interval, double value) {
  return interval.lower <= value && value <= interval.upper;
}

}  // namespace

TEST_CASE("sums by digit keep the moments of large and of negative numbers") {
  const Moments small = moments_of_values({-5, 0, 2, 9}, {-100, 12});
  CHECK(small.count == 4);
  CHECK(small.mean == 1.5);
  CHECK(small.variance == doctest::Approx(25.25));
  CHECK(small.observed.lower == -7);
  CHECK(small.observed.upper == 12);
  constexpr std::int64_t large = -(std::int64_t{1} << 52);
  const Moments far = moments_of_values({large - 1, large, large + 1, large + 4}, {-1e17, 0});
  CHECK(far.mean == static_cast<double>(large + 1));
  CHECK(far.variance == doctest::Approx(3.5));
}

// Each of four kinds of interval misses with probability 1e-5.
TEST_CASE("every scenario and pair has its exact value in its interval, and no other pair's") {
  Model baseline = testing::with_process(testing::random_model(3), Process::sir, 3);
  baseline.has_link_factors = true;
  const Measure isolation{.contacts = 0.2, .when = OnEntering{1}, .lasts = 2};
  Measure late = isolation;
  late.delay = 1;
  const std::vector<Model> models = {baseline, with_measure(baseline, isolation),
                                     with_measure(baseline, late), with_measure(baseline, {})};
  const Sampler sampler(models[0], {.scenarios = {&models[1], &models[2], &models[3]}});
  Samples samples = sampler.start();
  sampler.extend(samples, 20'000);
  constexpr double confidence = 1 - 1e-5;
  for (const Burden burden : {Burden::final_size, Burden::infections}) {
    std::vector<double> exact;
    exact.reserve(models.size());
    for (const Model& model : models) exact.push_back(exact_burden(model, burden));
    for (std::size_t own = 0; own < models.size(); ++own) {
      CHECK(holds_value(estimate_burden(samples, baseline, burden, own, confidence).interval,
                        exact[own]));
      for (std::size_t other = 0; other < models.size(); ++other) {
        const auto averted = estimate_averted(samples, baseline, burden, own, other, confidence);
        CHECK(holds_value(averted.interval, exact[other] - exact[own]));
      }
    }
    CHECK(!holds_value(estimate_averted(samples, baseline, burden, 1, 0, confidence).interval,
                       exact[0] - exact[2]));
    CHECK(estimate_averted(samples, baseline, burden, 3, 0, confidence).variance == 0);
  }
  const MeasureUse all_along = measure_use(samples.tallies[3], models[3]).front();
  CHECK(all_along.covered == static_cast<double>(baseline.nodes() * baseline.steps));
  CHECK(all_along.fired == 1);
}

}  // namespace transnn
