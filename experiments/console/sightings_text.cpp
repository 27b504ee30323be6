// What the terminal says of observations, in a run and in a fit.
#include <fmt/format.h>

#include <cmath>

#include "analysis/posterior.hpp"
#include "analysis/sightings.hpp"
#include "analysis/wording.hpp"
#include "console/text.hpp"
#include "support/words.hpp"

namespace transnn {
namespace program {
namespace {

std::string first_case_text(const Sightings& sightings, double effective) {
  std::vector<std::string> nodes;
  for (const FirstCase& one : likeliest_first_cases(sightings, 5)) {
    nodes.push_back(fmt::format("{} ({:.3g})", sightings.labels[one.node], one.chance.value));
  }
  if (nodes.empty()) return "";
  return labelled("First case", first_case_stands_out(sightings, effective)
                                    ? "most likely node " + listed(nodes, "or")
                                    : "no node stands out beyond chance");
}

std::string hidden_text(const Result& result, const Sightings& sightings) {
  std::vector<std::string> nodes;
  for (const auto& [node, chance] : sightings.hidden) {
    if (nodes.size() < 5) nodes.push_back(fmt::format("{} ({:.3g})", node, chance));
  }
  if (nodes.empty()) return "";
  return labelled("Hidden cases", fmt::format("{}: without a positive test, by the chance of {}",
                                              listed(nodes, "and"), hidden_event(result)));
}

std::string outlook_text(const Sightings& sightings, std::optional<double> step_seconds) {
  std::string text;
  for (const ForecastRow& row : rows_ahead(sightings)) {
    text += labelled(
        text.empty() ? "Forecast" : "",
        fmt::format("at step {}{}, a count of {} {} (90% between {} and {})", grouped(row.step),
                    clock_note(static_cast<double>(row.step), step_seconds), grouped(row.q50),
                    counted_text(sightings, row.q50 == 1), grouped(row.q05), grouped(row.q95)));
  }
  return text;
}

std::string doubts_text(const Sightings& sightings) {
  std::string text;
  for (const std::string& doubt : sightings.doubts) text += labelled("Take care", doubt);
  return text;
}

}  // namespace

std::string sightings_text(const Result& result) {
  if (!result.given || !result.sightings) return "";
  const Given& given = *result.given;
  const Sightings& sightings = *result.sightings;
  if (!sightings.has_observations()) return first_case_text(sightings, given.effective);
  const double exact = given.exact_log_likelihood;
  return labelled("Given", seen_text(sightings, result.step_seconds) +
                               ", and every figure is conditional on them") +
         labelled("Log-likelihood", mean_text(given.log_likelihood) +
                                        (std::isnan(exact) ? "" : "; exact " + figure(exact))) +
         labelled("Effective", effective_clause(result)) + doubts_text(sightings) +
         first_case_text(sightings, given.effective) + hidden_text(result, sightings) +
         outlook_text(sightings, result.step_seconds);
}

std::string fit_forecast_text(const Forecast& forecast) {
  std::vector<std::string> keys;
  for (const Named<Value>& prior : forecast.experiment.fit) keys.push_back(prior.name);
  const Effort& effort = forecast.effort;
  return labelled("Fit", fmt::format("{}, on {} over {}", listed(keys, "and"),
                                     counted(forecast.network.nodes, "node"),
                                     counted(forecast.steps, "step"))) +
         labelled(
             "Effort",
             fmt::format("about {} and {} on {}, with filters of {}{}", bytes_text(effort.bytes),
                         seconds_text(effort.seconds / forecast.threads),
                         counted(static_cast<std::uint64_t>(forecast.threads), "thread"),
                         counted(forecast.trajectories.front().second, "particle"),
                         forecast.experiment.sampling.particles
                             ? ""
                             : ". It takes longer in proportion to the particles that it comes to "
                               "need, which for precise counts can be hundreds of times as many")) +
         "\nThis was a dry run: nothing is written.\n";
}

}  // namespace program

std::string summary_text(const FitResult& result) {
  using namespace program;
  std::string text;
  for (const FittedKey& key : result.keys) {
    text += labelled(text.empty() ? "Posterior" : "",
                     fmt::format("{} = {} (90% between {:.4g} and {:.4g})", key.key,
                                 fitted_text(key, key.q50), key.q05, key.q95));
  }
  const Sightings& sightings = result.sightings;
  return framed(result, result,
                text + doubts_text(sightings) + first_case_text(sightings, result.effective_draws) +
                    outlook_text(sightings, result.step_seconds) + "\n" +
                    labelled("Given", seen_text(sightings, result.step_seconds)) +
                    labelled("Effective", effective_clause(result)) +
                    labelled("Log-evidence", figure(result.log_evidence) +
                                                 ": that of the likelihood's mean over the priors"),
                "");
}

}  // namespace transnn
