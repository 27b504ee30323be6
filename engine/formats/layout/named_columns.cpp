// The roles of a list's columns under a header, and of a graph's attributes.
#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/layout/layout.hpp"
#include "formats/times/row_times.hpp"
#include "text/dates.hpp"
#include "text/durations.hpp"

namespace transnn::files {
namespace {

using ContentTest = bool (*)(Content);

bool is_clock(Content content) { return content == Content::clock; }
bool is_list(Content content) { return content == Content::list; }
bool is_filled(Content content) { return content != Content::nothing; }
bool is_amount(Content content) { return is_number(content) || content == Content::logical; }
bool may_be_timed(Content content) {
  return is_number(content) || is_date(content) || is_clock(content) || is_list(content);
}

bool is_birth(std::string_view name) { return has_word(name, "birth birthdate birthday born dob"); }

// The free column whose name gives `role` most surely, of those whose values fit.
std::optional<std::size_t> find_role(const ListLayout& layout, Role role, ContentTest fits) {
  for (const std::size_t column : columns_named(layout.table.heading.names, role)) {
    if (layout.is_free(column) && fits(layout.table.contents[column])) return column;
  }
  return std::nullopt;
}

void take_role(ListLayout& layout, Role role, ContentTest fits) {
  const auto column = find_role(layout, role, fits);
  if (column && !layout.has(role)) layout.roles[*column] = role;
}

// A second pair is taken only as the times of day that go with a pair of dates.
void take_intervals(ListLayout& layout) {
  const std::vector<Content>& contents = layout.table.contents;
  for (const NamedPair& pair : named_intervals(layout.table.heading.names)) {
    const Content start = contents[pair.first];
    const std::vector<std::size_t> taken = columns_with(layout.roles, Role::time);
    const bool dated = is_date(start) || is_clock(start);
    const bool fits = dated || (is_number(start) && pair.naming == Naming::ends);
    const bool completes = taken.size() == 1 && dated && !is_number(contents[taken[0]]) &&
                           is_clock(start) != is_clock(contents[taken[0]]);
    if (fits && (taken.empty() || completes) && contents[pair.second] != Content::text &&
        layout.is_free(pair.first) && layout.is_free(pair.second)) {
      layout.assign({pair.first, pair.second}, Role::time, Role::end);
    }
  }
}

void take_end(ListLayout& layout) {
  if (!layout.has(Role::time) && !layout.has(Role::day)) return;
  take_role(layout, Role::end, may_be_timed);
  if (!layout.has(Role::end)) take_role(layout, Role::duration, is_filled);
}

// A date or a day's number, and a time of day or an hour, are one time.
void join_day_and_clock(ListLayout& layout) {
  const std::vector<Content>& contents = layout.table.contents;
  const std::vector<std::size_t> times = columns_with(layout.roles, Role::time);
  const Content content = times.size() == 1 ? contents[times[0]] : Content::nothing;
  const auto hour = is_clock(content) ? times[0] : find_role(layout, Role::hour, may_be_timed);
  if (content == Content::date && !layout.has(Role::end)) {
    const std::size_t next = times[0] + 1;
    const bool follows = next < contents.size() && is_clock(contents[next]) &&
                         !has_word(layout.name(next), "duration dur length end stop");
    const auto clock = follows ? next : find_role(layout, Role::time, is_clock);
    if (clock) layout.roles[*clock] = Role::time;
    if (!clock && hour) layout.assign({times[0], *hour}, Role::day, Role::hour);
  }
  if (!times.empty() && !is_clock(content)) return;
  const auto date = find_role(layout, Role::day, is_date);
  const auto day = find_role(layout, Role::day, is_number);
  const auto month = find_role(layout, Role::month, is_number);
  const auto year = find_role(layout, Role::year, is_number);
  if (date && !times.empty()) {
    layout.roles[*date] = Role::time;
  } else if (day && (hour || (month && year))) {
    layout.roles[*day] = Role::day;
    if (hour) layout.roles[*hour] = Role::hour;
    if (month && year) layout.assign({*month, *year}, Role::month, Role::year);
  }
}

// Gephi writes instants as "<[1.0, 2.0]>", and an interval likewise.
void take_time_set(ListLayout& layout, std::size_t column) {
  const auto any_cell = [&](const auto& test) {
    return std::ranges::any_of(layout.table.sample, test,
                               [column](const Row& row) { return row.at(column); });
  };
  const bool intervals = plain_name(layout.name(column)) != "timeset" ||
                         any_cell([](std::string_view cell) { return contains(cell, ";"); });
  const auto is_no_pair = [](std::string_view cell) {
    return !cell.empty() && std::ranges::count(cell, ',') != 1;
  };
  if (!intervals && !any_cell(is_no_pair)) {
    throw Doubt("the table is ambiguous: each pair of times may be an interval, or two instants",
                {layout.with({{column, Role::intervals}}), layout.with({{column, Role::time}})});
  }
  layout.roles[column] = intervals ? Role::intervals : Role::time;
}

// Dates are a time whatever they are called, but only a name can choose among several columns.
void take_dates(ListLayout& layout) {
  std::vector<std::size_t> dates = layout.free_columns();
  std::erase_if(dates, [&layout](std::size_t column) {
    const Content content = layout.table.contents[column];
    const bool named = has_word(layout.name(column), "time timestamp date sent created when");
    return is_birth(layout.name(column)) ||
           !(is_date(content) ||
             (named && is_number(content) && holds_sure_times(layout.table, column)));
  });
  if (dates.size() > 1) layout.doubt_times(dates);
  if (!dates.empty()) layout.roles[dates[0]] = Role::time;
}

void take_tie(ListLayout& layout) {
  take_role(layout, Role::tie, is_amount);
  const auto marked = find_name(layout.table.heading.names,
                                {"tie", "link", "linked", "edge", "connected", "present", "contact",
                                 "met", "knows", "friend", "friends", "friendship", "nominated"});
  if (marked && layout.is_free(*marked) && !layout.has(Role::tie) &&
      holds_truths(layout.table, *marked)) {
    layout.roles[*marked] = Role::tie;
  }
}

// A time that runs on is later on every later day.
void doubt_restart(const ListLayout& layout, std::size_t time, std::size_t day) {
  const ListTable& table = layout.table;
  const auto value = [&table](std::string_view cell) {
    const std::optional<double> number = table.body.dialect().number(cell);
    return number ? number : parse_clock(cell);
  };
  std::string last_day;
  std::optional<double> last_time;
  bool restarts = false;
  for (Rows rows = table.body; !restarts && rows.next(); last_day = rows.at(day)) {
    const std::optional<double> before = std::exchange(last_time, value(rows.at(time)));
    restarts = last_time && last_time <= before && last_day != rows.at(day) &&
               label_less(last_day, rows.at(day));
  }
  if (!restarts) return;
  std::vector<ReadOptions> choices{layout.with({{day, Role::time}, {time, Role::skipped}}),
                                   layout.with({})};
  const auto is_hour = [&](const Row& row) { return value(row.at(time)) <= 24; };
  if (std::ranges::all_of(table.sample, is_hour) && has_word(layout.name(day), "day date")) {
    choices.insert(choices.begin(), layout.with({{day, Role::day}, {time, Role::hour}}));
  }
  throw Doubt(fmt::format("{} starts again with each {}, so it does not order the contacts alone",
                          layout.called(time), layout.called(day)),
              choices, 0, "write one time that runs on");
}

// A "wave" often orders the contacts in time, and as often only describes them. So may numbers
// under an unknown name, if pairs come back with others.
bool may_be_time(const ListLayout& layout, std::size_t column) {
  const ListTable& table = layout.table;
  const std::string_view name = layout.name(column);
  const bool numbers = is_number(table.contents[column]);
  if (has_word(name, amount_words)) return false;
  // A spreadsheet counts the days from 1995 to 2050 so.
  const auto is_serial = [&](const Row& row) {
    const double days = table.body.dialect().number(row.at(column)).value_or(0);
    return days > 34'700 && days < 54'800;
  };
  if ((is_clock(table.contents[column]) && table.sample[0].at(column).size() > 3) ||
      (std::ranges::all_of(table.sample, is_serial) && !has_word(name, "id")) ||
      ((numbers || name_words(name).size() == 1) &&
       (has_word(name, period_words) || has_word(name, "time timestamp")))) {
    // One value orders nothing.
    for (Rows rows = table.body; rows.next();) {
      if (cell_of(table, rows, column) != table.sample[0].at(column)) return true;
    }
    return false;
  }
  // Each such test reads every row, so only the first columns get one.
  return numbers &&
         column <
             (layout.stated && !seconds_in_unit(plain_name(name)) ? layout.ends().source : 8) &&
         !has_word(name, attribute_words) && !has_word(name, "id no nr key") &&
         (column > layout.ends().source || !never_repeats(table.sample, column)) &&
         layout.scan(column).recurring > 0;
}

// A column that is left over may order the rows in time.
void doubt_skipped(const ListLayout& layout, std::size_t column) {
  const ListTable& table = layout.table;
  const std::string_view name = layout.name(column);
  if ((column == 0 && is_index_name(name)) || is_birth(name)) return;
  if (!layout.is_timed() && layout.builder.options().duplicates.empty() &&
      may_be_time(layout, column)) {
    throw Doubt(
        fmt::format("{} may say when each link acts, or only describe it", layout.called(column)),
        {layout.with({{column, Role::time}}), layout.with({})}, 0,
        table.contents[column] == Content::text ? "write it as numbers or dates" : "");
  }

  const std::vector<std::size_t> times = columns_with(layout.roles, Role::time);
  if (times.size() == 1 && column < table.keys_from &&
      has_word(name, "day date week month year wave round period session") &&
      (is_clock(table.contents[times[0]]) || !holds_sure_times(table, times[0]))) {
    doubt_restart(layout, times[0], column);
  }
}

// A table with a row for every pair says nothing, unless a column marks the links.
void doubt_ties(const ListLayout& layout) {
  const ListTable& table = layout.table;
  for (const std::size_t column : layout.free_columns()) {
    const std::string_view name = layout.name(column);
    const auto is_zero = [&](const Row& row) {
      return !is_tie(row.at(column), table.body.dialect());
    };
    if (column >= table.keys_from || is_index_name(name) || has_word(name, attribute_words) ||
        has_word(name, "id key") ||
        !(is_number(table.contents[column]) || holds_truths(table, column)) ||
        std::ranges::none_of(table.sample, is_zero)) {
      continue;
    }
    if (!layout.scan(column).complete) return;
    throw Doubt(fmt::format("nearly every pair has a row, so {} may say which are links",
                            layout.called(column)),
                {layout.with({{column, Role::tie}}), layout.with({})});
  }
}

}  // namespace

void lay_out_by_names(ListLayout& layout) {
  const std::vector<std::string>& names = layout.table.heading.names;

  const std::optional<Ends> suggested = take_named_ends(layout);
  const auto has_room = [&](std::size_t wanted) {
    return layout.stated || layout.free_columns().size() >= 2 + wanted;
  };
  if (layout.builder.options().weight_column.empty() && has_room(1)) {
    // A column that is called "weight" is read whatever it holds, so that a fault in it is named.
    if (const auto sure = find_name(names, {"weight"})) layout.roles[*sure] = Role::weight;
    take_role(layout, Role::weight, is_amount);
  }
  if (has_room(2)) take_intervals(layout);
  const auto time_set = find_role(layout, Role::intervals, is_list);
  if (time_set && !layout.is_timed()) take_time_set(layout, *time_set);
  // "start" and "end" may be the ends themselves.
  const bool starts = suggested && plain_name(names[suggested->source]) == "start";
  if (!layout.is_timed() && !starts && has_room(1)) take_role(layout, Role::time, may_be_timed);
  if (!layout.stated) take_ends_by_values(layout, suggested);
  take_layer_column(layout.roles, names, layout.builder);
  if (!layout.is_timed()) take_dates(layout);
  join_day_and_clock(layout);
  take_end(layout);
  const auto type = find_role(layout, Role::direction, is_filled);
  if (type && parse_way(layout.table.sample[0].at(*type))) layout.roles[*type] = Role::direction;
  take_events(layout);
  take_tie(layout);
  settle_nodes(layout);
  for (const std::size_t column : layout.free_columns()) doubt_skipped(layout, column);
  if (!layout.has(Role::weight) && !layout.has(Role::tie)) doubt_ties(layout);
}

Roles attribute_roles(std::span<const std::string> names, NetworkBuilder& builder) {
  const Rows none("", "", {});
  const ListTable table{none,
                        none,
                        {.names = {names.begin(), names.end()}},
                        {},
                        std::vector(names.size(), Content::whole)};
  ListLayout layout{table, builder};
  const bool told = has_columns(builder.options());
  if (told) {
    layout.roles = stated_roles(names, builder, false);
  } else {
    take_layer_column(layout.roles, names, builder);
    if (!take_weight_column(layout.roles, names, builder))
      take_role(layout, Role::weight, is_number);
    take_intervals(layout);
    take_role(layout, Role::time, is_number);
    take_end(layout);
  }
  const auto period = find_name(names, {"wave", "year", "month", "week", "day", "round", "period",
                                        "spells", "times", "timeset", "intervals", "timestamps"});
  if (period && !told && layout.is_free(*period) && !layout.is_timed() &&
      builder.options().duplicates.empty()) {
    const auto as = [&](Role role) {
      return Setting{"network.columns", toml_list(layout.with({{*period, role}}).columns)};
    };
    // Only a table can have a list of times in one value.
    const bool listed =
        plain_name(names[*period]).ends_with('s') || plain_name(names[*period]) == "timeset";
    builder.refuse(0,
                   fmt::format("the attribute {} may say when each link acts, or only describe it",
                               layout.called(*period)),
                   {listed ? advice("give each time a link of its own")
                           : Remedy{{as(Role::time)}, "if it is the time"},
                    {{as(Role::skipped)}, "to skip it"}});
  }
  builder.reading().columns_reason = told ? "from network.columns" : "from the attributes' names";
  const auto is_measure = [names](std::size_t column) {
    return has_word(names[column], amount_words);
  };
  record_columns(names, layout.roles, is_measure, builder);
  return layout.roles;
}

}  // namespace transnn::files
