// A network in memory goes to the reader that its file would, so there is one set of rules.
#include <fmt/format.h>
#include <nanobind/stl/pair.h>

#include "base/messages.hpp"
#include "bindings.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/node_files/node_list.hpp"
#include "network/layers.hpp"
#include "plan/source.hpp"
#include "settings/settings.hpp"
#include "transnn/settings.hpp"

namespace transnn::python {
namespace {

using files::NetworkBuilder;
using files::Way;

// A table, a graph or a matrix that is yet to be read. Messages call it `name`.
struct Source {
  std::function<LoadedNetwork(const std::string& name, ReadOptions, const Monitor&)> read{};
};

// Calls `read`, and puts `place(line)` for each "name:line" in what that says or throws.
template <typename Place, typename Read>
LoadedNetwork with_places(const std::string& name, const Place& place, const Read& read) {
  const auto reword = [&](std::string& text) {
    for (std::size_t at = 0; (at = text.find(name + ':', at)) != text.npos;) {
      at += name.size();
      const std::size_t end = std::min(text.size(), text.find_first_not_of("0123456789", at + 1));
      if (end > at + 1) text.replace(at, end - at, place(std::stoull(text.substr(at + 1))));
    }
  };
  try {
    LoadedNetwork loaded = read();
    for (std::string& notice : loaded.notices) reword(notice);
    reword(loaded.network.first_improbable_weight);
    reword(loaded.network.first_missing_weight);
    return loaded;
  } catch (const InputError& error) {
    Refusal refusal = error.refusal();
    reword(refusal.place);
    reword(refusal.problem);
    throw InputError(std::move(refusal));
  }
}

// The row that holds the line below the header, from 0, where cells may have line breaks.
std::size_t row_at(std::size_t line, std::span<const Cells> columns, std::size_t rows) {
  for (std::size_t row = 0; row < std::min(line, rows); ++row) {
    std::string text;
    for (const Cells& column : columns) {
      if (column.may_need_quotes) column.append(row, text);
    }
    line -= std::min(line - row, static_cast<std::size_t>(std::ranges::count(text, '\n')));
  }
  return line;
}

Source of_table(std::vector<std::string> names, std::vector<Cells> columns, std::size_t rows) {
  return {[names = std::move(names), columns = std::move(columns), rows](
              const std::string& name, ReadOptions options, const Monitor& monitor) {
    options.separator = "comma";
    options.encoding.clear();
    if (options.decimal.empty()) options.decimal = "point";
    const std::string header = csv_of(names, {}, 0, monitor);
    const auto above = static_cast<std::size_t>(std::ranges::count(header, '\n'));
    const auto place = [&](std::size_t line) -> std::string {
      if (line <= above) return "'s column names";
      const std::size_t row = row_at(line - above - 1, columns, rows);
      return names.empty() ? fmt::format(", link {}", row + 1) : fmt::format("'s iloc[{}]", row);
    };
    return with_places(name, place, [&] {
      return parse_network(csv_of(names, columns, rows, monitor), name, options, monitor);
    });
  }};
}

std::vector<Node> nodes_of(std::span<const std::string> labels, NetworkBuilder& builder) {
  std::vector<Node> nodes(labels.size());
  std::ranges::transform(labels, nodes.begin(),
                         [&](auto& label) { return builder.node(label, 0); });
  return nodes;
}

// `ends` has the row and the column of each entry. Flags have no `weights`.
Source of_matrix(std::vector<std::string> labels, const Vector<Node>& ends,
                 const Vector<double>& weights) {
  return {[labels = std::move(labels), ends = copy_of(ends), weights = copy_of(weights)](
              const std::string& name, const ReadOptions& options, const Monitor& monitor) {
    NetworkBuilder builder(name, 16 * (ends.size() + labels.size()), options, monitor);
    builder.set_format("matrix");
    if (options.bipartite == true) builder.refuse(0, "give a two-mode matrix as a DataFrame");
    builder.set_matrix(false);
    builder.set_weighted(!weights.empty());
    builder.reserve(ends.size() / 2);
    const std::vector<Node> nodes = nodes_of(labels, builder);
    const auto place = [](std::size_t line) { return fmt::format(", row {}", line - 1); };
    return with_places(name, place, [&] {
      for (std::size_t i = 0; 2 * i < ends.size(); ++i) {
        const double weight = weights.empty() ? 1 : weights.at(i);
        builder.add_link({nodes.at(ends[2 * i]), nodes.at(ends.at(2 * i + 1)), weight},
                         ends[2 * i] + 1);
      }
      return builder.finish();
    });
  }};
}

Source of_file(std::filesystem::path path) {
  return {[path = std::move(path)](const std::string& /*name*/, const ReadOptions& options,
                                   const Monitor& monitor) {
    return read_network(path, options, monitor);
  }};
}

using NamedCells = std::vector<std::pair<std::string, Cells>>;

// `ends` has the source and the target of each link. `described` are the nodes' attributes.
Source of_graph(std::vector<std::string> labels, const Vector<Node>& ends,
                std::optional<bool> directed, std::vector<std::string> names,
                std::vector<Cells> columns, NamedCells described) {
  return {[labels = std::move(labels), ends = copy_of(ends), directed, names = std::move(names),
           columns = std::move(columns), described = std::move(described)](
              const std::string& name, const ReadOptions& options, const Monitor& monitor) {
    NetworkBuilder builder(name, 16 * (ends.size() + labels.size()), options, monitor);
    if (labels.empty()) return LoadedNetwork();
    if (directed == false && options.directed == true) {
      builder.refuse(0, "it is undirected; pass a directed one instead");
    }
    builder.set_format("node-link");
    if (directed) builder.set_direction(*directed ? Way::one : Way::both, "the graph's type");
    files::DeclaredGraph graph(builder);
    for (std::size_t node = 0; node < labels.size(); ++node) {
      graph.add_node(labels[node], "", 0);
      for (const auto& [attribute, cells] : described) {
        std::string text;
        cells.append(node, text);
        graph.describe(attribute, text);
      }
    }
    graph.label_nodes();
    for (const std::string& attribute : names) graph.add_attribute(attribute);
    graph.choose_attributes();
    for (std::size_t i = 0; 2 * i < ends.size(); ++i) {
      const auto value = [&](const std::string& attribute) {
        std::string text;
        const auto place = std::ranges::find(names, attribute) - names.begin();
        columns.at(static_cast<std::size_t>(place)).append(i, text);
        return text;
      };
      graph.add_link({.source = labels.at(ends[2 * i]),
                      .target = labels.at(ends.at(2 * i + 1)),
                      .value = std::cref(value),
                      .line = i + 1});
    }
    graph.finish();
    LoadedNetwork loaded = builder.finish();
    loaded.reading.format = "links";
    return loaded;
  }};
}

// A time-varying network in which `steps[k]` acts between step k and step k + 1.
LoadedNetwork join_steps(std::span<const LoadedNetwork> steps, const Monitor& monitor) {
  std::size_t size = 0;
  for (const auto& step : steps) size += step.network.links.size() + step.network.labels.size();
  const ReadOptions options{.duplicates = "keep"};
  NetworkBuilder builder("the list of steps", 16 * size, options, monitor);
  builder.set_format("links");
  builder.set_verbatim();
  builder.set_direction(Way::both, "every step is undirected");
  builder.set_time_kind(TimeKind::steps, "");
  const bool layered = std::ranges::all_of(steps, [](const LoadedNetwork& step) {
    return step.network.layers.size() == step.network.links.size();
  });
  for (std::size_t k = 0; k < steps.size(); ++k) {
    const Network& step = steps[k].network;
    if (step.temporal()) {
      files::refuse(step.origin, 0, "it is one step of a list, so its links can have no times");
    }
    const std::vector<Node> nodes = builder.nodes_of(step);
    for (std::size_t i = 0; i < step.links.size(); ++i) {
      const Link& link = step.links[i];
      if (layered) builder.enter_layer(builder.verbatim_layer(step.layer_names[step.layers[i]], 0));
      builder.add_link({nodes[link.source], nodes[link.target], link.weight}, 0,
                       step.directed ? Way::one : Way::both);
      builder.add_time(static_cast<double>(k), 0);
    }
    if (step.links.empty()) continue;
    if (step.weighted) {
      builder.set_weighted(true);
    } else {
      builder.lacks_weight(step.labels[step.links[0].source], step.labels[step.links[0].target], 0);
    }
  }
  LoadedNetwork joined = builder.finish();
  Network& network = joined.network;
  // The first step that has a remark of a kind speaks for all.
  const auto take_first = [](auto& kept, const auto& own) {
    if (kept.empty()) kept = own;
  };
  joined.notices.clear();
  network.first_improbable_weight.clear();
  for (const LoadedNetwork& step : steps) {
    if (!step.reading.separator.empty()) take_first(joined.reading.columns, step.reading.columns);
    take_first(joined.notices, step.notices);
    take_first(network.first_improbable_weight, step.network.first_improbable_weight);
    take_first(network.first_missing_weight, step.network.first_missing_weight);
    if (!network.weighted) take_first(network.unread_weights, step.network.unread_weights);
  }
  return joined;
}

using Texts = std::vector<std::string>;
using Part = std::tuple<Source, std::string, ReadOptions>;

// Each part is a layer if there are `layer_names`. `roles` gets those of each part's columns.
LoadedNetwork read_joined(std::span<Part> parts, bool are_steps,
                          std::span<const std::string> layer_names, std::vector<Texts>& roles,
                          const Monitor& monitor) {
  std::vector<LoadedNetwork> read;
  for (auto& [source, name, options] : parts) {
    const auto read_part = [&read_source = source.read, &called = name,
                            &monitor](const ReadOptions& given) {
      return read_source(called, given, monitor);
    };
    options.node_list.clear();
    options.attributes.clear();
    read.push_back(layer_names.empty() ? read_part(options)
                                       : files::read_layer(read_part, options));
    source = {};
    roles.emplace_back();
    for (const Column& column : read.back().reading.columns) roles.back().push_back(column.role);
  }
  if (layer_names.empty()) return are_steps ? join_steps(read, monitor) : std::move(read.at(0));
  std::vector<Named<LoadedNetwork>> layers;
  for (const std::string& name : layer_names) {
    layers.push_back({name, std::move(read.at(layers.size()))});
  }
  return join_layers(std::move(layers), {}, monitor);
}

// Each part is a source, its name and the keys for reading it. The nodes are `listed`, or stand in
// a `table` of so many `rows`.
std::unique_ptr<Task> read_parts(
    const std::vector<std::tuple<Source*, std::string, const Experiment*>>& given, bool are_steps,
    std::vector<std::string> layer_names, std::vector<std::string> listed, const NamedCells& table,
    std::size_t rows) {
  std::vector<Part> parts;
  parts.reserve(given.size());
  for (const auto& [source, name, keys] : given) {
    parts.emplace_back(std::move(*source), name, keys->network);
  }
  std::vector<std::string> names;
  std::vector<Cells> columns;
  for (const auto& [name, cells] : table) {
    names.push_back(name);
    columns.push_back(cells);
  }
  return make_task([=, parts = std::move(parts), layer_names = std::move(layer_names),
                    listed = std::move(listed), columns = std::move(columns)](Task& task) mutable {
    const Monitor monitor = task.monitor();
    const ReadOptions whole = std::get<ReadOptions>(parts.at(0));
    std::vector<Texts> roles;
    LoadedNetwork loaded = read_joined(parts, are_steps, layer_names, roles, monitor);
    if (names.empty()) {
      files::add_listed_nodes(loaded, whole, monitor);
    } else {
      const std::string csv = csv_of(names, columns, rows, monitor);
      files::add_listed_nodes(loaded, files::Rows(csv, "node_list", {}), true, whole, monitor);
    }
    if (!listed.empty()) files::add_listed_nodes(loaded, std::move(listed), "node_list", whole);
    if (loaded.network.labels.empty()) throw InputError("it is empty, with no nodes or links");
    return std::pair(std::move(loaded), std::move(roles));
  });
}

// The labels, and each attribute's name and values.
std::unique_ptr<Task> node_attributes(const Experiment& experiment) {
  return make_task([experiment](Task& task) {
    const auto loaded = program::load_network(program::checked_experiment(experiment),
                                              program::memory_limit(), task.monitor());
    for (const std::string& notice : loaded->notices) task.add_notice(notice);
    std::vector<std::pair<std::string, std::vector<std::string>>> columns;
    for (const auto& [name, values, fault] : loaded->network.attributes) {
      if (fault.empty()) {
        columns.emplace_back(name, values);
      } else {
        task.add_notice(
            fmt::format("the attribute {} is left out, since {}", files::excerpt(name), fault));
      }
    }
    return std::pair(loaded->network.labels, std::move(columns));
  });
}

// The network as the keys of an experiment, with its links in a list.
nb::dict as_keys(const LoadedNetwork& loaded) {
  const Network& network = loaded.network;
  if (!network.layers.empty()) {
    throw InputError("a list of links cannot hold its layers; save it, and give the file's name");
  }
  nb::list links;
  for (std::size_t place = 0; place < network.links.size(); ++place) {
    const Link& link = network.links[place];
    nb::list cells;
    cells.append(network.labels[link.source]);
    cells.append(network.labels[link.target]);
    if (network.weighted || network.temporal()) cells.append(link.weight);
    if (network.temporal()) cells.append(network.times[place]);
    if (!network.ends.empty()) cells.append(network.ends[place]);
    links.append(cells);
  }
  nb::dict keys;
  keys["network.links"] = links;
  keys["network.directed"] = network.directed;
  const bool has_dates =
      network.time_kind == TimeKind::seconds || network.time_kind == TimeKind::days;
  const std::string unit = has_dates ? "seconds" : files::time_unit_of(loaded.reading);
  if (!unit.empty()) keys["network.time_unit"] = unit;
  return keys;
}

}  // namespace

void bind_networks(nb::module_& module) {
  nb::class_<Source>(module, "Source")
      .def_static("of_table", of_table)
      .def_static("of_matrix", of_matrix)
      .def_static("of_graph", of_graph, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
                  nb::arg(), nb::arg())
      .def_static("of_file", of_file);
  nb::class_<LoadedNetwork>(module, "Network")
      .def("is_temporal", [](const LoadedNetwork& loaded) { return loaded.network.temporal(); })
      .def("as_keys", as_keys)
      .def("suggest_zone", [](LoadedNetwork& loaded, const std::string& name) {
        Network& network = loaded.network;
        if (network.temporal() && network.timezone.empty()) network.timezone = name;
      });
  module.attr("max_nodes") = max_nodes;
  module.def("read_network", read_parts);
  module.def("attributes", node_attributes);
}

}  // namespace transnn::python
