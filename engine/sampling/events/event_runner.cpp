#include "sampling/events/event_runner.hpp"

#include <algorithm>
#include <utility>

namespace transnn::sampling {
namespace {

constexpr std::uint64_t work_a_progress = 1 << 17;

bool calls_function(const Model& model) {
  return std::ranges::any_of(model.measures, [](const Measure& measure) {
    return std::holds_alternative<BatchFunction>(measure.when);
  });
}

void advance_to_step(EventTrajectory& trajectory, std::size_t step, const WorkReport& report) {
  for (bool is_there = false; !is_there;) {
    const std::uint64_t before = trajectory.work();
    is_there = trajectory.advance(step, before + work_a_progress);
    report(trajectory.work() - before);
  }
}

/// Takes them through all the steps together, and calls the functions that are triggers.
void consult(const EventPlan& plan, std::span<EventTrajectory> trajectories,
             const WorkReport& report) {
  const std::size_t nodes = plan.model.nodes();
  Table<State> states(trajectories.size(), nodes, plan.compartments.first_state);
  Table<std::uint8_t> marks(trajectories.size(), nodes);
  std::vector<std::size_t> shown(trajectories.size());
  for (std::uint32_t step = 0; step < plan.steps; ++step) {
    for (std::size_t row = 0; row < trajectories.size(); ++row) {
      advance_to_step(trajectories[row], step, report);
      const std::span<const Change> changes = trajectories[row].changes();
      for (const Change& change : changes.subspan(std::exchange(shown[row], changes.size()))) {
        states(row, change.node) = change.to;
      }
    }
    for (std::size_t measure = 0; measure < plan.model.measures.size(); ++measure) {
      const auto* function = std::get_if<BatchFunction>(&plan.model.measures[measure].when);
      if (function == nullptr) continue;
      (*function)(step, states.values, marks.values);
      for (std::size_t row = 0; row < trajectories.size(); ++row) {
        const std::span<const std::uint8_t> marked = marks.row(row);
        for (Node node = 0; node < nodes; ++node) {
          if (marked[node] != 0) trajectories[row].covering().mark(measure, node, step);
        }
      }
      std::ranges::fill(marks.values, 0);
      // Nothing is known of how long the function takes.
      report(work_a_progress);
    }
  }
}

}  // namespace

void finish_together(const EventPlan& plan, std::span<EventTrajectory> trajectories,
                     const WorkReport& report) {
  if (calls_function(plan.model)) consult(plan, trajectories, report);
  for (EventTrajectory& trajectory : trajectories) advance_to_step(trajectory, plan.steps, report);
}

EventSetup::EventSetup(const Model& model, const SamplerSettings& with, const Monitor& monitor)
    : settings(with) {
  for (const Model* each : tallied_models(model, settings)) {
    plans.emplace_back(*each, monitor, plans.empty() ? nullptr : &plans.front());
  }
}

std::size_t lockstep_of(const Model& model, const SamplerSettings& settings) {
  const auto calls = [](const Model* each) { return calls_function(*each); };
  if (std::ranges::none_of(tallied_models(model, settings), calls)) return 1;
  return std::clamp<std::size_t>((1 << 19) / model.nodes(), 1, block_lanes);
}

EventRunner::EventRunner(const EventSetup& setup, std::function<void(std::uint64_t)> on_progress)
    : setup_(setup),
      on_progress_(std::move(on_progress)),
      lockstep_(lockstep_of(setup.plans.front().model, setup.settings)),
      next_row_({setup.plans.front().steps, setup.settings.every}) {
  for (const EventPlan& plan : setup.plans) scenarios_.push_back({plan});
}

Batch EventRunner::begin(std::uint64_t first, std::uint64_t end) {
  const SamplerSettings& settings = setup_.settings;
  Batch batch;
  batch.first = first;
  batch.end = end;
  for (Scenario& scenario : scenarios_) {
    const Model& model = scenario.plan.model;
    scenario.recorders = make_recorders(model, settings, setup_.recorders);
    const Differences by_node(KeptSteps{model.steps, settings.every}.rows(), model.nodes());
    const LevelMoves by_row({model.steps, settings.resolution});
    batch.policies.push_back({.infected_changes = by_node, .total_moves = by_row});
    if (!row_of(model.process).immunity) continue;
    batch.policies.back().ever_changes = by_node;
    batch.policies.back().size_moves = by_row;
  }
  return batch;
}

void EventRunner::finish(Batch& batch) {
  for (std::size_t index = 0; index < scenarios_.size(); ++index) {
    batch.policies[index].counters =
        counters_of(std::exchange(scenarios_[index].recorders, {}), batch.counted);
  }
  report(work_a_progress);
}

Batch EventRunner::run(std::uint64_t first, std::uint64_t end) {
  Batch batch = begin(first, end);
  for (std::uint64_t next = first; next < end; next += lockstep_) {
    const std::size_t size = std::min<std::uint64_t>(lockstep_, end - next);
    for (Scenario& scenario : scenarios_) sample(scenario, next, size);
    for (std::size_t place = 0; place < size; ++place) {
      count([&](std::size_t index) { return scenarios_[index].histories[place]; }, batch);
    }
    unreported_trajectories_ += size;
  }
  finish(batch);
  return batch;
}

void EventRunner::sample(Scenario& scenario, std::uint64_t first, std::size_t count) {
  const EventPlan& plan = scenario.plan;
  const WorkReport on_work = [this](std::uint64_t work) { report(work); };
  scenario.histories.resize(count);
  if (count == 1 && plan.has_fixed_courses && !setup_.settings.recorded.needs_infectors(first)) {
    if (!scenario.passage) scenario.passage.emplace(plan, setup_.settings.seed);
    scenario.histories.front() = scenario.passage->draw(first, on_work);
    return;
  }
  const std::size_t reach = lockstep_ == 1 ? plan.steps : std::min(plan.steps, 512U);
  while (scenario.trajectories.size() < count) {
    scenario.trajectories.emplace_back(plan, setup_.settings.seed, reach);
  }
  const std::span trajectories(scenario.trajectories.data(), count);
  for (EventTrajectory& trajectory : trajectories) {
    const std::uint64_t before = trajectory.work();
    trajectory.start(first, setup_.settings.recorded.needs_infectors(first));
    report(trajectory.work() - before + 1);
    ++first;
  }
  finish_together(plan, trajectories, on_work);
  std::ranges::transform(trajectories, scenario.histories.begin(), &EventTrajectory::history);
}

void EventRunner::record(Scenario& scenario, PolicyCounts& counts) const {
  const std::span<const Change> changes = scenario.history.changes;
  const Compartments& compartments = scenario.plan.compartments;
  const NextRow next_row = next_row_;
  const auto rise = [&](const Change& change) { return compartments.rise(change); };
  const auto is_first = [](const Change& change) { return change.is_first_infection ? 1 : 0; };
  counts.infected_changes.update(changes.size(), [&](auto add) {
    for (const Change& change : changes) add(next_row(change.step), change.node, rise(change));
  });
  counts.total_moves.add(changes, rise);
  if (counts.ever_changes.rows() > 0) {
    counts.ever_changes.update(changes.size(), [&](auto add) {
      for (const Change& change : changes)
        add(next_row(change.step), change.node, is_first(change));
    });
    counts.size_moves.add(changes, is_first);
  }
  for (const auto& recorder : scenario.recorders) recorder->record_history(scenario.history);
}

void EventRunner::report(std::uint64_t work) {
  unreported_work_ += work;
  if (unreported_work_ < work_a_progress) return;
  unreported_work_ = 0;
  on_progress_(std::exchange(unreported_trajectories_, 0));
}

}  // namespace transnn::sampling
