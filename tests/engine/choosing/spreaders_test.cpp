#include "transnn/spreaders.hpp"

#include <doctest/doctest.h>
#include <tbb/task_arena.h>

#include <atomic>

#include "engine/bounds/random_courses.hpp"
#include "engine/choosing/costs.hpp"
#include "support/goodness.hpp"
#include "transnn/sampler.hpp"

namespace transnn::testing {
namespace {

using enum SpreaderMethod;

std::vector<double> exact_sizes(Model model) {
  std::vector<double> sizes;
  model.initial.count.reset();
  for (Node node = 0; node < model.nodes(); ++node) {
    model.initial.probability.assign(model.nodes(), 0);
    model.initial.probability[node] = 1;
    sizes.push_back(exact_cost(model));
  }
  return sizes;
}

// Nodes 0 and 1 are a group.
Spreaders estimates_by(SpreaderMethod method, const Model& model, std::uint64_t trajectories) {
  SpreaderSettings settings{.confidence = 1 - false_alarm,
                            .groups = Grouping(model.nodes(), no_group)};
  settings.groups[0] = settings.groups[1] = 0;
  return estimate_spreaders(model, settings, {method, "", trajectories});
}

bool all_hold(const Spreaders& found, const std::vector<double>& sizes) {
  const auto holds = [](const Estimate& estimate, double size) {
    return estimate.interval.lower <= size + 1e-9 && size <= estimate.interval.upper + 1e-9;
  };
  return std::ranges::equal(found.nodes, sizes, holds) &&
         holds(found.groups.front(), (sizes[0] + sizes[1]) / 2);
}

// Says whether the backward search was valid too.
bool check_both_methods(const Model& model) {
  const std::vector<double> sizes = exact_sizes(model);
  CHECK(all_hold(estimates_by(forward, model, 12'000), sizes));
  if (!why_backward_is_invalid(model).empty()) {
    CHECK_THROWS_AS(estimates_by(backward, model, 100), InputError);
    return false;
  }
  CHECK(all_hold(estimates_by(backward, model, 100'000), sizes));
  return true;
}

TEST_CASE("spreaders agree with the exact chain for each process, static or not") {
  for (const ProcessRow& row : processes) {
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
      CAPTURE(row.name);
      CAPTURE(seed);
      const std::size_t period = 1 + 2 * (seed % 2);
      Model model = plain_model(seed, row.process, {.nodes = 5, .steps = 6, .period = period});
      if (seed >= 2 && row.immunity) model.initial.immune.assign(5, 0.3);
      const bool has_paths = !row.immunity || (!row.waning && period == 1);
      CHECK(check_both_methods(model) == has_paths);
      model.reinfection = false;
      if (!row.immunity) CHECK_FALSE(check_both_methods(model));
    }
  }
}

TEST_CASE("spreaders agree with the exact chain for tables, factors and measures") {
  std::size_t tables = 0;
  std::size_t measures = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Model model = random_course_model(seed, 3);
    model.period = 1;
    model.calendar = {};
    model.snapshots.resize(1);
    model.snapshots[0].step = 0;
    model.snapshots[0].length = 1;
    tables += check_both_methods(model) ? 1U : 0U;
  }
  for (std::uint64_t seed = 0; seed < 2 * followed_triggers; ++seed) {
    CAPTURE(seed);
    Model model = with_random_factors(plain_model(seed, Process::sis, {.nodes = 3}), seed);
    model.importation.clear();
    measures += check_both_methods(with_random_measure(model, seed % followed_triggers, seed));
  }
  CHECK(tables >= 10);
  CHECK(measures >= 2);
}

TEST_CASE("a stay that is searched in portions has the same law") {
  Model model = model_from_links({{{0, 1, 0.9}, {1, 2, 0.8}, {2, 0, 0.02}}}, {1, 0, 0}, 80);
  model.self_loops = {0.96, 0.95, 0.97};
  CHECK(check_both_methods(model));
}

TEST_CASE("the intervals of spreaders miss a model whose links are 5% stronger") {
  for (const Process process : {Process::sis, Process::seir}) {
    const Model model = plain_model(1, process, {.nodes = 5, .steps = 6, .most_weight = 0.5});
    Model wrong = model;
    for (Link& link : wrong.snapshots[0].links) link.weight *= 1.05;
    for (const SpreaderMethod method : {forward, backward}) {
      CHECK_FALSE(all_hold(estimates_by(method, wrong, 400'000), exact_sizes(model)));
    }
  }
}

TEST_CASE("a backward search would be wrong for SIR on contacts that vary in time") {
  // Node 0 never recovers. Infected at once, node 1 is immune by the time that it meets node 2.
  Model model = model_from_links({{{0, 1, 1}}, {{0, 1, 1}}, {{1, 2, 1}}}, {1, 0, 0}, 3);
  model.self_loops = {1, 0, 0};
  Model sis = model;
  model.process = Process::sir;
  CHECK(exact_cost(model) == 2);
  // Yet there is a path to node 2, since one contact fewer lets it be infected.
  Model fewer = model;
  fewer.snapshots[0].links.clear();
  CHECK(exact_cost(fewer) == 3);
  // The search through time finds it: node 0 scores for the target 2 at step 3, and at no other.
  sis.steps = 4;
  const auto hits = [&] { return estimates_by(backward, sis, 100'000).nodes[0].interval; };
  const Interval with_path = hits();
  sis.snapshots[2].links.clear();
  CHECK(with_path.lower > hits().upper);

  const SpreaderPlan plan = plan_spreaders(model, {.trajectories = 1000});
  CHECK(plan.method == forward);
  CHECK(plan.reason == "the network varies in time");
  CHECK(plan.trajectories == 999);
  CHECK(estimate_spreaders(model, {}, plan).nodes[0].value == 2);
  CHECK_THROWS_AS(plan_spreaders(model, {.trajectories = 2}), InputError);
}

TEST_CASE("spreaders do not depend on the threads, and can be cancelled") {
  const Model model = with_process(random_network_model(400, 6, 0.08, 0.5, 30), Process::sir, 1);
  CHECK(plan_spreaders(model, {}).method == backward);
  for (const SpreaderMethod method : {forward, backward}) {
    const auto values_on = [&](int threads) {
      std::vector<double> values;
      tbb::task_arena(threads).execute([&] {
        for (const Estimate& one : estimates_by(method, model, 2000).nodes) {
          values.insert(values.end(), {one.value, one.interval.upper});
        }
      });
      return values;
    };
    CHECK(values_on(1) == values_on(3));
    CHECK_THROWS_AS(estimate_spreaders(model, {}, {method, "", max_trajectories},
                                       {.cancelled =
                                            [polls = std::make_shared<std::atomic<int>>()] {
                                              return ++*polls > 20;
                                            }}),
                    Cancelled);
  }
}

}  // namespace
}  // namespace transnn::testing
