// A sheet has no way to change what its form refers to, so the casts here are safe.
#include <algorithm>

#include "methods/bounds.hpp"
#include "methods/policies.hpp"
#include "results/fit_forms.hpp"
#include "results/grid.hpp"
#include "results/outcomes.hpp"
#include "results/scenario_forms.hpp"
#include "results/spreader_forms.hpp"
#include "transnn/experiment.hpp"

namespace transnn {
namespace {

Sheet as_stored(Sheet whole, const Provenance& result) {
  const auto stored = result.stored_columns.find(whole.file.generic_string());
  if (stored == result.stored_columns.end()) return whole;
  Sheet sheet{whole.file, whole.rows};
  for (const std::string& name : stored->second) {
    const auto column = std::ranges::find(whole.columns, name, &SheetColumn::name);
    if (column != whole.columns.end()) sheet.columns.push_back(std::move(*column));
  }
  return sheet;
}

}  // namespace

std::vector<program::BoundRow> program::bounds_in(BoundColumns group) {
  std::vector<BoundRow> bounds;
  for (const BoundRow& row : bound_rows()) {
    const bool of_paper = row.name == "transnn" || row.name == "linear";
    BoundColumns own = of_paper ? BoundColumns::papers : BoundColumns::later;
    if (row.name == "pair") own = BoundColumns::tighter;
    if (group == (row.subject == Subject::ever ? BoundColumns::ever : own)) bounds.push_back(row);
  }
  return bounds;
}

Sheet program::sheet_of(Form form) {
  Sheet sheet{std::move(form.file), form.rows};
  for (Field& field : form.fields) {
    if (field.shown) sheet.columns.push_back(std::move(field));
  }
  return sheet;
}

std::vector<Sheet> program::every_sheet() {
  Result result;
  result.steps = 1;
  result.links.emplace();
  result.states = {{"<state>"}};
  Comparison& comparison = result.comparison.emplace();
  for (const PolicyRow& row : policy_rows()) {
    result.epidemics.push_back({std::string(row.name)});
    comparison.policies.emplace_back().policy = row.name;
  }
  SweepResult sweep;
  sweep.policies = {"<policy>"};
  sweep.column_groups = {std::string(later_columns), std::string(immunity_columns)};
  add_every_scenario_column(result, sweep);
  std::vector<Form> all = forms(result);
  all.push_back(form(sweep));
  FitResult fitted;
  fitted.keys = {{"<key>"}};
  std::ranges::move(forms(fitted), std::back_inserter(all));
  SpreadersResult spreaders;
  std::ranges::move(forms(spreaders), std::back_inserter(all));
  std::vector<Sheet> every;
  for (const Form& one : all) {
    Sheet& sheet = every.emplace_back(Sheet{one.file});
    for (const Field& field : one.fields) sheet.columns.push_back({field.name, field.meaning});
  }
  return every;
}

std::vector<Sheet> sheets(const Result& result) {
  std::vector<Sheet> all;
  for (program::Form& form : program::forms(const_cast<Result&>(result))) {
    const bool stored =
        result.stored_columns.empty() || result.stored_columns.contains(form.file.generic_string());
    if (form.present && stored) all.push_back(as_stored(sheet_of(std::move(form)), result));
  }
  return all;
}

Sheet sheet(const SweepResult& sweep) {
  return as_stored(sheet_of(program::form(const_cast<SweepResult&>(sweep))), sweep);
}

Sheet sheet(const BoundsResult& result) {
  using namespace program;
  Grid grid("bounds.csv", true, result.kept_steps, result.labels);
  if (result.labels.empty()) {
    grid.rows = result.step_rows.rows();
    grid.fields = {step_field(result.step_rows)};
  }
  for (auto& [name, bound] : const_cast<BoundsResult&>(result).bounds) {
    const std::string_view meaning = find_bound(name)->meaning;
    grid.add(result.labels.empty() ? series(name, meaning, bound.mean, grid.rows)
                                   : grid.cells(name, meaning, bound.nodes));
  }
  return sheet_of(std::move(grid));
}

}  // namespace transnn
