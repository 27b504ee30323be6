// What is particular to the event-driven mode: its draws, its long jumps, and its scenarios.
#include <doctest/doctest.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <cmath>
#include <map>
#include <numeric>

#include "sampling/events/event_trajectory.hpp"
#include "sampling/events/first_passage.hpp"
#include "support/literal_sampler.hpp"
#include "support/models.hpp"
#include "support/tables.hpp"
#include "support/trajectories.hpp"

namespace transnn::testing {
namespace {

using sampling::Change;
using sampling::EventPlan;
using sampling::EventTrajectory;

Tally event_tally(const Model& model, std::uint64_t trajectories,
                  const SamplerSettings& settings = {}) {
  return draw_samples(model, trajectories, settings, Stepping::events).tallies[0];
}

Model seasonal_model(std::size_t nodes) {
  Model model = random_table_model(2, nodes);
  model.steps = 40;
  return with_random_measure(with_random_measure(model, 2, 1), 5, 2);
}

auto listed(std::span<const Change> changes) {
  std::vector<std::tuple<std::uint32_t, Node, State>> all;
  for (const Change& change : changes) all.emplace_back(change.step, change.node, change.to);
  std::ranges::sort(all);
  return all;
}

TEST_CASE("the ziggurat gives exponential numbers, far into the tail") {
  constexpr std::size_t bins = 240;
  constexpr double width = 0.05;
  Counts counts(bins + 1);
  sampling::Draws draws(1);
  for (std::size_t draw = 0; draw < 1 << 24; ++draw) {
    ++counts[std::min(bins, static_cast<std::size_t>(draws.exponential() / width))];
  }
  const auto law = [&](double rate) {
    std::vector<double> chances(bins + 1);
    for (std::size_t bin = 0; bin <= bins; ++bin) {
      chances[bin] = std::exp(-rate * width * static_cast<double>(bin));
      if (bin > 0) chances[bin - 1] -= chances[bin];
    }
    return chances;
  };
  CHECK(fit_p_value(counts, law(1)) > false_alarm);
  CHECK(fit_p_value(counts, law(1.004)) < false_alarm);
  const auto& [widths, heights] = sampling::ziggurat;
  for (std::size_t layer = 1; layer < sampling::Ziggurat::layers; ++layer) {
    CHECK(std::abs(heights[layer] / std::exp(-widths[layer]) - 1) < 1e-13);
    CHECK(std::abs(widths[layer] * (heights[layer + 1] - heights[layer]) / widths[0] / heights[1] -
                   1) < 1e-11);
  }
}

TEST_CASE("the queue gives events in the order of time, whatever its reach" *
          doctest::test_suite("quick")) {
  for (const std::size_t reach : {1, 70, 5000, 1 << 20}) {
    sampling::EventQueue<std::uint32_t> queue(reach);
    std::map<std::uint32_t, int> waiting;
    pcg64 random(reach);
    int left = 3000;
    const auto push_after = [&](std::uint32_t now) {
      const auto time = static_cast<std::uint32_t>(now + 1 + random(1U << random(20)));
      queue.push(time, time);
      ++waiting[time];
    };
    for (int event = 0; event < 200; ++event) push_after(0);
    while (!queue.empty()) {
      const std::uint32_t now = queue.earliest();
      REQUIRE(now == waiting.begin()->first);
      queue.take(now, [&](std::uint32_t time) {
        --waiting[time];
        if (left-- > 0) push_after(now);
      });
      REQUIRE(waiting.extract(now).mapped() == 0);
    }
    CHECK(waiting.empty());
  }
}

TEST_CASE("long jumps keep the exact law, however the contacts are timed") {
  for (std::uint64_t seed = 0; seed < 18; ++seed) {
    CAPTURE(seed);
    const Model model = slow_model(seed, 4);
    const Tally tally = event_tally(model, 100'000, {.seed = seed});
    CHECK(agreement_p_value(tally, exact_law(model)) > false_alarm);
    CHECK(agreement_p_value(tally, exact_law(with_scaled_links(model, 1.1))) < false_alarm);
  }
}

TEST_CASE("a factor by step may be mostly 0, or have a spike past the cap") {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    CAPTURE(seed);
    Model model = slow_model(seed, 3);
    model.has_link_factors = true;
    model.transmission_factor.assign(23, seed % 2 == 0 ? 0 : 0.3);
    model.transmission_factor[4] = 40;
    model.transmission_factor[12] = 2;
    model.importation = {0.002, 0.3, 0};
    const Tally tally = event_tally(model, 50'000, {.seed = seed});
    CHECK(agreement_p_value(tally, exact_law(model)) > false_alarm);
    std::swap(model.transmission_factor[4], model.transmission_factor[5]);
    CHECK(agreement_p_value(tally, exact_law(model)) < false_alarm);
  }
}

TEST_CASE("a state may both transmit and be caught, and S may have a period") {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    CAPTURE(seed);
    Model model = random_table_model(seed, 3);
    const State first = find_state(model.states, "S").value();
    const State mild = find_state(model.states, "A").value();
    StateRow& row = model.states[find_state(model.states, "I").value()];
    row.caught = {{mild}};
    row.susceptibility = seed % 2 == 0 ? 1 : 0.7;
    model.states[first].period = {.leaving = {0.1}};
    model.states[first].next = {{find_state(model.states, "R").value()}};
    const Tally tally = event_tally(model, 100'000, {.seed = seed});
    const ExactLaw law = exact_law(model);
    CHECK(agreement_p_value(tally, law) > false_alarm);
    // By Hoeffding's inequality.
    const SumTable& sums = *find_counter(tally, counters::in_states);
    const double reach =
        std::sqrt(std::log(2 * static_cast<double>(sums.values.size()) / false_alarm) / 2e5);
    for (std::size_t cell = 0; cell < sums.values.size(); ++cell) {
      CHECK(std::abs(static_cast<double>(sums.values[cell]) / 3e5 - law.in_states.values.at(cell)) <
            reach);
    }
    row.caught.clear();
    row.susceptibility = 1;
    CHECK(agreement_p_value(tally, exact_law(model)) < false_alarm);
  }
}

TEST_CASE("every counter is that of each history" * doctest::test_suite("quick")) {
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const Model model = slow_model(seed, 9);
    const EventPlan plan(model, {});
    EventTrajectory trajectory(plan, 1, 8);
    PlainTally plain(model);
    for (std::uint64_t number = 0; number < 150; ++number) {
      trajectory.start(number);
      trajectory.advance(model.steps);
      Table states(model.steps + 1, model.nodes(), Compartment::susceptible);
      for (const Change& change : trajectory.changes()) {
        for (std::size_t step = change.step; step <= model.steps; ++step) {
          states(step, change.node) = plan.compartments[change.to];
        }
      }
      plain.add(states);
    }
    CHECK(event_tally(model, 150) == plain.tally());
  }
}

TEST_CASE("a resolution keeps its rows of every count, in each mode" *
          doctest::test_suite("quick")) {
  const Model model = slow_model(4, 8);
  const KeptSteps kept = {model.steps, 7};
  for (const Stepping stepping : all_steppings) {
    Tally all = draw_samples(model, 300, {.every = 14}, stepping).tallies[0];
    Outbreaks& outbreaks = all.outbreaks;
    const auto thin = [&](auto& list) {
      for (std::size_t row = 0; row < kept.rows(); ++row) list[row] = list[kept.step_of(row)];
      list.resize(kept.rows());
    };
    SumList& incidence = outbreaks.incidence;
    std::partial_sum(incidence.begin(), incidence.end(), incidence.begin());
    for (auto* list : {&all.totals, &outbreaks.ever_totals}) thin(*list);
    for (auto* list : {&outbreaks.exposed, &outbreaks.immune, &incidence}) thin(*list);
    std::adjacent_difference(incidence.begin(), incidence.end(), incidence.begin());
    CHECK(draw_samples(model, 300, {.every = 14, .resolution = 7}, stepping).tallies[0] == all);
  }
}

TEST_CASE("a trajectory can be copied at any step, and abandoned" * doctest::test_suite("quick")) {
  const Model model = seasonal_model(12);
  const EventPlan plan(model, {});
  EventTrajectory whole(plan, 3, model.steps);
  EventTrajectory halted(plan, 3, model.steps);
  for (std::uint64_t number = 0; number < 40; ++number) {
    whole.start(number);
    whole.advance(model.steps);
    halted.start(number);
    halted.advance(number);
    EventTrajectory copy = halted;
    copy.advance(model.steps);
    CHECK(listed(copy.changes()) == listed(whole.changes()));
  }
}

TEST_CASE("a trajectory depends neither on the order within a step nor on those before it" *
          doctest::test_suite("quick")) {
  for (const Process process : {Process::sis, Process::sirs, Process::seir}) {
    // Cases have many contacts with partners who cannot be infected, and so skip ahead.
    Model model = with_process(random_network_model(12, 3, 0.9, 0, 300), process, 1);
    model.self_loops.assign(12, 0.93);
    model.has_link_factors = true;
    Model shunned = model;
    shunned.measures = {{.contacts = 0.5, .coverage = 0}};
    const EventPlan plan(model, {});
    const EventPlan thinned_plan(shunned, {});
    EventTrajectory reused(plan, 1, 2);
    EventTrajectory thinned(thinned_plan, 1, model.steps);
    for (std::uint64_t number = 0; number < 60; ++number) {
      EventTrajectory fresh(plan, 1, 2);
      for (EventTrajectory* trajectory : {&fresh, &reused, &thinned}) {
        trajectory->start(number, trajectory == &thinned);
        trajectory->advance(model.steps);
      }
      CHECK(
          std::ranges::equal(fresh.changes(), reused.changes(), {}, &Change::node, &Change::node));
      CHECK(listed(thinned.changes()) == listed(fresh.changes()));
    }
  }
}

TEST_CASE("fixed courses give the same trajectories as the queue of all events") {
  std::vector<Model> models;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    models.push_back(random_table_model(seed, 3 + seed));
    models.push_back(slow_model(seed, 3 + seed % 20));
    // Long stays draw several portions, and uneven weights make several strands.
    const double weight = seed % 4 < 2 ? 0.9 : 0.01;
    models.push_back(
        with_process(random_network_model(60, 6, weight, seed % 3 == 0 ? 0 : 0.1, 5000),
                     seed % 2 == 0 ? Process::sir : Process::seir, seed));
    models.back().self_loops.assign(60, 0.99);
  }
  std::size_t fixed = 0;
  for (const Model& model : models) {
    const EventPlan plan(model, {});
    if (!plan.has_fixed_courses) continue;
    ++fixed;
    CAPTURE(fixed);
    sampling::FirstPassage passage(plan, 3);
    EventTrajectory trajectory(plan, 3, model.steps);
    for (std::uint64_t number = 0; number < 20; ++number) {
      const sampling::History own = passage.draw(number, [](std::uint64_t) {});
      trajectory.start(number, number % 2 == 0);
      trajectory.advance(model.steps);
      const auto totals = [](const sampling::History& of) {
        return std::tuple(of.final_size, of.first_cases, of.infections, of.peak, of.peak_step,
                          of.is_running, of.has_spread);
      };
      REQUIRE(std::ranges::is_sorted(own.changes, {}, &Change::step));
      REQUIRE(listed(own.changes) == listed(trajectory.changes()));
      REQUIRE(totals(own) == totals(trajectory.history()));
    }
  }
  CHECK(fixed > 80);
}

TEST_CASE("counts by events depend on neither the threads nor the cuts") {
  const tbb::global_control workers(tbb::global_control::max_allowed_parallelism, 3);
  const Model model = seasonal_model(30);
  const Model consulted = with_random_measure(model, all_triggers - 1, 1);
  const SamplerSettings settings = {.every = 3, .scenarios = {&consulted}};
  const Samples whole = draw_samples(model, 1500, settings);
  tbb::task_arena(3).execute([&] { CHECK(draw_samples(model, 1500, settings) == whole); });
  const Sampler sampler(model, settings);
  Samples extended = sampler.start();
  Samples merged = sampler.start();
  for (const std::uint64_t end : {1, 63, 1025, 1500}) {
    Samples part = sampler.start(extended.end);
    sampler.extend(part, end);
    merge(merged, part);
    sampler.extend(extended, end);
  }
  CHECK(extended == whole);
  CHECK(merged == whole);
  CHECK(whole.tallies[0].infected == event_tally(model, 1500, {.every = 3}).infected);
}

TEST_CASE("a measure whose factors are 1, or that covers nobody, changes no count" *
          doctest::test_suite("quick")) {
  for (std::size_t trigger = 0; trigger < all_triggers; ++trigger) {
    const Model model = with_random_factors(slow_model(trigger, 8), trigger);
    Model idle = with_random_measure(model, trigger, trigger);
    Model shunned = idle;
    idle.measures[0] = {.when = idle.measures[0].when};
    shunned.measures[0] = {.contacts = 0, .coverage = 0, .when = idle.measures[0].when};
    const Samples samples = draw_samples(model, 200, {.scenarios = {&idle, &shunned}});
    for (const Tally& tally : samples.tallies) {
      CHECK(tally.infected == samples.tallies[0].infected);
      CHECK(tally.outbreaks == samples.tallies[0].outbreaks);
    }
  }
}

TEST_CASE("measures cover as many node-steps as in the literal sampler, over many steps") {
  constexpr std::size_t trials = 800;
  for (std::uint64_t seed = 0; seed < 2 * (all_triggers - 1); ++seed) {
    CAPTURE(seed);
    Model model = with_random_measure(slow_model(seed, 5), seed / 2, seed);
    model.steps = 44;
    Trigger& when = model.measures[0].when;
    if (auto* tracing = std::get_if<OnContactEntering>(&when))
      tracing->within = 8 + 30 * (seed % 2);
    if (auto* rising = std::get_if<OnIncidence>(&when)) rising->within = 20;
    if (auto* level = std::get_if<OnPrevalence>(&when); level && seed % 2 == 0) level->state = 0;
    const EventPlan plan(model, {});
    EventTrajectory trajectory(plan, seed, model.steps);
    pcg64 random(seed);
    std::map<std::uint64_t, std::array<std::uint64_t, 2>> seen;
    for (std::size_t number = 0; number < trials; ++number) {
      trajectory.start(number);
      trajectory.advance(model.steps);
      std::uint64_t covered = 0;
      for (const auto& cover : trajectory.history().covers) {
        covered += std::uint64_t{cover.nodes} * (cover.end - cover.first);
      }
      ++seen[covered][0];
      ++seen[literal_trajectory(model, {}, 1, random).covered[0]][1];
    }
    // The two-sample test of Kolmogorov and Smirnov, which is conservative for whole numbers.
    double gap = 0;
    double widest = 0;
    for (const auto& [covered, counts] : seen) {
      gap += (static_cast<double>(counts[0]) - static_cast<double>(counts[1])) / trials;
      widest = std::max(widest, std::abs(gap));
    }
    CHECK(2 * std::exp(-widest * widest * trials) > false_alarm);
  }
}

TEST_CASE("a function is called once for many trajectories" * doctest::test_suite("quick")) {
  Model model = random_table_model(1, 5);
  std::atomic<std::size_t> calls = 0;
  model.measures = {{.contacts = 0, .when = [&](std::size_t, auto, auto) { ++calls; }}};
  event_tally(model, 1000);
  CHECK(calls == model.steps);
}

TEST_CASE("many empty steps take the event-driven mode, and a long trajectory can be cancelled") {
  Model model = random_network_model(300, 6, 2e-5, 0, 5'000'000);
  model.self_loops.assign(300, 1 - 2e-5);
  CHECK(chosen_modes(with_process(model, Process::sir, 1))[0] == 'e');
  model = with_scaled_links(model, 1e4);
  model.self_loops.assign(300, 0.8);
  model.importation.assign(300, 0.01);
  const Sampler sampler(model, {.every = model.steps, .resolution = model.steps});
  Samples samples = sampler.start();
  CHECK_THROWS_AS(sampler.extend(samples, 1, {.cancelled = [] { return true; }}), Cancelled);
  CHECK(samples.end == 0);
}

}  // namespace
}  // namespace transnn::testing
