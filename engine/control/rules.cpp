// The policies that each node applies by itself:
//
//   rho_i(x, u) = 1 - prod_j (1 - beta^u w_ij x_j)
//   ring:   u_i(k) = 1  iff  rho_i(x, 0) > 0
//   index:  u_i(k) = 1  iff  v_i(k + 1) (rho_i(x, 0) - rho_i(x, 1)) > dose_i
//
// Under a budget the doses that gain most are kept, as budget.hpp ranks them.

#include "transnn/rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "control/budget.hpp"
#include "control/costs.hpp"
#include "model/probability.hpp"

namespace transnn {
namespace {

/// Calls `visit(i, w)` for each link, and then the self-loop, that could leave node i infected (or
/// exposed).
template <typename Visit>
void for_each_threat(const Model& model, std::size_t step, std::span<const std::uint8_t> state,
                     const Visit& visit) {
  const auto is = [&](Node node, Compartment compartment) {
    return state[node] == static_cast<std::uint8_t>(compartment);
  };
  const bool reinfection = model.reinfection && !row_of(model.process).immunity;
  for_each_row(model, step, 0, model.nodes(),
               [&](Node node, double self_loop, std::span<const Link> links) {
                 const bool infected = is(node, Compartment::infected);
                 if (infected ? !reinfection : !is(node, Compartment::susceptible)) links = {};
                 for (const Link& link : links) {
                   if (is(link.source, Compartment::infected)) visit(node, link.weight);
                 }
                 if (infected) visit(node, self_loop);
               });
}

void mark_ring(const Model& model, std::size_t step, std::span<const std::uint8_t> state,
               std::span<std::uint8_t> vaccinate) {
  for_each_threat(model, step, state, [&](Node node, double weight) {
    if (weight > 0) vaccinate[node] = 1;
  });
}

/// Takes back the doses of a rule that the budget leaves no room for.
void ration_doses(const Policy& policy, const Model& model, const Control& control,
                  std::size_t step, std::span<const std::uint8_t> state,
                  std::span<std::uint8_t> vaccinate) {
  std::vector<AvertedRisk> risks(state.size());
  for_each_threat(model, step, state, [&](Node node, double weight) {
    risks[node] = risks[node].with(effect_of(weight, control.beta_of(node)));
  });
  const Ranking ranking(policy, step);
  std::vector<DoseGain> gains;
  for (Node node = 0; node < state.size(); ++node) {
    if (vaccinate[node] == 0) continue;
    gains.push_back({static_cast<double>(risks[node].rank(ranking.terms_of(node))), node});
  }
  for (const DoseGain& dose : beyond_budget(gains, control.budget.value_or(0))) {
    vaccinate[dose.node] = 0;
  }
}

void choose_in_state(const Policy& policy, const Model& model, const Control& control,
                     std::size_t step, std::span<const std::uint8_t> state,
                     std::span<std::uint8_t> vaccinate) {
  const auto is_infected = [](std::uint8_t own) -> std::uint8_t {
    return own == static_cast<std::uint8_t>(Compartment::infected) ? 1 : 0;
  };
  const PolicyKind kind = kind_of(policy);
  const bool can_gain = step < dosing_steps(model, control);
  if (const auto* schedule = std::get_if<Schedule>(&policy)) {
    std::ranges::copy(schedule->row(step), vaccinate.begin());
  } else if (const auto* table = std::get_if<ActionTable>(&policy)) {
    std::size_t column = 0;
    for (std::size_t node = state.size(); node-- > 0;) column = 2 * column + state[node];
    for (std::size_t node = 0; node < state.size(); ++node) {
      vaccinate[node] = (*table)(step, column) >> node & 1U;
    }
  } else if (kind == PolicyKind::infected) {
    if (can_gain) std::ranges::transform(state, vaccinate.begin(), is_infected);
  } else if (kind == PolicyKind::ring) {
    if (can_gain) mark_ring(design_of(model, control), step, state, vaccinate);
  } else if (const auto* feedback = std::get_if<Feedback>(&policy)) {
    (*feedback)(step, state, vaccinate);
  }
}

}  // namespace

void require_within_budget(std::string_view what, std::size_t step, std::size_t doses,
                           const Control& control) {
  if (doses <= control.budget.value_or(doses)) return;
  refuse_key("control.budget",
             fmt::format("is {}, but {} gives {} at step {}", control.budget.value_or(0), what,
                         doses == 1 ? "1 dose" : fmt::format("{} doses", doses), step),
             {advice("give fewer"), {{{"control.budget"}}, "", "raise"}});
}

void require_within_budget(const Feedback& feedback, std::size_t step, std::size_t doses,
                           const Control& control) {
  if (doses <= control.budget.value_or(doses)) return;
  const auto* batch = std::get_if<BatchRule>(&feedback.form());
  const bool is_named = batch != nullptr && !batch->name.empty();
  require_within_budget(is_named ? "the policy " + batch->name : "a policy", step, doses, control);
}

Ranking::Ranking(const Policy& policy, std::size_t step) {
  if (kind_of(policy) != PolicyKind::index) return;
  index_ = &std::get<IndexRule>(std::get<Feedback>(policy).form());
  prices_ = index_->prices->row(step + 1);
  scale_ = std::ranges::max(prices_);
}

void RingRule::operator()(std::size_t step, std::span<const std::uint8_t> state,
                          std::span<std::uint8_t> vaccinate) const {
  if (step + 1 < model->steps) mark_ring(*model, step, state, vaccinate);
}

Exposure exposure_of(double weight, double beta) {
  const auto in_units = [](double chance) {
    constexpr double certain = 40;  // 1 - exp(-40) rounds to 1.
    const double hazard = chance < 1 ? -std::log1p(-chance) : certain;
    return static_cast<std::uint64_t>(std::llround(hazard / Exposure::unit));
  };
  return {in_units(weight), in_units(beta * weight)};
}

void IndexRule::operator()(std::size_t step, std::span<const std::uint8_t> state,
                           std::span<std::uint8_t> vaccinate) const {
  Node current = 0;
  Exposure exposure;
  const auto decide = [&] {
    if (exposure.plain != 0 && vaccinates(step, current, exposure)) vaccinate[current] = 1;
    exposure = {};
  };
  for_each_threat(*model, step, state, [&](Node node, double weight) {
    if (node != current) decide();
    current = node;
    exposure += exposure_of(weight, control.beta_of(node));
  });
  decide();
}

void BatchRule::operator()(std::size_t step, std::span<const std::uint8_t> states,
                           std::span<std::uint8_t> vaccinate) const {
  if (!row_of(process).latency) return function(step, states, vaccinate);
  // The table has S, E, I and R in this order, and `Compartment` has E last.
  std::vector<State> places(states.size());
  std::ranges::transform(states, places.begin(), [](std::uint8_t compartment) {
    return static_cast<State>(compartment == 0 ? 0 : compartment % 3 + 1);
  });
  function(step, places, vaccinate);
}

void choose_doses(const Policy& policy, const Model& model, const Control& control,
                  std::size_t step, std::span<const std::uint8_t> states,
                  std::span<std::uint8_t> vaccinate) {
  const std::size_t nodes = model.nodes();
  const auto* feedback = std::get_if<Feedback>(&policy);
  if (is_batched(policy)) (*feedback)(step, states, vaccinate);
  for (std::size_t first = 0; first < states.size(); first += nodes) {
    const auto state = states.subspan(first, nodes);
    const auto doses = vaccinate.subspan(first, nodes);
    if (!is_batched(policy)) choose_in_state(policy, model, control, step, state, doses);
    if (!control.budget) continue;
    const std::size_t given = nodes - static_cast<std::size_t>(std::ranges::count(doses, 0));
    if (given <= *control.budget) continue;
    if (feedback != nullptr && kind_of(policy) == PolicyKind::consulted) {
      require_within_budget(*feedback, step, given, control);
    }
    ration_doses(policy, design_of(model, control), control, step, state, doses);
  }
}

Feedback batch_policy(const Model& model, BatchFunction function, std::string name) {
  return BatchRule{std::move(function), model.process, std::move(name)};
}

Feedback ring_policy(const Model& model) { return RingRule{&model}; }

Feedback index_policy(const Model& model, const Control& control, Table<double> prices) {
  require_valid(control);
  Policy policy =
      IndexRule{&model, control, std::make_shared<const Table<double>>(std::move(prices))};
  require_valid(policy, model);
  return std::get<Feedback>(std::move(policy));
}

}  // namespace transnn
