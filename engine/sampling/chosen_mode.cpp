#include "sampling/chosen_mode.hpp"

#include <memory>
#include <utility>

#include "inference/given_runner.hpp"
#include "sampling/block_runner.hpp"
#include "sampling/events/event_load.hpp"

namespace transnn::sampling {

ChosenMode::ChosenMode(const Model& of_model, SamplerSettings with, const Monitor& monitor)
    : model(of_model), settings(std::move(with)) {
  const Fitness fitness = event_fitness(model, settings);
  if (fitness != Fitness::unfit) {
    std::vector<EventLoad> loads;
    for (const EventPlan& plan : events.emplace(model, settings, monitor).plans) {
      loads.push_back(pilot_load(plan, monitor));
    }
    block_effort = event_effort(model, settings, loads);
    if (fitness == Fitness::needed || are_events_quicker(model, loads.front())) return;
    events.reset();
  }
  block_effort = block_effort_of(stepped.emplace(model, settings, monitor));
}

ChosenMode::Runner ChosenMode::make_runner(
    const Monitor& monitor, const std::function<void(std::uint64_t)>& on_progress) const {
  if (stepped) {
    return std::bind_front(&BlockRunner::run,
                           std::make_shared<BlockRunner>(*stepped, monitor, on_progress));
  }
  if (!events) return {};
  if (!settings.given.empty()) {
    return std::bind_front(&inference::GivenRunner::run,
                           std::make_shared<inference::GivenRunner>(*events, on_progress));
  }
  return std::bind_front(&EventRunner::run, std::make_shared<EventRunner>(*events, on_progress));
}

double ChosenMode::progress_in(std::uint64_t first, std::uint64_t end) const {
  if (events) return static_cast<double>(end - first);
  const std::uint64_t blocks = (end - 1) / block_lanes - first / block_lanes + 1;
  return static_cast<double>(blocks) *
         static_cast<double>(settings.policies.size() * (model.steps + 1));
}

}  // namespace transnn::sampling
