// What became of the outbreaks, and who is at risk.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "analysis/lead.hpp"
#include "analysis/wording.hpp"
#include "console/text.hpp"
#include "methods/bounds.hpp"
#include "settings/grid.hpp"
#include "settings/short_labels.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

std::string chance_text(const Estimate& estimate) {
  return fmt::format("{} [{}, {}]", figure(estimate.value), figure(estimate.interval.lower),
                     figure(estimate.interval.upper));
}

// As `mean_text`, but a large number of steps is written out.
std::string mean_steps_text(const Estimate& steps) {
  const auto whole = [](double number) {
    return grouped(static_cast<std::uint64_t>(std::llround(number)));
  };
  if (steps.interval.upper < 9999) return mean_text(steps);
  return fmt::format("{} (approximately {} to {})", whole(steps.value), whole(steps.interval.lower),
                     whole(steps.interval.upper));
}

std::string given_text(const Result& result) {
  if (!result.given || result.given->final_size == 0) return "";
  const Given& given = *result.given;
  const char* const picked = result.comparison               ? " without control"
                             : !result.scenario_runs.empty() ? " in the baseline"
                                                             : "";
  return labelled(
      "Given",
      fmt::format("{}: the chance of a final size of at least {}{}. {} of the {} "
                  "met that, and every other figure is of those alone",
                  chance_text(given.probability), grouped(given.final_size), picked,
                  grouped(given.trajectories), counted(result.trajectories, "trajectory")));
}

std::string take_off_text(const Result& result, const OutbreakFigures& outbreak) {
  if (!shows_take_off(result)) return "";
  std::string text =
      labelled("Take-off", fmt::format("{}: the chance that {}{}", chance_text(outbreak.take_off),
                                       take_off_event(outbreak, result),
                                       result.comparison ? ", without control" : ""));
  if (!outbreak.take_off_attack) return text;
  const double nodes = outbreak.take_off_attack->value * static_cast<double>(result.network.nodes);
  return text + labelled("If it takes off",
                         fmt::format("it reaches {} of the nodes, or about {}, on average",
                                     mean_text(*outbreak.take_off_attack),
                                     grouped(static_cast<std::uint64_t>(std::llround(nodes)))));
}

std::string attack_text(const Result& result, const OutbreakFigures& outbreak) {
  if (!outbreak.attack) return "";
  return labelled("Attack rate",
                  fmt::format("{}; {}the share of nodes ever infected", mean_text(*outbreak.attack),
                              bounds_text(result, Subject::ever)));
}

std::string risk_text(const Result& result, const OutbreakFigures& outbreak) {
  constexpr std::size_t most_nodes = 5;
  constexpr std::size_t most_groups = 12;
  std::vector<std::string> nodes;
  for (const NodeRisk& risk : outbreak.most_at_risk) {
    if (nodes.size() < most_nodes)
      nodes.push_back(fmt::format("{} ({:.3g})", risk.node, risk.chance.value));
  }
  std::string text;
  if (!nodes.empty()) {
    text =
        labelled("Most at risk",
                 fmt::format("{} {}, by the chance of {}", nodes.size() == 1 ? "node" : "nodes",
                             listed(nodes, "and"),
                             outbreak.attack ? "catching it" : "being infected at the last step"));
  }
  const std::vector<GroupRow> rows = groups_by_risk(result);
  std::vector<std::string> groups;
  for (const GroupRow& row : std::span(rows).first(std::min(rows.size(), most_groups))) {
    groups.push_back(
        fmt::format("{} ({:.3g})", result.recordings.group_names[row.group], row.attack.value));
  }
  if (rows.size() > most_groups) groups.push_back(grouped(rows.size() - most_groups) + " more");
  if (groups.empty()) return text;
  return text + labelled("By group", fmt::format("{} {}, by the share ever infected",
                                                 result.recordings.groups, listed(groups, "and")));
}

std::string spread_text(const Result& result, const OutbreakFigures& outbreak) {
  const Estimate offspring = outbreak.reproduction_number.value_or(no_estimate);
  const Estimate time = outbreak.generation_time.value_or(no_estimate);
  if (std::isnan(offspring.value)) return "";
  std::string text =
      labelled("Reproduction", mean_text(offspring) + " infections by a first case, on average");
  if (std::isnan(time.value)) return text;
  text += labelled("Generation time",
                   fmt::format("{} steps{} from an infector's infection to one that it causes",
                               mean_steps_text(time), clock_note(time.value, result.step_seconds)));
  const RecordedTables& tables = result.epidemic().recorded;
  const bool by_group = !tables.group_transmissions.empty();
  const auto& names = by_group ? result.recordings.group_names : result.recordings.labels;
  std::vector<std::string> routes;
  for (const Transmission& pair :
       commonest(by_group ? tables.group_transmissions : tables.transmissions, 4)) {
    routes.push_back(
        fmt::format("{} to {} ({:.3g})", names[pair.source], names[pair.target], pair.infections));
  }
  if (routes.empty()) return text;
  return text + labelled("Main routes", fmt::format("from {} {}, by the infections in a trajectory",
                                                    by_group ? result.recordings.groups : "node",
                                                    listed(routes, "and")));
}

std::string peak_text(const Result& result, const OutbreakFigures& outbreak) {
  if (!outbreak.attack || !outbreak.peak_height || !outbreak.peak_step) return "";
  return labelled(
      "Peak", fmt::format("{} of the nodes, at step {}, on average{}",
                          mean_text(*outbreak.peak_height), mean_steps_text(*outbreak.peak_step),
                          clock_note(outbreak.peak_step->value, result.step_seconds)));
}

std::string cut_short_text(const Result& result, const OutbreakFigures& outbreak) {
  std::vector<std::string> figures;
  // With importation, more steps would always raise these two.
  if (outbreak.attack && result.settings["model"]["importation"].is_null())
    figures = {"the attack rate", "the peak"};
  if (outbreak.reproduction_number) {
    figures.insert(figures.end(), {"the reproduction number", "the generation time"});
  }
  const std::string running = still_running_clause(result);
  if (running.empty() || figures.empty()) return "";
  return labelled("Cut short",
                  fmt::format("{}, so more steps can raise {}", running, listed(figures, "and")));
}

// The least and the largest of a column, each with its point. Empty if no point has it.
std::string extremes_text(const SweepResult& sweep, double (*value)(const SweepRow&)) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < sweep.table.size(); ++row) {
    if (!std::isnan(value(sweep.table[row]))) rows.push_back(row);
  }
  if (rows.empty()) return "";
  const auto at = [&](std::size_t row) {
    std::vector<std::string> settings;
    for (const std::size_t position : point_positions(sweep.axes, row)) {
      const Axis& axis = sweep.axes[settings.size()];
      const auto* number = axis.shown[position].as<double>();
      settings.push_back(
          fmt::format("{} = {}", axis.key,
                      number != nullptr ? figure(*number) : short_labels(axis.shown)[position]));
    }
    return fmt::format("{} at {}", figure(value(sweep.table[row])), fmt::join(settings, ", "));
  };
  const auto [least, most] =
      std::ranges::minmax(rows, {}, [&](std::size_t row) { return value(sweep.table[row]); });
  if (value(sweep.table[least]) == value(sweep.table[most]))
    return figure(value(sweep.table[most])) + " throughout";
  return fmt::format("from {}, to {}", at(least), at(most));
}

}  // namespace

std::string mean_text(const Estimate& estimate) {
  return fmt::format("{} (approximately {} to {})", figure(estimate.value),
                     figure(estimate.interval.lower), figure(estimate.interval.upper));
}

std::string bounds_text(const Result& result, Subject subject) {
  std::string text;
  for (const auto& [name, bound] : result.epidemic().bounds) {
    const BoundRow& row = *find_bound(name);
    if (row.subject != subject || !shows_bound(result, name)) continue;
    text += fmt::format("{} bound {}; ", row.title, figure(bound.mean.back()));
  }
  return text;
}

std::string outbreak_text(const Result& result) {
  if (!result.outbreak) return "";
  const OutbreakFigures& outbreak = *result.outbreak;
  const bool names_risks = leads_with_outbreak(result) || !result.recordings.groups.empty();
  return given_text(result) + sightings_text(result) + take_off_text(result, outbreak) +
         attack_text(result, outbreak) + (names_risks ? risk_text(result, outbreak) : "") +
         spread_text(result, outbreak) + peak_text(result, outbreak) +
         cut_short_text(result, outbreak);
}

std::string outbreak_text(const SweepResult& sweep) {
  const SweepLead lead = lead_of(sweep);
  if (lead == SweepLead::bounds) return "";
  const auto line = [&](std::string_view label, double (*value)(const SweepRow&)) {
    return labelled(label, extremes_text(sweep, value));
  };
  std::string text = lead == SweepLead::attack
                         ? line("Attack rate", [](const SweepRow& row) { return row.attack.value; })
                         : line("Prevalence", [](const SweepRow& row) { return row.prevalence; });
  std::string given =
      line("Log-likelihood", [](const SweepRow& row) { return row.log_likelihood.value; });
  if (given.empty())
    given = line("Chance of given", [](const SweepRow& row) { return row.given.value; });
  text += given.empty() ? line("Take-off", [](const SweepRow& row) { return row.take_off.value; })
                        : given;
  text += labelled("Too few", too_few_clause(sweep));
  text += line("Reproduction", [](const SweepRow& row) { return row.reproduction_number.value; });
  return text + line("Spectral radius", [](const SweepRow& row) { return row.spectral_radius; });
}

}  // namespace transnn::program
