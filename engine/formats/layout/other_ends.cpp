// Skipped columns that may hold a list's nodes as well as those that were taken, or better.
#include <unordered_map>

#include "base/messages.hpp"
#include "formats/layout/choice.hpp"

namespace transnn::files {
namespace {

// Text in a further column that is mostly nodes may be further links.
void doubt_alters(Choice& choice, std::size_t source, std::size_t target) {
  Choice::Rival rival{{{target, Role::alter}}, "further columns hold nodes too"};
  for (std::size_t column = target + 1; column < std::min(choice.roles.size(), most_named_columns);
       ++column) {
    if (choice.is_free(column) && choice.content(column) == Content::text &&
        choice.share_among(column, {source, target}) >= 0.5 &&
        choice.share_equal(column, source) + choice.share_equal(column, target) < 0.5) {
      rival.changes.emplace_back(column, Role::alter);
    }
  }
  if (rival.changes.size() > 1) choice.rivals.push_back(std::move(rival));
}

// A matrix with a stray row or column would otherwise become a list of the nodes 0 and 1.
void refuse_entries(const Choice& choice, std::size_t source, std::size_t target) {
  const std::vector<std::size_t> free = columns_with(choice.roles, Role::skipped);
  const auto is_binary = [&choice](std::size_t column) { return choice.holds_truths(column); };
  if (choice.table.sample.size() < 3 || !is_binary(source) || !is_binary(target) ||
      std::ranges::none_of(free, is_binary))
    return;
  choice.builder.refuse(
      0,
      "its columns of 0 and 1 look like a matrix's, but do not form a square with a label for each "
      "row and column; remove any other row or column, or set network.columns if it is a list");
}

// Whether one column's value always settles the other's, as a pupil's settles the class.
bool determines(const Choice& choice, std::size_t column, std::size_t other) {
  std::unordered_map<std::string_view, std::string_view> known;
  return std::ranges::all_of(choice.table.sample, [&](const Row& row) {
    return known.try_emplace(row.at(column), row.at(other)).first->second == row.at(other);
  });
}

// The target may only describe the source, as a pupil's grade does, with the true target after it.
void doubt_description(Choice& choice, std::size_t source, std::size_t target) {
  if (!determines(choice, source, target) || determines(choice, target, source)) return;
  for (std::size_t column = target + 1; column < std::min(choice.roles.size(), most_named_columns);
       ++column) {
    if (!choice.is_free(column) || choice.content(column) != choice.content(source) ||
        determines(choice, source, column) || choice.share_among(column, {source}) == 0 ||
        is_amount_name(choice.names[column]))
      continue;
    choice.rivals.push_back(
        {{{target, Role::skipped}, {column, Role::target}},
         fmt::format("{} is always the same for one {}, while {} holds its nodes too",
                     choice.called(target), choice.called(source), choice.called(column))});
    return;
  }
}

// As in "A 1 A 2", where the third column repeats the first and the fourth the second.
bool doubt_pairs(Choice& choice, std::size_t source, std::size_t target) {
  if (target != source + 1 || target + 2 >= choice.roles.size()) return false;
  for (const std::size_t end : {source, target}) {
    const bool free = choice.is_free(end + 2) || choice.table.heading.names.empty();
    if (!free || choice.content(end) != choice.content(end + 2) ||
        choice.share_among(end + 2, {end}) < 0.5)
      return false;
  }
  choice.rivals.push_back(
      {{{target, Role::source}, {source + 2, Role::target}, {target + 2, Role::target}},
       "two columns may name each node, as a household and a member do"});
  return true;
}

}  // namespace

void doubt_ends(Choice& choice, const Profile& profile, std::size_t first) {
  const std::vector<std::size_t> sources = columns_with(choice.roles, Role::source);
  if (sources.size() != 1) return;
  const std::size_t source = sources[0];
  const std::size_t target = columns_with(choice.roles, Role::target).at(0);
  refuse_entries(choice, source, target);
  doubt_alters(choice, source, target);
  const std::size_t last = first + profile.columns.size();
  if (target >= last) return;
  const auto distinct = [&](std::size_t column) {
    return profile.columns[column - first].values.distinct();
  };
  // Two columns of nodes have values in common, unless the network has two kinds of node.
  const auto overlap = [&](std::size_t a, std::size_t b) {
    return profile.columns[a - first].values.overlap(profile.columns[b - first].values);
  };
  // Numbered households and members make false self-loops, and most links stay in a household.
  const bool homely = target + 2 < last && distinct(source + 2) > 1 &&
                      !determines(choice, target, target + 2) &&
                      choice.share_equal(source, source + 2) >= 0.4 &&
                      (profile.rows >= 20 || choice.share_equal(source, target) > 0);
  if (homely && doubt_pairs(choice, source, target)) return;
  if (overlap(source, target) > 0.02) return doubt_description(choice, source, target);
  const bool words =
      choice.content(source) == Content::text || choice.content(target) == Content::text;
  if (words && doubt_pairs(choice, source, target)) return;
  // Small weights and small node numbers agree by chance, so a weight is doubted only beside an
  // end that could be a mere tag.
  const bool tagged = words && 3 * distinct(source) <= distinct(target);
  const bool tag_follows =
      choice.content(target) == Content::text && 3 * distinct(target) <= distinct(source);
  const double fewest = std::max(3.0, std::min(distinct(source), distinct(target)));
  const bool guessed =
      (tagged || (tag_follows && target + 2 < last)) && choice.table.heading.names.empty();
  const auto fits = [&](std::size_t column) {
    const bool open =
        column == source || column == target ? words : choice.is_free(column) || guessed;
    return open && choice.may_hold_nodes(column) && distinct(column) >= fewest;
  };
  for (std::size_t a = first; a < last; ++a) {
    for (std::size_t b = a + 1; b < last; ++b) {
      if (!fits(a) || !fits(b) || overlap(a, b) < 0.25 || choice.share_equal(a, b) >= 0.5) continue;
      choice.rivals.push_back(
          {{{source, Role::skipped}, {target, Role::skipped}, {a, Role::source}, {b, Role::target}},
           fmt::format(
               "{} and {} have values in common, as a link's ends do, and {} and {} have none",
               choice.called(a), choice.called(b), choice.called(source), choice.called(target))});
      return;
    }
  }
  doubt_description(choice, source, target);
}

}  // namespace transnn::files
