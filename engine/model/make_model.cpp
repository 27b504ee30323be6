#include "transnn/make_model.hpp"

#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "model/layers.hpp"
#include "model/probability.hpp"
#include "model/timeline.hpp"
#include "transnn/error.hpp"

namespace transnn {
namespace {

bool is_self_loop(const Link& link) { return link.source == link.target; }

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
  if (!links_fit || !times_fit || !ends_fit) {
    throw InputError(network.origin +
                     " is malformed: each link must join two of its labels, and a temporal "
                     "network needs a time for each link, ascending, and no end before its time");
  }
}

void require_valid_rates(const Network& network, const ModelSettings& settings) {
  if (settings.transmission) {
    require_probability(*settings.transmission, "model.transmission");
  } else if (settings.weights != Weights::ignore) {
    throw InputError(
        "model.weights says how weights combine with model.transmission, which is not set; set it, "
        "or remove model.weights to use the weights as probabilities");
  }
  for (const double recovery : settings.recovery) require_probability(recovery, "model.recovery");
  if (settings.recovery.size() > 1 && settings.recovery.size() != network.labels.size()) {
    throw InputError(fmt::format("model.recovery has {} values for {} nodes; give one, or one each",
                                 settings.recovery.size(), network.labels.size()));
  }
}

[[noreturn]] void refuse_weight(const Network& network, const Link& link, std::string_view why) {
  // The file's line is known only for the first such weight, which sorting may have moved.
  const bool located = !is_probability(link.weight) && !network.first_improbable_weight.empty();
  throw InputError(fmt::format(
      "{}: the link from \"{}\" to \"{}\" has weight {}{}; {}", network.origin,
      network.labels[link.source], network.labels[link.target], link.weight,
      located ? " (the first weight outside [0, 1] is at " + network.first_improbable_weight + ")"
              : "",
      why));
}

double self_loop_probability(const Network& network, const Link& link) {
  if (!network.weighted) {
    throw InputError(network.origin +
                     " has self-loops without weights, which cannot give the chance of staying "
                     "infected; set model.recovery");
  }
  if (!is_probability(link.weight)) {
    refuse_weight(network, link,
                  "a self-loop is the probability of staying infected, so it must lie between 0 "
                  "and 1, or set model.recovery");
  }
  return link.weight;
}

double link_probability(const Network& network, const ModelSettings& settings, const Link& link) {
  if (!settings.transmission) {
    if (!network.weighted) {
      throw InputError(network.origin +
                       " has no weights to use as probabilities; set model.transmission");
    }
    if (is_probability(link.weight)) return link.weight;
    refuse_weight(network, link,
                  "that is not a probability, so set model.transmission, and model.weights to "
                  "\"ignore\", \"exposure\" or \"scale\"");
  }
  const double transmission = *settings.transmission;
  if (settings.weights == Weights::ignore) return transmission;
  if (!(link.weight >= 0) || !std::isfinite(link.weight)) {
    refuse_weight(network, link, "it must be 0 or more, or set model.weights = \"ignore\"");
  }
  if (link.weight == 0) return 0;
  if (link.weight == 1) return transmission;
  if (settings.weights == Weights::exposure) {
    return -std::expm1(link.weight * std::log1p(-transmission));
  }
  if (transmission * link.weight <= 1) return transmission * link.weight;
  refuse_weight(network, link,
                fmt::format("times model.transmission = {} that is above 1, so lower "
                            "model.transmission or set model.weights = \"exposure\"",
                            transmission));
}

// 0 for a self-loop that model.recovery overrules.
double probability_of(const Network& network, const ModelSettings& settings, const Link& link) {
  if (!is_self_loop(link)) return link_probability(network, settings, link);
  return settings.recovery.empty() ? self_loop_probability(network, link) : 0;
}

void add_layer(Model& model, const Network& network, const ModelSettings& settings,
               std::size_t step, std::span<const Link> links) {
  Layer layer{.step = step};
  layer.links.reserve(links.size() * (network.directed ? 1 : 2));
  for (const Link& link : links) {
    add_to_layer(layer, {link.source, link.target, probability_of(network, settings, link)},
                 network.directed);
  }
  append_layer(model, std::move(layer));
}

void add_instants(Model& model, const Network& network, const ModelSettings& settings,
                  const Timeline& timeline) {
  for (std::size_t first = 0, end = 0; first < network.links.size(); first = end) {
    const double step = timeline.step_of(network.times[first]);
    end = first + 1;
    while (end < network.links.size() && timeline.step_of(network.times[end]) == step) ++end;
    if (step < 0 || !(step < static_cast<double>(model.period))) continue;
    add_layer(model, network, settings, static_cast<std::size_t>(step),
              std::span(network.links).subspan(first, end - first));
  }
}

void add_temporal_layers(Model& model, const Network& network, const ModelSettings& settings,
                         std::vector<std::string>& notices) {
  const Timeline timeline{settings.start.value_or(0), settings.window.value_or(1)};
  model.period = settings.repeat ? static_cast<std::size_t>(count_steps(
                                       network, timeline.window, timeline.start, settings.end))
                                 : model.steps;
  if (network.ends.empty()) {
    add_instants(model, network, settings, timeline);
  } else {
    add_lasting_contacts(model, network, timeline,
                         [&](const Link& link) { return probability_of(network, settings, link); });
  }
  std::size_t early = 0;
  std::size_t late = 0;
  for (std::size_t i = 0; i < network.times.size(); ++i) {
    const double time = network.times[i];
    const double step = timeline.step_of(time);
    if (step < 0 && (network.ends.empty() || timeline.last_step(time, network.ends[i]) < 0))
      ++early;
    if (step >= static_cast<double>(std::min(model.steps, model.period))) ++late;
  }
  if (early > 0)
    notices.push_back(fmt::format("{} contacts before network.start are unused", early));
  if (late > 0) notices.push_back(fmt::format("{} contacts after the last step are unused", late));
}

void note_recovery(const Model& model, const Network& network, const ModelSettings& settings,
                   std::vector<std::string>& notices) {
  const auto loops = std::count_if(network.links.begin(), network.links.end(), is_self_loop);
  if (!settings.recovery.empty()) {
    if (loops > 0) {
      notices.push_back(fmt::format("dropped {} self-loop{}, since model.recovery is given", loops,
                                    loops == 1 ? "" : "s"));
    }
    return;
  }
  std::size_t missing = model.nodes() * model.period;
  for (const Layer& layer : model.layers) missing -= layer.self_loops.size() * layer.length;
  if (loops == 0) {
    notices.emplace_back(
        "model.recovery is not set and there are no self-loops, so every infected node recovers "
        "after one step; set model.recovery if that is not meant");
  } else if (missing > 0) {
    notices.push_back(fmt::format(
        "self-loops give the chance of staying infected; {} {} none, and recovery is then certain",
        missing, network.temporal() ? "node-step(s) have" : "node(s) have"));
  }
}

void note_settings(const Network& network, const ModelSettings& given,
                   const ModelSettings& resolved, std::vector<std::string>& notices) {
  if (given.transmission && network.weighted && given.weights == Weights::ignore) {
    notices.emplace_back(
        "the weights are ignored and model.transmission is used alone; model.weights = "
        "\"exposure\" or \"scale\" uses them");
  }
  if (!network.weighted && given.weights != Weights::ignore) {
    notices.emplace_back("model.weights has no effect, since the network has no weights");
  }
  if (network.temporal() && !given.window) {
    notices.push_back(fmt::format(
        "a step is {} time unit(s), the greatest common divisor of the gaps; network.window sets "
        "another",
        resolved.window.value_or(1)));
  }
  if (!network.ends.empty() && given.window) {
    notices.emplace_back(
        "a contact that lasts has its probability w in each whole step, and 1 - (1 - w)^f in a "
        "step "
        "of which it covers the share f");
  }
  if (!network.temporal() && (given.window || given.start || given.end)) {
    notices.push_back(
        fmt::format("network.window{} have no effect on a static network",
                    given.end ? ", network.start and network.end" : " and network.start"));
  }
}

}  // namespace

Model make_model(const Network& network, const ModelSettings& settings,
                 std::vector<std::string>* notices) {
  require_valid_network(network);
  require_valid_rates(network, settings);
  const ModelSettings resolved = resolve_steps(network, settings);
  std::vector<std::string> discarded;
  std::vector<std::string>& said = notices != nullptr ? *notices : discarded;

  Model model{.labels = network.labels,
              .steps = resolved.steps.value_or(0),
              .self_loops = std::vector<double>(network.labels.size()),
              .reinfection = settings.reinfection,
              .initial = settings.initial,
              .process = settings.process};
  const auto for_each_node = [&](std::vector<double> rates) {
    if (rates.size() == 1) rates.assign(model.nodes(), double{rates.front()});
    return rates;
  };
  model.activation = for_each_node(settings.activation);
  model.waning = for_each_node(settings.waning);
  model.initial.immune = for_each_node(settings.initial.immune);
  if (!settings.recovery.empty()) {
    for (std::size_t node = 0; node < model.nodes(); ++node) {
      model.self_loops[node] = 1 - settings.recovery[node % settings.recovery.size()];
    }
  }
  note_settings(network, settings, resolved, said);
  if (network.temporal()) {
    add_temporal_layers(model, network, resolved, said);
  } else {
    add_layer(model, network, resolved, 0, network.links);
  }
  note_recovery(model, network, settings, said);
  require_valid(model);
  return model;
}

}  // namespace transnn
