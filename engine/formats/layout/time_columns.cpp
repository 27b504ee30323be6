// Which columns of a list say when a contact starts and ends.
#include <array>

#include "base/messages.hpp"
#include "formats/layout/choice.hpp"
#include "text/dates.hpp"
#include "text/durations.hpp"

namespace transnn::files {
namespace {

struct Bounds {
  std::string_view start;
  std::string_view end;
  bool temporal;  // Whether the words speak of time by themselves.
};

constexpr std::array<Bounds, 17> interval_words{{{"start", "end", true},
                                                 {"start", "stop", true},
                                                 {"start", "finish", true},
                                                 {"start", "until", true},
                                                 {"begin", "end", true},
                                                 {"onset", "terminus", true},
                                                 {"onset", "offset", true},
                                                 {"since", "until", true},
                                                 {"started", "ended", true},
                                                 {"from", "until", true},
                                                 {"from", "to", false},
                                                 {"first", "last", false},
                                                 {"in", "out", false},
                                                 {"arrival", "departure", false},
                                                 {"entry", "exit", false},
                                                 {"0", "1", false},
                                                 {"1", "2", false}}};

bool is_time_word(std::string_view word) {
  return is_one_of(
      word, {"time", "timestamp", "date", "datetime", "t", "ts", "day", "step", "frame", "year",
             "week", "hour", "valid", "unix", "epoch", "tick", "at", "seen"});
}

bool has_time_word(std::string_view name) {
  return std::ranges::any_of(name_words(name), is_time_word);
}

bool describes_node(std::string_view name) {
  const std::string plain = plain_name(name);
  return contains(plain, "birth") || contains(plain, "born") || plain.starts_with("dob") ||
         plain.ends_with("dob");
}

// What is left of a name without `marker`, which may be joined to a word for time, as in "tstart".
std::optional<std::string> without_marker(std::string_view name, std::string_view marker) {
  std::vector<std::string> words = name_words(name);
  const auto found = std::ranges::find(words, marker);
  if (found != words.end()) {
    words.erase(found);
    std::string stem;
    for (const std::string& word : words) stem += (stem.empty() ? "" : " ") + word;
    return stem;
  }
  std::string plain = plain_name(name);
  if (plain.starts_with(marker)) {
    plain.erase(0, marker.size());
  } else if (plain.ends_with(marker)) {
    plain.resize(plain.size() - marker.size());
  } else {
    return std::nullopt;
  }
  return is_time_word(plain) ? std::optional(plain) : std::nullopt;
}

struct Interval {
  std::size_t start;
  std::size_t end;
  std::string stem;
  Bounds words;
};

std::vector<Interval> find_intervals(const Choice& choice) {
  std::vector<Interval> intervals;
  const std::size_t width = choice.names.size() > most_named_columns ? 0 : choice.names.size();
  for (const Bounds& words : interval_words) {
    for (std::size_t start = 0; start < width; ++start) {
      const std::optional<std::string> stem = without_marker(choice.names[start], words.start);
      if (!stem || (is_digit(words.start[0]) && *stem != "t" && *stem != "time")) continue;
      for (std::size_t end = 0; end < width; ++end) {
        if (end == start || without_marker(choice.names[end], words.end) != stem) continue;
        intervals.push_back({start, end, *stem, words});
      }
    }
  }
  return intervals;
}

// A second pair is taken only as the times of day that go with a pair of dates.
void take_interval(Choice& choice, const Interval& interval) {
  const std::vector<std::size_t> taken = columns_with(choice.roles, Role::time);
  if (!choice.is_free(interval.start) || !choice.is_free(interval.end) || taken.size() > 1) return;
  if (!taken.empty() && !(choice.holds_moments(taken[0]) && choice.holds_moments(interval.start) &&
                          choice.content(taken[0]) != choice.content(interval.start))) {
    return;
  }
  choice.evidence.push_back(fmt::format(
      "contacts last from {} to {}", choice.called(interval.start), choice.called(interval.end)));
  choice.assign(interval.start, Role::time);
  choice.assign(interval.end, Role::end);
}

std::vector<std::size_t> free_columns_of(const Choice& choice, Content content) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < choice.roles.size(); ++column) {
    const std::string& name = choice.names[column];
    const bool other = describes_node(name) || contains(plain_name(name), "duration");
    if (choice.is_free(column) && choice.content(column) == content && !other)
      columns.push_back(column);
  }
  return columns;
}

void choose_open_intervals(Choice& choice, std::optional<Ends>& ends) {
  for (const Interval& interval : find_intervals(choice)) {
    const bool dated =
        choice.holds_moments(interval.start) &&
        (choice.holds_moments(interval.end) || choice.content(interval.end) == Content::nothing);
    const bool bare = interval.words.temporal &&
                      is_one_of(interval.stem, {"", "contact", "spell", "event", "edge", "link"});
    const bool numbers =
        choice.holds_numbers(interval.start) && choice.content(interval.end) != Content::text;
    const bool room =
        choice.has(Role::source) || std::ranges::count(choice.roles, Role::skipped) >= 4;
    const bool ordered =
        (ends && ends->certain) || choice.share_ordered(interval.start, interval.end) >= 0.8;
    if (room && (dated || (bare && (choice.table.sample.empty() || (numbers && ordered))))) {
      take_interval(choice, interval);
    } else if (!choice.has(Role::source) && !ends && bare && interval.words.start == "start") {
      ends = Ends{interval.start, interval.end};
      choice.names[interval.start] = choice.names[interval.end] = "";
    }
  }
}

// Gephi writes instants as "<[1.0, 2.0]>", and an interval likewise.
bool choose_time_set(Choice& choice) {
  const auto column = find_name(choice.names, {"timeset", "interval", "intervals", "timeinterval"});
  if (!column) return false;
  bool any = false;
  bool several = false;
  bool pairs = true;
  for (const Row& row : choice.table.sample) {
    const std::string_view cell = row.at(*column);
    if (!cell.starts_with('<')) continue;
    any = true;
    several = several || contains(cell, ";");
    pairs = pairs && std::ranges::count(cell, ',') == 1;
  }
  if (!any) return false;
  const bool named = plain_name(choice.names[*column]) != "timeset";
  choice.evidence.push_back(choice.called(*column) + " lists each link's times");
  if (!named && !several && pairs) {
    choice.rivals.push_back({{{*column, Role::time}}, "each pair of times may be two instants"});
  }
  choice.assign(*column, named || several || pairs ? Role::intervals : Role::time);
  return true;
}

void choose_start(Choice& choice) {
  std::optional<std::size_t> time = find_time(choice.names);
  const auto is_empty = [&](const Row& row) { return row.at(time.value_or(0)).empty(); };
  if (!choice.table.sample.empty() && std::ranges::all_of(choice.table.sample, is_empty))
    time.reset();
  if (!time) time = find_name(choice.names, {"zeit", "temps", "tiempo", "tempo", "tijd"});
  for (std::size_t column = 0; column < choice.names.size() && !time; ++column) {
    const std::string& name = choice.names[column];
    if ((has_time_word(name) || has_name_word(name, {"sent", "created", "when", "moment"})) &&
        !without_marker(name, "end") && !describes_node(name) && choice.holds_numbers(column) &&
        (choice.holds_sure_times(column) || holds_serial_dates(choice.table, column))) {
      time = column;
    }
  }
  const auto day = find_name(choice.names, {"date", "day", "startdate"});
  const auto hour = find_name(choice.names, {"hour"});
  const bool counted_days = day && choice.holds_numbers(*day) && time != day;
  const auto month = find_name(choice.names, {"month"});
  const auto year = find_name(choice.names, {"year"});
  const bool calendar =
      counted_days && month && year && choice.holds_numbers(*month) && choice.holds_numbers(*year);
  if (calendar && (!time || choice.content(*time) == Content::clock)) {
    choice.assign(*year, Role::year);
    choice.assign(*month, Role::month);
    choice.assign(*day, Role::day);
    if (const auto clock = time ? time : hour) choice.assign(*clock, Role::hour);
  } else if (day && hour && (!time || time == day) && choice.content(*day) != Content::text &&
             choice.content(*hour) != Content::text) {
    choice.assign(*day, Role::day);
    choice.assign(*hour, Role::hour);
  } else if (time && counted_days && choice.content(*time) == Content::clock) {
    choice.assign(*day, Role::day);
    choice.assign(*time, Role::hour);
  } else if (time) {
    choice.assign(*time, Role::time);
  } else if (day && (choice.content(*day) == Content::date || (day == 0 && counted_days))) {
    choice.assign(*day, Role::time);
  } else if (const auto end = find_name(choice.names, {"endtime", "stoptime"});
             end && choice.holds_numbers(*end)) {
    choice.assign(*end, Role::time);
  }
}

// A date and a time of day in two columns are one time.
void join_date_and_clock(Choice& choice) {
  const std::vector<std::size_t> times = columns_with(choice.roles, Role::time);
  if (times.size() != 1 || !choice.holds_moments(times[0])) return;
  const bool clock = choice.content(times[0]) == Content::clock;
  const auto day = find_name(choice.names, {"date", "day", "startdate"});
  std::vector<std::size_t> others = free_columns_of(choice, clock ? Content::date : Content::clock);
  if (clock && day && choice.content(*day) == Content::date) others = {*day};
  if (!clock) {
    const auto has_clock = [&](const Row& row) {
      const std::optional<WrittenDate> date = scan_date(row.at(times[0]));
      return date && date->clock;
    };
    if (std::ranges::any_of(choice.table.sample, has_clock) || choice.has(Role::end)) return;
    std::erase_if(others, [&](std::size_t column) {
      const std::string name = plain_name(choice.names[column]);
      return !name.empty() &&
             !is_one_of(name, {"time", "starttime", "timeofday", "clock", "hour"}) &&
             !(column == times[0] + 1 && name.ends_with("time"));
    });
  }
  if (others.size() == 1) return choice.assign(others[0], Role::time);
  if (!clock || !day) return;
  if (choice.holds_numbers(*day)) {
    choice.assign(*day, Role::day);
    return choice.assign(times[0], Role::hour);
  }
  choice.builder.refuse(
      choice.table.heading.line,
      fmt::format("{} is a time of day, and {} is no date such as 2024-01-31; write "
                  "dates, or choose one column with network.columns",
                  choice.called(times[0]), choice.called(*day)));
}

void choose_end(Choice& choice) {
  if (choice.has(Role::end) || !choice.is_timed()) return;
  const auto fits = [&](std::size_t column) {
    return choice.holds_numbers(column) || choice.holds_moments(column);
  };
  const auto end = find_name(choice.names, {"end", "endtime", "timeend", "tend", "enddate", "stop",
                                            "stoptime", "until", "finish", "terminus"});
  if (end && fits(*end)) {
    choice.evidence.push_back("contacts last until " + choice.called(*end));
    return choice.assign(*end, Role::end);
  }
  const bool started =
      std::ranges::any_of(columns_with(choice.roles, Role::time), [&](std::size_t column) {
        return has_name_word(choice.table.heading.names[column], {"start", "begin", "onset"});
      });
  for (std::size_t column = 0; column < choice.names.size(); ++column) {
    const std::vector<std::string> words = name_words(choice.names[column]);
    const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
    const bool measure =
        words.size() == 1 && is_one_of(words[0], {"length", "seconds", "minutes", "hours", "days"});
    const bool spans = has("duration") || has("dur") || (started && measure);
    if (!spans || has("total") || has("mean")) continue;
    const auto is_spelled = [column](const Row& row) {
      return parse_duration(row.at(column)).has_value();
    };
    if (!fits(column) && std::ranges::none_of(choice.table.sample, is_spelled)) continue;
    choice.evidence.push_back("contacts last for their " + choice.called(column));
    return choice.assign(column, Role::duration);
  }
}

}  // namespace

void choose_sure_intervals(Choice& choice) {
  for (const Interval& interval : find_intervals(choice)) {
    const bool times = choice.content(interval.start) != Content::text &&
                       choice.content(interval.start) != Content::nothing &&
                       choice.content(interval.end) != Content::text;
    const bool ordered =
        interval.words.temporal || choice.share_ordered(interval.start, interval.end) >= 0.8;
    if (has_time_word(interval.stem) && times && ordered && choice.roles.size() >= 4) {
      take_interval(choice, interval);
    }
  }
}

void choose_dates(Choice& choice) {
  const std::vector<std::size_t> dates = free_columns_of(choice, Content::date);
  if (dates.empty()) return;
  choice.evidence.push_back(fmt::format("{} is {} column of dates", choice.called(dates[0]),
                                        dates.size() == 1 ? "the only" : "the first"));
  for (const std::size_t other :
       std::span(dates).subspan(1, std::min<std::size_t>(dates.size() - 1, 3))) {
    choice.rivals.push_back({{{dates[0], Role::skipped}, {other, Role::time}},
                             choice.called(other) + " holds dates too"});
  }
  if (dates.size() == 2 && choice.share_ordered(dates[0], dates[1]) == 1) {
    choice.rivals.push_back({{{dates[1], Role::end}}, "the second date is never before the first"});
  }
  choice.assign(dates[0], Role::time);
  join_date_and_clock(choice);
}

void choose_times(Choice& choice, std::optional<Ends>& ends) {
  if (!choice.has(Role::time) && choose_time_set(choice)) return;
  choose_open_intervals(choice, ends);
  if (!choice.has(Role::time)) choose_start(choice);
  join_date_and_clock(choice);
  const bool room =
      choice.has(Role::source) || ends || std::ranges::count(choice.roles, Role::skipped) > 2;
  if (!choice.is_timed() && room) choose_dates(choice);
  choose_end(choice);
}

}  // namespace transnn::files
