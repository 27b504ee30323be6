#include "sampling/recording.hpp"

#include <utility>

namespace transnn::sampling {

namespace {

TRANSNN_LANE_LOOP std::size_t count_running(const LaneSet& lanes, const LaneTotals& totals) {
  std::uint32_t running = 0;
  lanes.for_each(
      [&](std::size_t, std::size_t lane) { running += totals.has_case(lane) ? 1U : 0U; });
  return running;
}

}  // namespace

Recorders make_recorders(const Model& model, const SamplerSettings& settings,
                         std::span<const RecorderFactory> factories) {
  Recorders recorders;
  for (const RecorderFactory& make : factories) {
    if (auto recorder = make(model, settings)) recorders.push_back(std::move(recorder));
  }
  return recorders;
}

Counters counters_of(const Recorders& recorders, std::uint64_t trajectories) {
  Counters counters;
  for (const auto& recorder : recorders) recorder->write(trajectories, counters);
  return counters;
}

Recording::Recording(const Model& model, const SamplerSettings& settings)
    : model_(model), has_costs_(settings.control.has_value()) {
  const Recorded& recorded = settings.recorded;
  totals_.tracks_ever = settings.given_final_size > 0 || recorded.trajectories > 0 ||
                        recorded.final_sizes || !recorded.groups.empty();
}

void Recording::begin(const Recorders& recorders) {
  recorders_ = &recorders;
  totals_ = {.tracks_ever = totals_.tracks_ever,
             .dropped = totals_.dropped,
             .first_trajectory = totals_.first_trajectory};
  for (const auto& recorder : recorders) {
    recorder->begin();
    totals_.tracks_spread |= recorder->needs.spread;
  }
  if (has_costs_) infections_ = {};
}

void Recording::record(std::size_t step, const InfectedNodes& infected) {
  const StepView view = {step, shown_, totals_, infected};
  for (const auto& recorder : *recorders_) {
    if (step == 0 ? recorder->needs.start : recorder->needs.later_steps) recorder->record(view);
  }
  totals_.immune_change = 0;
  totals_.incidence = 0;
  totals_.state_changes = {};
  if (has_costs_ && step < model_.steps) {
    shown_.for_each(
        [&](std::size_t, std::size_t lane) { infections_[lane] += totals_.infected[lane]; });
  }
  // Counting a range's cases is a pass of its own, and a list that comes a little late costs less.
  if (shown_.is_list() || step % 4 == 0) drop_ended();
}

// A list costs about twelve times as much for each lane as a range does, but only four times
// where sizes of outbreaks are counted one by one.
void Recording::drop_ended() {
  const std::size_t ratio = row_of(model_.process).immunity ? 4 : 12;
  if (!shown_.is_list() && ratio * count_running(shown_, totals_) >= shown_.size()) return;
  std::size_t size = 0;
  shown_.for_each([&](std::size_t, std::size_t lane) {
    running_[size] = static_cast<std::uint16_t>(lane);
    size += totals_.has_case(lane) ? 1U : 0U;
  });
  shown_ = LaneSet(std::span(running_).first(size));
}

}  // namespace transnn::sampling
