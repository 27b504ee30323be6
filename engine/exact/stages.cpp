// One node's move in a process with immunity. With I the set of infected nodes, and m = beta^u_i w:
//
//   susceptible to exposed (or infected)   1 - prod_{j in I} (1 - m_ij)
//   exposed to infected                    activation_i
//   infected to immune                     1 - m_ii
//   immune to susceptible                  waning_i

#include "exact/stages.hpp"

#include <algorithm>
#include <bit>

#include "base/work.hpp"
#include "exact/transition.hpp"

namespace transnn::exact {
namespace {

double rate_of(const std::vector<double>& rates, std::size_t node) {
  return rates.empty() ? 0 : rates[node];
}

Stage stage_after(Stage stage, bool latency) {
  switch (stage.compartment) {
    case Compartment::susceptible:
      return {latency ? Compartment::exposed : Compartment::infected, true};
    case Compartment::exposed:
      return {Compartment::infected, true};
    case Compartment::infected:
      return {Compartment::immune, true};
    case Compartment::immune:
      break;
  }
  return {Compartment::susceptible, stage.ever};
}

}  // namespace

std::vector<Stage> stages_of(const Model& model, std::size_t node) {
  const Initial& initial = model.initial;
  const bool may_be_spared = initial.probability[node] < 1;
  const double immune = rate_of(initial.immune, node);
  const bool wanes = rate_of(model.waning, node) > 0;
  std::vector<Stage> stages;
  if (may_be_spared && (immune < 1 || wanes)) stages.push_back({Compartment::susceptible, false});
  if (wanes) stages.push_back({Compartment::susceptible, true});
  if (!stages.empty() && row_of(model.process).latency) {
    stages.push_back({Compartment::exposed, true});
  }
  stages.push_back({Compartment::infected, true});
  stages.push_back({Compartment::immune, true});
  if (may_be_spared && immune > 0) stages.push_back({Compartment::immune, false});
  return stages;
}

double count_stage_states(const Model& model) {
  double states = 1;
  for (std::size_t node = 0; node < std::min<std::size_t>(model.nodes(), 2000); ++node) {
    states *= static_cast<double>(stages_of(model, node).size());
  }
  return states;
}

StageSpace::StageSpace(const Model& model) : following_(model.nodes()), strides_{1} {
  for (std::size_t node = 0; node < model.nodes(); ++node) {
    const std::vector<Stage>& stages = stages_.emplace_back(stages_of(model, node));
    for (std::size_t digit = 0; digit < stages.size(); ++digit) {
      const Stage after = stage_after(stages[digit], row_of(model.process).latency);
      const auto place = std::find(stages.begin(), stages.end(), after);
      following_[node].push_back(
          place == stages.end() ? digit : static_cast<std::size_t>(place - stages.begin()));
    }
    strides_.push_back(strides_.back() * stages.size());
  }
}

StageState StageSpace::spell(std::size_t number) const {
  StageState state;
  // The limit on memory keeps numbers within 32 bits, where division is quicker.
  auto rest = static_cast<std::uint32_t>(number);
  for (std::size_t node = 0; node < nodes(); ++node) {
    const auto radix = static_cast<std::uint32_t>(stages_[node].size());
    state.digits[node] = static_cast<std::uint8_t>(rest % radix);
    rest /= radix;
    state.infected |= Bits{stage(state, node).compartment == Compartment::infected} << node;
  }
  return state;
}

StageMoves::StageMoves(const Model& model, std::size_t step, const Control& control)
    : model_(&model),
      control_(&control),
      w_(weight_matrix(model, model.snapshot_at(step))),
      sources_(model.nodes()) {
  for (const Link& link : links_at(model, step)) sources_[link.target] |= Bits{1} << link.source;
}

Move StageMoves::of(std::size_t node, Compartment compartment, Bits infected,
                    bool vaccinated) const {
  const double scale = vaccinated ? control_->beta_of(node) : 1;
  if (compartment == Compartment::susceptible) {
    Chance chance;
    for (Bits left = infected & sources_[node]; left != 0; left &= left - 1) {
      chance.add(scale * w_(node, static_cast<std::size_t>(std::countr_zero(left))));
    }
    return {chance.healthy, chance.infected};
  }
  if (compartment == Compartment::infected) {
    const double stays = scale * w_(node, node);
    return {stays, 1 - stays};
  }
  const double rate =
      rate_of(compartment == Compartment::exposed ? model_->activation : model_->waning, node);
  return {1 - rate, rate};
}

std::vector<double> initial_stage_law(const Model& model, const StageSpace& space,
                                      const Monitor& monitor) {
  const std::vector<double> of_infected = initial_law(model.initial, monitor);
  std::vector<double> law = zeros<double>(space.size(), monitor);
  for_polled_pieces(law.size(), monitor, [&](std::size_t first, std::size_t last) {
    for (std::size_t number = first; number < last; ++number) {
      const StageState state = space.spell(number);
      double mass = of_infected[state.infected];
      for (std::size_t node = 0; node < space.nodes() && mass > 0; ++node) {
        const Stage stage = space.stage(state, node);
        if (stage.compartment == Compartment::infected) continue;
        const double immune = rate_of(model.initial.immune, node);
        const double share = stage.compartment == Compartment::immune ? immune : 1 - immune;
        mass = stage.ever ? 0 : mass * share;
      }
      law[number] = mass;
    }
  });
  return law;
}

}  // namespace transnn::exact
