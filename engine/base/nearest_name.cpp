#include <numeric>

#include "base/characters.hpp"
#include "transnn/text.hpp"

namespace transnn {
namespace {

// Insertions, deletions, substitutions and swaps of neighbours each count as one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::optional<std::string> nearest_name(std::string_view name, std::span<const std::string> known) {
  constexpr std::size_t longest = 64;
  if (name.empty() || name.size() > longest) return std::nullopt;
  const std::string typed = files::lower(name);
  const std::size_t allowed = std::clamp<std::size_t>((typed.size() + 1) / 3, 1, 3);
  std::optional<std::string> best;
  std::size_t least = allowed + 1;
  for (const std::string& candidate : known) {
    if (candidate.size() > longest) continue;
    const std::string wanted = files::lower(candidate);
    std::size_t distance = edit_distance(typed, wanted);
    // An abbreviation, or a name with something added, is as near as is allowed.
    if (std::min(typed.size(), wanted.size()) >= 4 &&
        (files::contains(wanted, typed) || typed.starts_with(wanted))) {
      distance = std::min(distance, allowed);
    }
    if (distance < least && distance < typed.size()) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

}  // namespace transnn
