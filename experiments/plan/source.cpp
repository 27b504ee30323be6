#include "plan/source.hpp"

#include "formats/node_files/node_list.hpp"
#include "inspect/inspect.hpp"
#include "plan/layers.hpp"
#include "settings/settings.hpp"
#include "support/convert.hpp"
#include "support/hash.hpp"

namespace transnn::program {

GeneratorSettings generator_settings(const NetworkKeys& network) {
  return resolve_generator({network.generator, network.parameters, network.seed,
                            network.weight_range, network.directed.value_or(false)});
}

LoadedNetwork build_network(const NetworkKeys& network, const MemoryLimit& memory,
                            const Monitor& monitor) {
  if (!network.file.empty()) return read_network(network.file, network, monitor);
  if (!network.links.empty()) return make_network(network.links, network);
  const GeneratorSettings generator = generator_settings(network);
  require_memory(memory, 32 * expected_links(generator) + 48 * generator.values.at("nodes"),
                 "generating this network", {{{{"network.nodes"}}, "or the degree", "lower"}});
  LoadedNetwork loaded{.network = generate_network(generator, monitor)};
  files::add_listed_nodes(loaded, network, monitor);
  return loaded;
}

std::shared_ptr<const LoadedNetwork> load_network(const Experiment& experiment,
                                                  const MemoryLimit& memory,
                                                  const Monitor& monitor) {
  const NetworkKeys& network = experiment.network;
  if (network.loaded) return network.loaded;
  return std::make_shared<const LoadedNetwork>(with_locations(experiment, [&] {
    return network.layers.empty() ? build_network(network, memory, monitor)
                                  : load_layers(experiment, memory, monitor);
  }));
}

std::uint64_t network_hash(const Network& network) {
  std::uint64_t hash = (network.directed ? 1U : 0U) + (network.weighted ? 2U : 0U);
  for (const std::string& label : network.labels) hash = hash_of(label, hash);
  hash = hash_of(network.times, hash_of(network.links, hash));
  for (const std::string& name : network.layer_names) hash = hash_of(name, hash);
  if (!network.layers.empty()) hash = hash_of(network.layers, hash);
  return network.ends.empty() ? hash : hash_of(network.ends, hash);
}

Source source_of(std::shared_ptr<const LoadedNetwork> loaded) {
  const Network& network = loaded->network;
  const std::size_t bytes =
      network.labels.size() * (1 + network.attributes.size()) * sizeof(std::string) +
      network.layers.size() + network.links.size() * sizeof(Link) +
      (network.times.size() + network.ends.size()) * sizeof(double);
  NetworkFacts facts = network_facts(network_description(*loaded));
  return {std::move(loaded), std::move(facts), network_hash(network), static_cast<double>(bytes)};
}

NetworkFacts network_facts(const Value& description) {
  NetworkFacts facts{.description = description};
  FieldReader read{description};
  read("nodes", facts.nodes);
  read("temporal", facts.temporal);
  facts.links_known = !description["arcs"].is_null();
  if (!facts.links_known) return facts;
  read("arcs", facts.arcs);
  read("directed", facts.directed);
  return facts;
}

}  // namespace transnn::program
