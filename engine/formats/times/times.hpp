#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "formats/tables/rows.hpp"
#include "formats/times/spells.hpp"
#include "formats/times/zones.hpp"
#include "network/builder.hpp"

namespace transnn::files {

/// Turns a file's times into numbers, and dates into seconds since 1970. Its members throw
/// `InputError`, as for times of several kinds, or dates whose order the file does not settle.
class TimeReader {
 public:
  using Observer = std::function<bool(std::string_view)>;
  /// Shows the file's times to the observer, from the first on, until that returns true. It is
  /// called whenever one time cannot be read without the others.
  using Survey = std::function<void(const Observer&)>;

  /// `zone` is the file's own for dates that name none.
  TimeReader(NetworkBuilder& builder, Dialect dialect, Survey survey, std::string_view zone = "");

  double read(std::string_view text, std::size_t line) {
    const std::optional<double> number = number_in(text);
    if (number && kind_ == Kind::number) return *number;
    return number ? read_number(*number, text, 0, line) : read_written(text, 0, line);
  }
  /// From `start` to `end`, each of which is open if it is empty or infinite on its own side.
  Spell read_spell(std::string_view start, std::string_view end, std::size_t line);
  /// A date or a count of days, and the seconds that the clock shows past its midnight.
  double read_day(std::string_view day, double clock, std::size_t line);
  /// The time that lies `length` after `time`. Whole days from a midnight end at a midnight.
  double after(double time, double length) const;

  /// Whether the times so far are known to be seconds.
  bool in_seconds() const { return kind_ != Kind::none && kind_ != Kind::number; }
  bool are_dates() const { return kind_ == Kind::date; }
  bool only_days() const { return kind_ == Kind::date && !clocked_; }
  bool only_clocks() const { return kind_ == Kind::clock; }

  /// Tells the builder what the times were.
  void finish();

 private:
  enum class Kind { none, number, date, clock, day, span };

  // NaN parses as a number, but is no time.
  std::optional<double> number_in(std::string_view text) const {
    const std::optional<double> number = dialect_.number(text);
    return number && std::isnan(*number) ? std::nullopt : number;
  }
  bool are_packed_dates(double first);
  std::optional<double> offset_of_daily_dates();
  bool is_day_first(const WrittenDate& date, std::string_view text, std::size_t line);
  void require_kind(Kind kind, std::string_view text, std::size_t line);
  double read_number(double number, std::string_view text, double clock, std::size_t line);
  double read_written(std::string_view text, double clock, std::size_t line);
  double read_date(WrittenDate date, double clock, std::string_view text, std::size_t line);

  NetworkBuilder& builder_;
  Dialect dialect_;
  Survey survey_;
  Zones zones_;
  Kind kind_ = Kind::none;
  std::optional<bool> day_first_;
  std::string order_reason_ = "network.dates says";
  std::optional<double> daily_offset_;
  bool order_surveyed_ = false;
  bool packed_ = false;
  bool short_years_ = false;
  bool clocked_ = false;
};

/// Removes the first time of a list such as "[1, 4]", or Gephi's "<[1.0, 2.0]; [5.0, 7.0)>"; empty
/// at its end.
std::string_view take_listed_time(std::string_view& list);

}  // namespace transnn::files
