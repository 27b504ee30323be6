// The roles of a list's columns with no header: one of the usual orders, unless the values object.
#include "base/messages.hpp"
#include "formats/layout/choice.hpp"
#include "formats/layout/usual_order.hpp"
#include "text/dates.hpp"

namespace transnn::files {
namespace {

// Of the same size, and the second never before the first.
bool is_interval(const Choice& choice, const Profile& profile, std::size_t first,
                 std::size_t start) {
  const std::size_t end = start + 1;
  if (end >= choice.roles.size() || choice.share_ordered(start, end) < 1) return false;
  if (choice.holds_sure_times(start) || choice.holds_sure_times(end)) {
    return choice.holds_sure_times(start) && choice.holds_sure_times(end) &&
           choice.holds_numbers(start) == choice.holds_numbers(end) &&
           (choice.holds_numbers(start) || choice.content(start) == choice.content(end));
  }
  if (!choice.holds_numbers(start) || !choice.holds_numbers(end)) return false;
  const double latest_start = profile.columns[start - first].max;
  const double latest_end = profile.columns[end - first].max;
  return choice.share_equal(start, end) < 1 && choice.table.sample.size() > 1 && latest_start > 1 &&
         2 * latest_start >= latest_end;
}

void start_over(Choice& choice, std::size_t source, std::string evidence) {
  choice.roles.assign(choice.roles.size(), Role::skipped);
  choice.rivals.clear();
  choice.roles[source] = Role::source;
  choice.roles[source + 1] = Role::target;
  choice.support = Support::likely;
  choice.evidence = {std::move(evidence)};
}

// "source target start end", or "start end source target".
void choose_interval(Choice& choice, const Profile& profile, std::size_t first) {
  if (choice.roles.size() < first + 4) return;
  for (const auto& [source, start] : {std::pair{first, first + 2}, {first + 2, first}}) {
    if (!is_interval(choice, profile, first, start) || !choice.may_hold_nodes(source) ||
        choice.content(source) != choice.content(source + 1)) {
      continue;
    }
    // Sorted ends are in order too, so numbers in front are times only if they cannot be nodes.
    const bool no_nodes = choice.content(start) == Content::fraction || choice.holds_moments(start);
    const bool sure = start == first ? no_nodes || (choice.holds_sure_times(start) &&
                                                    !choice.holds_sure_times(source))
                                     : choice.holds_sure_times(start);
    const std::string evidence =
        fmt::format("{} is never before {}, as the end of a contact is not",
                    choice.called(start + 1), choice.called(start));
    if (sure) {
      start_over(choice, source, evidence);
      choice.roles[start] = Role::time;
      choice.roles[start + 1] = Role::end;
      return;
    }
    if (start == first ? choice.content(source) != Content::text
                       : choice.roles[first] == Role::time)
      continue;
    if (start == first && choice.roles[first] == Role::source &&
        choice.share_among(first, {first + 1}) > 0)
      continue;
    choice.rivals.push_back({{{source, Role::source},
                              {source + 1, Role::target},
                              {start, Role::time},
                              {start + 1, Role::end}},
                             evidence});
  }
}

// Rows that appear and vanish, as "1 2 + 0", have their time beside the mark or in front.
void choose_events(Choice& choice, std::size_t first) {
  const auto is_mark = [&](std::size_t column) {
    return column < choice.roles.size() &&
           std::ranges::all_of(choice.table.sample, [&](const Row& row) {
             return parse_event(row.at(column)) && !parse_number(row.at(column));
           });
  };
  const std::size_t width = choice.roles.size() - first;
  const auto is_time = [&](std::size_t column) {
    return choice.holds_numbers(column) || choice.holds_moments(column);
  };
  if (width == 4 && is_mark(first + 2) && is_time(first + 3)) {
    start_over(choice, first, "a mark and a time follow the ends");
    choice.roles[first + 3] = Role::time;
  } else if (width == 5 && is_mark(first + 4) && is_time(first) &&
             choice.content(first + 1) == Content::text &&
             choice.content(first + 2) == Content::whole) {
    start_over(choice, first + 2, "a time and a keyword come before the ends, and a mark after");
    choice.roles[first] = Role::time;
  }
}

// As in "17 2020-03-09 A B", where a record's number comes first.
bool has_dates_before_ends(const Choice& choice, std::size_t first) {
  return first + 3 < choice.roles.size() && !choice.holds_sure_times(first) &&
         choice.content(first + 1) == Content::date && choice.may_hold_nodes(first + 2) &&
         choice.content(first + 2) == choice.content(first + 3);
}

// A first column of numbers is no time where dates follow, and a column of dates is never lost.
void prefer_dates(Choice& choice, std::size_t first) {
  if (has_dates_before_ends(choice, first)) {
    start_over(choice, first + 2, "dates are no nodes, and two columns that are alike follow them");
    if (choice.content(first) == choice.content(first + 2) &&
        choice.share_among(first, {first + 2}) > 0 && !choice.counts_up(first)) {
      choice.rivals.push_back(
          {{{first, Role::source}, {first + 2, Role::target}, {first + 3, Role::skipped}},
           "the first column holds nodes too"});
    }
  }
  if (choice.roles[first] == Role::time && !choice.holds_sure_times(first)) {
    for (std::size_t column = first + 3; column < choice.roles.size(); ++column) {
      const bool dated = choice.content(column) == Content::date;
      if (!choice.is_free(column) ||
          !(dated || (choice.counts_up(first) && choice.holds_sure_times(column))))
        continue;
      choice.roles[first] = Role::skipped;
      choice.rivals.clear();
      choice.evidence = {"the first column is no node, and a later one is the time"};
      if (!dated) choice.roles[column] = Role::time;
      break;
    }
  }
  if (!choice.has(Role::time)) choose_dates(choice);
}

void refuse_parted_dates(const Choice& choice, std::size_t first) {
  if (choice.table.rows.dialect().separator != ' ' || choice.table.sample.empty()) return;
  const Row& row = choice.table.sample[0];
  for (std::size_t column = first; column + 2 < std::min(row.cells.size(), most_compared_columns);
       ++column) {
    const auto joined = [column](const Row& one) {
      return fmt::format("{} {} {}", one.at(column), one.at(column + 1), one.at(column + 2));
    };
    const auto is_date = [&](const Row& one) {
      const std::optional<WrittenDate> date = scan_date(joined(one));
      return date && !date->clock;
    };
    if (!std::ranges::all_of(choice.table.sample, is_date)) continue;
    choice.builder.refuse(row.line,
                          fmt::format("spaces part the cells, and also the date {}; put quotes "
                                      "round each date, or skip them with network.columns",
                                      excerpt(joined(row))));
  }
}

// A sorted list of links rises in its first column too. But its weights seldom have the values of
// its nodes, and where they do, they sometimes equal the target, or the lesser end is always first.
bool resembles_contacts(const Choice& choice, const Profile& profile, std::size_t first) {
  const std::vector<ColumnProfile>& columns = profile.columns;
  const auto value = [first](const Row& row) { return parse_number(row.at(first)).value_or(0); };
  const double alike = columns[1].values.overlap(columns[2].values);
  const bool lesser_first = columns[0].below_next == 0 || columns[0].below_next == profile.rows;
  return profile.rows >= 8 && !lesser_first && choice.holds_numbers(first) &&
         columns[1].equal_to_next == 0 && columns[0].max > columns[0].min && alike >= 0.4 &&
         alike + 0.1 >= columns[0].values.overlap(columns[1].values) &&
         std::ranges::is_sorted(choice.table.sample, {}, value);
}

void doubt_order(Choice& choice, const Profile& profile, const UsualOrder& order,
                 std::size_t first) {
  const auto leading = [first](Role role, std::string evidence, bool tied) {
    return Choice::Rival{{{first, role}, {first + 1, Role::source}, {first + 2, Role::target}},
                         std::move(evidence),
                         tied};
  };
  const bool time_first = order.layout.time == first;
  const bool merging = !is_one_of(choice.builder.options().duplicates, {"", "same"});
  const bool contested = order.unclear && order.pairs_vary && !merging;
  const bool counted =
      order.numbered || (time_first && choice.counts_up(first) && choice.table.sample.size() > 3);
  // Rows in any order count as numbered, but then only a first column that is no node is doubted.
  const std::vector<ColumnProfile>& columns = profile.columns;
  const bool ends_follow =
      columns[1].equal_to_next == 0 &&
      (columns[0].equal_to_next > 0 || (profile.rows >= 8 && choice.counts_up(first) &&
                                        columns[1].values.overlap(columns[2].values) >= 0.25));
  const bool numbered =
      counted && (time_first || ends_follow || (order.columns > first + 3 && !order.layout.time));
  if (counted) {
    choice.rivals.push_back(leading(Role::skipped, "the first column counts the rows", numbered));
  }
  const bool rising = order.unclear && resembles_contacts(choice, profile, first);
  if ((order.unclear || numbered) && !time_first &&
      order.layout.time.value_or(first + 2) == first + 2) {
    choice.rivals.push_back(
        leading(Role::time, "the second and third columns are about as alike as the first two",
                contested || numbered || rising));
  }
  if (!contested) return;
  const bool timed = order.layout.time == first + 2;
  choice.rivals.push_back(
      {{{first + 2, timed ? Role::weight : Role::time}}, "a pair comes back with another number"});
  if (order.layout.time && !timed)
    choice.rivals.back().changes.emplace_back(*order.layout.time, Role::skipped);
  if (order.layout.weight && timed)
    choice.rivals.back().changes.emplace_back(*order.layout.weight, Role::skipped);
}

}  // namespace

void choose_by_values(Choice& choice, std::size_t first) {
  const ListTable& table = choice.table;
  const std::size_t width = table.heading.width;
  refuse_parted_dates(choice, first);
  const Profile profile = profile_columns(
      table.body, first, std::min(width - first, most_compared_columns), choice.builder.monitor());
  const UsualOrder order = find_usual_order(profile, first, width, choice.builder.options());
  choice.roles = order.layout.roles(width);
  choice.evidence = {order.layout.time == first
                         ? "the two columns after the time are alike, as a link's ends are"
                         : "a link's ends usually come first"};
  doubt_order(choice, profile, order, first);
  prefer_dates(choice, first);
  choose_events(choice, first);
  choose_interval(choice, profile, first);
  if (order.matrix_like && choice.support != Support::likely) {
    refuse_oblong(choice.builder.name(), profile.rows, width);
  }
  const std::size_t target = columns_with(choice.roles, Role::target).at(0);
  if (choice.content(target) == Content::fraction) choice.support = Support::unlikely;
  // A third column of numbers is the weight, however many of them are missing.
  if (width == first + 3 && choice.is_free(first + 2) && choice.holds_numbers(first + 2)) {
    choice.roles[first + 2] = Role::weight;
  }
  choose_ties(choice);
  doubt_ends(choice, profile, first);
  choice.notices.push_back(
      fmt::format("no header names the columns, so they are read as {}; network.columns settles it",
                  describe_roles(choice.roles)));
}

}  // namespace transnn::files
