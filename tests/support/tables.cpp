#include "support/tables.hpp"

#include <algorithm>
#include <boost/math/distributions/hypergeometric.hpp>
#include <cmath>

#include "support/goodness.hpp"
#include "support/literal_sampler.hpp"
#include "support/models.hpp"
#include "support/trajectories.hpp"

namespace transnn::testing {
namespace {

Period random_period(pcg64& random, std::size_t nodes) {
  const double chance = 0.2 + 0.6 * uniform(random);
  switch (random(5)) {
    case 0:
      return {.leaving = {chance}};
    case 1: {
      Period by_node;
      while (by_node.leaving.size() < nodes) by_node.leaving.push_back(0.1 + 0.9 * uniform(random));
      return by_node;
    }
    case 2:
      return {.chances = {0, 1}};
    case 3:
      return {.chances = {chance, 0, 1 - chance}};
    default:
      return {.chances = {chance / 2, chance / 2}};
  }
}

Trigger random_trigger(const Model& model, const Measure& measure, std::size_t kind,
                       pcg64& random) {
  const State infected = find_state(states_of(model), "I").value();
  Grouping groups(model.nodes());
  for (Node node = 0; node < groups.size(); ++node) groups[node] = node == 5 ? no_group : node % 2;
  if (random(3) == 0) groups.clear();
  AtStep budget = {.step = random(2), .budget = (model.nodes() + 1) / 2};
  if (random(2) == 0) budget.per_step = 1 + model.nodes() / 6;
  switch (kind) {
    case 0:
      return AtStep{.step = random(3)};
    case 1:
      return OnEntering{infected};
    case 2: {
      OnContactEntering tracing = {infected, 1 + random(3), {0.7}};
      if (model.layer_names.size() == 2 && random(2) == 0) tracing.found = {0.9, 0.4};
      return tracing;
    }
    case 3:
      return OnPrevalence{infected, 1 + model.nodes() / 8, groups};
    case 4:
      for (auto node = static_cast<Node>(model.nodes()); node-- > 0;) {
        if (!measure.who || std::ranges::count(*measure.who, node) > 0)
          budget.order.push_back(node);
      }
      budget.order.resize(std::min(budget.order.size(), *budget.budget));
      budget.budget = budget.order.size();
      return budget;
    case 5:
      return OnIncidence{infected, 2, 1 + random(3), groups};
    case 6:
      return OnIncidence{infected, 2, std::nullopt, groups};
    default:
      return [infected, nodes = model.nodes()](std::size_t step, auto states, auto marks) {
        for (std::size_t cell = 0; cell < states.size(); ++cell) {
          const std::size_t right = cell - cell % nodes + (cell + 1) % nodes;
          marks[cell] = step != 2 && states[right] == infected;
        }
      };
  }
}

// Fisher's exact test, which for two equal totals is symmetric.
double same_chance_p_value(std::uint64_t one, std::uint64_t other, std::uint64_t trials) {
  if (one == other) return 1;
  const double pooled = static_cast<double>(one + other) / static_cast<double>(2 * trials);
  const double variance = 2 * static_cast<double>(trials) * pooled * (1 - pooled);
  const double gap = static_cast<double>(one) - static_cast<double>(other);
  // It is slow, and only small p-values matter.
  if (gap * gap < 9 * variance) return 1;
  const boost::math::hypergeometric law(one + other, trials, 2 * trials);
  return std::min(1.0, 2 * cdf(law, std::min(one, other)));
}

}  // namespace

Model with_random_factors(Model model, std::uint64_t seed) {
  pcg64 random(seed, 11);
  model.has_link_factors = true;
  model.layer_names = {"home", "school"};
  for (Snapshot& snapshot : model.snapshots) {
    for (const Link& link : std::exchange(snapshot.links, {})) {
      const std::uint64_t layers = 1 + random(3);
      for (const std::uint8_t layer : {0, 1}) {
        if ((layers >> layer & 1) == 0) continue;
        const double weight = random(12) == 0 ? 1.4 : link.weight * (1 - 0.5 * layer);
        snapshot.links.push_back({link.source, link.target, weight});
        snapshot.layers.push_back(layer);
      }
    }
  }
  if (random(3) > 0) model.transmission_factor = {1.5, 0.4, 0, 1};
  for (std::size_t node = random(3) > 0 ? 0 : model.nodes(); node < model.nodes(); ++node) {
    model.importation.push_back(node % 3 == 1 ? 0 : 0.15 * uniform(random));
  }
  return model;
}

Model random_table_model(std::uint64_t seed, std::size_t nodes) {
  pcg64 random(seed, 13);
  const double density = std::min(0.8, 3.5 / static_cast<double>(nodes));
  Model model =
      random_model(seed, {.nodes = nodes, .steps = 6, .density = density, .period = 1 + random(4)});
  for (Snapshot& snapshot : model.snapshots) snapshot.self_loops.clear();
  if (model.period == 4) {
    model.calendar = {2, {2, 0, 1}};
    model.period = 6;
  }
  enum : State { e, s, i, a, r };
  const double share = 0.2 + 0.6 * uniform(random);
  model.process = Process::table;
  model.has_link_factors = true;
  model.states = {
      {.name = "E", .period = random_period(random, nodes), .next = {{i, share}, {a, 1 - share}}},
      {.name = "S", .caught = {{e, 0.4}, {i, 0.6}}},
      {.name = "I", .infectivity = 1, .period = random_period(random, nodes), .next = {{r}}},
      {.name = "A", .infectivity = 0.3 + 1.5 * uniform(random), .period = {{1}}, .next = {{r}}},
      {.name = "R"}};
  StateRow& immune = model.states[r];
  if (random(2) == 0) immune = {.name = "R", .period = random_period(random, nodes), .next = {{s}}};
  if (random(3) == 0) {
    immune.caught = {{a}};
    immune.susceptibility = 0.5;
  }
  if (random(3) == 0) model.initial = {std::vector(nodes, 2 / static_cast<double>(nodes)), 2};
  if (random(3) == 0) model.initial.immune.assign(nodes, 0.2);
  if (random(3) == 0) model.initial.state = i;
  return random(3) == 0 ? model : with_random_factors(model, seed);
}

Model with_random_measure(Model model, std::size_t trigger, std::uint64_t seed) {
  pcg64 random(seed, 17 + trigger);
  const auto factor = [&] { return std::array{0.0, 0.3, 1.0, 1.8}[random(4)]; };
  Measure measure = {.name = "m" + std::to_string(model.measures.size()),
                     .contacts = 0.3 * static_cast<double>(random(2)),
                     .susceptibility = factor(),
                     .infectivity = factor(),
                     .coverage = random(2) == 0 ? 1 : 0.8,
                     .delay = random(2)};
  if (random(3) > 0) measure.lasts = 1 + random(2);
  if (!model.layer_names.empty() && random(3) == 0) measure.layers = {1};
  for (Node node = random(4) == 0 ? 0 : model.nodes(); node < model.nodes(); ++node) {
    measure.between.push_back(node / 2);
  }
  if (random(3) == 0) {
    measure.who.emplace();
    for (Node node = 0; node < model.nodes(); ++node) {
      if (node % 4 != 1) measure.who->push_back(node);
    }
  }
  measure.when = random_trigger(model, measure, trigger % all_triggers, random);
  model.measures.push_back(measure);
  model.has_link_factors = true;
  return model;
}

Tally literal_tally(const Model& model, std::uint64_t trajectories, std::uint64_t seed) {
  pcg64 random(seed);
  Tally tally = {trajectories, SumTable(model.steps + 1, model.nodes())};
  SumTable ever = tally.infected;
  Counts sizes(model.nodes() + 1);
  for (std::uint64_t number = 0; number < trajectories; ++number) {
    const Trajectory trajectory = literal_trajectory(model, {}, 1, random);
    std::size_t size = 0;
    for (std::size_t node = 0; node < model.nodes(); ++node) {
      bool was_case = false;
      for (std::size_t step = 0; step <= model.steps; ++step) {
        was_case = was_case || trajectory.caught(step, node) != 0;
        ever(step, node) += was_case;
        tally.infected(step, node) += trajectory.states(step, node) == Compartment::infected;
      }
      size += was_case;
    }
    ++sizes[size];
  }
  if (!row_of(model.process).immunity) return tally;
  tally.outbreaks = {ever, {{}}};
  for (std::uint32_t size = 0; size < sizes.size(); ++size) {
    if (sizes[size] > 0) tally.outbreaks.ever_totals.back().push_back({size, sizes[size]});
  }
  return tally;
}

double agreement_p_value(const Tally& tally, const ExactLaw& law) {
  std::vector<double> p_values;
  const auto add = [&](const SumTable& counts, const Table<double>& chances) {
    for (std::size_t cell = 0; cell < chances.values.size(); ++cell) {
      p_values.push_back(
          binomial_p_value(counts.values.at(cell), tally.trajectories, chances.values[cell]));
    }
  };
  add(tally.infected, law.probability);
  add(tally.outbreaks.ever, law.ever);
  const std::size_t nodes = law.probability.columns;
  for (std::size_t size = 0; size < law.final_size.size(); ++size) {
    p_values.push_back(binomial_p_value(counts_of(tally.outbreaks.ever_totals.back(), nodes)[size],
                                        tally.trajectories, std::min(1.0, law.final_size[size])));
  }
  return std::ranges::min(p_values) * static_cast<double>(p_values.size());
}

double agreement_p_value(const Tally& one, const Tally& other) {
  std::vector<double> p_values;
  const auto add = [&](const Counts& left, const Counts& right) {
    for (std::size_t cell = 0; cell < left.size(); ++cell) {
      p_values.push_back(same_chance_p_value(left[cell], right.at(cell), one.trajectories));
    }
  };
  add(one.infected.values, other.infected.values);
  add(one.outbreaks.ever.values, other.outbreaks.ever.values);
  if (!one.outbreaks.ever_totals.empty()) {
    add(counts_of(one.outbreaks.ever_totals.back(), one.infected.columns),
        counts_of(other.outbreaks.ever_totals.back(), one.infected.columns));
  }
  return std::ranges::min(p_values) * static_cast<double>(p_values.size());
}

}  // namespace transnn::testing
