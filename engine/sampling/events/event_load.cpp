#include "sampling/events/event_load.hpp"

#include <algorithm>
#include <numeric>

#include "base/work.hpp"

namespace transnn::sampling {
namespace {

double links_in(const Model& model) {
  double links = 0;
  for (const Snapshot& snapshot : model.snapshots)
    links += static_cast<double>(snapshot.links.size());
  return links;
}

/// Sums, over trajectories, the node-steps in states that transmit or end.
class BusySteps {
 public:
  explicit BusySteps(const EventPlan& plan)
      : plan_(plan),
        part_steps_(plan.steps / most_parts + 1),
        rises_(plan.steps / part_steps_ + 1),
        sums_(rises_.size()) {}

  void add(std::span<const Change> changes) {
    for (const Change& change : changes) {
      const int rise = is_busy(change.to) - (change.step > 0 ? is_busy(change.from) : 0);
      const std::size_t part = change.step / part_steps_;
      rises_[part] += rise;
      sums_[part] -= rise * static_cast<double>(change.step - part * part_steps_);
    }
  }

  void write(EventLoad& load, double weight) const {
    load.part_steps = part_steps_;
    double level = 0;
    for (std::size_t part = 0; part < sums_.size(); ++part) {
      level += rises_[part];
      load.busy_steps.push_back(weight * (sums_[part] + level * static_cast<double>(part_steps_)));
    }
    while (!load.busy_steps.empty() && load.busy_steps.back() <= 0) load.busy_steps.pop_back();
  }

 private:
  static constexpr std::size_t most_parts = 256;

  int is_busy(State state) const {
    return plan_.states[state].infectivity > 0 || plan_.states[state].has_period() ? 1 : 0;
  }

  const EventPlan& plan_;
  std::size_t part_steps_;
  std::vector<double> rises_;
  std::vector<double> sums_;
};

double mean_steps(const Period& period, double most) {
  double sum = 0;
  for (const double chance : period.leaving) sum += chance * most > 1 ? 1 / chance : most;
  if (!period.leaving.empty()) return sum / static_cast<double>(period.leaving.size());
  double lasting = 1;
  for (const double chance : period.chances) sum += std::exchange(lasting, lasting - chance);
  return std::min(most, sum + lasting * most);
}

}  // namespace

double EventLoad::seconds(const Model& model) const {
  const double work = 35 * changes + 6 * candidates + 12 * other_work;
  // The jumps read the contacts at random, where the other modes read a snapshot at a time.
  const double by_contacts = model.snapshots.size() > 1 && links_in(model) > 1e6 ? 2.5 : 1;
  return 1e-9 * (80 + std::max(size_factor(model, 1.2, 4), by_contacts) * work);
}

EventLoad pilot_load(const EventPlan& plan, const Monitor& monitor) {
  constexpr std::uint64_t most_trajectories = 1024;
  constexpr std::uint64_t least_work = 1 << 16;
  const Model& model = plan.model;
  const std::uint64_t enough = least_work + 2 * model.nodes();
  const std::uint64_t limit =
      4 * least_work + 2 * plan.states.size() * model.nodes() + std::uint64_t(links_in(model));
  EventTrajectory trajectory(plan, 0, plan.steps);
  BusySteps busy(plan);
  EventLoad load;
  std::uint64_t count = 0;
  // A trajectory that is cut short is taken to go on at its pace so far.
  double stretch = 1;
  for (bool is_whole = true; is_whole && count < most_trajectories && trajectory.work() < enough;) {
    // No run has a trajectory with such a number.
    trajectory.start(max_trajectories + count++);
    do {
      monitor.poll();
      is_whole = trajectory.advance(plan.steps, trajectory.work() + least_work);
    } while (!is_whole && trajectory.work() < limit);
    const std::span<const Change> changes = trajectory.changes();
    if (!is_whole && !changes.empty()) stretch = (plan.steps + 1.0) / (changes.back().step + 1.0);
    busy.add(changes);
    load.changes += static_cast<double>(changes.size());
    const auto cases = std::ranges::count(changes, true, &Change::is_first_infection);
    load.most_cases = std::max(load.most_cases, static_cast<double>(cases));
  }
  const double weight = 1 / static_cast<double>(count);
  busy.write(load, weight);
  const auto candidates = static_cast<double>(trajectory.candidates());
  const double others = static_cast<double>(trajectory.work()) - candidates - load.changes;
  load.other_work = stretch * weight * std::max(others, 0.0);
  load.candidates = stretch * weight * candidates;
  load.changes *= stretch * weight;
  return load;
}

double course_steps(const Model& model) {
  const auto most = static_cast<double>(model.steps);
  double steps = 0;
  for (const StateRow& row : states_of(model)) {
    if (row.period.ends() || row.infectivity > 0) steps += mean_steps(row.period, most);
  }
  return steps;
}

EventLoad guess_load(const Model& model) {
  const StateTable table = states_of(model);
  const auto nodes = static_cast<double>(model.nodes());
  const auto steps = static_cast<double>(model.steps);
  const double course = std::max(course_steps(model), 1.0);
  const bool ends_for_good = std::ranges::any_of(
      table, [](const StateRow& row) { return row.caught.empty() && !row.period.ends(); });
  const double courses = ends_for_good ? 1 : 1 + steps / (2 * course);
  double weights = 0;
  for (const Snapshot& snapshot : model.snapshots) {
    double sum = 0;
    for (const Link& link : snapshot.links) sum += std::min(link.weight, 1.0);
    weights += sum * static_cast<double>(snapshot_uses(model, snapshot, model.steps));
  }
  const double busy_share = std::min(1.0, courses * course / std::max(steps, 1.0));
  return {.changes = nodes * std::min(courses * static_cast<double>(table.size() - 1), steps + 1),
          .candidates = weights * busy_share,
          .other_work = nodes * static_cast<double>(model.measures.size()),
          .most_cases = nodes};
}

BlockEffort event_effort(const Model& model, const SamplerSettings& settings,
                         std::span<const EventLoad> loads) {
  const auto nodes = static_cast<double>(model.nodes());
  const auto steps = static_cast<double>(model.steps);
  const auto rows = static_cast<double>(KeptSteps{model.steps, settings.resolution}.rows());
  const double cells = nodes * static_cast<double>(KeptSteps{model.steps, settings.every}.rows());
  const auto lockstep = static_cast<double>(lockstep_of(model, settings));
  const std::vector<const Model*> models = tallied_models(model, settings);
  BlockEffort block = {.has_histories = true, .most_cases = 0};
  for (std::size_t index = 0; index < loads.size(); ++index) {
    const Model& own = *models[index];
    const EventLoad& load = loads[index];
    const auto measures = static_cast<double>(own.measures.size());
    const double calls = lockstep > 1 ? 2e-9 * measures * nodes * steps : 0;
    const double infectors = settings.recorded.transmissions ? 1.3 : 1;
    block.seconds += block_lanes * (infectors * load.seconds(own) + calls);
    // A batch should repay a table by node, unless that is so large that it stays a list.
    block.batch_seconds += 1e-9 * (40 * rows + (cells <= 1e7 ? cells : 0));
    block.plan_bytes += 16 * links_in(own) + (50 + 12 * measures) * nodes;
    block.runner_bytes += 1e6 + lockstep * ((50 + 30 * measures) * nodes + 60 * load.changes);
    block.listed_bytes += 40 * load.changes;
    block.most_cases = std::max(block.most_cases, load.most_cases);
  }
  if (settings.given.empty()) return block;
  // Each trajectory that is kept is drawn again, whole.
  const Filter& filter = settings.filter;
  block.seconds = block_lanes * filter.seconds * (1 + filter.kept) + filter.kept * block.seconds;
  block.runner_bytes += filter.bytes;
  block.listed_bytes *= filter.kept;
  return block;
}

}  // namespace transnn::sampling
