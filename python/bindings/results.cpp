#include <algorithm>

#include "base/parallel.hpp"
#include "bindings.hpp"
#include "results/summary.hpp"
#include "settings/short_labels.hpp"
#include "transnn/experiment.hpp"

namespace transnn::python {
namespace {

namespace fs = std::filesystem;

// `find()` gives the sheet, and keeps its result alive. An empty `only_column` reads them all.
template <typename Find>
std::unique_ptr<Task> read_sheet(Find find, const std::string& only_column = "") {
  const auto read = [=](Task& task) {
    constexpr std::size_t grain = 16'384;
    const Monitor monitor = task.monitor();
    const Sheet sheet = find();
    std::vector<std::pair<SheetColumn, std::vector<double>>> columns;
    for (const SheetColumn& column : sheet.columns) {
      if (!only_column.empty() && column.name != only_column) continue;
      std::vector<double>& cells = columns.emplace_back(column, sheet.rows).second;
      for_ranges(sheet.rows, grain, [&](std::size_t first, std::size_t last) {
        for (std::size_t row = first; row < last; ++row) {
          if (row % grain == 0) monitor.poll();
          cells[row] = column.get(row);
        }
      });
    }
    return columns;
  };
  return make_task(read, [](auto columns) {
    constexpr std::array kinds{"whole", "number", "flag", "text"};
    nb::list all;
    for (auto& [column, cells] : columns) {
      nb::list texts;
      if (column.texts) {
        for (const std::string& text : *column.texts) texts.append(lenient_text(text));
      }
      const std::size_t rows = cells.size();
      all.append(nb::make_tuple(column.name, kinds.at(static_cast<std::size_t>(column.kind)),
                                to_array(std::move(cells), {rows}), texts));
    }
    return all;
  });
}

Sheet find_sheet(const Result& result, const std::string& file) {
  for (Sheet& sheet : sheets(result)) {
    if (sheet.file == file) return std::move(sheet);
  }
  throw std::logic_error("there is no table " + file);
}

// Read-only views, which keep the result alive.
nb::dict stored_arrays(const Result& result, const std::string& policy) {
  nb::dict arrays;
  const auto add = [&]<typename Cell>(const std::string& name, const Table<Cell>& table) {
    if (table.values.empty()) return;
    arrays[name.c_str()] = nb::ndarray<nb::numpy, const Cell>(
                               table.values.data(), {table.rows, table.columns}, nb::find(result))
                               .cast();
  };
  const Epidemic& epidemic = result.epidemic(policy);
  add("infected", epidemic.infected.count);
  add("exact", epidemic.infected.exact);
  add("ever_count", epidemic.ever.count);
  add("ever_exact", epidemic.ever.exact);
  for (const auto& [name, bound] : epidemic.bounds) add(name, bound.nodes);
  return arrays;
}

// What all kinds of result share.
template <typename Outcome>
nb::class_<Outcome> bind_outcome(nb::module_& module, const char* name) {
  using Shared = std::shared_ptr<const Outcome>;
  return nb::class_<Outcome>(module, name)
      .def("summary_json", [](const Outcome& self) { return lenient_text(summary_json(self)); })
      .def("summary_text", [](const Outcome& self) { return lenient_text(summary_text(self)); })
      .def("shows_bound",
           [](const Outcome& self, std::string_view name) { return shows_bound(self, name); })
      .def("report_html",
           [](const Shared& self) {
             return make_task([self](Task&) { return report_html(*self); }, lenient_text);
           })
      .def("save", [](const Shared& self, const fs::path& folder, bool overwrite) {
        return make_task([=](Task& task) {
          task.begin_stage("saving");
          save(*self, folder, overwrite ? Overwrite::yes : Overwrite::no, task.monitor());
          return std::monostate();
        });
      });
}

JobOptions job_options(Task& task, const std::optional<fs::path>& out, bool overwrite,
                       bool resume) {
  return {.out = out,
          .overwrite = overwrite,
          .resume = resume,
          .on_notice = [&task](std::string_view text) { task.add_notice(text); },
          .on_stage = [&task](std::string_view name) { task.begin_stage(name); }};
}

std::unique_ptr<Task> start_spreaders(const Experiment& experiment,
                                      const std::optional<fs::path>& out, bool overwrite) {
  return make_task([=](Task& task) {
    return std::get<SpreadersResult>(
        spreaders_job(experiment, job_options(task, out, overwrite, false), task.monitor()));
  });
}

std::unique_ptr<Task> start_fit(const Experiment& experiment, const std::optional<fs::path>& out,
                                bool overwrite, bool resume) {
  return make_task([=](Task& task) {
    return std::get<FitResult>(
        fit_job(experiment, job_options(task, out, overwrite, resume), task.monitor()));
  });
}

std::unique_ptr<Task> start_job(const Experiment& experiment, const std::optional<fs::path>& out,
                                bool overwrite, bool resume) {
  return make_task([=](Task& task) -> std::variant<Result, SweepResult> {
    JobOutcome outcome =
        run_job(experiment, job_options(task, out, overwrite, resume), task.monitor());
    if (auto* result = std::get_if<Result>(&outcome)) return std::move(*result);
    return std::get<SweepResult>(std::move(outcome));
  });
}

}  // namespace

void bind_results(nb::module_& module) {
  bind_outcome<Result>(module, "Result")
      .def_ro("labels", &Result::labels)
      .def("time_axis",
           [](const Result& result) {
             const TimeAxis axis = result.time_axis();
             return nb::make_tuple(axis.unit, axis.per_step);
           })
      .def("arrays", stored_arrays)
      .def("policies",
           [](const Result& result) {
             nb::list names;
             for (const Epidemic& epidemic : result.epidemics) names.append(epidemic.policy);
             return names;
           })
      .def("scenario",
           [](const std::shared_ptr<const Result>& result, const std::string& name) {
             return make_task([=](Task&) { return scenario_result(*result, name); });
           })
      .def("files",
           [](const Result& result) {
             nb::list files;
             for (const Sheet& sheet : sheets(result)) files.append(sheet.file.string());
             return files;
           })
      .def("sheet", [](const std::shared_ptr<const Result>& result, const std::string& file,
                       const std::string& only_column) {
        return read_sheet([=] { return find_sheet(*result, file); }, only_column);
      });

  using SharedSweep = std::shared_ptr<const SweepResult>;
  bind_outcome<SweepResult>(module, "SweepResult")
      .def("sheet",
           [](const SharedSweep& self) { return read_sheet([=] { return sheet(*self); }); })
      .def("short_labels",
           [](const SweepResult& self, std::size_t axis) {
             nb::list labels;
             for (const std::string& label : program::short_labels(self.axes.at(axis).shown)) {
               labels.append(lenient_text(label));
             }
             return labels;
           })
      .def("point", [](const SharedSweep& self, std::size_t row) {
        return make_task([=](Task&) { return point_result(*self, row); });
      });

  bind_outcome<FitResult>(module, "FitResult")
      .def("time_axis",
           [](const FitResult& self) {
             const TimeAxis axis = time_axis(self.step_seconds, self.steps);
             return nb::make_tuple(axis.unit, axis.per_step);
           })
      .def("sheet", [](const std::shared_ptr<const FitResult>& self, std::size_t place) {
        return read_sheet([=] { return sheets(*self).at(place); });
      });

  bind_outcome<SpreadersResult>(module, "SpreadersResult")
      .def("sheet", [](const std::shared_ptr<const SpreadersResult>& self, std::size_t place) {
        return read_sheet([=] { return sheets(*self).at(place); });
      });

  module.def("fit", start_fit, nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
  module.def("spreaders", start_spreaders, nb::arg(), nb::arg().none(), nb::arg());
  module.def("run_job", start_job, nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
  module.def("load", [](const fs::path& folder) {
    return make_task([=](Task& task) { return program::load_any(folder, task.monitor()); });
  });
  module.def("load_whole", [](const fs::path& folder) {
    return make_task([=](Task& task) { return program::load_any_whole(folder, task.monitor()); });
  });
}

}  // namespace transnn::python
