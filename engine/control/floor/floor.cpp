// The basic floor under every policy's cost. Y is the process with everybody always vaccinated.
//
//   e_ij(k) = min over m = w, beta w of  m_ij prod_{l != j} (1 - m_il)
//   d_j(k)  = c_j + sum_i d_i(k+1) e_ij(k),   d(T) = terminal
//   s_i(k)  = d_i(k+1) (rho_i(Y(k), 0) - rho_i(Y(k), 1))
//   floor   = E sum_{k < T} [ c.Y(k) + min_u sum_i (u_i dose_i + (1 - u_i) s_i(k)) ] + E
//   terminal.Y(T)
//
// The minimum is over the actions within the budget.
// e_ij is the least that an infection of j adds to rho_i, and so d_j the least that it costs.
// docs/appendix/proofs.md proves that the floor is at most V_0.

#include "transnn/floor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "control/costs.hpp"
#include "control/floor/dose_choice.hpp"
#include "control/floor/floors.hpp"
#include "control/trajectory.hpp"
#include "exact/chain.hpp"
#include "exact/limits.hpp"
#include "exact/transition.hpp"
#include "transnn/features.hpp"
#include "transnn/sampler.hpp"
#include "validation/beta.hpp"
#include "validation/betting.hpp"
#include "validation/mean.hpp"

namespace transnn {
namespace {

void require_floor(const Model& model, const Control& control) {
  require_valid_problem(model, control);
  require_supported(model, Method::floor);
}

/// The sum inside the floor's expectation, along one trajectory of Y at a time.
class FloorWalk {
 public:
  FloorWalk(const Model& model, const Control& control, const Monitor& monitor)
      : steps_(model.steps),
        dosing_steps_(dosing_steps(model, control)),
        control_(&control),
        threats_(model, control),
        choice_(control),
        pacer_(monitor) {}

  double value(const Starts& starts, const LinksByNode& out_of, const Table<double>& d,
               pcg64 random) {
    starts.draw(random, infected_);
    pacer_.poll(d.columns);
    double sum = 0;
    for (std::size_t step = 0; step < steps_ && !infected_.empty(); ++step) {
      sum += cost_of_cases(*control_, infected_, false);
      if (step == dosing_steps_) return sum;
      threats_.set(out_of.at(step), infected_);
      pacer_.poll(threats_.threatened().size());
      choice_.clear();
      threats_.advance(infected_, [&](Node node, const Escape& escape) {
        choice_.add(node, d(step + 1, node) * escape.risk_averted());
        return to_uniform(random()) >= escape.dosed;
      });
      sum += choice_.least();
    }
    return sum + cost_of_cases(*control_, infected_, true);
  }

 private:
  std::size_t steps_;
  std::size_t dosing_steps_;
  const Control* control_;
  ThreatenedNodes threats_;
  DoseChoice choice_;
  Pacer pacer_;
  std::vector<Node> infected_;
};

Floor floor_from(const FloorSample& sample, double tail) {
  Floor floor{.value = sample.mean,
              .interval = validation::guaranteed_interval(sample, tail),
              .trajectories = static_cast<std::uint64_t>(sample.count),
              .approximate = validation::mean_interval(sample, tail),
              .moments = Moments(sample)};
  const double capped = validation::guaranteed_interval(sample.capped, tail).lower;
  if (capped > floor.interval.lower) {
    floor.interval.lower = capped;
    floor.moments = sample.capped;
  }
  return floor;
}

Floor higher_floor(const Floor& basic, Floor tightened) {
  tightened.tightened = true;
  Floor floor = tightened.approximate.lower > basic.approximate.lower ? tightened : basic;
  const Floor& surer = tightened.interval.lower > basic.interval.lower ? tightened : basic;
  floor.moments = surer.moments;
  floor.interval = {surer.interval.lower, std::max(basic.interval.upper, tightened.interval.upper)};
  floor.value = std::max(floor.value, floor.interval.lower);
  return floor;
}

/// Well above all but the highest hundredth of the values.
double cap_for(std::vector<double> values) {
  const auto high = values.begin() + static_cast<std::ptrdiff_t>(values.size() * 99 / 100);
  std::ranges::nth_element(values, high);
  return 4 * std::abs(*high);
}

/// Passes on progress as the part from `from` to `to` of the whole.
Monitor part_of(const Monitor& monitor, double from, double to) {
  return {[&monitor, from, to](double share) { monitor.report(from + (to - from) * share); },
          monitor.cancelled};
}

}  // namespace

double largest_value(const Model& model, const Control& control, const Table<double>& prices) {
  // What a budget leaves undone counts at its saving, which is at most the price.
  return largest_cost(control, model.nodes(), model.steps) +
         (is_rationed(control, model.nodes()) ? sum_of(prices.values) : 0);
}

Table<double> least_prices(const Model& model, const Control& control, const Monitor& monitor) {
  Table<double> d = zero_table<double>(model.steps + 1, model.nodes(), monitor);
  Pacer pacer(monitor);
  std::vector<Escape> before;  // For each link of a row, the product over those before it.
  for (std::size_t j = 0; j < d.columns; ++j) d(model.steps, j) = control.terminal_cost_of(j);
  for (std::size_t step = model.steps; step-- > 0;) {
    for (std::size_t j = 0; j < d.columns; ++j) d(step, j) = control.cost_of(j);
    const auto add_row = [&](Node i, double self_loop, std::span<const Link> links) {
      pacer.poll(1 + links.size());
      const double beta = control.beta_of(i);
      const auto add = [&](Node j, double w, const Escape& others) {
        d(step, j) += d(step + 1, i) * w * std::min(others.plain, beta * others.dosed);
      };
      before.assign(1, Escape{}.with(self_loop, beta));
      for (const Link& link : links) {
        before.push_back(before.back().with(link.weight, beta));
      }
      Escape after;
      for (std::size_t at = links.size(); at-- > 0;) {
        add(links[at].source, links[at].weight,
            {before[at].plain * after.plain, before[at].dosed * after.dosed});
        after = after.with(links[at].weight, beta);
      }
      add(i, self_loop, after);
    };
    for_each_row(model, step, 0, model.nodes(), add_row);
  }
  return d;
}

FloorSample sample_values(std::uint64_t trajectories, Interval possible,
                          const TrajectoryValues& fill, const Monitor& monitor) {
  FloorSample sample{{.possible = possible}, {.possible = possible}};
  double cap = 0;
  const std::uint64_t batch = std::clamp<std::uint64_t>(trajectories / 32, 256, 65'536);
  for (std::uint64_t done = 0; done < trajectories; done += batch) {
    monitor.report(static_cast<double>(done) / static_cast<double>(trajectories));
    std::vector<double> values(std::min(batch, trajectories - done));
    in_parallel(values.size(), values.size() / 64 + 1, [&](std::size_t first, std::size_t last) {
      fill(done + first, std::span(values).subspan(first, last - first));
    });
    if (done == 0) cap = cap_for(values);
    for (const double value : values) {
      validation::observe(sample, value);
      validation::observe(sample.capped, std::min(value, cap));
    }
  }
  monitor.report(1);
  return sample;
}

FloorSample sample_basic_floor(const Model& model, const Control& control, const Table<double>& d,
                               std::uint64_t trajectories, std::uint64_t seed,
                               const Monitor& monitor) {
  const LinksByNode out_of(model, LinksByNode::Direction::out_of, monitor);
  const Starts starts(model.initial);
  const auto fill = [&](std::uint64_t number, std::span<double> values) {
    FloorWalk walk(model, control, monitor);
    for (double& value : values) {
      value =
          walk.value(starts, out_of, d, stream_of(trajectory_key(seed, DrawsFor::floor, number++)));
    }
  };
  return sample_values(trajectories, {0, largest_value(model, control, d)}, fill, monitor);
}

std::string why_floor_is_unproven(const Model& model) {
  return why_unsupported(model, Method::floor);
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
  const std::uint64_t tightened = tightened_trajectories(model, control, trajectories);
  // Both intervals hold at once, so that either may be chosen.
  const double tail = (1 - confidence) / (tightened > 0 ? 4 : 2);
  const double split = tightened > 0 ? 0.2 : 1;
  const Floor basic = floor_from(
      sample_basic_floor(model, control, d, trajectories, seed, part_of(monitor, 0, split)), tail);
  if (tightened == 0) return basic;
  const FloorSample other =
      sample_tightened_floor(model, control, d, tightened, seed, part_of(monitor, split, 1));
  return higher_floor(basic, floor_from(other, tail));
}

double exact_floor(const Model& model, const Control& control, const Monitor& monitor) {
  require_floor(model, control);
  require_exact_feasible(model, {control});
  const Table<double> d = least_prices(model, control, monitor);
  std::optional<exact::Transition> transition;
  double doses = 0;
  const auto add_doses = [&](std::size_t step, std::span<const double> law) {
    if (step >= dosing_steps(model, control)) return;
    if (!transition || transition->snapshot != model.snapshot_at(step)) {
      transition.emplace(model, step, control);
    }
    Pacer pacer(monitor);
    DoseChoice choice(control);
    doses += sum_terms(0, law.size(), [&](std::size_t rank) {
      pacer.poll(model.nodes());
      const double mass = law[transition->state_of_rank(rank)];
      choice.clear();
      for (std::size_t level = 0; level < model.nodes() && mass > 0; ++level) {
        const double averted = protection(transition->chance(level, rank, false),
                                          transition->chance(level, rank, true));
        const Node node = transition->order.taken[level];
        choice.add(node, d(step + 1, node) * averted);
      }
      return mass * choice.least();
    });
  };
  const Schedule everybody(model.steps, model.nodes(), 1);
  Control free_doses = control;
  free_doses.dose_cost = 0;
  free_doses.by_node.dose_cost.clear();
  const double cases =
      exact::sis_chain_law(model, everybody, {free_doses}, monitor, add_doses).cost;
  return cases + doses;
}

std::optional<double> excess_at_most(const Interval& cost, const Floor& floor) {
  if (floor.interval.lower > 0) return cost.upper / floor.interval.lower - 1;
  return cost.upper == 0 ? std::optional(0.0) : std::nullopt;
}

}  // namespace transnn
