#include "formats/graphs/gexf_times.hpp"

#include <array>

#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"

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
  return [&file](TimeReader& times) {
    file.root().find_node([&](pugi::xml_node element) {
      return std::ranges::any_of(time_attributes, [&](const char* name) {
        return times.observe(element.attribute(name).value(), file.line(element));
      });
    });
  };
}

}  // namespace

bool is_timed(pugi::xml_node element) {
  return std::ranges::any_of(
      time_attributes, [element](const char* name) { return !element.attribute(name).empty(); });
}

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

GexfTimes::GexfTimes(const XmlFile& file, pugi::xml_node graph, NetworkBuilder& builder)
    : file_(file),
      builder_(builder),
      times_(builder, {}, survey_of(file), graph.attribute("timezone").value()),
      graph_(graph) {
  whole_ = read_bounds(graph);
}

bool GexfTimes::discrete() {
  if (!discrete_) discrete_ = has_discrete_times(graph_);
  return *discrete_;
}

Spell GexfTimes::read_interval(Bound start, Bound end, pugi::xml_node element) {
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

Spell GexfTimes::read_bounds(pugi::xml_node element) {
  const auto bound = [element](const char* closed, const char* open) {
    const pugi::xml_attribute time = element.attribute(closed);
    return Bound{trim(time.as_string(element.attribute(open).value())), time.empty()};
  };
  return read_interval(bound("start", "startopen"), bound("end", "endopen"), element);
}

void GexfTimes::append_spells(pugi::xml_node element, Spells& spells) {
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

Spells GexfTimes::spells(pugi::xml_node element) {
  Spells spells;
  for (const pugi::xml_node spell : spell_elements(element)) append_spells(spell, spells);
  return joined_spells(std::move(spells));
}

std::vector<TimedValue> GexfTimes::with_values(const Spells& spells,
                                               std::span<const pugi::xml_node> values,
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
      const Spell part{std::max(reached, next->spell.start), std::min(spell.end, next->spell.end)};
      if (reached < part.start) fall_back({reached, part.start});
      if (!part.is_instant() || next->spell.is_instant()) parts.push_back({part, next->value});
      reached = part.end;
    }
    if (reached < spell.end) fall_back({reached, spell.end});
  }
  return parts;
}

void GexfTimes::finish() {
  times_.finish();
  if (unvalued_ == 0) return;
  builder_.notice(fmt::format("dropped {} in which a link exists but its weight has no value",
                              counted(unvalued_, "interval")));
}

}  // namespace transnn::files
