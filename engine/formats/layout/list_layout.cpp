// The roles of a list's columns where no header names them.
#include <cmath>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/layout/layout.hpp"

namespace transnn::files {
namespace {

std::vector<std::size_t> free_numbers(const ListLayout& layout) {
  std::vector<std::size_t> columns = layout.free_columns();
  std::erase_if(columns, [&](std::size_t c) { return !is_number(layout.table.contents[c]); });
  return columns;
}

[[noreturn]] void doubt_numbers(const ListLayout& layout, std::size_t column) {
  std::vector<ReadOptions> choices = layout.number_choices();
  if (column == 0 && layout.table.contents[0] == layout.table.contents[1]) {
    ListLayout first{layout.table, layout.builder};
    first.assign({0, 1});
    choices.push_back(first.number_choices()[0]);
  }
  throw Doubt(fmt::format("the table is ambiguous: no header says what the numbers in {} are",
                          layout.called(column)),
              choices);
}

// A test on the sample, which spares most weighted lists a pass over their rows.
bool holds_probabilities(const ListTable& table, std::size_t column) {
  std::vector<double> values;
  for (const Row& row : table.sample) {
    const double value = table.body.dialect().number(row.at(column)).value_or(0);
    values.push_back(std::isnan(value) ? 0 : value);
  }
  const auto [least, most] = std::ranges::minmax(values);
  const bool rising = values.size() >= 10 && least < most && std::ranges::is_sorted(values);
  return table.contents[column] == Content::fraction && least >= 0 && most <= 1 && !rising;
}

bool is_time(const Series& series) {
  return series.min >= 0 && (series.recurring >= 0.1 || (series.recurring > 0 && series.in_order));
}

// A few small numbers in many rows may as well be a network's layers, or counts.
bool may_be_layers(const Series& series) {
  return series.keys || (series.max <= 10 && static_cast<double>(series.rows) > 10 * series.max);
}

bool counts_rows(const Series& series) {
  return series.in_order && series.max - series.min + 1 == static_cast<double>(series.rows);
}

void take(ListLayout& layout, std::size_t column, Role role, std::string_view reason) {
  layout.roles[column] = role;
  layout.evidence.push_back(fmt::format("{} {}", layout.called(column), reason));
}

void take_sure_times(ListLayout& layout) {
  const ListTable& table = layout.table;
  std::vector<std::size_t> times = layout.free_columns();
  std::erase_if(times, [&](std::size_t column) { return !holds_sure_times(table, column); });
  if (times.empty()) return;
  const Content first = table.contents[times[0]];
  const Content last = table.contents[times.back()];
  const bool clocked = first == Content::date && last == Content::clock;
  if (times.size() > 2 ||
      !(clocked || (first == last && is_ordered(table, times[0], times.back()))))
    layout.doubt_times(times);
  layout.roles[times.back()] = clocked ? Role::time : Role::end;
  take(layout, times[0], Role::time, "holds dates, or seconds since 1970");
}

// Before the ends stands a time, as in "t i j", but so may a row's number or a network's layer.
void take_leading_numbers(ListLayout& layout, std::size_t column) {
  const ListTable& table = layout.table;
  const Ends ends = layout.ends();
  const Series series = layout.scan(column);
  if (counts_rows(series) && layout.is_timed()) return;
  const bool layers =
      may_be_layers(series) || (series.min == 1 && series.small && free_numbers(layout).size() > 1);
  const bool steps = series.in_order && !never_repeats(table.sample, column) &&
                     (table.contents[ends.target] == Content::text || series.rows >= 30);
  const bool timely = (series.in_order && series.tens) || is_time(series) || steps;
  if (!timely || layers || counts_rows(series) || layout.is_timed() ||
      count_equal(table, ends) > 0) {
    doubt_numbers(layout, column);
  }
  take(layout, column, Role::time, "stands before the ends, and runs as a time does");
}

// "source target weight", "source target time" or "source target weight time".
void take_trailing_numbers(ListLayout& layout, std::span<const std::size_t> columns) {
  const ListTable& table = layout.table;
  const Ends ends = layout.ends();
  const std::size_t first = columns[0];

  const bool alone = columns.size() == 1;
  if (alone && holds_probabilities(table, first)) {
    return take(layout, first, Role::weight, "holds probabilities");
  }
  if (layout.is_timed()) {
    if (alone && first == ends.target + 1 && first + 1 < layout.roles.size() &&
        layout.roles[first + 1] == Role::time) {
      return take(layout, first, Role::weight, "stands between the ends and the time");
    }
    // SocioPatterns gives each end's class.
    if (columns.size() == 2 && determines(table, ends, {first, columns[1]})) return;
    doubt_numbers(layout, first);
  }
  const Series series = layout.scan(first);
  const bool amounts = table.contents[first] == Content::fraction ||
                       (series.small && (series.min != 0 || series.max == 1));
  if (!alone) {
    const bool spells = series.min < series.max && is_ordered(table, first, columns[1]) &&
                        !holds_probabilities(table, first);
    if (columns.size() > 2 || columns[1] != first + 1 || !amounts || spells ||
        !is_time(layout.scan(columns[1]))) {
      doubt_numbers(layout, first);
    }
    take(layout, columns[1], Role::time, "has other values where a pair comes back");
    return take(layout, first, Role::weight, "holds fractions or small counts");
  }
  const bool combined = !is_one_of(layout.builder.options().duplicates, {"", "same", "keep"});
  if (is_time(series) && !may_be_layers(series) && !combined) {
    return take(layout, first, Role::time, "has other values where a pair comes back");
  }
  if (!combined && (series.recurring > 0 || series.in_order || !amounts)) {
    doubt_numbers(layout, first);
  }
  take(layout, first, Role::weight, "holds fractions or small counts, one for each pair");
}

}  // namespace

std::vector<std::size_t> ListLayout::free_columns() const {
  std::vector<std::size_t> columns = columns_with(roles, Role::skipped);
  std::erase_if(columns, [this](std::size_t c) { return table.contents[c] == Content::nothing; });
  return columns;
}

Ends ListLayout::ends() const {
  return {columns_with(roles, Role::source).back(),
          columns_with(roles, has(Role::target) ? Role::target : Role::alter).back()};
}

std::string ListLayout::called(std::size_t column) const {
  return name(column).empty() ? fmt::format("column {}", column + 1) : excerpt(name(column));
}

ReadOptions ListLayout::with(std::initializer_list<std::pair<std::size_t, Role>> changes) const {
  Roles changed = roles;
  for (const auto& [column, role] : changes) changed[column] = role;
  while (changed.size() > 1 && changed.back() == Role::skipped) changed.pop_back();
  return {.columns = role_names_of(changed)};
}

std::vector<ReadOptions> ListLayout::number_choices() const {
  using enum Role;
  ListLayout base = *this;
  for (const std::size_t column : free_columns()) {
    if (!base.is_timed() && holds_sure_times(table, column)) base.roles[column] = time;
  }
  std::vector<std::size_t> numbers = free_numbers(base);
  // What follows each end describes it.
  if (ends().target == ends().source + 2 && is_number(table.contents[ends().source + 1])) {
    std::erase_if(numbers, [this](std::size_t column) { return ends().has(column - 1); });
  }
  if (numbers.empty()) return {base.with({})};
  const std::size_t a = numbers[0];
  const std::size_t b = numbers[numbers.size() > 1 ? 1 : 0];
  const bool leads = a < ends().source;
  std::vector<ReadOptions> choices;
  const auto add = [&](bool plausible, Role first, Role second) {
    if (plausible) choices.push_back(base.with({{b, second}, {a, first}}));
  };
  const bool timed = base.is_timed();
  add(!timed && a != b && is_ordered(table, a, b), time, end);
  add(!timed && a != b && !leads, weight, time);
  add(!leads, weight, skipped);
  add(a != b && leads && b > ends().target, skipped, weight);
  add(!timed && a != b && b > ends().target, time, weight);
  add(!timed, time, skipped);
  add(timed && !leads && !base.has(end), duration, skipped);
  add(true, skipped, skipped);
  return choices;
}

void ListLayout::doubt_times(std::span<const std::size_t> columns) const {
  std::vector<ReadOptions> choices;
  if (is_ordered(table, columns[0], columns[1]))
    choices.push_back(with({{columns[0], Role::time}, {columns[1], Role::end}}));
  for (std::size_t i = 0; i < columns.size() && i < 4; ++i)
    choices.push_back(with({{columns[i], Role::time}}));
  choices.push_back(with({}));
  throw Doubt(fmt::format("the table is ambiguous: both {} and {} hold dates", called(columns[0]),
                          called(columns[1])),
              choices);
}

void take_events(ListLayout& layout) {
  const std::vector<Row>& sample = layout.table.sample;
  if (!layout.has(Role::time) || layout.has(Role::end) || layout.has(Role::duration)) return;
  for (const std::size_t column : layout.free_columns()) {
    const auto is_event = [column](const Row& row) {
      return parse_event(row.at(column)).has_value();
    };
    if (layout.table.contents[column] != Content::text || !std::ranges::all_of(sample, is_event))
      continue;
    if (is_letter(sample[0].at(column)[0]))
      return take(layout, column, Role::event, "says that links appear and vanish");
    throw Doubt(fmt::format("{} may say that links appear and vanish, or hold their signs",
                            layout.called(column)),
                {layout.with({{column, Role::event}}), layout.with({})});
  }
}

void lay_out_by_values(ListLayout& layout) {
  const ListTable& table = layout.table;
  take_ends_by_values(layout);
  take_sure_times(layout);
  const Ends ends = layout.ends();
  std::vector<std::size_t> numbers = free_numbers(layout);
  if (!numbers.empty() && numbers[0] < ends.source) {
    take_leading_numbers(layout, numbers[0]);
    numbers.erase(numbers.begin());
  }
  if (!numbers.empty() && numbers[0] < ends.target) doubt_numbers(layout, numbers[0]);
  // DyNetX writes "+" or "-" and then the time.
  if (numbers == std::vector<std::size_t>{3} && table.sample[0].at(2) == "+" &&
      !layout.is_timed()) {
    layout.roles[3] = Role::time;
  } else if (!numbers.empty()) {
    take_trailing_numbers(layout, numbers);
  }
  take_events(layout);
  for (const std::size_t column : layout.free_columns()) {
    if (table.contents[column] == Content::logical && !layout.has(Role::tie)) {
      take(layout, column, Role::tie, "says whether a row is a link");
    }
  }
}

}  // namespace transnn::files
