#pragma once

#include <string>
#include <string_view>

#include "methods/bounds.hpp"
#include "transnn/job.hpp"

// The parts of what a job prints. All of it is whole lines, safe for a terminal.
namespace transnn::program {

/// `text` beside its label, wrapped to the width of a terminal.
std::string labelled(std::string_view label, std::string_view text);

/// `body` between the description and the speed and files. `sampling` follows the whole time.
std::string framed(const Summary& summary, const Provenance& provenance, const std::string& body,
                   const std::string& sampling);

inline constexpr std::string_view every_start = "each node alone";

/// The network, model, start and samples. `settings` are as in `Summary`. `start` replaces their
/// first cases.
std::string setup_text(const NetworkFacts& network, const Value& settings,
                       std::uint64_t trajectories, std::size_t steps,
                       std::optional<double> step_seconds, std::string_view start = {});
/// Clauses on the periods or the states among the keys of `model`, each after "; ".
std::string periods_text(const Value& model);
/// The share of the nodes in each state of a table, at the last step.
std::string final_states_text(const Result& result);
std::string offspring_text(const std::optional<Offspring>& offspring);
/// The chance and size of an outbreak, who is at risk and how it spreads; or their ranges.
std::string outbreak_text(const Result& result);
std::string outbreak_text(const SweepResult& sweep);
/// The likelihood of what was seen, how far to trust the run, the first case and the forecast.
std::string sightings_text(const Result& result);
std::string grid_text(const SweepResult& sweep);
/// Each begins with an empty line, unless there are no measures or scenarios.
std::string scenarios_text(const Result& result);
std::string scenarios_text(const SweepResult& sweep);
std::string checks_text(const Summary& summary, const Findings& checks);
std::string policies_text(const Comparison& comparison, bool with_transnn_cost);
/// It begins with an empty line, unless there are no policies.
std::string policies_text(const SweepResult& sweep);

/// For --dry-run.
std::string forecast_text(const Forecast& forecast, std::string_view start = {});

std::string fit_forecast_text(const Forecast& forecast);

/// The interval of a mean over trajectories can miss outcomes that are too rare to have been drawn.
std::string mean_text(const Estimate& estimate);
/// Such as "TransNN bound 0.4; pair bound 0.2; ".
std::string bounds_text(const Result& result, Subject subject);

/// Four digits.
std::string figure(double number);

}  // namespace transnn::program
