#include "plan/observations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/messages.hpp"
#include "model/probability.hpp"
#include "plan/best_orders.hpp"
#include "plan/measures.hpp"
#include "settings/settings.hpp"
#include "support/hash.hpp"
#include "support/system.hpp"
#include "support/words.hpp"
#include "transnn/features.hpp"

namespace transnn::program {
namespace {

void require_used_keys(const Experiment& experiment) {
  const GivenKeys& keys = experiment.given;
  const auto require = [&](bool is_used, std::initializer_list<const char*> names,
                           const Setting& need) {
    for (const char* name : names) {
      if (is_used || !has_value(experiment, find_key(name))) continue;
      refuse_key(name, "has no effect here", {{{need}}, advice("remove it")});
    }
  };
  const bool has_counts = !keys.counts.is_null();
  const bool is_dispersed = keys.noise == Noise::negative_binomial;
  require(!keys.tests.is_null(), {"given.sensitivity", "given.specificity", "given.detects"},
          {"given.tests"});
  require(has_counts, {"given.counted", "given.reporting", "given.noise"}, {"given.counts"});
  require(has_counts || !keys.tests.is_null(), {"given.offset", "sampling.particles"},
          {"given.counts"});
  require(is_dispersed, {"given.dispersion"}, {"given.noise", R"("negative-binomial")"});
  if (is_dispersed && !keys.dispersion) {
    refuse_key("given.noise", "is negative-binomial, which needs a dispersion",
               {{{{"given.dispersion"}}, "to k, for the variance mean + mean^2 / k"}});
  }
}

// Whether so large a count has a chance below 10^-9, by Chernoff's bound, if the true number is at
// most `most`. The bound holds for a sum of counts too, since its exponent is convex in the mean.
bool is_out_of_reach(const Observations& observations, double count, double most) {
  if (observations.noise == Noise::binomial) return count > most;
  const double mean = observations.reporting * most;
  if (count <= mean) return false;
  const double size = observations.dispersion;
  const double spread = observations.noise == Noise::poisson
                            ? count - mean
                            : (count + size) * std::log1p((count - mean) / (mean + size));
  return spread - count * std::log(count / mean) < std::log(1e-9);
}

void check_counts(const Observations& observations, const Model& model, Notices& notices) {
  const std::vector<CaseCount>& counts = observations.counts;
  const auto twin = std::ranges::adjacent_find(counts, {}, &CaseCount::step);
  if (twin != counts.end()) {
    throw InputError(Refusal{.place = twin[1].place,
                             .problem = fmt::format("this count is of step {}, as is that of {}",
                                                    twin->step, twin->place),
                             .remedies = {advice("keep one row for each step")}});
  }
  // Under other noise any count has a likelihood, which a sweep may want to show.
  if (observations.noise == Noise::binomial) {
    if (auto excess = excess_count(observations, model)) throw InputError(std::move(*excess));
  }
  if (observations.counted || counts.empty()) return;
  if (counts[0].step == 0 && counts[0].count > 0) {
    throw InputError(Refusal{
        .place = counts[0].place,
        .problem =
            "the model cannot produce new cases at step 0, where it has only its first cases",
        .remedies = {{{{"given.offset"}}, "to the steps from the first case to this row"},
                     {{{"given.counted"}}, "to a state, if these are not new cases"}}});
  }
  for (std::size_t row = 2; row < counts.size(); ++row) {
    if (counts[row].step - counts[row - 1].step == counts[1].step - counts[0].step) continue;
    notices.push_back(fmt::format(
        "{}: the rows are unevenly spaced, and each counts all new cases since the row before; "
        "a row with an empty count leaves its cases out",
        counts[row].place));
    return;
  }
}

// All that the measure does before `step`. Null if it does nothing then.
Value early_part(Measure measure, std::size_t step) {
  const auto* fixed = std::get_if<AtStep>(&measure.when);
  const std::size_t first = (fixed != nullptr ? fixed->step : 0) + measure.delay;
  if (first >= step) return {};
  if (first + measure.lasts.value_or(step) >= step) measure.lasts.reset();
  return hash_text(measure_hash(measure));
}

void require_same_past(const Plan& own, const Plan& baseline) {
  const std::size_t last = baseline.given.last_step();
  const auto refuse = [&](const std::string& key) {
    refuse_key(
        key,
        fmt::format("differs from the baseline's before step {}, the last that was observed", last),
        {advice(fmt::format("use a measure with when = {{ step = {} }} or later", last)),
         advice("give it to the experiment itself, if it was in force")});
  };
  for (const Key& key : keys()) {
    const bool is_model = key.table() == "model" || key.table() == "initial";
    if (!is_model || key.name == "model.transmission_factor" || key.name == "model.steps") continue;
    if (key.get(own.experiment) != key.get(baseline.experiment)) refuse(key.name);
  }
  const auto factor = [](const Plan& plan, std::size_t step) {
    const std::vector<double>& factors = plan.model.transmission_factor;
    return factors.empty() ? 1 : factors[step % factors.size()];
  };
  for (std::size_t step = 0; step < last; ++step) {
    if (factor(own, step) != factor(baseline, step)) refuse("model.transmission_factor");
  }
  for (const auto& [one, other] : {std::pair(&own, &baseline), {&baseline, &own}}) {
    const std::vector<Measure>& others = other->model.measures;
    for (const Measure& measure : one->model.measures) {
      const auto twin = std::ranges::find(others, measure.name, &Measure::name);
      if (early_part(measure, last) == (twin != others.end() ? early_part(*twin, last) : Value()))
        continue;
      refuse("measures." + measure.name);
    }
  }
}

// Enough for 10,000 effective ones, as far as that is quick.
std::uint64_t tuned_trajectories(const Filter& filter) {
  constexpr double wanted = 15'000;
  constexpr double quick_seconds = 18;
  const double enough = std::min(wanted / filter.effective, quick_seconds / filter.seconds);
  const auto units = static_cast<std::uint64_t>(std::ceil(enough / default_trajectories));
  return default_trajectories * (filter.collapsed > 0 ? 1 : units);
}

}  // namespace

void apply_given_keys(Observations& observations, const GivenKeys& keys, const Model& model) {
  std::vector<std::string> names;
  for (const StateRow& row : states_of(model)) names.push_back(row.name);
  const auto state_named = [&](const std::string& name, std::string_view key) {
    const auto found = std::ranges::find(names, name);
    if (found != names.end()) return static_cast<State>(found - names.begin());
    if (key == "given.counted") names.emplace_back("incidence");
    refuse_key(key, fmt::format("names {}, which is no state of this model; {}",
                                files::excerpt(name), suggestion(name, names)));
  };
  observations.detects.clear();
  for (const std::string& name : keys.detects) {
    observations.detects.push_back(state_named(name, "given.detects"));
  }
  if (!keys.counted.empty() && keys.counted != "incidence") {
    observations.counted = state_named(keys.counted, "given.counted");
  }
  observations.sensitivity = keys.sensitivity.value_or(1);
  observations.specificity = keys.specificity.value_or(1);
  observations.reporting = keys.reporting.value_or(1);
  observations.noise = keys.noise.value_or(Noise::poisson);
  observations.dispersion = keys.dispersion.value_or(1);
}

std::optional<Refusal> excess_count(const Observations& observations, const Model& model) {
  const bool adds_up = !observations.counted && !has_feature(model, Feature::repeated_infection);
  std::uint64_t cases = 0;
  std::size_t before = 0;
  for (const CaseCount& row : observations.counts) {
    cases = (adds_up ? cases : 0) + row.count.value_or(0);
    const std::size_t gap = std::max<std::size_t>(row.step - std::exchange(before, row.step), 1);
    const std::size_t most = model.nodes() * (observations.counted || adds_up ? 1 : gap);
    if (!is_out_of_reach(observations, static_cast<double>(cases), static_cast<double>(most))) {
      continue;
    }
    Refusal refusal{
        .place = row.place,
        .problem = fmt::format(
            "the model cannot produce {}, since it has only {}",
            cases == row.count ? "this count" : fmt::format("{} cases by this row", grouped(cases)),
            counted(model.nodes(), "node")),
        .remedies = {advice("correct the row"), advice("use a network of the whole population")}};
    if (cases != row.count) {
      refusal.remedies.push_back({{{"given.counted"}}, "to a state, if these are not new cases"});
    }
    return refusal;
  }
  return std::nullopt;
}

Observations observations_of(const Experiment& experiment, const LoadedNetwork& loaded,
                             const Model& model, Notices& notices) {
  const GivenKeys& keys = experiment.given;
  require_used_keys(experiment);
  if (keys.tests.is_null() && keys.counts.is_null()) return {};
  if (has_control(experiment)) {
    refuse_key(keys.tests.is_null() ? "given.counts" : "given.tests", "cannot go with [control]",
               {advice("compare [scenarios] whose measures begin after the last observation")});
  }
  Observations observations = read_observed_rows(experiment, loaded, model, notices);
  apply_given_keys(observations, keys, model);
  check_counts(observations, model, notices);
  require_valid(observations, model);
  return observations;
}

void plan_observations(Plan& plan, const LoadedNetwork& loaded, const Plan* baseline, bool is_swept,
                       const Monitor& monitor) {
  SamplingKeys& sampling = plan.experiment.sampling;
  if (!plan.experiment.fit.empty()) {
    plan.notices.emplace_back("[fit] is for transnn fit, and a run takes its keys' own values");
  }
  plan.given = baseline != nullptr
                   ? baseline->given
                   : observations_of(plan.experiment, loaded, plan.model, plan.notices);
  if (plan.given.empty()) return;
  for (const std::size_t measure : best_measures(plan.experiment)) {
    const std::string& name = plan.model.measures[measure].name;
    refuse_key(fmt::format("measures.{}.order", name),
               "is best, which takes no account of what was seen",
               {advice("give a list, such as the nodes that a run finds most at risk")});
  }
  if (baseline != nullptr) {
    require_same_past(plan, *baseline);
    require_valid(plan.given, plan.model);
    plan.filter = baseline->filter;
    sampling = baseline->experiment.sampling;
    return;
  }
  if (const std::uint32_t few = 64; sampling.particles > 16 * few) {
    const double bytes = tune_filter(plan.model, plan.given, sampling.seed, few, monitor).bytes;
    require_memory(memory_limit(), bytes / few * *sampling.particles,
                   "a filter of so many particles", {{{{"sampling.particles"}}, "", "lower"}});
  }
  plan.filter = tune_filter(plan.model, plan.given, sampling.seed, sampling.particles, monitor);
  if (!sampling.trajectories && !sampling.half_width) {
    sampling.trajectories =
        sampling.particles == 1 ? default_trajectories : tuned_trajectories(plan.filter);
  }
  if (sampling.trajectories && *sampling.trajectories < plan.filter.particles) {
    sampling.trajectories = plan.filter.particles;
    plan.notices.push_back(fmt::format("sampling.trajectories is raised to {}, which is one filter",
                                       grouped(plan.filter.particles)));
  }
  if (plan.filter.collapsed == 0 || is_swept) return;
  throw InputError(Refusal{
      .place = plan.filter.weakest,
      .problem = fmt::format("the model cannot produce this observation after those before it, or "
                             "too rarely: the filter collapsed here, with all its {}",
                             counted(plan.filter.collapsed, "particle")),
      .remedies = forgiving_remedies(plan.given)});
}

Value::Entries observation_entries(const Observations& observations) {
  std::vector<std::uint64_t> tests;
  std::vector<std::uint64_t> counts;
  for (const TestResult& test : observations.tests) {
    tests.insert(tests.end(), {test.step, test.node, test.positive ? 1U : 0U});
  }
  for (const CaseCount& count : observations.counts) {
    counts.insert(counts.end(), {count.step, count.count.value_or(~0U)});
  }
  return {{"given.tests", tests.empty() ? Value() : contents_entry(hash_of(tests))},
          {"given.counts", counts.empty() ? Value() : contents_entry(hash_of(counts))}};
}

Sightings outline_sightings(const Plan& plan) {
  const Observations& given = plan.given;
  Sightings sightings{.tests = given.tests.size(),
                      .last_step = given.last_step(),
                      .counted = given.counted ? plan.experiment.given.counted : "",
                      .particles = plan.filter.particles};
  for (const CaseCount& count : given.counts) {
    if (!count.count) continue;
    sightings.steps.push_back(count.step);
    sightings.counts.push_back(*count.count);
  }
  return sightings;
}

std::vector<Remedy> forgiving_remedies(const Observations& observations) {
  std::vector<Remedy> remedies = {advice("check that row and the model's keys")};
  if (!observations.tests.empty() &&
      std::max(observations.sensitivity, observations.specificity) == 1) {
    remedies.push_back(
        {{{"given.sensitivity", "0.9"}, {"given.specificity", "0.99"}}, "if a test can be wrong"});
  }
  if (!observations.counts.empty() && observations.noise != Noise::negative_binomial) {
    remedies.push_back({{{"given.noise", R"("negative-binomial")"}, {"given.dispersion", "10"}},
                        "if the counts are noisier"});
  }
  remedies.push_back({{{"sampling.particles"}}, "if it is only rare", "raise"});
  return remedies;
}

}  // namespace transnn::program
