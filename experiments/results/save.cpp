#include "results/save.hpp"

#include "plan/inputs.hpp"
#include "results/csv.hpp"
#include "results/folder.hpp"
#include "results/network_copy.hpp"
#include "results/outcomes.hpp"
#include "results/row_files.hpp"
#include "results/summary.hpp"
#include "support/refusals.hpp"
#include "support/system.hpp"
#include "transnn/experiment.hpp"

namespace transnn {
namespace program {

namespace {

// Each range once, with the points that have it unless all do.
std::vector<DrawRange> draws_of(const SavedPoints& saved) {
  std::map<std::tuple<std::uint64_t, std::uint64_t, std::uint32_t>, std::vector<std::size_t>>
      having;
  for (const auto& [number, point] : saved) {
    for (const DrawRange& range : point.draws) {
      having[{range.first, range.end, range.version}].push_back(number + 1);
    }
  }
  std::vector<DrawRange> draws;
  for (auto& [range, points] : having) {
    const auto& [first, end, version] = range;
    if (points.size() == saved.size()) points.clear();
    draws.push_back({version, first, end, std::move(points)});
  }
  return draws;
}

}  // namespace

void tabulate_points(SweepResult& sweep, SavedPoints& saved) {
  sweep.draws = draws_of(saved);
  const std::size_t points = saved.size();
  sweep.table.reserve(points);
  for (; !saved.empty(); saved.erase(saved.begin())) {
    add_outcome(sweep, saved.begin()->second.outcome, points);
    if (saved.size() % 8192 == 0) return_freed_memory();
  }
}

OwnFiles write_tables(const fs::path& folder, const Result& result, const Stages& stages) {
  OwnFiles written;
  for (const Sheet& sheet : sheets(result)) {
    if (find_named(result.recordings.row_files, sheet.file.generic_string()) != nullptr) continue;
    written[sheet.file.generic_string()] =
        write_csv(folder / sheet.file, sheet, stages("writing " + sheet.file.filename().string()));
  }
  return written;
}

void write_summary(const fs::path& folder, const Experiment& experiment, const std::string& json) {
  write_file(folder / experiment_file, toml_text(experiment));
  write_file(folder / summary_file, json);
}

namespace {

// The result's checkpoint as its new folder should hold it, if it has one.
std::optional<Checkpoint> checkpoint_of(const Provenance& result, const fs::path& network_copy) {
  const fs::path path = result.folder / checkpoint_file;
  if (result.checkpoint.empty() && (result.folder.empty() || !is_present(path))) return {};
  Checkpoint checkpoint =
      result.checkpoint.empty() ? read_checkpoint(path) : parse_checkpoint(result.checkpoint, path);
  Experiment& stored = checkpoint.header.experiment;
  stored = with_network_copy(std::move(stored), network_copy);
  return checkpoint;
}

void write_run(const fs::path& folder, const Result& result, const fs::path& network_copy,
               const Monitor& monitor) {
  write_tables(folder, result, [&](const std::string& /*stage*/) { return monitor; });
  save_rows(result, folder);
  write_summary(folder, with_network_copy(result.experiment, network_copy), summary_json(result));
  if (const auto checkpoint = checkpoint_of(result, network_copy)) {
    write_checkpoint(folder / checkpoint_file, *checkpoint, Flush::no);
  }
}

// `fill` writes all but the report. If anything fails, the folder keeps the results that it had.
template <typename Whole, typename Fill>
void save_with(const Whole& result, const fs::path& path, Overwrite overwrite, FileList files,
               const Fill& fill) {
  require_writable(path);
  ResultFolder folder(path, input_files(result.experiment));
  require_free(path, overwrite == Overwrite::yes);
  files.emplace_back(report_file);
  folder.require_room_for(files);
  fs::remove_all(folder.partial());
  try {
    write_record(folder.partial(), {}, Flush::no);
    fill(folder, copy_network(result.experiment, folder));
    write_file(folder.partial() / report_file, report_html(result));
  } catch (...) {
    std::error_code ignored;
    fs::remove_all(folder.partial(), ignored);
    throw;
  }
  folder.commit();
}

// For a result that is no more than its sheets, its summary and perhaps a checkpoint.
void save_sheets(const auto& result, const fs::path& folder, Overwrite overwrite,
                 const Monitor& monitor) {
  const std::vector<Sheet> tables = sheets(result);
  FileList files = {summary_file, experiment_file, checkpoint_file};
  for (const Sheet& table : tables) files.push_back(table.file);
  save_with(result, folder, overwrite, files,
            [&](const ResultFolder& target, const fs::path& network_copy) {
              const fs::path place = target.partial();
              for (const Sheet& table : tables) write_csv(place / table.file, table, monitor);
              write_summary(place, with_network_copy(result.experiment, network_copy),
                            summary_json(result));
              if (const auto checkpoint = checkpoint_of(result, network_copy)) {
                write_checkpoint(place / checkpoint_file, *checkpoint, Flush::no);
              }
            });
}

}  // namespace

void write_scenarios(const fs::path& folder, const Result& result, const fs::path& network_copy,
                     bool with_reports, const Monitor& monitor) {
  if (result.scenario_runs.empty()) return;
  for (const auto& scenario : result.scenarios) {
    const Result own = scenario_result(result, scenario.name);
    const fs::path place = folder / scenario_folder(scenario.name);
    write_run(place, own, network_copy, monitor);
    if (with_reports) write_file(place / report_file, report_html(own));
  }
}

}  // namespace program

void save(const Result& result, const std::filesystem::path& folder, Overwrite overwrite,
          const Monitor& monitor) {
  using namespace program;
  save_with(result, folder, overwrite, run_files(result),
            [&](const ResultFolder& target, const fs::path& network_copy) {
              write_run(target.partial(), result, network_copy, monitor);
              write_scenarios(target.partial(), result, network_copy, true, monitor);
            });
}

void save(const SweepResult& sweep, const std::filesystem::path& folder, Overwrite overwrite,
          const Monitor& monitor) {
  using namespace program;
  const auto fill = [&](const ResultFolder& target, const fs::path& network_copy) {
    std::optional<Checkpoint> checkpoint = checkpoint_of(sweep, network_copy);
    const std::size_t points = sweep.experiment.output.points ? sweep.table.size() : 0;
    for (std::size_t point = 0; point < points; ++point) {
      monitor.report(static_cast<double>(point) / static_cast<double>(points));
      if (sweep.table[point].given.value == 0) continue;
      const Result result = point_result(sweep, point);
      const FileList files = run_files(result);
      const fs::path own = target.partial() / point_folder(point);
      target.require_room_for(files, point_folder(point));
      write_run(own, result, network_copy, silent(monitor));
      write_scenarios(own, result, network_copy, false, silent(monitor));
      if (checkpoint) checkpoint->points[point].files_hash = hash_of_files(own, files);
    }
    write_csv(target.partial() / sweep_file, sheet(sweep), silent(monitor));
    write_summary(target.partial(), with_network_copy(sweep.experiment, network_copy),
                  summary_json(sweep));
    if (checkpoint) write_checkpoint(target.partial() / checkpoint_file, *checkpoint, Flush::no);
  };
  save_with(sweep, folder, overwrite, sweep_files(), fill);
}

void save(const SpreadersResult& result, const std::filesystem::path& folder, Overwrite overwrite,
          const Monitor& monitor) {
  program::save_sheets(result, folder, overwrite, monitor);
}

void save(const FitResult& result, const std::filesystem::path& folder, Overwrite overwrite,
          const Monitor& monitor) {
  program::save_sheets(result, folder, overwrite, monitor);
}

std::filesystem::path write_report(const std::filesystem::path& folder) {
  using namespace program;
  // The report belongs to this folder, though another may take its name meanwhile.
  std::optional<HeldFolder> held;
  if (fs::is_directory(folder)) held.emplace(folder);
  const std::string html =
      std::visit([](const auto& result) { return report_html(result); }, load_any(folder));
  fs::path path = folder / report_file;
  if (is_present(path) && !is_own_report(path)) {
    refuse_with({advice("move it")}, "{} is in the way, and transnn did not write it",
                path.string());
  }
  replace_file(held.value().path() / report_file, html, Flush::no);
  return path;
}

}  // namespace transnn
