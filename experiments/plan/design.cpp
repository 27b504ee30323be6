// The model on which the policies are solved, where that is not the one on which they are judged.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/messages.hpp"
#include "model/probability.hpp"
#include "network/links.hpp"
#include "plan/control.hpp"
#include "plan/source.hpp"
#include "settings/measure_keys.hpp"
#include "settings/settings.hpp"

namespace transnn::program {
namespace {

const std::string design_key = "control.design";

Refusal within_design(Refusal refusal, const Experiment& experiment) {
  const auto own_key = [](const std::string& key) {
    const std::string own = fmt::format("{}.{}", design_key, key);
    return find_rules(own) != nullptr ? own : key;
  };
  refusal.problem = fmt::format("in {}, {}", design_key, refusal.problem);
  refusal.key = own_key(refusal.key);
  for (Remedy& remedy : refusal.remedies) {
    for (Setting& setting : remedy.settings) setting.key = own_key(setting.key);
  }
  const auto is_place = [&](const auto& known) { return known.second == refusal.place; };
  if (refusal.place.empty() || std::ranges::any_of(experiment.origins, is_place)) {
    refusal.place =
        origin_of(experiment, is_within(refusal.key, design_key) ? refusal.key : design_key).where;
  }
  return refusal;
}

// How one file was found to be written, and when it begins and ends, says nothing of another.
void forget_reading(Experiment& own) {
  constexpr auto kept = std::to_array<std::string_view>(
      {"file", "node_list", "attributes", "transpose", "bipartite", "time_unit", "timezone"});
  const bool has_file = !own.network.file.empty();
  for (const Key& key : keys()) {
    const bool is_found = (has_file && key.decides == Decides::network) ||
                          key.name == "network.start" || key.name == "network.end";
    const bool is_kept = std::ranges::count(kept, key.leaf()) > 0 ||
                         (key.name == "network.directed" && own.network.directed == true);
    if (is_found && !is_kept) remove_key(own, key);
  }
}

// A list of links cannot name the nodes that have none, nor say who they are. So the design takes
// those nodes, and the attributes that it lacks, from the experiment's own network.
void complete(LoadedNetwork& design, const Network& network) {
  Network& own = design.network;
  for (const std::string& label : own.labels) {
    if (std::ranges::binary_search(network.labels, label, label_less)) continue;
    throw InputError(
        Refusal{.problem = fmt::format("the network has the node {}, unlike the experiment's own",
                                       files::excerpt(label)),
                .remedies = {advice("give both the same nodes")}});
  }
  if (const std::size_t added = files::add_nodes(own, network.labels); added > 0) {
    design.notices.push_back(fmt::format(
        "the network lacks {} of the experiment's nodes, so those have no links", added));
  }
  for (const Attribute& attribute : network.attributes) {
    if (std::ranges::count(own.attributes, attribute.name, &Attribute::name) > 0) continue;
    own.attributes.push_back(attribute);
  }
}

Model model_of_design(const Experiment& experiment, const LoadedNetwork& loaded, std::size_t steps,
                      const MemoryLimit& memory, Notices& notices) {
  const Value changes = experiment.control.design;
  const auto is_changed = [&](const Key& key) {
    return !changes[key.table()][key.leaf()].is_null();
  };
  Experiment own = experiment;
  if (!changes["network"]["file"].is_null()) forget_reading(own);
  own.model.steps = steps;
  own.model.steps_text.clear();
  join_keys(own, design_key, changes, {"model", "network"});
  own = checked_experiment(std::move(own));
  std::optional<LoadedNetwork> other;
  if (std::ranges::any_of(keys(), [&](const Key& key) {
        return key.decides == Decides::network && is_changed(key);
      })) {
    other = *load_network(own, memory, {});
    if (!own.network.generator.empty() &&
        other->network.labels.size() < loaded.network.labels.size()) {
      refuse_key("network.nodes", "is less than the experiment's",
                 {advice("give both the same nodes")});
    }
    complete(*other, loaded.network);
    notices = other->notices;
  }
  const LoadedNetwork& used = other ? *other : loaded;
  // The sum of a record of contacts is a likely design, and has no times.
  for (const Key& key : keys()) {
    const bool is_timing = key.table() == "network" && key.decides == Decides::counts;
    if (is_timing && !used.network.temporal() && !is_changed(key)) remove_key(own, key);
  }
  Model model = make_model(used.network, model_settings(own, used, notices), &notices);
  move_factor_into_links(model, memory);
  return model;
}

}  // namespace

std::shared_ptr<const Model> design_model(const Experiment& experiment, const LoadedNetwork& loaded,
                                          const Model& model, const MemoryLimit& memory,
                                          Notices& notices) {
  if (experiment.control.design.empty()) return nullptr;
  try {
    Notices own;
    auto design = std::make_shared<const Model>(
        model_of_design(experiment, loaded, model.steps, memory, own));
    require_supported(*design, Method::simple_policies);
    for (const std::string& notice : own) {
      if (std::ranges::count(notices, notice) > 0) continue;
      notices.push_back(fmt::format("in {}, {}", design_key, notice));
    }
    return design;
  } catch (const InputError& error) {
    throw InputError(within_design(error.refusal(), experiment));
  }
}

}  // namespace transnn::program
