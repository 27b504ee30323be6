#pragma once

#include <limits>
#include <vector>

namespace transnn::files {

/// The end of a contact that the file leaves open; with a minus, such a start.
inline constexpr double for_ever = std::numeric_limits<double>::infinity();

/// A time for which a node or a link exists: [start, end), or an instant if they are equal.
struct Spell {
  double start = -for_ever;
  double end = for_ever;

  bool is_instant() const { return start == end; }
  auto operator<=>(const Spell&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// In order, and such that neither starts nor ends ever fall.
using Spells = std::vector<Spell>;

/// Sorts them, and joins to each interval whatever begins within it.
Spells joined_spells(Spells spells);

}  // namespace transnn::files
