#include "support/literal_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "support/literal_measures.hpp"
#include "support/models.hpp"

namespace transnn::testing {
namespace {

using enum Compartment;

/// Of the doses, keeps those that gain most, and of equal ones the first.
void literal_ration(const Policy& policy, const Model& model, const Control& control,
                    std::size_t step, std::span<const Compartment> state,
                    std::span<std::uint8_t> doses) {
  const auto* feedback = std::get_if<Feedback>(&policy);
  const IndexRule* index = feedback ? std::get_if<IndexRule>(&feedback->form()) : nullptr;
  std::vector<std::pair<double, Node>> losses;
  for_each_row(model, step, 0, model.nodes(), [&](Node node, double self_loop, auto links) {
    const auto risk = [&](double factor) {
      double escapes = state[node] == infected ? 1 - factor * self_loop : 1;
      if (state[node] == infected && (model.process != Process::sis || !model.reinfection)) {
        return 1 - escapes;
      }
      for (const Link& link : links) {
        if (state[link.source] == infected) escapes *= 1 - factor * link.weight;
      }
      return 1 - escapes;
    };
    double gain = risk(1) - risk(control.beta_of(node));
    if (index) gain = (*index->prices)(step + 1, node) * gain - control.dose_cost_of(node);
    if (doses[node] != 0) losses.emplace_back(-gain, node);
  });
  std::ranges::sort(losses);
  for (std::size_t place = *control.budget; place < losses.size(); ++place) {
    doses[losses[place].second] = 0;
  }
}

std::vector<std::uint8_t> literal_doses(const Policy& policy, const Model& model,
                                        const Control& control, std::size_t step,
                                        std::span<const Compartment> state) {
  const Model* design = control.design ? control.design.get() : &model;
  const std::span bytes(reinterpret_cast<const std::uint8_t*>(state.data()), state.size());
  const bool can_gain = step + 1 < model.steps || control.has_terminal_cost();
  std::vector<std::uint8_t> doses(state.size());
  if (const auto* schedule = std::get_if<Schedule>(&policy)) {
    std::ranges::copy(schedule->row(step), doses.begin());
  } else if (std::holds_alternative<VaccinateInfected>(policy)) {
    for (std::size_t node = 0; node < state.size(); ++node) {
      doses[node] = state[node] == infected && can_gain;
    }
  } else if (const auto* table = std::get_if<ActionTable>(&policy)) {
    std::size_t column = 0;
    for (std::size_t node = 0; node < state.size(); ++node) {
      column |= std::size_t{state[node] == infected} << node;
    }
    for (std::size_t node = 0; node < state.size(); ++node) {
      doses[node] = (*table)(step, column) >> node & 1;
    }
  } else if (kind_of(policy) == PolicyKind::ring && control.has_terminal_cost()) {
    Model longer = *design;  // The rule's own call leaves out the last step.
    ++longer.steps;
    RingRule{&longer}(step, bytes, doses);
  } else if (const auto* feedback = std::get_if<Feedback>(&policy)) {
    (*feedback)(step, bytes, doses);
  }
  if (control.budget) literal_ration(policy, *design, control, step, state, doses);
  return doses;
}

void count_value(Frequencies& frequencies, std::uint32_t value) {
  auto place = std::ranges::lower_bound(frequencies, value, {}, &Frequency::infected);
  if (place == frequencies.end() || place->infected != value) {
    place = frequencies.insert(place, {value, 0});
  }
  ++place->trajectories;
}

/// A link into a node, or the outside, with its probability at one step.
struct Threat {
  Node source;
  double chance;
};

class LiteralRun {
 public:
  LiteralRun(const Model& model, pcg64& random)
      : model_(model),
        table_(states_of(model)),
        random_(random),
        entered_(model.steps + 1, model.nodes()),
        period_ends_(model.nodes()) {
    const std::size_t rows = model.steps + 1;
    trajectory_ = {.states = Table(rows, model.nodes(), susceptible),
                   .places = Table<State>(rows, model.nodes()),
                   .caught = entered_,
                   .infectors = Table(rows, model.nodes(), no_infector),
                   .covered = std::vector<std::uint64_t>(model.measures.size())};
    for (const Measure& measure : model.measures) measures_.emplace_back(model, measure, random);
  }

  Trajectory run(const Policy& policy, const Control& control) {
    start();
    for (std::size_t step = 0; step < model_.steps; ++step) {
      for (LiteralMeasure& measure : measures_) measure.trigger(step, trajectory_.places, entered_);
      const auto doses =
          literal_doses(policy, model_, control, step,
                        trajectory_.states.row(step - std::min(step, control.delay)));
      for_each_row(model_, step, 0, model_.nodes(), [&](Node node, double self_loop, auto links) {
        for (std::size_t index = 0; index < measures_.size(); ++index) {
          trajectory_.covered[index] += measures_[index].covers(step, node) ? 1 : 0;
        }
        trajectory_.vaccinations += doses[node] != 0 ? 1 : 0;
        if (doses[node] != 0) trajectory_.cost += control.dose_cost_of(node);
        if (trajectory_.states(step, node) == infected) trajectory_.cost += control.cost_of(node);
        move(step, node, self_loop, links, doses[node] != 0 ? control.beta_of(node) : 1);
      });
    }
    for (Node node = 0; node < model_.nodes(); ++node) {
      if (trajectory_.states(model_.steps, node) != infected) continue;
      trajectory_.cost += control.terminal_cost_of(node);
    }
    return std::move(trajectory_);
  }

 private:
  bool happens(double chance) { return uniform(random_) < chance; }

  void start() {
    const Initial& initial = model_.initial;
    const std::span<std::uint8_t> is_case = trajectory_.caught.row(0);
    for (std::size_t left = initial.count.value_or(0); left > 0;) {
      const std::size_t node = random_(model_.nodes());
      if (initial.probability[node] == 0 || is_case[node] != 0) continue;
      is_case[node] = 1;
      --left;
    }
    for (Node node = 0; node < model_.nodes(); ++node) {
      if (!initial.count) is_case[node] = happens(initial.probability[node]);
      if (is_case[node] != 0) {
        enter(0, node, first_states(model_, table_));
      } else {
        const bool is_immune = !initial.immune.empty() && happens(initial.immune[node]);
        enter(0, node, {{find_state(table_, is_immune ? "R" : "S").value()}});
      }
    }
  }

  void enter(std::size_t step, Node node, const std::vector<Branch>& branches) {
    std::size_t branch = 0;
    for (double left = uniform(random_); branch + 1 < branches.size(); ++branch) {
      if ((left -= branches[branch].chance) < 0) break;
    }
    const State state = branches[branch].state;
    trajectory_.places(step, node) = state;
    trajectory_.states(step, node) = compartment_of(table_, state);
    entered_(step, node) = 1;
    period_ends_[node] = SIZE_MAX;
    const std::vector<double>& chances = table_[state].period.chances;
    double left = uniform(random_);
    for (std::size_t length = 1; length <= chances.size() && left >= 0; ++length) {
      if ((left -= chances[length - 1]) < 0) period_ends_[node] = step + length;
    }
  }

  std::vector<Threat> threats(std::size_t step, Node node, std::span<const Link> links,
                              double susceptibility) const {
    const Snapshot* snapshot = model_.snapshot_at(step);
    const std::vector<double>& by_step = model_.transmission_factor;
    std::vector<Threat> all;
    for (const Link& link : links) {
      const std::size_t layer =
          snapshot->layers.empty() ? 0 : snapshot->layers[&link - snapshot->links.data()];
      double chance = link.weight * (by_step.empty() ? 1 : by_step[step % by_step.size()]) *
                      table_[trajectory_.places(step, link.source)].infectivity * susceptibility;
      for (const auto& measure : measures_) chance *= measure.link_factor(step, link, layer);
      if (chance > 0) all.push_back({link.source, std::min(1.0, chance)});
    }
    double outside = model_.importation.empty() ? 0 : model_.importation[node] * susceptibility;
    for (const auto& measure : measures_) outside *= measure.susceptibility(step, node);
    if (outside > 0) all.push_back({no_infector, std::min(1.0, outside)});
    return all;
  }

  // The first of exponential clocks wins in proportion to its hazard.
  Node draw_infector(std::span<const Threat> threats) {
    std::pair<double, Node> first = {HUGE_VAL, no_infector};
    for (const auto [source, chance] : threats) {
      const double wait = -std::log1p(-uniform(random_));
      first = std::min(first, {chance == 1 ? -wait : wait / -std::log1p(-chance), source});
    }
    return first.second;
  }

  void move(std::size_t step, Node node, double self_loop, std::span<const Link> links,
            double dose) {
    const State state = trajectory_.places(step + 1, node) = trajectory_.places(step, node);
    trajectory_.states(step + 1, node) = trajectory_.states(step, node);
    const StateRow& row = table_[state];
    const std::vector<Threat> all = threats(step, node, links, dose * row.susceptibility);
    const bool is_hit = std::ranges::any_of(all, [&](Threat one) { return happens(one.chance); });
    if (is_hit && !row.caught.empty()) {
      trajectory_.caught(step + 1, node) = 1;
      trajectory_.infectors(step + 1, node) = draw_infector(all);
      return enter(step + 1, node, row.caught);
    }
    bool leaves = period_ends_[node] == step + 1;
    const std::vector<double>& leaving = row.period.leaving;
    if (model_.states.empty() && row.infectivity > 0) {
      const bool is_reinfected = is_hit && model_.reinfection && model_.process == Process::sis;
      leaves = !happens(dose * self_loop) && !is_reinfected;
    } else if (!leaving.empty()) {
      leaves = happens(leaving[leaving.size() > 1 ? node : 0]);
    }
    if (leaves) enter(step + 1, node, row.next);
  }

  const Model& model_;
  StateTable table_;
  pcg64& random_;
  Trajectory trajectory_;
  Table<std::uint8_t> entered_;
  std::vector<std::size_t> period_ends_;
  std::vector<LiteralMeasure> measures_;
};

}  // namespace

Trajectory literal_trajectory(const Model& model, const Policy& policy, double beta,
                              pcg64& random) {
  return literal_trajectory(model, policy, Control{beta}, random);
}

Trajectory literal_trajectory(const Model& model, const Policy& policy, const Control& control,
                              pcg64& random) {
  if (const std::string reason = why_unsupported(model, literal_features); !reason.empty()) {
    throw std::invalid_argument("the literal sampler does not know that " + reason);
  }
  return LiteralRun(model, random).run(policy, control);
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
