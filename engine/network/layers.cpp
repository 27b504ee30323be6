// Links in layers. The rules for repeats hold within each layer.
#include "network/layers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "base/messages.hpp"
#include "formats/node_files/node_list.hpp"
#include "network/builder.hpp"
#include "network/links.hpp"

namespace transnn {
namespace files {
namespace {

// Nothing, if there are no `items`.
template <typename Item>
std::vector<Item> picked(const std::vector<Item>& items, std::span<const std::uint32_t> places) {
  std::vector<Item> some;
  if (items.empty()) return some;
  some.reserve(places.size());
  for (const std::uint32_t place : places) some.push_back(items[place]);
  return some;
}

// From layer after layer to the order of time or, without times, of the links' ends.
void mingle_layers(Network& network) {
  std::vector<std::uint32_t> order(network.links.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::uint32_t place) {
    const Link& link = network.links[place];
    return network.temporal() ? std::tuple(network.times[place], Node{0}, Node{0})
                              : std::tuple(0.0, link.source, link.target);
  });
  network.links = picked(network.links, order);
  network.times = picked(network.times, order);
  network.ends = picked(network.ends, order);
  network.layers = picked(network.layers, order);
}

bool has_dates(const Network& network) {
  return network.time_kind == TimeKind::seconds || network.time_kind == TimeKind::days;
}

// Gives the builder the kind and the unit of time that the layers share. False if none has times.
bool take_common_clock(std::span<const Named<LoadedNetwork>> layers, NetworkBuilder& builder) {
  const Named<LoadedNetwork>* first = nullptr;
  std::string zone;
  for (const Named<LoadedNetwork>& layer : layers) {
    const Network& network = layer.value.network;
    if (!network.temporal()) continue;
    if (first == nullptr) first = &layer;
    const Network& other = first->value.network;
    const std::string unit = time_unit_of(layer.value.reading);
    if (has_dates(network) != has_dates(other) ||
        (!has_dates(network) && unit != time_unit_of(first->value.reading))) {
      builder.refuse(0,
                     fmt::format("the layers {} and {} do not count time in the same way",
                                 excerpt(first->name), excerpt(layer.name)),
                     {advice("give both dates, or both numbers in one unit")});
    }
    if (zone.empty()) zone = network.timezone;
    const bool agrees = &layer == first || builder.time_kind() == network.time_kind;
    const TimeKind finer = has_dates(network) ? TimeKind::seconds : TimeKind::numbers;
    builder.set_time_kind(agrees ? network.time_kind : finer, zone);
    builder.reading().options.time_unit = unit;
    builder.reading().options.timezone = layer.value.reading.options.timezone;
  }
  return first != nullptr;
}

void add_whole_layer(const std::string& name, const Network& layer, bool timed,
                     NetworkBuilder& builder) {
  const std::vector<Node> nodes = builder.nodes_of(layer);
  builder.enter_layer(builder.verbatim_layer(name, 0));
  for (std::size_t i = 0; i < layer.links.size(); ++i) {
    const auto [source, target, weight] = layer.links[i];
    builder.add_link({nodes[source], nodes[target], weight}, 0,
                     layer.directed ? Way::one : Way::both);
    if (!layer.ends.empty()) {
      builder.add_spell(layer.times[i], layer.ends[i], 0);
    } else if (layer.temporal()) {
      builder.add_time(layer.times[i], 0);
    } else if (timed) {
      builder.add_spell(-HUGE_VAL, HUGE_VAL, 0);
    }
  }
}

// The first layer that has a remark of a kind speaks for all.
void take_remarks(LoadedNetwork& joined, std::span<const Named<LoadedNetwork>> layers) {
  Network& network = joined.network;
  const auto take_first = [](auto& kept, const auto& own) {
    if (kept.empty()) kept = own;
  };
  joined.notices.clear();
  network.first_improbable_weight.clear();
  for (const auto& [name, layer] : layers) {
    for (const std::string& notice : layer.notices) {
      joined.notices.push_back(fmt::format("{}: {}", layer.network.origin, notice));
    }
    take_first(network.first_improbable_weight, layer.network.first_improbable_weight);
    take_first(network.first_missing_weight, layer.network.first_missing_weight);
    if (layer.network.weighted || layer.network.links.empty()) continue;
    take_first(network.unread_weights, layer.network.unread_weights);
    if (network.weighted) take_first(network.unweighted_layer, name);
  }
  for (const auto& [name, layer] : layers) {
    if (network.temporal() && !layer.network.temporal() && !layer.network.links.empty()) {
      joined.notices.push_back(
          fmt::format("the layer {} has no times, so its links act in every step", excerpt(name)));
    }
    // Labels that are spelled otherwise in one file make it a network of its own.
    const auto is_shared = [&](const std::string& label) {
      return std::ranges::count_if(layers, [&](const Named<LoadedNetwork>& other) {
               return find_node(other.value.network.labels, label).has_value();
             }) > 1;
    };
    if (layers.size() > 1 && std::ranges::none_of(layer.network.labels, is_shared)) {
      joined.notices.push_back(
          fmt::format("the layer {} has no node in common with the others; its labels are {}",
                      excerpt(name), excerpts(layer.network.labels, 3)));
    }
  }
}

}  // namespace

std::uint8_t NetworkBuilder::verbatim_layer(std::string_view name, std::size_t line) {
  if (const auto known = layer_places_.find(name); known != layer_places_.end()) {
    return known->second;
  }
  if (name.empty()) return lack_layers(line, "a link has no layer", "give one to every link");
  if (layer_places_.size() == max_layers) {
    return lack_layers(line, fmt::format("there are more layers than the limit of {}", max_layers),
                       "join some of them");
  }
  const auto place = static_cast<std::uint8_t>(layer_places_.size());
  return layer_places_[std::string(name)] = place;
}

std::uint8_t NetworkBuilder::layer(std::string_view cell, std::size_t line) {
  cell = trim(cell);
  return verbatim_layer(is_no_value(cell) ? "" : cell, line);
}

bool NetworkBuilder::are_layers_stated() const {
  return !options_.layer_column.empty() || !options_.columns.empty() ||
         !options_.named_columns.empty() || loaded_.reading.format == "links";
}

// A column that only happens to be called "layer" must not make a good file unreadable.
std::uint8_t NetworkBuilder::lack_layers(std::size_t line, std::string_view problem,
                                         std::string remedy) {
  if (are_layers_stated()) refuse(line, problem, {advice(std::move(remedy))});
  if (layer_fault_.empty()) layer_fault_ = fmt::format("{} ({})", problem, location(line));
  return 0;
}

void NetworkBuilder::settle_layers() {
  Network& network = loaded_.network;
  Reading& reading = loaded_.reading;
  if (!layer_fault_.empty()) {
    notice("the links are read without their layers, since " + layer_fault_);
    for (std::size_t column = 0; column < reading.columns.size(); ++column) {
      if (reading.columns[column].role == "layer") skip_column(column);
    }
  }
  if (layer_places_.empty() || layers_.size() != links_.size() || !layer_fault_.empty())
    return settle_repeats();

  std::vector<std::vector<std::uint32_t>> members(layer_places_.size());
  for (std::uint32_t place = 0; place < layers_.size(); ++place) {
    members[layers_[place]].push_back(place);
  }
  for (const auto& [name, place] : layer_places_) network.layer_names.push_back(name);
  std::ranges::sort(network.layer_names, label_less);
  const std::vector<Link> links = std::move(links_);
  const std::vector<std::uint32_t> lines = std::move(lines_);
  const std::vector<double> times = std::move(network.times);
  const std::vector<double> ends = std::move(network.ends);
  Network all;
  std::size_t merged = 0;
  for (std::size_t layer = 0; layer < members.size(); ++layer) {
    const std::string& name = network.layer_names[layer];
    const std::vector<std::uint32_t>& own = members[layer_places_[name]];
    links_ = picked(links, own);
    lines_ = picked(lines, own);
    network.times = picked(times, own);
    network.ends = picked(ends, own);
    const std::size_t said = loaded_.notices.size();
    settle_repeats();
    for (std::string& text : std::span(loaded_.notices).subspan(said)) {
      text = fmt::format("in the layer {}, {}", excerpt(name), text);
    }
    merged += std::exchange(reading.merged, 0);
    all.links.insert(all.links.end(), network.links.begin(), network.links.end());
    all.times.insert(all.times.end(), network.times.begin(), network.times.end());
    all.ends.insert(all.ends.end(), network.ends.begin(), network.ends.end());
    network.layers.resize(all.links.size(), static_cast<std::uint8_t>(layer));
  }
  reading.merged = merged;
  network.links = std::move(all.links);
  network.times = std::move(all.times);
  network.ends = std::move(all.ends);
  mingle_layers(network);
  if (network.temporal() || are_layers_stated() ||
      std::ranges::adjacent_find(network.links, same_ends) == network.links.end()) {
    return;
  }
  notice(
      "some pairs are linked in several layers, each a separate chance of infection; "
      R"(network.layer_column = "-" makes them one link)");
}

LoadedNetwork read_layer(const std::function<LoadedNetwork(const ReadOptions&)>& read,
                         ReadOptions options) {
  if (options.layer_column.empty()) options.layer_column = "-";
  options.node_list.clear();
  options.attributes.clear();
  try {
    return read(options);
  } catch (const InputError& error) {
    if (!error.refusal().problem.ends_with(lacks_times)) throw;
  }
  options.dates = options.timezone = options.duration_unit = options.time_unit = "";
  options.overnight.reset();
  options.lasting = true;
  return read(options);
}

}  // namespace files

LoadedNetwork join_layers(std::vector<Named<LoadedNetwork>> layers, const ReadOptions& options,
                          const Monitor& monitor) {
  using namespace files;
  std::size_t size = 0;
  for (const auto& [name, layer] : layers) {
    size += layer.network.links.size() + layer.network.labels.size();
  }
  const ReadOptions as_given{.duplicates = "keep"};
  NetworkBuilder builder("network.layers", 16 * size, as_given, monitor);
  builder.set_format("links");
  builder.set_verbatim();
  builder.set_direction(Way::both, "every layer is undirected");
  builder.reserve(size);
  const bool timed = take_common_clock(layers, builder);
  for (const auto& [name, layer] : layers) {
    if (name.empty() || std::ranges::count(layers, name, &Named<LoadedNetwork>::name) > 1 ||
        !layer.network.layer_names.empty()) {
      builder.refuse(0, fmt::format("the layer {} needs a name of its own, and no layers within it",
                                    excerpt(name)));
    }
    add_whole_layer(name, layer.network, timed, builder);
    if (layer.network.weighted) builder.set_weighted(true);
  }
  LoadedNetwork joined = builder.finish();
  joined.reading.format = "layers";
  take_remarks(joined, layers);
  layers.clear();
  add_listed_nodes(joined, options, monitor);
  return joined;
}

}  // namespace transnn
