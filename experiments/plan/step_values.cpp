#include "plan/step_values.hpp"

#include <fmt/format.h>

#include <cmath>

#include "model/probability.hpp"
#include "support/convert.hpp"
#include "support/words.hpp"
#include "transnn/table_files.hpp"

namespace transnn::program {
namespace {

// `table` has the shape that is needed, and the value of the nodes that are left out.
Table<double> filled(Table<double> table, const Value& given, std::string_view key,
                     const Network& network) {
  const auto refuse_shape = [&](const std::string& shape) {
    refuse_key(key, fmt::format("has {}, but it needs {} by {}", shape, counted(table.rows, "step"),
                                counted(table.columns, "node")));
  };
  if (const auto* rows = given.as<Value::List>()) {
    for (std::size_t step = 0; step < rows->size(); ++step) {
      const auto row = from_value<std::vector<double>>((*rows)[step]);
      if (rows->size() != table.rows || row.size() != table.columns) {
        refuse_shape(counted(rows->size(), "row") + " of " + counted(row.size(), "value"));
      }
      std::ranges::copy(row, table.row(step).begin());
    }
    return table;
  }
  for (const auto& [label, values] : from_value<std::vector<Named<std::vector<double>>>>(given)) {
    const Node node = require_node(network, label, key);
    if (values.size() != table.rows) {
      refuse_shape(counted(values.size(), "value") + " for the node " + toml_text(label));
    }
    for (std::size_t step = 0; step < table.rows; ++step) table(step, node) = values[step];
  }
  return table;
}

}  // namespace

std::optional<Table<double>> user_bound(const ValidateKeys& keys, const Network& network,
                                        std::size_t steps, Notices& notices) {
  if (!keys.bound.empty()) return read_bound(keys.bound, network.labels, steps, &notices);
  if (!keys.bound_table.is_null()) {
    return filled({steps + 1, network.labels.size(), std::nan("")}, keys.bound_table,
                  "validate.bound", network);
  }
  if (!keys.require_bound) return std::nullopt;
  refuse_key("validate.require_bound", "is true, but there is no bound of your own",
             {{{{"validate.bound"}}}});
}

std::optional<Schedule> user_schedule(const ControlKeys& keys, const Network& network,
                                      std::size_t steps, Notices& notices) {
  const Value given = keys.schedule.empty() ? keys.schedule_table : Value(keys.schedule.string());
  if (given.is_null()) return std::nullopt;
  return schedule_of(given, "control.schedule", network, steps, notices);
}

Schedule schedule_of(const Value& given, std::string_view key, const Network& network,
                     std::size_t steps, Notices& notices) {
  if (const auto* file = given.as<std::string>()) {
    return read_schedule(*file, network.labels, steps, &notices);
  }
  const Table<double> doses = filled({steps, network.labels.size()}, given, key, network);
  Schedule schedule(doses.rows, doses.columns);
  std::ranges::transform(doses.values, schedule.values.begin(), [key](double dose) {
    if (dose != 0 && dose != 1)
      refuse_key(key, fmt::format("has the value {}; it takes only 0 and 1", dose));
    return static_cast<std::uint8_t>(dose);
  });
  return schedule;
}

}  // namespace transnn::program
