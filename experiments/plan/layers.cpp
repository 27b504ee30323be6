#include "plan/layers.hpp"

#include <fmt/format.h>

#include "network/layers.hpp"
#include "plan/source.hpp"
#include "settings/settings.hpp"
#include "settings/toml.hpp"

namespace transnn::program {
namespace {

constexpr std::string_view network_table = "network.";

Value::Entries keys_of_layer(const Value& layer) {
  const auto* own = layer.as<Value::Entries>();
  return own != nullptr ? *own : Value::Entries{{"file", layer}};
}

// An experiment whose whole network is this layer. It shares the keys that fit its kind.
Experiment layer_experiment(const Experiment& whole, const Value& layer, std::size_t place) {
  Experiment single;
  for (const auto& [name, value] : keys_of_layer(layer)) {
    const Key key = find_key(fmt::format("{}{}", network_table, name));
    key.set(single, value);
    single.origins[key.name];
  }
  // Two layers of one generator must not be the same network.
  if (!single.network.generator.empty() && layer["seed"].is_null()) single.network.seed += place;
  for (const Key& key : keys()) {
    const bool is_shared = key.decides == Decides::network && key.group.empty();
    if (is_shared && has_value(whole, key) && !has_value(single, key) &&
        in_scope(single, key.scope)) {
      key.set(single, key.get(whole));
    }
  }
  return checked_experiment(std::move(single));
}

// A remedy that holds for this layer alone, since the others may be written otherwise.
Remedy for_one_layer(Remedy remedy, const std::string& key, const Value& layer) {
  Value::Entries own = keys_of_layer(layer);
  for (const Setting& setting : remedy.settings) {
    const std::optional<Value> value = parse_toml_value(setting.value, setting.key);
    if (!value || !setting.key.starts_with(network_table)) return remedy;
    const std::string name = setting.key.substr(network_table.size());
    std::erase_if(own, [&](const Named<Value>& entry) { return entry.name == name; });
    own.push_back({name, *value});
  }
  if (!remedy.settings.empty()) remedy.settings = {{key, toml_text(own)}};
  return remedy;
}

}  // namespace

LoadedNetwork load_layers(const Experiment& experiment, const MemoryLimit& memory,
                          const Monitor& monitor) {
  std::vector<Named<LoadedNetwork>> layers;
  for (const auto& [name, layer] : experiment.network.layers) {
    try {
      NetworkKeys keys = layer_experiment(experiment, layer, layers.size()).network;
      const auto read = [&](const ReadOptions& options) {
        static_cast<ReadOptions&>(keys) = options;
        return build_network(keys, memory, monitor);
      };
      layers.push_back({name, files::read_layer(read, keys)});
    } catch (const InputError& error) {
      const std::string key = "network.layers." + name;
      Refusal refusal = error.refusal();
      if (refusal.place.empty()) refusal.problem = fmt::format("in {}, {}", key, refusal.problem);
      refusal.key = key;
      for (Remedy& remedy : refusal.remedies) remedy = for_one_layer(remedy, key, layer);
      throw InputError(std::move(refusal));
    }
  }
  return join_layers(std::move(layers), experiment.network, monitor);
}

}  // namespace transnn::program
