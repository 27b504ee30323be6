// The law of the SIS chain (Prop. 1), stepped forward under a policy u = u_k(x):
//
//   P(X(k+1) = y) = sum_x P(X(k) = x) prod_i rho_i^y_i (1 - rho_i)^(1 - y_i),
//   rho_i(x, u) = 1 - prod_j (1 - beta^u_i w_ij(k) x_j).

#include "transnn/exact.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <optional>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "exact/chain.hpp"
#include "exact/limits.hpp"
#include "exact/spread.hpp"
#include "exact/tables/timers.hpp"
#include "model/probability.hpp"
#include "transnn/features.hpp"

namespace transnn {
namespace exact {
namespace {

/// Each task ends with a law of its own, and they are added in order.
constexpr std::size_t most_chain_task_bits = 5;

bool is_feedback(const Policy& policy, const Control& control) {
  return std::holds_alternative<ActionTable>(policy) || StepActions::is_asked(policy, control);
}

/// Writes `law_scale` times each node's probability under a law, which it uses up. The quotient
/// makes a certain node exactly 1.
void take_marginals(std::span<double> law, std::span<double> marginals) {
  for (std::size_t node = marginals.size(); node-- > 0;) {
    const std::size_t half = std::size_t{1} << node;
    const double healthy = sum_of(law.first(half));
    const double infected = sum_of(law.subspan(half, half));
    add_multiple(law.first(half), 1, law.subspan(half, half));
    marginals[node] = infected / ((healthy + infected) / law_scale);
  }
}

class Chain {
 public:
  Chain(const Model& model, const Policy& policy, const Control& control, const Monitor& monitor)
      : model_(&model),
        policy_(&policy),
        monitor_(&monitor),
        control_(&control),
        law_(initial_law(model.initial, monitor)) {
    states_.reserve(law_.size());
  }

  /// The law by state. It may be used up between `occupy` and `advance`.
  std::vector<double>& law() { return law_; }

  /// Lists the states that can occur at this step, with their actions.
  void occupy(std::size_t step) {
    if (!transition_ || transition_->snapshot != model_->snapshot_at(step)) {
      transition_.emplace(*model_, step, *control_);
      step_seconds_ = spread_seconds(transition_->order, is_feedback(*policy_, *control_));
    }
    step_ = step;
    states_.clear();
    Pacer pacer(*monitor_);
    for (Bits rank = 0; rank < law_.size(); ++rank) {
      if (rank % 65'536 == 65'535) pacer.poll(65'536);
      const double mass = law_[transition_->state_of_rank(rank)];
      if (mass > 0) states_.push_back({rank, 0, mass});
    }
    if (std::holds_alternative<VaccinateNobody>(*policy_)) return;
    const auto choose = [&](std::size_t first, std::size_t last) {
      choose_actions(std::span(states_).subspan(first, last - first));
    };
    if (StepActions::is_asked(*policy_, *control_)) {
      in_parallel(states_.size(), is_batched(*policy_) ? 65'536 : 4, choose);
    } else {
      for_polled_pieces(states_.size(), *monitor_, choose);
    }
  }

  /// Uses up the law.
  void take_vaccinated(std::span<double> vaccinated) {
    if (std::holds_alternative<VaccinateNobody>(*policy_)) return;
    std::fill(law_.begin(), law_.end(), 0);
    Pacer pacer(*monitor_);
    for (const Occupied& state : states_) {
      pacer.poll(1);
      law_[transition_->state_of_cell(state.action)] += state.mass;
    }
    take_marginals(law_, vaccinated);
  }

  void advance() {
    const double share = static_cast<double>(states_.size()) / static_cast<double>(law_.size());
    const std::size_t bits =
        task_bits(model_->nodes(), share * step_seconds_, most_chain_task_bits);
    const std::size_t tasks = std::size_t{1} << bits;
    while (spreaders_.size() < tasks) {
      monitor_->poll();
      spreaders_.emplace_back(model_->nodes(), [this](std::size_t count) { report(count); });
    }
    done_ = 0;
    std::vector<const double*> parts(tasks);
    in_parallel(tasks, 1, [&](std::size_t first_task, std::size_t last_task) {
      for (std::size_t task = first_task; task < last_task; ++task) {
        const std::size_t first = task * states_.size() >> bits;
        const std::size_t last = (task + 1) * states_.size() >> bits;
        parts[task] =
            spreaders_[task].spread(*transition_, std::span(states_).subspan(first, last - first));
      }
    });
    for_polled_pieces(law_.size(), *monitor_, [&](std::size_t first, std::size_t last) {
      for (std::size_t cell = first; cell < last; ++cell) {
        double mass = 0;
        for (const double* part : parts) mass += part[cell];
        law_[transition_->state_of_cell(cell)] = mass;
      }
    });
  }

 private:
  void choose_actions(std::span<Occupied> states) const {
    std::vector<Bits> sets(states.size());
    std::ranges::transform(states, sets.begin(), [&](const Occupied& occupied) {
      return transition_->state_of_rank(occupied.rank);
    });
    StepActions(*model_, *policy_, *control_, step_, *monitor_)
        .choose(sets, [&](std::size_t at, std::size_t node) { return sets[at] >> node & 1U; });
    for (std::size_t at = 0; at < sets.size(); ++at) {
      states[at].action = transition_->cell_of_state(sets[at]);
    }
  }

  void report(std::size_t more_states) {
    const double share =
        static_cast<double>(done_ += more_states) / static_cast<double>(states_.size());
    monitor_->report((static_cast<double>(step_) + share) / static_cast<double>(model_->steps));
  }

  const Model* model_;
  const Policy* policy_;
  const Monitor* monitor_;
  const Control* control_;
  std::vector<double> law_;
  std::size_t step_ = 0;
  double step_seconds_ = 0;
  std::optional<Transition> transition_;
  std::vector<Occupied> states_;
  std::vector<Spreader> spreaders_;
  std::atomic<std::size_t> done_ = 0;
};

Effort sis_chain_effort(const Model& model, const Policy& policy, const ExactSettings& settings) {
  const double states = count_states(model);
  const auto steps = static_cast<double>(model.steps);
  const double results = 16 * (steps + 1) * static_cast<double>(model.nodes() + 1) +
                         (settings.joint ? 8 * (steps + 1) * states : 0);
  // No order is chosen for so many nodes, and nothing is cheaper than visiting the states.
  if (model.nodes() > 32) return {6e-8 * (steps + 1) * states, 64 * states + results};
  double longest = 0;
  const double seconds = sum_over_steps(model, model.steps, [&](const Snapshot* snapshot) {
    const double step = spread_seconds(choose_order(model.nodes(), snapshot),
                                       is_feedback(policy, settings.control));
    longest = std::max(longest, step);
    return step + cache_miss_seconds(model.nodes()) + (model.period > 1 ? 5e-6 : 0);
  });
  const auto tasks = static_cast<double>(
      std::size_t{1} << task_bits(model.nodes(), longest, most_chain_task_bits));
  return {seconds + 1e-8 * states, (24 + 17 * tasks) * states + results};
}

}  // namespace

ExactLaw sis_chain_law(const Model& model, const Policy& policy, const ExactSettings& settings,
                       const Monitor& monitor, const LawObserver& observe) {
  Chain chain(model, policy, settings.control, monitor);
  std::vector<double>& law = chain.law();
  ExactLaw result{.probability = {model.steps + 1, model.nodes()},
                  .vaccinated = {model.steps, model.nodes()}};
  if (settings.joint) result.joint = zero_table<double>(model.steps + 1, law.size(), monitor);
  std::vector<double> unscaled;
  ScaledCost cost(settings.control);
  Pacer pacer(monitor);
  for (std::size_t step = 0; step <= model.steps; ++step) {
    const bool last = step == model.steps;
    if (!last) {
      pacer.report(64 * law.size(), step, model.steps);
      chain.occupy(step);
    }
    if (settings.joint) add_multiple(result.joint.row(step), 1 / law_scale, law);
    if (observe) {
      rescale(unscaled = law, 1 / law_scale);
      observe(step, unscaled);
    }
    const std::span<double> infected = result.probability.row(step);
    const std::span<double> vaccinated = last ? std::span<double>() : result.vaccinated.row(step);
    const double extinct = law[0];
    take_marginals(law, infected);
    result.extinct.push_back(extinct / law[0]);
    if (!last) chain.take_vaccinated(vaccinated);
    cost.add_step(infected, vaccinated);
    result.prevalence.push_back(sum_of(infected) / static_cast<double>(model.nodes()));
    if (!last) chain.advance();
  }
  cost.write(result);
  monitor.report(1);
  return result;
}

}  // namespace exact

Effort exact_effort(const Model& model, const Policy& policy, const ExactSettings& settings) {
  require_valid(model);
  if (exact::needs_table_chain(model) || !settings.given.empty()) {
    if (kind_of(policy) != PolicyKind::nobody) return {HUGE_VAL, HUGE_VAL};
    return exact::table_chain_effort(model, settings);
  }
  return row_of(model.process).immunity ? exact::immune_chain_effort(model, settings)
                                        : exact::sis_chain_effort(model, policy, settings);
}

Effort exact_effort(const Model& model, const ExactSettings& settings) {
  return exact_effort(model, VaccinateNobody{}, settings);
}

void require_exact_feasible(const Model& model, const Policy& policy,
                            const ExactSettings& settings) {
  require_supported(model, Method::exact_chain);
  if (kind_of(policy) != PolicyKind::nobody) require_supported(model, Method::simple_policies);
  for (const Measure& measure : model.measures) exact::require_followed(measure);
  require_within("the exact chain", model, exact_effort(model, policy, settings), max_exact_nodes,
                 max_exact_effort, {{{"validate.exact", "false"}}, "to sample it instead"});
}

void require_exact_feasible(const Model& model, const ExactSettings& settings) {
  require_exact_feasible(model, VaccinateNobody{}, settings);
}

ExactLaw exact_law(const Model& model, const Policy& policy, const ExactSettings& settings,
                   const Monitor& monitor) {
  require_valid_problem(model, settings.control);
  require_exact_feasible(model, policy, settings);
  require_valid(policy, model, settings.control);
  if (settings.control.delay > 0 && !is_fixed(kind_of(policy))) {
    refuse_key("control.delay", "is above 0, and the exact chain remembers no earlier state",
               {advice("sample the policy")});
  }
  if (exact::needs_table_chain(model) || !settings.given.empty()) {
    return exact::table_chain_law(model, settings, monitor);
  }
  return row_of(model.process).immunity ? exact::immune_chain_law(model, policy, settings, monitor)
                                        : exact::sis_chain_law(model, policy, settings, monitor);
}

ExactLaw exact_law(const Model& model, const Monitor& monitor) {
  return exact_law(model, VaccinateNobody{}, {}, monitor);
}

}  // namespace transnn
