#include "sampling/draws1/block_runner.hpp"

#include <algorithm>
#include <mutex>
#include <utility>

#include "base/parallel.hpp"
#include "sampling/draws1/random_start.hpp"

namespace transnn::sampling::draws1 {

namespace {

/// The count of each trajectory, as a number.
std::vector<std::int64_t> counts_of(const BitCounter& counter) {
  std::vector<std::int64_t> counts(block_trajectories);
  for (std::size_t digit = 0; digit < counter.width(); ++digit) {
    for_each_bit(counter.digits[digit],
                 [&](std::size_t trajectory) { counts[trajectory] |= std::int64_t{1} << digit; });
  }
  return counts;
}

}  // namespace

Setup::Setup(const Model& of_model, const SamplerSettings& with)
    : model(of_model),
      settings(with),
      kernel(kernel_for(simd_target_named(settings.simd))),
      plan(model, settings.control.value_or(Control{}).beta) {}

Pace pace_of(const Model& model, std::size_t policies) {
  const auto nodes = static_cast<double>(model.nodes());
  double links = 0;
  for (const Layer& layer : model.layers) links += static_cast<double>(layer.links.size());
  const double a_step = 1e-6 * nodes + 200e-9 * links / static_cast<double>(model.period);
  // Feedback policies need two more rows a node.
  const double rows = policies > 0 ? 4 : 2;
  return {block_trajectories,
          a_step * static_cast<double>((model.steps + 1) * std::max<std::size_t>(policies, 1)),
          sizeof(BlockRunner) + nodes * rows * sizeof(BitRow),
          ModelPlan::bytes(model, policies > 0)};
}

BlockRunner::BlockRunner(const Setup& setup, const Monitor& monitor,
                         std::function<void(std::uint64_t)> on_steps)
    : setup_(setup),
      monitor_(monitor),
      on_steps_(std::move(on_steps)),
      now_(setup.model.nodes()),
      next_(setup.model.nodes()),
      unkept_(setup.model.nodes()) {}

Batch BlockRunner::run(std::uint64_t first, std::uint64_t end) {
  const std::size_t policies = setup_.settings.policies.size();
  const std::optional<Control>& control = setup_.settings.control;
  Batch batch(setup_.model, setup_.settings, first, end);
  std::vector<BlockCosts> costs(policies);
  for (block_ = first / block_trajectories; block_ * block_trajectories < end; ++block_) {
    const std::uint64_t offset = block_ * block_trajectories;
    const std::size_t first_used = std::max(first, offset) - offset;
    const std::size_t last_used = std::min(end - offset, block_trajectories);
    trajectories_ = zero_row;
    for (std::size_t used = first_used; used < last_used; ++used) trajectories_.set(used);
    for (std::size_t policy = 0; policy < policies; ++policy) {
      costs[policy] = run_policy(policy, batch);
    }
    if (control) add_block_costs(batch.costs, costs, first_used, last_used, control->cost);
  }
  on_steps_(std::exchange(unreported_steps_, 0));
  batch.finish();
  return batch;
}

BlockCosts BlockRunner::run_policy(std::size_t policy, Batch& batch) {
  constexpr std::uint64_t node_steps_a_report = 1 << 13;
  const Model& model = setup_.model;
  const Kernel& kernel = setup_.kernel;
  const bool with_costs = setup_.settings.control.has_value();
  PolicyCounts& counts = batch.policies[policy];
  run_totals_.infected.most = run_totals_.vaccinated.most = 0;
  for (std::size_t step = 0; step <= model.steps; ++step) {
    StepTask task =
        step == 0 ? start_task() : step_task(setup_.settings.policies[policy], step - 1);
    task.now = &now_;
    task.next = &next_;
    const KeptSteps kept = setup_.kept();
    task.infected =
        kept.keeps(step) ? counts.infected[kept.row_of(step)].table(model.nodes()) : unkept_;
    const bool is_over = step > 0 && step_totals_.infected.most == 0 && task.vaccinated.empty();
    step_totals_.infected.most = step_totals_.vaccinated.most = 0;
    if (!is_over) {
      advance(task);
      std::swap(now_, next_);
    }
    frequencies_.clear();
    kernel.histogram(step_totals_.infected, trajectories_, frequencies_);
    counts.totals[step].add(frequencies_);
    if (with_costs) {
      if (step < model.steps) kernel.add(run_totals_.infected, step_totals_.infected);
      kernel.add(run_totals_.vaccinated, step_totals_.vaccinated);
    }
    if (++unreported_steps_ * model.nodes() >= node_steps_a_report || !task.vaccinated.empty()) {
      on_steps_(std::exchange(unreported_steps_, 0));
    }
  }
  if (!with_costs) return {};
  return {counts_of(run_totals_.infected), counts_of(run_totals_.vaccinated)};
}

StepTask BlockRunner::start_task() {
  StepTask task = {.self_loops = setup_.plan.start()};
  task.self_loop_keys = keys(Purpose::start, Purpose::start, 0);
  if (const std::optional<std::size_t> count = setup_.model.initial.count) {
    choose_start(*count, task.self_loop_keys.plain, trajectories_, now_, monitor_);
  } else {
    task.everybody = &trajectories_;
  }
  return task;
}

StepTask BlockRunner::step_task(const Policy& policy, std::size_t step) {
  const Observation seen = {step, setup_.model.steps, now_, trajectories_};
  return {.self_loops = setup_.plan.self_loops(),
          .layer = setup_.plan.layer_at(step),
          .reinfection = setup_.model.reinfection,
          .self_loop_keys = keys(Purpose::self_loop, Purpose::vaccinated_self_loop, step),
          .link_keys = keys(Purpose::links, Purpose::vaccinated_links, step),
          .vaccinated = vaccinator_.decide(policy, seen, monitor_),
          .vaccine_acts = setup_.settings.control.value_or(Control{}).beta < 1};
}

void BlockRunner::advance(const StepTask& task) {
  constexpr std::size_t shared_nodes = 256;
  constexpr std::size_t nodes_a_poll = 1 << 14;
  const Kernel& kernel = setup_.kernel;
  if (now_.nodes() <= shared_nodes) {
    kernel.advance(task, 0, now_.nodes(), step_totals_);
    return;
  }
  std::mutex totals_mutex;
  for_ranges(now_.nodes(), shared_nodes, [&](std::size_t first, std::size_t last) {
    StepTotals totals;
    for (; first < last; first += nodes_a_poll) {
      monitor_.poll();
      kernel.advance(task, first, std::min(first + nodes_a_poll, last), totals);
    }
    const std::scoped_lock lock(totals_mutex);
    kernel.add(step_totals_.infected, totals.infected);
    kernel.add(step_totals_.vaccinated, totals.vaccinated);
  });
}

StepKeys BlockRunner::keys(Purpose plain, Purpose vaccinated, std::size_t step) const {
  const std::uint64_t seed = setup_.settings.seed;
  return {step_key(seed, plain, block_, step), step_key(seed, vaccinated, block_, step)};
}

}  // namespace transnn::sampling::draws1
