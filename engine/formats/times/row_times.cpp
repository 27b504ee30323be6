#include "formats/times/row_times.hpp"

#include <cmath>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "text/durations.hpp"

namespace transnn::files {
namespace {

Remedy without_ends() {
  return {{{"network.lasting", "false"}}, "to let each contact act once, at its start"};
}

std::vector<Remedy> unit_remedies(const std::string& key) {
  std::vector<Remedy> remedies;
  for (const char* unit : {"seconds", "minutes", "hours", "days"}) {
    remedies.push_back({{{key, toml_string(unit)}}});
  }
  return remedies;
}

}  // namespace

RowTimes::RowTimes(const ListTable& table, const Roles& roles, const Rows& rows,
                   NetworkBuilder& builder)
    : table_(table),
      rows_(rows),
      builder_(builder),
      starts_(columns_with(roles, Role::time)),
      ends_(columns_with(roles, Role::end)),
      times_(builder, rows.dialect(), [this](const TimeReader::Observer& observe) {
        for (Rows ahead = table_.body; ahead.next();) {
          for (const std::vector<std::size_t>* columns : {&starts_, &ends_}) {
            for (const std::size_t column : *columns) {
              if (observe(cell_of(table_, ahead, column))) return;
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

std::string RowTimes::day(const std::vector<std::size_t>& columns) const {
  const std::string_view first = cell(columns[0]);
  if (!calendar_.empty() && &columns == &starts_) {
    return fmt::format("{}-{}-{}", cell(calendar_[0]), cell(calendar_[1]), first);
  }
  return std::string(columns.size() > 1 && parse_clock(first) ? cell(columns[1]) : first);
}

double RowTimes::clock(std::string_view text) const {
  if (const std::optional<double> seconds = parse_clock(text)) return *seconds;
  const std::optional<double> hours = by_day_ ? rows_.dialect().number(text) : std::nullopt;
  if (hours && std::abs(*hours) < 1e6) return 3600 * *hours;
  refuse(
      fmt::format("the time of day is {}; it must be like 09:30, or else a number in a "
                  R"(column with the role "hour", beside one with the role "day")",
                  excerpt(text)));
}

double RowTimes::read_two(const std::vector<std::size_t>& columns) {
  const bool has_clock = columns.size() > 1;
  const double seconds =
      has_clock ? clock(cell(columns[parse_clock(cell(columns[0])) ? 0 : 1])) : 0;
  const double time = times_.read_day(day(columns), seconds, rows_.line());
  if (times_.are_dates() || by_day_) return time;
  refuse(
      fmt::format("two columns give the time, so {} must be a date, or a number in a "
                  R"(column with the role "day")",
                  excerpt(day(columns))));
}

double RowTimes::on_its_day(double clock) {
  const std::optional<bool> overnight = builder_.options().overnight;
  if (clock < last_clock_ && !overnight) {
    refuse(fmt::format("the time of day {} is earlier than the one above, and there is no date",
                       excerpt(cell(starts_[0]))),
           {{{{"network.overnight", "true"}}, "if each such step back begins the next day"},
            {{{"network.overnight", "false"}}, "if all are on one day"}});
  }
  if (clock < last_clock_ && overnight == true) midnight_ += seconds_a_day;
  last_clock_ = clock;
  return midnight_ + clock;
}

void RowTimes::refuse_early_end(std::vector<Remedy> remedies) const {
  remedies.insert(remedies.begin(), advice("correct it"));
  remedies.push_back(without_ends());
  const bool by_clock = starts_.size() > 1 && ends_.size() == 1 && !parse_clock(cell(starts_[0]));
  refuse(fmt::format("the contact ends at {}, before it starts at {}", excerpt(cell(ends_[0])),
                     excerpt(cell(starts_[by_clock ? 1 : 0]))),
         std::move(remedies));
}

// Up to a night shift's twelve hours, forwards is the shorter way round the clock.
void RowTimes::require_overnight(double length) const {
  if (length < 0) refuse_early_end({});
  if (!builder_.options().overnight.value_or(length <= seconds_a_day / 2)) {
    refuse_early_end({{{{"network.overnight", "true"}}, "if it ends on the next day"}});
  }
}

// In seconds; none if nothing shows it.
std::optional<double> RowTimes::time_unit(double start) const {
  if (times_.in_seconds()) return 1;
  const ReadOptions& options = builder_.options();
  if (const auto unit =
          unit_of_column(options.time_unit.empty() ? name(starts_[0]) : options.time_unit)) {
    return unit;
  }
  // These are seconds or milliseconds since 1970, from 1973 on.
  if (start >= 1e8 && start < 1e14) return start < 1e11 ? 1 : 1e-3;
  return options.duration_unit.empty() ? std::nullopt : std::optional(1.0);
}

void RowTimes::refuse_time_unit() const {
  refuse(
      fmt::format("the duration has a unit, but the time {} has none", excerpt(cell(starts_[0]))),
      unit_remedies("network.time_unit"));
}

double RowTimes::duration_scale(double start) {
  const std::size_t column = duration_.value_or(0);
  const std::string& asked = builder_.options().duration_unit;
  const std::optional<double> unit = unit_of_column(asked.empty() ? name(column) : asked);
  const std::optional<double> of_times = time_unit(start);
  if (unit && of_times) return *unit / *of_times;
  // Plain times may be seconds, or have the durations' unit, or be a spreadsheet's days.
  const bool may_be_serial =
      start > 20'000 && start < 80'000 &&
      (start != std::floor(start) || contains(lower(name(starts_[0])), "date"));
  if (unit && (unit != 1 || may_be_serial)) refuse_time_unit();
  if (!unit && (times_.in_seconds() || of_times == 1e-3)) {
    refuse(fmt::format("the duration {} has no unit", excerpt(cell(column))),
           unit_remedies("network.duration_unit"));
  }
  return 1;
}

double RowTimes::duration(double start) {
  const std::size_t column = duration_.value_or(0);
  const std::string_view text = cell(column);
  const std::optional<double> length = rows_.dialect().number(text);
  if (is_not_available(text) || (length && !(*length >= 0)) || text.starts_with('-')) {
    refuse(fmt::format("the duration is {}, so the contact's length is unknown",
                       text.empty() ? "missing" : excerpt(text)),
           {advice("fill it in or remove the row"), without_ends()});
  }
  if (length) {
    if (!scale_) scale_ = duration_scale(start);
    return *length * *scale_;
  }
  const std::optional<double> seconds = parse_duration(text);
  if (!seconds) rows_.refuse_number(text, column, "duration");
  if (!time_unit_) time_unit_ = time_unit(start);
  if (!time_unit_) refuse_time_unit();
  return seconds.value_or(0) / *time_unit_;
}

double RowTimes::end(double start) {
  if (duration_) return times_.after(start, duration(start));
  const std::string_view text = cell(ends_[0]);
  if (is_not_available(text) || parse_number(text) == for_ever) return for_ever;
  if (ends_.size() == 1 && starts_.size() > 1 && (by_day_ || parse_clock(text))) {
    const double end = times_.read_day(day(starts_), clock(text), rows_.line());
    if (end >= start) return end;
    require_overnight(end + seconds_a_day - start);
    return times_.read_day(day(starts_), clock(text) + seconds_a_day, rows_.line());
  }
  const double end = ends_.size() > 1 ? read_two(ends_)
                     : by_day_        ? times_.read_day(text, 0, rows_.line())
                                      : midnight_ + times_.read(text, rows_.line());
  if (end >= start) return end;
  if (!times_.only_clocks()) refuse_early_end({});
  require_overnight(end + seconds_a_day - start);
  return end + seconds_a_day;
}

}  // namespace transnn::files
