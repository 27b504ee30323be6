// The receding-horizon policy, which looks h steps ahead:
//
//   u_k(x) = the first action of the schedule of least J2 over steps k..k+h, from p(k) = x.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>
#include <string>

#include "control/costs.hpp"
#include "control/index/pilots.hpp"
#include "control/open_loop/horizon.hpp"
#include "control/receding/action_cache.hpp"
#include "exact/limits.hpp"
#include "transnn/control.hpp"

namespace transnn {
namespace receding {
namespace {

/// A plan's phase in the period, its length, and whether it ends at step T. Steps that agree on
/// these pose the same problem.
using Window = std::array<std::uint32_t, 3>;

std::size_t packed_bytes(std::size_t nodes) { return (nodes + 7) / 8; }

std::size_t entry_bytes(const Model& model) {
  return sizeof(Window) + 2 * packed_bytes(model.nodes());
}

std::string pack_flags(std::span<const std::uint8_t> flags) {
  std::string packed(packed_bytes(flags.size()), '\0');
  for (std::size_t node = 0; node < flags.size(); ++node) {
    packed[node / 8] = static_cast<char>(packed[node / 8] | (flags[node] != 0 ? 1 : 0) << node % 8);
  }
  return packed;
}

/// The steps of a plan made at `step`: that one, and those whose infections it counts, up to
/// `last`.
std::size_t plan_steps(const RecedingSettings& settings, std::size_t step, std::size_t last) {
  return 1 + std::min(last - step, settings.look_ahead.value_or(last));
}

void require_valid_look_ahead(const RecedingSettings& settings) {
  if (settings.look_ahead == 0U) {
    throw InputError(Refusal{
        .key = "control.look_ahead",
        .problem = "control.look_ahead is 0; it must be at least 1, or absent to plan to the end"});
  }
}

class Receding {
 public:
  Receding(const Model& model, const Control& control, const RecedingSettings& settings,
           const Monitor& monitor)
      : model_(&model),
        control_(control),
        settings_(settings),
        monitor_{.cancelled = monitor.cancelled},
        dynamics_(model, monitor),
        cache_(settings.cache_bytes, entry_bytes(model)) {}

  void act(std::size_t step, std::span<const std::uint8_t> infected,
           std::span<std::uint8_t> vaccinate) {
    const std::size_t nodes = model_->nodes();
    if (step >= model_->steps || infected.size() != nodes || vaccinate.size() != nodes) {
      throw InputError(
          fmt::format("the receding policy was asked about step {} and {} nodes; its model has {} "
                      "steps and {} nodes",
                      step, infected.size(), model_->steps, nodes));
    }
    const std::size_t steps = plan_steps(settings_, step, dosing_steps(*model_, control_));
    const auto is_healthy = [](std::uint8_t state) { return state == 0; };
    if (steps == 1 || std::all_of(infected.begin(), infected.end(), is_healthy)) return;
    const Window window = {static_cast<std::uint32_t>(step % model_->period),
                           static_cast<std::uint32_t>(steps),
                           step + steps > model_->steps ? 1U : 0U};
    std::string key = pack_flags(infected);
    key.append(reinterpret_cast<const char*>(window.data()), sizeof window);
    const std::string action =
        cache_.find_or_solve(key, [&] { return first_action(step, steps, infected); });
    for (std::size_t node = 0; node < nodes; ++node) {
      vaccinate[node] = static_cast<std::uint8_t>(action[node / 8] >> node % 8 & 1);
    }
  }

 private:
  std::string first_action(std::size_t step, std::size_t steps,
                           std::span<const std::uint8_t> infected) const {
    std::vector<double> start(infected.size());
    for (std::size_t node = 0; node < start.size(); ++node)
      start[node] = infected[node] != 0 ? 1 : 0;
    open_loop::Horizon horizon(dynamics_, control_, step, steps, std::move(start), monitor_);
    open_loop::Rollout rollout = open_loop::follow_rule(horizon).rollout;
    if (settings_.refine) rollout = open_loop::refine_schedule(horizon, std::move(rollout));
    return pack_flags(rollout.schedule.row(0));
  }

  const Model* model_;
  Control control_;
  RecedingSettings settings_;
  Monitor monitor_;
  open_loop::Dynamics dynamics_;
  ActionCache cache_;
};

/// The effort of a search for each of so many states at each step.
Effort solving_effort(const Model& model, const RecedingSettings& settings,
                      std::span<const double> states) {
  const auto nodes = static_cast<double>(model.nodes());
  const double step_work = open_loop::mean_step_work(model);
  double work = 0;
  for (std::size_t step = 0; step + 1 < model.steps; ++step) {
    const auto steps = static_cast<double>(plan_steps(settings, step, model.steps - 1));
    work +=
        states[step] * open_loop::search_work(steps * step_work, steps * nodes, settings.refine);
  }
  const double longest =
      model.steps > 0 ? static_cast<double>(plan_steps(settings, 0, model.steps - 1)) : 0;
  const double cache =
      sum_of(states) * static_cast<double>(ActionCache::footprint(entry_bytes(model)));
  return {open_loop::seconds_per_work * work,
          open_loop::dynamics_bytes(model) +
              (open_loop::rollout_bytes_per_cell * longest + 64) * nodes +
              std::min(cache, static_cast<double>(settings.cache_bytes))};
}

}  // namespace
}  // namespace receding

Effort receding_effort(const Model& model, const RecedingSettings& settings, double trajectories) {
  require_valid(model);
  receding::require_valid_look_ahead(settings);
  std::vector<double> states(model.steps, std::min(trajectories, count_states(model)));
  const auto is_fixed = [](double p) { return p == 0 || p == 1; };
  if (!states.empty() && std::ranges::all_of(model.initial.probability, is_fixed)) {
    states[0] = std::min(states[0], 1.0);
  }
  return receding::solving_effort(model, settings, states);
}

Effort receding_effort(const Model& model, const Control& control, const RecedingSettings& settings,
                       double trajectories) {
  require_valid_problem(model, control);
  const Effort most = receding_effort(model, settings, trajectories);
  const auto forecast = index_fit::forecast(model, control, trajectories, most.seconds);
  if (!forecast) return most;
  const Effort likely = receding::solving_effort(model, settings, forecast->states);
  return {std::min(likely.seconds, most.seconds), most.bytes};
}

Feedback receding_policy(const Model& model, const Control& control,
                         const RecedingSettings& settings, const Monitor& monitor) {
  require_valid_problem(model, control);
  require_supported(model, Method::transnn_control);
  receding::require_valid_look_ahead(settings);
  return [policy = std::make_shared<receding::Receding>(model, control, settings, monitor)](
             std::size_t step, std::span<const std::uint8_t> infected,
             std::span<std::uint8_t> vaccinate) { policy->act(step, infected, vaccinate); };
}

}  // namespace transnn
