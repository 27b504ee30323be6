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

}  // namespace

States fast_states(const Model& model, std::uint64_t trajectories,
                   const SamplerSettings& settings) {
  const sampling::Setup setup(model, settings);
  const Monitor monitor;
  const auto runner = std::make_unique<sampling::BlockRunner>(setup, monitor, [](std::uint64_t) {});
  States states(trajectories);
  for (std::uint64_t first = 0; first < trajectories; first += block_trajectories) {
    runner->run(first, std::min(first + block_trajectories, trajectories));
    for (std::size_t node = 0; node < model.nodes(); ++node) {
      sampling::for_each_bit(runner->final_state().row(node), [&](std::size_t trajectory) {
        states.at(first + trajectory) |= std::uint64_t{1} << node;
      });
    }
  }
  return states;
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
                     const SamplerSettings& settings) {
  const Sampler sampler(model, settings);
  Samples samples = sampler.start();
  sampler.extend(samples, trajectories);
  return samples;
}

Model with_scaled_links(Model model, double factor) {
  for (Layer& layer : model.layers) {
    for (Link& link : layer.links) link.weight = std::min(1.0, link.weight * factor);
  }
  return model;
}

}  // namespace transnn::testing
