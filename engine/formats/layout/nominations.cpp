// Tables in which each row's node names several others, as in "ego, alter1, alter2".
#include <map>
#include <set>

#include "base/messages.hpp"
#include "formats/layout/choice.hpp"

namespace transnn::files {
namespace {

bool is_rank(const std::string& word) {
  return is_digit(word[0]) || is_one_of(word, {"a", "b", "c", "d", "e", "best", "first", "second",
                                               "third", "fourth", "fifth"});
}

// The columns of each name that comes with several ranks. The first may have none.
std::map<std::string, std::vector<std::size_t>> ranked_columns(std::span<const std::string> names) {
  std::map<std::string, std::vector<std::size_t>> groups;
  std::string before;
  for (std::size_t column = 0; column < std::min(names.size(), most_named_columns); ++column) {
    std::vector<std::string> words = name_words(names[column]);
    const bool second = std::ranges::count(words, "2") > 0;
    const std::size_t ranks = std::erase_if(words, is_rank);
    std::string stem;
    for (const std::string& word : words) stem += word + ' ';
    if (ranks == 1 && !stem.empty()) {
      if (second && stem == before && groups[stem].empty()) groups[stem].push_back(column - 1);
      groups[stem].push_back(column);
    }
    before = std::move(stem);
  }
  return groups;
}

// The column before `alter` that has the most of its values, and their share.
std::optional<std::pair<std::size_t, double>> find_ego(const Choice& choice, std::size_t alter) {
  std::optional<std::pair<std::size_t, double>> best;
  for (std::size_t column = 0; column < alter; ++column) {
    const std::string& name = choice.names[column];
    if (is_index_name(name) || find_time(std::span(&name, 1)) || is_amount_name(name) ||
        choice.content(column) != choice.content(alter) || !choice.is_free(column)) {
      continue;
    }
    const double share = choice.share_among(alter, {column});
    if (!best || share > best->second) best = {column, share};
  }
  return best;
}

// Nobody names the same node twice, while measurements often agree.
bool never_repeat(const Choice& choice, std::span<const std::size_t> alters) {
  return std::ranges::all_of(choice.table.sample, [alters](const Row& row) {
    std::set<std::string_view> seen;
    return std::ranges::all_of(alters, [&](std::size_t column) {
      return is_not_available(row.at(column)) || seen.insert(row.at(column)).second;
    });
  });
}

}  // namespace

bool choose_nominations(Choice& choice, const std::optional<Ends>& ends) {
  for (const auto& [stem, alters] : ranked_columns(choice.names)) {
    if (alters.size() < 2 || !choice.may_hold_nodes(alters[0])) continue;
    if (ends && ends->certain && ends->target != alters[0]) continue;
    const auto found = find_ego(choice, alters[0]);
    if (!found) continue;
    const auto [ego, shared] = *found;
    const bool named = has_name_word(stem, {"alter", "friend", "nominee", "nomination", "nom",
                                            "choice", "neighbor", "neighbour", "peer", "target"}) ||
                       has_name_word(choice.names[ego], {"ego", "respondent"});
    const bool words = choice.content(ego) == Content::text;
    const bool met = has_name_word(stem, {"contact", "partner"});
    const bool shown =
        shared >= 0.5 && choice.is_distinct(ego) &&
        (alters.size() > 2 ? words || met || never_repeat(choice, alters) : words && met);
    if (!named && !shown) continue;
    choice.evidence.push_back(fmt::format("{} names the nodes under {} to {}", choice.called(ego),
                                          choice.called(alters[0]), choice.called(alters.back())));
    choice.assign(ego, Role::source);
    for (const std::size_t column : alters) choice.assign(column, Role::alter);
    for (std::size_t column = ego + 1;
         words && column < std::min(choice.roles.size(), most_named_columns); ++column) {
      if (!choice.is_free(column) || choice.share_among(column, {ego}) < 0.5 ||
          choice.share_equal(column, ego) >= 0.5)
        continue;
      choice.rivals.push_back(
          {{{column, Role::alter}}, choice.called(column) + " holds nodes too"});
      break;
    }
    choice.support = named ? Support::stated : Support::likely;
    return true;
  }
  return false;
}

}  // namespace transnn::files
