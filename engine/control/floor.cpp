// The floor under every policy's cost. Y is the process with everybody vaccinated at every step.
//
//   e_ij(k) = min over m = w, beta w of  m_ij prod_{l != j} (1 - m_il)
//   d_j(k)  = c + sum_i d_i(k+1) e_ij(k),   d(T) = 0
//   floor   = E sum_{k < T} [ c |Y(k)| + sum_i min(1, d_i(k+1) (rho_i(Y(k), 0) - rho_i(Y(k), 1))) ]
//
// e_ij is the least that an infection of j adds to rho_i, and so d_j the least that it costs.
// docs/control.md proves that the floor is at most V_0.

#include "transnn/floor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "bounds/vectors.hpp"
#include "bounds/work.hpp"
#include "control/frontier.hpp"
#include "exact/chain.hpp"
#include "exact/limits.hpp"
#include "exact/transition.hpp"
#include "transnn/sampler.hpp"
#include "validation/beta.hpp"
#include "validation/mean.hpp"

namespace transnn {
namespace {

void require_floor(const Model& model, const Control& control) {
  require_valid_problem(model, control);
  if (const std::string reason = why_floor_is_unproven(model); !reason.empty()) {
    throw InputError(
        fmt::format("this model has no floor: {}; set control.floor to false", reason));
  }
}

/// d, for steps 0..T.
Table<double> least_prices(const Model& model, const Control& control, const Monitor& monitor) {
  Table<double> d = zero_table<double>(model.steps + 1, model.nodes(), monitor);
  Pacer pacer(monitor);
  std::vector<Escape> before;  // For each link of a row, the product over those before it.
  for (std::size_t step = model.steps; step-- > 0;) {
    std::ranges::fill(d.row(step), control.cost);
    const auto add_row = [&](Node i, double self_loop, std::span<const Link> links) {
      pacer.poll(1 + links.size());
      const auto add = [&](Node j, double w, const Escape& others) {
        d(step, j) += d(step + 1, i) * w * std::min(others.plain, control.beta * others.dosed);
      };
      before.assign(1, Escape{}.with(self_loop, control.beta));
      for (const Link& link : links)
        before.push_back(before.back().with(link.weight, control.beta));
      Escape after;
      for (std::size_t at = links.size(); at-- > 0;) {
        add(links[at].source, links[at].weight,
            {before[at].plain * after.plain, before[at].dosed * after.dosed});
        after = after.with(links[at].weight, control.beta);
      }
      add(i, self_loop, after);
    };
    for_each_row(model, step, 0, model.nodes(), add_row);
  }
  return d;
}

/// The sum inside the floor's expectation, along one trajectory of Y at a time.
class FloorWalk {
 public:
  FloorWalk(const Model& model, const Control& control, const Monitor& monitor)
      : steps_(model.steps), cost_(control.cost), frontier_(model, control.beta), pacer_(monitor) {}

  double value(const Starts& starts, const LinksByNode& out_of, const Table<double>& d,
               pcg64 random) {
    starts.draw(random, infected_);
    pacer_.poll(d.columns);
    double sum = 0;
    for (std::size_t step = 0; step < steps_ && !infected_.empty(); ++step) {
      sum += cost_ * static_cast<double>(infected_.size());
      if (step + 1 == steps_) break;
      frontier_.set(out_of.at(step), infected_);
      pacer_.poll(frontier_.threatened().size());
      frontier_.advance(infected_, [&](Node node, const Escape& escape) {
        sum += std::min(1.0, d(step + 1, node) * escape.risk_averted());
        return to_uniform(random()) >= escape.dosed;
      });
    }
    return sum;
  }

 private:
  std::size_t steps_;
  double cost_;
  Frontier frontier_;
  Pacer pacer_;
  std::vector<Node> infected_;
};

/// The infected node-steps of a trajectory of Y, roughly: as if all nodes were alike.
double dosed_infections(const Model& model, double beta) {
  const auto nodes = static_cast<double>(model.nodes());
  double weights = 0;
  for (const Layer& layer : model.layers) {
    double sum = 0;
    for (const Link& link : layer.links) sum += link.weight;
    weights += sum * static_cast<double>(layer_uses(model, layer, model.steps));
  }
  // Infections find the better-connected nodes, whose links are taken to weigh twice the mean.
  const double spread =
      2 * beta * weights / nodes / std::max(1.0, static_cast<double>(model.steps));
  const double stay = beta * sum_of(model.self_loops) / nodes;
  double share = sum_of(model.initial.probability) / nodes;
  double sum = 0;
  for (std::size_t step = 0; step < model.steps && share > 1e-15; ++step) {
    sum += share;
    share = 1 - (1 - stay * share) / (1 + spread * share);
  }
  return nodes * sum;
}

double floor_trajectory_seconds(const Model& model, const Control& control) {
  const auto nodes = static_cast<double>(model.nodes());
  const auto& start = model.initial.probability;
  const double draws =
      model.initial.count
          ? nodes / 100
          : static_cast<double>(std::ranges::count_if(start, [](double p) { return p > 0; }));
  const double visits =
      dosed_infections(model, control.beta) * (2 + mean_step_links(model) / nodes);
  return 1e-7 + 3e-9 * draws + (nodes < 50'000 ? 1e-8 : 2.5e-8) * visits;
}

}  // namespace

std::string why_floor_is_unproven(const Model& model) {
  const ProcessRow& process = row_of(model.process);
  if (!process.immunity && model.reinfection) return {};
  return fmt::format(
      "its proof needs that vaccinating everybody leaves the fewest infected on every draw, and {}",
      process.immunity
          ? fmt::format("in the process {} a node that is spared now is not immune later",
                        process.name)
          : "without reinfection a node that is infected now can be safer than one that is not");
}

std::uint64_t floor_trajectories(const Model& model, const Control& control, std::uint64_t wanted) {
  require_valid_problem(model, control);
  // With fewer, the interval would be too wide to be of use.
  constexpr double fewest = 64;
  const double node_steps = static_cast<double>(model.steps) *
                            (static_cast<double>(model.nodes()) + mean_step_links(model));
  const double sampler_seconds =
      5e-11 * node_steps * static_cast<double>(std::max(wanted, block_trajectories));
  const double affordable =
      std::max(0.5, sampler_seconds) / floor_trajectory_seconds(model, control);
  return affordable >= static_cast<double>(wanted)
             ? wanted
             : std::min(wanted, static_cast<std::uint64_t>(std::max(affordable, fewest)));
}

Effort floor_effort(const Model& model, const Control& control, std::uint64_t trajectories) {
  require_valid_problem(model, control);
  const auto nodes = static_cast<double>(model.nodes());
  const auto rows = static_cast<double>(model.steps + 1);
  return {1e-8 * rows * (nodes + mean_step_links(model)) +
              static_cast<double>(trajectories) * floor_trajectory_seconds(model, control),
          links_by_node_bytes(model) + (8 * rows + Frontier::bytes_per_node) * nodes};
}

Floor sample_floor(const Model& model, const Control& control, std::uint64_t trajectories,
                   std::uint64_t seed, double confidence, const Monitor& monitor) {
  require_floor(model, control);
  validation::require_confidence(confidence);
  if (trajectories == 0 || trajectories > max_trajectories) {
    throw InputError(fmt::format("the floor was asked for {} trajectories; it takes from 1 to {}",
                                 trajectories, max_trajectories));
  }
  const Table<double> d = least_prices(model, control, monitor);
  const LinksByNode out_of(model, LinksByNode::Direction::out_of, monitor);
  const Starts starts(model.initial);
  validation::Moments moments;
  const std::uint64_t batch = std::clamp<std::uint64_t>(trajectories / 32, 256, 65'536);
  for (std::uint64_t done = 0; done < trajectories; done += batch) {
    monitor.report(static_cast<double>(done) / static_cast<double>(trajectories));
    std::vector<double> values(std::min(batch, trajectories - done));
    in_parallel(values.size(), values.size() / 64 + 1, [&](std::size_t first, std::size_t last) {
      FloorWalk walk(model, control, monitor);
      for (std::size_t at = first; at < last; ++at) {
        const std::uint64_t key = trajectory_key(seed, DrawsFor::floor, done + at);
        values[at] = walk.value(starts, out_of, d, stream_of(key));
      }
    });
    for (const double value : values) validation::observe(moments, value);
  }
  moments.possible = {0, (control.cost + 1) * static_cast<double>(model.nodes() * model.steps)};
  monitor.report(1);
  return {.value = moments.mean,
          .interval = validation::mean_interval(moments, (1 - confidence) / 2),
          .trajectories = trajectories,
          .variance = moments.variance,
          .observed = moments.observed,
          .possible = moments.possible};
}

double exact_floor(const Model& model, const Control& control, const Monitor& monitor) {
  require_floor(model, control);
  require_exact_feasible(model, {control});
  const Table<double> d = least_prices(model, control, monitor);
  std::optional<Transition> transition;
  double doses = 0;
  const auto add_doses = [&](std::size_t step, std::span<const double> law) {
    if (step + 1 >= model.steps) return;
    if (!transition || transition->layer != model.layer_at(step)) {
      transition.emplace(model, step, control.beta);
    }
    Pacer pacer(monitor);
    doses += sum_terms(0, law.size(), [&](std::size_t rank) {
      pacer.poll(model.nodes());
      const double mass = law[transition->state_of_rank(rank)];
      double sum = 0;
      for (std::size_t level = 0; level < model.nodes() && mass > 0; ++level) {
        const double averted = protection(transition->chance(level, rank, false),
                                          transition->chance(level, rank, true));
        sum += std::min(1.0, d(step + 1, transition->order.taken[level]) * averted);
      }
      return mass * sum;
    });
  };
  const Schedule everybody(model.steps, model.nodes(), 1);
  const ExactLaw y = sis_chain_law(model, everybody, {control}, monitor, add_doses);
  return control.cost * y.infections + doses;
}

std::optional<double> excess_at_most(const Interval& cost, const Floor& floor) {
  if (floor.interval.lower > 0) return cost.upper / floor.interval.lower - 1;
  return cost.upper == 0 ? std::optional(0.0) : std::nullopt;
}

}  // namespace transnn
