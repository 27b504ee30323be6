#include "transnn/sampler.hpp"

#include <fmt/core.h>
#include <tbb/concurrent_queue.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "sampling/block_runner.hpp"

namespace transnn {
namespace {

using sampling::Batch;
using sampling::BlockRunner;

std::size_t arena_threads() {
  return static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
}

double cells_of(const Model& model) {
  return static_cast<double>(model.nodes()) * static_cast<double>(model.steps + 1);
}

/// Of one policy's `totals`, when a step shows at most this many distinct totals.
double totals_bytes(const Model& model, std::size_t distinct) {
  const std::size_t per_step = 48 + std::min(model.nodes() + 1, distinct) * sizeof(Frequency);
  return static_cast<double>(per_step) * static_cast<double>(model.steps + 1);
}

/// Of one batch in flight. Feedback policies need two more rows a node.
double batch_bytes(const Model& model, std::size_t policies) {
  const std::size_t rows = policies > 0 ? 4 : 2;
  const double counts = cells_of(model) * 2 + totals_bytes(model, block_trajectories);
  return static_cast<double>(sizeof(BlockRunner) +
                             model.nodes() * rows * sizeof(sampling::BitRow)) +
         counts * static_cast<double>(std::max<std::size_t>(policies, 1));
}

/// Threads share a block once separate blocks would take much memory, so that memory does not grow
/// with the threads. A small network cannot be shared, and gets a block for each thread regardless.
std::size_t batches_in_flight(const Model& model, std::size_t policies) {
  constexpr double budget = 256 << 20;
  constexpr std::size_t nodes_a_thread = 2048;
  const std::size_t threads = arena_threads();
  if (threads == 1) return 1;
  const auto affordable = static_cast<std::size_t>(budget / batch_bytes(model, policies));
  const std::size_t sharers = std::max<std::size_t>(model.nodes() / nodes_a_thread, 1);
  return std::clamp(affordable, (threads + sharers - 1) / sharers, 2 * threads);
}

/// Small blocks travel together, so that joining them in order stays a small part of the work.
std::uint64_t blocks_a_batch(const Model& model, std::uint64_t blocks) {
  const auto wanted = static_cast<std::uint64_t>(16384 / cells_of(model));
  const std::uint64_t balanced = blocks / (16 * arena_threads());
  return std::clamp<std::uint64_t>(std::min(wanted, balanced), 1, sampling::most_batch_blocks);
}

void require_valid(const SamplerSettings& settings, const Model& model) {
  require_valid(model);
  if (settings.draws != 1 && settings.draws != draws_version) {
    throw InputError(fmt::format(
        "sampling.draws is {}; it must be 2, or 1 for release 1.0's counts", settings.draws));
  }
  if (settings.draws == 1 && row_of(model.process).immunity) {
    throw InputError(
        fmt::format("sampling.draws is 1, which has the process sis only; set it to 2 for {}",
                    row_of(model.process).name));
  }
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

void require_extensible(const Samples& samples, std::uint64_t end, const sampling::Setup& setup) {
  if (end < samples.end || end > max_trajectories) {
    throw InputError(fmt::format("the number of trajectories is {}; it must lie between {} and {}",
                                 end, samples.end, max_trajectories));
  }
  const std::size_t policies = setup.settings.policies.size();
  const auto fits = [&](const Tally& tally) {
    return tally.infected.columns == setup.model.nodes() &&
           tally.infected.values.size() == setup.model.nodes() * setup.kept().rows() &&
           tally.totals.size() == setup.model.steps + 1;
  };
  if (samples.tallies.size() != policies ||
      samples.costs.values.size() != (setup.settings.control ? policies * policies : 0) ||
      !std::all_of(samples.tallies.begin(), samples.tallies.end(), fits)) {
    throw InputError("the samples have other nodes, steps or policies than the sampler");
  }
}

}  // namespace

struct Sampler::Prepared : sampling::Setup {
  using Setup::Setup;
};

std::vector<std::string> simd_targets() {
  std::vector<std::string> names;
  for (const sampling::Kernel& kernel : sampling::kernels()) names.emplace_back(kernel.name);
  return names;
}

Sampler::Sampler(const Model& model, SamplerSettings settings) {
  require_valid(settings, model);
  prepared_ = std::make_shared<const Prepared>(model, std::move(settings));
}

Samples Sampler::start(std::uint64_t first) const {
  const Model& model = prepared_->model;
  const std::size_t policies = prepared_->settings.policies.size();
  Samples samples = {first, first, std::vector<Tally>(policies)};
  for (Tally& tally : samples.tallies) {
    tally.infected = Table<std::uint64_t>(prepared_->kept().rows(), model.nodes());
    tally.totals.resize(model.steps + 1);
  }
  if (prepared_->settings.control) samples.costs = Table<CostSums>(policies, policies);
  return samples;
}

void Sampler::extend(Samples& samples, std::uint64_t end, const Monitor& monitor,
                     const std::function<void(const Samples&)>& on_growth) const {
  const sampling::Setup& setup = *prepared_;
  require_extensible(samples, end, setup);
  if (end == samples.end) return;
  const std::size_t policies = setup.settings.policies.size();
  const std::uint64_t blocks =
      (end - 1) / block_trajectories - samples.end / block_trajectories + 1;
  const std::uint64_t stride = blocks_a_batch(setup.model, blocks);
  const double all_steps =
      static_cast<double>(blocks) * static_cast<double>(policies * (setup.model.steps + 1));
  std::atomic<std::uint64_t> steps_done = 0;
  const auto on_steps = [&](std::uint64_t steps) {
    monitor.report(static_cast<double>(steps_done += steps) / all_steps);
  };

  using Range = std::pair<std::uint64_t, std::uint64_t>;
  std::uint64_t next = samples.end;
  const auto cut = [&](tbb::flow_control& flow) -> Range {
    if (next == end) flow.stop();
    const std::uint64_t first = next;
    next = std::min(end, (first / block_trajectories + stride) * block_trajectories);
    return {first, next};
  };
  tbb::concurrent_queue<std::unique_ptr<BlockRunner>> idle;
  const auto run = [&](Range range) {
    std::unique_ptr<BlockRunner> runner;
    if (!idle.try_pop(runner)) runner = std::make_unique<BlockRunner>(setup, monitor, on_steps);
    Batch batch = runner->run(range.first, range.second);
    idle.push(std::move(runner));
    return batch;
  };
  const auto join = [&](const Batch& batch) {
    add_batch(samples, batch);
    if (on_growth) on_growth(samples);
  };
  // An isolated context, so that a caller's cancelled loop cannot cut the samples short in silence.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_pipeline(
        batches_in_flight(setup.model, setup.settings.control ? policies : 0),
        tbb::make_filter<void, Range>(tbb::filter_mode::serial_in_order, cut) &
            tbb::make_filter<Range, Batch>(tbb::filter_mode::parallel, run) &
            tbb::make_filter<Batch, void>(tbb::filter_mode::serial_in_order, join),
        context);
  });
}

std::string Sampler::simd_target() const { return prepared_->kernel.name; }

Tally sample(const Model& model, std::uint64_t trajectories, std::uint64_t seed,
             const Monitor& monitor) {
  if (trajectories == 0) throw InputError("the number of trajectories is 0; it must be at least 1");
  const Sampler sampler(model, {.seed = seed});
  Samples samples = sampler.start();
  sampler.extend(samples, trajectories, monitor);
  return std::move(samples.tallies.front());
}

double sampling_bytes(const Model& model, std::size_t policies) {
  const double tally = cells_of(model) * 8 + totals_bytes(model, 4 * block_trajectories);
  return sampling::ModelPlan::bytes(model, policies > 0) +
         tally * static_cast<double>(std::max<std::size_t>(policies, 1)) +
         batch_bytes(model, policies) * static_cast<double>(batches_in_flight(model, policies));
}

Effort sampling_effort(const Model& model, const SamplerSettings& settings,
                       std::uint64_t trajectories) {
  double links = 0;
  for (const Layer& layer : model.layers) links += static_cast<double>(layer.links.size());
  const double a_step = 500e-9 * static_cast<double>(model.nodes()) +
                        100e-9 * links / static_cast<double>(model.period);
  const double blocks = static_cast<double>(trajectories) / block_trajectories;
  const std::size_t policies = settings.policies.size();
  return {a_step * blocks * static_cast<double>(policies * (model.steps + 1)),
          sampling_bytes(model, settings.control ? policies : 0)};
}

}  // namespace transnn
