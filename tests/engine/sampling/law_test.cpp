// Whole trajectories, against the exact chain and against the literal sampler.
#include <doctest/doctest.h>

#include <bit>

#include "sampling/step_modes.hpp"
#include "support/literal_sampler.hpp"
#include "support/models.hpp"
#include "support/tables.hpp"
#include "support/trajectories.hpp"
#include "transnn/exact.hpp"
#include "transnn/rules.hpp"

using namespace transnn;
using namespace transnn::testing;

namespace {

constexpr std::pair<double, Stepping> single_draws[] = {
    {0.02, Stepping::sparse}, {0.3, Stepping::sparse},  {0.02, Stepping::dense},
    {0.3, Stepping::dense},   {0.02, Stepping::events}, {0.3, Stepping::events}};

double joint_p_value(const Counts& counts, const Model& model) {
  return fit_p_value(counts, exact_law(model, {}, {.joint = true}).joint.row(model.steps));
}

Counts count_totals(const States& states, std::size_t nodes) {
  Counts counts(nodes + 1);
  for (const std::uint64_t state : states) ++counts[std::popcount(state)];
  return counts;
}

/// Requires that two bits are independent, each set with probability `chance`.
void require_independent(const Counts& pairs, double chance) {
  const auto product = [](double p) {
    return std::vector{(1 - p) * (1 - p), p * (1 - p), p * (1 - p), p * p};
  };
  CHECK(fit_p_value(pairs, product(chance)) > false_alarm);
  CHECK(fit_p_value(pairs, product(chance * 1.04)) < false_alarm);
}

Counts count_pairs(const States& states, unsigned first, unsigned second) {
  Counts pairs(4);
  for (const std::uint64_t state : states)
    ++pairs[(state >> first & 1) + 2 * (state >> second & 1)];
  return pairs;
}

constexpr std::size_t varied_models = 10;

/// Each process, with each kind of start, on links that do or do not vary.
Model varied_model(std::size_t index) {
  constexpr std::size_t nodes = 12;
  const ProcessRow& process = processes[index % processes.size()];
  const RandomModel shape = {
      .nodes = nodes, .density = 0.35, .period = 1 + index % 2, .most_weight = 0.5};
  Model model = with_process(random_model(index, shape), process.process, index);
  model.reinfection = index < processes.size();
  if (index % 3 == 1) {
    model.initial = {std::vector(nodes, 2.0 / (nodes - 1)), 2};
    model.initial.probability[4] = 0;
  }
  if (process.immunity && index % 3 != 0) {
    model.initial.immune.assign(nodes, 0.15);
    model.initial.immune[4] = 1;
  }
  return model;
}

Policy varied_policy(std::size_t index, const Model& model) {
  if (index == 0) return index_policy(model, {0.7, 1}, Table<double>(6, model.nodes(), 12));
  const Feedback after_first = [](std::size_t, auto state, auto vaccinate) {
    std::ranges::fill(vaccinate, state[0] == 1 ? 0 : 1);
  };
  const Policy policies[] = {after_first, VaccinateNobody{}, VaccinateInfected{},
                             ring_policy(model)};
  return policies[index % 4];
}

/// The distributions that a tally holds of whole trajectories, the most telling first.
std::vector<Counts> distributions_in(const Tally& tally) {
  const std::size_t nodes = tally.infected.columns;
  std::vector<Counts> all;
  if (const auto* sizes = find_counter(tally, counters::new_cases)) {
    all = {counts_of(*sizes, nodes), counts_of(tally.outbreaks.ever_totals.back(), nodes)};
  }
  all.insert(all.end(), {counts_of(*find_counter(tally, counters::peak_heights), nodes),
                         *find_counter(tally, counters::peak_steps),
                         counts_of(tally.totals[0], nodes), counts_of(tally.totals.back(), nodes)});
  for (const auto name : {counters::running, counters::spread_and_running}) {
    const SumList* sum = find_counter(tally, name);
    if (sum != nullptr) all.push_back({sum->front(), tally.trajectories - sum->front()});
  }
  // A test could not reject anything where nearly all trajectories agree.
  std::erase_if(all, [&](const Counts& counts) {
    return std::ranges::max(counts) + 100 > tally.trajectories;
  });
  return all;
}

}  // namespace

TEST_CASE("the joint law is the exact chain's, and not that of weights 3% off") {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    Model model = random_model(
        seed,
        {.nodes = 6, .steps = 4, .period = 1 + seed % 3, .most_weight = seed < 8 ? 0.2 : 0.8});
    model.reinfection = seed % 2 == 0;
    if (seed % 4 == 3) {
      const std::size_t count = seed % 5 + 1;
      model.initial = {std::vector(6, static_cast<double>(count) / 6), count};
    }
    CAPTURE(seed);
    const Stepping stepping = all_steppings[seed % all_steppings.size()];
    const Counts counts = count_states(fast_states(model, 1 << 20, {.seed = seed}, stepping), 6);
    CHECK(joint_p_value(counts, model) > false_alarm);
    CHECK(joint_p_value(counts, with_scaled_links(model, 1.03)) < false_alarm);
  }
}

TEST_CASE(
    "a large network of disjoint copies has the law of one, in whichever mode it is stepped") {
  constexpr std::size_t copies = 2500;
  for (const Stepping stepping : all_steppings) {
    Model model =
        random_model(3, {.nodes = 8, .steps = 4, .density = 0.9, .period = 3, .most_weight = 0.3});
    model.reinfection = stepping != Stepping::dense_first;
    // So few links are looked up in a hash table.
    model.snapshots[1].links.resize(3);
    const States states = fast_states(disjoint_copies(model, copies), 600, {}, stepping, copies);
    CAPTURE(stepping);
    CHECK(joint_p_value(count_states(states, 8), model) > false_alarm);
    CHECK(joint_p_value(count_states(states, 8), with_scaled_links(model, 1.02)) < false_alarm);
  }
}

TEST_CASE("a start with few cases, which is listed, keeps each node's probability") {
  constexpr std::uint64_t trials = 1 << 18;
  const std::vector<double> chances = {1, 0.7, 0.3, 0.26, 0.01, 1e-4, 1e-30};
  std::vector<double> initial(1000);
  std::ranges::copy(chances, initial.begin());
  for (const Stepping stepping : {Stepping::sparse, Stepping::events}) {
    const Tally tally =
        draw_samples(model_from_links({{}}, initial, 0), trials, {}, stepping).tallies[0];
    for (std::size_t node = 0; node <= chances.size(); ++node) {
      CHECK(binomial_p_value(tally.infected(0, node), trials, initial[node]) > false_alarm);
    }
    CHECK(binomial_p_value(tally.infected(0, 3), trials, 0.27) < false_alarm);
  }
}

TEST_CASE("the mode follows the size of the epidemic") {
  CHECK(chosen_modes(random_network_model(3000, 10, 0.01, 0, 20)) == std::string(20, 's'));
  const Model growing = random_network_model(3000, 10, 0.08, 0.5, 80);
  const std::string endemic = chosen_modes(growing);
  CHECK(endemic.starts_with("sssss"));
  CHECK(endemic.ends_with(std::string(60, 'd')));
  const std::string wave = chosen_modes(with_process(growing, Process::sir, 1));
  CHECK(wave.starts_with("sssss"));
  CHECK(wave[20] == 'd');
  CHECK(wave.ends_with("sssss"));
}

TEST_CASE("the literal sampler agrees on networks too large for the exact chain") {
  constexpr std::size_t nodes = 40;
  constexpr std::uint64_t trajectories = 40'000;
  for (const bool equal_weights : {false, true}) {
    const double most = equal_weights ? 0.06 : 0.12;
    Model model = random_model(
        5, {.nodes = nodes, .least_weight = equal_weights ? most : 0.001, .most_weight = most});
    model.reinfection = equal_weights;
    Schedule schedule(model.steps, nodes);
    for (std::size_t cell = 0; cell < schedule.values.size(); cell += 3) schedule.values[cell] = 1;
    const SamplerSettings settings = {.control = Control{0.4, 1}, .policies = {schedule}};
    const States literal = literal_states(model, trajectories, 1, 0.4, schedule);
    const Counts totals = count_totals(literal, nodes);
    for (const Stepping stepping : {Stepping::sparse, Stepping::dense}) {
      const States fast = fast_states(model, trajectories, settings, stepping);
      const States wrong =
          fast_states(with_scaled_links(model, 1.03), trajectories, settings, stepping);
      CHECK(same_law_p_value(count_states(fast, 7), count_states(literal, 7)) > false_alarm);
      CHECK(same_law_p_value(count_totals(fast, nodes), totals) > false_alarm);
      CHECK(same_law_p_value(count_totals(wrong, nodes), totals) < false_alarm);
    }
  }
}

TEST_CASE("every process, start and policy has the literal sampler's law, in each mode") {
  constexpr std::uint64_t trials = 30'000;
  for (std::size_t index = 0; index < varied_models; ++index) {
    CAPTURE(index);
    const Model model = varied_model(index);
    const Model wrong = with_scaled_links(model, 1.1);
    const Policy policy = varied_policy(index, model);
    PlainTally plain(model);
    pcg64 random(index);
    for (std::uint64_t trial = 0; trial < trials; ++trial) {
      plain.add(literal_trajectory(model, policy, 0.7, random).states);
    }
    const std::vector<Counts> literal = distributions_in(plain.tally());
    const auto fast = [&](const Model& of, Stepping stepping) {
      const SamplerSettings settings = {.control = Control{0.7, 1},
                                        .policies = {varied_policy(index, of)}};
      return distributions_in(draw_samples(of, trials, settings, stepping).tallies[0]);
    };
    for (const Stepping stepping : {Stepping::sparse, Stepping::dense}) {
      const std::vector<Counts> right = fast(model, stepping);
      REQUIRE(right.size() == literal.size());
      for (std::size_t kind = 0; kind < literal.size(); ++kind) {
        CHECK(same_law_p_value(right[kind], literal[kind]) > false_alarm);
      }
      CHECK(same_law_p_value(fast(wrong, stepping).front(), literal.front()) < false_alarm);
    }
  }
}

TEST_CASE("each feature that a stepping mode supports is compared with the literal sampler") {
  for (const FeatureRow& feature : feature_rows()) {
    CAPTURE(feature.name);
    bool is_compared = false;
    for (std::size_t index = 0; index < varied_models; ++index) {
      is_compared = is_compared || feature.is_present(varied_model(index));
    }
    for (std::uint64_t seed = 0; seed < all_triggers; ++seed) {
      const Model model = with_random_measure(random_table_model(seed, 10), seed, seed);
      is_compared = is_compared || feature.is_present(model);
    }
    for (const sampling::StepModeRow& mode : sampling::step_modes) {
      if (!mode.supported.contains(feature.feature)) continue;
      CHECK(is_compared);
      CHECK(literal_features.contains(feature.feature));
    }
  }
}

TEST_CASE("a count of first cases is drawn uniformly among the nodes that can be one") {
  Model model = model_from_links({{}}, {0, 0.5, 0.5, 0, 0.5, 0.5}, 0);
  model.process = Process::sir;
  model.initial.count = 2;
  model.initial.immune = {1, 0.5, 0, 1, 0, 0};
  std::vector<double> law(64);
  for (unsigned state = 0; state < law.size(); ++state) {
    if (std::popcount(state) == 2 && (state & 0b1001) == 0) law[state] = 1.0 / 6;
  }
  std::vector<double> uneven = law;
  uneven[0b000110] += 0.01;
  uneven[0b110000] -= 0.01;
  for (const Stepping stepping : {Stepping::sparse, Stepping::events}) {
    const Counts counts = count_states(fast_states(model, 1 << 17, {}, stepping), 6);
    CHECK(fit_p_value(counts, law) > false_alarm);
    CHECK(fit_p_value(counts, uneven) < false_alarm);
  }
}

TEST_CASE("a chance as small as a number can be is never drawn" * doctest::test_suite("quick")) {
  constexpr double tiny = 5e-324;
  // The first start is listed, and the second has a Bernoulli row for each node.
  for (const double first : {tiny, 1.0}) {
    Model model = model_from_links({{{0, 1, tiny}, {0, 2, tiny}}}, {first, tiny, tiny}, 1);
    model.process = Process::sir;
    model.initial.immune.assign(3, tiny);
    for (const Stepping stepping : all_steppings) {
      const Tally tally = draw_samples(model, 5000, {}, stepping).tallies[0];
      const std::uint64_t cases = first == 1 ? 5000 : 0;
      CHECK(tally.infected.values == Counts{cases, 0, 0, 0, 0, 0});
      CHECK(tally.outbreaks.immune == Counts{0, cases});
    }
  }
}

TEST_CASE("trajectories are independent of each other") {
  for (const auto& [weight, stepping] : single_draws) {
    const Model model = model_from_links({{{1, 0, weight}}}, {0, 1}, 1);
    const States states = fast_states(model, 1 << 22, {}, stepping);
    for (const std::size_t lag : {1, 32, 256, 1024}) {
      Counts pairs(4);
      for (std::size_t t = 0; t < states.size(); ++t) {
        if ((t & lag) == 0) ++pairs[states[t] + 2 * states[t + lag]];
      }
      require_independent(pairs, weight);
    }
    // A wrong law for the number of events would show in a block's total.
    Counts totals(block_trajectories + 1);
    for (std::size_t first = 0; first < states.size(); first += block_trajectories) {
      std::size_t total = 0;
      for (std::size_t t = first; t < first + block_trajectories; ++t) total += states[t];
      ++totals[total];
    }
    CHECK(fit_p_value(totals, binomial_law(block_trajectories, weight)) > false_alarm);
    CHECK(fit_p_value(totals, binomial_law(block_trajectories, weight * 1.04)) < false_alarm);
  }
}

TEST_CASE("draws are independent across steps, directions, purposes and seeds") {
  constexpr std::uint64_t trials = 1 << 21;
  for (const auto& [w, each_stepping] : single_draws) {
    const Stepping stepping = each_stepping;
    // Node 2 keeps what node 1 was a step earlier.
    const Model steps = model_from_links({{{0, 0, 1}, {0, 1, w}, {1, 2, 1}}}, {1, 0, 0}, 2);
    require_independent(count_pairs(fast_states(steps, trials, {}, stepping), 1, 2), w);
    const Model directions = model_from_links({{{0, 1, w}, {1, 0, w}}}, {1, 1}, 1);
    const States states = fast_states(directions, trials, {}, stepping);
    require_independent(count_pairs(states, 0, 1), w);
    States seeds = fast_states(directions, trials, {.seed = 2}, stepping);
    for (std::size_t t = 0; t < trials; ++t) seeds[t] = (seeds[t] & 1) | states[t] << 1;
    require_independent(count_pairs(seeds, 0, 1), w);
    // Were the start, the self-loop and the link to share a stream, they would succeed together.
    const auto ending_infected = [stepping](const Model& model) {
      return draw_samples(model, trials, {}, stepping).tallies[0].infected(1, 0);
    };
    const Model loop_and_link = model_from_links({{{0, 0, w}, {1, 0, w}}}, {1, 1}, 1);
    CHECK(binomial_p_value(ending_infected(loop_and_link), trials, 2 * w - w * w) > false_alarm);
    const Model start_and_loop = model_from_links({{{0, 0, w}}}, {w}, 1);
    CHECK(binomial_p_value(ending_infected(start_and_loop), trials, w * w) > false_alarm);
  }
}

TEST_CASE("a certain epidemic moves one link a step, from source to target" *
          doctest::test_suite("quick")) {
  const Model chain = model_from_links({{{0, 1, 1}}, {{1, 2, 1}, {1, 1, 1}}}, {1, 0, 0}, 3);
  for (const Stepping stepping : all_steppings) {
    CHECK(draw_samples(chain, 5, {}, stepping).tallies[0].infected.values ==
          Counts{5, 0, 0, 0, 5, 0, 0, 5, 5, 0, 0, 0});
  }
}
