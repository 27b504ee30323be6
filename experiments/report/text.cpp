#include "report/text.hpp"

#include <cmath>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/checks.hpp"
#include "report/html.hpp"

namespace transnn::report {
namespace {

constexpr double rounding_gap = 1e-12;

std::string bound_headline(const MainBound& bound) {
  const std::string_view title = bound.row.title;
  if (is_violated(bound.check)) {
    return fmt::format("The {} bound is violated{}", title,
                       bound.check.guaranteed ? ", although theory guarantees it"
                                              : "; theory does not promise it here");
  }
  return is_exact(bound.check)
             ? fmt::format("The {} bound holds in this experiment, by the exact law", title)
             : fmt::format("No violation of the {} bound was found", title);
}

bool declines_bounds(const Summary& summary) {
  return summary.settings["validate"]["bounds"] == false;
}

std::string no_bound_headline(const Summary& summary) {
  const bool is_given = !summary.settings["given"].is_null();
  return declines_bounds(summary) || is_given ? "No bound was computed"
                                              : "No bound is proven for this model";
}

/// What a check claims. Its name may end in ".<policy>".
std::string claim_html(const std::string& name) {
  const auto [check, policy] = program::split_check_name(name);
  return escape(program::check_words(check).claim) +
         (policy.empty() ? "" : " under " + label_html(policy));
}

std::string violation_note(const std::string& name, const Finding& check) {
  std::string where;
  if (const auto& costs = check.worst.costs) {
    where = fmt::format("for {}, {} should be at most {}", label_html(costs->policy),
                        decimal(costs->claimed_smaller, 7), decimal(costs->claimed_larger, 7));
  } else if (const auto& cell = check.worst.cell) {
    where =
        fmt::format("for {} the claim is {} and the probability {} (sampled: {})", cell_html(*cell),
                    decimal(cell->claimed), decimal(cell->probability), range_text(cell->interval));
  }
  return fmt::format(
      "<p>The clearest violation of “{}”: {}.{}</p>\n", claim_html(name), where,
      check.guaranteed ? "" : " It is not guaranteed: " + escape(check.reason) + ".");
}

std::string absent_bounds_html(const Summary& summary) {
  return fmt::format("{} bounds are {}.", summary.checks.empty() ? "The" : "Some",
                     escape(summary.absent_bounds));
}

}  // namespace

std::optional<MainBound> main_bound(const Summary& summary) {
  const std::vector<BoundRow> bounds = shown_bounds(summary);
  for (const Subject subject : {Subject::ever, Subject::infected}) {
    for (const BoundRow& bound : bounds) {
      if (bound.subject == subject)
        return MainBound{bound, *find_named(summary.checks, bound.check())};
    }
  }
  return std::nullopt;
}

std::string answer_html(std::string_view question, std::string_view answer) {
  return answer.empty() ? "" : fmt::format("<dt>{}</dt><dd>{}</dd>\n", question, answer);
}

std::string topic_html(std::string_view headline, std::string_view answers) {
  return fmt::format("<h2>{}</h2>\n<dl>\n{}</dl>\n", headline, answers);
}

std::string verdict_section(const Summary& summary, const Findings& checks, std::string_view topics,
                            std::string_view answers) {
  const std::optional<MainBound> bound = main_bound(summary);
  std::vector<std::string> others;
  bool unexpected = false;
  bool violated = false;
  for (const auto& [name, check] : shown_checks(summary, checks)) {
    if (!is_violated(check)) continue;
    violated = true;
    unexpected = unexpected || check.guaranteed;
    if (bound && name == bound->row.check()) continue;
    others.push_back(claim_html(name) + (check.guaranteed ? "" : " (not guaranteed here)"));
  }
  std::string warning;
  if (!others.empty()) {
    // No link: within a notebook's frame, it would lead to the notebook's own address.
    warning =
        fmt::format("<p class=\"warning\">{}: {}. See the checks below.</p>\n",
                    bound && is_violated(bound->check) ? "Also violated" : "But this is violated",
                    listed(others, "and"));
  }
  if (summary.failed) {
    warning += "<p class=\"warning\">A guaranteed or required check failed (exit status 3).</p>\n";
  } else if (unexpected) {
    warning +=
        "<p>Among this many checks, chance can explain a violation of this size, so the exit "
        "status is 0.</p>\n";
  }
  return fmt::format(
      "<section id=\"verdict\" class=\"{}\">\n{}<h2>{}</h2>\n{}<dl>\n{}</dl>\n{}</section>\n",
      violated ? "violated" : "consistent", violated ? "" : topics,
      bound ? bound_headline(*bound) : no_bound_headline(summary), warning, answers,
      violated ? topics : "");
}

std::string offspring_answer(const Result& result) {
  if (!result.offspring) return "";
  return answer_html(
      "How many does a case infect?",
      fmt::format("With everybody else susceptible and no measures, a random case would infect "
                  "<b>{}</b> of its neighbours on average. A case that was reached along a link "
                  "would infect <b>{}</b>, which on a large random network is R<sub>0</sub>.",
                  decimal(result.offspring->random_case, 3),
                  decimal(result.offspring->reached_case, 3)));
}

std::string gap_text(double gap) { return decimal(std::abs(gap) < rounding_gap ? 0 : gap, 3); }

std::string no_bound_answer(const Summary& summary) {
  std::vector<std::string> reasons;
  if (declines_bounds(summary)) reasons.emplace_back("<code>validate.bounds</code> is false.");
  if (!summary.network.links_known) reasons.emplace_back("Only the counts of this job are known.");
  for (const BoundRow& row : program::bound_rows()) {
    if (const Finding* check = find_named(summary.checks, row.check())) {
      reasons.push_back(fmt::format("For the {} bound, {}.", row.title, escape(check->reason)));
    }
  }
  if (!summary.absent_bounds.empty()) reasons.push_back(absent_bounds_html(summary));
  return answer_html("Why not?", fmt::format("{}", fmt::join(reasons, " ")));
}

std::string guarantee_answer(const MainBound& bound, double confidence) {
  std::string text =
      "<b>No:</b> " + escape(bound.check.reason) + ". Method, below, gives the conditions.";
  if (bound.check.guaranteed) {
    text = "<b>Yes.</b> The model meets the conditions of its proof; see Method, below.";
    if (is_violated(bound.check)) {
      text += is_exact(bound.check)
                  ? " So this violation points to a fault in the program. Please report it."
                  : fmt::format(
                        " So this is either a false alarm, as in at most {} of experiments, or a "
                        "fault in the program. Please report it if it stays with another seed.",
                        percent(1 - confidence));
    }
  }
  return answer_html("Is it guaranteed here?", text);
}

std::string loosest_answer(double max_gap, std::string_view place) {
  return answer_html("Where is it loosest?",
                     max_gap < rounding_gap ? "Nowhere: no gap exceeds 10<sup>−12</sup>." : place);
}

std::string checks_section(const Summary& summary, const Findings& checks, std::string_view note) {
  const TableRow header{
      "Claim",       "Verdict",  "Guaranteed",           "p-value",   "Points",    "Violated alone",
      "Largest gap", "Mean gap", "TransNN's gap closed", "Confirmed", "Undecided", "Violated"};
  std::vector<TableRow> rows;
  std::string violations;
  std::string left_out;
  for (const auto& [name, check] : checks) {
    if (!is_shown(summary, name, check)) {
      if (!program::split_check_name(name).policy.empty()) continue;
      left_out += fmt::format("<li>{}: {}.</li>\n", claim_html(name), escape(check.reason));
      continue;
    }
    TableRow row{claim_html(name), verdict_html(check.verdict), check.guaranteed ? "yes" : "no",
                 is_exact(check) ? "exact law" : decimal(check.p_value, 2)};
    if (const auto& across = check.across) {
      row.insert(row.end(), {grouped(across->points), grouped(across->violated_points),
                             gap_text(across->max_gap.value_or(not_computed))});
    } else if (const auto& gaps = check.gaps) {
      row.insert(row.end(), {"–", "–", gap_text(gaps->max_gap), gap_text(gaps->mean_gap),
                             percent(gaps->gap_closed), grouped(gaps->confirmed),
                             grouped(gaps->undecided), grouped(gaps->violated)});
    }
    row.resize(header.size(), "–");
    rows.push_back(std::move(row));
    if (is_violated(check)) violations += violation_note(name, check);
  }
  if (!left_out.empty()) {
    left_out = fmt::format(
        "<details id=\"unproven\"><summary>Claims that are not proven for this model are left "
        "out</summary>\n"
        "<ul>\n{}</ul>\n<p><code>validate.unproven = true</code> shows them.</p></details>\n",
        left_out);
  }
  return section_html(
      "checks", "Checks",
      (rows.empty() ? "" : table_html("checks-table", header, rows, 3)) + violations + left_out +
          (summary.absent_bounds.empty() ? "" : note_html(absent_bounds_html(summary))) +
          note_html(fmt::format(
              "“Consistent” means that no violation was found, not that there is none. {}", note)));
}

std::string verdict_html(Verdict verdict) {
  return verdict == Verdict::violated ? "<b class=\"warning\">violated</b>" : "consistent";
}

std::string cell_html(const CellEvidence& cell) {
  return fmt::format("node {} at step {}", label_html(cell.node), grouped(cell.step));
}

std::string network_facts(const NetworkFacts& network) {
  if (!network.links_known) return counted(network.nodes, "node");
  return fmt::format("{} · {}, {}{}", counted(network.nodes, "node"), counted(network.arcs, "arc"),
                     network.directed ? "directed" : "undirected",
                     network.temporal ? ", time-varying" : "");
}

}  // namespace transnn::report
