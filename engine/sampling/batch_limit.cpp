#include "sampling/batch_limit.hpp"

#include <tbb/task_arena.h>

#include <algorithm>

#include "sampling/history.hpp"
#include "transnn/features.hpp"
#include "transnn/records.hpp"

namespace transnn::sampling {
namespace {

constexpr double event_row_bytes = 5 * sizeof(std::uint64_t);
/// Only the cases are held, which are at most half of the changes.
constexpr double move_bytes = sizeof(Change) / 2.0;
/// For all the batches in flight.
constexpr double moves_in_flight = 1e8;

/// A short batch takes as long for a dense step as a whole block, so a large network gets more.
double rows_a_batch(const Model& model) {
  return std::max(2e5, 32 * static_cast<double>(model.nodes()));
}

template <typename Kind>
const Kind* counter_in(const Counters& counters, CounterName<Kind> name) {
  const auto found = counters.find(name.name);
  return found != counters.end() ? std::get_if<Kind>(&found->second) : nullptr;
}

}  // namespace

double most_changes(const Model& model) {
  const auto steps = static_cast<double>(model.steps + 1);
  const StateTable table = states_of(model);
  double each = static_cast<double>(table.size()) - 1;
  if (has_feature(model, Feature::repeated_infection)) {
    // A node passes through the slowest state at most once a round.
    double rate = 1;
    for (const StateRow& row : table) {
      if (!row.period.leaving.empty()) rate = std::min(rate, std::ranges::max(row.period.leaving));
    }
    each = (each + 1) * (1 + rate * steps);
  }
  return static_cast<double>(model.nodes()) * std::clamp(each, 1.0, steps);
}

double recording_bytes(const Model& model, const Recorded& recorded, std::uint64_t trajectories) {
  const auto nodes = static_cast<double>(model.nodes());
  const double threads = tbb::this_task_arena::max_concurrency();
  const auto changes = [&](std::uint64_t wanted) {
    return static_cast<double>(std::min(wanted, trajectories)) * most_changes(model);
  };
  double bytes = 0;
  if (recorded.events > 0) {
    bytes +=
        event_row_bytes * std::min(changes(recorded.events), 4 * threads * rows_a_batch(model));
  }
  if (!recorded.transmissions) return bytes;
  double links = 0;
  for (const Snapshot& snapshot : model.snapshots)
    links += static_cast<double>(snapshot.links.size());
  const double pairs = std::min({links, nodes * nodes, changes(trajectories)});
  const double moves =
      std::min(changes(static_cast<std::uint64_t>(threads) * block_lanes), moves_in_flight);
  return bytes + move_bytes * moves + (threads + 2) * (64 * nodes + 4 * sizeof(Frequency) * pairs);
}

BatchLimit::BatchLimit(const Model& model, const SamplerSettings& settings, bool keeps_moves,
                       std::size_t in_flight)
    : recorded_(settings.recorded),
      keeps_moves_(keeps_moves && settings.recorded.transmissions),
      states_(static_cast<double>(states_of(model).size())),
      row_budget_(rows_a_batch(model)),
      move_budget_(moves_in_flight / static_cast<double>(in_flight)),
      changes_(recorded_.events > 0 || keeps_moves_ ? most_changes(model) : 0),
      mean_changes_(changes_) {}

std::uint64_t BatchLimit::cut(std::uint64_t first, std::uint64_t end) const {
  constexpr double plain_rows = 1 << 17;
  const double changes = std::max(mean_changes_.load(), 1.0);
  auto most = static_cast<double>(end - first);
  const auto limit = [&](std::uint64_t recorded_end, double fitting) {
    if (first < recorded_end && fitting < static_cast<double>(recorded_end - first)) {
      most = std::min(most, fitting);
    }
  };
  limit(recorded_.trajectories, plain_rows);
  limit(recorded_.curves, block_lanes);
  limit(recorded_.events, row_budget_ / changes);
  if (keeps_moves_ && changes * block_lanes > move_budget_) limit(end, move_budget_ / changes);
  const std::uint64_t reach = first + std::max<std::uint64_t>(static_cast<std::uint64_t>(most), 1);
  if (reach >= end) return end;
  const std::uint64_t whole_blocks = reach / block_lanes * block_lanes;
  return whole_blocks > first ? whole_blocks : reach;
}

void BatchLimit::add(const Batch& batch) {
  const Counters& counters = batch.policies.front().counters;
  if (const Frequencies* generations = counter_in(counters, counters::generations)) {
    for (const Frequency& cases : *generations) {
      changes_ += states_ * static_cast<double>(cases.trajectories);
    }
  } else if (batch.end <= recorded_.events) {
    const TrajectoryRows& rows = *counter_in(counters, counters::events);
    changes_ += static_cast<double>(rows.values.size()) / static_cast<double>(rows.columns);
  } else {
    return;
  }
  trajectories_ += static_cast<double>(batch.end - batch.first);
  mean_changes_ = changes_ / trajectories_;
}

}  // namespace transnn::sampling
