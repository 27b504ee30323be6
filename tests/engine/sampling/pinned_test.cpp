// The counts of each version of the draws, which no later release or other processor may change.
#include <doctest/doctest.h>

#include "base/mix.hpp"
#include "support/models.hpp"
#include "support/trajectories.hpp"
#include "transnn/rules.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

/// A hash of the counts of 5,000 trajectories under these policies and three more.
std::uint64_t digest_of(const Model& model, std::uint32_t draws,
                        std::vector<Policy> policies = {}) {
  Schedule thirds(model.steps, model.nodes());
  for (std::size_t cell = 0; cell < thirds.values.size(); cell += 3) thirds.values[cell] = 1;
  policies.insert(policies.end(), {VaccinateNobody{}, VaccinateInfected{}, thirds});
  const Samples samples = draw_samples(
      model, 5000, {.seed = 7, .control = Control{0.4, 2}, .policies = policies, .draws = draws});
  std::uint64_t digest = 0;
  const auto add = [&](std::uint64_t count) { digest = mix(digest + count + 1); };
  for (const Tally& tally : samples.tallies) {
    for (const std::uint64_t count : tally.infected.values) add(count);
    for (const std::uint64_t count : tally.outbreaks.ever.values) add(count);
    for (const Frequency& total : tally.totals.back()) add(total.trajectories);
  }
  for (const CostSums& sums : samples.costs.values) {
    add(static_cast<std::uint64_t>(sums.infections_squared + sums.vaccinations));
  }
  return digest;
}

Model small_and_changing() { return random_model(1, {.nodes = 9, .steps = 6, .period = 3}); }

Model with_light_links(double least, double most) {
  return random_model(2,
                      {.nodes = 300, .density = 0.1, .least_weight = least, .most_weight = most});
}

Model with_two_cases() {
  Model model = with_light_links(0.001, 0.05);
  model.initial = {std::vector(300, 2.0 / 300), 2};
  model.reinfection = false;
  return model;
}

}  // namespace

TEST_CASE("version 1 of the draws gives the counts that release 1.0 gave") {
  CHECK(digest_of(small_and_changing(), 1) == 310107108277663123U);
  CHECK(digest_of(with_light_links(0.013, 0.013), 1) == 14525758825993145223U);
  CHECK(digest_of(with_light_links(1e-5, 0.04), 1) == 11129143456684821836U);
  CHECK(digest_of(with_two_cases(), 1) == 9709657296109668890U);
}

TEST_CASE("version 2 of the draws keeps its counts") {
  CHECK(digest_of(small_and_changing(), 2) == 4113652819984396739U);
  CHECK(digest_of(with_light_links(0.013, 0.013), 2) == 15798104443292169334U);
  CHECK(digest_of(with_light_links(1e-5, 0.04), 2) == 13409708838766740576U);
  CHECK(digest_of(with_two_cases(), 2) == 13550750688127814610U);
}

TEST_CASE("version 2 of the draws keeps its counts through changes of way, for each process") {
  const std::uint64_t digests[] = {192404204419032176U, 14574575222064814866U, 4323704589367670663U,
                                   7014781470957975203U, 12110790171435710445U};
  for (std::size_t row = 0; row < std::size(digests); ++row) {
    CAPTURE(row);
    Model model =
        with_process(random_network_model(500, 8, 0.09, 0.5, 40), processes[row].process, row);
    model.self_loops.assign(500, 0.7);
    if (row >= 3) model.initial.immune.assign(500, 0.1);
    REQUIRE(chosen_ways(model).find("sd") != std::string::npos);
    const Policy rule =
        row == 0 ? index_policy(model, {0.4, 2}, Table<double>(41, 500, 12)) : ring_policy(model);
    CHECK(digest_of(model, 2, {rule}) == digests[row]);
  }
}
