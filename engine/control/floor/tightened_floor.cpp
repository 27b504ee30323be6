// The tightened floor. For any prices v with the terminal cost as v(T), and g_i as in the index
// policy,
//
//   V_0 >= sum_j v_j(0) P(X_j(0) = 1) + E sum_{k < T} min_{Y(k) <= x <= Z(k)} R_k(x),
//   R_k(x) = sum_j (c_j - v_j(k)) x_j + sum_i g_i(x).
//
// On the same draws, Y infects node i with chance rho_i(Y, 1), and Z with chance
// min(rho_i(Z, 0), rho_i(Z, 1) + dose_i / d_i(k+1)). The optimal policy's state lies between them.
// Under a budget a dose that pays may be withheld, so Z then has the chance rho_i(Z, 0).
//
// With v = d the least is at x = Y, which gives the basic floor. Higher prices raise the bound
// until the least moves away from Y, and the fit stops just there.
//
// The prices' terms at Y have the mean zero, and are left out. A trajectory's value is then
//
//   that of the basic floor with v in the place of d, less sum_k shortfall_k,
//
// where the shortfall is R_k(Y) less the minimum. Only that is negative, and it is at most
// sum_j (v_j(k) - d_j(k)). A trajectory whose shortfalls pass an allowance goes on at the prices d,
// which have none. So its value has a known least, which a guaranteed interval needs.
// docs/appendix/proofs.md has the proof.

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "control/floor/floors.hpp"
#include "control/floor/residual.hpp"

namespace transnn {
namespace {

struct FloorProblem {
  const Model* model;
  Control control;
  const Table<double>* d;
  const Monitor* monitor;
  Starts starts;
  LinksByNode out_of;
};

/// One trajectory of Y and Z at a time.
class EnvelopeWalk {
 public:
  explicit EnvelopeWalk(const FloorProblem& problem)
      : problem_(&problem), threats_(*problem.model, problem.control) {}

  const Envelope& now() const { return now_; }

  void start(std::uint64_t key) {
    random_ = stream_of(key);
    problem_->starts.draw(random_, now_.y);
    now_.z = now_.y;
  }

  /// Z is left empty for good once it is not `needed`.
  void advance(std::size_t step, bool needed) {
    const std::uint64_t key = random_();
    threats_.set(problem_->out_of.at(step), now_.y);
    threats_.advance(
        now_.y, [&](Node i, const Escape& escape) { return node_draw(key, i) < 1 - escape.dosed; });
    if (!needed) now_.z.clear();
    const Control& control = problem_->control;
    const bool is_scarce = is_rationed(control, problem_->model->nodes());
    threats_.set(problem_->out_of.at(step), now_.z);
    threats_.advance(now_.z, [&](Node i, const Escape& escape) {
      const double draw = node_draw(key, i);
      return draw < 1 - escape.plain &&
             (is_scarce ||
              (draw - (1 - escape.dosed)) * (*problem_->d)(step + 1, i) <= control.dose_cost_of(i));
    });
  }

 private:
  const FloorProblem* problem_;
  ThreatenedNodes threats_;
  pcg64 random_;
  Envelope now_;
};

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
        residual.pose(problem_->out_of.at(step_), pilots_[pilot], next_v_);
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

}  // namespace

FloorSample sample_tightened_floor(const Model& model, const Control& control,
                                   const Table<double>& d, std::uint64_t trajectories,
                                   std::uint64_t seed, const Monitor& monitor) {
  const FloorProblem problem{&model,
                             control,
                             &d,
                             &monitor,
                             Starts(model.initial),
                             {model, LinksByNode::Direction::out_of, monitor}};
  const std::vector<std::vector<Envelope>> pilots = fly_envelopes(problem, seed);
  const std::size_t raised_steps = pilots.size();
  Table<double> v = d;
  double largest_shortfall = 0;
  // At step 0 the envelope is one state, so the prices do not matter.
  for (std::size_t step = raised_steps; step-- > 1;) {
    StepFit(problem, step, pilots[step], v.row(step + 1))
        .fit(trajectory_key(seed, DrawsFor::floor_fit, floor_pilots + step), v.row(step));
    const auto raise = [&](std::size_t j) { return v(step, j) - d(step, j); };
    largest_shortfall = std::max(largest_shortfall, sum_terms(0, v.columns, raise));
  }
  const double allowance = largest_shortfall / 8;
  const auto fill = [&](std::uint64_t number, std::span<double> values) {
    EnvelopeWalk walk(problem);
    Residual residual(model, control);
    Pacer pacer(monitor);
    for (double& value : values) {
      walk.start(trajectory_key(seed, DrawsFor::tightened_floor, number++));
      const Envelope& now = walk.now();
      const Table<double>* prices = &v;
      double left = allowance;
      value = 0;
      for (std::size_t step = 0; step < model.steps && !(now.y.empty() && now.z.empty()); ++step) {
        pacer.poll(step_work(model, step));
        const auto shortfall_before = [&, own = prices->row(step)](const Table<double>& next) {
          residual.pose(problem.out_of.at(step), now, next.row(step + 1));
          return residual.shortfall(own);
        };
        double shortfall = shortfall_before(*prices);
        if (shortfall > left && prices == &v) shortfall = shortfall_before(*(prices = &d));
        left -= shortfall;
        value += residual.cost_at_y() - shortfall;
        walk.advance(step, prices == &v && step + 1 < raised_steps);
      }
      value += cost_of_cases(control, now.y, true);
    }
  };
  return sample_values(trajectories,
                       {-allowance - largest_shortfall, largest_value(model, control, v)}, fill,
                       monitor);
}

}  // namespace transnn
