#include "transnn/model.hpp"

#include <fmt/format.h>

#include <cfloat>
#include <cmath>
#include <compare>
#include <tuple>

#include "model/disease.hpp"
#include "model/measure_checks.hpp"
#include "model/probability.hpp"
#include "transnn/error.hpp"
#include "transnn/make_model.hpp"

namespace transnn {
namespace {

void require_valid_links(const Model& model, std::span<const Link> links, bool self_loops) {
  const std::size_t nodes = model.nodes();
  const bool has_layers = !self_loops && !model.layer_names.empty();
  const double most = !self_loops && model.has_link_factors ? DBL_MAX : 1;
  const Link* previous = nullptr;
  for (const Link& link : links) {
    const auto order = previous == nullptr ? std::strong_ordering::less
                                           : std::tie(previous->target, previous->source) <=>
                                                 std::tie(link.target, link.source);
    const bool in_order = has_layers ? std::is_lteq(order) : std::is_lt(order);
    if (link.source >= nodes || link.target >= nodes || !in_order ||
        (link.source == link.target) != self_loops) {
      throw InputError(fmt::format(
          "the link from node {} to node {} is out of place in its snapshot; build the model with "
          "make_model",
          link.source, link.target));
    }
    if (!(link.weight >= 0 && link.weight <= most)) {
      throw InputError(
          fmt::format("a link's weight is {}; it must lie between 0 and 1", link.weight));
    }
    previous = &link;
  }
}

void require_valid_initial(const Initial& initial, std::size_t nodes) {
  if (initial.probability.size() != nodes) {
    throw InputError(
        fmt::format("the start has {} probabilities for {} nodes; make it with initial_nodes, "
                    "initial_probability or initial_count",
                    initial.probability.size(), nodes));
  }
  for (const double probability : initial.probability) {
    require_probability(probability, "initial.probability");
  }
  if (!initial.count) return;
  const auto candidates = static_cast<double>(
      std::ranges::count_if(initial.probability, [](double p) { return p > 0; }));
  const auto count = static_cast<double>(*initial.count);
  const auto is_uneven = [&](double p) { return p > 0 && std::abs(p * candidates - count) > 1e-3; };
  if (count > candidates || std::ranges::any_of(initial.probability, is_uneven)) {
    refuse_key("initial.count",
               fmt::format("is {}, which the start's probabilities do not fit; make it with "
                           "initial_count",
                           count));
  }
}

void require_valid_rates(const Model& model, std::span<const double> rates, std::string_view key,
                         bool is_used, bool is_needed) {
  const std::string_view process = row_of(model.process).name;
  if (rates.empty()) {
    if (!is_needed) return;
    throw InputError(
        Refusal{.key = std::string(key),
                .problem = fmt::format("the process {} needs {}", process, key),
                .remedies = {{{{std::string(key)}}, "to a probability for each step"}}});
  }
  if (!is_used) {
    refuse_key(key, fmt::format("is set, but the process {} does not use it", process),
               {advice("remove it"), {{{"model.process"}}, "", "change"}});
  }
  if (rates.size() != model.nodes()) {
    refuse_key(key, fmt::format("has {} values for {} nodes; give one for each node", rates.size(),
                                model.nodes()));
  }
  for (const double rate : rates) require_probability(rate, key);
}

}  // namespace

Playback Model::playback_at(std::size_t step) const {
  const std::size_t length = calendar.days.empty() ? period : calendar.day_steps;
  const std::size_t first = step - step % length;
  const std::size_t day = calendar.days.empty() ? 1 : calendar.days[step % period / length];
  if (day == 0) return {first, first + length};
  return {first, first + length, (day - 1) * length};
}

const Snapshot* Model::snapshot_at(std::size_t step) const {
  const Playback playback = playback_at(step);
  if (!playback.recorded) return nullptr;
  const std::size_t phase = *playback.recorded + step - playback.first;
  const auto found = std::partition_point(
      snapshots.begin(), snapshots.end(),
      [phase](const Snapshot& snapshot) { return snapshot.step + snapshot.length <= phase; });
  return found != snapshots.end() && found->step <= phase ? &*found : nullptr;
}

void require_valid(const Model& model) {
  if (model.nodes() == 0) throw InputError("the model has no nodes; it needs at least one");
  if (model.steps > max_steps || model.period == 0) {
    throw InputError(fmt::format(
        "the model has {} steps and a period of {}; steps must be at most {} and the period at "
        "least 1",
        model.steps, model.period, max_steps));
  }
  for (const double self_loop : model.self_loops)
    require_probability(1 - self_loop, "model.recovery");
  require_valid_initial(model.initial, model.nodes());
  require_valid_disease(model);
  const ProcessRow& process = row_of(model.process);
  const bool has_rates = model.states.empty();
  require_valid_rates(model, model.activation, "model.activation", process.latency,
                      process.latency && has_rates);
  require_valid_rates(model, model.waning, "model.waning", process.waning,
                      process.waning && has_rates);
  require_valid_rates(model, model.initial.immune, "initial.immune", process.immunity, false);
  require_valid_measures(model);
  if (const auto& [day_steps, days, free_day] = model.calendar;
      !days.empty() && model.period != day_steps * days.size()) {
    throw InputError("the period is not the calendar's length; build the model with make_model");
  }
  // A calendar need not use all of its record.
  const std::size_t recorded = model.calendar.days.empty() ? model.period : SIZE_MAX;
  std::size_t earliest = 0;
  for (const Snapshot& snapshot : model.snapshots) {
    if (snapshot.step < earliest || snapshot.step >= recorded || snapshot.length == 0 ||
        snapshot.length > recorded - snapshot.step) {
      throw InputError(fmt::format(
          "the snapshot of step {} is out of order or past the period; build the model with "
          "make_model",
          snapshot.step));
    }
    earliest = snapshot.step + snapshot.length;
    require_valid_links(model, snapshot.links, false);
    require_valid_links(model, snapshot.self_loops, true);
  }
}

}  // namespace transnn
