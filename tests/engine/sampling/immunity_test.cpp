// The processes with immunity, against the exact chain.
#include <doctest/doctest.h>

#include <numeric>

#include "support/models.hpp"
#include "support/trajectories.hpp"
#include "transnn/exact.hpp"
#include "transnn/rules.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

Model immune_model(std::uint64_t seed) {
  Model model = with_process(
      random_model(seed, {.nodes = 5, .steps = 5, .density = 0.7, .period = 1 + seed % 2}),
      processes[1 + seed % 4].process, seed);
  if (seed % 3 == 0) model.initial = {std::vector(5, 0.2), 1};
  if (seed % 5 < 2) model.initial.immune = {0.5, 0, 0.3, 0.1, 0.2};
  return model;
}

/// Requires that sums over nodes and trajectories fit these fractions, by Hoeffding's inequality.
void require_fractions(const Counts& sums, const std::vector<double>& fractions, double nodes,
                       double trajectories) {
  const double reach = std::sqrt(std::log(2 * sums.size() / false_alarm) / (2 * trajectories));
  for (std::size_t step = 0; step < sums.size(); ++step) {
    CHECK(std::abs(sums[step] / nodes / trajectories - fractions[step]) < reach);
  }
}

}  // namespace

TEST_CASE("each process has the exact chain's law in each mode, and not that of weights 4% off") {
  constexpr std::uint64_t trials = 1 << 19;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    const Model model = immune_model(seed);
    const Control control = {0.6, 1};
    const Policy policies[] = {VaccinateNobody{}, VaccinateInfected{}, ring_policy(model)};
    const Stepping stepping = all_steppings[seed / 4];
    const Policy& policy = policies[stepping == Stepping::events ? 0 : seed % 7 % 3];
    SamplerSettings settings = {.seed = seed, .policies = {policy}};
    if (stepping != Stepping::events) settings.control = control;
    const Tally tally = draw_samples(model, trials, settings, stepping).tallies[0];
    const Outbreaks& outbreaks = tally.outbreaks;
    const ExactLaw law = exact_law(model, policy, {control});
    double least = 1;
    for (std::size_t cell = 0; cell < law.ever.values.size(); ++cell) {
      const auto p_value = [&](const Table<std::uint64_t>& counts, const Table<double>& chances) {
        return binomial_p_value(counts.values[cell], trials, std::min(chances.values[cell], 1.0));
      };
      least = std::min(
          {least, p_value(tally.infected, law.probability), p_value(outbreaks.ever, law.ever)});
    }
    CHECK(least * 2 * law.ever.values.size() > false_alarm);
    require_fractions(outbreaks.exposed, law.exposed, 5, trials);
    require_fractions(outbreaks.immune, law.immune, 5, trials);
    require_fractions(outbreaks.incidence, law.incidence, 5, trials);
    const Counts sizes = counts_of(outbreaks.ever_totals.back(), 5);
    CHECK(fit_p_value(sizes, law.final_size) > false_alarm);
    const Model wrong = with_scaled_links(model, 1.04);
    const Policy same = policy.index() < 2 ? policy : ring_policy(wrong);
    CHECK(fit_p_value(sizes, exact_law(wrong, same, {control}).final_size) < false_alarm);
  }
}

TEST_CASE("totals and peaks are those of each trajectory's own course") {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    Model model = with_process(random_network_model(300, 6, 0.15, 0.5, 40),
                               processes[1 + seed].process, seed);
    model.self_loops.assign(300, 0.6);
    REQUIRE(chosen_modes(model).find("sd") != std::string::npos);
    const Sampler sampler(model, {});
    Samples merged = sampler.start();
    for (std::uint64_t trajectory = 0; trajectory < 30; ++trajectory) {
      Samples one = sampler.start(trajectory);
      sampler.extend(one, trajectory + 1);
      const Tally& tally = one.tallies[0];
      const auto total = [](auto row) {
        return static_cast<std::uint32_t>(std::accumulate(row.begin(), row.end(), 0UL));
      };
      std::vector<std::uint32_t> course;
      for (std::size_t step = 0; step <= model.steps; ++step) {
        course.push_back(total(tally.infected.row(step)));
        REQUIRE(tally.totals[step] == std::vector<Frequency>{{course.back(), 1}});
        REQUIRE(tally.outbreaks.ever_totals[step] ==
                std::vector<Frequency>{{total(tally.outbreaks.ever.row(step)), 1}});
      }
      const auto peak = std::ranges::max_element(course);
      CHECK(tally.outbreaks.peak_heights == std::vector<Frequency>{{*peak, 1}});
      CHECK(tally.outbreaks.peak_steps[peak - course.begin()] == 1);
      merge(merged, one);
    }
    CHECK(merged == draw_samples(model, 30));
  }
}

TEST_CASE("a certain SEIRS epidemic makes one move a step" * doctest::test_suite("quick")) {
  Model model = model_from_links({{{0, 1, 1}, {1, 0, 1}}}, {1, 0}, 5);
  model.process = Process::seirs;
  model.activation = model.waning = {1, 1};
  for (const Stepping stepping : all_steppings) {
    // Node 0 goes I R S E I R, and node 1 goes S E I R S E.
    const Tally tally = draw_samples(model, 1, {}, stepping).tallies[0];
    CHECK(tally.infected.values == Counts{1, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0});
    CHECK(tally.outbreaks.ever.values == Counts{1, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1});
    CHECK(tally.outbreaks.exposed == Counts{0, 1, 0, 1, 0, 1});
    CHECK(tally.outbreaks.immune == Counts{0, 1, 0, 1, 0, 1});
    CHECK(tally.outbreaks.incidence == Counts{0, 1, 0, 1, 0, 1});
    CHECK(tally.outbreaks.peak_steps == Counts{1, 0, 0, 0, 0, 0});
  }
}

TEST_CASE("a policy sees each compartment" * doctest::test_suite("quick")) {
  Model model = model_from_links({{{0, 1, 1}}}, {1, 0, 0}, 2);
  model.process = Process::seir;
  model.activation = {1, 1, 1};
  for (const Stepping stepping : forced_steppings) {
    std::vector<std::uint8_t> seen;
    const Feedback watch = [&](std::size_t, auto state, auto) {
      seen.insert(seen.end(), state.begin(), state.end());
    };
    draw_samples(model, 3, {.control = Control{}, .policies = {watch}}, stepping);
    CHECK(seen == std::vector<std::uint8_t>{1, 0, 0, 2, 3, 0});
  }
}
