#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "methods/bounds.hpp"
#include "transnn/result.hpp"

// The one table of columns. A form is a `Sheet` that can be filled in too, so that writing a file,
// loading it and explaining it follow the same rows.
namespace transnn::program {

struct Field : SheetColumn {
  /// Empty for a column that follows from the others.
  std::function<void(std::size_t row, double value)> set{};
  /// Whether this result's file has the column.
  bool shown = true;
  /// Of a column of names that a loaded result learns from the file: the list that takes them.
  std::vector<std::string>* found_texts = nullptr;
  /// Whether a whole number or a name may be missing.
  bool may_be_empty = false;
};

struct Form {
  std::filesystem::path file{};
  std::size_t rows = 0;
  /// Whether this result has the file.
  bool present = true;
  /// Whether the file alone says how many rows it has.
  bool grows = false;
  std::vector<Field> fields{};
  /// Whether the columns that are added next are shown.
  bool showing = true;
  /// Of a file that was written as the job sampled. Saving copies it, and loading leaves it.
  const RowFile* row_file = nullptr;

  Field& add(Field field) {
    field.shown = showing;
    return fields.emplace_back(std::move(field));
  }
};

/// Every file that a result with these policies may have. They refer to `result`.
std::vector<Form> forms(Result& result);
Form form(SweepResult& sweep);

/// Without the columns that are not shown.
Sheet sheet_of(Form form);

/// Every CSV file that a run or a sweep can have, with every column. They have no cells to read.
std::vector<Sheet> every_sheet();

template <typename Number>
inline constexpr auto kind_of_cell = std::is_same_v<Number, bool> ? SheetColumn::Kind::flag
                                     : std::is_integral_v<Number> ? SheetColumn::Kind::whole
                                                                  : SheetColumn::Kind::number;

/// `value` is whole and not negative where `Number` is an integer: the loader sees to that.
template <typename Number>
Number cell_from(double value) {
  if constexpr (std::is_floating_point_v<Number>) {
    return value;
  } else {
    return static_cast<Number>(static_cast<std::uint64_t>(value));
  }
}

/// A column that follows from others.
template <typename Get>
Field derived(std::string name, std::string_view meaning, Get get) {
  return {{std::move(name), meaning, kind_of_cell<decltype(get(0))>,
           [get](std::size_t row) { return static_cast<double>(get(row)); }}};
}

using Texts = std::shared_ptr<const std::vector<std::string>>;

/// `texts` must outlive the result.
inline Texts borrowed(const std::vector<std::string>& texts) {
  return {std::shared_ptr<void>(), &texts};
}

/// The same column, with its cells as indices into `texts`.
inline Field as_text(Field field, Texts texts) {
  field.kind = SheetColumn::Kind::text;
  field.texts = std::move(texts);
  return field;
}

/// A column of what `at` finds in each item of a list. The list grows as it is filled in.
template <typename Item, typename At>
Field item_field(std::string name, std::string_view meaning, std::vector<Item>& items, At at) {
  using Number = std::remove_reference_t<std::invoke_result_t<At, Item&>>;
  Field field = derived(std::move(name), meaning,
                        [&items, at](std::size_t row) { return std::invoke(at, items[row]); });
  field.set = [&items, at](std::size_t row, double value) {
    if (row >= items.size()) items.resize(row + 1);
    std::invoke(at, items[row]) = cell_from<Number>(value);
  };
  return field;
}

/// An approximate interval can miss outcomes that are too rare to have been drawn.
enum class IntervalKind { guaranteed, approximate };

inline std::string_view lower_meaning(IntervalKind kind) {
  return kind == IntervalKind::guaranteed ? "the lower end of its interval"
                                          : "the lower end of its approximate interval";
}
inline std::string_view upper_meaning(IntervalKind kind) {
  return kind == IntervalKind::guaranteed ? "the upper end of its interval"
                                          : "the upper end of its approximate interval";
}

/// The two columns of an interval that `at` finds: `prefix` with "lower" and with "upper".
template <typename Item, typename At>
void add_interval(Form& form, const std::string& prefix, std::vector<Item>& items, At at,
                  IntervalKind kind = IntervalKind::guaranteed) {
  form.add(item_field(prefix + "lower", lower_meaning(kind), items,
                      [at](Item& item) -> double& { return std::invoke(at, item).lower; }));
  form.add(item_field(prefix + "upper", upper_meaning(kind), items,
                      [at](Item& item) -> double& { return std::invoke(at, item).upper; }));
}

/// Three columns: `name`, and that with "_lower" and "_upper".
template <typename Item>
void add_estimate(Form& form, const std::string& name, std::string_view meaning,
                  std::vector<Item>& items, Estimate Item::*member,
                  IntervalKind kind = IntervalKind::guaranteed) {
  form.add(item_field(name, meaning, items,
                      [member](Item& item) -> double& { return (item.*member).value; }));
  add_interval(
      form, name + "_", items,
      [member](Item& item) -> Interval& { return (item.*member).interval; }, kind);
}

/// What the keys of [output] and [given] add: an epidemic's files, a column of its steps.csv, and
/// columns of sweep.csv.
void add_recorded_forms(std::vector<Form>& all, const std::filesystem::path& folder, Result& result,
                        Epidemic& epidemic);
void add_reproduction_column(Form& form, const Result& result, Epidemic& epidemic);
void add_recorded_columns(Form& form, SweepResult& sweep);

/// first_cases.csv and forecast.csv.
void add_sighting_forms(std::vector<Form>& all, Sightings& sightings, bool has_forecast);

/// The columns in_NAME of steps.csv.
void add_state_columns(Form& form, const Result& result, Epidemic& epidemic);

/// The bounds stand in four places among a file's columns. A run has the last only where they were
/// computed.
enum class BoundColumns { papers, tighter, ever, later };
std::vector<BoundRow> bounds_in(BoundColumns group);

/// The value of this name, or `not_computed`.
inline double value_of(const ByBound& values, std::string_view name) {
  const double* found = find_named(values, name);
  return found != nullptr ? *found : not_computed;
}

/// The item of this name, which is added if there is none.
template <typename Item>
Item& entry_named(std::vector<Named<Item>>& list, std::string_view name) {
  Item* found = find_named(list, name);
  return found != nullptr ? *found : list.emplace_back(Named<Item>{std::string(name)}).value;
}

}  // namespace transnn::program
