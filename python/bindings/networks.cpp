#include <fmt/compile.h>
#include <fmt/format.h>

#include <cmath>

#include "bindings.hpp"
#include "transnn/settings.hpp"
#include "transnn/text.hpp"

namespace transnn::python {
namespace {

template <typename Cell>
using Vector = nb::ndarray<const Cell, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <typename Cell>
std::vector<Cell> copy_of(const Vector<Cell>& array) {
  return {array.data(), array.data() + array.size()};
}

// The network keys of `keys` say how the links are read.
std::unique_ptr<Task> network_of_links(const Experiment& keys, std::vector<std::string> labels,
                                       const Vector<Node>& sources, const Vector<Node>& targets,
                                       const Vector<double>& weights, const Vector<double>& times,
                                       const Vector<double>& ends) {
  const std::size_t count = sources.size();
  IndexedLinks links{std::move(labels), {}, weights.size() > 0, copy_of(times), copy_of(ends)};
  if (targets.size() != count || (links.weighted && weights.size() != count)) {
    throw std::logic_error("the links' arrays differ in length");
  }
  links.links.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    links.links.push_back({sources(i), targets(i), links.weighted ? weights(i) : 1});
  }
  return make_task([links = std::move(links), options = ReadOptions(keys.network)](Task&) mutable {
    LoadedNetwork loaded = make_network(std::move(links), options);
    loaded.network.origin = "the network";
    return loaded;
  });
}

// A data frame's column: real numbers, whole numbers, or indices into `texts`. NaN and a negative
// index are empty cells.
struct FrameColumn {
  std::vector<double> reals{};
  std::vector<std::int64_t> wholes{};
  std::optional<std::vector<std::string>> texts{};

  void append_cell(std::size_t row, std::string& csv) const {
    std::array<char, 32> digits{};
    if (texts) {
      if (wholes.at(row) >= 0) csv += texts->at(static_cast<std::size_t>(wholes[row]));
    } else if (!wholes.empty()) {
      csv.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), wholes.at(row)));
    } else if (!std::isnan(reals.at(row))) {
      csv.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), reals[row]));
    }
  }
};

std::string csv_of(const std::vector<std::string>& names, std::vector<FrameColumn> columns,
                   std::size_t rows, const Monitor& monitor) {
  std::string csv;
  for (const std::string& name : names) csv.append(csv_cell(name)).push_back(',');
  if (csv.empty()) return csv;
  csv.back() = '\n';
  for (FrameColumn& column : columns) {
    monitor.poll();
    if (!column.texts) continue;
    for (std::string& text : *column.texts) text = csv_cell(text);
  }
  for (std::size_t row = 0; row < rows; ++row) {
    if (row % 16'384 == 0) monitor.poll();
    for (const FrameColumn& column : columns) {
      column.append_cell(row, csv);
      csv += ',';
    }
    csv.back() = '\n';
  }
  return csv;
}

// A frame is read as its CSV file would be, so there is one set of rules for names, dates and
// repeats. pandas would take seconds to write that file.
std::unique_ptr<Task> network_of_frame(const Experiment& keys, std::string origin,
                                       std::vector<std::string> names,
                                       std::vector<FrameColumn> columns, std::size_t rows) {
  return make_task([options = ReadOptions(keys.network), origin = std::move(origin),
                    names = std::move(names), columns = std::move(columns),
                    rows](Task& task) mutable {
    const Monitor monitor = task.monitor();
    return parse_network(csv_of(names, std::move(columns), rows, monitor), origin, options,
                         monitor);
  });
}

}  // namespace

void bind_networks(nb::module_& module) {
  nb::class_<LoadedNetwork>(module, "Network")
      .def_rw("notices", &LoadedNetwork::notices)
      .def("roles", [](const LoadedNetwork& loaded) {
        nb::list roles;
        for (const Column& column : loaded.reading.columns) roles.append(column.role);
        return roles;
      });
  nb::class_<FrameColumn>(module, "FrameColumn")
      .def_static("of_reals",
                  [](const Vector<double>& cells) { return FrameColumn{.reals = copy_of(cells)}; })
      .def_static(
          "of_wholes",
          [](const Vector<std::int64_t>& cells) { return FrameColumn{.wholes = copy_of(cells)}; })
      .def_static("of_texts",
                  [](const Vector<std::int64_t>& indices, std::vector<std::string> texts) {
                    return FrameColumn{.wholes = copy_of(indices), .texts = std::move(texts)};
                  });
  module.attr("max_nodes") = max_nodes;
  module.def("network_of_links", network_of_links);
  module.def("network_of_frame", network_of_frame);
  module.def("csv_cell", [](const std::string& text) { return csv_cell(text); });
}

}  // namespace transnn::python
