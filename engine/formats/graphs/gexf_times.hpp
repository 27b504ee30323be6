#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "formats/graphs/xml.hpp"
#include "formats/times/spells.hpp"
#include "formats/times/times.hpp"

namespace transnn::files {

/// A value of an attribute, and when it holds.
struct TimedValue {
  Spell spell{};
  std::string_view value{};
};

/// Whether a node, an edge, a spell or a value has an attribute that says when it exists.
bool is_timed(pugi::xml_node element);

/// The <spell> elements of a node or an edge, or the element itself if it has none.
std::vector<pugi::xml_node> spell_elements(pugi::xml_node element);

/// Reads when the parts of a GEXF graph exist. Its members throw `InputError`.
class GexfTimes {
 public:
  GexfTimes(const XmlFile& file, pugi::xml_node graph, NetworkBuilder& builder);

  /// Whether the file's times count whole units or days, so that an interval takes in its last.
  bool discrete();

  /// Of a node, an edge or a value. One that says nothing has the one spell of all time.
  Spells spells(pugi::xml_node element);

  /// Cuts `spells` where the value changes. A time that no value covers takes `fallback`, and is
  /// left out if that is empty and there are values.
  std::vector<TimedValue> with_values(const Spells& spells, std::span<const pugi::xml_node> values,
                                      std::string_view fallback);

  /// Adds the notices of what was assumed.
  void finish();

 private:
  struct Bound {
    std::string_view time;
    bool open;
  };
  Spell read_interval(Bound start, Bound end, pugi::xml_node element);
  Spell read_bounds(pugi::xml_node element);
  void append_spells(pugi::xml_node element, Spells& spells);

  const XmlFile& file_;
  NetworkBuilder& builder_;
  TimeReader times_;
  pugi::xml_node graph_;
  std::optional<bool> discrete_;
  Spell whole_;  // The graph's own start and end.
  std::size_t unvalued_ = 0;
};

}  // namespace transnn::files
