// A network in memory goes to the reader that its file would, so there is one set of rules.
#include <fmt/format.h>

#include "base/messages.hpp"
#include "bindings.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/node_files/node_list.hpp"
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

// `ends` has the source and the target of each link.
Source of_graph(std::vector<std::string> labels, const Vector<Node>& ends,
                std::optional<bool> directed, std::vector<std::string> names,
                std::vector<Cells> columns) {
  return {[labels = std::move(labels), ends = copy_of(ends), directed, names = std::move(names),
           columns = std::move(columns)](const std::string& name, const ReadOptions& options,
                                         const Monitor& monitor) {
    NetworkBuilder builder(name, 16 * (ends.size() + labels.size()), options, monitor);
    if (labels.empty()) return LoadedNetwork();
    if (directed == false && options.directed == true) {
      builder.refuse(0, "it is undirected; pass a directed one instead");
    }
    builder.set_format("node-link");
    if (directed) builder.set_direction(*directed ? Way::one : Way::both, "the graph's type");
    files::DeclaredGraph graph(builder);
    for (const std::string& label : labels) graph.add_node(label, "", 0);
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
  for (std::size_t k = 0; k < steps.size(); ++k) {
    const Network& step = steps[k].network;
    if (step.temporal()) {
      files::refuse(step.origin, 0, "it is one step of a list, so its links can have no times");
    }
    const std::vector<Node> nodes = nodes_of(step.labels, builder);
    for (const Link& link : step.links) {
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

// Each part is a source, its name and the keys for reading it.
std::unique_ptr<Task> read_parts(
    const std::vector<std::tuple<Source*, std::string, const Experiment*>>& given, bool are_steps,
    std::vector<std::string> listed) {
  std::vector<std::tuple<Source, std::string, ReadOptions>> parts;
  parts.reserve(given.size());
  for (const auto& [source, name, keys] : given) {
    parts.emplace_back(std::move(*source), name, keys->network);
  }
  return make_task(
      [parts = std::move(parts), are_steps, listed = std::move(listed)](Task& task) mutable {
        const Monitor monitor = task.monitor();
        const ReadOptions whole = std::get<ReadOptions>(parts.at(0));
        std::vector<LoadedNetwork> read;
        for (auto& [source, name, options] : parts) {
          options.node_list.clear();
          read.push_back(std::exchange(source, {}).read(name, options, monitor));
        }
        LoadedNetwork loaded = are_steps ? join_steps(read, monitor) : std::move(read[0]);
        files::add_listed_nodes(loaded, whole, monitor);
        if (!listed.empty()) files::add_listed_nodes(loaded, std::move(listed), "node_list", whole);
        if (loaded.network.labels.empty()) throw InputError("it is empty, with no nodes or links");
        return loaded;
      });
}

}  // namespace

void bind_networks(nb::module_& module) {
  nb::class_<Source>(module, "Source")
      .def_static("of_table", of_table)
      .def_static("of_matrix", of_matrix)
      .def_static("of_graph", of_graph, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
                  nb::arg());
  nb::class_<LoadedNetwork>(module, "Network")
      .def("is_temporal", [](const LoadedNetwork& loaded) { return loaded.network.temporal(); })
      .def("suggest_zone",
           [](LoadedNetwork& loaded, const std::string& name) {
             Network& network = loaded.network;
             if (network.temporal() && network.timezone.empty()) network.timezone = name;
           })
      .def("roles", [](const LoadedNetwork& loaded) {
        nb::list roles;
        for (const Column& column : loaded.reading.columns) roles.append(column.role);
        return roles;
      });
  module.attr("max_nodes") = max_nodes;
  module.def("read_network", read_parts);
}

}  // namespace transnn::python
