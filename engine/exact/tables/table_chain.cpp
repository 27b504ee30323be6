// The exact chain for tables of states, importation, factors and measures. A joint state is a
// number with a digit for each node's phase and for each of its timers. A step first starts timers
// and then moves the nodes; given the joint state, the digits change independently in each of the
// two.

#include <algorithm>
#include <cmath>

#include "base/work.hpp"
#include "exact/chain.hpp"
#include "exact/tables/timers.hpp"

namespace transnn::exact {
namespace {

/// What one digit may add to the joint state, with its chance.
struct DigitChange {
  std::size_t offset;
  double chance;
};

/// The law of a sum of independent changes.
class ProductLaw {
 public:
  void reset(double mass) {
    terms_.assign(1, {0, mass});
    certain_ = 0;
  }
  void add(std::size_t offset) { certain_ += offset; }
  /// Its chances add up to 1, so one outcome alone is certain.
  void add(std::vector<DigitChange>& outcomes) {
    std::erase_if(outcomes, [](const DigitChange& outcome) { return outcome.chance <= 0; });
    if (outcomes.size() == 1) return add(outcomes.front().offset);
    const std::size_t size = terms_.size();
    terms_.resize(size * outcomes.size());
    for (std::size_t outcome = outcomes.size(); outcome-- > 0;) {
      const auto [offset, chance] = outcomes[outcome];
      for (std::size_t term = 0; term < size; ++term) {
        terms_[outcome * size + term] = {terms_[term].offset + offset,
                                         terms_[term].chance * chance};
      }
    }
  }
  void add_to(std::vector<double>& law) const {
    for (const auto [offset, chance] : terms_) law[certain_ + offset] += chance;
  }

 private:
  std::vector<DigitChange> terms_;
  std::size_t certain_ = 0;
};

class TableChain {
 public:
  TableChain(const Model& model, const Monitor& monitor)
      : model_(model),
        nodes_(static_cast<Node>(model.nodes())),
        table_(states_of(model)),
        phases_(phases_of(model, table_)),
        pacer_(monitor),
        phase_(nodes_),
        strides_(model.measures.size() + 1, nodes_),
        timer_(model.measures.size(), nodes_),
        covered_(model.measures.size(), nodes_) {
    for (const Measure& measure : model.measures) timers_.emplace_back(model, measure);
    for (std::size_t state = 0; state < table_.size(); ++state) {
      compartments_.push_back(compartment_of(table_, static_cast<State>(state)));
    }
    std::size_t states = 1;
    for (Node node = 0; node < nodes_; ++node) {
      strides_(timers_.size(), node) = std::exchange(states, states * phases_.all.size());
      for (std::size_t index = 0; index < timers_.size(); ++index) {
        strides_(index, node) = std::exchange(states, states * timers_[index].values(node));
      }
    }
    law_.resize(states);
    next_.resize(states);
  }

  ExactLaw solve(const ExactSettings& settings, const Monitor& monitor) {
    const std::size_t rows = model_.steps + 1;
    result_ = {.probability = {rows, nodes_},
               .extinct = std::vector<double>(rows),
               .vaccinated = {model_.steps, nodes_},
               .ever = {rows, nodes_},
               .incidence = std::vector<double>(rows),
               .final_size = std::vector<double>(nodes_ + 1),
               .in_states = {rows, table_.size()}};
    if (settings.joint) result_.joint = {rows, std::size_t{1} << nodes_};
    start();
    for (step_ = 0; step_ < model_.steps; ++step_) {
      monitor.report(static_cast<double>(step_) / static_cast<double>(model_.steps));
      for (Timers& timers : timers_) timers.begin(step_);
      if (!timers_.empty()) transform([&](std::size_t state, double) { trigger(state); });
      transform([&](std::size_t, double mass) {
        observe(mass);
        move(mass);
      });
    }
    for_each_state([&](std::size_t, double mass) { observe(mass); });
    summarize(settings.control);
    return std::move(result_);
  }

 private:
  std::size_t phase_stride(Node node) const { return strides_(timers_.size(), node); }

  void add_moves(Node node, const PhaseMoves& moves, double share) {
    for (const auto [phase, chance] : moves) {
      outcomes_.push_back({phase * phase_stride(node), share * chance});
    }
  }

  // A count is a mixture over the sets of first cases, in each of which the nodes are independent.
  void start() {
    const Initial& initial = model_.initial;
    if (!initial.count) return add_start(initial.probability);
    const std::vector<Node> candidates = initial.candidates();
    std::vector<int> chosen(candidates.size());
    std::fill_n(chosen.begin(), *initial.count, 1);
    double sets = 0;
    do {
      std::vector<double> is_case(nodes_);
      for (std::size_t place = 0; place < chosen.size(); ++place) {
        is_case[candidates[place]] = chosen[place];
      }
      add_start(is_case);
      ++sets;
    } while (std::ranges::prev_permutation(chosen).found);
    rescale(law_, 1 / sets);
  }

  void add_start(std::span<const double> is_case) {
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
    product_.add_to(law_);
  }

  /// Writes out the digits of each joint state that can occur, and calls `visit(state, mass)`.
  void for_each_state(const auto& visit) {
    for (std::size_t state = 0; state < law_.size(); ++state) {
      pacer_.poll(law_[state] == 0 ? 1 : 256);
      if (law_[state] == 0) continue;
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
      visit(state, law_[state]);
    }
  }

  /// `change` adds to `product_` where each joint state goes.
  void transform(const auto& change) {
    std::ranges::fill(next_, 0);
    for_each_state([&](std::size_t state, double mass) {
      product_.reset(mass);
      change(state, mass);
      product_.add_to(next_);
    });
    law_.swap(next_);
  }

  void trigger(std::size_t state) {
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

  void move(double mass) {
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
      result_.incidence[step_ + 1] += mass * (1 - spared) / nodes_;
      outcomes_ = {{phase.older * phase_stride(node), spared * (1 - leaves)}};
      add_moves(node, phase.caught, 1 - spared);
      add_moves(node, phase.next, spared * leaves);
      product_.add(outcomes_);
    });
  }

  /// The chance that no link into the node succeeds, nor an infection from outside.
  double escape(Node node, std::span<const Link> links) const {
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

  /// The measures' factors on the link, but for the target's susceptibility.
  double measured(const Link& link) const {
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

  void observe(double mass) {
    std::size_t infected = 0;
    std::size_t cases = 0;
    for (Node node = 0; node < nodes_; ++node) {
      const Phase& phase = *phase_[node];
      result_.in_states(step_, phase.state) += mass / nodes_;
      if (compartments_[phase.state] == Compartment::infected) {
        result_.probability(step_, node) += mass;
        infected |= std::size_t{1} << node;
      }
      if (phase.was_case) {
        result_.ever(step_, node) += mass;
        ++cases;
      }
    }
    if (infected == 0) result_.extinct[step_] += mass;
    if (result_.joint.rows > 0) result_.joint(step_, infected) += mass;
    if (step_ == model_.steps) result_.final_size[cases] += mass;
    total_.resize(step_ + 1);
    total_[step_] += mass;
  }

  // Dividing by the total, which was summed in the same order, makes a certain node exactly 1.
  void summarize(const Control& control) {
    for (std::size_t step = 0; step <= model_.steps; ++step) {
      for (Table<double>* table : {&result_.probability, &result_.ever}) {
        for (double& chance : table->row(step)) chance /= total_[step];
      }
      result_.extinct[step] /= total_[step];
      const auto share = [&](Compartment compartment) {
        double sum = 0;
        for (std::size_t state = 0; state < table_.size(); ++state) {
          if (compartments_[state] == compartment) sum += result_.in_states(step, state);
        }
        return sum;
      };
      const double infected = sum_of(result_.probability.row(step));
      if (step < model_.steps) result_.infections += infected;
      result_.prevalence.push_back(infected / nodes_);
      result_.exposed.push_back(share(Compartment::exposed));
      result_.immune.push_back(share(Compartment::immune));
    }
    result_.cost = control.cost * result_.infections;
    if (row_of(model_.process).immunity) return;
    result_.ever = {};
    result_.exposed = result_.immune = result_.incidence = result_.final_size = {};
  }

  const Model& model_;
  Node nodes_;
  StateTable table_;
  Phases phases_;
  Pacer pacer_;
  std::vector<Compartment> compartments_;
  std::vector<Timers> timers_;
  std::vector<double> law_;
  std::vector<double> next_;
  std::size_t step_ = 0;
  ExactLaw result_;
  std::vector<double> total_;

  // Of the joint state at hand. The tables have a row for each measure, and `strides_` one more for
  // the phases.
  std::vector<const Phase*> phase_;
  Table<std::size_t> strides_;
  Table<std::size_t> timer_;
  Table<std::uint8_t> covered_;
  ProductLaw product_;
  std::vector<DigitChange> outcomes_;
};

}  // namespace

bool needs_table_chain(const Model& model) {
  return !model.states.empty() || model.initial.state || !model.importation.empty() ||
         !model.transmission_factor.empty() || !model.measures.empty() || model.has_link_factors;
}

ExactLaw table_chain_law(const Model& model, const ExactSettings& settings,
                         const Monitor& monitor) {
  return TableChain(model, monitor).solve(settings, monitor);
}

// It takes every joint state to occur, so it is too much where periods are fixed.
Effort table_chain_effort(const Model& model, const ExactSettings& settings) {
  if (model.nodes() > max_exact_nodes || !std::ranges::all_of(model.measures, is_followed)) {
    return {HUGE_VAL, HUGE_VAL};
  }
  const StateTable table = states_of(model);
  const Phases phases = phases_of(model, table);
  double moves = 0;
  for (const Phase& phase : phases.all) {
    const bool may_leave = phase.hazard > 0 || !table[phase.state].period.leaving.empty();
    moves += static_cast<double>((phase.hazard < 1 ? 1 : 0) + phase.caught.size() +
                                 (may_leave ? phase.next.size() : 0));
  }
  const auto nodes = static_cast<double>(model.nodes());
  double timers = 1;
  for (const Measure& measure : model.measures) {
    const Timers own(model, measure);
    for (Node node = 0; node < model.nodes(); ++node) {
      timers *= static_cast<double>(own.values(node));
    }
  }
  const double states = timers * std::pow(static_cast<double>(phases.all.size()), nodes);
  const double digits = nodes * static_cast<double>(1 + model.measures.size());
  const auto rows = static_cast<double>(model.steps + 1);
  return {rows * (3e-8 * digits * states + 3e-9 * timers * std::pow(moves, nodes)),
          16 * states + 8 * rows * (3 * nodes + 24 + (settings.joint ? std::exp2(nodes) : 0))};
}

}  // namespace transnn::exact
