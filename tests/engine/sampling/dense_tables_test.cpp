// Tables of states in the dense mode, and periods in the sparse one.
#include <doctest/doctest.h>
#include <tbb/task_arena.h>

#include <numeric>

#include "sampling/dense/table_plan.hpp"
#include "sampling/sparse/node_lane_set.hpp"
#include "support/models.hpp"
#include "support/tables.hpp"
#include "support/trajectories.hpp"

namespace transnn::testing {
namespace {

/// A random table, without what only the event-driven mode takes.
Model dense_table_model(std::uint64_t seed, std::size_t nodes) {
  Model model = random_table_model(seed, nodes);
  while (!model.layer_names.empty()) model = random_table_model(seed += 1000, nodes);
  model.has_link_factors = false;
  model.transmission_factor.clear();
  model.importation.clear();
  for (Snapshot& snapshot : model.snapshots) {
    for (Link& link : snapshot.links) link.weight = std::min(link.weight, 1.0);
  }
  for (StateRow& row : model.states) {
    row.infectivity = row.infectivity > 0 ? 1 : 0;
    row.susceptibility = 1;
    if (row.period.leaving.size() > 1) row.period.leaving.resize(1);
    if (row.period.ends() || !model.initial.immune.empty()) {
      if (row.name != "S") row.caught.clear();
    }
  }
  return model;
}

/// A named process whose periods are 1 to 40 steps long, or last for good.
Model with_long_periods(Model model) {
  model.states = states_of(model);
  for (Snapshot& snapshot : model.snapshots) snapshot.self_loops.clear();
  for (StateRow& row : model.states) {
    if (!row.period.ends()) continue;
    row.period = {std::vector(40, 0.005)};
    row.period.chances[1] = 0.79;
  }
  return model;
}

Tally dense_tally(const Model& model, std::uint64_t trajectories) {
  REQUIRE(sampling::dense_takes_table(model));
  return draw_samples(model, trajectories, {}, Stepping::dense).tallies[0];
}

TEST_CASE("dense tables have the law of the exact chain, and not that of a longer period") {
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    CAPTURE(seed);
    Model model = dense_table_model(seed, 3);
    const Tally tally = dense_tally(model, 100'000);
    CHECK(agreement_p_value(tally, exact_law(model)) > false_alarm);
    if (tally.outbreaks.exposed == SumList(model.steps + 1)) continue;
    model.states[find_state(model.states, "A").value()].period.chances = {0, 1};
    CHECK(agreement_p_value(tally, exact_law(model)) < false_alarm);
  }
}

TEST_CASE("a named process with long periods has the event-driven mode's law") {
  for (const ProcessRow& process : processes) {
    CAPTURE(process.name);
    const Model model = with_long_periods(
        with_process(random_network_model(12, 4, 0.15, 0.5, 45), process.process, 1));
    const Tally expected = draw_samples(model, 4000, {}, Stepping::events).tallies[0];
    for (const Stepping stepping : forced_steppings) {
      const Tally tally = draw_samples(model, 4000, {}, stepping).tallies[0];
      CHECK(agreement_p_value(tally, expected) > false_alarm);
      const auto in = find_counter(tally, counters::in_states)->row(model.steps);
      const auto infected = tally.infected.row(model.steps);
      CHECK(in[process.latency ? 2 : 1] == std::reduce(infected.begin(), infected.end()));
      if (process.immunity) CHECK(in.back() == tally.outbreaks.immune.back());
    }
    CHECK(agreement_p_value(expected, dense_tally(with_scaled_links(model, 1.5), 4000)) <
          false_alarm);
  }
}

TEST_CASE("a period ends at each age with its chance, however small") {
  constexpr std::size_t nodes = 70;
  constexpr std::uint64_t trials = 1 << 13;
  Model model = model_from_links({{}}, std::vector(nodes, 1.0), 70);
  model.process = Process::sir;
  model.states = states_of(model);
  std::vector<double> chances(67);
  // The chance at age 20 lies wholly in the spare cells.
  for (const std::size_t age : {0, 15, 16, 31, 32, 47, 64, 66}) chances[age] = 0.12;
  chances[20] = 1.5e-4;
  model.states[1].period = {chances};
  chances.resize(model.steps);
  for (const Stepping stepping : {Stepping::dense, Stepping::sparse_first}) {
    const Tally tally = draw_samples(model, trials, {}, stepping).tallies[0];
    const SumTable& in_states = *find_counter(tally, counters::in_states);
    for (std::size_t age = 0; age < model.steps; ++age) {
      CAPTURE(age);
      const std::uint64_t ended = in_states(age, 1) - in_states(age + 1, 1);
      CHECK(binomial_p_value(ended, nodes * trials, chances[age]) > false_alarm);
      if (chances[age] == 0) continue;
      CHECK(binomial_p_value(ended, nodes * trials, 0.2 * chances[age]) < false_alarm);
    }
  }
}

TEST_CASE("each group of lanes keeps its nodes and ages through changes of mode") {
  constexpr std::size_t nodes = 66'000;
  REQUIRE(sampling::group_lanes(nodes) < sampling::block_lanes);
  Model model = model_from_links({{}}, std::vector(nodes, 1e-4), 4);
  model.process = Process::sir;
  model.states = states_of(model);
  model.states[1].period = {{0, 0, 0, 1}};
  const Tally tally = draw_samples(model, 1000, {}, Stepping::sparse_first).tallies[0];
  CHECK(tally.outbreaks.immune.back() > 6000);
  CHECK(std::ranges::equal(tally.infected.row(3), tally.infected.row(0)));
  CHECK(std::ranges::count(tally.infected.row(4), 0) == nodes);
}

TEST_CASE("sixteen states keep their own counts, which add up to those of the compartments") {
  Model model = random_network_model(30, 4, 0.3, 0.5, 25);
  model.process = Process::table;
  model.initial = {std::vector(30, 0.2), {}, std::vector(30, 0.1)};
  model.states = {{.name = "R", .period = {{0, 0.5, 0.5}}, .next = {{1}}},
                  {.name = "S", .caught = {{2, 0.3}, {3, 0}, {4, 0.2}, {5, 0.5}}}};
  for (State state = 2; state < max_states; ++state) {
    model.states.push_back({.name = "X" + std::to_string(state),
                            .infectivity = state > 3 && state < 14 ? 1.0 : 0.0,
                            .period = {{0.7, 0.3}},
                            .next = {{static_cast<State>((state + 1) % max_states)}}});
  }
  const Tally tally = dense_tally(model, 5000);
  CHECK(agreement_p_value(tally, draw_samples(model, 5000, {}, Stepping::events).tallies[0]) >
        false_alarm);
  for (std::size_t step = 0; step <= model.steps; ++step) {
    const auto in = find_counter(tally, counters::in_states)->row(step);
    const auto infected = tally.infected.row(step);
    CHECK(std::reduce(in.begin(), in.end()) == 30 * 5000);
    CHECK(std::reduce(&in[4], &in[14]) == std::reduce(infected.begin(), infected.end()));
    CHECK(in[2] + in[3] == tally.outbreaks.exposed[step]);
    CHECK(in[0] + in[14] + in[15] == tally.outbreaks.immune[step]);
  }
}

TEST_CASE("a large outbreak with periods is dense, and its counts depend on nothing but the seed") {
  Model model = with_long_periods(
      with_process(random_network_model(2300, 6, 0.1, 0.5, 20), Process::seirs, 1));
  model.initial = {std::vector(2300, 0.2)};
  REQUIRE(chosen_modes(model).starts_with("ddddd"));
  const Samples expected = draw_samples(model, 1100);
  const Sampler sampler(model, {.simd = "baseline"});
  Samples samples = sampler.start();
  tbb::task_arena(1).execute([&] {
    for (const std::uint64_t end : {3, 1100}) sampler.extend(samples, end);
  });
  CHECK(samples == expected);
  model.states[2].period = {.leaving = model.self_loops};
  CHECK(chosen_modes(model) == std::string(20, 'e'));
}

}  // namespace
}  // namespace transnn::testing
