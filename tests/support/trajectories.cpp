#include "support/trajectories.hpp"

#include <algorithm>
#include <bit>

#include "sampling/block_runner.hpp"
#include "support/models.hpp"

namespace transnn::testing {
namespace {

std::uint64_t literal_start(const Model& model, pcg64& random) {
  std::uint64_t state = 0;
  if (const auto count = model.initial.count) {
    while (static_cast<std::size_t>(std::popcount(state)) < *count) {
      state |= std::uint64_t{1} << random(model.nodes());
    }
    return state;
  }
  for (std::size_t node = 0; node < model.nodes(); ++node) {
    if (uniform(random) < model.initial.probability[node]) state |= std::uint64_t{1} << node;
  }
  return state;
}

std::optional<sampling::Ways> ways_of(Way way, std::size_t steps) {
  if (way == Way::chosen) return {};
  sampling::Ways ways = {std::vector<bool>(steps)};
  for (std::size_t step = 0; step < steps; ++step) {
    ways.is_dense[step] =
        way == Way::dense || way == (step % 2 == 0 ? Way::dense_first : Way::sparse_first);
  }
  return ways;
}

/// A runner whose ways may be forced.
struct Rig {
  Monitor monitor;
  sampling::Setup setup;
  sampling::BlockRunner runner;

  Rig(const Model& model, const SamplerSettings& settings, Way way)
      : setup(model, settings, monitor, ways_of(way, model.steps)),
        runner(setup, monitor, [](std::uint64_t) {}) {}
};

}  // namespace

States fast_states(const Model& model, std::uint64_t trajectories, const SamplerSettings& settings,
                   Way way, std::size_t copies) {
  Rig rig(model, settings, way);
  const std::size_t nodes = model.nodes() / copies;
  States states(trajectories * copies);
  for (std::uint64_t first = 0; first < trajectories; first += sampling::block_lanes) {
    const sampling::Planes& last =
        rig.runner.last_state(first, std::min(first + sampling::block_lanes, trajectories));
    for (std::size_t node = 0; node < model.nodes(); ++node) {
      const std::uint64_t offset = node / nodes * trajectories + first;
      const std::uint64_t bit = std::uint64_t{1} << node % nodes;
      sampling::for_each_lane(last.infected[node],
                              [&](std::size_t lane) { states.at(offset + lane) |= bit; });
    }
  }
  return states;
}

std::string chosen_ways(const Model& model) {
  const SamplerSettings settings;
  const sampling::Setup setup(model, settings, {});
  std::string letters;
  for (const bool is_dense : setup.ways.is_dense) letters += is_dense ? 'd' : 's';
  return letters;
}

States literal_states(const Model& model, std::uint64_t trajectories, std::uint64_t seed,
                      double beta, const Schedule& schedule) {
  pcg64 random(seed);
  States states(trajectories);
  for (std::uint64_t& state : states) {
    state = literal_start(model, random);
    for (std::size_t step = 0; step < model.steps; ++step) {
      const auto is_infected = [&](Node node) { return (state >> node & 1) != 0; };
      std::uint64_t next = 0;
      for_each_row(model, step, 0, model.nodes(), [&](Node node, double self_loop, auto links) {
        const double factor = schedule.rows > 0 && schedule(step, node) != 0 ? beta : 1;
        bool infected = is_infected(node) && uniform(random) < factor * self_loop;
        for (const Link& link : links) {
          if (is_infected(node) && !model.reinfection) break;
          infected |= is_infected(link.source) && uniform(random) < factor * link.weight;
        }
        if (infected) next |= std::uint64_t{1} << node;
      });
      state = next;
    }
  }
  return states;
}

Counts count_states(const States& states, std::size_t nodes) {
  Counts counts(std::size_t{1} << nodes);
  for (const std::uint64_t state : states) ++counts[state & (counts.size() - 1)];
  return counts;
}

Samples draw_samples(const Model& model, std::uint64_t trajectories,
                     const SamplerSettings& settings, Way way) {
  const Sampler sampler(model, settings);
  Samples samples = sampler.start();
  if (way == Way::chosen) {
    sampler.extend(samples, trajectories);
    return samples;
  }
  Rig rig(model, settings, way);
  sampling::Joiner joiner(samples);
  while (samples.end < trajectories) {
    const std::uint64_t end = std::min(samples.end + 8 * block_trajectories, trajectories);
    joiner.add(rig.runner.run(samples.end, end));
  }
  joiner.settle();
  return samples;
}

Model with_scaled_links(Model model, double factor) {
  for (Layer& layer : model.layers) {
    for (Link& link : layer.links) link.weight = std::min(1.0, link.weight * factor);
  }
  return model;
}

}  // namespace transnn::testing
