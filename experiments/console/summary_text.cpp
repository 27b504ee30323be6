#include <fmt/format.h>

#include <cmath>

#include "analysis/lead.hpp"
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

std::string prevalence_text(const Result& result) {
  const StepSummary& last = result.epidemic().steps.back();
  const std::vector<double>& exact = result.exact_prevalence;
  return labelled("Prevalence",
                  fmt::format("{} at {}{}{}", mean_text({last.prevalence, last.interval}),
                              last_step_text(result), result.comparison ? ", without control" : "",
                              exact.empty() ? "" : "; exact " + figure(exact.back()))) +
         labelled(
             "",
             fmt::format("{}{} in {:.3g}% of trajectories", bounds_text(result, Subject::infected),
                         can_revive(result) ? "nobody infectious" : "extinct", 100 * last.extinct));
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

}  // namespace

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

std::string figure(double number) {
  return std::isfinite(number) ? fmt::format("{:.4g}", number)
         : number < 0          ? "minus infinity"
                               : "infinite";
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
  const std::string outbreak = outbreak_text(result);
  const std::string scenarios = scenarios_text(result);
  const bool leads = leads_with_outbreak(result);
  std::string text = scenarios.empty() ? "" : scenarios.substr(1) + "\n";
  if (leads && !outbreak.empty()) text += outbreak + "\n";
  text += setup_text(result.network, result.settings, result.trajectories, result.steps,
                     result.step_seconds) +
          "\n" + prevalence_text(result) + (leads ? "" : outbreak) + final_states_text(result) +
          offspring_text(result.offspring);
  if (result.radius) text += labelled("Spectral radius", radius_text(result, *result.radius));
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
  const std::string outbreak = outbreak_text(sweep);
  return framed(sweep, sweep,
                outbreak + (outbreak.empty() ? "" : "\n") + grid_text(sweep) +
                    scenarios_text(sweep) + policies_text(sweep) + "\n" +
                    checks_text(sweep, sweep.checks),
                "");
}

}  // namespace transnn
