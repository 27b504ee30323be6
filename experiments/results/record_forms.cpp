// The CSV files and columns that the keys of [output] and [given] ask for.
#include "results/grid.hpp"
#include "results/outcomes.hpp"
#include "results/row_files.hpp"

namespace transnn::program {
namespace {

// A column of names, of which a loaded result learns from the file.
template <typename Item>
Field name_field(std::string name, std::string_view meaning, std::vector<Item>& items,
                 std::uint32_t Item::*member, std::vector<std::string>& names) {
  Field field = as_text(item_field(std::move(name), meaning, items, member), borrowed(names));
  field.found_texts = &names;
  return field;
}

// clang-format off
Form groups_form(const fs::path& folder, Recordings& recordings, std::vector<GroupRow>& rows) {
  constexpr auto approximate = IntervalKind::approximate;
  Form form{folder / "groups.csv", rows.size(), !recordings.groups.empty(), true};
  form.add(item_field("step", "the step", rows, &GroupRow::step));
  form.add(name_field("group", "a value of the attribute output.groups", rows, &GroupRow::group, recordings.group_names));
  form.add(item_field("nodes", "how many nodes have it", rows, &GroupRow::nodes));
  form.add(item_field("prevalence", "the mean share of them that are infected", rows, [](GroupRow& row) -> double& { return row.prevalence.value; }));
  add_interval(form, "", rows, [](GroupRow& row) -> Interval& { return row.prevalence.interval; }, approximate);
  add_estimate<GroupRow>(form, "attack", "the mean share of them ever infected", rows, &GroupRow::attack, approximate);
  return form;
}

Form transmissions_form(fs::path file, bool present, bool of_groups, std::vector<Transmission>& rows, std::vector<std::string>& names) {
  return {std::move(file), rows.size(), present, true,
          {name_field("source", of_groups ? "the infector's group" : "the infector", rows, &Transmission::source, names),
           name_field("target", of_groups ? "the group of the node that it infects" : "the node that it infects", rows, &Transmission::target, names),
           item_field("infections", "how often that happens, on average in a trajectory", rows, &Transmission::infections)}};
}

Form generations_form(const fs::path& folder, bool present, std::vector<Generation>& rows) {
  return {folder / "generations.csv", rows.size(), present, true,
          {derived("generation", "0 for first cases and infections from outside, and else one more than the infector's", [](std::size_t row) { return row; }),
           item_field("cases", "the mean number of its cases in a trajectory", rows, &Generation::cases),
           item_field("offspring", "the mean number of infections that one of them causes by step T", rows, &Generation::offspring)}};
}

}  // namespace

void add_recorded_forms(std::vector<Form>& all, const fs::path& folder, Result& result, Epidemic& epidemic) {
  Recordings& recordings = result.recordings;
  RecordedTables& tables = epidemic.recorded;
  const bool traced = recordings.transmissions;
  add_row_forms(all, folder, result);
  all.push_back(groups_form(folder, recordings, tables.groups));
  all.push_back(transmissions_form(folder / "transmissions.csv", traced, false, tables.transmissions, recordings.labels));
  all.push_back(transmissions_form(folder / "group_transmissions.csv", traced && !recordings.groups.empty(), true, tables.group_transmissions, recordings.group_names));
  all.push_back(generations_form(folder, traced, tables.generations));
}

void add_sighting_forms(std::vector<Form>& all, Sightings& sightings, bool has_forecast) {
  std::vector<FirstCase>& cases = sightings.first_cases;
  Form first{"first_cases.csv", cases.size(), true, true};
  first.add(name_field("node", "the node's label, the likeliest first", cases, &FirstCase::node, sightings.labels));
  first.add(item_field("probability", "the chance that it was the first case, or one of them", cases, [](FirstCase& row) -> double& { return row.chance.value; }));
  add_interval(first, "", cases, [](FirstCase& row) -> Interval& { return row.chance.interval; }, IntervalKind::approximate);
  all.push_back(std::move(first));
  std::vector<ForecastRow>& rows = sightings.forecast;
  all.push_back({"forecast.csv", rows.size(), has_forecast, true,
                 {item_field("step", "the model's step; new cases are those since the row before", rows, &ForecastRow::step),
                  item_field("q05", "the 5% quantile of what given.counts would hold, with its noise", rows, &ForecastRow::q05),
                  item_field("q50", "its median", rows, &ForecastRow::q50),
                  item_field("q95", "its 95% quantile", rows, &ForecastRow::q95)}});
}

void add_reproduction_column(Form& form, const Result& result, Epidemic& epidemic) {
  form.showing = result.recordings.transmissions;
  form.add(series("reproduction", "with output.transmissions: the mean number of infections that a new case of this step causes by step T; empty where there was none", epidemic.recorded.reproduction, form.rows));
  form.showing = true;
}

void add_recorded_columns(Form& form, SweepResult& sweep) {
  constexpr auto approximate = IntervalKind::approximate;
  std::vector<SweepRow>& table = sweep.table;
  const auto show = [&](std::string_view group) { form.showing = std::ranges::count(sweep.column_groups, group) > 0; };
  show(size_columns);
  add_estimate(form, "take_off_attack", "the mean share ever infected, among the epidemics that take off", table, &SweepRow::take_off_attack, approximate);
  show(transmission_columns);
  add_estimate(form, "reproduction_number", "with output.transmissions: the mean number of infections that a first case causes", table, &SweepRow::reproduction_number, approximate);
  add_estimate(form, "generation_time", "the mean steps from an infector's infection to one that it causes", table, &SweepRow::generation_time, approximate);
  show(given_columns);
  add_estimate(form, "given", "the chance of meeting given.final_size; where no trajectory did, the point has no other figures and no results in points/", table, &SweepRow::given);
  form.add(item_field("given_trajectories", "how many trajectories met it", table, &SweepRow::given_trajectories));
  show(likelihood_columns);
  add_estimate(form, "log_likelihood", "that of given.tests and given.counts; where no trajectory agreed with them, given is 0", table, &SweepRow::log_likelihood, approximate);
  form.add(item_field("effective_trajectories", "how many independent trajectories the point's are worth", table, &SweepRow::effective_trajectories));
  form.showing = true;
}
// clang-format on

}  // namespace transnn::program
