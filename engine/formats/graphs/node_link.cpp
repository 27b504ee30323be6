// Node-link JSON, as NetworkX, D3, Gephi and Cytoscape write it: a list of nodes and one of links.
#include <map>
#include <set>

#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/graphs/json_records.hpp"
#include "formats/readers.hpp"
#include "text/markup.hpp"

namespace transnn::files {
namespace {

bool lists_links(std::string_view key) { return is_one_of(key, {"links", "edges", ""}); }

std::string_view first_of(const JsonRecord& record, std::initializer_list<std::string_view> keys) {
  for (const std::string_view key : keys) {
    if (const std::optional<std::string_view> value = record.find(key)) return *value;
  }
  return "";
}

std::string_view source_of(const JsonRecord& link) { return first_of(link, {"source", "from"}); }
std::string_view target_of(const JsonRecord& link) { return first_of(link, {"target", "to"}); }

using NodeEntry = std::pair<std::string, std::string>;  // An id and a name.

// What a first pass finds in the lists of one object.
struct Outline {
  std::vector<NodeEntry> nodes{};
  std::set<std::string, std::less<>> ends{};  // The first few hundred that links name.
  std::set<std::string, std::less<>> attributes{};
  std::size_t links = 0;

  void add(std::string_view list, const JsonRecord& record) {
    if (list == "nodes") {
      const std::string_view name = first_of(record, {"name", "label"});
      nodes.emplace_back(first_of(record, {"id", "key"}), name == "NA" ? "" : name);
    } else if (lists_links(list)) {
      if (links++ < 256)
        ends.insert({std::string(source_of(record)), std::string(target_of(record))});
      for (const auto& [key, value] : record.values) {
        const bool structural =
            is_one_of(key, {"source", "target", "from", "to", "key", "undirected"});
        if (!structural && attributes.size() <= max_attributes) attributes.insert(key);
      }
    }
  }
};

// D3's links give a node by its name, or by its place in the list, where nodes have no ids.
void declare_nodes(const Outline& outline, DeclaredGraph& graph, NetworkBuilder& builder) {
  std::set<std::string_view> unnamed(outline.ends.begin(), outline.ends.end());
  for (const auto& [id, name] : outline.nodes) unnamed.erase(id.empty() ? name : id);
  const auto is_number = [](std::string_view id) { return parse_digits(id).has_value(); };
  const bool by_place = !unnamed.empty() && std::ranges::all_of(outline.ends, is_number) &&
                        std::ranges::none_of(outline.nodes, is_number, &NodeEntry::first);
  if (by_place) builder.notice("the links give their ends by their places among the nodes, from 0");
  for (std::size_t place = 0; place < outline.nodes.size(); ++place) {
    const auto& [id, name] = outline.nodes[place];
    const std::string& own = id.empty() ? name : id;
    if (!by_place && graph.has_node(own)) {
      builder.refuse(0, fmt::format("two nodes have the id {}; remove one", excerpt(own)));
    }
    graph.add_node(by_place ? std::to_string(place) : own, name.empty() ? own : name, 0);
  }
}

// The path of the object that is the graph. Lists further in belong to its attributes.
std::string choose_path(const std::map<std::string, Outline>& outlines, NetworkBuilder& builder) {
  std::vector<std::string> paths;
  std::vector<std::string> ids;
  for (const auto& [path, outline] : outlines) {
    if (!paths.empty() && path.starts_with(paths.back())) continue;
    paths.push_back(path);
    ids.push_back(path.substr(0, path.size() - 1));
  }
  return paths.empty() ? "" : paths[choose_graph(std::move(ids), builder)];
}

void read_settings(const JsonRecord& settings, const std::string& path, DeclaredGraph& graph,
                   NetworkBuilder& builder) {
  const std::string defaults = path + "graph/edge_default/";
  for (const auto& [key, value] : settings.values) {
    if (key.starts_with(defaults)) graph.add_attribute(key.substr(defaults.size()), value);
  }
  const std::string_view said =
      first_of(settings, {path + "directed", "directed", path + "graph/directed", path + "type",
                          path + "options/type", path + "graph/type"});
  if (!is_one_of(said, {"true", "false", "1", "0", "directed", "undirected", "mixed"})) return;
  builder.set_direction(is_one_of(said, {"false", "0", "undirected"}) ? Way::both : Way::one,
                        "the file says so");
}

}  // namespace

void read_node_link(std::string_view text, NetworkBuilder& builder) {
  std::map<std::string, Outline> outlines;
  std::set<std::string> lists;
  const JsonRecord settings =
      walk_json(text, builder, [&](const JsonList& list, const JsonRecord& record) {
        const bool known = list.key == "nodes" || lists_links(list.key);
        if (lists.size() < 16 && (!known || !list.path.empty())) lists.insert(list.path + list.key);
        if (known) outlines[list.path].add(list.key, record);
      });
  const std::string path = choose_path(outlines, builder);
  const Outline& outline = outlines[path];
  for (const char* key : {"nodes", "links", "edges", ""}) lists.erase(path + key);
  if (outline.ends.contains("") ||
      (outline.links == 0 && (outline.nodes.empty() || !lists.empty()))) {
    builder.refuse(0, R"(this JSON has no "links" or "edges" that each have a "source" and a )"
                      R"("target"; write it as NetworkX's node_link_data does, or as a CSV list)");
  }
  if (!lists.empty()) {
    builder.notice(fmt::format("skipped the lists under {}",
                               excerpts(std::vector<std::string>(lists.begin(), lists.end()))));
  }
  const auto walk_links = [&](const auto& on_link) {
    walk_json(text, builder, [&](const JsonList& list, const JsonRecord& link) {
      if (list.path == path && lists_links(list.key)) on_link(link);
    });
  };
  DeclaredGraph graph(builder);
  if (outline.nodes.empty()) {
    walk_links([&graph](const JsonRecord& link) {
      for (const std::string_view end : {source_of(link), target_of(link)}) {
        if (!graph.has_node(end)) graph.add_node(end, "", 0);
      }
    });
  } else {
    declare_nodes(outline, graph, builder);
  }
  graph.label_nodes();

  read_settings(settings, path, graph, builder);
  for (const std::string& name : outline.attributes) graph.add_attribute(name);
  graph.choose_attributes();
  std::size_t number = 0;
  walk_links([&](const JsonRecord& link) {
    graph.add_link(
        {.source = source_of(link),
         .target = target_of(link),
         .value = [&](const std::string& key) { return std::string(first_of(link, {key})); },
         .way = link.find("undirected") == "true" ? Way::both : Way::unsaid,
         .line = ++number});
  });
  graph.finish();
}

}  // namespace transnn::files
