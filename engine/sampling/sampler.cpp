#include "transnn/sampler.hpp"

#include <fmt/format.h>
#include <tbb/concurrent_queue.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "base/large_buffer.hpp"
#include "sampling/block_runner.hpp"
#include "sampling/pace.hpp"

namespace transnn {
namespace {

using sampling::Batch;

void require_valid(const SamplerSettings& settings, const Model& model) {
  require_valid(model);
  if (settings.every == 0) throw InputError("output.every is 0; it must be at least 1");
  if (settings.control) require_valid(*settings.control);
  if (settings.policies.empty()) throw InputError("there are no policies; give at least one");
  for (const Policy& policy : settings.policies) {
    require_valid(policy, model);
    if (!settings.control && !std::holds_alternative<VaccinateNobody>(policy)) {
      throw InputError("a policy that vaccinates needs a beta and a cost; set `control`");
    }
  }
}

void require_extensible(const Samples& samples, std::uint64_t end, const Model& model,
                        const SamplerSettings& settings) {
  if (end < samples.end || end > max_trajectories) {
    throw InputError(fmt::format("the number of trajectories is {}; it must lie between {} and {}",
                                 end, samples.end, max_trajectories));
  }
  const std::size_t policies = settings.policies.size();
  const std::size_t rows = KeptSteps{model.steps, settings.every}.rows();
  const auto fits = [&](const Tally& tally) {
    const Outbreaks& outbreaks = tally.outbreaks;
    const auto has = [](const auto& list, std::size_t size) { return list.size() == size; };
    const auto is_table = [&](const Table<std::uint64_t>& table) {
      return table.rows == rows && table.columns == model.nodes() &&
             has(table.values, rows * model.nodes());
    };
    const std::size_t steps = model.steps + 1;
    if (!is_table(tally.infected) || !has(tally.totals, steps)) return false;
    if (!row_of(model.process).immunity) return outbreaks == Outbreaks{};
    return is_table(outbreaks.ever) && has(outbreaks.ever_totals, steps) &&
           has(outbreaks.exposed, steps) && has(outbreaks.immune, steps) &&
           has(outbreaks.incidence, steps) && has(outbreaks.peak_steps, steps);
  };
  if (samples.tallies.size() != policies ||
      samples.costs.values.size() != (settings.control ? policies * policies : 0) ||
      !std::all_of(samples.tallies.begin(), samples.tallies.end(), fits)) {
    throw InputError("the samples have other nodes, steps, processes or policies than the sampler");
  }
}

Table<std::uint64_t> zero_table(std::size_t rows, std::size_t columns) {
  Table<std::uint64_t> table;
  table.rows = rows;
  table.columns = columns;
  table.values = files::large_vector<std::vector<std::uint64_t>>(rows * columns);
  return table;
}

/// Runs batches side by side, and joins them in order.
void run_pipeline(const sampling::Setup& setup, const sampling::Pace& pace, Samples& samples,
                  std::uint64_t end, const Monitor& monitor,
                  const std::function<void(const Samples&)>& on_growth) {
  const std::uint64_t blocks = (end - 1) / pace.block - samples.end / pace.block + 1;
  const std::uint64_t stride = blocks_a_batch(pace, blocks);
  const double all_steps =
      static_cast<double>(blocks) *
      static_cast<double>(setup.settings.policies.size() * (setup.model.steps + 1));
  std::atomic<std::uint64_t> steps_done = 0;
  const auto on_steps = [&](std::uint64_t steps) {
    monitor.report(static_cast<double>(steps_done += steps) / all_steps);
  };

  // The batches live here, since a cancelled pipeline never destroys the items that it has queued.
  // They are joined in order, so each place is free again when its turn comes.
  std::vector<Batch> in_flight(batches_in_flight(setup.model, setup.settings, pace));
  std::size_t turn = 0;
  std::uint64_t next = samples.end;
  const auto cut = [&](tbb::flow_control& flow) {
    if (next == end) flow.stop();
    Batch* batch = &in_flight[turn++ % in_flight.size()];
    batch->first = next;
    batch->end = next = std::min(end, (next / pace.block + stride) * pace.block);
    return batch;
  };
  tbb::concurrent_queue<std::unique_ptr<sampling::BlockRunner>> idle;
  const auto run = [&](Batch* batch) {
    std::unique_ptr<sampling::BlockRunner> runner;
    if (!idle.try_pop(runner))
      runner = std::make_unique<sampling::BlockRunner>(setup, monitor, on_steps);
    *batch = runner->run(batch->first, batch->end);
    idle.push(std::move(runner));
    return batch;
  };
  sampling::Joiner joiner(samples);
  const auto join = [&](Batch* batch) {
    joiner.add(std::exchange(*batch, {}));
    if (on_growth && (samples.end == end || joiner.is_worth_settling())) {
      joiner.settle();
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
            tbb::make_filter<Batch*, void>(tbb::filter_mode::serial_in_order, join),
        context);
  });
}

}  // namespace

struct Sampler::Prepared {
  SamplerSettings settings;
  sampling::Setup setup;
  sampling::Pace pace;

  Prepared(const Model& model, SamplerSettings with, const Monitor& monitor)
      : settings(std::move(with)), setup(model, settings, monitor), pace(pace_of(setup)) {}
};

Sampler::Sampler(const Model& model, SamplerSettings settings, const Monitor& monitor) {
  require_valid(settings, model);
  prepared_ = std::make_shared<const Prepared>(model, std::move(settings), monitor);
}

Samples Sampler::start(std::uint64_t first) const {
  const Model& model = prepared_->setup.model;
  const SamplerSettings& settings = prepared_->settings;
  const std::size_t policies = settings.policies.size();
  const std::size_t rows = KeptSteps{model.steps, settings.every}.rows();
  Samples samples = {first, first, std::vector<Tally>(policies)};
  for (Tally& tally : samples.tallies) {
    tally.infected = zero_table(rows, model.nodes());
    tally.totals.resize(model.steps + 1);
    if (!row_of(model.process).immunity) continue;
    const std::vector<std::uint64_t> zeros(model.steps + 1);
    tally.outbreaks = {
        zero_table(rows, model.nodes()), tally.totals, zeros, zeros, zeros, {}, zeros};
  }
  if (settings.control) samples.costs = Table<CostSums>(policies, policies);
  return samples;
}

void Sampler::extend(Samples& samples, std::uint64_t end, const Monitor& monitor,
                     const std::function<void(const Samples&)>& on_growth) const {
  const auto& [settings, setup, pace] = *prepared_;
  require_extensible(samples, end, setup.model, settings);
  if (end > samples.end) run_pipeline(setup, pace, samples, end, monitor, on_growth);
}

Effort Sampler::effort(std::uint64_t trajectories) const {
  return effort_of(prepared_->setup.model, prepared_->settings, prepared_->pace, trajectories);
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

std::vector<std::string> missing_counters(const Samples&, const Model&) { return {}; }

double sampling_bytes(const Model& model, std::size_t policies) {
  SamplerSettings settings;
  if (policies > 0) settings = {.control = Control{}, .policies = std::vector<Policy>(policies)};
  return sampling_effort(model, settings, max_trajectories).bytes;
}

Effort sampling_effort(const Model& model, const SamplerSettings& settings,
                       std::uint64_t trajectories) {
  return effort_of(model, settings, sampling::guess_pace(model, settings), trajectories);
}

}  // namespace transnn
