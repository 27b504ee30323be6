#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/tables/edge_list.hpp"
#include "formats/tables/rows.hpp"
#include "formats/times/times.hpp"

namespace transnn::files {

/// A cell of the row at which `rows` stands. One that its dictionary lacks has no data at all.
inline std::string_view cell_of(const ListTable& table, const Rows& rows, std::size_t column) {
  if (column < table.keys_from) return rows.at(column);
  return find_entry(rows.at(table.keys_from), table.heading.names[column])
      .value_or(std::string_view());
}

/// Reads when each row of a list starts and ends. Its members throw `InputError`.
class RowTimes {
 public:
  /// `rows` is the reader's, and moves on.
  RowTimes(const ListTable& table, const Roles& roles, const Rows& rows, NetworkBuilder& builder);

  bool timed() const { return !starts_.empty(); }
  bool lasting() const { return !ends_.empty() || duration_; }

  /// Whether the row has a list of times, for `listed_spells`, in place of a start.
  bool is_listed() const {
    return intervals_ ||
           (plain_ && (cell(starts_[0]).starts_with('[') || cell(starts_[0]).starts_with("<[")));
  }
  Spells listed_spells();

  double start() {
    if (by_day_ || starts_.size() > 1) return read_two(starts_);
    const double time = times_.read(cell(starts_[0]), rows_.line());
    return times_.only_clocks() ? on_its_day(time) : time;
  }
  double end(double start);

  void finish() { times_.finish(); }

 private:
  std::string_view cell(std::size_t column) const { return cell_of(table_, rows_, column); }
  [[noreturn]] void refuse(std::string_view problem, std::vector<Remedy> remedies = {}) const {
    builder_.refuse(rows_.line(), problem, std::move(remedies));
  }
  std::string_view name(std::size_t column) const;
  /// The row's date or count of days, for a time that stands in `columns`.
  std::string day(const std::vector<std::size_t>& columns) const;
  double clock(std::string_view text) const;
  double read_two(const std::vector<std::size_t>& columns);
  double on_its_day(double clock);
  /// Refuses a contact that would last `length` if it ended on the next day, unless that is plain.
  void require_overnight(double length) const;
  [[noreturn]] void refuse_early_end(std::vector<Remedy> remedies) const;
  double duration(double start);
  double duration_scale(double start);
  std::optional<double> time_unit(double start) const;
  [[noreturn]] void refuse_time_unit() const;

  const ListTable& table_;
  const Rows& rows_;
  NetworkBuilder& builder_;
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> ends_;
  std::optional<std::size_t> duration_;
  std::vector<std::size_t> calendar_;  // The year and the month, if the day is of those.
  bool by_day_ = false;
  bool intervals_ = false;
  bool plain_ = false;  // One column has all that is said of time.
  TimeReader times_;
  std::optional<double> time_unit_;  // In seconds.
  std::optional<double> scale_;      // From a plain duration to the unit of the times.
  double midnight_ = 0;              // The last one passed, where times have no date.
  double last_clock_ = 0;
};

}  // namespace transnn::files
