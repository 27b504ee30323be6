#pragma once

#include <string>
#include <string_view>

#include "report/json.hpp"

// The wording that runs and sweeps share. Strings are HTML, but for names of checks.

namespace transnn::report {

/// One question of the page's opening, with its answer.
std::string answer_html(std::string_view question, std::string_view answer);

/// The page's opening: a headline from the checks, over the answers.
std::string verdict_section(const Json& summary, const Json& checks, std::string_view answers);

/// Whether theory promises the TransNN bound, and what to make of a violation if it does.
std::string guarantee_answer(const Json& check, double confidence);

/// What a check claims. Its name may end in ".<policy>".
std::string claim_html(const std::string& name);

/// "Where is it loosest?", with `place` as the answer unless the largest gap is only rounding.
std::string loosest_answer(const Json& check, std::string_view place);

std::string verdict_html(bool violated);

/// "node a at step 3".
std::string cell_html(const Json& cell);

/// "12 nodes · 46 arcs, undirected".
std::string network_facts(const Json& network);

}  // namespace transnn::report
