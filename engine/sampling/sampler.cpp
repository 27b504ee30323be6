#include "transnn/sampler.hpp"

#include <fmt/format.h>
#include <tbb/concurrent_queue.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "base/large_buffer.hpp"
#include "sampling/batch_limit.hpp"
#include "sampling/chosen_mode.hpp"
#include "sampling/counters.hpp"

namespace transnn {
namespace {

using sampling::Batch;
using sampling::ChosenMode;

void require_valid_given(const SamplerSettings& settings, const Model& model) {
  if (settings.control || settings.policies.size() > 1) {
    throw InputError("a sampler takes observations or `control` and policies, not both");
  }
  if (settings.filter.particles == 0 || settings.filter.particles > max_particles ||
      !std::isfinite(settings.filter.log_scale)) {
    throw InputError("the filter is not sound; take it from `tune_filter`");
  }
  for (const Model* each : sampling::tallied_models(model, settings)) {
    require_valid(settings.given, *each);
    if (states_of(*each) == states_of(model)) continue;
    throw InputError("given observations, a scenario must have the baseline's states");
  }
}

void require_valid(const SamplerSettings& settings, const Model& model) {
  require_valid(model);
  sampling::simd_target_named(settings.simd);
  if (settings.every == 0) throw InputError("output.every is 0; it must be at least 1");
  if (settings.resolution == 0) throw InputError("output.resolution is 0; it must be at least 1");
  if (settings.control) {
    require_supported(model, Method::simple_policies);
    require_valid(*settings.control, model);
  }
  for (const Model* scenario : settings.scenarios) {
    require_valid(*scenario);
    if (scenario->nodes() != model.nodes() || scenario->steps != model.steps) {
      throw InputError("a scenario has other nodes or steps than the baseline");
    }
    if (settings.control || settings.policies.size() > 1) {
      throw InputError("a sampler takes scenarios or `control` and policies, not both");
    }
  }
  if (!settings.given.empty()) require_valid_given(settings, model);
  if (const Grouping& groups = settings.recorded.groups; !groups.empty()) {
    const auto is_sound = [&](std::uint32_t group) {
      return group < model.nodes() || group == no_group;
    };
    if (groups.size() != model.nodes() || !std::ranges::all_of(groups, is_sound)) {
      throw InputError("recorded.groups needs for each node a group, numbered from 0, or no_group");
    }
  }
  if (settings.policies.empty()) throw InputError("there are no policies; give at least one");
  for (const Policy& policy : settings.policies) {
    require_valid(policy, model, settings.control ? *settings.control : Control{});
    if (!settings.control && !std::holds_alternative<VaccinateNobody>(policy)) {
      throw InputError("a policy that vaccinates needs a beta and a cost; set `control`");
    }
  }
}

/// The tally of no trajectories, but that its tables by node have no values yet.
Tally tally_pattern(const Model& model, const SamplerSettings& settings) {
  SumTable by_node;
  by_node.rows = KeptSteps{model.steps, settings.every}.rows();
  by_node.columns = model.nodes();
  const std::size_t rows = KeptSteps{model.steps, settings.resolution}.rows();
  Tally tally = {.infected = by_node, .totals = FrequencyTable(rows)};
  if (row_of(model.process).immunity) {
    const SumList zeros(rows);
    tally.outbreaks = {by_node, tally.totals, zeros, zeros, zeros, {}, SumList(model.steps + 1)};
  }
  // A recorder's counter gets a name of its own unless it is one of those members.
  for (auto& named :
       counters_of(sampling::make_recorders(model, settings, sampling::all_recorders()), 0)) {
    const auto is_member = [&]<typename Kind>(const Kind&) {
      return find_counter(tally, CounterName<Kind>{named.first}) != nullptr;
    };
    if (!std::visit(is_member, named.second)) tally.counters.insert(std::move(named));
  }
  return tally;
}

std::vector<Tally> tally_patterns(const Model& model, const SamplerSettings& settings) {
  std::vector<Tally> patterns;
  for (const Model* each : sampling::tallied_models(model, settings)) {
    patterns.push_back(tally_pattern(*each, settings));
  }
  return patterns;
}

void require_extensible(const Samples& samples, std::uint64_t end, std::span<const Tally> patterns,
                        const SamplerSettings& settings) {
  if (end < samples.end || end > max_trajectories) {
    throw InputError(fmt::format("the number of trajectories is {}; it must lie between {} and {}",
                                 end, samples.end, max_trajectories));
  }
  const std::size_t policies = settings.policies.size();
  if (samples.costs.values.size() != (settings.control ? policies * policies : 0) ||
      !std::ranges::equal(samples.tallies, patterns, sampling::has_shape_of)) {
    throw InputError("the samples have other nodes, steps, processes or policies than the sampler");
  }
}

/// Runs batches side by side, and merges them in order.
void run_pipeline(const ChosenMode& mode, Samples& samples, std::uint64_t end,
                  const Monitor& monitor, const std::function<void(const Samples&)>& on_growth) {
  const std::uint64_t stride = trajectories_a_batch(mode.block_effort, end - samples.end);
  const std::uint64_t grain = mode.events ? 1 : sampling::block_lanes;
  const std::uint64_t particles = mode.settings.given.empty() ? 1 : mode.settings.filter.particles;
  const double all_steps = mode.progress_in(samples.end, end);
  std::atomic<std::uint64_t> steps_done = 0;
  // A block that is cut into several batches takes its steps several times.
  std::atomic<double> share_cut = 0;
  const auto on_steps = [&](std::uint64_t steps) {
    monitor.report(
        std::min(static_cast<double>(steps_done += steps) / all_steps, share_cut.load()));
  };

  // The batches live here, since a cancelled pipeline never destroys the items that it has queued.
  // They are merged in order, so each place is free again when its turn comes.
  std::vector<Batch> in_flight(batches_in_flight(mode.model, mode.settings, mode.block_effort));
  sampling::BatchLimit limit(mode.model, mode.settings, !mode.events, in_flight.size());
  const std::uint64_t first = samples.end;
  std::size_t turn = 0;
  std::uint64_t next = samples.end;
  const auto cut = [&](tbb::flow_control& flow) {
    if (next == end) flow.stop();
    Batch* batch = &in_flight[turn++ % in_flight.size()];
    batch->first = next;
    // A filter that is cut runs once for each part.
    batch->end = next = particles > 1
                            ? std::min(end, (next + stride + particles - 1) / particles * particles)
                            : limit.cut(next, std::min(end, next - next % grain + stride));
    share_cut = static_cast<double>(next - first) / static_cast<double>(end - first);
    return batch;
  };
  tbb::concurrent_queue<ChosenMode::Runner> idle;
  const auto run = [&](Batch* batch) {
    ChosenMode::Runner runner;
    if (!idle.try_pop(runner)) runner = mode.make_runner(monitor, on_steps);
    *batch = runner(batch->first, batch->end);
    idle.push(std::move(runner));
    return batch;
  };
  sampling::BatchMerger merger(samples);
  const auto merge_batch = [&](Batch* batch) {
    limit.add(*batch);
    merger.add(std::exchange(*batch, {}));
    if (on_growth && (samples.end == end || merger.is_worth_settling())) {
      merger.settle();
      on_growth(samples);
    }
  };
  // An isolated context, so that a caller's cancelled loop cannot cut the samples short in silence.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_pipeline(
        in_flight.size(),
        tbb::make_filter<void, Batch*>(tbb::filter_mode::serial_in_order, cut) &
            tbb::make_filter<Batch*, Batch*>(tbb::filter_mode::parallel, run) &
            tbb::make_filter<Batch*, void>(tbb::filter_mode::serial_in_order, merge_batch),
        context);
  });
  merger.settle();
}

}  // namespace

struct Sampler::Prepared : ChosenMode {
  using ChosenMode::ChosenMode;
};

Sampler::Sampler(const Model& model, SamplerSettings settings, const Monitor& monitor) {
  require_valid(settings, model);
  prepared_ = std::make_shared<const Prepared>(model, std::move(settings), monitor);
}

Samples Sampler::start(std::uint64_t first) const {
  const SamplerSettings& settings = prepared_->settings;
  const std::size_t policies = settings.policies.size();
  Samples samples = {first, first, tally_patterns(prepared_->model, settings)};
  for (Tally& tally : samples.tallies) {
    for (SumTable* table : {&tally.infected, &tally.outbreaks.ever}) {
      table->values = files::large_vector<SumList>(table->rows * table->columns);
    }
  }
  if (settings.control) samples.costs = Table<CostSums>(policies, policies);
  return samples;
}

void Sampler::extend(Samples& samples, std::uint64_t end, const Monitor& monitor,
                     const std::function<void(const Samples&)>& on_growth) const {
  const std::vector<Tally> patterns = tally_patterns(prepared_->model, prepared_->settings);
  require_extensible(samples, end, patterns, prepared_->settings);
  if (end == samples.end) return;
  for (std::size_t index = 0; index < patterns.size(); ++index) {
    Tally& tally = samples.tallies[index];
    if (tally.trajectories == 0) tally.counters = patterns[index].counters;
    sampling::keep_shared_counters(tally, patterns[index].counters);
  }
  run_pipeline(*prepared_, samples, end, monitor, on_growth);
}

Effort Sampler::effort(std::uint64_t trajectories) const {
  return effort_of(prepared_->model, prepared_->settings, prepared_->block_effort, trajectories);
}

std::string Sampler::simd_target() const {
  return sampling::simd_target_named(prepared_->settings.simd).name;
}

Tally sample(const Model& model, std::uint64_t trajectories, std::uint64_t seed,
             const Monitor& monitor) {
  if (trajectories == 0) throw InputError("the number of trajectories is 0; it must be at least 1");
  const Sampler sampler(model, {.seed = seed}, monitor);
  Samples samples = sampler.start();
  sampler.extend(samples, trajectories, monitor);
  return std::move(samples.tallies.front());
}

std::vector<std::string> missing_counters(const Samples& samples, const Model& model) {
  std::vector<std::string> names;
  if (samples.tallies.empty() || samples.first == samples.end) return names;
  for (const auto& named : tally_pattern(model, {}).counters) {
    if (!samples.tallies.front().counters.contains(named.first)) names.push_back(named.first);
  }
  return names;
}

double sampling_bytes(const Model& model, std::size_t policies) {
  SamplerSettings settings;
  if (policies > 0) settings = {.control = Control{}, .policies = std::vector<Policy>(policies)};
  return sampling_effort(model, settings, max_trajectories).bytes;
}

Effort sampling_effort(const Model& model, const SamplerSettings& settings,
                       std::uint64_t trajectories) {
  return effort_of(model, settings, sampling::guess_block_effort(model, settings), trajectories);
}

}  // namespace transnn
