// Node-link JSON, as NetworkX, D3, Gephi and Cytoscape write it: a list of nodes and one of links.
#include <set>

#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/graphs/json_records.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/readers.hpp"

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

// What a first pass finds.
struct Outline {
  std::vector<NodeEntry> nodes{};
  std::set<std::string, std::less<>> ends{};  // The first few hundred that links name.
  std::set<std::string, std::less<>> attributes{};
  std::set<std::string, std::less<>> other_lists{};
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
        if (!structural && attributes.size() <= most_named_columns) attributes.insert(key);
      }
    } else if (other_lists.size() < 8) {
      other_lists.emplace(list);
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

void read_direction(const JsonRecord& settings, NetworkBuilder& builder) {
  const std::string_view said = first_of(settings, {"directed", "type"});
  if (!is_one_of(said, {"true", "false", "1", "0", "directed", "undirected", "mixed"})) return;
  builder.set_direction(is_one_of(said, {"false", "0", "undirected"}) ? Way::both : Way::one,
                        "the file says so");
}

}  // namespace

void read_node_link(std::string_view text, NetworkBuilder& builder) {
  Outline outline;
  const JsonRecord settings = walk_json(
      text, builder, [&](std::string_view list, const JsonRecord& one) { outline.add(list, one); });
  if (outline.ends.contains("") ||
      (outline.links == 0 && (outline.nodes.empty() || !outline.other_lists.empty()))) {
    builder.refuse(0, R"(this JSON has no "links" or "edges" that each have a "source" and a )"
                      R"("target"; write it as NetworkX's node_link_data does, or as a CSV list)");
  }
  if (outline.attributes.size() > most_named_columns) {
    builder.refuse(0, fmt::format("the links have more different keys than the limit of {}; remove "
                                  "those that are not needed",
                                  most_named_columns));
  }
  if (!outline.other_lists.empty()) {
    const std::vector<std::string> others(outline.other_lists.begin(), outline.other_lists.end());
    builder.notice(fmt::format("skipped the lists under {}", excerpts(others)));
  }
  read_direction(settings, builder);
  DeclaredGraph graph(builder);
  if (outline.nodes.empty()) {
    walk_json(text, builder, [&graph](std::string_view list, const JsonRecord& link) {
      for (const std::string_view end : {source_of(link), target_of(link)}) {
        if (lists_links(list) && !graph.has_node(end)) graph.add_node(end, "", 0);
      }
    });
  } else {
    declare_nodes(outline, graph, builder);
  }
  graph.label_nodes();

  const std::vector<std::string> names(outline.attributes.begin(), outline.attributes.end());
  const LinkAttributes chosen = graph.choose_attributes(names);
  std::size_t number = 0;
  walk_json(text, builder, [&](std::string_view list, const JsonRecord& link) {
    if (!lists_links(list)) return;
    const auto value = [&](std::optional<std::size_t> attribute) {
      return attribute ? first_of(link, {names[*attribute]}) : "";
    };
    graph.add_link({.source = source_of(link),
                    .target = target_of(link),
                    .weight = value(chosen.weight),
                    .time = value(chosen.time),
                    .end = value(chosen.end),
                    .way = link.find("undirected") == "true" ? Way::both : Way::unsaid,
                    .line = ++number});
  });
  graph.finish();
}

}  // namespace transnn::files
