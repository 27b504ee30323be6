#include "analysis/scenario_wording.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "analysis/wording.hpp"
#include "settings/grid.hpp"
#include "support/words.hpp"
#include "transnn/orders.hpp"

namespace transnn::program {
namespace {

// `before` is the measure of that name in the baseline, if there is one to set beside it.
std::string cover_remark(const MeasureUse& measure, const MeasureUse* before = nullptr) {
  const bool differs = before != nullptr && before->covered != measure.covered;
  if (std::isnan(measure.days)) {
    return differs ? fmt::format(" ({} in the baseline)", quantity_text(before->covered)) : "";
  }
  return fmt::format(
      " ({} node-days with contacts{})", quantity_text(measure.days),
      differs ? fmt::format(", against {} in the baseline", quantity_text(before->days)) : "");
}

double baseline_burden(const Result& result) {
  const ScenarioFigures& baseline = result.scenarios.front().value;
  return row_of(result.process).immunity ? baseline.attack.value : baseline.infections;
}

// Such as "averts 12.3 cases [11.9, 12.7], 23% of the baseline's 53.4".
std::string effect_text(const Result& result, const Estimate& averted) {
  const auto [unit, scale] = averted_unit(result);
  const auto [lower, upper] = averted.interval;
  const auto number = [scale = scale](double value) { return quantity_text(scale * value); };
  if (lower <= 0 && upper >= 0) {
    return fmt::format("cannot be told from the baseline: it averts {} {} [{}, {}]",
                       number(averted.value), unit, number(lower), number(upper));
  }
  const bool helps = lower > 0;
  const double whole = baseline_burden(result);
  const double size = std::abs(averted.value);
  return fmt::format(
      "{} {} {} [{}, {}]{}", helps ? "averts" : "adds", number(size), unit,
      number(helps ? lower : -upper), number(helps ? upper : -lower),
      whole > 0 ? fmt::format(", {}% of the baseline's {}",
                              quantity_text(std::round(1000 * size / whole) / 10), number(whole))
                : "");
}

std::string cost_text(const ScenarioFigures& own, const ScenarioFigures& baseline) {
  std::vector<std::string> parts;
  std::vector<std::string> idle;
  for (const auto& [name, measure] : own.measures) {
    if (measure.fired == 0) {
      if (measure.budget != 0U) idle.push_back(name);
      continue;
    }
    parts.push_back(fmt::format("{} node-steps by {}{}", quantity_text(measure.covered), name,
                                cover_remark(measure, find_named(baseline.measures, name))));
  }
  std::string text = parts.empty() ? "covers nobody" : "covers " + listed(parts, "and");
  return idle.empty() ? text : fmt::format("{}; {} never fired", text, listed(idle, "and"));
}

// An epidemic that is only slower looks smaller at step T.
std::string delay_text(const Result& baseline, const Result& own) {
  constexpr double noticeable = 0.01;
  const double running = own.outbreak.value_or(OutbreakFigures{}).still_running;
  const double more = running - baseline.outbreak.value_or(OutbreakFigures{}).still_running;
  if (!row_of(baseline.process).immunity || !(more > noticeable)) return "";
  return fmt::format("; it may only put some cases off, since {}", still_running_clause(own));
}

// The least and the most that a scenario averts at any point, and where the most is.
std::string swept_effect_text(const SweepResult& sweep, const std::string& name) {
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  std::size_t best = 0;
  std::size_t undecided = 0;
  std::string unit;
  for (std::size_t point = 0; point < sweep.table.size(); ++point) {
    const SweepRow& row = sweep.table[point];
    const ScenarioFigures* own = find_named(row.scenarios, name);
    if (own == nullptr) continue;
    const AvertedUnit units = averted_unit(!std::isnan(row.attack.value), row.nodes);
    if (!unit.empty() && unit != units.name) return "averts what sweep.csv says, in two units";
    unit = units.name;
    const double averted = units.scale * own->averted.value;
    least = std::min(least, averted);
    if (averted > most) best = point;
    most = std::max(most, averted);
    undecided += own->averted.interval.lower <= 0 && own->averted.interval.upper >= 0 ? 1 : 0;
  }
  const std::string doubt =
      undecided == 0
          ? ""
          : fmt::format("; at {} it cannot be told from the baseline", counted(undecided, "point"));
  if (least == most)
    return fmt::format("averts {} {} throughout{}", quantity_text(most), unit, doubt);
  // Any other value may be long, or the path of a file.
  const bool numeric = std::ranges::all_of(
      point_values(sweep, best), [](const Value& value) { return value.number().has_value(); });
  return fmt::format(
      "averts {} to {} {}, and most at {}{}", quantity_text(least), quantity_text(most), unit,
      numeric ? point_text(sweep.axes, best) : fmt::format("point {}", best + 1), doubt);
}

// Such as "3.2 [2.9, 3.5] more than by degree".
std::string gain_text(const Estimate& gain, std::string_view other) {
  if (gain.interval.lower == 0 && gain.interval.upper == 0)
    return fmt::format("as many as {}", other);
  return fmt::format("{} {} more than {}", quantity_text(gain.value),
                     quantities_text(gain.interval), other);
}

std::string choice_clause(const MeasureFigures& measure, const OrderChoice& choice,
                          const std::string& unit) {
  std::string text = fmt::format("goes to {}", counted(measure.budget.value_or(0), "node"));
  if (!choice.no_search_reason.empty()) {
    text += fmt::format(" by the order {}. Only the simple orders were raced, since {}",
                        choice.winner, choice.no_search_reason);
  } else if (std::ranges::count(orderings, choice.winner, [](auto& row) { return row.first; }) >
             0) {
    text += fmt::format(" by the order {}, which the search did not beat", choice.winner);
  } else {
    text += " that a search found";
  }
  text += fmt::format(". In {} the plan leaves {} {} {} and averts {} {}, which is {}, and {}",
                      counted(choice.trajectories, "further trajectory"),
                      quantity_text(choice.cost.value), unit, quantities_text(choice.cost.interval),
                      quantity_text(choice.averted.value), quantities_text(choice.averted.interval),
                      gain_text(choice.over_degree, "by degree"),
                      gain_text(choice.over_random, "at random"));
  if (!choice.no_search_reason.empty()) return text;
  if (!choice.no_floor_reason.empty()) {
    return fmt::format("{}. No floor under all plans is proven, since {}", text,
                       choice.no_floor_reason);
  }
  const double proven = measure.floor.interval.lower;
  return fmt::format(
      "{}. No plan leaves fewer than {} (the proven floor; its estimate is {}), so the best "
      "possible plan averts at most about {} more",
      text, quantity_text(proven), quantity_text(measure.floor.value),
      quantity_text(choice.cost.value - proven));
}

}  // namespace

std::string quantity_text(double value) {
  if (std::abs(value) < 1000) return fmt::format("{:.4g}", value + 0.0);
  return (value < 0 ? "-" : "") + grouped(static_cast<std::uint64_t>(std::round(std::abs(value))));
}

std::string quantities_text(Interval interval) {
  return fmt::format("[{}, {}]", quantity_text(interval.lower), quantity_text(interval.upper));
}

std::vector<Named<std::string>> choice_clauses(const Result& result) {
  std::vector<Named<std::string>> clauses;
  for (const auto& [name, measure] : result.measures) {
    if (!measure.choice) continue;
    clauses.push_back({name, choice_clause(measure, *measure.choice, averted_unit(result).name)});
  }
  for (std::size_t index = 0; index < result.scenario_runs.size(); ++index) {
    for (auto& [name, clause] : choice_clauses(*result.scenario_runs[index])) {
      clauses.push_back(
          {fmt::format("{} in {}", name, result.scenarios[index + 1].name), std::move(clause)});
    }
  }
  return clauses;
}

AvertedUnit averted_unit(bool by_attack, std::size_t nodes) {
  if (by_attack) return {"cases", static_cast<double>(nodes)};
  return {"infected node-steps", 1};
}

AvertedUnit averted_unit(const Result& result) {
  return averted_unit(row_of(result.process).immunity, result.network.nodes);
}

std::string measure_clause(const MeasureFigures& measure) {
  if (measure.budget == 0U) return "has a budget of 0, so it covers nobody";
  if (measure.fired == 0) return "never fired: it covered nobody in any trajectory";
  std::string text = fmt::format("covers {} node-steps on average{}",
                                 quantity_text(measure.covered), cover_remark(measure));
  if (measure.fired == 1) return text;
  return fmt::format("{}, and fires in {:.4g}% of the trajectories", text, 100 * measure.fired);
}

std::string scenario_clause(const Result& result, std::size_t index) {
  const ScenarioFigures& own = result.scenarios[index].value;
  const ScenarioFigures& baseline = result.scenarios.front().value;
  std::string text = effect_text(result, own.averted);
  if (!own.measures.empty() || !baseline.measures.empty()) {
    text += ", and " + cost_text(own, baseline);
  }
  return text + delay_text(result, *result.scenario_runs[index - 1]);
}

std::string best_scenario_clause(const Result& result) {
  const auto& [name, best] = *std::ranges::max_element(
      result.scenarios, {}, [](const auto& scenario) { return scenario.value.averted.value; });
  if (!(best.averted.interval.lower > 0)) return "no scenario is shown to beat the baseline";
  const auto [unit, scale] = averted_unit(result);
  return fmt::format(
      "{} averts {}{} {}{}", name, result.scenarios.size() > 2 ? "most, " : "",
      quantity_text(scale * best.averted.value), unit,
      best.ties.empty() ? "" : ", but cannot be told from " + listed(best.ties, "or"));
}

std::string ties_clause(const Scenarios& scenarios) {
  std::vector<std::string> pairs;
  for (std::size_t index = 1; index < scenarios.size(); ++index) {
    std::vector<std::string> later;
    for (std::size_t other = index + 1; other < scenarios.size(); ++other) {
      const std::string& name = scenarios[other].name;
      if (std::ranges::count(scenarios[index].value.ties, name) > 0) later.push_back(name);
    }
    if (later.empty()) continue;
    pairs.push_back(fmt::format("{} from {}", scenarios[index].name, listed(later, "or")));
  }
  if (pairs.empty()) return "";
  return fmt::format("the samples cannot tell {}", fmt::join(pairs, ", nor "));
}

std::vector<Named<std::string>> sweep_scenario_clauses(const SweepResult& sweep) {
  std::vector<Named<std::string>> clauses;
  for (const auto& scenario : sweep.scenarios) {
    std::vector<std::string> parts;
    if (&scenario != &sweep.scenarios.front()) {
      parts.push_back(swept_effect_text(sweep, scenario.name));
    }
    for (const std::string& name : scenario.value) {
      const auto idle = std::ranges::count_if(sweep.table, [&](const SweepRow& row) {
        const ScenarioFigures* own = find_named(row.scenarios, scenario.name);
        const MeasureFigures* measure = own != nullptr ? find_named(own->measures, name) : nullptr;
        return measure != nullptr && measure->covered == 0;
      });
      if (idle == 0) continue;
      parts.push_back(fmt::format("has the measure {}, which covers nobody at {}", name,
                                  counted(static_cast<std::uint64_t>(idle), "point")));
    }
    if (parts.empty()) continue;
    clauses.push_back({scenario.name, fmt::format("{}", fmt::join(parts, "; it "))});
  }
  return clauses;
}

}  // namespace transnn::program
