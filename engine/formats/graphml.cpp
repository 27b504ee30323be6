#include "formats/column_names.hpp"
#include "formats/declared_graph.hpp"
#include "formats/readers.hpp"
#include "formats/xml.hpp"
#include "text/messages.hpp"

namespace transnn::files {
namespace {

// The <key> elements for nodes or for edges.
struct GraphmlKeys {
  std::vector<std::string> names{};
  std::vector<std::string_view> ids{};
  std::vector<std::string_view> defaults{};

  GraphmlKeys(pugi::xml_node root, std::string_view owner) {
    for (const pugi::xml_node key : root.children()) {
      const std::string_view domain = key.attribute("for").as_string("all");
      if (local_name(key) != "key" || (domain != owner && domain != "all") ||
          key.attribute("yfiles.type")) {
        continue;
      }
      ids.emplace_back(key.attribute("id").value());
      names.emplace_back(key.attribute("attr.name").as_string(key.attribute("id").value()));
      defaults.emplace_back(child_named(key, "default").text().get());
    }
  }

  // NetworkX gives one name a key for each type of its values, so keys are matched by name.
  std::vector<std::size_t> named(std::span<const std::string> among,
                                 std::optional<std::size_t> chosen) const {
    std::vector<std::size_t> keys;
    for (std::size_t key = 0; chosen && key < names.size() && keys.size() < 16; ++key) {
      if (names[key] == among[*chosen]) keys.push_back(key);
    }
    return keys;
  }

  std::string_view value(pugi::xml_node element, const std::vector<std::size_t>& keys) const {
    std::string_view fallback;
    for (const std::size_t key : keys) {
      for (const pugi::xml_node data : element.children()) {
        if (data.attribute("key").value() == ids[key]) return data.text().get();
      }
      if (fallback.empty()) fallback = defaults[key];
    }
    return fallback;
  }
};

// yEd keeps a node's name among its graphics.
std::string_view drawn_label(pugi::xml_node node) {
  for (const pugi::xml_node data : node.children()) {
    const pugi::xml_node label = child_named(data.first_child(), "NodeLabel");
    if (label) return label.text().get();
  }
  return {};
}

Way graphml_way(const XmlFile& file, pugi::xml_node edge, const NetworkBuilder& builder) {
  const std::string directed = lower(trim(edge.attribute("directed").value()));
  if (directed.empty()) return way_of(file, edge.parent(), "edgedefault", builder);
  if (!is_one_of(directed, {"true", "false", "1", "0"})) {
    builder.refuse(file.line(edge), fmt::format(R"(directed is {}; it must be "true" or "false")",
                                                excerpt(directed)));
  }
  return directed == "true" || directed == "1" ? Way::one : Way::both;
}

}  // namespace

void read_graphml(std::string& text, NetworkBuilder& builder) {
  const XmlFile file(text, "graphml", builder);
  const pugi::xml_node top = first_graph(file, builder);
  if (const auto hyperedges = descendants_named(top, "hyperedge"); !hyperedges.empty()) {
    builder.refuse(file.line(hyperedges[0]), "a hyperedge is no link; write it as <edge> elements");
  }
  if (const Way way = way_of(file, top, "edgedefault", builder); way != Way::unsaid) {
    builder.set_direction(way, "the file's edgedefault says so");
  }
  DeclaredGraph graph(builder);
  const GraphmlKeys node_keys(file.root(), "node");
  const auto name_keys =
      node_keys.named(node_keys.names, find_name(node_keys.names, {"name", "label"}));
  bool nested = false;
  for (const pugi::xml_node node : descendants_named(top, "node")) {
    const std::string_view name = node_keys.value(node, name_keys);
    graph.add_node(node.attribute("id").value(), name.empty() ? drawn_label(node) : name,
                   file.line(node));
    nested = nested || node.parent() != top;
  }
  if (nested) builder.notice("nested graphs are flattened, and each group is a node too");
  graph.label_nodes();

  const GraphmlKeys edge_keys(file.root(), "edge");
  std::vector<std::string> names = edge_keys.names;
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  const LinkAttributes chosen = graph.choose_attributes(names);
  const std::vector<std::size_t> weight_keys = edge_keys.named(names, chosen.weight);
  const std::vector<std::size_t> time_keys = edge_keys.named(names, chosen.time);
  for (const pugi::xml_node edge : descendants_named(top, "edge")) {
    graph.add_link({.source = edge.attribute("source").value(),
                    .target = edge.attribute("target").value(),
                    .weight = edge_keys.value(edge, weight_keys),
                    .time = edge_keys.value(edge, time_keys),
                    .way = graphml_way(file, edge, builder),
                    .line = file.line(edge)});
  }
  graph.finish();
}

}  // namespace transnn::files
