#include "sampling/block_effort.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "sampling/events/event_load.hpp"
#include "sampling/histogram.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

std::size_t arena_threads() {
  return static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
}

double size_of(const auto& list) { return static_cast<double>(list.size()); }

/// The effort of a run that takes these seconds for a block without control, and so many dense
/// steps.
BlockEffort block_effort_with(const Model& model, const SamplerSettings& settings, double seconds,
                              double dense_steps, bool needs_planes) {
  const auto nodes = static_cast<double>(model.nodes());
  const ProcessRow& process = row_of(model.process);
  double links = 0;
  for (const Snapshot& snapshot : model.snapshots) links += size_of(snapshot.links);
  // Out-links are copied only where the network is directed.
  BlockEffort block = {.plan_bytes = 60 * nodes + 16 * links};
  if (dense_steps > 0) block.plan_bytes += 80 * nodes + (settings.control ? 70 : 35) * links;
  const Control control = settings.control.value_or(Control{});
  const auto steps = static_cast<double>(model.steps);
  double dosing_planes = 0;
  for (const Policy& policy : settings.policies) {
    const PolicyKind kind = kind_of(policy);
    block.seconds += 5e-6 + seconds * (kind == PolicyKind::nobody  ? 1
                                       : kind == PolicyKind::index ? 3
                                                                   : 2);
    const bool is_written_out = reads_planes(policy, control, model.nodes());
    if (kind == PolicyKind::index) {
      block.plan_bytes += 70 * links + 32 * nodes * ((is_written_out ? steps : dense_steps) + 3);
    }
    if (!is_written_out) continue;
    needs_planes = true;
    const DosingEffort dosing = dosing_effort(model, control, kind);
    block.seconds += dosing.seconds;
    dosing_planes = std::max(dosing_planes, dosing.planes);
  }
  const double planes = 2 + (process.immunity ? 2 : 0) + (process.latency ? 1 : 0) +
                        (settings.control ? 1 : 0) +
                        (model.states.empty() ? 0 : static_cast<double>(dense_table_planes(model)));
  const auto group_bytes = static_cast<double>(group_lanes(model.nodes())) / 8;
  block.runner_bytes = 200e3 +
                       nodes * planes * (2 * group_bytes + (needs_planes ? sizeof(BitRow) : 0)) +
                       nodes * dosing_planes * sizeof(BitRow);
  return block;
}

/// The factor by which a small outbreak grows in a step, on the high side: that of a tree in which
/// cases are found in proportion to the weight of their links, in the busiest snapshot.
double guess_growth(const Model& model) {
  double most = 0;
  for (const Snapshot& snapshot : model.snapshots) {
    double sum = 0;
    double squares = 0;
    for_each_target(snapshot.links, [&](std::span<const Link> links) {
      double weight = 0;
      for (const Link& link : links) weight += link.weight;
      sum += weight;
      squares += weight * weight;
    });
    if (sum > 0) most = std::max(most, squares / sum);
  }
  return most + std::ranges::max(model.self_loops);
}

/// Of all the tallies, with this many bytes for a node's count and for a row's histogram.
double tally_bytes(const Model& model, const SamplerSettings& settings, double cell_bytes,
                   double row_bytes) {
  const auto nodes = static_cast<double>(model.nodes());
  const auto rows = static_cast<double>(KeptSteps{model.steps, settings.every}.rows());
  const auto step_rows = static_cast<double>(KeptSteps{model.steps, settings.resolution}.rows());
  return (row_of(model.process).immunity ? 2 : 1) * size_of(tallied_models(model, settings)) *
         (rows * nodes * cell_bytes + row_bytes * step_rows);
}

/// Of a row's histogram of so many trajectories. A pilot may have missed a rare, large outbreak.
double histogram_bytes(const Model& model, const BlockEffort& block, double trajectories) {
  const double values = std::min({static_cast<double>(model.nodes() + 1), trajectories,
                                  4.0 * block_trajectories, block.most_cases + trajectories / 256});
  return 64 + values * sizeof(Frequency);
}

/// Of each batch in flight, in a run of so many trajectories.
double batch_bytes(const Model& model, const SamplerSettings& settings, const BlockEffort& block,
                   std::uint64_t trajectories) {
  if (!block.has_histories) {
    const double row_bytes = sizeof(Histogram) + histogram_bytes(model, block, block_lanes);
    return block.runner_bytes + tally_bytes(model, settings, 2, row_bytes);
  }
  const auto own = static_cast<double>(trajectories_a_batch(block, trajectories));
  const double written_out =
      tally_bytes(model, settings, 4, 4 * static_cast<double>(model.nodes()));
  return block.runner_bytes + tally_bytes(model, settings, 0, 64) +
         std::min(own * block.listed_bytes, written_out);
}

BlockEffort guess_stepped_effort(const Model& model, const SamplerSettings& settings) {
  const std::vector<double>& start = model.initial.probability;
  const double growth = guess_growth(model);
  const double all_entries = block_lanes * static_cast<double>(model.nodes());
  double entries = block_lanes * std::accumulate(start.begin(), start.end(), 0.0);
  const bool starts_immune = !model.initial.immune.empty();
  double seconds = starts_immune ? dense_seconds(model, nullptr) : 0;
  double dense_steps = 0;
  // Of very many steps, a few thousand stand for the others.
  const std::size_t stride = model.steps / 4096 | 1;
  const auto weight = static_cast<double>(stride);
  for (std::size_t step = 0; step < model.steps; step += stride) {
    const double sparse = sparse_seconds(model, entries, entries * growth / 2);
    const double dense = dense_seconds(model, model.snapshot_at(step));
    seconds += weight * std::min(sparse, dense);
    dense_steps += dense < sparse ? weight : 0;
    entries = std::min(entries * std::min(std::pow(growth, weight), all_entries), all_entries);
  }
  return block_effort_with(model, settings, seconds, dense_steps, dense_steps > 0 || starts_immune);
}

}  // namespace

BlockEffort block_effort_of(const Setup& setup) {
  const auto dense_steps =
      static_cast<double>(std::ranges::count(setup.modes.of_step, StepMode::dense));
  return block_effort_with(setup.model, setup.settings, setup.modes.block_seconds, dense_steps,
                           dense_steps > 0 || setup.start.needs_planes());
}

BlockEffort guess_block_effort(const Model& model, const SamplerSettings& settings) {
  const Fitness fitness = event_fitness(model, settings);
  if (fitness == Fitness::unfit) return guess_stepped_effort(model, settings);
  std::vector<EventLoad> loads;
  for (const Model* each : tallied_models(model, settings)) loads.push_back(guess_load(*each));
  const BlockEffort events = event_effort(model, settings, loads);
  if (fitness == Fitness::needed) return events;
  const BlockEffort stepped = guess_stepped_effort(model, settings);
  return stepped.seconds < events.seconds ? stepped : events;
}

std::size_t batches_in_flight(const Model& model, const SamplerSettings& settings,
                              const BlockEffort& block) {
  constexpr double budget = 1 << 30;
  constexpr std::size_t nodes_a_thread = 4096;
  const std::size_t threads = arena_threads();
  if (threads == 1) return 1;
  const auto affordable =
      static_cast<std::size_t>(budget / batch_bytes(model, settings, block, max_trajectories));
  const std::size_t sharers =
      block.has_histories ? 1 : std::max<std::size_t>(model.nodes() / nodes_a_thread, 1);
  return std::clamp(affordable, (threads + sharers - 1) / sharers, 2 * threads);
}

std::uint64_t trajectories_a_batch(const BlockEffort& block, std::uint64_t trajectories) {
  constexpr double batch_seconds = 0.05;
  const auto threads = static_cast<double>(arena_threads());
  const double a_second = block_lanes / block.seconds;
  const double share = std::ceil(static_cast<double>(trajectories) / threads);
  const double wanted = std::min(batch_seconds * a_second, threads == 1 ? share : share / 8);
  if (!block.has_histories) {
    const auto blocks = static_cast<std::uint64_t>(std::ceil(wanted / block_lanes));
    return block_lanes *
           std::clamp<std::uint64_t>(blocks, 1, most_batch_trajectories / block_lanes);
  }
  const double repaying = std::min(20 * block.batch_seconds * a_second, share);
  return static_cast<std::uint64_t>(
      std::clamp<double>(std::max(wanted, repaying), 1, most_event_trajectories));
}

Effort effort_of(const Model& model, const SamplerSettings& settings, const BlockEffort& block,
                 std::uint64_t trajectories) {
  const auto count = static_cast<double>(trajectories);
  const double blocks = block.has_histories ? count / block_lanes : std::ceil(count / block_lanes);
  const double all_batches =
      std::ceil(count / static_cast<double>(trajectories_a_batch(block, trajectories)));
  const double batches =
      std::min(all_batches, static_cast<double>(batches_in_flight(model, settings, block)));
  const double peak_steps =
      24 * size_of(tallied_models(model, settings)) * static_cast<double>(model.steps);
  // The histograms of histories are formed from their moves, which the merger holds meanwhile.
  const double moves = std::min(8 * count * block.listed_bytes,
                                tally_bytes(model, settings, 0, 4 * block.most_cases));
  const double samples = peak_steps + (block.has_histories ? moves : 0) +
                         tally_bytes(model, settings, 8, histogram_bytes(model, block, count));
  // Planning, and the first touch of memory, take about a nanosecond a byte.
  return {block.seconds * blocks + block.batch_seconds * all_batches +
              1e-9 * (block.plan_bytes + samples),
          block.plan_bytes + samples + batch_bytes(model, settings, block, trajectories) * batches};
}

}  // namespace transnn::sampling
