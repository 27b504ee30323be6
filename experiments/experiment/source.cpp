#include "experiment/source.hpp"

#include "experiment/estimate.hpp"
#include "inspect/inspect.hpp"
#include "support/hash.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

ReadOptions read_options(const Settings& settings) {
  return {.directed = settings.find<bool>("network.directed"),
          .transpose = settings["network.transpose"],
          .columns = settings.find<std::vector<std::string>>("network.columns")
                         .value_or(std::vector<std::string>{}),
          .format = settings.find<std::string>("network.format").value_or(""),
          .header = settings.find<bool>("network.header"),
          .duplicates = settings.find<std::string>("network.duplicates").value_or(""),
          .weight_column = settings.find<std::string>("network.weight_column").value_or("")};
}

std::vector<LabelledLink> labelled_links(const Json& rows) {
  std::vector<LabelledLink> links;
  for (const Json& cells : rows) {
    LabelledLink& link = links.emplace_back(LabelledLink{cells[0], cells[1]});
    if (cells.size() > 2) link.weight = cells[2].get<double>();
    if (cells.size() > 3) link.time = cells[3].get<double>();
  }
  return links;
}

std::uint64_t network_hash(const Network& network) {
  std::uint64_t hash = (network.directed ? 1U : 0U) + (network.weighted ? 2U : 0U);
  for (const std::string& label : network.labels) hash = hash_of(label, hash);
  return hash_of(network.times, hash_of(network.links, hash));
}

}  // namespace

GeneratorSettings generator_settings(const Settings& settings) {
  GeneratorSettings generator{.generator = settings["network.generator"],
                              .seed = settings["network.seed"],
                              .directed = settings.find<bool>("network.directed").value_or(false)};
  for (const Key& key : keys()) {
    if (key.scope != Scope::generated || !settings.has(key.name)) continue;
    const Json& value = settings[key.name];
    if (key.name == "network.weight_range") {
      generator.weight_range = WeightRange{value[0], value[1]};
    } else if (key.name != "network.seed") {
      generator.values[key.name.substr(key.table().size() + 1)] = value;
    }
  }
  return resolve_generator(std::move(generator));
}

LoadedNetwork load_network(const Settings& settings, const MemoryLimit& memory,
                           const Monitor& monitor) {
  return with_locations(settings, [&]() -> LoadedNetwork {
    if (const auto file = settings.find<std::string>("network.file")) {
      return read_network(*file, read_options(settings), monitor);
    }
    if (settings.has("network.links")) {
      return make_network(labelled_links(settings["network.links"]), read_options(settings));
    }
    const GeneratorSettings generator = generator_settings(settings);
    require_memory(memory, 32 * expected_links(generator) + 48 * generator.values.at("nodes"),
                   "generating this network", "use fewer nodes or links");
    return {.network = generate_network(generator, monitor)};
  });
}

Source load_source(const Settings& settings, const MemoryLimit& memory, const Monitor& monitor) {
  // Generating a huge network takes long, so a run that could not fit is refused first.
  if (settings.has("network.generator") && settings.has("model.steps")) {
    with_locations(settings, [&] {
      const auto nodes = static_cast<std::size_t>(generator_settings(settings).values.at("nodes"));
      const std::size_t steps = settings["model.steps"];
      require_room(memory, table_bytes(nodes, steps), nodes, steps);
    });
  }
  Source source{.loaded = load_network(settings, memory, monitor)};
  const Network& network = source.loaded.network;
  source.description = inspect_json(source.loaded, network_statistics(network));
  source.hash = network_hash(network);
  source.bytes = static_cast<double>(network.labels.size() * sizeof(std::string) +
                                     network.links.size() * sizeof(Link) +
                                     network.times.size() * sizeof(double));
  return source;
}

bool shapes_network(std::string_view key) {
  return key.starts_with("network.") && key != "network.window" && key != "network.start" &&
         key != "network.repeat";
}

}  // namespace transnn::program
