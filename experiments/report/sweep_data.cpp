#include <algorithm>
#include <array>

#include "analysis/lead.hpp"
#include "report/control_data.hpp"
#include "report/data.hpp"
#include "report/html.hpp"
#include "report/paths.hpp"
#include "report/scenarios.hpp"
#include "settings/grid.hpp"

namespace transnn::report {
namespace {

constexpr std::size_t kept_sweep_numbers = 400'000;

/// For each key, the values that the page keeps: it halves the longest list until the grid fits.
std::vector<Indices> kept_values(const std::vector<Axis>& axes, std::size_t most_points) {
  std::vector<Indices> kept;
  kept.reserve(axes.size());
  for (const Axis& axis : axes) kept.push_back(all_indices(axis.shown.size()));
  while (true) {
    std::size_t points = 1;
    std::size_t longest = 0;
    for (std::size_t key = 0; key < kept.size(); ++key) {
      points *= kept[key].size();
      if (kept[key].size() >= kept[longest].size()) longest = key;
    }
    if (points <= most_points) return kept;
    const std::size_t size = kept[longest].size();
    kept[longest] =
        size == 2 ? Indices{0} : evenly_spaced(axes[longest].shown.size(), size / 2 + 1);
  }
}

/// `SweepKey`.
Value key_data(const Axis& axis, const Indices& kept) {
  const program::Quantity first =
      program::quantity_of(axis.shown.front()).value_or(program::Quantity{});
  Value::List texts;
  std::vector<double> sizes;
  for (const std::size_t index : kept) {
    texts.emplace_back(swept_text(axis, index));
    const std::optional<program::Quantity> own = program::quantity_of(axis.shown[index]);
    if (own && own->is_like(first)) sizes.push_back(own->number);
  }
  // Seeds are names of random draws: nothing lies between two of them.
  const bool numeric = sizes.size() == texts.size() && !axis.key.ends_with(".seed");
  TimeAxis unit{first.per};
  if (numeric && first.is_text && first.per.empty()) {
    unit = time_axis(1, static_cast<std::size_t>(std::clamp(std::ranges::max(sizes), 0.0, 1e15)));
  }
  for (double& size : sizes) size *= unit.per_step;
  return Value::Entries{
      {"name", shown_label(axis.key)},
      {"texts", std::move(texts)},
      {"numbers", numeric ? Value(Value::List(sizes.begin(), sizes.end())) : Value()},
      {"unit", unit.unit},
      {"log", axis.scale == "log"}};
}

}  // namespace

Value sweep_data(const SweepResult& sweep) {
  Sheet table = sheet(sweep);
  add_solve_seconds(table, sweep);
  const std::vector<Indices> kept =
      kept_values(sweep.axes, kept_sweep_numbers / table.columns.size());
  Value::List keys;
  Indices rows{0};
  for (std::size_t key = 0; key < kept.size(); ++key) {
    keys.push_back(key_data(sweep.axes[key], kept[key]));
    Indices longer;
    for (const std::size_t row : rows) {
      for (const std::size_t value : kept[key]) {
        longer.push_back(row * sweep.axes[key].shown.size() + value);
      }
    }
    rows = std::move(longer);
  }
  constexpr std::array leads = {"bounds", "attack", "prevalence"};
  Value::Entries data = page_data(sweep, "sweep");
  data.insert(data.end(), {{"points", table.rows},
                           {"lead", leads.at(static_cast<std::size_t>(program::lead_of(sweep)))},
                           {"keys", std::move(keys)},
                           {"scenarios", scenarios_data(sweep)},
                           {"policies", Value::List(sweep.policies.begin(), sweep.policies.end())},
                           {"columns", columns_data(table, rows)}});
  return data;
}

}  // namespace transnn::report
