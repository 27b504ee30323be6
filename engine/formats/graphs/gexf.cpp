// Gephi's GEXF, versions 1.1 to 1.3.
#include <array>
#include <unordered_map>

#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/graphs/xml.hpp"
#include "formats/readers.hpp"
#include "formats/times/times.hpp"

namespace transnn::files {
namespace {

constexpr std::array<const char*, 7> time_attributes{
    "start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"};

// Whether the times count whole units: they are whole numbers, or dates without a time of day.
bool has_discrete_times(pugi::xml_node graph) {
  if (is_one_of(graph.attribute("timeformat").value(), {"double", "float"})) return false;
  const auto is_continuous = [](pugi::xml_attribute time) {
    if (std::ranges::count(time_attributes, std::string_view(time.name())) == 0) return false;
    std::string_view list = time.value();
    for (std::string_view one; !(one = take_listed_time(list)).empty();) {
      if (parse_number(one) ? contains(one, ".") : contains(one, ":")) return true;
    }
    return false;
  };
  return !graph.root().find_node(
      [&](pugi::xml_node one) { return one.find_attribute(is_continuous); });
}

TimeReader::Survey survey_of(const XmlFile& file) {
  return [&file](const TimeReader::Observer& observe) {
    file.root().find_node([&](pugi::xml_node element) {
      return std::ranges::any_of(time_attributes, [&](const char* name) {
        return observe(element.attribute(name).value());
      });
    });
  };
}

// Whether a node, an edge, a spell or a value has an attribute that says when it exists.
bool is_timed(pugi::xml_node element) {
  return std::ranges::any_of(
      time_attributes, [element](const char* name) { return !element.attribute(name).empty(); });
}

// The <spell> elements of a node or an edge, or the element itself if it has none.
std::vector<pugi::xml_node> spell_elements(pugi::xml_node element) {
  std::vector<pugi::xml_node> spells;
  for (const pugi::xml_node child : element.children()) {
    // GEXF 1.1 calls them slices.
    const std::string_view name = local_name(child);
    if (is_one_of(name, {"spell", "slice"})) spells.push_back(child);
    if (!is_one_of(name, {"spells", "slices"})) continue;
    for (const pugi::xml_node spell : child.children()) {
      if (is_one_of(local_name(spell), {"spell", "slice"})) spells.push_back(spell);
    }
  }
  if (spells.empty()) spells.push_back(element);
  return spells;
}

// A value of an attribute, and when it holds.
struct TimedValue {
  Spell spell{};
  std::string_view value{};
};

// Reads when the parts of a graph exist.
class GexfTimes {
 public:
  GexfTimes(const XmlFile& file, pugi::xml_node graph, NetworkBuilder& builder)
      : file_(file),
        builder_(builder),
        times_(builder, {}, survey_of(file), graph.attribute("timezone").value()),
        graph_(graph) {
    whole_ = read_bounds(graph);
  }

  bool discrete() {
    if (!discrete_) discrete_ = has_discrete_times(graph_);
    return *discrete_;
  }

  /// Of a node, an edge or a value. One that says nothing has the one spell of all time.
  Spells spells(pugi::xml_node element) {
    Spells spells;
    for (const pugi::xml_node spell : spell_elements(element)) append_spells(spell, spells);
    return joined_spells(std::move(spells));
  }

  /// Cuts `spells` where the value changes. A time that none of `values` covers takes `fallback`,
  /// and is left out if that is empty and there are values.
  std::vector<TimedValue> with_values(const Spells& spells, std::span<const pugi::xml_node> values,
                                      std::string_view fallback) {
    std::vector<TimedValue> course;
    for (const pugi::xml_node value : values) {
      for (const Spell& spell : this->spells(value)) {
        course.push_back({spell, value.attribute("value").value()});
      }
    }
    std::ranges::stable_sort(course, {}, &TimedValue::spell);
    // A value holds no longer than until the next one begins.
    for (std::size_t i = 1; i < course.size(); ++i) {
      course[i - 1].spell.end = std::min(course[i - 1].spell.end, course[i].spell.start);
    }
    const auto start_of = [](const TimedValue& timed) { return timed.spell.start; };
    std::vector<TimedValue> parts;
    const auto fall_back = [&](const Spell& spell) {
      if (!fallback.empty() || values.empty()) {
        parts.push_back({spell, fallback});
      } else if (spells[0] != Spell{}) {
        ++unvalued_;
      }
    };
    for (const Spell& spell : spells) {
      auto next = std::ranges::upper_bound(course, spell.start, {}, start_of);
      const bool begun = next != course.begin() && covers(next[-1].spell, spell.start, !discrete());
      if (spell.is_instant()) {
        begun ? parts.push_back({spell, next[-1].value}) : fall_back(spell);
        continue;
      }
      double reached = spell.start;
      for (next -= begun ? 1 : 0; next != course.end() && next->spell.start < spell.end; ++next) {
        const Spell part{std::max(reached, next->spell.start),
                         std::min(spell.end, next->spell.end)};
        if (reached < part.start) fall_back({reached, part.start});
        if (!part.is_instant() || next->spell.is_instant()) parts.push_back({part, next->value});
        reached = part.end;
      }
      if (reached < spell.end) fall_back({reached, spell.end});
    }
    return parts;
  }

  void finish() {
    times_.finish();
    if (unvalued_ == 0) return;
    builder_.notice(fmt::format("dropped {} in which a link exists but its weight has no value",
                                counted(unvalued_, "interval")));
  }

 private:
  struct Bound {
    std::string_view time;
    bool open;
  };

  Spell read_interval(Bound start, Bound end, pugi::xml_node element) {
    Spell spell = times_.read_spell(start.time, end.time, file_.line(element));
    if (spell == Spell{}) return spell;
    // A whole number or a day that is included lasts until the next one.
    if (discrete()) {
      const double unit = times_.only_days() ? seconds_a_day : 1;
      if (start.open && spell.start != -for_ever) spell.start = times_.after(spell.start, unit);
      if (!end.open && spell.end != for_ever) spell.end = times_.after(spell.end, unit);
      if (spell.start >= spell.end) {
        builder_.refuse(file_.line(element),
                        fmt::format("no time lies between the open bounds {} and {}; correct them",
                                    excerpt(start.time), excerpt(end.time)));
      }
    }
    if (spell.start == -for_ever && whole_.start < spell.end) spell.start = whole_.start;
    if (spell.end == for_ever && whole_.end > spell.start) spell.end = whole_.end;
    return spell;
  }

  Spell read_bounds(pugi::xml_node element) {
    const auto bound = [element](const char* closed, const char* open) {
      const pugi::xml_attribute time = element.attribute(closed);
      return Bound{trim(time.as_string(element.attribute(open).value())), time.empty()};
    };
    return read_interval(bound("start", "startopen"), bound("end", "endopen"), element);
  }

  void append_spells(pugi::xml_node element, Spells& spells) {
    const std::size_t before = spells.size();
    for (const char* name : {"timestamp", "timestamps"}) {
      std::string_view list = element.attribute(name).value();
      for (std::string_view time; !(time = take_listed_time(list)).empty();) {
        spells.push_back(times_.read_spell(time, time, file_.line(element)));
      }
    }
    // In "<[1, 3]; (5, 7)>", round brackets are open bounds.
    for (std::string_view list = element.attribute("intervals").value();;) {
      const bool open = contains(list.substr(0, list.find_first_not_of("<>[]();, ")), "(");
      const Bound start{take_listed_time(list), open};
      if (start.time.empty()) break;
      const std::string_view end = take_listed_time(list);
      spells.push_back(read_interval(start, {end, list.starts_with(')')}, element));
    }
    if (spells.size() == before) spells.push_back(read_bounds(element));
  }

  const XmlFile& file_;
  NetworkBuilder& builder_;
  TimeReader times_;
  pugi::xml_node graph_;
  std::optional<bool> discrete_;
  Spell whole_;  // The graph's own start and end.
  std::size_t unvalued_ = 0;
};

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

// The attributes of nodes by their ids, entered in the graph with their defaults.
std::unordered_map<std::string_view, std::string_view> gexf_node_attributes(const XmlFile& file,
                                                                            pugi::xml_node top,
                                                                            DeclaredGraph& graph) {
  std::unordered_map<std::string_view, std::string_view> names;
  for (const pugi::xml_node group : top.children()) {
    if (group.attribute("class").value() != std::string_view("node")) continue;
    for (const pugi::xml_node attribute : file.elements(group, "attribute")) {
      const char* const id = attribute.attribute("id").value();
      names[id] = attribute.attribute("title").as_string(id);
      graph.describe_others(names[id], text_of(child_named(attribute, "default")));
    }
  }
  return names;
}

// The spells of an edge, cut where its weight changes.
std::vector<TimedValue> weight_course(pugi::xml_node edge, const GexfValues& values,
                                      const DeclaredGraph& graph, GexfTimes& times) {
  const std::string& name = graph.weight_name();
  std::vector<pugi::xml_node> all = values.elements(edge, name);
  const auto timed = std::stable_partition(all.begin(), all.end(), std::not_fn(is_timed));
  std::string_view plain =
      timed == all.end() ? values.value(edge, name) : values.agreed({all.begin(), timed}, name);
  if (plain.empty() && !name.empty()) plain = graph.default_of(name);
  return times.with_values(times.spells(edge), {timed, all.end()}, plain);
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
  const auto count = [top](auto list) {
    return child_named(top, list).attribute("count").as_uint();
  };
  builder.require_declared(count("nodes"), nodes.size(), "node", 0);
  builder.require_declared(count("edges"), edges.size(), "link", 0);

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
  const auto attributes = gexf_node_attributes(file, top, graph);
  for (const pugi::xml_node node : nodes) {
    graph.add_node(node.attribute("id").value(), node.attribute("label").value(), file.line(node));
    for (const pugi::xml_node value : child_named(node, "attvalues").children()) {
      const auto id =
          attributes.find(value.attribute("for").as_string(value.attribute("id").value()));
      if (id != attributes.end()) graph.describe(id->second, value.attribute("value").value());
    }
    if (spelled && any_timed({&node, 1})) graph.limit_node(times.spells(node), !times.discrete());
  }
  graph.label_nodes();
  for (const pugi::xml_node edge : edges) {
    const auto value = [&](const std::string& name) {
      return std::string(spelled && name != graph.layer_name() ? "" : values.value(edge, name));
    };
    for (const TimedValue& part :
         spelled ? weight_course(edge, values, graph, times) : std::vector<TimedValue>(1)) {
      graph.add_link({.source = edge.attribute("source").value(),
                      .target = edge.attribute("target").value(),
                      .value = value,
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
