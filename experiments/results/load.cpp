#include <algorithm>

#include "methods/bounds.hpp"
#include "results/csv.hpp"
#include "results/fit_forms.hpp"
#include "results/names.hpp"
#include "results/network_copy.hpp"
#include "results/row_files.hpp"
#include "results/spreader_forms.hpp"
#include "results/summary.hpp"
#include "support/refusals.hpp"
#include "transnn/experiment.hpp"

namespace transnn {
namespace program {
namespace {

void load_provenance(Provenance& result, const Summary& summary, const fs::path& folder) {
  result.folder = folder;
  const fs::path file = folder / experiment_file;
  if (is_present(file)) result.experiment = parse_experiment(read_bytes(file), file, folder);
  result.experiment.name = summary.name;
  result.experiment.description = summary.description;
  result.experiment.command = summary.command;
  find_network_copy(result.experiment);
}

// A point of a sweep, or a scenario, is in the record of the job that wrote it.
OwnFiles record_of(const fs::path& folder) {
  OwnFiles files = recorded_files(folder);
  std::string prefix;
  for (fs::path place = fs::canonical(folder); files.empty();) {
    const std::string kind = place.parent_path().filename();
    if (kind != points_folder && kind != scenarios_folder) break;
    prefix = fmt::format("{}/{}/{}", kind, place.filename().string(), prefix);
    place = place.parent_path().parent_path();
    for (const auto& [file, hash] : recorded_files(place, prefix)) {
      if (file.starts_with(prefix)) files[file.substr(prefix.size())] = hash;
    }
  }
  return files;
}

// A file that the record does not list was never written.
void load_forms(Provenance& result, const std::vector<Form>& forms, const Monitor& monitor) {
  OwnFiles record = record_of(result.folder);
  const bool recorded = !record.empty();
  for (const Form& form : forms) {
    if (!form.present || (recorded && !record.contains(form.file))) continue;
    std::vector<std::string>& columns = result.stored_columns[form.file];
    if (form.row_file == nullptr) {
      columns = read_csv(result.folder / form.file, form, record[form.file], monitor);
    } else {
      for (const Field& field : form.fields) columns.push_back(field.name);
    }
  }
}

// Without a record, only its sum shows that a histogram has lost rows.
void require_whole(const Frequencies& histogram, const char* file, const Result& result) {
  std::uint64_t total = 0;
  for (const Frequency& frequency : histogram) total += frequency.trajectories;
  if (total == result.counted() || !result.stored_columns.contains(file)) return;
  refuse_with({advice("restore it")}, "a {} in {} counts {} trajectories, not {}", file,
              result.folder.string(), total, result.counted());
}

// Tables of actions cover every node, whatever output.nodes is.
std::vector<std::string> read_action_labels(Result& result, const fs::path& folder) {
  if (result.labels.size() == result.network.nodes) return result.labels;
  for (const Form& form : forms(result)) {
    if (form.present && form.fields.at(1).texts.get() == &result.action_labels) {
      return read_labels(folder / form.file);
    }
  }
  return {};
}

void load_scenarios(Result& result, const Monitor& monitor) {
  for (const auto& [name, measure] : result.measures) {
    if (measure.budget)
      result.orders.push_back({name, read_nodes(result.folder / order_file(name))});
  }
  for (std::size_t index = 1; index < result.scenarios.size(); ++index) {
    const fs::path folder = result.folder / scenario_folder(result.scenarios[index].name);
    AnyResult whole = load_any(folder, monitor);
    auto* run = std::get_if<Result>(&whole);
    if (run == nullptr || !run->scenarios.empty() || run->steps != result.steps) {
      refuse_with({advice("restore it")}, "{} does not hold that scenario", folder.string());
    }
    result.scenario_runs.push_back(std::make_shared<const Result>(std::move(*run)));
  }
}

void load_tables(Result& result, const Monitor& monitor) {
  load_scenarios(result, monitor);
  const fs::path& folder = result.folder;
  if (result.settings["output"]["nodes"] != false)
    result.labels = read_labels(folder / "nodes.csv");
  if (result.comparison) result.action_labels = read_action_labels(result, folder);
  // A file of this name may be somebody else's. Ours may have gained a byte-order mark.
  if (result.labels.size() == result.network.nodes && result.labels.size() <= max_drawn_nodes &&
      first_bytes(folder / "links.csv", 64).find("step,source,target,probability") <= 3) {
    result.links.emplace();
  }
  for (Epidemic& epidemic : result.epidemics) {
    for (const BoundRow& row : bound_rows()) epidemic.bounds.push_back({std::string(row.name)});
  }
  std::vector<Form> all = forms(result);
  // SIS has no histogram of peaks if some of its trajectories were drawn without one.
  std::erase_if(all, [&](const Form& form) {
    return form.grows && !row_of(result.process).immunity && !is_present(folder / form.file);
  });
  load_forms(result, all, monitor);
  if (!result.recordings.row_files.empty()) locate_rows(result, folder, record_of(folder));
  read_fan(result);
  for (Epidemic& epidemic : result.epidemics) {
    require_whole(epidemic.final_size, "final_size.csv", result);
    require_whole(epidemic.peak_height, "peak_height.csv", result);
    std::erase_if(epidemic.bounds, [](const auto& bound) { return bound.value.mean.empty(); });
  }
}

void load_tables(SweepResult& sweep, const Monitor& monitor) {
  load_forms(sweep, {form(sweep)}, monitor);
  for (Axis& axis : sweep.axes) axis.values = axis.shown;
}

void load_tables(FitResult& result, const Monitor& monitor) {
  load_forms(result, forms(result), monitor);
}

void load_tables(SpreadersResult& result, const Monitor& monitor) {
  load_forms(result, forms(result), monitor);
  for (const SpreaderTable* table : {&result.nodes, &result.groups}) {
    if (table->names.size() == table->rows.size() &&
        result.nodes.rows.size() == result.network.nodes)
      continue;
    refuse_with({advice("restore them")}, "the tables in {} are not whole", result.folder.string());
  }
}

std::variant<Result, SweepResult> run_or_sweep(AnyResult whole, const fs::path& folder) {
  if (auto* run = std::get_if<Result>(&whole)) return std::move(*run);
  if (auto* sweep = std::get_if<SweepResult>(&whole)) return std::move(*sweep);
  refuse_with({advice("read it with the load function of its kind")},
              "{} holds neither a run nor a sweep", folder.string());
}

// `network` is the folder's copy, which is read once.
void take_all(Provenance& result, std::shared_ptr<const LoadedNetwork>& network) {
  const fs::path checkpoint = result.folder / checkpoint_file;
  if (is_present(checkpoint)) result.checkpoint = read_bytes(checkpoint);
  Experiment& experiment = result.experiment;
  if (find_network_copy(experiment)) {
    const ReadOptions options{.time_unit = experiment.network.time_unit};
    if (!network)
      network = std::make_shared<LoadedNetwork>(read_network(experiment.network.file, options));
    set_network(experiment, {});
    experiment.network.loaded = network;
  }
  result.folder.clear();
  experiment.stored_in.clear();
}

}  // namespace

AnyResult load_any(const std::filesystem::path& folder, const Monitor& monitor) {
  AnyResult whole = read_summary(folder);
  std::visit(
      [&](auto& result) {
        load_provenance(result, result, folder);
        load_tables(result, monitor);
      },
      whole);
  return whole;
}

AnyResult load_any_whole(const std::filesystem::path& folder, const Monitor& monitor) {
  AnyResult whole = load_any(folder, monitor);
  std::shared_ptr<const LoadedNetwork> network;
  if (auto* sweep = std::get_if<SweepResult>(&whole); sweep && sweep->experiment.output.points) {
    std::vector<Result> points;
    while (points.size() < sweep->table.size()) {
      monitor.poll();
      const std::size_t row = points.size();
      Result& point = points.emplace_back();
      if (sweep->table[row].given.value == 0) continue;
      point = point_result(*sweep, row);
      hold_rows(point);
      take_all(point, network);
    }
    sweep->points = std::move(points);
  }
  if (auto* result = std::get_if<Result>(&whole)) hold_rows(*result);
  std::visit([&](Provenance& result) { take_all(result, network); }, whole);
  return whole;
}

}  // namespace program

std::variant<Result, SweepResult> load(const std::filesystem::path& folder,
                                       const Monitor& monitor) {
  return program::run_or_sweep(program::load_any(folder, monitor), folder);
}

std::variant<Result, SweepResult> load_whole(const std::filesystem::path& folder,
                                             const Monitor& monitor) {
  return program::run_or_sweep(program::load_any_whole(folder, monitor), folder);
}

FitResult load_fit(const std::filesystem::path& folder, const Monitor& monitor) {
  program::AnyResult whole = program::load_any(folder, monitor);
  if (auto* result = std::get_if<FitResult>(&whole)) return std::move(*result);
  throw InputError(folder.string() + " holds no fit; read it with load");
}

SpreadersResult load_spreaders(const std::filesystem::path& folder, const Monitor& monitor) {
  program::AnyResult whole = program::load_any(folder, monitor);
  if (auto* result = std::get_if<SpreadersResult>(&whole)) return std::move(*result);
  throw InputError(folder.string() + " holds no spreaders; read it with load");
}

Result point_result(const SweepResult& sweep, std::size_t row) {
  if (row >= sweep.table.size()) {
    throw InputError(
        fmt::format("the sweep has no row {}; its rows are 0 to {}", row, sweep.table.size() - 1));
  }
  if (sweep.table[row].given.value == 0) {
    program::refuse_with({advice("take a row whose given_trajectories is above 0")},
                         "row {} has no result, since no trajectory met given.final_size", row);
  }
  if (!sweep.points.empty()) return sweep.points[row];
  if (!sweep.experiment.output.points) {
    program::refuse_with({{{{"output.points", "true"}}, "", "run it with"}},
                         "the sweep kept only its table");
  }
  const std::filesystem::path folder = sweep.folder / program::point_folder(row);
  program::AnyResult point = program::load_any(folder);
  if (auto* result = std::get_if<Result>(&point)) return std::move(*result);
  throw InputError(folder.string() + " holds a sweep, not one of its points; restore it");
}

}  // namespace transnn
