// The roles of a list's columns under a header.
#include <map>
#include <set>

#include "base/messages.hpp"
#include "formats/layout/choice.hpp"

namespace transnn::files {
namespace {

std::optional<Ends> find_any_ends(std::span<const std::string> names) {
  std::optional<Ends> ends = find_ends(names);
  if (!ends) ends = find_other_ends(names);
  if (!ends) ends = find_twin_ends(names);
  return ends ? ends : find_half_marked_ends(names);
}

// "from" and "to" may be times, and "x1" and "x2" measurements, where other columns name the nodes.
std::optional<Ends> find_named_ends(Choice& choice) {
  const std::optional<Ends> ends = find_any_ends(choice.names);
  if (!ends) return ends;
  const auto [source, target, certain] = *ends;
  const bool bare = plain_name(choice.names[source]) == "from";
  if (certain && !bare) return ends;
  std::vector<std::string> rest = choice.names;
  rest[source] = rest[target] = "";
  std::optional<Ends> others = find_any_ends(rest);
  if (!others && bare && source >= 2 && choice.content(source - 2) == Content::text &&
      choice.share_among(source - 1, {source - 2}) > 0) {
    others = Ends{source - 2, source - 1};
  }
  const bool dated = choice.holds_moments(source) && choice.holds_moments(target);
  const bool measured = choice.content(source) == Content::fraction;
  if (!others) return dated && rest.size() >= 4 ? std::nullopt : ends;
  const bool ordered = bare && choice.holds_numbers(source) && others->source < source &&
                       choice.share_ordered(source, target) == 1;
  if (!dated && !measured && !ordered) return ends;
  if (ordered) {
    choice.assign(source, Role::time);
    choice.assign(target, Role::end);
    choice.evidence.emplace_back(R"("from" is never past "to", as in an interval)");
  }
  if (ordered && !measured && !choice.holds_sure_times(source)) {
    choice.rivals.push_back({{{source, Role::source},
                              {target, Role::target},
                              {others->source, Role::skipped},
                              {others->target, Role::skipped}},
                             R"("from" and "to" are the usual names of a link's ends)"});
  }
  return others;
}

// A table with a row for every pair of its nodes says nothing, unless a column marks the links.
bool lists_every_pair(const Choice& choice) {
  const std::size_t source = columns_with(choice.roles, Role::source).at(0);
  const std::size_t target = columns_with(choice.roles, Role::target).at(0);
  std::set<std::string_view> nodes;
  std::map<std::pair<std::string_view, std::string_view>, std::size_t> pairs;
  for (const Row& row : choice.table.sample) {
    const std::string_view a = row.at(source);
    const std::string_view b = row.at(target);
    nodes.insert({a, b});
    if (a != b) ++pairs[{std::min(a, b), std::max(a, b)}];
  }
  const auto is_as_often = [&](const auto& pair) { return pair.second == pairs.begin()->second; };
  return nodes.size() > 2 && 2 * pairs.size() == nodes.size() * (nodes.size() - 1) &&
         (!choice.is_timed() || std::ranges::all_of(pairs, is_as_often));
}

bool holds_events(const Choice& choice, std::size_t column) {
  const std::vector<Row>& sample = choice.table.sample;
  return !sample.empty() && std::ranges::all_of(sample, [column](const Row& row) {
    return parse_event(row.at(column)) && !parse_number(row.at(column));
  });
}

// Links with a sign are written as events are, but no negative one follows a positive one.
void choose_event(Choice& choice, std::size_t column) {
  const std::size_t source = columns_with(choice.roles, Role::source).at(0);
  const std::size_t target = columns_with(choice.roles, Role::target).at(0);
  std::map<std::pair<std::string_view, std::string_view>, std::pair<bool, bool>> pairs;
  for (const Row& row : choice.table.sample) {
    const std::string_view a = row.at(source);
    const std::string_view b = row.at(target);
    auto& [appears, vanishes] = pairs[{std::min(a, b), std::max(a, b)}];
    (parse_event(row.at(column)) == true ? appears : vanishes) = true;
  }
  std::size_t closed = 0;
  std::size_t unopened = 0;
  for (const auto& [pair, seen] : pairs) {
    if (seen.second) ++(seen.first ? closed : unopened);
  }
  choice.evidence.push_back(choice.called(column) + " says that links appear and vanish");
  choice.assign(column, Role::event);
  choice.support = std::max(choice.support, Support::likely);
  choice.rivals.push_back({{{column, Role::skipped}},
                           "the marks may be signs of contacts that act once",
                           closed <= unopened});
}

void note_skipped(Choice& choice) {
  std::map<std::string_view, std::vector<std::string>> skipped;
  for (std::size_t column = 0; column < choice.names.size(); ++column) {
    const bool numbering = column == 0 && is_index_name(choice.names[0]);
    if (!choice.is_free(column) || numbering || choice.content(column) == Content::nothing)
      continue;
    skipped[choice.holds_numbers(column)   ? "numbers"
            : choice.holds_moments(column) ? "dates or times"
                                           : "text"]
        .push_back(choice.names[column]);
  }
  for (const auto& [kind, names] : skipped) {
    const char* const remedy =
        choice.table.keys_from != npos ? "network.weight_column can make one the weight"
        : kind == "text"               ? "network.columns can give a column a role"
                                       : "network.columns can make a column the weight or the time";
    choice.notices.push_back(
        fmt::format("skipped the {} under {}; {}", kind, excerpts(names), remedy));
  }
}

// A column such as "day" or "wave" often orders the contacts, and as often only describes them.
void doubt_static(Choice& choice) {
  const auto column =
      find_name(choice.names, {"day", "week", "month", "year", "hour", "minute", "wave", "round",
                               "period", "frame", "slot", "session"});
  if (!column || !choice.holds_numbers(*column) || !choice.has(Role::target)) return;
  const std::size_t source = columns_with(choice.roles, Role::source).at(0);
  const std::size_t target = columns_with(choice.roles, Role::target).at(0);
  std::map<std::pair<std::string_view, std::string_view>, std::string_view> first;
  const bool recurs = std::ranges::any_of(choice.table.sample, [&](const Row& row) {
    return first.try_emplace({row.at(source), row.at(target)}, row.at(*column)).first->second !=
           row.at(*column);
  });
  const bool merging = !choice.builder.options().duplicates.empty();
  choice.rivals.push_back({{{*column, Role::time}},
                           recurs ? "pairs come back with another " + choice.called(*column)
                                  : choice.called(*column) + " may be a time",
                           recurs && !merging});
}

}  // namespace

void choose_ties(Choice& choice) {
  if (!choice.has(Role::target)) return;
  std::vector<std::size_t> binary;
  for (std::size_t column = 0; column < std::min(choice.roles.size(), most_named_columns);
       ++column) {
    if (!choice.is_free(column)) continue;
    const bool instants = choice.has(Role::time) && !choice.has(Role::end) &&
                          !choice.has(Role::duration) && !choice.has(Role::event);
    if (instants && holds_events(choice, column)) {
      choose_event(choice, column);
      continue;
    }
    if (choice.has(Role::tie) || (choice.counts_up(column) && choice.table.sample.size() > 2))
      continue;
    const std::string name = plain_name(choice.names[column]);
    const bool counted = is_one_of(name, {"tie", "ties", "count", "freq", "frequency", "n",
                                          "contacts", "ncontacts", "interactions"});
    const bool marked = is_one_of(name, {"link", "linked", "edge", "connected", "connection",
                                         "present", "adjacent", "contact", "met", "knows", "friend",
                                         "friends", "friendship", "nominated", "exists", "hastie"});
    if (counted && choice.holds_numbers(column)) {
      choice.notices.push_back(fmt::format(
          "the numbers under {} only say whether a row is a link; network.weight_column can make "
          "them the weights",
          choice.called(column)));
    } else if (!choice.holds_truths(column)) {
      continue;
    } else if (!counted && !marked &&
               !(name.empty() && choice.content(column) == Content::logical)) {
      binary.push_back(column);
      continue;
    }
    choice.evidence.push_back(choice.called(column) + " says whether a row is a link");
    choice.assign(column, Role::tie);
  }
  if (choice.has(Role::tie) || choice.has(Role::weight) || binary.size() != 1) return;
  const bool all_ones = std::ranges::all_of(choice.table.sample, [&](const Row& row) {
    return is_one_of(lower(row.at(binary[0])), {"1", "true", "yes"});
  });
  if (all_ones) return;
  choice.rivals.push_back({{{binary[0], Role::tie}},
                           choice.called(binary[0]) + " may say whether a row is a link",
                           lists_every_pair(choice)});
}

void choose_by_names(Choice& choice) {
  const ListTable& table = choice.table;
  const ReadOptions& options = choice.builder.options();
  // A column that is asked for as the weight is nothing else.
  const auto take_weight = [&] {
    if (const auto weight = choose_weight(choice.names, options, choice.builder.name())) {
      choice.assign(*weight, Role::weight);
    }
  };
  if (!options.weight_column.empty()) take_weight();
  choose_sure_intervals(choice);
  std::optional<Ends> ends = find_named_ends(choice);
  const bool nominations = choose_nominations(choice, ends);
  if (nominations) ends.reset();
  const auto take_ends = [&] {
    if (!ends || choice.has(Role::source)) return;
    choice.evidence.insert(choice.evidence.begin(),
                           fmt::format("the header names {} and {} as the ends",
                                       choice.called(ends->source), choice.called(ends->target)));
    choice.assign(ends->source, Role::source);
    choice.assign(ends->target, Role::target);
  };
  take_ends();
  const bool room = choice.has(Role::source) || std::ranges::count(choice.roles, Role::skipped) > 2;
  if (options.weight_column.empty() && room) take_weight();
  choose_times(choice, ends);
  take_ends();
  const auto type = find_name(choice.names, {"type", "direction", "edgetype"});
  if (type && !table.sample.empty() && parse_way(table.sample[0].at(*type))) {
    choice.assign(*type, Role::direction);
  }
  const bool timed = choice.is_timed();
  if (ends) {
    // Names such as "a" and "b" may as well be a matrix's labels, unless the others are a list's.
    const bool more = timed || choice.has(Role::weight);
    choice.support = ends->certain || more ? Support::stated : Support::possible;
    choose_node_parts(choice, *ends);
  } else if (!nominations) {
    choose_unnamed_ends(choice);
  }
  choose_ties(choice);
  if (!choice.is_timed()) doubt_static(choice);
  if (ends && !ends->certain) doubt_ends(choice, {}, 0);
  note_skipped(choice);
}

}  // namespace transnn::files
