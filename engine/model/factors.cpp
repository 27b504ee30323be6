#include "model/factors.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/probability.hpp"

namespace transnn {
namespace {

void require_factors(std::span<const double> factors, std::string_view key) {
  for (const double factor : factors) {
    if (factor >= 0 && factor <= max_factor) continue;
    refuse_key(key, fmt::format("is {}; it must lie between 0 and {}", factor, max_factor));
  }
}

void require_valid_mixing(const Mixing& mixing, std::size_t nodes) {
  if (mixing.groups.empty()) return;
  const Table<double>& factors = mixing.factors;
  if (mixing.groups.size() != nodes ||
      std::ranges::max(mixing.groups) >= std::min(factors.rows, factors.columns)) {
    refuse_key("model.mixing",
               "needs a group for each node, and a row and a column for each group");
  }
  require_factors(factors.values, "model.mixing");
}

}  // namespace

std::vector<double> for_each_node(const Network& network, std::vector<double> values,
                                  std::string_view key) {
  const std::size_t nodes = network.labels.size();
  if (values.size() == 1) values.assign(nodes, double{values.front()});
  if (values.empty() || values.size() == nodes) return values;
  refuse_key(key, fmt::format("has {} values for {} nodes; give one, or one for each node",
                              values.size(), nodes));
}

bool needs_link_factors(const ModelSettings& settings) {
  const auto scales = [](double factor) { return factor != 0 && factor != 1; };
  return settings.force_link_factors || !settings.measures.empty() ||
         !settings.transmission_factor.empty() ||
         std::ranges::any_of(settings.states, [&](const StateRow& state) {
           return scales(state.infectivity) ||
                  (!state.caught.empty() && scales(state.susceptibility));
         });
}

void resolve_factors(const Network& network, ModelSettings& settings) {
  require_factors(settings.susceptibility, "model.susceptibility");
  require_factors(settings.infectivity, "model.infectivity");
  require_factors(settings.transmission_factor, "model.transmission_factor");
  require_valid_mixing(settings.mixing, network.labels.size());
  for (const double chance : settings.importation) require_probability(chance, "model.importation");
  settings.susceptibility = for_each_node(network, settings.susceptibility, "model.susceptibility");
  settings.infectivity = for_each_node(network, settings.infectivity, "model.infectivity");
  settings.importation = for_each_node(network, settings.importation, "model.importation");
}

void add_factors(Model& model, const Network& network, const ModelSettings& settings) {
  model.has_link_factors = needs_link_factors(settings);
  if (model.has_link_factors) model.layer_names = network.layer_names;
  model.transmission_factor = settings.transmission_factor;
  if (!settings.factor_repeats && !model.transmission_factor.empty()) {
    model.transmission_factor.resize(std::max<std::size_t>(1, model.steps), 1);
  }
  std::vector<double> importation = settings.importation;
  for (std::size_t node = 0; node < importation.size(); ++node) {
    if (!settings.susceptibility.empty()) importation[node] *= settings.susceptibility[node];
    if (!model.has_link_factors) importation[node] = std::min(importation[node], 1.0);
  }
  // Without any, all that is proven for a closed network holds.
  if (std::ranges::any_of(importation, [](double chance) { return chance > 0; })) {
    model.importation = std::move(importation);
  }
}

}  // namespace transnn
