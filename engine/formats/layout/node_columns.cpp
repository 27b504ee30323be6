// Which columns of a list hold its nodes, where a pair of names does not settle it.
#include <unordered_map>
#include <unordered_set>

#include "base/messages.hpp"
#include "formats/layout/choice.hpp"
#include "formats/layout/usual_order.hpp"

namespace transnn::files {
namespace {

bool is_id_name(std::string_view name) {
  return is_index_name(name) ||
         has_name_word(name, {"id", "no", "nr", "num", "number", "index", "idx", "key", "record",
                              "obs", "serial", "seq"});
}

// Whether the first of three or more columns only tells the rows apart.
bool is_record_id(const Choice& choice, std::span<const std::size_t> free) {
  const std::string& name = choice.names[free[0]];
  if (free[0] == 0 && is_index_name(name)) return true;
  std::vector<std::string> words = name_words(name);
  std::erase(words, "id");
  const bool of_links = has_name_word(name, {"edge", "link", "row", "record", "event", "movement",
                                             "interaction", "transaction", "trip", "tie"});
  if (!(is_id_name(name) || of_links) || std::ranges::any_of(words, is_node_word)) return false;
  if (!of_links && is_amount_name(choice.names[free[1]])) return false;
  return choice.is_distinct(free[0]) &&
         (of_links || choice.counts_up(free[0]) ||
          choice.share_among(free[2], {free[1]}) > choice.share_among(free[1], {free[0]}));
}

// The values say that the first column is not a node; only its name or its size says it is a time.
void choose_leading_time(Choice& choice, std::size_t column) {
  const std::string& name = choice.names[column];
  if (is_id_name(name) || is_amount_name(name)) return;
  choice.evidence.push_back(choice.called(column) + " stands before the ends, as a time does");
  if (!choice.holds_sure_times(column) &&
      !has_name_word(name, {"time", "day", "week", "month", "year", "hour", "minute", "second",
                            "sec", "step", "wave", "round", "period", "frame", "slot", "when"})) {
    choice.rivals.push_back({{{column, Role::skipped}}, "its name does not say that it is a time"});
  }
  choice.assign(column, Role::time);
}

// How far each value of one pair of columns always stands with the same value of another pair, and
// how many rows join equal values of the first pair but not of the second.
struct Dependence {
  bool second_tells_first = true;
  std::size_t false_loops = 0;
  double reused = 0;  // The share of the first pair's values that stand with several.
};

Dependence find_dependence(const Choice& choice, const Ends& first, const Ends& second) {
  Dependence found;
  std::unordered_map<std::string, std::string> forward;
  std::unordered_map<std::string, std::string> backward;
  const auto holds = [](auto& known, std::string_view key, std::string_view value) {
    return known.try_emplace(std::string(key), value).first->second == value;
  };
  std::unordered_set<std::string> reused;
  std::size_t count = 0;
  for (Rows rows = choice.table.body; rows.next();) {
    if (++count % 16'384 == 0) choice.builder.monitor().poll();
    for (const auto end : {&Ends::source, &Ends::target}) {
      const std::string_view a = rows.at(first.*end);
      const std::string_view b = rows.at(second.*end);
      if (!holds(forward, a, b)) reused.emplace(a);
      found.second_tells_first = found.second_tells_first && holds(backward, b, a);
    }
    if (rows.at(first.source) == rows.at(first.target) &&
        rows.at(second.source) != rows.at(second.target)) {
      ++found.false_loops;
    }
  }
  found.reused =
      static_cast<double>(reused.size()) / std::max(1.0, static_cast<double>(forward.size()));
  return found;
}

}  // namespace

void choose_unnamed_ends(Choice& choice) {
  const Heading& heading = choice.table.heading;
  std::vector<std::size_t> free = columns_with(choice.roles, Role::skipped);
  if (free.size() < 2) {
    choice.builder.refuse(heading.line,
                          fmt::format("the header ({}) has no source and target; name "
                                      "them so, or set network.columns",
                                      excerpts(heading.names)));
  }
  if (free.size() > 2 && is_record_id(choice, free)) {
    choice.evidence.push_back(choice.called(free[0]) + " only tells the rows apart");
    free.erase(free.begin());
  }
  std::vector<std::size_t> fit = free;
  std::erase_if(fit, [&](std::size_t column) {
    return !choice.may_hold_nodes(column) ||
           (choice.holds_numbers(column) && is_amount_name(choice.names[column]));
  });
  const std::size_t first = free[0];
  Profile profile;
  if (free.size() > 2) {
    profile = profile_columns(choice.table.body, first,
                              std::min(heading.width - first, most_compared_columns),
                              choice.builder.monitor());
    const bool timeless = !choice.is_timed();
    const bool ends_may_follow = !is_amount_name(choice.names[free[1]]);
    if (free[2] == first + 2 && ends_may_follow && time_comes_first(profile)) {
      if (timeless) choose_leading_time(choice, first);
      if (timeless || is_id_name(choice.names[first])) {
        free.erase(free.begin());
        std::erase(fit, first);
      }
    }
  }
  // Fractions are seldom labels, so other columns come first.
  if (fit.size() >= 2) free = fit;
  if (choice.content(free[1]) == Content::fraction && heading.width > 3)
    choice.support = Support::unlikely;
  choice.evidence.insert(choice.evidence.begin(),
                         fmt::format("{} and {} are the first columns that can hold nodes",
                                     choice.called(free[0]), choice.called(free[1])));
  choice.notices.push_back(fmt::format(
      "line {} is read as a header, with {} as the source and {} as the target; network.columns "
      "and network.header settle it",
      heading.line, choice.called(free[0]), choice.called(free[1])));
  choice.assign(free[0], Role::source);
  choice.assign(free[1], Role::target);
  doubt_ends(choice, profile, first);
}

void choose_node_parts(Choice& choice, const Ends& ends) {
  std::optional<Ends> others = find_ends(choice.names);
  if (!others) others = find_half_marked_ends(choice.names);
  if (!others || !choice.may_hold_nodes(others->source) || choice.table.keys_from != npos) return;
  const auto is_household = [&](const Ends& pair) {
    return is_household_name(choice.table.heading.names[pair.source]);
  };
  const bool household = is_household(ends) || is_household(*others);
  // Members may be numbered afresh in each group, but so may one node move between groups.
  const bool group =
      has_name_word(choice.names[others->source], {"village", "compound", "cluster", "community",
                                                   "school", "class", "classroom", "herd", "team"});
  const bool loops = choice.share_equal(ends.source, ends.target) >= 0.2;
  if (!household && !group && !loops) return;
  const Dependence found = find_dependence(choice, ends, *others);
  const bool doubtful = (loops && found.false_loops > 0) || (group && found.reused >= 0.5);
  if (found.reused == 0 || !(household || doubtful)) return;
  if (!household) {
    choice.rivals.push_back({{{others->source, Role::skipped}, {others->target, Role::skipped}},
                             "those columns alone may be the nodes"});
  }
  choice.evidence.push_back(fmt::format("{} does not tell one node from another without {}",
                                        choice.called(ends.source), choice.called(others->source)));
  if (found.second_tells_first) {
    choice.roles[ends.source] = choice.roles[ends.target] = Role::skipped;
    for (const std::size_t end : {ends.source, ends.target}) {
      choice.names[end] = choice.table.heading.names[end];
      if (!household)
        choice.rivals.back().changes.emplace_back(end,
                                                  end == ends.source ? Role::source : Role::target);
    }
  } else {
    const auto [left, right] = std::minmax(ends.source, others->source);
    choice.notices.push_back(
        fmt::format("{} and {} name a node together, with a colon between them",
                    choice.called(left), choice.called(right)));
  }
  choice.assign(others->source, Role::source);
  choice.assign(others->target, Role::target);
}

}  // namespace transnn::files
