// The prices of the tightened floor. With v = d the least of R_k is at x = Y, which gives the basic
// floor. Higher prices raise the bound until the least moves away from Y, and a backward pass stops
// just there. Under a budget the best prices are far higher, and have shortfalls at most steps. The
// bound is concave in them, so stochastic gradient ascent goes on from that pass.

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "control/costs.hpp"
#include "control/floor/branching.hpp"
#include "control/floor/floors.hpp"

namespace transnn {
namespace {

/// The pilots' envelopes, step by step, until Y has fallen to a thousandth of its start.
std::vector<std::vector<Envelope>> fly_envelopes(const FloorProblem& problem, std::uint64_t seed) {
  const std::size_t most = std::min(most_tightened_steps, problem.model->steps);
  std::vector steps(most, std::vector<Envelope>(floor_pilots));
  in_parallel(floor_pilots, 4, [&](std::size_t first, std::size_t last) {
    EnvelopeWalk walk(problem);
    for (std::size_t pilot = first; pilot < last; ++pilot) {
      problem.monitor->poll();
      walk.start(trajectory_key(seed, DrawsFor::floor_fit, pilot));
      for (std::size_t step = 0; step < most; ++step) {
        steps[step][pilot] = walk.now();
        walk.advance(step, true);
      }
    }
  });
  const auto infected = [](const std::vector<Envelope>& pilots) {
    std::size_t sum = 0;
    for (const Envelope& pilot : pilots) sum += pilot.y.size();
    return sum;
  };
  while (!steps.empty() && 1000 * infected(steps.back()) <= infected(steps.front()))
    steps.pop_back();
  return steps;
}

/// Fits v(k) to the pilots' envelopes at one step, given v(k+1).
class StepFit {
 public:
  StepFit(const FloorProblem& problem, std::size_t step, std::span<const Envelope> pilots,
          std::span<const double> next_v)
      : problem_(&problem), step_(step), pilots_(pilots), next_v_(next_v) {}

  /// Goes from d(k) towards c plus each node's mean share, as far as the shortfall stays slight.
  void fit(std::uint64_t key, std::span<double> v) const {
    constexpr double furthest = 1.28;
    constexpr double slight = 0.03;  // Of what the higher prices add to the worth of Y.
    const std::span<const double> d = problem_->d->row(step_);
    const std::vector<double> shares = mean_shares(key);
    const auto set_prices = [&](double way) {
      for (std::size_t j = 0; j < v.size(); ++j) {
        v[j] = d[j] + way * std::max(0.0, problem_->control.cost_of(j) + shares[j] - d[j]);
      }
    };
    set_prices(1);
    double allowed = 0;
    for (const Envelope& pilot : pilots_) {
      for (const Node j : pilot.y) allowed += slight * (v[j] - d[j]);
    }
    double way = 0;
    for (int halving = 1; halving <= 6; ++halving) {
      const double stride = std::ldexp(furthest, -halving);
      set_prices(way + stride);
      if (total_shortfall(v) <= allowed) way += stride;
    }
    set_prices(way);
  }

 private:
  /// Calls `visit(pilot, its residual)` on several threads.
  template <typename Visit>
  void for_each_pilot(const Visit& visit) const {
    const std::size_t work = pilots_.size() * step_work(*problem_->model, step_);
    for_pieces(pilots_.size(), work, [&](std::size_t first, std::size_t last) {
      Residual residual(*problem_->model, problem_->control);
      for (std::size_t pilot = first; pilot < last; ++pilot) {
        problem_->monitor->poll();
        residual.pose(problem_->out_of.at(step_), pilots_[pilot].y, pilots_[pilot].z, next_v_);
        visit(pilot, residual);
      }
    });
  }

  /// Over the pilots, each in a random order and in its reverse.
  std::vector<double> mean_shares(std::uint64_t key) const {
    const std::size_t nodes = next_v_.size();
    Table<double> shares(pilots_.size(), nodes);
    for_each_pilot([&](std::size_t pilot, Residual& residual) {
      pcg64 random = stream_of(mix(key + pilot));
      std::vector<Node> order(nodes);
      for (Node j = 0; j < nodes; ++j) {
        order[j] = j;
        std::swap(order[j], order[random(std::uint64_t{j} + 1)]);
      }
      residual.add_shares(order, shares.row(pilot));
      std::ranges::reverse(order);
      residual.add_shares(order, shares.row(pilot));
    });
    std::vector<double> mean(nodes);
    for (std::size_t pilot = 0; pilot < shares.rows; ++pilot) {
      add_multiple(mean, 0.5 / static_cast<double>(shares.rows), shares.row(pilot));
    }
    return mean;
  }

  double total_shortfall(std::span<const double> v) const {
    std::vector<double> shortfalls(pilots_.size());
    for_each_pilot(
        [&](std::size_t pilot, Residual& residual) { shortfalls[pilot] = residual.shortfall(v); });
    return sum_of(shortfalls);
  }

  const FloorProblem* problem_;
  std::size_t step_;
  std::span<const Envelope> pilots_;
  std::span<const double> next_v_;
};

/// The slopes of the floor in each price, along one trajectory at a time.
class Slopes {
 public:
  Slopes(const FloorProblem& problem, const FloorPrices& prices)
      : problem_(&problem),
        prices_(&prices),
        walk_(problem),
        branching_(*problem.model, problem.control,
                   envelope_splits(*problem.model, problem.control)),
        threats_(*problem.model, problem.control) {}

  // A step's value is R_k at its worst state, less the prices' terms at Y.
  void add(std::uint64_t key, Table<double>& slopes) {
    walk_.start(key);
    const Envelope& now = walk_.now();
    for (std::size_t step = 0; step < prices_->raised_steps && !now.z.empty(); ++step) {
      const StepLinks& out_of = problem_->out_of.at(step);
      const std::span<const double> next_v = prices_->v.row(step + 1);
      branching_.bound(out_of, now, prices_->v.row(step), next_v);
      for (const Node j : branching_.worst_state().subspan(now.y.size())) slopes(step, j) -= 1;
      threats_.set(out_of, branching_.worst_state());
      for (const Node i : threats_.threatened()) {
        const Escape escape = threats_.escape(i);
        const double gain = next_v[i] * escape.risk_averted() - problem_->control.dose_cost_of(i);
        slopes(step + 1, i) += 1 - (gain >= branching_.dose_price() ? escape.dosed : escape.plain);
      }
      threats_.set(out_of, now.y);
      for (const Node i : threats_.threatened())
        slopes(step + 1, i) -= 1 - threats_.escape(i).dosed;
      walk_.advance(step, true);
    }
  }

 private:
  const FloorProblem* problem_;
  const FloorPrices* prices_;
  EnvelopeWalk walk_;
  Branching branching_;
  ThreatenedNodes threats_;
};

/// Moves the logarithm of each price by its slope over that slope's usual size (RMSProp).
void ascend(const FloorProblem& problem, std::uint64_t seed, FloorPrices& prices) {
  constexpr std::size_t groups = 4;
  Table<double>& v = prices.v;
  const Table<double> zeros(prices.raised_steps + 1, v.columns);
  Table<double> squares = zeros;
  for (std::size_t round = 0; round < ascent_rounds; ++round) {
    problem.monitor->poll();
    std::vector slopes(groups, zeros);
    in_parallel(groups, 1, [&](std::size_t first, std::size_t last) {
      Slopes along(problem, prices);
      for (std::size_t pilot = first * ascent_pilots / groups;
           pilot < last * ascent_pilots / groups; ++pilot) {
        along.add(trajectory_key(seed, DrawsFor::floor_ascent, round * ascent_pilots + pilot),
                  slopes[pilot * groups / ascent_pilots]);
      }
    });
    const double stride = 0.15 * (1 - static_cast<double>(round) / ascent_rounds);
    const double memory = std::min(0.9, 1 - 1 / static_cast<double>(round + 1));
    for (std::size_t step = prices.raised_steps; step-- > 1;) {
      const StepLinks& out_of = problem.out_of.at(step);
      for (std::size_t j = 0; j < v.columns; ++j) {
        double slope = 0;
        for (const Table<double>& group : slopes) slope += group(step, j);
        double& square = squares(step, j);
        square = memory * square + (1 - memory) * slope * slope;
        // No infection costs more than a lone one that gets no dose.
        double most = problem.control.cost_of(j) + out_of.self_loops[j] * v(step + 1, j);
        for (const auto& [i, w] : out_of.of(j)) most += w * v(step + 1, i);
        const double moved = v(step, j) * std::exp(stride * slope / std::sqrt(square + 1e-6));
        v(step, j) = std::max((*problem.d)(step, j), std::min(moved, most));
      }
    }
  }
}

}  // namespace

FloorPrices fit_floor_prices(const FloorProblem& problem, std::uint64_t seed) {
  const std::vector<std::vector<Envelope>> pilots = fly_envelopes(problem, seed);
  FloorPrices prices{*problem.d, pilots.size()};
  // At step 0 the envelope is one state, so the prices do not matter.
  for (std::size_t step = pilots.size(); step-- > 1;) {
    StepFit(problem, step, pilots[step], prices.v.row(step + 1))
        .fit(trajectory_key(seed, DrawsFor::floor_fit, floor_pilots + step), prices.v.row(step));
  }
  if (envelope_splits(*problem.model, problem.control) > 0) {
    prices.raised_steps = std::min(most_tightened_steps, problem.model->steps);
    ascend(problem, seed, prices);
  }
  return prices;
}

}  // namespace transnn
