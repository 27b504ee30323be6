#include "results/row_files.hpp"

#include <atomic>
#include <mutex>

#include "results/csv.hpp"
#include "results/grid.hpp"
#include "results/names.hpp"
#include "settings/measure_keys.hpp"

namespace transnn::program {
namespace {

using Content = RowColumn::Content;

constexpr const char* curves_file = "curves.csv";

// A file's cells, which are read when the first is asked for.
class LazyColumns {
 public:
  LazyColumns(const RowFile& file, std::span<const RowColumn> columns)
      : file_(file), columns_(columns), cells_(columns.size()), texts_(columns.size()) {}

  double cell(std::size_t column, std::size_t row) {
    if (!is_read_.load(std::memory_order_acquire)) read();
    return cells_[column][row];
  }
  std::vector<std::string>& texts(std::size_t column) { return texts_[column]; }

  static SheetColumn::Kind kind_of(const RowColumn& column) {
    if (column.holds == Content::whole) return SheetColumn::Kind::whole;
    return column.holds == Content::real ? SheetColumn::Kind::number : SheetColumn::Kind::text;
  }

 private:
  void read() {
    const std::lock_guard lock(mutex_);
    if (is_read_) return;
    require_as_written(file_);
    Form form{.rows = file_.rows};
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      cells_[column].resize(file_.rows);
      Field& field =
          form.add({{std::string(columns_[column].name), "", kind_of(columns_[column])}});
      field.set = [cells = cells_[column].data()](std::size_t row, double value) {
        cells[row] = value;
      };
      field.may_be_empty = true;
      if (field.kind == SheetColumn::Kind::text) field.found_texts = &texts_[column];
    }
    read_rows(file_, form);
    is_read_.store(true, std::memory_order_release);
  }

  const RowFile& file_;
  std::span<const RowColumn> columns_;
  std::vector<std::vector<double>> cells_;
  std::vector<std::vector<std::string>> texts_;
  std::mutex mutex_;
  std::atomic<bool> is_read_ = false;
};

Form row_form(const fs::path& folder, const RowKind& kind, Result& result) {
  static const RowFile absent;
  Form form{folder / kind.file};
  form.row_file = find_named(result.recordings.row_files, form.file.generic_string());
  form.present = form.row_file != nullptr;
  const RowFile& file = form.present ? *form.row_file : absent;
  form.rows = file.rows;
  const auto shown =
      static_cast<std::size_t>(std::ranges::count_if(kind.columns, [&](const RowColumn& column) {
        return result.comparison || !column.needs_control;
      }));
  const auto lazy = std::make_shared<LazyColumns>(file, std::span(kind.columns).first(shown));
  for (std::size_t place = 0; place < shown; ++place) {
    const RowColumn& column = kind.columns[place];
    Field& field =
        form.add({{std::string(column.name), column.meaning, LazyColumns::kind_of(column),
                   [lazy, place](std::size_t row) { return lazy->cell(place, row); }}});
    if (field.kind == SheetColumn::Kind::text) field.texts = Texts(lazy, &lazy->texts(place));
  }
  return form;
}

}  // namespace

// clang-format off
std::span<const RowKind> row_kinds() {
  constexpr RowColumn trajectory = {"trajectory", "its number, from 0; it is the same epidemic in every file"};
  static const std::vector<RowKind> kinds = {
      {"trajectories.csv", counters::trajectories, &Recorded::trajectories,
       {trajectory,
        {"first_case", "the earliest case, and of several the first by label; empty if there is none", Content::node},
        {"final_size", "how many nodes were ever infected by step T"},
        {"infections", "the number infected, summed over steps 0 to T-1"},
        {"peak", "the most nodes that were infected at once"},
        {"peak_step", "the first step with so many"},
        {"last_step", "the last step at which somebody was exposed or infected; empty if nobody was"},
        {"vaccinations", "where policies are compared: the number of doses", Content::whole, true},
        {"cost", "and the trajectory's cost", Content::real, true}}},
      {"events.csv", counters::events, &Recorded::events,
       {trajectory,
        {"step", "the first step in the new state; step 0 lists the nodes that do not start in S"},
        {"node", "the node's label", Content::node},
        {"state", "its new state", Content::state},
        {"infector", "the node that infected it; empty for a first case, an infection from outside, or any other change", Content::node}}},
      {curves_file, counters::curves, &Recorded::curves,
       {trajectory,
        {"step", "step 0, and each step of steps.csv at which the number has changed"},
        {"infected", "how many nodes are infected, from this step until the trajectory's next row"}}}};
  return kinds;
}
// clang-format on

std::vector<RowTarget> row_targets(const Plan& plan) {
  std::vector<RowTarget> targets;
  for (const RowKind& kind : row_kinds()) {
    if (plan.recording.recorded.*kind.wanted == 0) continue;
    for (const RowFolder& source : row_folders(plan)) {
      targets.push_back({(source.folder / kind.file).generic_string(), &kind, source});
    }
  }
  return targets;
}

void add_row_forms(std::vector<Form>& all, const fs::path& folder, Result& result) {
  for (const RowKind& kind : row_kinds()) all.push_back(row_form(folder, kind, result));
}

void locate_rows(Result& result, const fs::path& folder, const OwnFiles& record) {
  for (auto& [name, file] : result.recordings.row_files) {
    file.path = fs::absolute(folder / name);
    if (const auto found = record.find(name); found != record.end()) file.hash = found->second;
  }
}

void read_fan(Result& result) {
  constexpr std::size_t most_curves = 100;
  constexpr std::size_t most_points = 200'000;
  const RowFile* file = find_named(result.recordings.row_files, curves_file);
  if (file == nullptr) return;
  std::vector<CurvePoint>& fan = result.recordings.fan;
  fan.clear();
  const Form form{.rows = file->rows,
                  .fields = {item_field("trajectory", "", fan, &CurvePoint::trajectory),
                             item_field("step", "", fan, &CurvePoint::step),
                             item_field("infected", "", fan, &CurvePoint::infected)}};
  std::size_t curves = 0;
  read_rows(*file, form, [&] {
    if (fan.back().step > 0) return false;
    if (++curves <= most_curves && fan.size() < most_points) return false;
    fan.pop_back();
    return true;
  });
}

void hold_rows(Result& result) {
  for (auto& [name, file] : result.recordings.row_files) {
    if (file.text) continue;
    require_as_written(file);
    file = {file.rows, std::make_shared<std::string>(read_bytes(file.path))};
  }
}

void take_scenario_rows(Result& own, const Result& job, std::string_view name) {
  const std::string prefix = name == baseline_name ? "" : scenario_folder(name) + "/";
  own.recordings.row_files.clear();
  for (const RowKind& kind : row_kinds()) {
    const RowFile* file = find_named(job.recordings.row_files, prefix + std::string(kind.file));
    if (file != nullptr) own.recordings.row_files.push_back({std::string(kind.file), *file});
  }
  read_fan(own);
}

void save_rows(const Result& result, const fs::path& folder) {
  for (const auto& [name, file] : result.recordings.row_files) {
    const fs::path to = folder / name;
    if (name.starts_with(scenario_folder("")) || fs::absolute(to) == file.path) continue;
    if (file.text) {
      write_file(to, *file.text);
      continue;
    }
    require_as_written(file);
    make_folder(to.parent_path());
    fs::copy_file(file.path, to, fs::copy_options::overwrite_existing);
  }
}

}  // namespace transnn::program
