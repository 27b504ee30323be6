// Single draws: the generator, the tables, and one node's chance of infection.
#include <doctest/doctest.h>

#include <cmath>
#include <set>

#include "sampling/kernel.hpp"
#include "support/models.hpp"
#include "support/trajectories.hpp"

using namespace transnn;
using namespace transnn::sampling;
using namespace transnn::testing;

namespace {

/// Node 0 is healthy, and each other node, infected with probability `start`, has a link to it.
Model star(const std::vector<double>& weights, double start) {
  std::vector<Link> links;
  links.reserve(weights.size());
  for (Node leaf = 1; leaf <= weights.size(); ++leaf) links.push_back({leaf, 0, weights[leaf - 1]});
  std::vector<double> initial(weights.size() + 1, start);
  initial[0] = 0;
  return model_from_links({links}, initial, 1);
}

/// Requires that node 0 ends infected with this probability, and, where the sample is large enough
/// to tell, not with one that is 3% off.
void require_chance(const Model& model, double beta, double chance) {
  constexpr std::uint64_t trials = 1 << 21;
  const Schedule everybody(1, model.nodes(), 1);
  const Samples samples =
      draw_samples(model, trials, {.control = Control{beta, 1}, .policies = {everybody}});
  const std::uint64_t count = samples.tallies[0].infected(1, 0);
  CAPTURE(beta);
  CAPTURE(chance);
  CHECK(binomial_p_value(count, trials, chance) > false_alarm);
  if (chance > 0.05) CHECK(binomial_p_value(count, trials, chance * 0.97) < false_alarm);
}

std::vector<double> law_of(const AliasTable& table) {
  const std::uint64_t alias_bits = std::bit_ceil(table.size()) - 1;
  std::vector<double> law(table.size());
  for (std::size_t index = 0; index < table.size(); ++index) {
    const double kept = static_cast<double>(table[index]) * 0x1p-64;
    law[index] += kept / static_cast<double>(table.size());
    law[table[index] & alias_bits] += (1 - kept) / static_cast<double>(table.size());
  }
  return law;
}

/// The chance of success that a plan of one link gives, worked out from its tables.
double chance_of(const DrawPlan& plan) {
  double dyadic = 0;
  for (const Dyadic& part : plan.dyadics) {
    dyadic = part.depth == 0 ? static_cast<double>(part.digits & 1)
                             : std::ldexp(static_cast<double>(part.digits >> 1), -part.depth);
  }
  const Events& events = plan.events;
  if (events.rounds == 0) return dyadic;
  const double mean = static_cast<double>(events.rounds) * events.poisson->mean;
  return dyadic - (1 - dyadic) * std::expm1(-mean * law_of(events.sources)[0] / block_trajectories);
}

}  // namespace

TEST_CASE("every SIMD target produces the sequence of pcg-cpp") {
  for (const Kernel& kernel : kernels()) {
    const StreamKey key = step_key(7, Purpose::links, 3, 2);
    std::vector<BitRow> rows(3);
    kernel.generate(key, rows);
    pcg64_once_insecure reference(key.state, key.stream);
    for (const BitRow& row : rows) {
      for (const std::uint64_t word : row.words) REQUIRE(word == reference());
    }
  }
  CHECK(simd_targets().back() == "scalar");
}

TEST_CASE("no two streams share a state or an increment") {
  std::set<std::uint64_t> halves;
  std::size_t keys = 0;
  for (std::uint64_t index = 0; index < 5 << 12; ++index, ++keys) {
    const auto purpose = static_cast<Purpose>(index >> 12);
    const StreamKey key =
        child_key(step_key(index & 7, purpose, index >> 3 & 7, index >> 6 & 7), index >> 9 & 7);
    halves.insert({key.state, key.stream});
  }
  CHECK(halves.size() == 2 * keys);
}

TEST_CASE("the Poisson tables hold the Poisson law") {
  for (int wanted = 1; wanted <= largest_poisson_mean; ++wanted) {
    const PoissonTable& table = poisson_at_least(wanted);
    REQUIRE(table.mean >= wanted);
    REQUIRE(table.counts.size() <= poisson_limit);
    double expected = std::exp(-table.mean);
    double count = 0;
    for (const double probability : law_of(table.counts)) {
      REQUIRE(std::abs(probability - expected) < 1e-14);
      expected *= table.mean / ++count;
    }
  }
}

TEST_CASE("a plan keeps every digit of its probability") {
  pcg64 random(1);
  std::vector<double> weights = {1e-12, 1e-9, 0.25, 0.5, 1 - 1e-12, 1};
  for (int draw = 0; draw < 2000; ++draw) weights.push_back(std::pow(uniform(random), 4));
  for (const double weight : weights) {
    const Link link = {0, 1, weight};
    CAPTURE(weight);
    CHECK(std::abs(chance_of(plan_links({&link, 1}, 1)) - weight) <= 1e-14 * weight + 1e-21);
  }
}

TEST_CASE("a link and a self-loop succeed with their probability, times beta if vaccinated") {
  for (const double weight : {1e-12, 1e-4, 0.004, 0.07, 0.3, 0.5, 0.61, 0.97, 1 - 1e-12, 1.0}) {
    for (const double beta : {1.0, 0.93, 0.3, 0.0}) {
      require_chance(star({weight}, 1), beta, beta * weight);
      require_chance(model_from_links({{{0, 0, weight}}}, {1}, 1), beta, beta * weight);
    }
  }
  require_chance(model_from_links({{}}, {1}, 1), 0.5, 0);
}

TEST_CASE("many links into one node act independently") {
  pcg64 random(2);
  for (const std::size_t leaves : {3, 16, 47, 300}) {
    const double scale = 2.0 / static_cast<double>(leaves);
    std::vector<double> mixed(leaves);
    for (double& weight : mixed) weight = scale * uniform(random);
    for (const std::vector<double>& weights : {mixed, std::vector(leaves, scale)}) {
      for (const double beta : {1.0, 0.45}) {
        double escape = 1;
        for (const double weight : weights) escape *= 1 - 0.6 * beta * weight;
        require_chance(star(weights, 0.6), beta, 1 - escape);
      }
    }
  }
}
