// Gephi's GEXF, versions 1.1 to 1.3.
#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/graphs/gexf_times.hpp"
#include "formats/readers.hpp"

namespace transnn::files {
namespace {

// The edges' attributes. The first is the weight that GEXF gives every edge, if any edge has it.
class GexfAttributes {
 public:
  // What an edge has for one attribute.
  struct Values {
    std::string_view plain{};
    std::vector<pugi::xml_node> timed{};
  };

  GexfAttributes(const XmlFile& file, pugi::xml_node graph, std::span<const pugi::xml_node> edges,
                 const NetworkBuilder& builder)
      : file_(file), builder_(builder) {
    for (const pugi::xml_node group : graph.children()) {
      if (group.attribute("class").value() != std::string_view("edge")) continue;
      for (const pugi::xml_node attribute : descendants_named(group, "attribute")) {
        const char* const id = attribute.attribute("id").as_string("weight");
        const std::string_view name = attribute.attribute("title").as_string(id);
        if (name == "networkx_key") continue;
        names_.emplace_back(name);
        declared_.push_back({id, text_of(child_named(attribute, "default"))});
      }
    }
    const auto is_weight = [](const std::string& name) { return lower(name) == "weight"; };
    const auto has_weight = [](pugi::xml_node edge) {
      return !edge.attribute("weight").empty() || !value_elements(edge, "weight").empty();
    };
    if (std::ranges::none_of(names_, is_weight) && std::ranges::any_of(edges, has_weight)) {
      names_.emplace(names_.begin(), "weight");
      declared_.insert(declared_.begin(), {"weight", ""});
    }
  }

  const std::vector<std::string>& names() const { return names_; }

  /// Without `dynamic`, a value counts whatever its time.
  Values values(pugi::xml_node edge, std::optional<std::size_t> chosen, bool dynamic) const {
    Values found;
    if (!chosen) return found;
    for (const pugi::xml_node element : value_elements(edge, declared_[*chosen].id)) {
      const std::string_view value = element.attribute("value").value();
      if (dynamic && is_timed(element)) {
        found.timed.push_back(element);
      } else if (found.plain.empty() || found.plain == value) {
        found.plain = value;
      } else {
        builder_.refuse(file_.line(edge),
                        fmt::format("this link has several values for {} at once; keep one",
                                    excerpt(names_[*chosen])));
      }
    }
    // A weight that changes with time takes the place of the edge's own.
    if (found.plain.empty() && found.timed.empty() && lower(names_[*chosen]) == "weight") {
      found.plain = edge.attribute("weight").value();
    }
    if (found.plain.empty()) found.plain = declared_[*chosen].fallback;
    return found;
  }

 private:
  static std::vector<pugi::xml_node> value_elements(pugi::xml_node edge, std::string_view id) {
    std::vector<pugi::xml_node> found;
    for (const pugi::xml_node group : edge.children()) {
      if (local_name(group) != "attvalues") continue;
      for (const pugi::xml_node value : group.children()) {
        if (value.attribute("for").as_string(value.attribute("id").value()) == id) {
          found.push_back(value);
        }
      }
    }
    return found;
  }

  struct Declaration {
    std::string_view id;
    std::string fallback;
  };
  const XmlFile& file_;
  const NetworkBuilder& builder_;
  std::vector<std::string> names_;
  std::vector<Declaration> declared_;
};

bool any_timed(std::span<const pugi::xml_node> elements) {
  return std::ranges::any_of(elements, [](pugi::xml_node element) {
    return std::ranges::any_of(spell_elements(element), is_timed);
  });
}

}  // namespace

void read_gexf(std::string& text, NetworkBuilder& builder) {
  const XmlFile file(text, "gexf", builder);
  const pugi::xml_node top = first_graph(file, builder);
  const Way way = way_of(file, top, "defaultedgetype", builder);
  builder.set_direction(way == Way::unsaid ? Way::both : way,
                        way == Way::unsaid ? "a GEXF graph is so unless it says otherwise"
                                           : "the file's defaultedgetype says so");
  const std::vector<pugi::xml_node> nodes = file.elements(top, "node");
  const std::vector<pugi::xml_node> edges = file.elements(top, "edge");
  const GexfAttributes attributes(file, top, edges, builder);
  DeclaredGraph graph(builder);
  const LinkAttributes chosen = graph.choose_attributes(attributes.names());
  const bool spelled = !chosen.time;
  if (chosen.time && (any_timed(edges) || any_timed(nodes))) {
    builder.notice(fmt::format("skipped the spells, since the links' {} gives their times",
                               excerpt(attributes.names()[*chosen.time])));
  }

  GexfTimes times(file, top, builder);
  for (const pugi::xml_node node : nodes) {
    graph.add_node(node.attribute("id").value(), node.attribute("label").value(), file.line(node));
    if (spelled) graph.limit_node(times.spells(node));
  }
  graph.label_nodes();
  for (const pugi::xml_node edge : edges) {
    const GexfAttributes::Values weight = attributes.values(edge, chosen.weight, spelled);
    DeclaredLink link{.source = edge.attribute("source").value(),
                      .target = edge.attribute("target").value(),
                      .time = attributes.values(edge, chosen.time, false).plain,
                      .end = attributes.values(edge, chosen.end, false).plain,
                      .way = way_of(file, edge, "type", builder),
                      .line = file.line(edge)};
    const Spells spells = spelled ? times.spells(edge) : Spells(1);
    if (weight.timed.empty()) {
      link.weight = weight.plain;
      graph.add_link(link, spells);
      continue;
    }
    for (const TimedValue& part : times.with_values(spells, weight.timed, weight.plain)) {
      link.weight = part.value;
      graph.add_link(link, {&part.spell, 1});
    }
  }
  if (spelled) times.finish();
  graph.finish();
}

}  // namespace transnn::files
