#include "formats/layout/profile.hpp"

#include <cmath>

#include "text/dates.hpp"
#include "text/numbers.hpp"

namespace transnn::files {
namespace {

// Not `mix` of model/mix.hpp: another hash would sample other keys, and a file near a threshold
// would then be read otherwise than by release 1.0.
std::uint64_t scatter(std::uint64_t x) {
  x = (x ^ x >> 32) * 0x9E3779B97F4A7C15;
  x = (x ^ x >> 29) * 0xBF58476D1CE4E5B9;
  return x ^ x >> 32;
}

// FNV-1a, since std::hash would sample other keys on another platform.
std::uint64_t hash_cell(std::string_view cell) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char c : cell) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3;
  return scatter(hash);
}

std::optional<double> classify(std::string_view cell, const Dialect& dialect,
                               ColumnProfile& column) {
  std::optional<double> number = parse_number(cell);
  if (!number && !cell.empty() && !is_letter(cell[0])) {
    number = parse_cell_number(cell, dialect.decimal_comma || may_be_grouped(cell, ','));
    if (resembles_date(cell)) ++column.dates;
    if (parse_clock(cell)) ++column.clocks;
    if (cell[0] == '{') ++column.dictionaries;
  }
  if (!number && dialect.decimal_mark != 0) number = dialect.number(cell);
  if (!number && dialect.current && !resembles_date(cell) && scan_date(cell)) ++column.dates;
  if (number) ++column.numbers;
  if (!number || !std::isfinite(*number)) return number;
  if (*number != std::floor(*number)) ++column.fractions;
  column.min = std::min(column.min, *number);
  column.max = std::max(column.max, *number);
  return number;
}

}  // namespace

void KeySample::insert(std::uint64_t key, std::uint64_t value) {
  Entry& entry = entries_.try_emplace(key, Entry{value, false}).first->second;
  entry.varies = entry.varies || entry.value != value;
  while (entries_.size() > 1024) {
    bound_ /= 2;
    std::erase_if(entries_, [this](const auto& kept) { return kept.first > bound_; });
  }
}

double KeySample::distinct() const {
  return static_cast<double>(entries_.size()) * 0x1p64 / (static_cast<double>(bound_) + 1);
}

double KeySample::varying() const {
  double count = 0;
  for (const auto& [key, entry] : entries_) count += entry.varies ? 1 : 0;
  return count / std::max(1.0, static_cast<double>(entries_.size()));
}

double KeySample::overlap(const KeySample& other) const {
  double both = 0;
  double either = 0;
  for (const auto& [key, entry] : entries_) {
    if (key <= other.bound_) ++either;
    if (other.entries_.contains(key)) ++both;
  }
  for (const auto& [key, entry] : other.entries_) {
    if (key <= bound_ && !entries_.contains(key)) ++either;
  }
  return both / std::max(1.0, either);
}

Profile profile_columns(Rows rows, std::size_t first, std::size_t count, const Monitor& monitor) {
  Profile profile{.columns = std::vector<ColumnProfile>(count)};
  for (; rows.next(); ++profile.rows) {
    if (profile.rows % 16'384 == 0) monitor.poll();
    std::uint64_t pair = 0;
    std::uint64_t before = 0;
    double number_before = 0;
    for (std::size_t i = 0; i < count; ++i) {
      ColumnProfile& column = profile.columns[i];
      const std::string_view cell = rows.at(first + i);
      const double number = classify(cell, rows.dialect(), column).value_or(0);
      if (i > 0 && number_before < number) ++profile.columns[i - 1].below_next;
      number_before = number;
      const std::uint64_t hash = hash_cell(cell);
      column.values.add(hash);
      if (i > 0 && hash == before) ++profile.columns[i - 1].equal_to_next;
      if (i == 1) pair = scatter(3 * before + hash);
      if (i > 1) column.by_pair.add(pair, hash);
      before = hash;
    }
  }
  return profile;
}

}  // namespace transnn::files
