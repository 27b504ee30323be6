#pragma once

#include "results/form.hpp"

namespace transnn::program {

/// A form with a row for each step and node. An empty table gives empty cells, and is made when a
/// cell is filled in.
struct Grid : Form {
  std::size_t columns = 0;

  Grid(std::filesystem::path name, bool wanted, KeptSteps steps,
       const std::vector<std::string>& labels)
      : Form{std::move(name), steps.rows() * labels.size(), wanted}, columns(labels.size()) {
    add(derived("step", "the step",
                [steps, size = columns](std::size_t row) { return steps.step_of(row / size); }));
    const auto node = [size = columns](std::size_t row) { return row % size; };
    add(as_text(derived("node", "the node's label", node), borrowed(labels)));
  }

  template <typename Number>
  Field cells(std::string name, std::string_view meaning, Table<Number>& table) const {
    Field field{{std::move(name), meaning, kind_of_cell<Number>, [&table](std::size_t row) {
                   return table.values.empty() ? not_computed
                                               : static_cast<double>(table.values[row]);
                 }}};
    field.set = [&table, all = rows, size = columns](std::size_t row, double value) {
      if (table.values.empty() && std::isnan(value)) return;
      if (table.values.empty()) table = Table<Number>(all / size, size);
      table.values[row] = cell_from<Number>(value);
    };
    return field;
  }
};

/// A column of `size` values, which may likewise be empty.
inline Field series(std::string name, std::string_view meaning, std::vector<double>& values,
                    std::size_t size) {
  Field field = derived(std::move(name), meaning, [&values](std::size_t row) {
    return values.empty() ? not_computed : values[row];
  });
  field.set = [&values, size](std::size_t row, double value) {
    if (values.empty() && std::isnan(value)) return;
    values.resize(size, not_computed);
    values[row] = value;
  };
  return field;
}

inline Field step_field(KeptSteps steps) {
  return derived("step", "the step", [steps](std::size_t row) { return steps.step_of(row); });
}

}  // namespace transnn::program
