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

void append_overlap(const Spell& spell, std::span<const Spell> bounds, Spells& parts) {
  auto bound = std::ranges::lower_bound(bounds, spell.start, {}, &Spell::end);
  for (; bound != bounds.end() && bound->start <= spell.end; ++bound) {
    if (spell.is_instant()) return parts.push_back(spell);
    const Spell part{std::max(spell.start, bound->start), std::min(spell.end, bound->end)};
    if (!part.is_instant() || bound->is_instant()) parts.push_back(part);
  }
}

}  // namespace transnn::files
