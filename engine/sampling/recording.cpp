#include "sampling/recording.hpp"

#include <utility>

namespace transnn::sampling {

Recorders::Recorders(const Model& model, std::span<const RecorderFactory> factories) {
  for (const RecorderFactory& make : factories) {
    std::unique_ptr<Recorder> recorder = make(model);
    if (!recorder) continue;
    const Needs needs = recorder->needs();
    if (needs.start) of_start_.push_back(recorder.get());
    if (needs.later_steps) of_later_steps_.push_back(recorder.get());
    need_spread_ = need_spread_ || needs.spread;
    all_.push_back(std::move(recorder));
  }
}

void Recorders::begin() {
  for (const auto& recorder : all_) recorder->begin();
}

void Recorders::record(const StepView& view) {
  for (Recorder* recorder : view.step == 0 ? of_start_ : of_later_steps_) recorder->record(view);
}

void Recorders::finish(Lanes used, const LaneTotals& totals) {
  for (const auto& recorder : all_) recorder->finish(used, totals);
}

Counters Recorders::take(std::uint64_t trajectories) {
  Counters counters;
  for (const auto& recorder : all_) recorder->write(trajectories, counters);
  return counters;
}

void Recording::begin(Recorders& recorders) {
  recorders_ = &recorders;
  recorders.begin();
  totals_ = {.tracks_spread = recorders.need_spread()};
  if (has_costs_) infections_ = {};
}

void Recording::record(std::size_t step, const InfectedNodes& infected) {
  recorders_->record({step, shown_, totals_, infected});
  totals_.immune_change = 0;
  totals_.incidence = 0;
  if (has_costs_ && step < model_.steps) {
    shown_.for_each(
        [&](std::size_t, std::size_t lane) { infections_[lane] += totals_.infected[lane]; });
  }
  // Counting a range's cases is a pass of its own, and a list that comes a little late costs less.
  if (shown_.is_list() || step % 4 == 0) drop_ended();
}

// A list costs about four times as much for each lane as a range does.
void Recording::drop_ended() {
  if (!shown_.is_list() && 4 * count_running(shown_, totals_) >= shown_.size()) return;
  std::size_t size = 0;
  shown_.for_each([&](std::size_t, std::size_t lane) {
    running_[size] = static_cast<std::uint16_t>(lane);
    size += totals_.has_case(lane) ? 1U : 0U;
  });
  shown_ = LaneSet(std::span(running_).first(size));
}

}  // namespace transnn::sampling
