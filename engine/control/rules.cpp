// The policies that each node applies by itself:
//
//   rho_i(x, u) = 1 - prod_j (1 - beta^u w_ij x_j)
//   ring:   u_i(k) = 1  iff  rho_i(x, 0) > 0 and k < T - 1
//   index:  u_i(k) = 1  iff  v_i(k + 1) (rho_i(x, 0) - rho_i(x, 1)) > 1

#include "transnn/rules.hpp"

#include <algorithm>
#include <utility>

namespace transnn {
namespace {

/// Calls `visit(i, w)` for each link or self-loop that could leave node i infected (or exposed).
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
                 if (infected) visit(node, self_loop);
                 if (infected ? !reinfection : !is(node, Compartment::susceptible)) return;
                 for (const Link& link : links) {
                   if (is(link.source, Compartment::infected)) visit(node, link.weight);
                 }
               });
}

}  // namespace

void RingRule::operator()(std::size_t step, std::span<const std::uint8_t> state,
                          std::span<std::uint8_t> vaccinate) const {
  if (step + 1 >= model->steps) return;
  for_each_threat(*model, step, state, [&](Node node, double weight) {
    if (weight > 0) vaccinate[node] = 1;
  });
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
    exposure += exposure_of(weight, beta);
  });
  decide();
}

Feedback ring_policy(const Model& model) { return RingRule{&model}; }

Feedback index_policy(const Model& model, const Control& control, Table<double> prices) {
  require_valid(control);
  Policy policy =
      IndexRule{&model, control.beta, std::make_shared<const Table<double>>(std::move(prices))};
  require_valid(policy, model);
  return std::get<Feedback>(std::move(policy));
}

}  // namespace transnn
