#include <unordered_map>
#include <unordered_set>

#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/graphs/xml.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/readers.hpp"

namespace transnn::files {
namespace {

// The <key> elements for nodes or for edges.
class GraphmlKeys {
 public:
  GraphmlKeys(const XmlFile& file, std::string_view owner) {
    for (const pugi::xml_node key : file.root().children()) {
      if (local_name(key) != "key") continue;
      const std::string_view id = key.attribute("id").value();
      const std::string_view domain = key.attribute("for").as_string("all");
      const std::string_view name = key.attribute("attr.name").as_string(id.data());
      const bool drawn = !key.attribute("yfiles.type").empty();
      if (drawn || domain == owner || domain == "all") {
        known_.insert(id);
      } else {
        others_.emplace(id, name);
        continue;
      }
      if (drawn) continue;
      keys_.push_back({id, text_of(child_named(key, "default"))});
      names_.emplace_back(name);
    }
  }

  /// Takes on the keys that `elements` use, though they are declared for others or not at all.
  void adopt_strays(std::span<const pugi::xml_node> elements, NetworkBuilder& builder) {
    const std::size_t declared = names_.size();
    for (const pugi::xml_node element : elements) {
      for (const pugi::xml_node data : element.children()) {
        const std::string_view id = data.attribute("key").value();
        if (id.empty() || !known_.insert(id).second) continue;
        keys_.push_back({id, ""});
        names_.emplace_back(others_.try_emplace(id, id).first->second);
      }
    }
    if (names_.size() == declared) return;
    builder.notice(fmt::format("the links have values for {}, which no key declares for edges",
                               excerpts(std::span(names_).subspan(declared))));
  }

  const std::vector<std::string>& names() const { return names_; }

  /// NetworkX gives one name a key for each type of its values, so keys are matched by name.
  std::vector<std::size_t> named(std::span<const std::string> among,
                                 std::optional<std::size_t> chosen) const {
    std::vector<std::size_t> keys;
    for (std::size_t key = 0; chosen && key < names_.size() && keys.size() < 16; ++key) {
      if (names_[key] == among[*chosen]) keys.push_back(key);
    }
    return keys;
  }

  std::string value(pugi::xml_node element, const std::vector<std::size_t>& keys) const {
    std::string_view fallback;
    for (const std::size_t key : keys) {
      for (const pugi::xml_node data : element.children()) {
        if (data.attribute("key").value() == keys_[key].id) return text_of(data);
      }
      if (fallback.empty()) fallback = keys_[key].fallback;
    }
    return std::string(fallback);
  }

 private:
  struct Key {
    std::string_view id;
    std::string fallback;
  };
  std::vector<Key> keys_;
  std::vector<std::string> names_;  // One for each of `keys_`.
  std::unordered_set<std::string_view> known_;
  std::unordered_map<std::string_view, std::string_view> others_;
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
  if (const auto hyperedges = file.elements(top, "hyperedge"); !hyperedges.empty()) {
    builder.refuse(file.line(hyperedges[0]), "a hyperedge is no link; write it as <edge> elements");
  }
  if (const Way way = way_of(file, top, "edgedefault", builder); way != Way::unsaid) {
    builder.set_direction(way, "the file's edgedefault says so");
  }
  DeclaredGraph graph(builder);
  const GraphmlKeys node_keys(file, "node");
  const auto name_keys =
      node_keys.named(node_keys.names(), find_name(node_keys.names(), {"name", "label"}));
  bool nested = false;
  for (const pugi::xml_node node : file.elements(top, "node")) {
    const std::string name = node_keys.value(node, name_keys);
    graph.add_node(node.attribute("id").value(),
                   name.empty() ? drawn_label(node) : std::string_view(name), file.line(node));
    nested = nested || node.parent() != top;
  }
  if (nested) builder.notice("nested graphs are flattened, and each group is a node too");
  graph.label_nodes();

  const std::vector<pugi::xml_node> edges = file.elements(top, "edge");
  GraphmlKeys edge_keys(file, "edge");
  edge_keys.adopt_strays(edges, builder);
  std::vector<std::string> names = edge_keys.names();
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  const LinkAttributes chosen = graph.choose_attributes(names);
  const std::vector<std::size_t> weight_keys = edge_keys.named(names, chosen.weight);
  const std::vector<std::size_t> time_keys = edge_keys.named(names, chosen.time);
  const std::vector<std::size_t> end_keys = edge_keys.named(names, chosen.end);
  for (const pugi::xml_node edge : edges) {
    graph.add_link({.source = edge.attribute("source").value(),
                    .target = edge.attribute("target").value(),
                    .weight = edge_keys.value(edge, weight_keys),
                    .time = edge_keys.value(edge, time_keys),
                    .end = edge_keys.value(edge, end_keys),
                    .way = graphml_way(file, edge, builder),
                    .line = file.line(edge)});
  }
  graph.finish();
}

}  // namespace transnn::files
