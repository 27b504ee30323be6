// The exact chain for tables of states, importation, factors and measures. A joint state is a
// number with a digit for each node's phase and for each of its timers. A step first starts timers
// and then moves the nodes; given the joint state, the digits change independently in each of the
// two.
//
// Given observations, the law is weighed by their chances as it goes forward, and a last digit
// counts the new cases since the last count. A backward pass then weighs the earlier steps by the
// chance of the later observations.

#include <algorithm>
#include <cmath>

#include "base/work.hpp"
#include "exact/chain.hpp"
#include "exact/tables/product_law.hpp"
#include "exact/tables/timers.hpp"
#include "inference/likelihood.hpp"
#include "transnn/features.hpp"

namespace transnn::exact {
namespace {

/// An outcome's offset also counts its infections, from this bit on.
constexpr std::size_t infection_bit = 48;

/// The most new cases that one of the counts can be about. It is 0 where none is of new cases.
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

class TableChain {
 public:
  TableChain(const Model& model, const Observations& given, const Monitor& monitor)
      : model_(model),
        nodes_(static_cast<Node>(model.nodes())),
        table_(states_of(model)),
        phases_(phases_of(model, table_)),
        pacer_(monitor),
        stops_(model.steps + 1),
        total_(model.steps + 1),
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
    plain_states_ = states;
    law_.resize(states * (most_new_cases(model, given) + 1));
    next_.resize(law_.size());
    if (given.empty()) return;
    for (const inference::Stop& stop : likelihood_.emplace(given, model).stops()) {
      stops_[stop.step] = &stop;
    }
    if (!given.counted && !given.counts.empty()) counts_until_ = given.counts.back().step;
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
    const std::size_t last_seen = settings.given.last_step();
    std::vector<std::vector<double>> earlier;
    for (step_ = 0; step_ < model_.steps; ++step_) {
      monitor.report(static_cast<double>(step_) / static_cast<double>(model_.steps));
      condition();
      if (step_ <= last_seen && last_seen > 0) earlier.push_back(law_);
      start_timers();
      transform(
          [&](std::size_t state, double mass) {
            if (step_ >= last_seen) observe(mass);
            move(state);
          },
          step_ >= last_seen);
    }
    condition();
    if (last_seen == model_.steps) earlier.push_back(law_);
    for_each_state([&](std::size_t, double mass) { observe(mass); });
    look_back(std::move(earlier));
    summarize(settings.control);
    return std::move(result_);
  }

 private:
  std::size_t phase_stride(Node node) const { return strides_(timers_.size(), node); }

  void add_moves(Node node, const PhaseMoves& moves, double share, std::size_t infections = 0) {
    for (const auto [phase, chance] : moves) {
      outcomes_.push_back(
          {phase * phase_stride(node) + (infections << infection_bit), share * chance});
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
    product_.for_each([&](std::size_t state, double chance) { law_[state] += chance; });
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

  /// Calls `visit(joint state, chance, infections)` for each outcome of `product_`.
  void for_each_outcome(const auto& visit) const {
    const std::size_t stride = step_ < counts_until_ ? plain_states_ : 0;
    product_.for_each([&](std::size_t sum, double chance) {
      const std::size_t infections = sum >> infection_bit;
      visit(sum - (infections << infection_bit) + infections * stride, chance,
            static_cast<double>(static_cast<int>(infections)));
    });
  }

  /// `change` adds to `product_` where each joint state goes.
  void transform(const auto& change, bool adds_incidence) {
    std::ranges::fill(next_, 0);
    for_each_state([&](std::size_t state, double mass) {
      product_.reset(mass);
      change(state, mass);
      double cases = 0;
      for_each_outcome([&](std::size_t next, double chance, double infections) {
        next_[next] += chance;
        cases += chance * infections;
      });
      if (adds_incidence) result_.incidence[step_ + 1] += cases / nodes_;
    });
    law_.swap(next_);
  }

  /// Turns a function of where the joint states go into its mean from each one that can occur.
  void pull_back(std::vector<double>& values, const auto& change) {
    std::ranges::fill(next_, 0);
    for_each_state([&](std::size_t state, double mass) {
      product_.reset(1);
      change(state);
      for_each_outcome([&](std::size_t next, double chance, double infections) {
        next_[state] += chance * values[next];
        result_.incidence[step_ + 1] += mass * chance * values[next] * infections / nodes_;
      });
    });
    values.swap(next_);
  }

  /// Of what was seen at this step, in the joint state at hand.
  inference::Weight weight_of(std::size_t state) const {
    const std::optional<State> counted = likelihood_->observations.counted;
    const auto number =
        counted ? static_cast<std::size_t>(std::ranges::count(phase_, *counted, &Phase::state))
                : state / plain_states_;
    return likelihood_->weigh(
        *stops_[step_], [&](Node node) { return phase_[node]->state; },
        static_cast<std::uint32_t>(number));
  }

  /// Weighs the law by what was seen at this step.
  void condition() {
    if (stops_[step_] == nullptr) return;
    std::vector<double> logs;
    std::uint32_t worst = 0;
    for_each_state([&](std::size_t state, double mass) {
      const inference::Weight weight = weight_of(state);
      logs.push_back(std::log(mass) + weight.log_chance);
      worst = std::max(worst, weight.worst);
    });
    const double log_chance = inference::log_sum(logs);
    if (log_chance == inference::impossible) {
      throw InputError(
          Refusal{.place = stops_[step_]->place(worst),
                  .problem = "the model cannot produce this observation after those before it"});
    }
    auto log = logs.begin();
    for (double& mass : law_) mass = mass == 0 ? 0 : std::exp(*log++ - log_chance);
    log_chances_.push_back(log_chance);
    result_.log_likelihood += log_chance;
  }

  /// Observes the steps before the last observation, from the laws up to it, each given those so
  /// far. `later` is each joint state's chance of the observations to come, over their chance.
  void look_back(std::vector<std::vector<double>> earlier) {
    if (earlier.empty()) return;
    std::vector<double> later(law_.size(), 1);
    law_ = std::move(earlier.back());
    for (earlier.pop_back(); !earlier.empty(); earlier.pop_back()) {
      step_ = earlier.size();
      if (stops_[step_] != nullptr) {
        for (std::size_t state = 0; state < law_.size(); ++state) {
          if (law_[state] == 0) later[state] = 0;
        }
        for_each_state([&](std::size_t state, double) {
          later[state] *= std::exp(weight_of(state).log_chance - log_chances_.back());
        });
        log_chances_.pop_back();
      }
      --step_;
      law_ = earlier.back();
      start_timers();
      pull_back(later, [&](std::size_t state) { move(state); });
      law_ = std::move(earlier.back());
      if (!timers_.empty()) pull_back(later, [&](std::size_t state) { trigger(state); });
      for_each_state([&](std::size_t state, double mass) { observe(mass * later[state]); });
    }
  }

  void start_timers() {
    for (Timers& timers : timers_) timers.begin(step_);
    if (!timers_.empty()) transform([&](std::size_t state, double) { trigger(state); }, false);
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

  void move(std::size_t state) {
    const bool was_counted = stops_[step_] != nullptr && stops_[step_]->count != nullptr;
    if (!was_counted) product_.add(state - state % plain_states_);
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
  /// These two are by step.
  std::vector<const inference::Stop*> stops_;
  std::vector<double> total_;
  std::vector<Compartment> compartments_;
  std::vector<Timers> timers_;
  std::vector<double> law_;
  std::vector<double> next_;
  std::size_t step_ = 0;
  ExactLaw result_;
  /// The joint states without the last digit, which counts the infections before `counts_until_`.
  std::size_t plain_states_ = 0;
  std::size_t counts_until_ = 0;
  std::optional<inference::Likelihood> likelihood_;
  /// Of each stop so far, given those before.
  std::vector<double> log_chances_;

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
  return TableChain(model, settings.given, monitor).solve(settings, monitor);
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
  timers *= static_cast<double>(most_new_cases(model, settings.given) + 1);
  const auto seen = static_cast<double>(settings.given.last_step());
  const double states = timers * std::pow(static_cast<double>(phases.all.size()), nodes);
  const double digits = nodes * static_cast<double>(1 + model.measures.size());
  const auto rows = static_cast<double>(model.steps + 1);
  return {(rows + 2 * seen) * (3e-8 * digits * states + 3e-9 * timers * std::pow(moves, nodes)),
          (16 + 8 * seen) * states +
              8 * rows * (3 * nodes + 24 + (settings.joint ? std::exp2(nodes) : 0))};
}

}  // namespace transnn::exact
