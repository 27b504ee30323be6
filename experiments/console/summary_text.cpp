#include <fmt/format.h>

#include <cmath>

#include "analysis/wording.hpp"
#include "console/text.hpp"
#include "methods/bounds.hpp"
#include "results/names.hpp"
#include "support/words.hpp"
#include "transnn/text.hpp"

namespace transnn {
namespace program {
namespace {

constexpr std::size_t label_width = 17;
constexpr std::size_t line_width = 100;

std::string estimate_text(const Estimate& estimate) {
  return fmt::format("{} [{}, {}]", figure(estimate.value), figure(estimate.interval.lower),
                     figure(estimate.interval.upper));
}

// The intervals of means over trajectories can miss outcomes that are too rare to have been drawn.
std::string mean_text(const Estimate& estimate) {
  return fmt::format("{} (approximately {} to {})", figure(estimate.value),
                     figure(estimate.interval.lower), figure(estimate.interval.upper));
}

// Such as "TransNN bound 0.4; pair bound 0.2; ".
std::string bounds_text(const Result& result, Subject subject) {
  std::string text;
  for (const auto& [name, bound] : result.epidemic().bounds) {
    const BoundRow& row = *find_bound(name);
    if (row.subject != subject || !shows_bound(result, name)) continue;
    text += fmt::format("{} bound {}; ", row.title, figure(bound.mean.back()));
  }
  return text;
}

std::string prevalence_text(const Result& result) {
  const StepSummary& last = result.epidemic().steps.back();
  const std::vector<double>& exact = result.exact_prevalence;
  return labelled("Prevalence",
                  fmt::format("{} at step {}{}{}", mean_text({last.prevalence, last.interval}),
                              result.steps, result.comparison ? ", without control" : "",
                              exact.empty() ? "" : "; exact " + figure(exact.back()))) +
         labelled("", fmt::format("{}{} in {:.3g}% of trajectories",
                                  bounds_text(result, Subject::infected),
                                  result.has_latency() ? "nobody infectious" : "extinct",
                                  100 * last.extinct));
}

std::string outbreak_text(const Result& result, const OutbreakFigures& outbreak) {
  std::string text;
  // It says nothing of an epidemic that starts large.
  constexpr double few_cases = 10;
  const std::vector<StepSummary>& steps = result.epidemic().steps;
  if (steps.front().prevalence * static_cast<double>(result.network.nodes) <= few_cases &&
      !std::isnan(outbreak.take_off.value)) {
    text +=
        labelled("Take-off", fmt::format("{}: the chance that {}", estimate_text(outbreak.take_off),
                                         take_off_event(outbreak, result.steps)));
  }
  if (!outbreak.attack || !outbreak.peak_height || !outbreak.peak_step) return text;
  text += labelled("Attack rate",
                   fmt::format("{}; {}the share of nodes ever infected",
                               mean_text(*outbreak.attack), bounds_text(result, Subject::ever)));
  text +=
      labelled("Peak", fmt::format("{} of the nodes, at step {}, on average{}",
                                   mean_text(*outbreak.peak_height), mean_text(*outbreak.peak_step),
                                   clock_note(outbreak.peak_step->value, result.step_seconds)));
  const std::string running =
      still_running_clause(outbreak.still_running, steps.back().extinct, result.steps);
  if (running.empty()) return text;
  return text +
         labelled("Cut short", running + ", so more steps can raise the attack rate and the peak");
}

std::string radius_text(const Result& result, const SpectralRadius& radius) {
  std::string text = radius.converged ? figure(radius.value)
                                      : fmt::format("between {} and {}", figure(radius.lower),
                                                    figure(radius.upper));
  if (radius.upper < 1) return text + ", below 1: the epidemic dies out exponentially fast";
  if (result.outlook() == Outlook::dies_out) {
    return text + ", but the pair radius is " + figure(result.pair_radius) +
           ", below 1: the epidemic dies out exponentially fast";
  }
  text += result.outlook() == Outlook::may_last
              ? ", above 1: the epidemic may last"
              : ", which does not settle whether the epidemic dies out";
  return std::isnan(result.pair_radius) ? text
                                        : text + "; pair radius " + figure(result.pair_radius);
}

std::string framed(const Summary& summary, const Provenance& provenance, const std::string& body,
                   const std::string& sampling) {
  const Timing& timing = summary.timing;
  const double speed = timing.node_steps_per_second / 1e9;
  const auto count = [](int number, const char* noun) {
    return counted(static_cast<std::uint64_t>(number), noun);
  };
  std::string text = summary.description.empty() ? "" : terminal_safe(summary.description) + "\n\n";
  text +=
      body + "\n" +
      labelled("Speed", fmt::format("{} in all{}; {} billion node-steps a second on {}{} ({})",
                                    seconds_text(timing.total_seconds), sampling,
                                    speed >= 999.5 && speed < 1e18
                                        ? grouped(static_cast<std::uint64_t>(std::llround(speed)))
                                        : fmt::format("{:.3g}", speed),
                                    summary.ranks == 1 ? "" : count(summary.ranks, "rank") + " of ",
                                    count(summary.threads, "thread"), summary.simd));
  if (provenance.folder.empty()) return text;
  // Paths are not wrapped, so that they can be copied.
  const auto path_line = [](std::string_view label, const std::filesystem::path& path) {
    return fmt::format("{:<{}}{}\n", label, label_width, terminal_safe(path.string()));
  };
  return text + path_line("Files", provenance.folder) +
         path_line("Report", provenance.folder / report_file);
}

}  // namespace

std::string figure(double number) {
  return std::isfinite(number) ? fmt::format("{:.4g}", number) : "infinite";
}

std::string labelled(std::string_view label, std::string_view text) {
  const std::string safe = terminal_safe(text);
  std::string lines;
  if (label.size() >= label_width) lines = std::string(std::exchange(label, "")) + "\n";
  for (std::string_view rest = safe; !rest.empty(); label = "") {
    const std::size_t room = line_width - label_width;
    const std::size_t end = rest.size() <= room ? rest.npos : rest.rfind(' ', room);
    lines += fmt::format("{:<{}}{}\n", label, label_width, rest.substr(0, end));
    rest.remove_prefix(end == rest.npos ? rest.size() : end + 1);
  }
  return lines;
}

}  // namespace program

std::string summary_text(const Result& result) {
  using namespace program;
  std::string text = setup_text(result.network, result.settings, result.trajectories, result.steps,
                                result.step_seconds) +
                     "\n" + prevalence_text(result);
  if (result.outbreak) text += outbreak_text(result, *result.outbreak);
  text += final_states_text(result) + offspring_text(result.offspring);
  if (result.radius) text += labelled("Spectral radius", radius_text(result, *result.radius));
  text += scenarios_text(result);
  if (const std::string checks = checks_text(result, all_checks(result)); !checks.empty()) {
    text += "\n" + checks;
  }
  if (result.comparison)
    text += "\n" + policies_text(*result.comparison, shows_bound(result, "transnn"));
  return framed(result, result, text,
                ", " + seconds_text(result.timing.sampling_seconds) + " sampling");
}

std::string summary_text(const SweepResult& sweep) {
  using namespace program;
  return framed(sweep, sweep,
                grid_text(sweep) + scenarios_text(sweep) + "\n" + checks_text(sweep, sweep.checks),
                "");
}

}  // namespace transnn
