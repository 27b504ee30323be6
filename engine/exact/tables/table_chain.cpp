// The exact chain for tables of states, importation, factors and measures. Given observations, the
// law is weighed by their chances as it goes forward. A backward pass then weighs the earlier steps
// by the chance of the later observations.

#include <algorithm>
#include <cmath>

#include "exact/chain.hpp"
#include "exact/tables/table_step.hpp"
#include "exact/tables/table_summary.hpp"
#include "inference/likelihood.hpp"

namespace transnn::exact {
namespace {

class TableChain {
 public:
  TableChain(const Model& model, const ExactSettings& settings, const Monitor& monitor)
      : stepper_(model, settings.given, monitor),
        summary_(model, settings),
        stops_(model.steps + 1) {
    if (settings.given.empty()) return;
    for (const inference::Stop& stop : likelihood_.emplace(settings.given, model).stops()) {
      stops_[stop.step] = &stop;
    }
  }

  ExactLaw solve(const ExactSettings& settings, const Monitor& monitor) && {
    const std::size_t steps = stops_.size() - 1;
    const std::size_t last_seen = settings.given.last_step();
    JointLaw law = stepper_.start();
    std::vector<JointLaw> earlier;
    double log_likelihood = 0;
    for (std::size_t step = 0; step <= steps; ++step) {
      if (step < steps) monitor.report(static_cast<double>(step) / static_cast<double>(steps));
      if (stops_[step] != nullptr) log_likelihood += condition(law, *stops_[step]);
      if (step <= last_seen && last_seen > 0) earlier.push_back(law);
      const auto observe = [&](std::size_t, double mass) {
        if (step >= last_seen) summary_.observe(step, stepper_.phases(), mass);
      };
      if (step == steps) {
        stepper_.for_each_state(law, observe);
      } else {
        summary_.set_incidence(step + 1, stepper_.advance(law, step, observe));
      }
    }
    law = JointLaw();
    if (!earlier.empty()) look_back(std::move(earlier));
    ExactLaw result = std::move(summary_).finish(settings.control);
    result.log_likelihood = log_likelihood;
    return result;
  }

 private:
  /// Of what was seen at this stop, in the joint state that is being visited.
  inference::Weight weight_of(const inference::Stop& stop, std::size_t state) const {
    const inference::Likelihood& likelihood = likelihood_.value();
    const std::optional<State> counted = likelihood.observations.counted;
    const std::span<const Phase* const> phases = stepper_.phases();
    const auto number =
        counted ? static_cast<std::size_t>(std::ranges::count(phases, *counted, &Phase::state))
                : stepper_.new_cases(state);
    return likelihood.weigh(
        stop, [&](Node node) { return phases[node]->state; }, static_cast<std::uint32_t>(number));
  }

  /// Weighs the law by what was seen, and returns the logarithm of the chance of that.
  double condition(JointLaw& law, const inference::Stop& stop) {
    std::vector<double> logs;
    std::uint32_t worst = 0;
    stepper_.for_each_state(law, [&](std::size_t state, double mass) {
      const inference::Weight weight = weight_of(stop, state);
      logs.push_back(std::log(mass) + weight.log_chance);
      worst = std::max(worst, weight.worst);
    });
    const double log_chance = inference::log_sum(logs);
    if (log_chance == inference::impossible) {
      throw InputError(
          Refusal{.place = stop.place(worst),
                  .problem = "the model cannot produce this observation after those before it"});
    }
    auto log = logs.begin();
    for (double& mass : law) mass = mass == 0 ? 0 : std::exp(*log++ - log_chance);
    return log_chances_.emplace_back(log_chance);
  }

  /// Observes the steps before the last observation, from the laws up to it, each given those so
  /// far. `later` is each joint state's chance of the observations to come, over their chance.
  void look_back(std::vector<JointLaw> laws) {
    std::vector<double> later(laws.back().size(), 1);
    for (std::size_t step = laws.size() - 1; step > 0; --step) {
      if (stops_[step] != nullptr) {
        for (std::size_t state = 0; state < later.size(); ++state) {
          if (laws[step][state] == 0) later[state] = 0;
        }
        stepper_.for_each_state(laws[step], [&](std::size_t state, double) {
          later[state] *=
              std::exp(weight_of(*stops_[step], state).log_chance - log_chances_.back());
        });
        log_chances_.pop_back();
      }
      laws.pop_back();
      summary_.set_incidence(step, stepper_.pull_back(laws.back(), step - 1, later));
      stepper_.for_each_state(laws.back(), [&](std::size_t state, double mass) {
        summary_.observe(step - 1, stepper_.phases(), mass * later[state]);
      });
    }
  }

  TableStep stepper_;
  TableSummary summary_;
  std::optional<inference::Likelihood> likelihood_;
  /// By step.
  std::vector<const inference::Stop*> stops_;
  /// Of each stop so far, given those before.
  std::vector<double> log_chances_;
};

}  // namespace

bool needs_table_chain(const Model& model) {
  return !model.states.empty() || model.initial.state || !model.importation.empty() ||
         !model.transmission_factor.empty() || !model.measures.empty() || model.has_link_factors;
}

ExactLaw table_chain_law(const Model& model, const ExactSettings& settings,
                         const Monitor& monitor) {
  return TableChain(model, settings, monitor).solve(settings, monitor);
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
