// Digests of everything counted. They show that a change of structure moves no count, and that all
// processors give the same counts. A change that draws otherwise must raise `draws_version`.
#include <doctest/doctest.h>

#include <bit>

#include "base/mix.hpp"
#include "support/models.hpp"
#include "support/tables.hpp"
#include "support/trajectories.hpp"
#include "transnn/rules.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

struct Digest {
  std::uint64_t value = 0;

  void add(std::uint64_t count) { value = mix(value + count + 1); }
  void add(const Frequency& frequency) {
    add(frequency.infected);
    add(frequency.trajectories);
  }
  void add(const CostSums& sums) {
    for (const WideInt sum : {sums.infections, sums.vaccinations, sums.infections_squared,
                              sums.infections_by_vaccinations, sums.vaccinations_squared}) {
      add(static_cast<std::uint64_t>(sum));
    }
    add(std::bit_cast<std::uint64_t>(sums.least));
    add(std::bit_cast<std::uint64_t>(sums.most));
  }
  void add(const SumTable& table) { add(table.values); }
  void add(const TrajectoryRows& rows) { add(rows.values); }
  void add(const Tally& tally) {
    add(tally.trajectories);
    for_each_member(tally, [&](auto, const auto& member) { add(member); });
    for (const auto& named : tally.counters) {
      std::visit([&](const auto& counter) { add(counter); }, named.second);
    }
  }
  template <typename Item>
  void add(const std::vector<Item>& items) {
    add(items.size());
    for (const Item& item : items) add(item);
  }
};

std::uint64_t digest_of(const Model& model, std::uint64_t trajectories,
                        const SamplerSettings& settings) {
  const Samples samples = draw_samples(model, trajectories, settings);
  Digest digest;
  digest.add(samples.tallies);
  digest.add(samples.costs.values);
  return digest.value;
}

/// Of two blocks, the second in part, under these policies and three more.
std::uint64_t controlled_digest(const Model& model, std::vector<Policy> policies = {}) {
  Schedule thirds(model.steps, model.nodes());
  for (std::size_t cell = 0; cell < thirds.values.size(); cell += 3) thirds.values[cell] = 1;
  policies.insert(policies.end(), {VaccinateNobody{}, VaccinateInfected{}, thirds});
  return digest_of(model, 1100, {.seed = 7, .control = Control{0.4, 2}, .policies = policies});
}

Model with_light_links(double least, double most) {
  return random_model(2,
                      {.nodes = 300, .density = 0.1, .least_weight = least, .most_weight = most});
}

/// Each node has links from three others, and the epidemic about doubles in each step.
Model doubling_model(std::size_t nodes, std::size_t steps, double start) {
  std::vector<Link> links;
  for (Node target = 0; target < nodes; ++target) {
    const auto first = static_cast<Node>((target * 3 + 1) % (nodes - 2));
    for (Node source = first; source < first + 3; ++source) {
      if (source != target) links.push_back({source, target, 0.4});
    }
  }
  return {.labels = std::vector<std::string>(nodes),
          .steps = steps,
          .snapshots = {{.links = std::move(links)}},
          .self_loops = std::vector(nodes, 0.8),
          .initial = {std::vector(nodes, start)}};
}

}  // namespace

TEST_CASE("pinned counts of each kind of link, start and policy") {
  const Model changing = random_model(1, {.nodes = 9, .steps = 6, .period = 3});
  const Feedback first_two = [](std::size_t, auto state, auto vaccinate) {
    vaccinate[0] = state[1];
  };
  CHECK(controlled_digest(changing, {first_two, ActionTable(6, 512, 5)}) == 11741396739960543118U);
  CHECK(controlled_digest(with_light_links(0.013, 0.013)) == 11117461007624033283U);
  CHECK(controlled_digest(with_light_links(1e-5, 0.04)) == 11707625577765568271U);
  Model two_cases = with_light_links(0.001, 0.05);
  two_cases.initial = {std::vector(300, 2.0 / 300), 2};
  two_cases.reinfection = false;
  CHECK(controlled_digest(two_cases) == 2667729793874924575U);
  const Model dying = with_process(random_network_model(400, 6, 0.02, 0.5, 30), Process::seir, 1);
  CHECK(digest_of(dying, 5000, {.every = 7}) == 2159127587377317758U);
}

TEST_CASE("pinned counts of each process, through changes of the stepping mode") {
  const std::uint64_t digests[] = {1795651118145542560U, 12165181522608337859U,
                                   4722250827415839452U, 755427011337728346U,
                                   13865058436133886090U};
  for (std::size_t row = 0; row < std::size(digests); ++row) {
    CAPTURE(row);
    Model model =
        with_process(random_network_model(300, 8, 0.09, 0.5, 25), processes[row].process, row);
    model.self_loops.assign(300, 0.7);
    if (row >= 3) model.initial.immune.assign(300, 0.1);
    REQUIRE(chosen_modes(model).find("sd") != std::string::npos);
    const Policy rule =
        row == 0 ? index_policy(model, {0.4, 2}, Table<double>(26, 300, 12)) : ring_policy(model);
    CHECK(controlled_digest(model, {rule}) == digests[row]);
  }
}

TEST_CASE("pinned counts of tables and measures in the event-driven mode") {
  const std::uint64_t digests[] = {13580157515903389571U, 7570019180022968737U,
                                   12322440472047548250U};
  for (std::size_t row = 0; row < std::size(digests); ++row) {
    CAPTURE(row);
    const Model model = with_random_measure(random_table_model(row, 40), 1 + 2 * row, row);
    CHECK(digest_of(model, 1100, {.seed = 7}) == digests[row]);
  }
}

// The costs of the stepping modes change above 16,000 nodes, and again above 250,000.
TEST_CASE("pinned counts of networks that outgrow each cache") {
  const Model large = with_process(doubling_model(17'000, 8, 0.001), Process::sirs, 1);
  CHECK(chosen_modes(large) == "ssdddddd");
  CHECK(digest_of(large, 300, {}) == 15420967883076992855U);
  const Model huge = doubling_model(251'000, 4, 0.001);
  CHECK(chosen_modes(huge) == "sddd");
  CHECK(digest_of(huge, 70, {}) == 11929743183073622903U);
}
