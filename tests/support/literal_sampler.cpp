#include "support/literal_sampler.hpp"

#include <algorithm>
#include <stdexcept>

#include "support/models.hpp"

namespace transnn::testing {
namespace {

using enum Compartment;

void draw_literal_start(const Model& model, pcg64& random, std::span<Compartment> state) {
  const Initial& initial = model.initial;
  for (std::size_t left = initial.count.value_or(0); left > 0;) {
    const std::size_t node = random(model.nodes());
    if (initial.probability[node] == 0 || state[node] == infected) continue;
    state[node] = infected;
    --left;
  }
  for (std::size_t node = 0; node < model.nodes(); ++node) {
    if (!initial.count && uniform(random) < initial.probability[node]) state[node] = infected;
    if (state[node] == infected || initial.immune.empty()) continue;
    if (uniform(random) < initial.immune[node]) state[node] = immune;
  }
}

std::vector<std::uint8_t> literal_doses(const Policy& policy, const Model& model, std::size_t step,
                                        std::span<const Compartment> state) {
  std::vector<std::uint8_t> doses(state.size());
  if (const auto* schedule = std::get_if<Schedule>(&policy)) {
    std::ranges::copy(schedule->row(step), doses.begin());
  } else if (std::holds_alternative<VaccinateInfected>(policy)) {
    for (std::size_t node = 0; node < state.size(); ++node) {
      doses[node] = state[node] == infected && step + 1 < model.steps;
    }
  } else if (const auto* table = std::get_if<ActionTable>(&policy)) {
    std::size_t column = 0;
    for (std::size_t node = 0; node < state.size(); ++node) {
      column |= std::size_t{state[node] == infected} << node;
    }
    for (std::size_t node = 0; node < state.size(); ++node) {
      doses[node] = (*table)(step, column) >> node & 1;
    }
  } else if (const auto* feedback = std::get_if<Feedback>(&policy)) {
    (*feedback)(step, {reinterpret_cast<const std::uint8_t*>(state.data()), state.size()}, doses);
  }
  return doses;
}

void count_value(Frequencies& frequencies, std::uint32_t value) {
  auto place = std::ranges::lower_bound(frequencies, value, {}, &Frequency::infected);
  if (place == frequencies.end() || place->infected != value) {
    place = frequencies.insert(place, {value, 0});
  }
  ++place->trajectories;
}

}  // namespace

Trajectory literal_trajectory(const Model& model, const Policy& policy, double beta,
                              pcg64& random) {
  if (const std::string reason = why_unsupported(model, literal_features); !reason.empty()) {
    throw std::invalid_argument("the literal sampler does not know that " + reason);
  }
  const ProcessRow& process = row_of(model.process);
  const auto happens = [&](double chance) { return uniform(random) < chance; };
  Trajectory trajectory = {Table(model.steps + 1, model.nodes(), susceptible)};
  draw_literal_start(model, random, trajectory.states.row(0));
  for (std::size_t step = 0; step < model.steps; ++step) {
    const std::span<const Compartment> now = trajectory.states.row(step);
    const std::vector<std::uint8_t> doses = literal_doses(policy, model, step, now);
    for_each_row(model, step, 0, model.nodes(), [&](Node node, double self_loop, auto links) {
      trajectory.vaccinations += doses[node] != 0 ? 1 : 0;
      const double factor = doses[node] != 0 ? beta : 1;
      const bool is_hit = std::ranges::any_of(links, [&](const Link& link) {
        return now[link.source] == infected && happens(factor * link.weight);
      });
      Compartment& next = trajectory.states(step + 1, node) = now[node];
      if (now[node] == susceptible && is_hit) next = process.latency ? exposed : infected;
      if (now[node] == exposed && happens(model.activation[node])) next = infected;
      if (now[node] == immune && process.waning && happens(model.waning[node])) next = susceptible;
      if (now[node] == infected && !happens(factor * self_loop)) {
        next = process.immunity ? immune : model.reinfection && is_hit ? infected : susceptible;
      }
    });
  }
  return trajectory;
}

PlainTally::PlainTally(const Model& model) : process_(row_of(model.process)) {
  const SumList zeros(model.steps + 1);
  tally_ = {0, SumTable(model.steps + 1, model.nodes()), FrequencyTable(model.steps + 1)};
  if (process_.immunity) {
    tally_.outbreaks = {tally_.infected, tally_.totals, zeros, zeros, zeros, {}, zeros};
    tally_.counters = {{"new_cases", Frequencies{}}};
  } else {
    tally_.counters = {
        {"peak_heights", Frequencies{}}, {"peak_steps", zeros}, {"spread_and_running", SumList(1)}};
  }
  if (process_.latency) tally_.counters["running"] = SumList(1);
}

void PlainTally::add(const Table<Compartment>& states) {
  Outbreaks& outbreaks = tally_.outbreaks;
  std::vector<std::uint32_t> course(states.rows);
  std::vector<bool> was_case(states.columns);
  std::uint32_t size = 0;
  bool has_spread = false;
  bool is_running = false;
  for (std::size_t step = 0; step < states.rows; ++step) {
    is_running = false;
    for (std::size_t node = 0; node < states.columns; ++node) {
      const Compartment state = states(step, node);
      const bool is_case = state == infected || state == exposed;
      const bool is_caught = is_case && step > 0 && states(step - 1, node) == susceptible;
      course[step] += state == infected;
      tally_.infected(step, node) += state == infected;
      has_spread |= is_caught;
      is_running |= is_case;
      if (!process_.immunity) continue;
      size += is_case && !was_case[node];
      was_case[node] = was_case[node] || is_case;
      outbreaks.ever(step, node) += was_case[node] ? 1 : 0;
      outbreaks.exposed[step] += state == exposed;
      outbreaks.immune[step] += state == immune;
      outbreaks.incidence[step] += is_caught;
    }
    count_value(tally_.totals[step], course[step]);
    if (process_.immunity) count_value(outbreaks.ever_totals[step], size);
  }
  ++tally_.trajectories;
  const auto peak = std::ranges::max_element(course);
  count_value(*find_counter(tally_, counters::peak_heights), *peak);
  ++find_counter(tally_, counters::peak_steps)->at(peak - course.begin());
  if (auto* sizes = find_counter(tally_, counters::new_cases))
    count_value(*sizes, size - course[0]);
  if (auto* sum = find_counter(tally_, counters::running)) sum->front() += is_running;
  if (auto* sum = find_counter(tally_, counters::spread_and_running)) {
    sum->front() += has_spread && is_running;
  }
}

}  // namespace transnn::testing
