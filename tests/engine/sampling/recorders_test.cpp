// The recorders and their histograms change method with the number of lanes that have a case, and
// with their counts. Each method must give what a plain count gives.
#include <doctest/doctest.h>

#include <map>
#include <pcg_random.hpp>

#include "sampling/histogram.hpp"
#include "support/literal_sampler.hpp"
#include "support/models.hpp"
#include "support/trajectories.hpp"

using namespace transnn;
using namespace transnn::sampling;
using namespace transnn::testing;

namespace {

/// Recovers each node's course from the tally of one trajectory. Only the exposed and the immune
/// are not counted by node: the model must have no latency and no waning.
Table<Compartment> states_in(const Tally& one) {
  Table states(one.infected.rows, one.infected.columns, Compartment::susceptible);
  for (std::size_t cell = 0; cell < states.values.size(); ++cell) {
    if (one.outbreaks.ever.values.at(cell) != 0) states.values[cell] = Compartment::immune;
    if (one.infected.values[cell] != 0) states.values[cell] = Compartment::infected;
  }
  return states;
}

std::uint64_t sum_of(const Tally& tally, CounterName<SumList> name) {
  const SumList* sums = find_counter(tally, name);
  REQUIRE(sums != nullptr);
  return sums->at(0);
}

}  // namespace

TEST_SUITE_BEGIN("quick");

TEST_CASE("a histogram counts few and many values, small and large") {
  pcg32 random(1);
  for (const std::uint32_t most : {0U, 1U, 63U, 64U, 65U, 256U, 100'000U}) {
    Histogram histogram;
    std::map<std::uint32_t, std::uint64_t> expected;
    std::uint64_t total = 0;
    for (const std::size_t size : {1U, 127U, 128U, 129U, 1000U, 1024U}) {
      std::vector<std::uint32_t> values(size, most);
      if (size != 1024) std::ranges::generate(values, [&] { return random(most + 1); });
      histogram.add(values);
      for (const std::uint32_t value : values) ++expected[value];
      total += size;
    }
    Frequencies frequencies;
    for (const auto& [value, count] : expected) frequencies.push_back({value, count});
    CHECK(histogram.take(total) == frequencies);
  }
}

TEST_CASE("for SIS, the totals, peaks and spread are those of each trajectory's own course") {
  for (const Stepping stepping : all_steppings) {
    // Most trajectories die out, so the recorders are shown first a range of lanes and then a list.
    Model model = random_network_model(12, 3, 0.06, 0.5, 14);
    model.reinfection = stepping != Stepping::dense_first;
    model.initial = {std::vector(12, 0.15)};
    PlainTally plain(model);
    for (const auto& states : fast_courses(model, 1100, stepping)) plain.add(states);
    CAPTURE(stepping);
    CHECK(draw_samples(model, 1100, {}, stepping).tallies[0] == plain.tally());
  }
}

TEST_CASE("for SIR, every counter is that of each trajectory's own course") {
  Model model = with_process(random_network_model(12, 3, 0.2, 0.5, 14), Process::sir, 1);
  model.initial = {std::vector(12, 0.15)};
  const Sampler sampler(model, {});
  PlainTally plain(model);
  for (std::uint64_t trajectory = 0; trajectory < 30; ++trajectory) {
    Samples one = sampler.start(trajectory);
    sampler.extend(one, trajectory + 1);
    plain.add(states_in(one.tallies[0]));
  }
  CHECK(sample(model, 30) == plain.tally());
}

TEST_CASE("first cases who last, or infect only each other, have not spread") {
  for (const Stepping stepping : all_steppings) {
    const auto spread = [&](const std::vector<Link>& links) {
      const Model model = model_from_links({links}, {1, 1, 0}, 3);
      return sum_of(draw_samples(model, 5, {}, stepping).tallies[0], counters::spread_and_running);
    };
    CHECK(spread({{0, 0, 1}}) == 0);
    CHECK(spread({{0, 1, 1}, {1, 0, 1}}) == 0);
    CHECK(spread({{0, 2, 1}}) == 0);
    CHECK(spread({{0, 2, 1}, {2, 2, 1}}) == 5);
  }
}

TEST_CASE("an epidemic with somebody exposed is still running") {
  Model model = model_from_links({{{0, 1, 1}}}, {1, 0}, 2);
  model.process = Process::seir;
  for (const Stepping stepping : all_steppings) {
    for (const std::size_t steps : {1U, 2U, 3U}) {
      model.steps = steps;
      model.activation = {1, 1};
      const Tally tally = draw_samples(model, 7, {}, stepping).tallies[0];
      CHECK(sum_of(tally, counters::running) == (steps < 3 ? 7 : 0));
      CHECK(*find_counter(tally, counters::new_cases) == Frequencies{{1, 7}});
    }
  }
}

TEST_CASE("a counter that some trajectories lack is left out, and the others go on") {
  const Model model = random_model(1);
  const Sampler sampler(model, {});
  const auto range = [&](std::uint64_t first, std::uint64_t end) {
    Samples samples = sampler.start(first);
    sampler.extend(samples, end);
    return samples;
  };
  const auto without_peak_steps = [](Samples samples) {
    samples.tallies[0].counters.erase("peak_steps");
    return samples;
  };
  const auto merged = [](Samples samples, const Samples& later) {
    merge(samples, later);
    return samples;
  };
  const Samples whole = range(0, 200);
  Samples extended = without_peak_steps(range(0, 50));
  sampler.extend(extended, 200);
  CHECK(extended == without_peak_steps(whole));
  CHECK(merged(without_peak_steps(range(0, 50)), range(50, 200)) == extended);
  CHECK(merged(range(0, 50), without_peak_steps(range(50, 200))) == extended);
  CHECK(find_counter(extended.tallies[0], counters::peak_steps) == nullptr);
  CHECK(missing_counters(extended, model) == std::vector<std::string>{"peak_steps"});
  CHECK(missing_counters(whole, model).empty());

  // Samples of no trajectories lack nothing.
  Samples empty = without_peak_steps(sampler.start());
  CHECK(merged(empty, whole) == whole);
  CHECK(merged(whole, without_peak_steps(sampler.start(200))) == whole);
  sampler.extend(empty, 200);
  CHECK(empty == whole);

  Samples misshapen = range(0, 50);
  misshapen.tallies[0].counters["peak_steps"] = SumList(1);
  CHECK_THROWS_AS(sampler.extend(misshapen, 200), InputError);
  CHECK_THROWS_AS(merge(misshapen, range(50, 200)), InputError);
}

TEST_CASE("samples keep the version of the draws of each range") {
  const Model model = random_model(1);
  const Sampler sampler(model, {});
  Samples samples = draw_samples(model, 50);
  samples.draws.at(0).version = 1;
  sampler.extend(samples, 60);
  Samples later = sampler.start(60);
  sampler.extend(later, 90);
  merge(samples, later);
  CHECK(samples.draws == std::vector<DrawRange>{{1, 0, 50}, {draws_version, 50, 90}});
}

TEST_SUITE_END();
