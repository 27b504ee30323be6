#include <unordered_map>

#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/graphs/xml.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/readers.hpp"

namespace transnn::files {
namespace {

// The <key> elements, as nodes or edges see them. NetworkX gives one name a key for each type of
// its values, so values are found by name.
class GraphmlKeys {
 public:
  GraphmlKeys(const XmlFile& file, std::string_view owner) {
    for (const pugi::xml_node key : file.root().children()) {
      if (local_name(key) != "key") continue;
      const char* const id = key.attribute("id").value();
      const bool drawn = !key.attribute("yfiles.type").empty();
      const bool own = is_one_of(key.attribute("for").as_string("all"), {owner, "all"});
      const char* const name = drawn ? "" : key.attribute("attr.name").as_string(id);
      if (own || !names_.contains(id)) names_[id] = name;
      if (!own || drawn) continue;
      declared.emplace_back(name);
      defaults.push_back(text_of(child_named(key, "default")));
    }
  }

  /// It is empty for yEd's graphics. A key counts though it is declared for others, or not at all.
  std::string_view name(pugi::xml_node data) const {
    const std::string_view id = data.attribute("key").value();
    const auto found = names_.find(id);
    return found == names_.end() ? id : found->second;
  }

  std::string value(pugi::xml_node element, std::string_view wanted) const {
    return text_of(element.find_child([&](pugi::xml_node data) { return name(data) == wanted; }));
  }

  std::vector<std::string> declared;
  std::vector<std::string> defaults;

 private:
  std::unordered_map<std::string_view, std::string_view> names_;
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
  if (directed.empty()) return file.way(edge.parent(), "edgedefault");
  if (!is_one_of(directed, {"true", "false", "1", "0"})) {
    builder.refuse(file.line(edge), fmt::format(R"(directed is {}; it must be "true" or "false")",
                                                excerpt(directed)));
  }
  return directed == "true" || directed == "1" ? Way::one : Way::both;
}

}  // namespace

void read_graphml(std::string& text, NetworkBuilder& builder) {
  const XmlFile file(text, "graphml", builder);
  const pugi::xml_node top = file.graph();
  if (const auto hyperedges = file.elements(top, "hyperedge"); !hyperedges.empty()) {
    builder.refuse(file.line(hyperedges[0]), "a hyperedge is no link; write it as <edge> elements");
  }
  if (const Way way = file.way(top, "edgedefault"); way != Way::unsaid) {
    builder.set_direction(way, "the file's edgedefault says so");
  }
  DeclaredGraph graph(builder);
  const GraphmlKeys node_keys(file, "node");
  const auto naming = find_name(node_keys.declared, {"name", "label"});
  const std::string name_key = naming ? node_keys.declared[*naming] : "label";
  for (std::size_t i = 0; i < node_keys.declared.size(); ++i) {
    graph.describe_others(node_keys.declared[i], node_keys.defaults[i]);
  }
  bool nested = false;
  for (const pugi::xml_node node : file.elements(top, "node")) {
    const std::string name = naming ? node_keys.value(node, name_key) : "";
    graph.add_node(node.attribute("id").value(),
                   name.empty() ? drawn_label(node) : std::string_view(name), file.line(node));
    for (const pugi::xml_node data : node.children()) {
      const std::string_view key = node_keys.name(data);
      if (!key.empty() && !(naming && key == name_key)) graph.describe(key, text_of(data));
    }
    nested = nested || node.parent() != top;
  }
  if (nested) builder.notice("nested graphs are flattened, and each group is a node too");
  builder.require_declared(top.attribute("parse.nodes").as_uint(), graph.nodes(), "node", 0);
  graph.label_nodes(name_key);

  const std::vector<pugi::xml_node> edges = file.elements(top, "edge");
  builder.require_declared(top.attribute("parse.edges").as_uint(), edges.size(), "link", 0);
  const GraphmlKeys keys(file, "edge");
  for (std::size_t i = 0; i < keys.declared.size(); ++i) {
    graph.add_attribute(keys.declared[i], keys.defaults[i]);
  }
  for (const pugi::xml_node edge : edges) {
    for (const pugi::xml_node data : edge.children()) {
      if (const std::string_view name = keys.name(data); !name.empty()) graph.add_attribute(name);
    }
  }
  graph.choose_attributes();
  for (const pugi::xml_node edge : edges) {
    graph.add_link({.source = edge.attribute("source").value(),
                    .target = edge.attribute("target").value(),
                    .value = [&](const std::string& name) { return keys.value(edge, name); },
                    .way = graphml_way(file, edge, builder),
                    .line = file.line(edge)});
  }
  graph.finish();
}

}  // namespace transnn::files
