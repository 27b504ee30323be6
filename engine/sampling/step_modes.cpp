#include "sampling/step_modes.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <string>

#include "sampling/events/event_load.hpp"
#include "sampling/links.hpp"
#include "sampling/start.hpp"

namespace transnn::sampling {
namespace {

/// Follows the uncontrolled process in the sparse mode, in as many lanes as a small budget allows.
/// When it drops lanes, those that are left stand for them.
class Pilot {
 public:
  Pilot(const SparsePlan& plan, const StartPlan& start, const Kernel& kernel,
        const Monitor& monitor)
      : model_(plan.model),
        budget_(std::max<std::size_t>(model_.nodes() / 4, 2048)),
        frontier_(plan, totals_) {
    const double affordable = static_cast<double>(budget_) / (start.entries + 1);
    const Lanes lanes = {0,
                         static_cast<std::size_t>(std::clamp<double>(affordable, 2, most_lanes))};
    weight_ = static_cast<double>(block_lanes) / static_cast<double>(lanes.last);
    if (start.needs_planes()) {
      DenseBlock dense(model_, kernel, totals_, monitor);
      draw_start(start, keys, lanes, frontier_, dense, monitor);
      frontier_.load(dense.state(), 0);
    } else {
      frontier_.start(keys.of(Purpose::sparse_start, 0), lanes);
    }
  }

  /// The entries that a whole block would list now.
  double entries() const { return weight_ * static_cast<double>(frontier_.size()); }

  /// Takes the step, and returns the seconds that a whole block would need for it.
  double advance(std::size_t step) {
    if (frontier_.size() == 0) return 0;
    if (work_ > budget_) halve();
    const std::size_t visited = frontier_.size();
    const std::uint64_t before = frontier_.candidates();
    frontier_.advance(step, keys.of(Purpose::sparse_step, step), {});
    const std::size_t candidates = frontier_.candidates() - before;
    work_ = visited + candidates;
    return weight_ *
           sparse_seconds(model_, static_cast<double>(visited), static_cast<double>(candidates));
  }

 private:
  static constexpr double most_lanes = 64;
  /// No run has a block with this number.
  static constexpr BlockKeys keys = {0, ~std::uint64_t{0}};

  /// Drops every other lane that has somebody infected, but leaves two.
  void halve() {
    BitRow alive{};
    for (const NodeLane entry : frontier_.infected()) alive.set(lane_of(entry));
    BitRow kept{};
    std::size_t seen = 0;
    for_each_lane(alive, [&](std::size_t lane) {
      if (seen++ % 2 == 0) kept.set(lane);
    });
    if (seen < 3) return;
    const double all_entries = entries();
    frontier_.keep_only(kept);
    weight_ = all_entries / static_cast<double>(frontier_.size());
  }

  const Model& model_;
  std::size_t budget_;
  std::size_t work_ = 0;
  double weight_ = 0;
  LaneTotals totals_;
  Frontier frontier_;
};

double change_seconds(const Model& model, double entries) {
  const double planes = (row_of(model.process).immunity ? 3 : 1) + (model.states.empty() ? 0 : 2);
  return 1e-9 *
         (planes * size_factor(model, 2, 5) * 20 * static_cast<double>(model.nodes()) + entries);
}

/// For the sparse and the dense mode: 0 if it supports the model, and otherwise infinity.
std::array<double, 2> unsupported_seconds(const Model& model) {
  std::array<double, 2> seconds{};
  std::string reason;
  for (std::size_t mode = 0; mode < seconds.size(); ++mode) {
    reason = why_unsupported(model, step_modes[mode].supported);
    if (!reason.empty()) seconds[mode] = std::numeric_limits<double>::infinity();
  }
  if (std::ranges::min(seconds) > 0) {
    throw InputError("the sampler does not support this model: " + reason);
  }
  return seconds;
}

bool supports(StepMode mode, const Model& model) {
  if (has_feature(model, Feature::periods) &&
      !(mode == StepMode::dense ? dense_takes_table(model) : sparse_takes_table(model))) {
    return false;
  }
  return why_unsupported(model, step_modes[static_cast<std::size_t>(mode)].supported).empty();
}

ModePlan all_dense(const Model& model) {
  ModePlan modes = {std::vector(model.steps, StepMode::dense),
                    dense_table_seconds(model) * static_cast<double>(model.steps)};
  for (std::size_t step = 0; step < model.steps; ++step) {
    modes.block_seconds += dense_seconds(model, model.snapshot_at(step));
  }
  return modes;
}

}  // namespace

double size_factor(const Model& model, double in_last_cache, double in_memory) {
  return model.nodes() <= 16'000 ? 1 : model.nodes() <= 250'000 ? in_last_cache : in_memory;
}

Fitness event_fitness(const Model& model, const SamplerSettings& settings) {
  if (settings.control) return Fitness::unfit;
  if (!settings.scenarios.empty() || !settings.given.empty() || !supports(StepMode::dense, model)) {
    for (const Model* each : tallied_models(model, settings)) {
      const std::string reason = why_unsupported(*each, step_modes.back().supported);
      if (!reason.empty()) throw InputError("the sampler does not support this model: " + reason);
    }
    return Fitness::needed;
  }
  if (!supports(StepMode::sparse, model)) return Fitness::worth_a_pilot;
  // The sparse mode takes a case through a short course in less time than its events would need.
  const double states = row_of(model.process).latency ? 2 : 1;
  const bool is_brief = model.steps <= 1000 && course_steps(model) < 12 * states;
  return is_brief ? Fitness::unfit : Fitness::worth_a_pilot;
}

bool are_events_quicker(const Model& model, const EventLoad& load) {
  constexpr std::size_t probes = 4;
  // What a block takes for a step in which any of its lanes has a case, beside the step itself.
  constexpr double recording_seconds = 300e-9;
  const double all_busy = std::accumulate(load.busy_steps.begin(), load.busy_steps.end(), 1e-9);
  const auto part_steps = static_cast<double>(load.part_steps);
  const bool can_be_sparse = supports(StepMode::sparse, model);
  const double table = model.states.empty() ? 0 : dense_table_seconds(model) * part_steps;
  double seconds = 0;
  for (std::size_t part = 0; part < load.busy_steps.size(); ++part) {
    double dense = 0;
    for (std::size_t probe = 0; probe < probes; ++probe) {
      const std::size_t step = (part * probes + probe) * load.part_steps / probes;
      dense += dense_seconds(model, model.snapshot_at(step)) * part_steps / probes;
    }
    const double entries = block_lanes * load.busy_steps[part];
    const double sparse = sparse_seconds(model, entries, load.candidates * entries / all_busy);
    seconds += (can_be_sparse ? std::min(sparse, dense + table) : dense + table) +
               recording_seconds * part_steps;
  }
  return block_lanes * load.seconds(model) < seconds;
}

double dense_seconds(const Model& model, const Snapshot* snapshot) {
  const auto nodes = static_cast<double>(model.nodes());
  const double links = snapshot != nullptr ? static_cast<double>(snapshot->links.size()) : 0;
  const double own_move = row_of(model.process).immunity ? 30 : 22;
  // Two links tell well enough whether the weights are equal, and a sum then serves fewer links.
  const bool are_equal = links == 0 || snapshot->links.front().weight ==
                                           snapshot->links[snapshot->links.size() / 2].weight;
  return 1e-9 * (400 + own_move * nodes + 9 * std::min(links, (are_equal ? 4 : 10) * nodes) +
                 size_factor(model, 2, 5) * (are_equal ? 1.7 : 3.3) * links);
}

double sparse_seconds(const Model& model, double entries, double candidates) {
  return 1e-9 * size_factor(model, 1.4, 2.5) * (3 * entries + 7 * candidates);
}

// A shortest path through the steps, by dynamic programming, in which a change of mode has a cost
// too.
ModePlan choose_modes(const SparsePlan& plan, const StartPlan& start, const Kernel& kernel,
                      const Monitor& monitor) {
  const Model& model = plan.model;
  if (!supports(StepMode::sparse, model) && supports(StepMode::dense, model))
    return all_dense(model);
  const double table = model.states.empty() ? 0 : dense_table_seconds(model);
  // Here and below, an array has an entry for the sparse mode and one for the dense.
  const std::array<double, 2> barred = unsupported_seconds(model);
  Pilot pilot(plan, start, kernel, monitor);
  // Of the cheapest path so far that ends in each mode.
  std::array<double, 2> seconds{};
  seconds[start.needs_planes() ? 0 : 1] = change_seconds(model, pilot.entries());
  std::array<std::vector<bool>, 2> changes_before;
  for (std::size_t step = 0; step < model.steps; ++step) {
    if (pilot.entries() > 0) monitor.poll();
    const double change = change_seconds(model, pilot.entries());
    const std::array<double, 2> taken = {pilot.advance(step),
                                         table + dense_seconds(model, model.snapshot_at(step))};
    const std::array<double, 2> before = seconds;
    for (const std::size_t mode : {0U, 1U}) {
      changes_before[mode].push_back(before[1 - mode] + change < before[mode]);
      seconds[mode] =
          std::min(before[1 - mode] + change, before[mode]) + taken[mode] + barred[mode];
    }
  }
  ModePlan modes = {std::vector<StepMode>(model.steps), std::min(seconds[0], seconds[1])};
  if (start.needs_planes()) modes.block_seconds += dense_seconds(model, nullptr);
  std::size_t mode = seconds[1] < seconds[0] ? 1 : 0;
  for (std::size_t step = model.steps; step-- > 0;) {
    modes.of_step[step] = step_modes[mode].mode;
    if (changes_before[mode][step]) mode = 1 - mode;
  }
  return modes;
}

std::size_t ModePlan::end_of_stretch(std::size_t step) const {
  const StepMode mode = of_step[step];
  while (step < of_step.size() && of_step[step] == mode) ++step;
  return step;
}

std::vector<bool> ModePlan::snapshots_used(const Model& model, StepMode mode) const {
  std::vector<bool> used(model.snapshots.size());
  for (std::size_t step = 0; step < model.steps; ++step) {
    const Snapshot* snapshot = of_step[step] == mode ? model.snapshot_at(step) : nullptr;
    if (snapshot != nullptr) used[index_of(*snapshot, model)] = true;
  }
  return used;
}

}  // namespace transnn::sampling
