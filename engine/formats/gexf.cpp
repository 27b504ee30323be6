#include "formats/declared_graph.hpp"
#include "formats/readers.hpp"
#include "formats/xml.hpp"
#include "text/messages.hpp"

namespace transnn::files {
namespace {

// The edges' attributes. The first is the weight that GEXF gives every edge, if any edge has it.
struct GexfAttributes {
  std::vector<std::string> names{};
  std::vector<pugi::xml_node> declarations{};

  GexfAttributes(pugi::xml_node graph, const std::vector<pugi::xml_node>& edges) {
    for (const pugi::xml_node group : graph.children()) {
      if (group.attribute("class").value() != std::string_view("edge")) continue;
      for (const pugi::xml_node attribute : descendants_named(group, "attribute")) {
        const std::string_view name =
            attribute.attribute("title").as_string(attribute.attribute("id").value());
        if (name == "networkx_key") continue;
        names.emplace_back(name);
        declarations.push_back(attribute);
      }
    }
    const auto has_weight = [](pugi::xml_node edge) { return !edge.attribute("weight").empty(); };
    const auto is_weight = [](const std::string& name) { return lower(name) == "weight"; };
    if (std::any_of(edges.begin(), edges.end(), has_weight) &&
        std::none_of(names.begin(), names.end(), is_weight)) {
      names.emplace(names.begin(), "weight");
      declarations.emplace(declarations.begin());
    }
  }

  // None if the edge has several different values, as a weight that changes with time has.
  std::optional<std::string_view> value(pugi::xml_node edge,
                                        std::optional<std::size_t> chosen) const {
    if (!chosen) return "";
    const pugi::xml_node declaration = declarations[*chosen];
    const std::string_view id = declaration.attribute("id").as_string("weight");
    std::string_view found;
    for (const pugi::xml_node value : child_named(edge, "attvalues").children()) {
      if (value.attribute("for").as_string(value.attribute("id").value()) != id) continue;
      if (!found.empty() && found != value.attribute("value").value()) return std::nullopt;
      found = value.attribute("value").value();
    }
    if (found.empty() && lower(names[*chosen]) == "weight")
      found = edge.attribute("weight").value();
    return found.empty() ? child_named(declaration, "default").text().get() : found;
  }
};

// The moment that an edge or a spell stands for; empty for an interval or for all time.
std::string_view instant_of(pugi::xml_node element) {
  const std::string_view start = element.attribute("start").value();
  if (!start.empty() && start == element.attribute("end").value()) return start;
  return element.attribute("timestamp").value();
}

// The edge's spells, or the edge itself if it has none.
std::vector<pugi::xml_node> spells_of(pugi::xml_node edge) {
  std::vector<pugi::xml_node> spells = descendants_named(edge, "spell");
  if (spells.empty()) spells = descendants_named(edge, "slice");  // Their name in GEXF 1.1.
  if (spells.empty()) spells.push_back(edge);
  return spells;
}

// Whether every edge exists only at moments, so that the graph is a list of contacts.
bool has_only_instants(const std::vector<pugi::xml_node>& edges, NetworkBuilder& builder) {
  bool instants = true;
  bool timed = false;
  for (const pugi::xml_node edge : edges) {
    for (const pugi::xml_node spell : spells_of(edge)) {
      instants = instants && !instant_of(spell).empty();
      for (const char* name :
           {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}) {
        timed = timed || spell.attribute(name);
      }
    }
  }
  if (timed && !instants) {
    builder.notice("skipped the links' time intervals, so every link is present at every step");
  }
  return instants;
}

}  // namespace

void read_gexf(std::string& text, NetworkBuilder& builder) {
  const XmlFile file(text, "gexf", builder);
  const pugi::xml_node top = first_graph(file, builder);
  const Way way = way_of(file, top, "defaultedgetype", builder);
  builder.set_direction(way == Way::unsaid ? Way::both : way,
                        way == Way::unsaid ? "a GEXF graph is so unless it says otherwise"
                                           : "the file's defaultedgetype says so");
  DeclaredGraph graph(builder);
  for (const pugi::xml_node node : descendants_named(top, "node")) {
    graph.add_node(node.attribute("id").value(), node.attribute("label").value(), file.line(node));
  }
  graph.label_nodes();

  const std::vector<pugi::xml_node> edges = descendants_named(top, "edge");
  const GexfAttributes attributes(top, edges);
  const LinkAttributes chosen = graph.choose_attributes(attributes.names);
  const bool instants = !chosen.time && has_only_instants(edges, builder);
  for (const pugi::xml_node edge : edges) {
    const auto weight = attributes.value(edge, chosen.weight);
    const auto time = attributes.value(edge, chosen.time);
    if (!weight || !time) {
      builder.refuse(file.line(edge),
                     "this link's weight or time has several values; export the "
                     "links as a list of time, source, target and weight");
    }
    DeclaredLink link{edge.attribute("source").value(),
                      edge.attribute("target").value(),
                      *weight,
                      *time,
                      way_of(file, edge, "type", builder),
                      file.line(edge)};
    if (!instants) {
      graph.add_link(link);
      continue;
    }
    for (const pugi::xml_node spell : spells_of(edge)) {
      link.time = instant_of(spell);
      graph.add_link(link);
    }
  }
  graph.finish();
}

}  // namespace transnn::files
