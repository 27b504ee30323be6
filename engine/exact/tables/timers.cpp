#include "exact/tables/timers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "transnn/error.hpp"

namespace transnn::exact {

bool is_followed(const Measure& measure) {
  return !std::holds_alternative<OnIncidence>(measure.when) &&
         !std::holds_alternative<BatchFunction>(measure.when);
}

void require_followed(const Measure& measure) {
  if (is_followed(measure)) return;
  throw InputError(Refusal{
      .key = "validate.exact",
      .problem = fmt::format("the exact chain cannot follow the measure {}: it takes no function "
                             "and no count of new cases",
                             measure.name),
      .remedies = {{{{"validate.exact", "false"}}, "to sample it instead"}}});
}

Timers::Timers(const Model& model, const Measure& measure)
    : model_(&model), measure_(&measure), eligible_(model.nodes(), !measure.who) {
  for (const Node node : measure.who.value_or(std::vector<Node>())) eligible_[node] = true;
  const auto* at = std::get_if<AtStep>(&measure.when);
  if (at == nullptr) {
    const std::size_t whole = measure.delay + measure.lasts.value_or(model.steps);
    restarts_ = whole < model.steps;
    running_ = restarts_ ? whole : std::min(measure.delay, model.steps) + 1;
    return;
  }
  firing_steps_.assign(model.nodes(), at->step);
  if (at->budget) eligible_.assign(model.nodes(), false);
  for (std::size_t rank = 0; rank < at->order.size(); ++rank) {
    eligible_[at->order[rank]] = true;
    firing_steps_[at->order[rank]] += rank / at->per_step.value_or(SIZE_MAX);
  }
}

void Timers::begin(std::size_t step) {
  const auto* tracing = std::get_if<OnContactEntering>(&measure_->when);
  if (tracing == nullptr) return;
  std::set<std::tuple<Node, Node, std::size_t>> met;
  for (std::size_t back = 0; back < std::min({tracing->within, step + 1, model_->period}); ++back) {
    const Snapshot* snapshot = model_->snapshot_at(step - back);
    for (std::size_t index = 0; snapshot != nullptr && index < snapshot->links.size(); ++index) {
      const Link& link = snapshot->links[index];
      met.emplace(std::min(link.source, link.target), std::max(link.source, link.target),
                  tracing->found.size() > 1 ? snapshot->layers[index] : 0);
    }
  }
  missed_ = Table<double>(model_->nodes(), model_->nodes(), 1);
  for (const auto& [one, other, layer] : met) {
    missed_(other, one) = missed_(one, other) *= 1 - tracing->found[layer];
  }
}

double Timers::firing_chance(Node node, std::span<const Phase* const> phases) const {
  if (!eligible_[node]) return 0;
  const auto enters = [&](Node one, State state) {
    return phases[one]->state == state && phases[one]->age == 0;
  };
  if (const auto* own = std::get_if<OnEntering>(&measure_->when)) {
    return enters(node, own->state) ? 1 : 0;
  }
  if (const auto* tracing = std::get_if<OnContactEntering>(&measure_->when)) {
    double missed = 1;
    for (Node other = 0; other < phases.size(); ++other) {
      if (enters(other, tracing->state)) missed *= missed_(node, other);
    }
    return 1 - missed;
  }
  const auto* level = std::get_if<OnPrevalence>(&measure_->when);
  if (level == nullptr) return 0;
  const auto group = [&](Node one) { return level->groups.empty() ? 0 : level->groups[one]; };
  std::size_t count = 0;
  for (Node other = 0; other < phases.size(); ++other) {
    if (group(other) == group(node) && phases[other]->state == level->state) ++count;
  }
  return group(node) != no_group && count >= level->at_least ? 1 : 0;
}

bool Timers::covers(std::size_t step, Node node, std::size_t timer) const {
  if (!eligible_[node] || timer == refusal()) return false;
  if (running_ > 0) return timer > measure_->delay;
  const std::size_t first = firing_steps_[node] + measure_->delay;
  return step >= first && step - first < measure_->lasts.value_or(SIZE_MAX);
}

std::size_t Timers::tick(std::size_t timer) const {
  if (timer == 0 || timer == refusal()) return timer;
  if (timer < running_) return timer + 1;
  return restarts_ ? 0 : timer;
}

}  // namespace transnn::exact
