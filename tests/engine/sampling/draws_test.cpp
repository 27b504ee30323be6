// Single draws: the generator, the tables, and one node's chance of infection.
#include <doctest/doctest.h>

#include <cmath>
#include <numeric>
#include <set>

#include "sampling/dense/kernel.hpp"
#include "sampling/links.hpp"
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

/// The numerator that rows would look up.
std::uint32_t numerator_in(const Lookup& lookup, std::uint32_t index) {
  std::uint32_t digits = 0;
  for (std::size_t digit = 0; digit <= lookup_depth; ++digit) {
    for (std::uint32_t subset = 0; subset < 8; ++subset) {
      const std::uint64_t truth = (lookup.terms[digit] >> 8 * subset & 0xff) / Lookup::stride;
      if ((subset & ~(index / 4)) == 0) digits ^= (truth >> index % 4 & 1) << digit;
    }
  }
  return digits / 2 + digits % 2;
}

/// The hazard of the last part of a list, where all its sources are infected.
double hazard_in(const PartList& list) {
  const Part& part = list.parts.back();
  if (part.rows == 0) return 0;
  REQUIRE(part.kind == Part::Kind::long_sum);
  const std::uint32_t* next = &list.inputs[part.inputs + 2];
  double hazard = 0;
  for (std::size_t digit = 0; digit < list.inputs[part.inputs + 1]; ++digit) {
    const std::size_t sources = *next++ * group_sources;
    const auto count =
        std::count_if(next, next + sources, [](Node source) { return source < 200; });
    hazard += static_cast<double>(count) * hazard_of(list.windows[part.law].chances[digit]);
    next += sources;
  }
  return hazard;
}

/// The same for residual events, of which each link keeps a share.
double hazard_in(const Section& section, const Events& events, bool is_thinned) {
  if (events.rounds == 0) return 0;
  const std::vector<double> law = law_of({&section.shares[events.shares], section.sources.size()});
  double share = 0;
  for (std::size_t link = 0; link + 1 < law.size(); ++link) {
    share += law[link] * (is_thinned ? static_cast<double>(section.kept[link]) * 0x1p-64 : 1);
  }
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
    for (std::size_t word = 0; word < row_words; ++word) {
      const std::uint64_t seed = word_at(key.state, word) ^ key.stream;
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

TEST_CASE("a lookup gives each index its numerator" * doctest::test_suite("quick")) {
  pcg64 random(3);
  for (std::size_t round = 0; round < 200; ++round) {
    std::vector<std::uint16_t> numerators(4 << round % 4);
    for (std::uint16_t& numerator : numerators) numerator = random(whole_cells + 1);
    numerators[round % numerators.size()] = whole_cells;
    const Lookup lookup(numerators);
    for (std::uint32_t index = 0; index < numerators.size(); ++index) {
      REQUIRE(numerator_in(lookup, index) == numerators[index]);
    }
  }
}

TEST_CASE("what a window's numerators lack of a sum's chance fits its spare cells") {
  for (double unit = 1e-5; unit < 50; unit *= 1.19) {
    for (const std::uint64_t largest : {32, 62, 63, 200, 1023, 5000}) {
      const Window window(unit, largest);
      REQUIRE(window.cells < 1.02 * whole_cells);
      REQUIRE((largest >> window.chances.size()) == 0);
      double least = 0;
      double most = 0;
      for (std::uint64_t sum = 0; sum <= largest; ++sum) {
        const double lacking = -std::expm1(-unit * sum) * window.cells - window.mean_numerator(sum);
        least = std::min(least, lacking);
        most = std::max(most, lacking);
      }
      REQUIRE(least > -1e-11);
      REQUIRE(most < window.cells - whole_cells + 1e-11);
    }
  }
}

TEST_CASE("a sum and its events make up the links' whole hazard, vaccinated or not") {
  const Control control = {.beta = 0.83};
  pcg64 random(4);
  std::size_t with_sum = 0;
  for (double scale = 0.9; scale > 1e-12; scale /= 1.7) {
    std::vector<Link> links;
    double plain = 0;
    double vaccinated = 0;
    for (Node source = 0; source < 200; ++source) {
      links.push_back({source, 200, scale * uniform(random)});
      plain += hazard_of(links.back().weight);
      vaccinated += hazard_of(control.beta * links.back().weight);
    }
    const Section section = plan_section(links, {201, 1, false, control});
    with_sum += section.plain.parts.front().rows > 0 ? 1 : 0;
    if (scale > 0.1) continue;  // The chances of the highest digits round to 1.
    const Events& residual = section.bundles.front().residual;
    REQUIRE(std::abs(hazard_in(section.plain) + hazard_in(section, residual, false) - plain) <
            1e-9 * plain + 1e-17);
    REQUIRE(std::abs(hazard_in(section.dosed) + hazard_in(section, residual, true) +
                     hazard_in(section, section.dosed_bundles.front().residual, false) -
                     vaccinated) < 1e-9 * plain + 1e-17);
  }
  CHECK(with_sum > 10);
}

// Each of these chances lies wholly in the spare cells, or lacks only some of those.
TEST_CASE("the spare cells give a link and a move their last digits") {
  constexpr std::uint64_t trials = 1 << 24;
  constexpr double small = 0.5 / least_cells;
  for (const double chance : {small, 1 - small}) {
    Model model = model_from_links({{{0, 1, chance}}}, {1, 0}, 1);
    model.self_loops.assign(2, chance);
    model.reinfection = false;
    const Tally tally = draw_samples(model, trials, {}, Stepping::dense).tallies[0];
    for (const std::uint64_t count : tally.infected.row(1)) {
      CHECK(binomial_p_value(count, trials, chance) > false_alarm);
      CHECK(binomial_p_value(count, trials, chance - 0.3 * small) < false_alarm);
    }
  }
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
  for (const std::size_t leaves : {3, 5, 9, 16, 47, 300}) {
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
