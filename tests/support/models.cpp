#include "support/models.hpp"

#include <algorithm>
#include <set>
#include <string>
#include <tuple>

namespace transnn::testing {

Model model_from_links(const std::vector<std::vector<Link>>& links_by_step,
                       const std::vector<double>& initial, std::size_t steps) {
  Model model{.steps = steps, .period = links_by_step.size()};
  model.initial.probability = initial;
  model.self_loops.assign(initial.size(), 0);
  for (std::size_t node = 0; node < initial.size(); ++node) {
    model.labels.push_back("n" + std::to_string(node));
  }
  for (std::vector<Link> links : links_by_step) {
    std::sort(links.begin(), links.end(), [](const Link& a, const Link& b) {
      return std::tie(a.target, a.source) < std::tie(b.target, b.source);
    });
    Snapshot snapshot{.step = model.snapshots.size()};
    for (const Link& link : links) {
      (link.source == link.target ? snapshot.self_loops : snapshot.links).push_back(link);
    }
    model.snapshots.push_back(snapshot);
  }
  return model;
}

Model random_model(std::uint64_t seed, const RandomModel& shape) {
  pcg64 random(seed);
  std::vector<std::vector<Link>> links_by_step(shape.period);
  for (std::vector<Link>& links : links_by_step) {
    for (Node target = 0; target < shape.nodes; ++target) {
      for (Node source = 0; source < shape.nodes; ++source) {
        if (source == target) {
          links.push_back({source, target, 0.3 + 0.6 * uniform(random)});
        } else if (uniform(random) < shape.density) {
          const double spread = shape.most_weight - shape.least_weight;
          links.push_back({source, target, shape.least_weight + spread * uniform(random)});
        }
      }
    }
  }
  std::vector<double> initial(shape.nodes);
  for (double& probability : initial) probability = uniform(random) < 0.5 ? 0 : uniform(random);
  initial[0] = 1;
  Model model = model_from_links(links_by_step, initial, shape.steps);
  for (const Link& loop : model.snapshots.front().self_loops) {
    if (loop.target % 2 == 0) model.self_loops[loop.target] = loop.weight;
  }
  for (Snapshot& snapshot : model.snapshots) {
    std::erase_if(snapshot.self_loops, [](const Link& loop) { return loop.target % 2 == 0; });
  }
  return model;
}

Model with_process(Model model, Process process, std::uint64_t seed) {
  pcg64 random(seed, 7);
  model.process = process;
  for (std::size_t node = 0; node < model.nodes(); ++node) {
    if (row_of(process).latency) model.activation.push_back(0.2 + 0.6 * uniform(random));
    if (row_of(process).waning) model.waning.push_back(0.2 + 0.6 * uniform(random));
  }
  return model;
}

Control unequal_control(std::uint64_t seed, std::size_t nodes, double cost) {
  pcg64 random(seed, 11);
  Control control;
  for (std::size_t node = 0; node < nodes; ++node) {
    control.by_node.beta.push_back(0.7 * uniform(random));
    control.by_node.cost.push_back(2 * cost * uniform(random));
    control.by_node.dose_cost.push_back(0.2 + 1.8 * uniform(random));
    if (seed % 2 == 0) control.by_node.terminal_cost.push_back(2 * cost * uniform(random));
  }
  return control;
}

Model slow_model(std::uint64_t seed, std::size_t nodes) {
  constexpr std::size_t steps = 88;
  const std::size_t timing = seed % 6;
  const std::size_t period = timing == 5 ? 1 : timing == 0 || timing == 2 ? steps : 24;
  Model model = with_process(random_model(seed, {.nodes = nodes, .steps = steps, .period = period}),
                             processes[seed % 5].process, seed);
  pcg64 random(seed, 3);
  const bool lasts = timing == 2 || timing == 3 || (timing == 4 && seed % 12 == 4);
  std::erase_if(model.snapshots, [&](const Snapshot& one) { return one.step % 4 > 0; });
  for (Snapshot& snapshot : model.snapshots) {
    snapshot.length = lasts ? 1 + random(4) : 1;
    for (Link& link : snapshot.links)
      link.weight *= random(8) == 0 ? 0.5 : timing == 5 ? 0.02 : 0.1;
    for (Link& loop : snapshot.self_loops) loop.weight = 1 - (1 - loop.weight) / 5;
  }
  for (double& self_loop : model.self_loops) self_loop = 0.9 + 0.08 * uniform(random);
  for (double& chance : model.waning) chance /= 5;
  if (timing == 4) {
    model.calendar = {8, {3, 0, 1, 1, 0}};
    model.period = 40;
  }
  return model;
}

Model disjoint_copies(const Model& model, std::size_t copies) {
  Model all = model;
  const auto append = [](auto& to, const auto& from) {
    to.insert(to.end(), from.begin(), from.end());
  };
  for (std::size_t copy = 1; copy < copies; ++copy) {
    const auto offset = static_cast<Node>(all.nodes());
    const auto append_links = [offset](std::vector<Link>& to, const std::vector<Link>& from) {
      for (const Link& link : from) {
        to.push_back({link.source + offset, link.target + offset, link.weight});
      }
    };
    for (std::size_t snapshot = 0; snapshot < model.snapshots.size(); ++snapshot) {
      append_links(all.snapshots[snapshot].links, model.snapshots[snapshot].links);
      append_links(all.snapshots[snapshot].self_loops, model.snapshots[snapshot].self_loops);
    }
    for (const std::string& label : model.labels) {
      all.labels.push_back(label + "." + std::to_string(copy));
    }
    append(all.self_loops, model.self_loops);
    append(all.activation, model.activation);
    append(all.waning, model.waning);
    append(all.initial.probability, model.initial.probability);
    append(all.initial.immune, model.initial.immune);
  }
  return all;
}

Model random_network_model(std::size_t nodes, std::size_t degree, double weight, double spread,
                           std::size_t steps) {
  pcg64 random(nodes);
  std::set<std::pair<Node, Node>> pairs;
  while (pairs.size() < nodes * degree / 2) {
    const auto a = static_cast<Node>(random(nodes));
    const auto b = static_cast<Node>(random(nodes));
    if (a < b) pairs.insert({a, b});
  }
  std::vector<Link> links;
  for (const auto& [a, b] : pairs) {
    const double own = weight * (1 + spread * (2 * uniform(random) - 1));
    links.insert(links.end(), {{a, b, own}, {b, a, own}});
  }
  Model model =
      model_from_links({links}, std::vector(nodes, 1 / static_cast<double>(nodes)), steps);
  model.initial.count = 1;
  model.self_loops.assign(nodes, 0.8);
  return model;
}

}  // namespace transnn::testing
