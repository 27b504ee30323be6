#include "formats/graphs/gexf_times.hpp"

#include <array>

#include "base/messages.hpp"

namespace transnn::files {
namespace {

constexpr std::array<const char*, 7> time_attributes{
    "start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"};

std::string_view bound_of(pugi::xml_node element, const char* closed, const char* open) {
  return trim(element.attribute(closed).as_string(element.attribute(open).value()));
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
      times_(builder, {}, survey_of(file), graph.attribute("timezone").value()) {
  whole_ =
      read_spell(bound_of(graph, "start", "startopen"), bound_of(graph, "end", "endopen"), graph);
}

Spell GexfTimes::read_spell(std::string_view start, std::string_view end, pugi::xml_node element) {
  Spell spell = times_.read_spell(start, end, file_.line(element));
  if (spell == Spell{}) return spell;
  if (spell.start == -for_ever && whole_.start < spell.end) spell.start = whole_.start;
  if (spell.end == for_ever && whole_.end > spell.start) spell.end = whole_.end;
  return spell;
}

void GexfTimes::append_spells(pugi::xml_node element, Spells& spells) {
  const std::size_t before = spells.size();
  for (const char* name : {"timestamp", "timestamps"}) {
    std::string_view list = element.attribute(name).value();
    for (std::string_view time; !(time = take_listed_time(list)).empty();) {
      spells.push_back(read_spell(time, time, element));
    }
  }
  std::string_view list = element.attribute("intervals").value();
  for (std::string_view start; !(start = take_listed_time(list)).empty();) {
    spells.push_back(read_spell(start, take_listed_time(list), element));
  }
  if (spells.size() > before) return;
  spells.push_back(read_spell(bound_of(element, "start", "startopen"),
                              bound_of(element, "end", "endopen"), element));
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
    if (!fallback.empty()) parts.push_back({spell, fallback});
    if (fallback.empty() && spells[0] != Spell{}) ++unvalued_;
  };
  for (const Spell& spell : spells) {
    auto next = std::ranges::upper_bound(course, spell.start, {}, start_of);
    const bool begun = next != course.begin() && next[-1].spell.end >= spell.start;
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
