#pragma once

#include <string>
#include <string_view>

#include "report/data.hpp"

// The page's words and tables. Strings are HTML, but for names of checks.

namespace transnn::report {

/// What differs between the page of a run and that of a sweep.
struct PageText {
  std::string facts{};     ///< One line under the title.
  std::string sections{};  ///< From the answer to the last chart.
};

PageText run_text(const Result& result);
PageText sweep_text(const SweepResult& sweep);

/// The answers and the section of a run with control.
std::string control_answers(const Comparison& comparison);
std::string control_section(const Comparison& comparison, double confidence);

/// Costs this close, relative to their size, are a tie.
inline constexpr double tie_tolerance = 1e-9;

/// The bound that the page opens with, and its check.
struct MainBound {
  BoundRow row;
  const Finding& check;
};

/// The first bound on ever being infected, which is what matters with immunity, or else the first
/// of all. Throws `InputError` if no bound was checked.
MainBound main_bound(const Findings& checks);

/// `not_computed` for a bound that is not among them.
double bound_value(const ByBound& values, const BoundRow& bound);

inline bool is_violated(const Finding& check) { return check.verdict == Verdict::violated; }
inline bool is_exact(const Finding& check) {
  return check.gaps && check.gaps->decided_by == "exact";
}

/// One question of the page's opening, with its answer. Without an answer it is left out.
std::string answer_html(std::string_view question, std::string_view answer);

/// The page's opening: a headline from the checks, over the answers.
std::string verdict_section(const Summary& summary, const Findings& checks,
                            std::string_view answers);

/// Whether theory promises the bound, and what to make of a violation if it does.
std::string guarantee_answer(const MainBound& bound, double confidence);

/// "Where is it loosest?", with `place` as the answer unless the largest gap is only rounding.
std::string loosest_answer(double max_gap, std::string_view place);

/// The table of all checks, with the clearest case of each violation. `note` is added below.
std::string checks_section(const Findings& checks, std::string_view note);

std::string verdict_html(Verdict verdict);

/// "node a at step 3".
std::string cell_html(const CellEvidence& cell);

/// "12 nodes · 46 arcs, undirected".
std::string network_facts(const NetworkFacts& network);

}  // namespace transnn::report
