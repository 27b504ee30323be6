// The paper's rule, iterated from u = 0: run p forward and lambda backward under u, and then set
//
//   u_i(k) = 1  iff  Delta H_i(k) < 0.
//
// H is a sum over the nodes, so under a budget its least has the most negative Delta H. That is
// only a necessary condition for the least J2, and the iteration can cycle.

#include <algorithm>
#include <functional>
#include <string_view>
#include <vector>

#include "control/open_loop/horizon.hpp"
#include "control/price.hpp"

namespace transnn::open_loop {
namespace {

std::size_t fingerprint(const Schedule& schedule) {
  return std::hash<std::string_view>()(
      {reinterpret_cast<const char*>(schedule.values.data()), schedule.values.size()});
}

}  // namespace

RuleResult follow_rule(Horizon& horizon) {
  const std::size_t most_sweeps =
      std::clamp<std::size_t>(1'000'000'000 / horizon.sweep_work(), 20, 200);
  Rollout rollout = horizon.roll_out(horizon.uniform_schedule(false));
  RuleResult result{.rollout = horizon.blank_rollout()};
  result.rollout = rollout;  // The copy goes into pages touched between polls.
  Schedule next = rollout.schedule;
  std::vector<std::size_t> met = {fingerprint(next)};
  while (result.sweeps < most_sweeps) {
    ++result.sweeps;
    const auto worth = [](const DoseDecision& decision) {
      return -decision.delta_h() - tie_excess * decision.dose_cost;
    };
    horizon.backward(rollout, worth, next, Under::rollout);
    if (next == rollout.schedule)
      return {std::move(rollout), RuleOutcome::converged, result.sweeps};
    const std::size_t print = fingerprint(next);
    if (std::find(met.begin(), met.end(), print) != met.end()) {
      result.outcome = RuleOutcome::cycled;
      break;
    }
    met.push_back(print);
    std::swap(rollout.schedule, next);
    horizon.forward(rollout);
    if (rollout.beats(result.rollout)) result.rollout = rollout;
  }
  return result;
}

}  // namespace transnn::open_loop
