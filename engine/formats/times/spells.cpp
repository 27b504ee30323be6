#include "formats/times/spells.hpp"

#include <algorithm>

namespace transnn::files {

Spells joined_spells(Spells spells) {
  std::ranges::sort(spells, [](const Spell& a, const Spell& b) {
    return a.start != b.start ? a.start < b.start : a.end > b.end;
  });
  Spells joined;
  for (const Spell& spell : spells) {
    if (!joined.empty() && spell.start < joined.back().end) {
      joined.back().end = std::max(joined.back().end, spell.end);
    } else {
      joined.push_back(spell);
    }
  }
  return joined;
}

}  // namespace transnn::files
