// The plain tests on a list's values. Those that take a monitor read every row, the others the
// sample.
#include "formats/layout/layout.hpp"

#include <array>
#include <cmath>
#include <set>
#include <unordered_map>

#include "base/mix.hpp"
#include "text/dates.hpp"
#include "text/durations.hpp"

namespace transnn::files {
namespace {

// A uniform sample of the distinct keys in a stream, whatever their order (Wegman's adaptive
// sampling): it keeps the hashes below a bound, which halves whenever there are too many.
class KeySample {
 public:
  void add(std::uint64_t key, double value = 0) {
    if (key > bound_) return;
    Entry& entry = entries_.try_emplace(key, Entry{value, false}).first->second;
    entry.varies = entry.varies || entry.value != value;
    while (entries_.size() > 1024) {
      bound_ /= 2;
      std::erase_if(entries_, [this](const auto& kept) { return kept.first > bound_; });
    }
  }
  double distinct() const { return estimate(std::ssize(entries_), bound_); }
  /// The keys that came with more than one value.
  double varying() const {
    const auto varies = [](const auto& entry) { return entry.second.varies; };
    return estimate(std::ranges::count_if(entries_, varies), bound_);
  }
  double common(const KeySample& other) const {
    const auto is_common = [&](const auto& entry) { return other.entries_.contains(entry.first); };
    return estimate(std::ranges::count_if(entries_, is_common), std::min(bound_, other.bound_));
  }

 private:
  struct Entry {
    double value;
    bool varies;
  };
  static double estimate(std::ptrdiff_t count, std::uint64_t bound) {
    return static_cast<double>(count) * 0x1p64 / static_cast<double>(bound);
  }

  std::unordered_map<std::uint64_t, Entry> entries_;
  std::uint64_t bound_ = std::numeric_limits<std::uint64_t>::max();
};

// FNV-1a, since std::hash would sample other keys on another platform.
std::uint64_t hash_cell(std::string_view label) {
  if (label.ends_with(".0")) label.remove_suffix(2);
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char c : label) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3;
  return mix(hash);
}

std::set<std::string_view> values_of(std::span<const Row> rows, std::size_t column) {
  std::set<std::string_view> values;
  for (const Row& row : rows) {
    if (!is_missing(row.at(column))) values.insert(row.at(column));
  }
  return values;
}

}  // namespace

Content content_of(std::string_view cell, const Dialect& dialect) {
  if (is_missing(cell) || is_not_available(cell)) return Content::nothing;
  std::optional<double> number = dialect.number(cell);
  if (!number) number = parse_cell_number(cell, may_be_grouped(cell, ','));
  if (number) return *number == std::floor(*number) ? Content::whole : Content::fraction;
  if (const auto date = scan_date(cell)) return date->clock ? Content::moment : Content::date;
  if (parse_clock(cell) || (contains(cell, " ") && parse_duration(cell))) return Content::clock;
  if (cell.starts_with('[') || cell.starts_with("<[") || cell.starts_with('{'))
    return Content::list;
  return parse_logical(cell) ? Content::logical : Content::text;
}

Content usual_content(std::span<const Row> rows, std::size_t column, const Dialect& dialect) {
  std::array<std::size_t, static_cast<std::size_t>(Content::text) + 1> counts{};
  const auto count = [&counts](Content content) -> std::size_t& {
    return counts[static_cast<std::size_t>(content)];
  };
  for (const Row& row : rows) ++count(content_of(row.at(column), dialect));
  count(Content::nothing) = 0;
  for (const auto& [fine, coarse] :
       {std::pair{Content::fraction, Content::whole}, {Content::moment, Content::date}}) {
    if (count(fine) > 0) count(fine) += std::exchange(count(coarse), 0);
  }
  return static_cast<Content>(std::ranges::max_element(counts) - counts.begin());
}

std::size_t count_values(std::span<const Row> rows, std::size_t column) {
  return values_of(rows, column).size();
}

bool never_repeats(std::span<const Row> rows, std::size_t column) {
  std::set<std::string_view> seen;
  return std::ranges::all_of(rows,
                             [&](const Row& row) { return seen.insert(row.at(column)).second; });
}

std::size_t count_common(const ListTable& table, Ends ends) {
  std::set<std::string_view> sources = values_of(table.sample, ends.source);
  const std::set<std::string_view> targets = values_of(table.sample, ends.target);
  return std::erase_if(sources, [&](std::string_view label) { return targets.contains(label); });
}

std::size_t count_equal(const ListTable& table, Ends ends) {
  return static_cast<std::size_t>(std::ranges::count_if(table.sample, [ends](const Row& row) {
    return row.at(ends.source) == row.at(ends.target) && !row.at(ends.source).empty();
  }));
}

bool is_ordered(const ListTable& table, std::size_t first, std::size_t second) {
  const auto value = [&table](std::string_view cell) {
    const std::optional<WrittenDate> date = scan_date(cell);
    if (!date) return table.body.dialect().number(cell).value_or(NAN);
    // Where the day and the month may be either way round, only the year is sure.
    if (date->either_order) return static_cast<double>(date->year);
    return start_of_day(date->year, date->month, date->day).value_or(NAN) + date->clock.value_or(0);
  };
  return std::ranges::none_of(
      table.sample, [&](const Row& row) { return value(row.at(second)) < value(row.at(first)); });
}

bool determines(const ListTable& table, Ends ends, Ends others) {
  std::unordered_map<std::string_view, std::string_view> known;
  return std::ranges::all_of(table.sample, [&](const Row& row) {
    const auto agrees = [&](std::size_t end, std::size_t other) {
      return known.try_emplace(row.at(end), row.at(other)).first->second == row.at(other);
    };
    return agrees(ends.source, others.source) && agrees(ends.target, others.target);
  });
}

bool holds_truths(const ListTable& table, std::size_t column) {
  const std::set<std::string_view> values = values_of(table.sample, column);
  return !values.empty() && std::ranges::all_of(values, [&table](std::string_view cell) {
    const double number = table.body.dialect().number(cell).value_or(-1);
    return number == 0 || number == 1 || is_one_of(lower(cell), {"true", "false", "yes", "no"});
  });
}

bool holds_sure_times(const ListTable& table, std::size_t column) {
  const Content content = table.contents[column];
  if (!is_number(content)) return is_date(content) || content == Content::clock;
  return std::ranges::all_of(values_of(table.sample, column), [&table](std::string_view cell) {
    double seconds = table.body.dialect().number(cell).value_or(0);
    if (unpack_date(seconds)) return true;
    while (seconds > 1e11 && seconds < 1e19) seconds /= 1000;
    return seconds >= 1e8 && seconds < 4e9;
  });
}

std::vector<Overlap> find_overlaps(const ListTable& table, std::span<const std::size_t> columns,
                                   const Monitor& monitor) {
  std::vector<KeySample> labels(columns.size());
  std::size_t count = 0;
  for (Rows rows = table.body; rows.next();) {
    if (++count % 16'384 == 0) monitor.poll();
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (const std::string_view cell = rows.at(columns[i]); !cell.empty()) {
        labels[i].add(hash_cell(cell));
      }
    }
  }
  std::vector<Overlap> overlaps;
  for (std::size_t a = 0; a < columns.size(); ++a) {
    for (std::size_t b = a + 1; b < columns.size(); ++b) {
      const double common = labels[a].common(labels[b]);
      if (common == 0) continue;
      const auto [fewer, more] = std::minmax({labels[a].distinct(), labels[b].distinct()});
      const double share = common / std::max(more, fewer + more - common);
      overlaps.push_back({{columns[a], columns[b]}, share, share >= 0.1 && 4 * common >= fewer});
    }
  }
  std::ranges::stable_sort(overlaps, std::greater(), &Overlap::share);
  return overlaps;
}

Series scan_series(const ListTable& table, Ends ends, std::size_t column, const Monitor& monitor) {
  Series series;
  KeySample pairs;
  KeySample nodes;
  std::size_t small = 0;
  double zeros = 0;
  for (Rows rows = table.body; rows.next();) {
    const std::string_view cell = rows.at(column);
    std::optional<double> number = rows.dialect().number(cell);
    if (number && std::isnan(*number)) number.reset();
    if (++series.rows % 16'384 == 0) monitor.poll();
    const std::uint64_t source = hash_cell(rows.at(ends.source));
    const std::uint64_t target = hash_cell(rows.at(ends.target));
    nodes.add(source);
    nodes.add(target);
    pairs.add(mix(3 * source + target), number.value_or(0));
    if (!number) continue;
    series.in_order = series.in_order && *number >= series.max;
    series.tens = series.tens && std::fmod(*number, 10) == 0;
    series.min = std::min(series.min, *number);
    series.max = std::max(series.max, *number);
    if (std::abs(*number) <= 30) ++small;
    if (*number == 0) ++zeros;
  }
  series.in_order = series.in_order && series.min < series.max;
  series.small = 2 * small >= series.rows;
  series.recurring = pairs.varying() / std::max(1.0, pairs.distinct());
  series.keys = zeros >= 0.9 * pairs.distinct();
  series.complete =
      nodes.distinct() > 2 && pairs.distinct() >= 0.45 * nodes.distinct() * (nodes.distinct() - 1);
  return series;
}

}  // namespace transnn::files
