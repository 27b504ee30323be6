// The roles of a list's columns under a header, and of a graph's attributes.
#include <map>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/layout/layout.hpp"
#include "formats/times/row_times.hpp"
#include "text/dates.hpp"

namespace transnn::files {
namespace {

bool is_time_content(Content content) {
  return is_number(content) || is_date(content) || content == Content::clock ||
         content == Content::list;
}

bool is_birth(std::string_view name) { return has_word(name, "birth birthdate birthday born dob"); }

// Gives roles by the one table of names, to the columns whose values allow them.
class NameReader {
 public:
  NameReader(std::span<const std::string> names, std::span<const Content> contents, Roles& roles)
      : names_(names), contents_(contents), roles_(roles) {}

  std::optional<std::size_t> find(Role role, bool (*fits)(Content)) const {
    for (const std::size_t column : columns_named(names_, role)) {
      if (roles_[column] == Role::skipped && fits(contents_[column])) return column;
    }
    return std::nullopt;
  }

  void take(Role role, bool (*fits)(Content)) {
    if (const auto column = has(role) ? std::nullopt : find(role, fits)) roles_[*column] = role;
  }

  // A second pair is taken only as the times of day that go with a pair of dates.
  void take_intervals() {
    for (const NamedPair& pair : named_intervals(names_)) {
      const Content start = contents_[pair.first];
      const std::vector<std::size_t> taken = columns_with(roles_, Role::time);
      const bool dated = is_date(start) || start == Content::clock;
      const bool fits = (dated || (is_number(start) && pair.naming == Naming::ends)) &&
                        contents_[pair.second] != Content::text;
      const bool second = taken.size() == 1 && dated && !is_number(contents_[taken[0]]) &&
                          (start == Content::clock) != (contents_[taken[0]] == Content::clock);
      if (!fits || !(taken.empty() || second) || roles_[pair.first] != Role::skipped ||
          roles_[pair.second] != Role::skipped) {
        continue;
      }
      roles_[pair.first] = Role::time;
      roles_[pair.second] = Role::end;
    }
  }

  // A date or a day's number, and a time of day or an hour, are one time.
  void join_day_and_clock() {
    const auto is_clock = [](Content content) { return content == Content::clock; };
    const std::vector<std::size_t> times = columns_with(roles_, Role::time);
    const Content content = times.size() == 1 ? contents_[times[0]] : Content::nothing;
    const auto hour = find(Role::hour, is_time_content);
    if (content == Content::date && !has(Role::end)) {
      const std::size_t next = times[0] + 1;
      const bool follows = next < names_.size() && is_clock(contents_[next]) &&
                           plain_name(names_[next]).ends_with("time");
      if (const auto clock = follows ? next : find(Role::time, is_clock)) {
        roles_[*clock] = Role::time;
      } else if (hour) {
        roles_[times[0]] = Role::day;
        roles_[*hour] = Role::hour;
      }
    }
    if (!times.empty() && content != Content::clock) return;
    if (const auto date = find(Role::day, is_date); date && !times.empty()) {
      roles_[*date] = Role::time;
    } else if (const auto day = find(Role::day, is_number)) {
      take_day(*day, times.empty() ? hour : times[0]);
    }
  }

  bool has(Role role) const { return std::ranges::count(roles_, role) > 0; }

 private:
  void take_day(std::size_t day, std::optional<std::size_t> hour) {
    const auto month = find(Role::month, is_number);
    const auto year = find(Role::year, is_number);
    if (month && year) {
      roles_[*month] = Role::month;
      roles_[*year] = Role::year;
    } else if (!hour) {
      return;
    }
    roles_[day] = Role::day;
    if (hour) roles_[*hour] = Role::hour;
  }

  std::span<const std::string> names_;
  std::span<const Content> contents_;
  Roles& roles_;
};

// Gephi writes instants as "<[1.0, 2.0]>", and an interval likewise.
void take_time_set(ListLayout& layout, std::size_t column) {
  const std::vector<Row>& sample = layout.table.sample;
  const bool named = plain_name(layout.table.heading.names[column]) != "timeset";
  const auto has_several = [column](const Row& row) { return contains(row.at(column), ";"); };
  const auto has_pair = [column](const Row& row) {
    return row.at(column).empty() || std::ranges::count(row.at(column), ',') == 1;
  };
  const bool intervals = named || std::ranges::any_of(sample, has_several);
  if (!intervals && std::ranges::all_of(sample, has_pair)) {
    throw Doubt("the table is ambiguous: each pair of times may be an interval, or two instants",
                {layout.with({{column, Role::intervals}}), layout.with({{column, Role::time}})});
  }
  layout.roles[column] = intervals ? Role::intervals : Role::time;
}

// Dates are a time whatever they are called, but only a name can choose among several columns.
void take_dates(ListLayout& layout) {
  std::vector<std::size_t> dates = layout.free_columns();
  std::erase_if(dates, [&layout](std::size_t column) {
    const std::string& name = layout.table.heading.names[column];
    const Content content = layout.table.contents[column];
    const bool stamps = has_word(name, "time timestamp date sent created when") &&
                        content != Content::clock && holds_sure_times(layout.table, column);
    return is_birth(name) || !(is_date(content) || stamps);
  });
  if (dates.size() == 1) layout.roles[dates[0]] = Role::time;
  if (dates.size() < 2) return;
  std::vector<ReadOptions> choices;
  if (is_ordered(layout.table, dates[0], dates[1])) {
    choices.push_back(layout.with({{dates[0], Role::time}, {dates[1], Role::end}}));
  }
  dates.resize(std::min<std::size_t>(dates.size(), 4));
  for (const std::size_t column : dates) choices.push_back(layout.with({{column, Role::time}}));
  choices.push_back(layout.with({}));
  throw Doubt(fmt::format("the table is ambiguous: both {} and {} hold dates",
                          layout.called(dates[0]), layout.called(dates[1])),
              choices);
}

void take_tie(ListLayout& layout, NameReader& reader) {
  reader.take(Role::tie, [](Content c) { return is_number(c) || c == Content::logical; });
  for (const std::size_t column : layout.free_columns()) {
    const bool named =
        is_one_of(plain_name(layout.table.heading.names[column]),
                  {"tie", "link", "linked", "edge", "connected", "present", "contact", "met",
                   "knows", "friend", "friends", "friendship", "nominated"});
    if (named && !layout.has(Role::tie) && holds_truths(layout.table, column)) {
      layout.roles[column] = Role::tie;
    }
  }
}

// Whether the times of most days overlap another day's, so that they start again with each.
bool restarts(const ListLayout& layout, std::size_t time, std::size_t day) {
  std::map<std::string, std::pair<double, double>, std::less<>> days;
  for (Rows rows = layout.table.body; rows.next() && days.size() < 1000;) {
    const std::optional<double> number = rows.dialect().number(rows.at(time));
    const double value = number ? *number : parse_clock(rows.at(time)).value_or(0);
    auto found = days.find(rows.at(day));
    if (found == days.end()) found = days.emplace(rows.at(day), std::pair(value, value)).first;
    found->second = {std::min(found->second.first, value), std::max(found->second.second, value)};
  }
  std::vector<std::pair<double, double>> spans;
  for (const auto& [name, span] : days) spans.push_back(span);
  std::ranges::sort(spans);
  for (std::size_t i = 1; i < spans.size(); ++i) {
    if (spans[i].first <= spans[i - 1].second) return true;
  }
  return false;
}

void doubt_restart(const ListLayout& layout) {
  const ListTable& table = layout.table;
  const std::vector<std::size_t> times = columns_with(layout.roles, Role::time);
  if (times.size() != 1 || table.keys_from != npos) return;
  const std::size_t time = times[0];
  const bool clock = table.contents[time] == Content::clock;
  if (!clock && (!is_number(table.contents[time]) || holds_sure_times(table, time))) return;
  for (const std::size_t day : layout.free_columns()) {
    const std::string& name = table.heading.names[day];
    if (!has_word(name, "day date week month year wave round period session") || is_birth(name) ||
        !restarts(layout, time, day)) {
      continue;
    }
    const auto is_hour = [&](const Row& row) {
      return table.body.dialect().number(row.at(time)) <= 24;
    };
    std::vector<ReadOptions> choices;
    if (std::ranges::all_of(table.sample, is_hour) && has_word(name, "day date")) {
      choices.push_back(layout.with({{day, Role::day}, {time, Role::hour}}));
    }
    choices.push_back(layout.with({{day, Role::time}, {time, Role::skipped}}));
    choices.push_back(layout.with({}));
    throw Doubt(fmt::format("{} starts again with each {}, so it does not order the contacts alone",
                            layout.called(time), layout.called(day)),
                choices, 0, "write one time that runs on");
  }
}

// A "wave" often orders the contacts in time, and as often only describes them. So may numbers
// under an unknown name, if pairs come back with others.
bool may_be_time(const ListLayout& layout, std::size_t column) {
  const ListTable& table = layout.table;
  const std::string& name = table.heading.names[column];
  const std::vector<std::string> words = name_words(name);
  const auto scan = [&] {
    return scan_series(table, layout.ends(), column, layout.builder.monitor());
  };
  const bool numbers = is_number(table.contents[column]) && column < table.keys_from;
  if (is_birth(name) || has_word(name, amount_words)) return false;
  if ((!words.empty() && has_word(words.back(), period_words)) || plain_name(name) == "waveid" ||
      has_word(name, numbers ? "time timestamp" : "") ||
      is_one_of(plain_name(name), {"time", "timestamp", "datetime"})) {
    // One value orders nothing.
    for (Rows rows = table.body; rows.next();) {
      if (cell_of(table, rows, column) != table.sample[0].at(column)) return true;
    }
    return false;
  }
  if (!numbers) return table.contents[column] == Content::clock;
  const bool leads = column < layout.ends().source;
  if (!has_word(name, period_words) &&
      (has_word(name, attribute_words) || has_word(name, "id no nr key") ||
       (layout.stated && !leads))) {
    return false;
  }
  return !never_repeats(table, column) && scan().recurring > 0;
}

// Days that only rise are the time. Otherwise they may be those of a week or a month.
void take_days(ListLayout& layout) {
  const auto day = find_name(layout.table.heading.names, {"day"});
  if (day && layout.roles[*day] == Role::skipped && is_number(layout.table.contents[*day]) &&
      *day < layout.table.keys_from &&
      scan_series(layout.table, layout.ends(), *day, layout.builder.monitor()).in_order) {
    layout.roles[*day] = Role::time;
  }
}

// A column that is left over may order the rows in time, or say which of them are links.
void doubt_skipped(const ListLayout& layout, std::size_t column) {
  const ListTable& table = layout.table;
  const std::string& name = table.heading.names[column];
  const Content content = table.contents[column];
  const bool numbers = is_number(content) && column < table.keys_from;
  const auto scan = [&] {
    return scan_series(table, layout.ends(), column, layout.builder.monitor());
  };
  if (column == 0 && is_index_name(name)) return;
  if (!layout.is_timed() && layout.builder.options().duplicates.empty() &&
      may_be_time(layout, column)) {
    const bool words = content == Content::text;
    std::vector<ReadOptions> choices{layout.with({{column, Role::time}}), layout.with({})};
    throw Doubt(
        fmt::format("{} may say when each link acts, or only describe it", layout.called(column)),
        {choices.begin() + (words ? 1 : 0), choices.end()}, 0,
        words ? "write it as numbers or dates" : "");
  }
  const auto is_zero = [&](const Row& row) {
    return !is_tie(row.at(column), table.body.dialect());
  };
  if (layout.has(Role::weight) || layout.has(Role::tie) || column >= table.keys_from ||
      !(numbers || holds_truths(table, column)) || has_word(name, attribute_words) ||
      has_word(name, "id key") || std::ranges::none_of(table.sample, is_zero) || !scan().complete) {
    return;
  }
  throw Doubt(fmt::format("nearly every pair has a row, so {} may say which are links",
                          layout.called(column)),
              {layout.with({{column, Role::tie}}), layout.with({})});
}

}  // namespace

void lay_out_by_names(ListLayout& layout) {
  const ListTable& table = layout.table;
  const std::vector<std::string>& names = table.heading.names;
  NameReader reader(names, table.contents, layout.roles);
  const bool weight_told = take_weight_column(layout.roles, names, layout.builder);
  const std::optional<Ends> suggested = take_named_ends(layout);
  const auto has_room = [&] { return layout.stated || layout.free_columns().size() > 2; };
  if (!weight_told && has_room()) {
    // A column that is called "weight" is read, so that a fault in it is named.
    if (const auto sure = find_name(names, {"weight"})) layout.roles[*sure] = Role::weight;
    reader.take(Role::weight, [](Content c) {
      return is_number(c) || c == Content::logical || c == Content::nothing;
    });
  }
  if (layout.stated || layout.free_columns().size() > 3) reader.take_intervals();
  const auto time_set = reader.find(Role::intervals, [](Content c) { return c == Content::list; });
  if (time_set && !layout.is_timed()) take_time_set(layout, *time_set);
  // "start" and "end" may be the ends themselves.
  const bool starts = suggested && plain_name(names[suggested->source]) == "start";
  if (!layout.is_timed() && !starts && has_room()) reader.take(Role::time, is_time_content);
  if (!layout.stated) take_ends_by_values(layout, suggested);
  if (!layout.is_timed()) take_dates(layout);
  reader.join_day_and_clock();
  if (!layout.is_timed()) take_days(layout);
  if (layout.has(Role::time) || layout.has(Role::day)) {
    reader.take(Role::end, is_time_content);
    if (!layout.has(Role::end))
      reader.take(Role::duration, [](Content c) { return c != Content::nothing; });
    const auto length = find_name(names, {"seconds", "minutes", "hours", "days", "length"});
    if (length && find_name(names, {"start", "begin", "onset", "starttime"}) &&
        !layout.has(Role::end) && !layout.has(Role::duration)) {
      layout.roles[*length] = Role::duration;
    }
  }
  const auto type = reader.find(Role::direction, [](Content c) { return c == Content::text; });
  if (type && parse_way(table.sample[0].at(*type))) layout.roles[*type] = Role::direction;
  take_events(layout);
  take_tie(layout, reader);
  settle_nodes(layout);
  doubt_restart(layout);
  for (const std::size_t column : layout.free_columns()) doubt_skipped(layout, column);
}

Roles attribute_roles(std::span<const std::string> names, NetworkBuilder& builder) {
  const ReadOptions& options = builder.options();
  const bool told = !options.columns.empty() || !options.named_columns.empty();
  Roles roles = told ? stated_roles(names, builder, false) : Roles(names.size(), Role::skipped);
  const std::vector<Content> contents(names.size(), Content::whole);
  NameReader reader(names, contents, roles);
  if (!told) {
    if (!take_weight_column(roles, names, builder)) reader.take(Role::weight, is_number);
    reader.take_intervals();
    reader.take(Role::time, is_number);
    if (reader.has(Role::time)) reader.take(Role::end, is_number);
    if (reader.has(Role::time) && !reader.has(Role::end)) reader.take(Role::duration, is_number);
  }
  const auto period = find_name(names, {"wave", "year", "month", "week", "day", "round", "period"});
  if (period && !told && roles[*period] == Role::skipped && !reader.has(Role::time) &&
      options.duplicates.empty()) {
    const Setting skipped{"network.columns", toml_list(role_names_of(roles))};
    roles[*period] = Role::time;
    builder.refuse(0,
                   fmt::format("the attribute {} may say when each link acts, or only describe it",
                               excerpt(names[*period])),
                   {{{{"network.columns", toml_list(role_names_of(roles))}}, "if it is the time"},
                    {{skipped}, "to skip it"}});
  }
  builder.reading().columns_reason = told ? "from network.columns" : "from the attributes' names";
  record_columns(
      names, roles, [names](std::size_t column) { return has_word(names[column], amount_words); },
      builder);
  return roles;
}

}  // namespace transnn::files
