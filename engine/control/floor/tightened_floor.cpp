// The tightened floor. For any prices v with the terminal cost as v(T), and g_i as in the index
// policy,
//
//   V_0 >= sum_j v_j(0) P(X_j(0) = 1) + E sum_{k < T} min_{Y(k) <= x <= Z(k)} R_k(x),
//   R_k(x) = sum_j (c_j - v_j(k)) x_j + sum_i g_i(x).
//
// The prices' terms at Y have the mean zero, and are left out. A trajectory's value is then
//
//   that of the basic floor with v in the place of d, less sum_k shortfall_k,
//
// where the shortfall is R_k(Y) less the minimum. Only that is negative, and it is at most
// sum_j (v_j(k) - d_j(k)). A trajectory whose value falls below an allowance goes on at the prices
// d, which have none. So its value has a known least, which a guaranteed interval needs.
// docs/appendix/proofs.md has the proof.

#include <algorithm>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "control/floor/branching.hpp"
#include "control/floor/floors.hpp"

namespace transnn {

FloorSample sample_tightened_floor(const Model& model, const Control& control,
                                   const Table<double>& d, std::uint64_t trajectories,
                                   std::uint64_t seed, const Monitor& monitor) {
  const FloorProblem problem{&model,
                             control,
                             &d,
                             &monitor,
                             Starts(model.initial),
                             {model, LinksByNode::Direction::out_of, monitor}};
  const FloorPrices fitted = fit_floor_prices(problem, seed);
  const Table<double>& v = fitted.v;
  std::vector<double> raises(model.steps);
  for (std::size_t step = 0; step < fitted.raised_steps; ++step) {
    raises[step] = sum_terms(0, v.columns, [&](std::size_t j) { return v(step, j) - d(step, j); });
  }
  const double largest_shortfall = raises.empty() ? 0 : std::ranges::max(raises);
  const double allowance = largest_shortfall / 8;
  const std::size_t splits = envelope_splits(model, control);
  const auto fill = [&](std::uint64_t number, std::span<double> values) {
    EnvelopeWalk walk(problem);
    Branching branching(model, control, splits);
    Pacer pacer(monitor);
    for (double& value : values) {
      walk.start(trajectory_key(seed, DrawsFor::tightened_floor, number++));
      const Envelope& now = walk.now();
      const Table<double>* prices = &v;
      value = 0;
      for (std::size_t step = 0; step < model.steps && !(now.y.empty() && now.z.empty()); ++step) {
        pacer.poll(step_work(model, step));
        const auto value_before = [&, own = prices->row(step)](const Table<double>& next) {
          const auto terms = branching.bound(problem.out_of.at(step), now, own, next.row(step + 1));
          return value + terms.cost_at_y - std::min(terms.shortfall, raises[step]);
        };
        double after = value_before(*prices);
        if (after < -allowance && prices == &v) after = value_before(*(prices = &d));
        value = after;
        walk.advance(step, prices == &v && step + 1 < fitted.raised_steps);
      }
      value += cost_of_cases(control, now.y, true);
    }
  };
  return sample_values(trajectories,
                       {-allowance - largest_shortfall, largest_value(model, control, v)}, fill,
                       monitor);
}

}  // namespace transnn
