#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "task.hpp"
#include "transnn/table.hpp"

// The parts of the module transnn._core, which python/transnn/_core.pyi describes. Only the package
// calls it.
namespace transnn::python {

void bind_errors(nb::module_& module);
void bind_task(nb::module_& module);
void bind_settings(nb::module_& module);
void bind_calls(nb::module_& module);
void bind_networks(nb::module_& module);
void bind_cells(nb::module_& module);
void bind_results(nb::module_& module);
void bind_solvers(nb::module_& module);

template <typename Cell>
using Vector = nb::ndarray<const Cell, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <typename Cell>
std::vector<Cell> copy_of(const Vector<Cell>& array) {
  return {array.data(), array.data() + array.size()};
}

/// A typed column, which gives each cell as the text that a file would have. It owns a copy of its
/// values, so that any thread may read it.
struct Cells {
  std::function<void(std::size_t row, std::string& text)> append{};
  bool may_need_quotes = false;
};

/// The CSV file of a table, which pandas would take seconds to write. Without `names` it has no
/// header.
std::string csv_of(std::span<const std::string> names, std::span<const Cells> columns,
                   std::size_t rows, const Monitor& monitor);

/// Text that may hold a file's name, and so need not be valid UTF-8.
inline nb::object lenient_text(std::string_view text) {
  return nb::bytes(text.data(), text.size()).attr("decode")("utf-8", "backslashreplace");
}

/// A NumPy array that takes over the memory of `values`.
template <typename Cell>
nb::object to_array(std::vector<Cell> values, std::initializer_list<std::size_t> shape) {
  using Values = std::vector<Cell>;
  auto held = std::make_unique<Values>(std::move(values));
  const nb::capsule owner(held.get(),
                          [](void* pointer) noexcept { delete static_cast<Values*>(pointer); });
  return nb::ndarray<nb::numpy, Cell>(held.release()->data(), shape, owner).cast();
}

/// As above, or None for what is empty because it was not computed.
template <typename Cell>
nb::object to_array(std::vector<Cell> values) {
  const std::size_t size = values.size();
  return size == 0 ? nb::none() : to_array(std::move(values), {size});
}

template <typename Cell>
nb::object to_array(Table<Cell> table) {
  return table.values.empty() ? nb::none()
                              : to_array(std::move(table.values), {table.rows, table.columns});
}

}  // namespace transnn::python
