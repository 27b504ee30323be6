// Gephi's GEXF, versions 1.1 to 1.3.
#include <unordered_map>

#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/graphs/gexf_times.hpp"
#include "formats/readers.hpp"

namespace transnn::files {
namespace {

// The values that edges have for their attributes.
class GexfValues {
 public:
  GexfValues(const XmlFile& file, pugi::xml_node top, DeclaredGraph& graph,
             const NetworkBuilder& builder)
      : file_(file), builder_(builder) {
    for (const pugi::xml_node group : top.children()) {
      if (group.attribute("class").value() != std::string_view("edge")) continue;
      for (const pugi::xml_node attribute : file.elements(group, "attribute")) {
        const char* const id = attribute.attribute("id").as_string("weight");
        const std::string_view name = attribute.attribute("title").as_string(id);
        if (is_one_of(name, {"", "networkx_key"})) continue;
        names_[id] = name;
        graph.add_attribute(name, text_of(child_named(attribute, "default")));
      }
    }
  }

  /// GEXF gives every edge a weight without declaring it. This does, if any edge has one.
  void declare_weight(std::span<const pugi::xml_node> edges, DeclaredGraph& graph) {
    if (std::ranges::any_of(names_, [](const auto& id) { return lower(id.second) == "weight"; })) {
      return;
    }
    names_.emplace("weight", "weight");
    const auto has_weight = [this](pugi::xml_node edge) {
      return !edge.attribute("weight").empty() || !elements(edge, "weight").empty();
    };
    if (std::ranges::any_of(edges, has_weight)) graph.add_attribute("weight");
  }

  std::vector<pugi::xml_node> elements(pugi::xml_node edge, std::string_view name) const {
    std::vector<pugi::xml_node> found;
    for (const pugi::xml_node group : edge.children()) {
      if (local_name(group) != "attvalues") continue;
      for (const pugi::xml_node value : group.children()) {
        const auto id =
            names_.find(value.attribute("for").as_string(value.attribute("id").value()));
        if (id != names_.end() && id->second == name) found.push_back(value);
      }
    }
    return found;
  }

  /// The one value that all of `values` have; empty if there are none.
  std::string_view agreed(std::span<const pugi::xml_node> values, std::string_view name) const {
    const std::string_view first = values.empty() ? "" : values[0].attribute("value").value();
    for (const pugi::xml_node value : values) {
      if (value.attribute("value").value() == first) continue;
      builder_.refuse(
          file_.line(value),
          fmt::format("this link has several values for {} at once; keep one", excerpt(name)));
    }
    return first;
  }

  std::string_view value(pugi::xml_node edge, std::string_view name) const {
    const std::string_view found = agreed(elements(edge, name), name);
    const bool own = found.empty() && lower(name) == "weight";
    return own ? edge.attribute("weight").value() : found;
  }

 private:
  const XmlFile& file_;
  const NetworkBuilder& builder_;
  std::unordered_map<std::string_view, std::string_view> names_;  // By their ids.
};

// The spells of an edge, cut where its weight changes.
std::vector<TimedValue> weight_course(pugi::xml_node edge, const GexfValues& values,
                                      const DeclaredGraph& graph, GexfTimes& times) {
  const std::string& name = graph.weight_name();
  std::vector<pugi::xml_node> all = values.elements(edge, name);
  const auto timed = std::stable_partition(all.begin(), all.end(), std::not_fn(is_timed));
  if (timed == all.end())
    return times.with_values(times.spells(edge), {}, values.value(edge, name));
  const std::string_view plain = values.agreed({all.begin(), timed}, name);
  return times.with_values(times.spells(edge), {timed, all.end()},
                           plain.empty() ? graph.default_of(name) : plain);
}

bool any_timed(std::span<const pugi::xml_node> elements) {
  return std::ranges::any_of(elements, [](pugi::xml_node element) {
    return std::ranges::any_of(spell_elements(element), is_timed);
  });
}

}  // namespace

void read_gexf(std::string& text, NetworkBuilder& builder) {
  const XmlFile file(text, "gexf", builder);
  const pugi::xml_node top = file.graph();
  const Way way = file.way(top, "defaultedgetype");
  builder.set_direction(way == Way::unsaid ? Way::both : way,
                        way == Way::unsaid ? "a GEXF graph is so unless it says otherwise"
                                           : "the file's defaultedgetype says so");
  const std::vector<pugi::xml_node> nodes = file.elements(top, "node");
  const std::vector<pugi::xml_node> edges = file.elements(top, "edge");
  const auto require_count = [&](const char* name, std::size_t found, const char* noun) {
    const pugi::xml_node list = child_named(top, name);
    require_declared(list.attribute("count").value(), found, noun, file.line(list), builder);
  };
  require_count("nodes", nodes.size(), "node");
  require_count("edges", edges.size(), "link");

  DeclaredGraph graph(builder);
  GexfValues values(file, top, graph, builder);
  values.declare_weight(edges, graph);
  graph.choose_attributes();
  // Gephi leaves out a weight of 1, as GEXF allows. NetworkX leaves out only one that is missing.
  if (!text_of(child_named(child_named(file.root(), "meta"), "creator")).starts_with("NetworkX")) {
    graph.allow_unit_weights();
  }
  const bool spelled = graph.time_names().empty();
  if (!spelled && (any_timed(edges) || any_timed(nodes))) {
    builder.notice(fmt::format("skipped the spells, since the links' times are in {}",
                               excerpts(graph.time_names())));
  }

  GexfTimes times(file, top, builder);
  for (const pugi::xml_node node : nodes) {
    graph.add_node(node.attribute("id").value(), node.attribute("label").value(), file.line(node));
    if (spelled && any_timed({&node, 1})) graph.limit_node(times.spells(node), !times.discrete());
  }
  graph.label_nodes();
  for (const pugi::xml_node edge : edges) {
    for (const TimedValue& part :
         spelled ? weight_course(edge, values, graph, times) : std::vector<TimedValue>(1)) {
      graph.add_link({.source = edge.attribute("source").value(),
                      .target = edge.attribute("target").value(),
                      .value =
                          [&](const std::string& name) {
                            return std::string(spelled ? "" : values.value(edge, name));
                          },
                      .weight = part.value,
                      .spell = part.spell,
                      .way = file.way(edge, "type"),
                      .line = file.line(edge)});
    }
  }
  if (spelled) times.finish();
  graph.finish();
}

}  // namespace transnn::files
