// The observations on a run's page, and the page of a fit.
#include "report/sightings.hpp"

#include <fmt/format.h>

#include <cmath>

#include "analysis/posterior.hpp"
#include "analysis/sightings.hpp"
#include "report/html.hpp"
#include "report/paths.hpp"
#include "report/text.hpp"

namespace transnn {
namespace report {
namespace {

bool is_observed(const Result& result) {
  return result.given && result.sightings && result.sightings->has_observations();
}

std::string sighting_answers(const Sightings& sightings, const auto& result, double effective) {
  std::vector<std::string> nodes;
  for (const FirstCase& one : program::likeliest_first_cases(sightings, 3)) {
    nodes.push_back(fmt::format("<b>{}</b> ({})", label_html(sightings.labels[one.node]),
                                percent(one.chance.value)));
  }
  std::string first = nodes.empty() ? "" : "No node stands out beyond chance.";
  if (!nodes.empty() && program::first_case_stands_out(sightings, effective))
    first = "Most likely node " + listed(nodes, "or") + ".";
  std::string ahead;
  for (const ForecastRow& row : program::rows_ahead(sightings)) {
    ahead += fmt::format("At step {}, a count of <b>{} {}</b>, with 90% between {} and {}. ",
                         grouped(row.step), grouped(row.q50),
                         escape(program::counted_text(sightings, row.q50 == 1)), grouped(row.q05),
                         grouped(row.q95));
  }
  std::string trust = fmt::format("It rests on {}.", program::effective_clause(result));
  const PathHider hide(result);
  for (const std::string& doubt : sightings.doubts) {
    trust += fmt::format("<p class=\"warning\">Take care: {}.</p>\n", escape(hide(doubt)));
  }
  return answer_html("Who was the first case?", first) + answer_html("What comes next?", ahead) +
         answer_html("Can it be believed?", trust);
}

Value seen_data(const Sightings& sightings, const TimeAxis& time) {
  const std::span<const FirstCase> cases = program::likeliest_first_cases(sightings, 10);
  Value::List names;
  for (const FirstCase& one : cases) names.emplace_back(shown_label(sightings.labels[one.node]));
  const auto of_cases = [&](auto number) {
    return packed(all_indices(cases.size()),
                  [&](std::size_t row) { return number(cases[row].chance); });
  };
  // Every row with a count is drawn, and some of the others.
  const std::vector<ForecastRow>& forecast = sightings.forecast;
  const auto seen = [&](std::size_t row) {
    const auto found = std::ranges::lower_bound(sightings.steps, forecast[row].step);
    if (found == sightings.steps.end() || *found != forecast[row].step) return not_computed;
    return static_cast<double>(
        sightings.counts[static_cast<std::size_t>(found - sightings.steps.begin())]);
  };
  Indices rows = evenly_spaced(forecast.size(), 1000);
  for (std::size_t row = 0; row < forecast.size(); ++row) {
    if (!std::isnan(seen(row))) rows.push_back(row);
  }
  sort_unique(rows);
  const auto of_rows = [&](auto member) {
    return packed(rows,
                  [&](std::size_t row) { return static_cast<double>(forecast[row].*member); });
  };
  return Value::Entries{
      {"time", Value::Entries{{"unit", time.unit}, {"perStep", time.per_step}}},
      {"lastStep", sightings.last_step},
      {"counted", program::counted_text(sightings)},
      {"forecast", Value::Entries{{"step", of_rows(&ForecastRow::step)},
                                  {"q05", of_rows(&ForecastRow::q05)},
                                  {"q50", of_rows(&ForecastRow::q50)},
                                  {"q95", of_rows(&ForecastRow::q95)},
                                  {"seen", packed(rows, seen)}}},
      {"firstCases",
       Value::Entries{
           {"names", std::move(names)},
           {"values", of_cases([](const Estimate& one) { return one.value; })},
           {"lower", of_cases([](const Estimate& one) { return one.interval.lower; })},
           {"upper", of_cases([](const Estimate& one) { return one.interval.upper; })}}}};
}

PageText fit_text(const FitResult& result) {
  std::vector<std::string> medians;
  std::vector<TableRow> rows;
  for (const FittedKey& key : result.keys) {
    medians.push_back(
        fmt::format("{} is about {}", escape(key.key), escape(program::fitted_text(key, key.q50))));
    rows.push_back({escape(key.key), escape(program::fitted_text(key, key.q50)),
                    range_text({key.q05, key.q95}), range_text({key.from, key.to}),
                    escape(key.scale)});
  }
  const std::string opening =
      topic_html("Given what was seen, " + listed(medians, "and"),
                 sighting_answers(result.sightings, result, result.effective_draws));
  const std::string table =
      table_html("fit-table", {"Key", "Median", "90% interval", "Prior", "Scale"}, rows);
  return {fmt::format("{} · {} · {}", network_facts(result.network), counted(result.steps, "step"),
                      program::seen_text(result.sightings, result.step_seconds)),
          fmt::format("<section id=\"verdict\" class=\"consistent\">\n{}</section>\n", opening) +
              charts_section("seen", "What was seen") +
              section_html("posterior", "The posterior",
                           table + note_html("<code>posterior.csv</code> has the draws.") +
                               charts_html("posterior"))};
}

Value fit_data(const FitResult& result) {
  Value::List keys;
  for (const FittedKey& key : result.keys) {
    keys.emplace_back(Value::Entries{
        {"name", key.unit.empty() ? key.key : fmt::format("{} ({})", key.key, key.unit)},
        {"from", key.from},
        {"to", key.to},
        {"quantiles", Value::List{key.q05, key.q50, key.q95}},
        {"draws", packed(evenly_spaced(key.draws.size(), 5000),
                         [&](std::size_t row) { return key.draws[row]; })}});
  }
  Value::Entries data = page_data(result, "fit");
  data.insert(
      data.end(),
      {{"keys", std::move(keys)},
       {"sightings", seen_data(result.sightings, time_axis(result.step_seconds, result.steps))}});
  return data;
}

}  // namespace

std::string sightings_topic(const Result& result) {
  if (!is_observed(result)) return "";
  const Given& given = result.given.value();
  const Sightings& sightings = result.sightings.value();
  const double exact = given.exact_log_likelihood;
  std::vector<std::string> nodes;
  for (const auto& [node, chance] : sightings.hidden) {
    if (nodes.size() < 5)
      nodes.push_back(fmt::format("<b>{}</b> ({})", label_html(node), percent(chance)));
  }
  const std::string hidden =
      nodes.empty() ? ""
                    : fmt::format("Without a positive test, the chance of {} is highest for {}.",
                                  program::hidden_event(result), listed(nodes, "and"));
  return topic_html(
      "All on this page is given " + program::seen_text(sightings, result.step_seconds),
      answer_html(
          "How likely were they?",
          fmt::format("The log-likelihood is <b>{}</b> (approximately {}){}.",
                      decimal(given.log_likelihood.value),
                      range_text(given.log_likelihood.interval),
                      std::isnan(exact) ? "" : ", and by the exact chain " + decimal(exact))) +
          answer_html("Which cases are hidden?", hidden) +
          sighting_answers(sightings, result, result.given.value().effective));
}

std::string sightings_section(const Result& result) {
  if (!is_observed(result)) return "";
  const Sightings& sightings = result.sightings.value();
  const bool has_charts =
      !sightings.forecast.empty() || !program::likeliest_first_cases(sightings, 1).empty();
  return has_charts ? charts_section("seen", "What was seen") : "";
}

Value sightings_data(const Result& result) {
  return sightings_section(result).empty()
             ? Value()
             : seen_data(result.sightings.value(), result.time_axis());
}

}  // namespace report

std::string report_html(const FitResult& result) {
  return report::page_html(result, result, report::fit_text(result), report::fit_data(result));
}

}  // namespace transnn
