// Single draws: the generator, the tables, and one node's chance of infection.
#include <doctest/doctest.h>

#include <cmath>
#include <numeric>
#include <set>

#include "sampling/dense/kernel.hpp"
#include "sampling/sparse/out_links.hpp"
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
  const Schedule everybody(1, model.nodes(), 1);
  for (const Stepping stepping : {Stepping::sparse, Stepping::dense}) {
    const std::uint64_t trials =
        model.nodes() > 20 && stepping == Stepping::sparse ? 1 << 15 : 1 << 18;
    const Samples samples = draw_samples(
        model, trials, {.control = Control{beta, 1}, .policies = {everybody}}, stepping);
    const std::uint64_t count = samples.tallies[0].infected(1, 0);
    CAPTURE(beta);
    CAPTURE(chance);
    CAPTURE(stepping);
    CHECK(binomial_p_value(count, trials, chance) > false_alarm);
    if (chance * static_cast<double>(trials) > 60'000) {
      CHECK(binomial_p_value(count, trials, chance * 0.97) < false_alarm);
    }
  }
}

std::vector<double> law_of(std::span<const std::uint64_t> table) {
  const std::uint64_t alias_bits = std::bit_ceil(table.size()) - 1;
  std::vector<double> law(table.size());
  for (std::size_t index = 0; index < table.size(); ++index) {
    const double kept = static_cast<double>(table[index]) * 0x1p-64;
    law[index] += kept / static_cast<double>(table.size());
    law[table[index] & alias_bits] += (1 - kept) / static_cast<double>(table.size());
  }
  return law;
}

/// Worked out from its tables.
double chance_of(const BernoulliRecipe& recipe) {
  double missed = 0;
  double count = 0;
  const double log_miss = std::log1p(-1.0 / static_cast<double>(recipe.rows * block_lanes));
  for (const double probability : law_of(recipe.events)) {
    missed += probability * std::exp(log_miss * count++);
  }
  const double dyadic = std::ldexp(recipe.numerator, -static_cast<int>(recipe.depth));
  return recipe.events_clear ? dyadic * missed : 1 - (1 - dyadic) * missed;
}

/// The hazard that an adder tree gives the only link of a section, whose source is node 0.
double hazard_in(const Section& section, const ExponentialBits& exponential, std::size_t adder_tree,
                 std::size_t low) {
  const Target& target = section.targets.front();
  double hazard = 0;
  const std::size_t digits = target.has_sum ? section.adder_trees[adder_tree + 1] : 0;
  for (std::size_t digit = 0; digit < digits; ++digit) {
    const std::uint32_t* groups =
        &section.adder_trees[adder_tree + 2 + digit * (1 + group_sources)];
    REQUIRE(groups[0] == 1);
    if (groups[1] == 0) hazard += std::ldexp(exponential.unit, static_cast<int>(low + digit));
  }
  return hazard;
}

/// The same for events.
double hazard_in(const Section& section, const ResidualEvents& events) {
  if (events.rounds == 0) return 0;
  const double share = law_of({&section.shares[events.shares], 2})[0];
  return events.rounds * events.poisson->mean * share / block_lanes;
}

std::vector<double> awkward_chances() {
  pcg64 random(1);
  std::vector<double> chances = {1e-12, 1e-9, 0.25, 0.5, 1 - 1e-12, 1};
  for (int draw = 0; draw < 2000; ++draw) chances.push_back(std::pow(uniform(random), 4));
  return chances;
}

}  // namespace

TEST_CASE("every SIMD target produces the sequences of pcg-cpp" * doctest::test_suite("quick")) {
  for (const std::string& target : simd_targets()) {
    const StreamKey key = step_key(7, Purpose::dense_step, 3, 2);
    std::vector<BitRow> rows(5);
    kernel_for(simd_target_named(target)).generate(key, rows);
    pcg64_once_insecure seeds(key.state, key.stream);
    for (std::size_t word = 0; word < row_words; ++word) {
      const std::uint64_t seed = seeds();
      pcg32_once_insecure reference(seed & 0xffffffff, seed >> 32);
      for (const BitRow& row : rows) REQUIRE(row.words[word] == reference());
    }
  }
  CHECK(simd_targets().back() == "scalar");
}

TEST_CASE("no two streams share a state or an increment" * doctest::test_suite("quick")) {
  std::set<std::uint64_t> halves;
  std::size_t keys = 0;
  for (std::uint64_t index = 0; index < 6 << 12; ++index, ++keys) {
    const auto purpose = static_cast<Purpose>(index >> 12);
    const StreamKey key =
        child_key(step_key(index & 7, purpose, index >> 3 & 7, index >> 6 & 7), index >> 9 & 7);
    halves.insert({key.state, key.stream});
  }
  // An unsalted root, as other versions of the draws have, leads to none of those streams.
  for (std::uint64_t index = 0; index < 11 << 12; ++index, ++keys) {
    StreamKey key = child_key(child_key({}, index & 7), index >> 12);
    for (const int shift : {3, 6, 9}) key = child_key(key, index >> shift & 7);
    halves.insert({key.state, key.stream});
  }
  CHECK(halves.size() == 2 * keys);
}

TEST_CASE("the Poisson tables hold the Poisson law" * doctest::test_suite("quick")) {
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

TEST_CASE("the sparse mode makes each link a candidate as often as its thinning assumes") {
  for (const double weight : awkward_chances()) {
    for (const Node degree : {1, 7, 300}) {
      Snapshot snapshot;
      for (Node leaf = 1; leaf <= degree; ++leaf) snapshot.links.push_back({0, leaf, weight});
      const OutLinks links(snapshot, degree + 1);
      const Source& source = links.sources()[links.index_of(0)];
      REQUIRE(source.degree == degree);
      REQUIRE(source.candidate_chance >= weight * (1 - 1e-15));
      if (source.rounds == 0) continue;
      double mean = 0;
      for (const std::uint64_t tail : poisson_laws().tails[source.law]) mean += tail * 0x1p-64;
      const double candidate = -std::expm1(-mean * source.rounds / degree);
      REQUIRE(std::abs(candidate / source.candidate_chance - 1) < 1e-13);
    }
  }
}

TEST_CASE("a Bernoulli row keeps every digit of its probability") {
  for (const double chance : awkward_chances()) {
    BernoulliRecipe recipe = cheapest_recipe(chance);
    recipe.prepare(most_batch_rows);
    REQUIRE(recipe.events.size() <= poisson_limit);
    REQUIRE(std::abs(chance_of(recipe) - chance) < 1e-14);
  }
}

TEST_CASE("the cells and events of the high bits make up the exponential law") {
  for (double worth = 0x1p-11; worth < 200; worth *= 1.37) {
    for (std::size_t count = 2; count <= HighBits::most_cap; ++count) {
      const HighBits high_bits(worth, count);
      const std::vector<double> redrawn = law_of(high_bits.redrawn);
      for (std::size_t power = 0; power < high_bits.events.size(); ++power) {
        REQUIRE(high_bits.events[power].size() <= poisson_limit);
        const double missed = chance_of({.numerator = 1,
                                         .events_clear = true,
                                         .rows = 1U << power,
                                         .events = high_bits.events[power]});
        for (std::size_t value = 1; value <= count; ++value) {
          double cells = 0;
          for (std::size_t digit = 0; digit < HighBits::depth; ++digit) {
            cells = (cells + (high_bits.reaching[digit * count + value - 1] & 1)) / 2;
          }
          const double reached =
              missed * cells +
              (1 - missed) * std::accumulate(redrawn.begin() + value, redrawn.end(), 0.0);
          REQUIRE(std::abs(reached - std::exp(-worth * value)) < 1e-14);
        }
      }
    }
  }
}

TEST_CASE("a link's sum and events make up its whole hazard, vaccinated or not") {
  constexpr double beta = 0.83;
  std::size_t with_sum = 0;
  for (const double weight : awkward_chances()) {
    // A weight just above a digit is cheaper as a sum than as a listed Bernoulli row.
    const ExponentialBits exponential(-std::log1p(-weight * 0.99));
    const Link link = {0, 1, weight};
    const Section section = plan_section({&link, 1}, exponential, 2, beta);
    const Target& target = section.targets.front();
    if (target.draws_each_link) continue;
    with_sum += target.has_sum ? 1 : 0;
    const Bundle& bundle = section.bundles.front();
    const double residual = hazard_in(section, bundle.events);
    const double plain = residual + hazard_in(section, exponential, target.adder_tree, target.low);
    const DosedTarget& dosed = section.dosed.front();
    const double vaccinated = residual * static_cast<double>(section.kept[0]) * 0x1p-64 +
                              hazard_in(section, exponential, dosed.adder_tree, dosed.low) +
                              hazard_in(section, bundle.extra_events);
    REQUIRE(std::abs(-std::expm1(-plain) - weight) <= 1e-14 * weight + 1e-18);
    REQUIRE(std::abs(-std::expm1(-vaccinated) - beta * weight) <= 1e-14 * weight + 1e-18);
  }
  CHECK(with_sum > 50);
}

TEST_CASE("a link and a self-loop succeed with their probability, times beta if vaccinated") {
  for (const double weight : {1e-12, 1e-4, 0.004, 0.07, 0.3, 0.5, 0.61, 0.97, 1 - 1e-12, 1.0}) {
    for (const double beta : {1.0, 0.93, 0.0}) {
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

TEST_CASE("a sum holds any number of infected sources") {
  constexpr std::uint64_t trials = 1 << 16;
  for (const std::size_t leaves : {7, 8, 15, 16, 63, 64, 511, 512, 8191, 8192}) {
    CAPTURE(leaves);
    const double weight = 4.0 / static_cast<double>(leaves + 20);
    const Model model = star(std::vector(leaves, weight), 1);
    const std::uint64_t count =
        draw_samples(model, trials, {}, Stepping::dense).tallies[0].infected(1, 0);
    CHECK(binomial_p_value(count, trials, 1 - std::pow(1 - weight, leaves)) > false_alarm);
    CHECK(binomial_p_value(count, trials, 1 - std::pow(1 - weight, 0.9 * leaves)) < false_alarm);
  }
}

TEST_CASE("heavy links among many keep their probability") {
  for (const double heavy : {0.44, 0.7, 1 - 1e-9, 1.0}) {
    std::vector<double> weights(12, 0.02);
    weights[3] = weights[8] = heavy;
    for (const double beta : {1.0, 0.99, 0.2}) {
      double escape = 1;
      for (const double weight : weights) escape *= 1 - 0.4 * beta * weight;
      require_chance(star(weights, 0.4), beta, 1 - escape);
    }
  }
}

TEST_CASE("a node with many links infects each independently") {
  constexpr Node leaves = 400;
  for (const double weight : {0.001, 0.03, 0.3, 0.6}) {
    std::vector<Link> links;
    for (Node leaf = 1; leaf <= leaves; ++leaf) links.push_back({0, leaf, weight});
    std::vector<double> initial(leaves + 1);
    initial[0] = 1;
    const Samples samples =
        draw_samples(model_from_links({links}, initial, 1), 20'000, {}, Stepping::sparse);
    const Counts totals = counts_of(samples.tallies[0].totals[1], leaves);
    CHECK(fit_p_value(totals, binomial_law(leaves, weight)) > false_alarm);
    CHECK(fit_p_value(totals, binomial_law(leaves, weight * 1.12)) < false_alarm);
  }
}
