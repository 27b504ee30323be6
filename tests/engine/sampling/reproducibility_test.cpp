#include <doctest/doctest.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <bit>
#include <map>
#include <numeric>

#include "support/models.hpp"
#include "support/trajectories.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

/// Large enough that threads share a block, with rows of equal and of mixed weights.
Model shared_model() {
  Model model = random_model(1, {.nodes = 2200, .steps = 3, .density = 0.004, .period = 2});
  for (Link& link : model.snapshots[0].links) link.weight = 0.07;
  return model;
}

/// One case grows into a wave, so the mode changes to dense and back.
Model wave_model(Process process) {
  Model model = with_process(random_network_model(600, 8, 0.12, 0.5, 45), process, 1);
  model.self_loops.assign(600, 0.6);
  return model;
}

SamplerSettings controlled() {
  return {.control = Control{0.6, 3}, .policies = {VaccinateNobody{}, VaccinateInfected{}}};
}

}  // namespace

TEST_CASE("counts depend on neither the threads nor the SIMD target") {
  const tbb::global_control workers(tbb::global_control::max_allowed_parallelism, 5);
  Model counted = random_model(2, {.nodes = 1500, .steps = 2, .density = 0.002});
  counted.initial = {std::vector(1500, 0.002), 3};
  for (const Model& model : {random_model(1), shared_model(), counted, wave_model(Process::seir)}) {
    const std::uint64_t trajectories = model.nodes() < 10 ? 200'003 : 2500;
    const Samples expected = draw_samples(model, trajectories, controlled());
    for (const int threads : {1, 2, 5}) {
      tbb::task_arena(threads).execute(
          [&] { CHECK(draw_samples(model, trajectories, controlled()) == expected); });
    }
    for (const std::string& target : simd_targets()) {
      SamplerSettings settings = controlled();
      settings.simd = target;
      CHECK(Sampler(model, settings).simd_target() == target);
      CHECK(draw_samples(model, trajectories, settings) == expected);
    }
  }
}

TEST_CASE("a run can be cut anywhere, and extended or merged") {
  Model counted = random_model(3, {.nodes = 9});
  counted.initial = {std::vector(9, 2.0 / 9), 2};
  Model immune = wave_model(Process::seirs);
  immune.initial.immune.assign(600, 0.2);
  for (const Model& model :
       {random_model(3), counted, wave_model(Process::sis), wave_model(Process::sir), immune}) {
    const Sampler sampler(model, controlled());
    const Samples whole = draw_samples(model, 5001, controlled());
    Samples extended = sampler.start();
    Samples merged = sampler.start();
    for (const std::uint64_t end : {1, 63, 1024, 1025, 4000, 5001}) {
      Samples part = sampler.start(extended.end);
      sampler.extend(part, end);
      merge(merged, part);
      sampler.extend(extended, end);
    }
    CHECK(extended == whole);
    CHECK(merged == whole);
    CHECK_THROWS_AS(merge(merged, whole), InputError);
  }
}

TEST_CASE("the tally counts each trajectory once") {
  const Model model = random_model(6, {.nodes = 50, .density = 0.05});
  for (const std::uint64_t trajectories : {1, 65, 4096, 5000}) {
    const Tally tally = sample(model, trajectories);
    Counts infected(model.nodes());
    std::map<std::uint32_t, std::uint64_t> totals;
    for (const std::uint64_t state : fast_states(model, trajectories, {})) {
      for (std::size_t node = 0; node < model.nodes(); ++node) infected[node] += state >> node & 1;
      ++totals[std::popcount(state)];
    }
    CHECK(tally.trajectories == trajectories);
    CHECK(tally.infected(0, 0) == trajectories);
    CHECK(std::ranges::equal(tally.infected.row(model.steps), infected));
    CHECK(std::ranges::equal(tally.totals.back(), totals, [](const Frequency& a, const auto& b) {
      return a.infected == b.first && a.trajectories == b.second;
    }));
  }
}

TEST_CASE("keeping fewer steps changes no count") {
  for (const Process process : {Process::sis, Process::seir}) {
    const Model model = wave_model(process);
    Tally all = draw_samples(model, 1500).tallies[0];
    const KeptSteps kept = {model.steps, 7};
    for (Table<std::uint64_t>* table : {&all.infected, &all.outbreaks.ever}) {
      if (table->rows == 0) continue;
      Table<std::uint64_t> thinned(kept.rows(), model.nodes());
      for (std::size_t row = 0; row < kept.rows(); ++row) {
        std::ranges::copy(table->row(kept.step_of(row)), thinned.row(row).begin());
      }
      *table = thinned;
    }
    CHECK(draw_samples(model, 1500, {.every = 7}).tallies[0] == all);
  }
}

TEST_CASE("counts hold at the last trajectories that are allowed") {
  const Model certain = model_from_links({{{0, 0, 1}}}, {1}, 1);
  const Sampler sampler(certain, {});
  Samples samples = sampler.start(max_trajectories - 2'000'000);
  samples.tallies[0].infected(1, 0) = max_trajectories - 2'000'000;
  sampler.extend(samples, max_trajectories);
  CHECK(samples.tallies[0].infected(1, 0) == max_trajectories);
  CHECK_THROWS_AS(sampler.extend(samples, max_trajectories + 1), InputError);
}

TEST_CASE("a cancelled run leaves a valid beginning") {
  for (const Model& model : {shared_model(), wave_model(Process::sir)}) {
    const Sampler sampler(model, {});
    Samples samples = sampler.start();
    std::atomic<bool> has_grown = false;
    CHECK_THROWS_AS(
        sampler.extend(samples, max_trajectories, {.cancelled = [&] { return has_grown.load(); }},
                       [&](const Samples&) { has_grown = true; }),
        Cancelled);
    REQUIRE(samples.end > 0);
    CHECK(samples == draw_samples(model, samples.end));
  }
}

TEST_CASE("progress ends at 1") {
  std::atomic<bool> finished = false;
  sample(random_model(1), 50'000, 1, {.progress = [&](double done) {
           if (done == 1) finished = true;
         }});
  CHECK(finished.load());
}

TEST_CASE("bad arguments are refused" * doctest::test_suite("quick")) {
  const Model model = random_model(1);
  CHECK_THROWS_AS(sample(model, 0), InputError);
  CHECK_THROWS_AS(Sampler(model, {.simd = "mmx"}), InputError);
  const Model immune = with_process(model, Process::sir, 1);
  Samples without_immunity = draw_samples(model, 1);
  CHECK_THROWS_AS(Sampler(immune, {}).extend(without_immunity, 2), InputError);
  CHECK_THROWS_AS(merge(without_immunity, Sampler(immune, {}).start(1)), InputError);
  CHECK_THROWS_AS(Sampler(model, {.policies = {}}), InputError);
  CHECK_THROWS_AS(Sampler(model, {.policies = {VaccinateInfected{}}}), InputError);
  CHECK_THROWS_AS(Sampler(model, {.control = Control{1.5, 1}}), InputError);
  CHECK_THROWS_AS(Sampler(model, {.control = Control{}, .policies = {Schedule(1, 1)}}), InputError);
  Samples other = draw_samples(random_model(1, {.nodes = 5}), 1);
  CHECK_THROWS_AS(Sampler(model, {}).extend(other, 2), InputError);
}
