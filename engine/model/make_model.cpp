#include "transnn/make_model.hpp"

#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "base/messages.hpp"
#include "base/work.hpp"
#include "model/calendar.hpp"
#include "model/disease.hpp"
#include "model/factors.hpp"
#include "model/probability.hpp"
#include "model/snapshots.hpp"
#include "model/timeline.hpp"
#include "model/weights.hpp"
#include "text/dates.hpp"

namespace transnn {
namespace {

void require_valid_network(const Network& network) {
  const std::size_t nodes = network.labels.size();
  if (nodes == 0) throw InputError(network.origin + " has no nodes; it needs at least one");
  const bool links_fit =
      std::all_of(network.links.begin(), network.links.end(),
                  [nodes](const Link& link) { return link.source < nodes && link.target < nodes; });
  const bool times_fit =
      !network.temporal() || (network.times.size() == network.links.size() &&
                              std::is_sorted(network.times.begin(), network.times.end()));
  const bool ends_fit =
      network.ends.empty() || std::ranges::equal(network.times, network.ends, std::less_equal());
  const std::size_t layers = network.layer_names.size();
  const bool layers_fit =
      layers <= max_layers && network.layers.size() == (layers > 0 ? network.links.size() : 0) &&
      std::ranges::all_of(network.layers, [layers](std::uint8_t layer) { return layer < layers; });
  if (!layers_fit) {
    throw InputError(network.origin + " is malformed: each link must be in one of its layers");
  }
  if (!links_fit || !times_fit || !ends_fit) {
    throw InputError(network.origin +
                     " is malformed: each link must join two of its labels, and a temporal "
                     "network needs a time for each link, ascending, and no end before its time");
  }
}

void require_valid_rates(const Network& network, const ModelSettings& settings) {
  const std::vector<double>& by_layer = settings.layer_transmission;
  if (!by_layer.empty() && by_layer.size() != network.layer_names.size()) {
    refuse_key(
        "model.transmission",
        fmt::format("has {} for {}; give one for each", files::counted(by_layer.size(), "value"),
                    files::counted(network.layer_names.size(), "layer")));
  }
  for (const double chance : by_layer) require_probability(chance, "model.transmission");
  require_probability(settings.transmission.value_or(0), "model.transmission");
  for (const double recovery : settings.recovery) require_probability(recovery, "model.recovery");
}

void add_snapshot(SnapshotWriter& writer, std::size_t step, std::size_t first, std::size_t end) {
  writer.reserve(end - first);
  for (std::size_t contact = first; contact < end; ++contact) {
    writer.add(contact, writer.probability(contact));
  }
  writer.append(step);
}

void add_instants(SnapshotWriter& writer, const Network& network, const Timeline& timeline,
                  std::size_t steps) {
  const auto before_end = [&](double time) { return timeline.is_before_end(time); };
  const auto count = static_cast<std::size_t>(
      std::ranges::partition_point(network.times, before_end) - network.times.begin());
  for (std::size_t first = 0, end = 0; first < count; first = end) {
    const double step = timeline.step_of(network.times[first]);
    end = first + 1;
    while (end < count && timeline.step_of(network.times[end]) == step) ++end;
    if (step < 0 || !(step < static_cast<double>(steps))) continue;
    add_snapshot(writer, static_cast<std::size_t>(step), first, end);
  }
}

void add_temporal_snapshots(Model& model, const Network& network, const ModelSettings& settings,
                            SnapshotWriter& writer, std::vector<std::string>& notices) {
  const Timeline timeline(network, settings);
  model.period = settings.repeat ? static_cast<std::size_t>(timeline.steps()) : model.steps;
  const bool has_calendar = !settings.calendar.days.empty();
  if (has_calendar) model.period = recorded_steps(settings.calendar);
  if (network.ends.empty()) {
    add_instants(writer, network, timeline, model.period);
  } else {
    add_lasting_contacts(writer, network, timeline, model.period);
  }
  if (has_calendar) return play_calendar(model, network, settings, writer, notices);
  std::size_t early = 0;
  std::size_t late = 0;
  for (std::size_t i = 0; i < network.times.size(); ++i) {
    const double time = network.times[i];
    const double end = network.ends.empty() ? time : network.ends[i];
    if (end == time ? timeline.step_of(time) < 0 : end <= settings.start) ++early;
    if (!timeline.is_before_end(time) ||
        timeline.step_of(time) >= static_cast<double>(std::min(model.steps, model.period))) {
      ++late;
    }
  }
  if (early + late == network.times.size()) {
    const TimeRange span = recorded_span(network);
    refuse_key(
        "network.start",
        fmt::format("is {}, and no contact falls into the {} from there; the times of {} run "
                    "from {} to {}",
                    settings.start.value_or(0), files::counted(model.steps, "step"), network.origin,
                    span.first, span.last));
  }
  if (settings.repeat) {
    notices.push_back(fmt::format("the contacts start over every {}, at the time {}",
                                  files::counted(model.period, "step"),
                                  settings.start.value_or(0)));
  }
  if (early > 0)
    notices.push_back(fmt::format("{} contacts before network.start are unused", early));
  if (late > 0) notices.push_back(fmt::format("{} contacts after the last step are unused", late));
}

// Contacts may have each node's self-loop in some steps only.
void require_constant_self_loops(const Model& model, const Network& network) {
  std::size_t missing = model.nodes() * model.period;
  for (const Snapshot& snapshot : model.snapshots)
    missing -= snapshot.self_loops.size() * snapshot_uses(model, snapshot, model.period);
  if (missing == 0) return;
  throw InputError(lack_of_recovery(
      network, fmt::format("{} lacks some node's self-loop in some steps", network.origin)));
}

// A node that starts immune for certain is never drawn as a first case, nor named as one.
void exclude_immune_cases(Initial& initial, const Network& network, bool immune_by_node) {
  std::vector<Node> candidates = initial.candidates();
  for (const Node node : candidates) {
    if (initial.count || !immune_by_node || initial.immune[node] < 1 ||
        initial.probability[node] < 1)
      continue;
    refuse_key("initial.immune",
               fmt::format("is 1 for the node {}, which is to start infected",
                           files::excerpt(network.labels[node])),
               {advice("take it out of the immune nodes, or out of the first cases")});
  }
  if (!initial.count) return;
  std::erase_if(candidates, [&](Node node) { return initial.immune[node] == 1; });
  if (*initial.count > candidates.size()) {
    refuse_key("initial.count",
               fmt::format("is {}, but initial.immune is below 1 for only {}", *initial.count,
                           files::counted(candidates.size(), "node")));
  }
  const double share = static_cast<double>(*initial.count) / static_cast<double>(candidates.size());
  std::ranges::fill(initial.probability, 0);
  for (const Node node : candidates) initial.probability[node] = share;
}

void note_settings(const Network& network, const ModelSettings& given,
                   std::vector<std::string>& notices) {
  if (!network.weighted && given.weights != Weights::ignore) {
    notices.emplace_back("model.weights has no effect, since the network has no weights");
  }
  if (network.time_kind == TimeKind::days &&
      given.window.value_or(HUGE_VAL) < files::seconds_a_day) {
    notices.emplace_back(
        "a step is shorter than a day, since network.window counts seconds beside dates");
  }
  const auto loops = static_cast<std::size_t>(std::ranges::count_if(network.links, is_self_loop));
  if (loops > 0 && !keeps_self_loops(given)) {
    notices.push_back(
        fmt::format("dropped {}, since {} is given", files::counted(loops, "self-loop"),
                    given.recovery.empty() ? "the course of the disease" : "model.recovery"));
  }
}

}  // namespace

std::vector<Refusal> run_needs(const Network& network, const ModelSettings& settings) {
  std::vector<Refusal> needs = timing_needs(network, settings);
  for (const auto need_of : {weights_need, recovery_need}) {
    if (std::optional<Refusal> need = need_of(network, settings)) needs.push_back(std::move(*need));
  }
  return needs;
}

Model make_model(const Network& network, const ModelSettings& settings,
                 std::vector<std::string>* notices) {
  require_valid_network(network);
  return build_model(network, settings, notices, nullptr);
}

Model build_model(const Network& network, const ModelSettings& settings,
                  std::vector<std::string>* notices, const Model* twin) {
  require_valid_rates(network, settings);
  ModelSettings resolved = resolve_steps(network, settings);
  resolve_factors(network, resolved);
  if (const auto needs = run_needs(network, settings); !needs.empty()) {
    throw InputError(needs.front());
  }
  std::vector<std::string> discarded;
  std::vector<std::string>& said = notices != nullptr ? *notices : discarded;

  Model model{.labels = network.labels,
              .steps = resolved.steps.value_or(0),
              .self_loops = for_each_node(network, settings.recovery, "model.recovery"),
              .reinfection = settings.reinfection,
              .initial = settings.initial,
              .process = settings.process,
              .activation = for_each_node(network, settings.activation, "model.activation"),
              .waning = for_each_node(network, settings.waning, "model.waning"),
              .measures = settings.measures};
  add_factors(model, network, resolved);
  if (!settings.importation.empty() && model.initial.probability.empty()) {
    model.initial.probability.resize(network.labels.size());
  }
  for (double& self_loop : model.self_loops) self_loop = 1 - self_loop;
  model.self_loops.resize(network.labels.size());
  model.initial.immune = for_each_node(network, settings.initial.immune, "initial.immune");
  if (notices != nullptr) note_settings(network, settings, said);
  SnapshotWriter writer(model, network, resolved);
  if (twin != nullptr) {
    model.period = twin->period;
    model.calendar = twin->calendar;
  } else if (network.temporal()) {
    add_temporal_snapshots(model, network, resolved, writer, said);
  } else {
    add_snapshot(writer, 0, 0, network.links.size());
  }
  if (!model.calendar.days.empty() && !settings.start) {
    said.emplace_back(
        "the calendar's days begin at the time of day of the first contact; set network.start to "
        "a midnight to cut them at night");
  }
  if (writer.capped() > 0) {
    said.push_back(fmt::format("the factors take {} above 1, so that infection is certain there",
                               files::counted(writer.capped(), "link")));
  }
  if (network.temporal() && keeps_self_loops(settings) && !settings.recovery_from_self_loops) {
    require_constant_self_loops(model, network);
  }
  set_disease(model, settings);
  require_valid(model);
  if (const std::size_t given = settings.initial.immune.size(); given > 0) {
    exclude_immune_cases(model.initial, network, given > 1);
  }
  return model;
}

}  // namespace transnn
