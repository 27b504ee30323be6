#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "analysis/wording.hpp"
#include "report/data.hpp"
#include "results/form.hpp"

// The page's words and tables. Strings are HTML, but for names of checks.

namespace transnn::report {

using program::limits_of;
using program::value_of;

/// What differs between the page of a run and that of a sweep.
struct PageText {
  std::string facts{};     ///< One line under the title.
  std::string sections{};  ///< From the answer to the last chart.
};

/// The whole page. `data` is for its script.
std::string page_html(const Summary& summary, const Provenance& provenance, const PageText& text,
                      const Value& data);

PageText run_text(const Result& result);
PageText sweep_text(const SweepResult& sweep);

/// The part of the page's opening on the policies, and their section.
std::string control_topic(const Comparison& comparison);
std::string control_section(const Comparison& comparison, const Summary& summary);

/// Costs this close, relative to their size, are a tie.
inline constexpr double tie_tolerance = 1e-9;

/// Whether a sampled cost is so far above its error that others can be given as shares of it.
inline bool is_precise(const PolicyCost& cost) {
  const Interval interval = limits_of(cost).approximate;
  return interval.upper - interval.lower < cost.cost / 2;
}

/// The bound that the page opens with, and its check.
struct MainBound {
  BoundRow row;
  const Finding& check;
};

/// The first bound on ever being infected, which is what matters with immunity, or else the first
/// of all. It is one of those that are shown, and there may be none.
std::optional<MainBound> main_bound(const Summary& summary);

inline bool is_violated(const Finding& check) { return check.verdict == Verdict::violated; }
inline bool is_exact(const Finding& check) {
  return check.gaps && check.gaps->decided_by == "exact";
}

/// One question of the page's opening, with its answer. Without an answer it is left out.
std::string answer_html(std::string_view question, std::string_view answer);

/// A headline over some answers.
std::string topic_html(std::string_view headline, std::string_view answers);

/// The page's opening: these topics, and then the answers on the main bound under a headline from
/// the checks. After a violation, the bound comes first.
std::string verdict_section(const Summary& summary, const Findings& checks, std::string_view topics,
                            std::string_view answers);

/// "How many does a case infect?", on a static network.
std::string offspring_answer(const Result& result);

/// A gap that is only rounding is shown as 0.
std::string gap_text(double gap);

/// Takes the place of the answers on the main bound where there is none.
std::string no_bound_answer(const Summary& summary);

/// Whether theory promises the bound, and what to make of a violation if it does.
std::string guarantee_answer(const MainBound& bound, double confidence);

/// "Where is it loosest?", with `place` as the answer unless the largest gap is only rounding.
std::string loosest_answer(double max_gap, std::string_view place);

/// The table of the checks that are shown, with the clearest case of each violation. `note` is
/// added below.
std::string checks_section(const Summary& summary, const Findings& checks, std::string_view note);

std::string verdict_html(Verdict verdict);

/// "node a at step 3".
std::string cell_html(const CellEvidence& cell);

/// "12 nodes · 46 arcs, undirected".
std::string network_facts(const NetworkFacts& network);

}  // namespace transnn::report
