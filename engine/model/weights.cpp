#include "model/weights.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "model/probability.hpp"

namespace transnn {
namespace {

Setting weights_setting(std::string_view rule) {
  return {"model.weights", files::toml_string(rule)};
}

Refusal bad_weight(const Network& network, const Link& link, std::string_view why,
                   std::vector<Remedy> remedies) {
  // The file's line is known only for the first such weight, which sorting may have moved.
  const bool located = !is_probability(link.weight) && !network.first_improbable_weight.empty();
  return {.place = network.origin,
          .problem = fmt::format("the link from {} to {} has weight {}{}; {}",
                                 files::excerpt(network.labels[link.source]),
                                 files::excerpt(network.labels[link.target]), link.weight,
                                 located ? " (the first weight outside [0, 1] is at " +
                                               network.first_improbable_weight + ")"
                                         : "",
                                 why),
          .remedies = std::move(remedies)};
}

std::optional<Refusal> need_of_probabilities(const Network& network) {
  const Setting transmission{"model.transmission"};
  if (!network.weighted) {
    if (std::ranges::all_of(network.links, is_self_loop)) return std::nullopt;
    return Refusal{.key = transmission.key,
                   .problem = network.origin + " has no weights to use as probabilities",
                   .remedies = {{{transmission}}}};
  }
  const auto improbable = std::ranges::find_if(network.links, [](const Link& link) {
    return !is_self_loop(link) && !is_probability(link.weight);
  });
  if (improbable == network.links.end()) return std::nullopt;
  return bad_weight(network, *improbable, "that is not a probability",
                    {{{transmission, weights_setting("exposure")}, "if the weights count contacts"},
                     {{transmission}, "alone to ignore them"}});
}

Refusal unread_weights(const Network& network) {
  Refusal refusal{
      .key = "model.weights",
      .problem = fmt::format("model.weights needs weights, but {} was read without any: it has {}",
                             network.origin, files::excerpts(network.unread_weights))};
  for (const std::string& name : network.unread_weights) {
    refusal.remedies.push_back({{{"network.weight_column", files::toml_string(name)}}});
  }
  refusal.remedies.push_back({{weights_setting("ignore")}});
  return refusal;
}

double self_loop_probability(const Network& network, const Link& link) {
  if (network.weighted && is_probability(link.weight)) return link.weight;
  const std::string why =
      network.weighted
          ? "that is no chance of staying infected"
          : "a self-loop without a weight of its own gives no chance of staying infected";
  throw InputError(bad_weight(network, link, why, {{{{"model.recovery"}}}}));
}

}  // namespace

std::optional<Refusal> weights_need(const Network& network, const ModelSettings& settings) {
  const bool combined = settings.weights != Weights::ignore;
  const bool transmits = settings.transmission || !settings.layer_transmission.empty();
  if (combined && !transmits) {
    return Refusal{
        .key = "model.weights",
        .problem =
            "model.weights says how weights combine with model.transmission, which is not set",
        .remedies = {{{{"model.transmission"}}},
                     {{weights_setting("ignore")}, "to use the weights as probabilities"}}};
  }
  if (combined && !network.unread_weights.empty() &&
      (!network.weighted || !network.unweighted_layer.empty())) {
    return unread_weights(network);
  }
  const bool uses_loops =
      keeps_self_loops(settings) && std::ranges::any_of(network.links, is_self_loop);
  if (!network.first_missing_weight.empty() && (combined || !transmits || uses_loops)) {
    Remedy ignore{{}, "to ignore all weights"};
    if (!transmits) ignore.settings.push_back({"model.transmission"});
    if (combined) ignore.settings.push_back(weights_setting("ignore"));
    if (uses_loops) ignore.settings.push_back({"model.recovery"});
    return Refusal{.problem = network.first_missing_weight + " has no weight, though others have",
                   .remedies = {advice("give it one"), ignore}};
  }
  if (!network.unweighted_layer.empty() && !transmits) {
    return Refusal{.key = "model.transmission",
                   .problem = fmt::format("the layer {} has no weights to use as probabilities",
                                          files::excerpt(network.unweighted_layer)),
                   .remedies = {{{{"model.transmission"}}}}};
  }
  return transmits ? std::nullopt : need_of_probabilities(network);
}

Refusal lack_of_recovery(const Network& network, std::string_view reason) {
  Refusal refusal{.key = "model.recovery",
                  .problem = fmt::format("model.recovery is not set, and {}", reason),
                  .remedies = {{{{"model.recovery"}}, "to the chance of recovering in a step"}}};
  if (network.weighted || std::ranges::none_of(network.links, is_self_loop)) {
    refusal.remedies.push_back({{{"model.recovery", files::toml_string(self_loops_word)}},
                                "if a self-loop's weight is the chance of staying infected, and a "
                                "node without one recovers after one step"});
  }
  return refusal;
}

std::optional<Refusal> recovery_need(const Network& network, const ModelSettings& settings) {
  if (!keeps_self_loops(settings) || settings.recovery_from_self_loops) return std::nullopt;
  std::vector<bool> looped(network.labels.size());
  bool recovers = false;
  for (const Link& link : network.links) {
    if (!is_self_loop(link)) continue;
    looped[link.source] = true;
    recovers = recovers || link.weight != 1;
  }
  const auto bare = static_cast<std::size_t>(std::ranges::find(looped, false) - looped.begin());
  if (bare < looped.size()) {
    return lack_of_recovery(network,
                            fmt::format("the node {} of {} has no self-loop to give it",
                                        files::excerpt(network.labels[bare]), network.origin));
  }
  if (recovers) return std::nullopt;
  return lack_of_recovery(
      network, fmt::format("every self-loop of {} is 1, so nobody would recover", network.origin));
}

double probability_of(const Network& network, const ModelSettings& settings, std::size_t contact) {
  const Link& link = network.links[contact];
  if (is_self_loop(link)) {
    return keeps_self_loops(settings) ? self_loop_probability(network, link) : 0;
  }
  const std::vector<double>& by_layer = settings.layer_transmission;
  if (by_layer.empty() && !settings.transmission) return link.weight;
  const double transmission =
      by_layer.empty() ? settings.transmission.value_or(0) : by_layer[network.layers[contact]];
  if (settings.weights == Weights::ignore || link.weight == 1) return transmission;
  if (!(link.weight >= 0) || !std::isfinite(link.weight)) {
    throw InputError(
        bad_weight(network, link, "it must be 0 or more", {{{weights_setting("ignore")}}}));
  }
  if (link.weight == 0) return 0;
  if (settings.weights == Weights::exposure) {
    return -std::expm1(link.weight * std::log1p(-transmission));
  }
  if (transmission * link.weight <= 1) return transmission * link.weight;
  throw InputError(bad_weight(
      network, link, fmt::format("times model.transmission = {} that is above 1", transmission),
      {{{{"model.transmission"}}, "", "lower"}, {{weights_setting("exposure")}}}));
}

}  // namespace transnn
