#include "formats/times/row_times.hpp"

#include <cmath>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "text/durations.hpp"

namespace transnn::files {
namespace {

// In seconds, the unit in a name such as "duration (min)".
std::optional<double> unit_in(std::string_view name) {
  std::string plain(name);
  std::replace_if(
      plain.begin(), plain.end(), [](char c) { return c == '(' || c == '['; }, ' ');
  for (const std::string& word : name_words(plain)) {
    if (const std::optional<double> seconds = seconds_in_unit(word)) return seconds;
  }
  return std::nullopt;
}

}  // namespace

RowTimes::RowTimes(const ListTable& table, const Roles& roles, const Rows& rows,
                   NetworkBuilder& builder)
    : table_(table),
      rows_(rows),
      builder_(builder),
      starts_(columns_with(roles, Role::time)),
      ends_(columns_with(roles, Role::end)),
      times_(builder, rows.dialect(), [this](TimeReader& times) {
        for (Rows ahead = table_.body; ahead.next();) {
          for (const std::vector<std::size_t>* columns : {&starts_, &ends_}) {
            for (const std::size_t column : *columns) {
              if (times.observe(cell_of(table_, ahead, column), ahead.line())) return;
            }
          }
        }
      }) {
  for (const Role role : {Role::year, Role::month}) {
    for (const std::size_t column : columns_with(roles, role)) calendar_.push_back(column);
  }
  for (const Role role : {Role::day, Role::hour, Role::intervals}) {
    for (const std::size_t column : columns_with(roles, role)) starts_.push_back(column);
  }
  by_day_ = !columns_with(roles, Role::day).empty();
  for (const std::size_t column : columns_with(roles, Role::duration)) duration_ = column;
  intervals_ = !columns_with(roles, Role::intervals).empty();
  plain_ = starts_.size() == 1 && !by_day_ && !lasting();
  if (lasting() && !builder.options().lasting) {
    builder.notice("network.lasting = false, so each contact acts once, at its start");
    ends_.clear();
    duration_.reset();
  }
}

std::string_view RowTimes::name(std::size_t column) const {
  const std::vector<std::string>& names = table_.heading.names;
  return column < names.size() ? std::string_view(names[column]) : "";
}

Spells RowTimes::listed_spells() {
  Spells spells;
  std::string_view list = cell(starts_[0]);
  for (std::string_view start; !(start = take_listed_time(list)).empty();) {
    spells.push_back(
        times_.read_spell(start, intervals_ ? take_listed_time(list) : start, rows_.line()));
  }
  // Gephi shows a link without times at all times.
  if (intervals_ && spells.empty()) spells.emplace_back();
  return joined_spells(std::move(spells));
}

std::string RowTimes::day() const {
  if (calendar_.empty()) return std::string(cell(starts_[0]));
  return fmt::format("{}-{}-{}", cell(calendar_[0]), cell(calendar_[1]), cell(starts_[0]));
}

double RowTimes::start_of_two() {
  const std::string_view second = starts_.size() > 1 ? cell(starts_[1]) : "";
  if (starts_.size() > 1 && second.empty()) {
    rows_.refuse(fmt::format("the time in column {} is empty; fill it in", starts_[1] + 1));
  }
  return by_day_ ? times_.read_day(day(), second, rows_.line())
                 : times_.read(cell(starts_[0]), second, rows_.line());
}

// In seconds; none if neither the times nor their name show it.
std::optional<double> RowTimes::time_unit(double start) const {
  if (times_.in_seconds()) return 1;
  if (const std::optional<double> named = unit_in(name(starts_[0]))) return named;
  if (holds_serial_dates(table_, starts_[0])) return 86'400;
  // Seconds or milliseconds since 1970, from 1973 on.
  if (start >= 1e8 && start < 1e14) return start < 1e11 ? 1 : 1e-3;
  return builder_.options().duration_unit.empty() ? std::nullopt : std::optional(1.0);
}

void RowTimes::refuse_serial_times() const {
  if (!may_hold_serial_times(table_, starts_[0])) return;
  rows_.refuse(fmt::format(
      R"(the time {} is ambiguous beside a duration with a unit; set network.dates = )"
      R"("spreadsheet" if it counts a spreadsheet's days, or network.duration_unit if it is seconds)",
      excerpt(cell(starts_[0]))));
}

void RowTimes::refuse_serial_durations() const {
  const auto fractions = std::ranges::count_if(table_.sample, [this](const Row& row) {
    const double length = rows_.dialect().number(row.at(duration_.value_or(0))).value_or(0);
    return length > 0 && length < 1;
  });
  if (2 * fractions < std::max<std::ptrdiff_t>(1, std::ssize(table_.sample))) return;
  rows_.refuse(
      R"(the durations are mostly below 1, so they may count days, as a spreadsheet's do; set )"
      R"(network.duration_unit to "days", "hours", "minutes" or "seconds")");
}

double RowTimes::duration_scale(double start) {
  const std::string& asked = builder_.options().duration_unit;
  const std::optional<double> unit = unit_in(asked.empty() ? name(duration_.value_or(0)) : asked);
  if (const auto of_times = time_unit(start); unit && of_times) return *unit / *of_times;
  if (unit) refuse_serial_times();
  if (times_.only_days()) {
    rows_.refuse(R"(the times are dates, and the duration has no unit; set network.duration_unit )"
                 R"(to "days", "hours", "minutes" or "seconds")");
  }
  if (times_.in_seconds()) refuse_serial_durations();
  builder_.notice(
      fmt::format("durations are taken to be in {}; network.duration_unit gives another",
                  times_.in_seconds() ? "seconds" : "the unit of the times"));
  return 1;
}

double RowTimes::duration(double start) {
  const std::size_t column = duration_.value_or(0);
  const std::string_view text = cell(column);
  if (is_not_available(text)) {
    ++unknown_durations_;
    return 0;
  }
  const std::optional<double> length = rows_.dialect().number(text);
  if (const std::optional<double> seconds = length ? std::nullopt : parse_duration(text)) {
    if (!time_unit_) time_unit_ = time_unit(start);
    if (!time_unit_) {
      refuse_serial_times();
      builder_.notice("the durations show their units, and the times are taken to be in seconds");
      time_unit_ = 1;
    }
    return *seconds / time_unit_.value_or(1);
  }
  if (!length) rows_.refuse_number(text, column, "duration");
  if (!(*length >= 0)) {
    rows_.refuse(fmt::format("the duration is {}; it must be 0 or more", excerpt(text)));
  }
  if (!scale_) scale_ = duration_scale(start);
  return *length * *scale_;
}

double RowTimes::end(double start) {
  if (duration_ && !times_.in_seconds() && unpack_date(start)) {
    rows_.refuse(
        R"(a duration cannot be added to a date of the form 20240131 as it stands; give that column the role "day" in network.columns)");
  }
  if (duration_) return start + duration(start);
  const std::size_t line = rows_.line();
  const std::string_view text = cell(ends_[0]);
  if (is_not_available(text) || parse_number(text) == for_ever) return for_ever;
  double end = 0;
  if (ends_.size() > 1) {
    end = times_.read(text, cell(ends_[1]), line);
  } else if (starts_.size() > 1 && (by_day_ || parse_clock(text))) {
    // It ends on the day on which it starts, or else on the next.
    const std::string_view date = cell(starts_[parse_clock(cell(starts_[0])) ? 1 : 0]);
    end = by_day_ ? times_.read_day(day(), text, line) : times_.read(date, text, line);
    if (end < start) {
      end += 86'400;
      ++overnight_;
    }
  } else {
    end = times_.read(text, line);
  }
  if (end >= start) return end;
  rows_.refuse(
      fmt::format("the contact ends at {}, before it starts at {}; correct it, or skip the "
                  "ends with network.lasting = false",
                  excerpt(text), excerpt(cell(starts_[0]))));
}

void RowTimes::finish() {
  if (timed()) times_.finish();
  if (timed() && !times_.in_seconds() && holds_serial_dates(table_, starts_[0])) {
    builder_.notice(R"(the dates are read as plain numbers; if they are a spreadsheet's days, )"
                    R"(network.dates = "spreadsheet" turns them into seconds since 1970)");
  }
  if (unknown_durations_ > 0) {
    builder_.notice(fmt::format("read {} without a duration as acting once",
                                counted(unknown_durations_, "contact")));
  }
  if (overnight_ > 0) {
    builder_.notice(fmt::format("read {} with an end earlier than its start as ending the next day",
                                counted(overnight_, "contact")));
  }
}

}  // namespace transnn::files
