#include <doctest/doctest.h>
#include <tbb/parallel_for.h>

#include <string>

#include <set>

#include "control/receding/action_cache.hpp"
#include "engine/bounds/helpers.hpp"
#include "transnn/control.hpp"
#include "transnn/exact.hpp"
#include "transnn/sampler.hpp"

namespace transnn::testing {
namespace {

/// The problem of `steps` steps that is left at `first_step`, from a known state.
Model remaining_model(const Model& model, std::size_t first_step, std::size_t steps,
                      const std::vector<std::uint8_t>& infected) {
  Model rest = model;
  rest.steps = steps;
  rest.initial = {{infected.begin(), infected.end()}};
  for (Snapshot& snapshot : rest.snapshots) {
    snapshot.step = (snapshot.step + model.period - first_step % model.period) % model.period;
  }
  std::ranges::sort(rest.snapshots, {}, &Snapshot::step);
  return rest;
}

TEST_CASE("the receding policy takes the first action of the problem that is left") {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    const Model model = varied_model(seed, seed % 8 == 0 ? 11 : 3, 7);
    const Control control{0.3, 1 + static_cast<double>(seed % 5)};
    RecedingSettings settings{.refine = seed % 5 != 0};
    if (seed % 4 != 0) settings.look_ahead = seed % 4;
    const Feedback policy = receding_policy(model, control, settings);
    pcg64 random(seed);
    for (int draw = 0; draw < 60; ++draw) {
      const std::size_t step = random(model.steps);
      std::vector<std::uint8_t> infected(model.nodes());
      for (std::uint8_t& state : infected) state = random(2) == 1 ? 1 : 0;
      std::vector<std::uint8_t> action(model.nodes());
      policy(step, infected, action);
      const std::size_t steps = std::min(model.steps - step, 1 + settings.look_ahead.value_or(99));
      const Model rest = remaining_model(model, step, steps, infected);
      CHECK(std::ranges::equal(action,
                               solve_transnn(rest, control, {settings.refine}).schedule.row(0)));
    }
  }
}

TEST_CASE("neither the cache nor the threads change an action") {
  const Model model = random_model(4, {.nodes = 7, .steps = 9});
  const Control control{0.3, 2};
  const auto vaccinated = [&](std::size_t bytes) {
    const Feedback policy =
        receding_policy(model, control, {.look_ahead = 3, .cache_bytes = bytes});
    return exact_law(model, policy, {control}).vaccinated;
  };
  const Table<double> uncached = with_threads(1, [&] { return vaccinated(0); });
  for (const std::size_t bytes : {1000U, 20'000U, 10'000'000U}) {
    CHECK((with_threads(3, [&] { return vaccinated(bytes); }) == uncached));
  }
}

TEST_CASE("the cache solves each key once, however many threads ask") {
  receding::ActionCache cache(10'000'000, 8);
  std::atomic<int> solves = 0;
  std::atomic<int> wrong = 0;
  with_threads(5, [&] {
    tbb::parallel_for(0, 50'000, [&](int call) {
      const std::string key = std::to_string(call % 500);
      const auto solve = [&] {
        ++solves;
        return key + "!";
      };
      if (cache.find_or_solve(key, solve) != key + "!") ++wrong;
    });
  });
  CHECK(solves.load() == 500);
  CHECK(wrong.load() == 0);
}

TEST_CASE("a full cache forgets, but not what is in use") {
  receding::ActionCache cache(10 * receding::ActionCache::footprint(8), 8);
  const auto is_remembered = [&](int key) {
    bool remembered = true;
    cache.find_or_solve(std::to_string(key), [&] {
      remembered = false;
      return std::string();
    });
    return remembered;
  };
  CHECK_FALSE(is_remembered(0));
  for (int key = 1; key <= 100; ++key) {
    CHECK_FALSE(is_remembered(key));
    CHECK(is_remembered(0));
  }
  CHECK_FALSE(is_remembered(90));
}

TEST_CASE("the receding policy can be cancelled, and refuses bad arguments") {
  const Model model = random_model(1, {.nodes = 6, .steps = 8});
  const Control control{0.3, 2};
  CHECK_THROWS_AS(
      exact_law(model, receding_policy(model, control, {}, cancel_after(20)), {control}),
      Cancelled);
  CHECK_THROWS_AS(receding_policy(model, control, {.look_ahead = 0}), InputError);
  std::vector<std::uint8_t> flags(6, 1);
  CHECK_THROWS_AS(receding_policy(model, control)(8, flags, flags), InputError);
}

TEST_CASE("its effort grows with the states there can be, and falls with the look-ahead") {
  const Model small = random_model(1, {.nodes = 6, .steps = 8});
  CHECK(receding_effort(small, {}, 1e6).seconds == receding_effort(small, {}, 64).seconds);
  const Model large = large_model(1000, 30);
  const Effort full = receding_effort(large, {}, 1e6);
  CHECK(full.seconds > 3600);
  CHECK(full.bytes < 1.1 * static_cast<double>(RecedingSettings{}.cache_bytes));
  CHECK(receding_effort(large, {.look_ahead = 1}, 1e6).seconds < full.seconds / 5);
}

TEST_CASE("its likely effort follows the states that it meets, whether or not doses pay") {
  Model model = large_model(40, 12);
  model.initial.probability.assign(40, 0);
  model.initial.probability[0] = 1;
  const RecedingSettings settings{.look_ahead = 4, .refine = false};
  constexpr double trajectories = 20'000;
  for (const Control& control : {Control{0.3, 50}, {0.9, 0.01}}) {
    const Feedback receding = receding_policy(model, control, settings);
    std::set<std::pair<std::size_t, std::vector<std::uint8_t>>> met;
    const Feedback noting = [&](std::size_t step, auto infected, auto vaccinate) {
      met.insert({step, {infected.begin(), infected.end()}});
      receding(step, infected, vaccinate);
    };
    with_threads(1, [&] {
      const Sampler sampler(model, {.control = control, .policies = {noting}});
      Samples samples = sampler.start();
      sampler.extend(samples, static_cast<std::uint64_t>(trajectories));
    });
    const double true_share = static_cast<double>(met.size()) / (11 * trajectories);
    const double share = receding_effort(model, control, settings, trajectories).seconds /
                         receding_effort(model, settings, trajectories).seconds;
    CHECK(share < 3 * true_share);
    CHECK(share > true_share / 3);
  }
}

}  // namespace
}  // namespace transnn::testing
