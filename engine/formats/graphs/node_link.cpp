// Node-link JSON, as NetworkX, D3, Gephi and Cytoscape write it: a list of nodes and one of links.
#include <nlohmann/json.hpp>
#include <set>

#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/readers.hpp"
#include "text/markup.hpp"

namespace transnn::files {
namespace {

using Json = nlohmann::json;

// Limits the nesting. Python's NaN and Infinity, which JSON lacks, become null and strings.
std::string screened_json(std::string_view text, const NetworkBuilder& builder) {
  std::string plain;
  std::size_t depth = 0;
  std::size_t copied = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"') quoted = !quoted;
    if (quoted) {
      if (c == '\\') ++at;
    } else if (c == ']' || c == '}') {
      depth -= depth > 0 ? 1 : 0;
    } else if ((c == '[' || c == '{') && ++depth > max_nesting) {
      builder.refuse(0, fmt::format("values nest deeper than the limit of {}", max_nesting));
    } else if (c == 'N' || c == 'I' || c == '-') {
      for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
        if (at < copied || !text.substr(at).starts_with(word)) continue;
        plain.append(text.substr(copied, at - copied)) += c == 'N' ? "null" : toml_string(word);
        copied = at + word.size();
      }
    }
  }
  return plain.append(text.substr(copied));
}

Json parse_json(std::string_view text, const NetworkBuilder& builder) {
  const std::string plain = screened_json(text, builder);
  try {
    return Json::parse(plain, nullptr, /*allow_exceptions=*/true, /*ignore_comments=*/true);
  } catch (const Json::exception& error) {
    const auto* const syntax = dynamic_cast<const Json::parse_error*>(&error);
    const std::size_t at = syntax != nullptr ? std::min(plain.size(), syntax->byte - 1) : 0;
    refuse(builder.name(), syntax != nullptr ? line_at(plain, at) : 0,
           R"(the JSON is malformed; check that the file is whole, and is one object with "nodes" )"
           R"(and "links")");
  }
}

// Null is "NA", and an array is written as Python writes a tuple.
std::string json_text(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number_unsigned()) return std::to_string(value.get<std::uint64_t>());
  if (value.is_null()) return "NA";
  if (value.is_object()) return "";
  if (!value.is_array()) return value.dump();
  std::string tuple;
  for (const Json& part : value) tuple += (tuple.empty() ? "" : ", ") + json_text(part);
  return '(' + tuple + ')';
}

// An empty object stands for a member that is missing.
const Json& json_member(const Json& object, std::string_view key) {
  static const Json missing = Json::object();
  const auto found = object.find(key);
  return found == object.end() ? missing : *found;
}

// Cytoscape and Gephi keep a node's or a link's values in an inner object.
std::array<const Json*, 3> json_parts(const Json& record) {
  return {&record, &json_member(record, "data"), &json_member(record, "attributes")};
}

std::string first_of(const Json& record, std::initializer_list<std::string_view> keys) {
  for (const std::string_view key : keys) {
    if (const auto own = record.find(key); own != record.end()) return json_text(*own);
    for (const Json* part : json_parts(record)) {
      if (part->contains(key)) return json_text(json_member(*part, key));
    }
  }
  return "";
}

std::array<std::string, 2> ends_of(const Json& link) {
  return {first_of(link, {"source", "from"}), first_of(link, {"target", "to"})};
}

// The outermost objects with a list of links. Lists further in belong to their attributes.
void find_graphs(const Json& value, const std::string& path, std::vector<const Json*>& graphs,
                 std::vector<std::string>& paths) {
  if (json_member(value, "links").is_array() || json_member(value, "edges").is_array()) {
    graphs.push_back(&value);
    paths.push_back(path);
  } else if (value.is_object()) {
    for (const auto& member : value.items()) {
      find_graphs(member.value(), (path.empty() ? "" : path.substr(0, 200) + '/') + member.key(),
                  graphs, paths);
    }
  }
}

void describe_json_node(const Json& node, std::string_view name, DeclaredGraph& graph) {
  for (const Json* part : json_parts(node)) {
    for (auto value = part->begin(); part->is_object() && value != part->end(); ++value) {
      if (value->is_structured() || is_one_of(value.key(), {"id", "key", "name"})) continue;
      const std::string text = json_text(*value);
      if (value.key() != "label" || text != name) graph.describe(value.key(), text);
    }
  }
}

// D3's links give a node by its name, or by its place in the list, where nodes have no ids.
void declare_nodes(const Json& nodes, std::span<const Json* const> links, DeclaredGraph& graph,
                   NetworkBuilder& builder) {
  std::set<std::string> unnamed;
  for (const Json* link : links.first(std::min<std::size_t>(links.size(), 256))) {
    for (const std::string& end : ends_of(*link)) unnamed.insert(end);
  }
  bool by_place =
      std::ranges::all_of(unnamed, [](const auto& end) { return parse_digits(end).has_value(); });
  std::vector<std::pair<std::string, std::string>> entries;
  for (const auto& member : nodes.items()) {
    const Json& node = member.value();
    const std::string id = nodes.is_object()  ? member.key()
                           : node.is_object() ? first_of(node, {"id", "key"})
                                              : json_text(node);
    std::string name = first_of(node, {"name", "label"});
    if (name.empty() || name == "NA") name = id;
    unnamed.erase(entries.emplace_back(id.empty() ? name : id, name).first);
    by_place = by_place && !parse_digits(id);
  }
  by_place = by_place && !unnamed.empty();
  if (by_place) builder.notice("the links give their ends by their places among the nodes, from 0");
  for (const Json& node : nodes) {
    const auto& [id, name] = entries[graph.nodes()];
    graph.add_node(by_place ? std::to_string(graph.nodes()) : id, name, 0);
    describe_json_node(node, name, graph);
  }
}

void read_direction(const Json& root, const Json& top, NetworkBuilder& builder) {
  for (const char* key : {"directed", "type"}) {
    for (const Json* object :
         {&top, &root, &json_member(top, "options"), &json_member(top, "graph")}) {
      const std::string said = first_of(*object, {key});
      const bool both = is_one_of(said, {"false", "0", "undirected"});
      if (!both && !is_one_of(said, {"true", "1", "directed", "mixed"})) continue;
      return builder.set_direction(both ? Way::both : Way::one, "the file says so");
    }
  }
}

}  // namespace

void read_node_link(std::string& text, NetworkBuilder& builder) {
  Json root = parse_json(text, builder);
  if (root.is_array()) root = Json::object({{"links", std::move(root)}});
  std::vector<const Json*> graphs;
  std::vector<std::string> paths;
  find_graphs(root, "", graphs, paths);
  const Json& top = graphs.empty() ? root : *graphs[choose_graph(std::move(paths), builder)];
  std::vector<const Json*> links;
  for (const auto& list : top.items()) {
    if (!list.value().is_array() || list.key() == "nodes") continue;
    if (is_one_of(list.key(), {"links", "edges"})) {
      for (const Json& link : list.value()) links.push_back(&link);
    } else if (!list.value().empty()) {
      builder.notice(fmt::format("skipped the list under {}", excerpt(list.key())));
    }
  }
  if (graphs.empty() || (!links.empty() && ends_of(*links[0])[0].empty())) {
    builder.refuse(0, R"(this JSON has no "links" or "edges" that each have a "source" and a )"
                      R"("target"; write it as NetworkX's node_link_data does, or as a CSV list)");
  }
  read_direction(root, top, builder);

  DeclaredGraph graph(builder);
  const Json& nodes = json_member(top, "nodes");
  const bool declared = nodes.is_structured() && !nodes.empty();
  if (declared) declare_nodes(nodes, links, graph, builder);
  for (const auto& value : json_member(json_member(top, "graph"), "node_default").items()) {
    graph.describe_others(value.key(), json_text(value.value()));
  }
  for (const auto& value : json_member(json_member(top, "graph"), "edge_default").items()) {
    graph.add_attribute(value.key(), json_text(value.value()));
  }
  for (const Json* link : links) {
    for (const Json* part : json_parts(*link)) {
      for (auto value = part->begin(); part->is_object() && value != part->end(); ++value) {
        const bool structural =
            is_one_of(value.key(), {"source", "target", "from", "to", "key", "undirected"});
        if (!structural && !value->is_object()) graph.add_attribute(value.key());
      }
    }
    if (declared) continue;
    for (const std::string& end : ends_of(*link)) {
      if (!end.empty() && !graph.has_node(end)) graph.add_node(end, "", 0);
    }
  }
  const bool by_label = !nodes.empty() && first_of(*nodes.begin(), {"name"}).empty();
  graph.label_nodes(by_label ? "label" : "name");
  graph.choose_attributes();
  std::size_t number = 0;
  for (const Json* link : links) {
    const auto [source, target] = ends_of(*link);
    graph.add_link({.source = source,
                    .target = target,
                    .value = [link](const std::string& key) { return first_of(*link, {key}); },
                    .way = json_member(*link, "undirected") == true ? Way::both : Way::unsaid,
                    .line = ++number});
  }
  graph.finish();
}

}  // namespace transnn::files
