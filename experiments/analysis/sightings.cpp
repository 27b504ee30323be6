#include "analysis/sightings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/wording.hpp"
#include "plan/observations.hpp"
#include "support/words.hpp"
#include "validation/mean.hpp"

namespace transnn::program {

namespace {

// A certain first case is known, as is a node with a positive test.
void add_hidden_cases(Sightings& sightings, const Study& study, const SumTable& cases) {
  constexpr std::size_t named = 10;
  const KeptSteps kept = study.counted_steps();
  const std::size_t row =
      std::min((sightings.last_step + kept.every - 1) / kept.every, kept.rows() - 1);
  const std::uint64_t all = study.samples.tallies.front().trajectories;
  SumList counts(cases.row(row).begin(), cases.row(row).end());
  for (const TestResult& test : study.plan.given.tests) {
    if (test.positive) counts[test.node] = 0;
  }
  for (Node node = 0; node < counts.size(); ++node) {
    if (study.plan.model.initial.probability[node] == 1) counts[node] = 0;
  }
  sightings.hidden_step = kept.step_of(row);
  while (sightings.hidden.size() < named) {
    const auto most = std::ranges::max_element(counts);
    if (*most == 0) return;
    sightings.hidden.push_back(
        {study.plan.model.labels[static_cast<std::size_t>(most - counts.begin())],
         static_cast<double>(std::exchange(*most, 0)) / static_cast<double>(all)});
  }
}

}  // namespace

void add_sightings(Study& study) {
  if (!study.result.sightings || !study.result.given) return;
  const Plan& plan = study.plan;
  const Tally& tally = study.samples.tallies.front();
  Sightings& sightings = *study.result.sightings;
  // Given a final size alone, the first cases are those of step 0.
  const SumList* earliest = find_counter(tally, counters::first_cases);
  const SumTable& cases = tally.outbreaks.ever.rows > 0 ? tally.outbreaks.ever : tally.infected;
  add_first_cases(sightings, plan.model.labels, earliest != nullptr ? *earliest : cases.row(0),
                  tally.trajectories, study.confidence(), independent_share(tally));
  if (plan.given.empty()) return;
  if (sightings.tests > 0) add_hidden_cases(sightings, study, cases);
  const std::vector<std::size_t> steps = forecast_steps(plan.given, plan.step_rows());
  for (const Frequencies& row : *find_counter(tally, counters::forecast)) {
    sightings.forecast.push_back(forecast_row(steps[sightings.forecast.size()], row));
  }
  if (study.result.given->effective >= enough_met) return;
  sightings.doubts.push_back(message_of(too_few_effective(plan, *study.result.given)));
}

void add_first_cases(Sightings& sightings, std::span<const std::string> labels,
                     std::span<const std::uint64_t> counts, std::uint64_t trajectories,
                     double confidence, double share) {
  std::vector<Node> nodes(labels.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  std::ranges::stable_sort(nodes, std::greater{}, [&](Node node) { return counts[node]; });
  const double tail = (1 - confidence) / (2 * static_cast<double>(nodes.size()));
  Estimate chance;
  for (Node rank = 0; rank < nodes.size(); ++rank) {
    const std::uint64_t count = counts[nodes[rank]];
    if (rank == 0 || count != counts[nodes[rank - 1]])
      chance = estimate_chance(count, trajectories, tail, share);
    sightings.first_cases.push_back({rank, chance});
    sightings.labels.push_back(labels[nodes[rank]]);
  }
}

ForecastRow forecast_row(std::size_t step, const Frequencies& counts) {
  std::uint64_t all = 0;
  for (const Frequency& count : counts) all += count.trajectories;
  const auto quantile = [&](unsigned percent) {
    return static_cast<std::uint32_t>(validation::percentile(counts, all, percent));
  };
  return {step, quantile(5), quantile(50), quantile(95)};
}

Refusal too_few_effective(const Plan& plan, const Given& given) {
  const std::string problem =
      given.trajectories == 0
          ? fmt::format("no trajectory agreed with the observations, out of {}",
                        grouped(plan.trajectories))
          : fmt::format(
                "the effective number of trajectories is {} of {}, which is too few to rely on",
                std::floor(given.effective), grouped(plan.trajectories));
  const Remedy more{{{"sampling.trajectories"}}, "", "raise"};
  const bool is_collapse = 100 * given.effective < static_cast<double>(plan.trajectories);
  if (!is_collapse) return {.problem = problem, .remedies = {more}};
  // Without a pilot, nothing has shown that any number of trajectories would do.
  if (plan.filter.weakest.empty()) {
    return {.problem = problem, .remedies = {advice("remove sampling.particles"), more}};
  }
  Refusal refusal{.place = plan.filter.weakest,
                  .problem = "the filter collapsed at this observation, and " + problem,
                  .remedies = forgiving_remedies(plan.given)};
  refusal.remedies.back() = more;
  return refusal;
}

std::string hidden_event(const Result& result) {
  return fmt::format(
      "{} step {}",
      row_of(result.process).immunity ? "having been infected by" : "being infected at",
      grouped(result.sightings.value().hidden_step));
}

std::string seen_text(const Sightings& sightings, std::optional<double> step_seconds) {
  std::vector<std::string> parts;
  if (sightings.tests > 0) parts.push_back(counted(sightings.tests, "test"));
  if (!sightings.counts.empty()) parts.push_back(counted(sightings.counts.size(), "count"));
  return fmt::format("{}, up to step {}{}", listed(parts, "and"), grouped(sightings.last_step),
                     clock_note(static_cast<double>(sightings.last_step), step_seconds));
}

std::string counted_text(const Sightings& sightings, bool is_one) {
  const char* plural = is_one ? "" : "s";
  return sightings.counted.empty() ? fmt::format("new case{}", plural)
                                   : fmt::format("node{} in {}", plural, sightings.counted);
}

std::vector<ForecastRow> rows_ahead(const Sightings& sightings) {
  const std::vector<ForecastRow>& all = sightings.forecast;
  const auto next = std::ranges::upper_bound(all, sightings.last_step, {}, &ForecastRow::step);
  if (all.end() - next > 1) return {*next, all.back()};
  return {next, all.end()};
}

std::string effective_clause(const Result& result) {
  const Given& given = result.given.value();
  const std::uint32_t particles = result.sightings.value().particles;
  if (particles == 1) {
    return fmt::format("{}, accepted out of {} drawn",
                       counted(given.trajectories, "independent trajectory"),
                       grouped(result.trajectories));
  }
  return fmt::format("{}: filters of {} kept {} of the {} drawn, and every interval is approximate",
                     counted(static_cast<std::uint64_t>(given.effective), "effective trajectory"),
                     counted(particles, "particle"), grouped(given.trajectories),
                     grouped(result.trajectories));
}

std::string effective_clause(const FitResult& result) {
  return fmt::format("{}, from {} of the likelihood, the last by filters of {}",
                     counted(static_cast<std::uint64_t>(result.effective_draws), "effective draw"),
                     counted(result.likelihoods, "estimate"),
                     counted(result.sightings.particles, "particle"));
}

bool first_case_stands_out(const Sightings& sightings, double effective) {
  const std::vector<FirstCase>& all = sightings.first_cases;
  double sum = 0;
  for (const FirstCase& one : all) sum += one.chance.value;
  if (all.empty()) return false;
  const double mean = sum / static_cast<double>(all.size());
  // One family of a filter has one first case, and can hold up to this share of the weight.
  const double by_luck = sightings.particles > 1 ? 1 / std::sqrt(effective) : 0;
  return all.front().chance.interval.lower > mean && all.front().chance.value > mean + by_luck;
}

std::span<const FirstCase> likeliest_first_cases(const Sightings& sightings, std::size_t most) {
  const std::span<const FirstCase> all = sightings.first_cases;
  const auto value = [](const FirstCase& one) { return one.chance.value; };
  const auto possible = static_cast<std::size_t>(std::ranges::find(all, 0.0, value) - all.begin());
  if (possible == 0 || value(all[possible - 1]) == 1) return {};
  return all.first(std::min(possible, most));
}

}  // namespace transnn::program
