#include "exact/tables/table_step.hpp"

#include <algorithm>

#include "exact/chain.hpp"
#include "transnn/features.hpp"

namespace transnn::exact {

/// An outcome's offset also counts its infections, from this bit on.
constexpr std::size_t infection_bit = 48;

std::size_t most_new_cases(const Model& model, const Observations& given) {
  std::size_t most = 0;
  std::size_t before = 0;
  const bool repeats = has_feature(model, Feature::repeated_infection);
  for (const CaseCount& count : given.counts) {
    const std::size_t gap = count.step - std::exchange(before, count.step);
    if (!given.counted) most = std::max(most, model.nodes() * (repeats ? gap : 1));
  }
  return most;
}

TableStep::TableStep(const Model& model, const Observations& given, const Monitor& monitor)
    : model_(model),
      nodes_(static_cast<Node>(model.nodes())),
      table_(states_of(model)),
      phases_(phases_of(model, table_)),
      pacer_(monitor),
      is_counted_(model.steps + 1),
      phase_(nodes_),
      strides_(model.measures.size() + 1, nodes_),
      timer_(model.measures.size(), nodes_),
      covered_(model.measures.size(), nodes_) {
  for (const Measure& measure : model.measures) timers_.emplace_back(model, measure);
  std::size_t states = 1;
  for (Node node = 0; node < nodes_; ++node) {
    strides_(timers_.size(), node) = std::exchange(states, states * phases_.all.size());
    for (std::size_t index = 0; index < timers_.size(); ++index) {
      strides_(index, node) = std::exchange(states, states * timers_[index].values(node));
    }
  }
  plain_states_ = states;
  next_.resize(states * (most_new_cases(model, given) + 1));
  if (given.empty()) return;
  require_valid(given, model);
  for (const CaseCount& count : given.counts) is_counted_[count.step] = true;
  if (!given.counted && !given.counts.empty()) counts_until_ = given.counts.back().step;
}

void TableStep::add_moves(Node node, const PhaseMoves& moves, double share,
                          std::size_t infections) {
  for (const auto [phase, chance] : moves) {
    outcomes_.push_back(
        {phase * phase_stride(node) + (infections << infection_bit), share * chance});
  }
}

// A count is a mixture over the sets of first cases, in each of which the nodes are independent.
JointLaw TableStep::start() {
  const Initial& initial = model_.initial;
  JointLaw law(next_.size());
  if (!initial.count) {
    add_start(law, initial.probability);
    return law;
  }
  const std::vector<Node> candidates = initial.candidates();
  std::vector<int> chosen(candidates.size());
  std::fill_n(chosen.begin(), *initial.count, 1);
  double sets = 0;
  do {
    std::vector<double> is_case(nodes_);
    for (std::size_t place = 0; place < chosen.size(); ++place) {
      is_case[candidates[place]] = chosen[place];
    }
    add_start(law, is_case);
    ++sets;
  } while (std::ranges::prev_permutation(chosen).found);
  rescale(law, 1 / sets);
  return law;
}

void TableStep::add_start(JointLaw& law, std::span<const double> is_case) {
  product_.reset(1);
  for (Node node = 0; node < nodes_; ++node) {
    const double immune = model_.initial.immune.empty() ? 0 : model_.initial.immune[node];
    outcomes_.clear();
    add_moves(node, phases_.first_case, is_case[node]);
    add_moves(node, {{phases_.immune, immune}, {phases_.susceptible, 1 - immune}},
              1 - is_case[node]);
    product_.add(outcomes_);
    for (std::size_t index = 0; index < timers_.size(); ++index) {
      const Timers& timers = timers_[index];
      if (timers.values(node) == 1) continue;
      const double coverage = timers.measure().coverage;
      outcomes_ = {{0, coverage}, {timers.refusal() * strides_(index, node), 1 - coverage}};
      product_.add(outcomes_);
    }
  }
  product_.for_each([&](std::size_t state, double chance) { law[state] += chance; });
}

void TableStep::for_each_state(const JointLaw& law, const Visit& visit) {
  for (std::size_t state = 0; state < law.size(); ++state) {
    pacer_.poll(law[state] == 0 ? 1 : 256);
    if (law[state] == 0) continue;
    std::size_t rest = state;
    const auto digit = [&rest](std::size_t base) {
      return std::exchange(rest, rest / base) % base;
    };
    for (Node node = 0; node < nodes_; ++node) {
      phase_[node] = &phases_.all[digit(phases_.all.size())];
      for (std::size_t index = 0; index < timers_.size(); ++index) {
        timer_(index, node) = digit(timers_[index].values(node));
      }
    }
    visit(state, law[state]);
  }
}

// Calls `visit(joint state, chance, infections)` for each outcome of `product_`.
void TableStep::for_each_outcome(const auto& visit) const {
  const std::size_t stride = step_ < counts_until_ ? plain_states_ : 0;
  product_.for_each([&](std::size_t sum, double chance) {
    const std::size_t infections = sum >> infection_bit;
    visit(sum - (infections << infection_bit) + infections * stride, chance,
          static_cast<double>(static_cast<int>(infections)));
  });
}

double TableStep::push(JointLaw& law, const auto& change) {
  std::ranges::fill(next_, 0);
  double incidence = 0;
  for_each_state(law, [&](std::size_t state, double mass) {
    product_.reset(mass);
    change(state, mass);
    double cases = 0;
    for_each_outcome([&](std::size_t next, double chance, double infections) {
      next_[next] += chance;
      cases += chance * infections;
    });
    incidence += cases / nodes_;
  });
  law.swap(next_);
  return incidence;
}

double TableStep::pull(const JointLaw& law, std::vector<double>& values, const auto& change) {
  std::ranges::fill(next_, 0);
  double incidence = 0;
  for_each_state(law, [&](std::size_t state, double mass) {
    product_.reset(1);
    change(state);
    for_each_outcome([&](std::size_t next, double chance, double infections) {
      next_[state] += chance * values[next];
      incidence += mass * chance * values[next] * infections / nodes_;
    });
  });
  values.swap(next_);
  return incidence;
}

double TableStep::advance(JointLaw& law, std::size_t step, const Visit& visit) {
  start_timers(law, step);
  return push(law, [&](std::size_t state, double mass) {
    visit(state, mass);
    move(state);
  });
}

double TableStep::pull_back(const JointLaw& law, std::size_t step, std::vector<double>& values) {
  JointLaw triggered = law;
  start_timers(triggered, step);
  const double incidence = pull(triggered, values, [&](std::size_t state) { move(state); });
  if (!timers_.empty()) pull(law, values, [&](std::size_t state) { trigger(state); });
  return incidence;
}

void TableStep::start_timers(JointLaw& law, std::size_t step) {
  step_ = step;
  for (Timers& timers : timers_) timers.begin(step);
  if (!timers_.empty()) push(law, [&](std::size_t state, double) { trigger(state); });
}

void TableStep::trigger(std::size_t state) {
  product_.add(state);
  for (std::size_t index = 0; index < timers_.size(); ++index) {
    for (Node node = 0; node < nodes_; ++node) {
      if (timer_(index, node) != 0) continue;
      const double chance = timers_[index].firing_chance(node, phase_);
      outcomes_ = {{0, 1 - chance}, {strides_(index, node), chance}};
      product_.add(outcomes_);
    }
  }
}

void TableStep::move(std::size_t state) {
  if (!is_counted_[step_]) product_.add(state - state % plain_states_);
  for (std::size_t index = 0; index < timers_.size(); ++index) {
    for (Node node = 0; node < nodes_; ++node) {
      covered_(index, node) = timers_[index].covers(step_, node, timer_(index, node)) ? 1 : 0;
      product_.add(timers_[index].tick(timer_(index, node)) * strides_(index, node));
    }
  }
  for_each_row(model_, step_, 0, nodes_, [&](Node node, double self_loop, auto links) {
    const Phase& phase = *phase_[node];
    const StateRow& row = table_[phase.state];
    const std::vector<double>& leaving = row.period.leaving;
    double leaves = leaving.empty() ? phase.hazard : leaving[leaving.size() > 1 ? node : 0];
    if (model_.states.empty() && row.infectivity > 0) {
      const bool is_reinfected = model_.reinfection && model_.process == Process::sis;
      leaves = (1 - self_loop) * (is_reinfected ? escape(node, links) : 1);
    }
    const double spared = phase.caught.empty() ? 1 : escape(node, links);
    outcomes_ = {{phase.older * phase_stride(node), spared * (1 - leaves)}};
    add_moves(node, phase.caught, 1 - spared, 1);
    add_moves(node, phase.next, spared * leaves);
    product_.add(outcomes_);
  });
}

double TableStep::escape(Node node, std::span<const Link> links) const {
  const std::vector<double>& by_step = model_.transmission_factor;
  double susceptibility = table_[phase_[node]->state].susceptibility;
  for (std::size_t index = 0; index < timers_.size(); ++index) {
    if (covered_(index, node) != 0) susceptibility *= timers_[index].measure().susceptibility;
  }
  const double outside = model_.importation.empty() ? 0 : model_.importation[node];
  double escapes = 1 - std::min(1.0, outside * susceptibility);
  if (!by_step.empty()) susceptibility *= by_step[step_ % by_step.size()];
  for (const Link& link : links) {
    const double infectivity = table_[phase_[link.source]->state].infectivity;
    if (infectivity == 0) continue;
    escapes *= 1 - std::min(1.0, link.weight * infectivity * susceptibility * measured(link));
  }
  return escapes;
}

double TableStep::measured(const Link& link) const {
  double factor = 1;
  for (std::size_t index = 0; index < timers_.size(); ++index) {
    const Measure& measure = timers_[index].measure();
    if (covered_(index, link.source) != 0) factor *= measure.infectivity;
    if (covered_(index, link.source) == 0 && covered_(index, link.target) == 0) continue;
    const Snapshot& snapshot = *model_.snapshot_at(step_);
    const auto place = static_cast<std::size_t>(&link - snapshot.links.data());
    if (measure.acts_on(link, snapshot.layers.empty() ? 0 : snapshot.layers[place])) {
      factor *= measure.contacts;
    }
  }
  return factor;
}

}  // namespace transnn::exact
