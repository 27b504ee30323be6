#include "report/verdict.hpp"

#include <vector>

#include <fmt/core.h>

#include "report/html.hpp"

namespace transnn::report {

std::string answer_html(std::string_view question, std::string_view answer) {
  return fmt::format("<dt>{}</dt><dd>{}</dd>\n", question, answer);
}

std::string verdict_section(const Json& summary, const Json& checks, std::string_view answers) {
  const Json& bound = checks.at("transnn_bound");
  std::string headline = "No violation of the TransNN bound was found";
  if (is_violated(bound)) {
    headline = flag_at(bound, "guaranteed")
                   ? "The TransNN bound is violated, although theory guarantees it"
                   : "The TransNN bound is violated; theory does not promise it here";
  } else if (text_at(bound, "decided_by") == "exact") {
    headline = "The TransNN bound holds in this experiment, by the exact law";
  }
  std::vector<std::string> others;
  for (const auto& check : checks.items()) {
    if (check.key() != "transnn_bound" && is_violated(check.value())) {
      others.push_back(claim_html(check.key()));
    }
  }
  std::string warning;
  if (!others.empty()) {
    warning =
        fmt::format("<p class=\"warning\">{}: {}. See <a href=\"#checks\">the checks</a>.</p>\n",
                    is_violated(bound) ? "Also violated" : "But this is violated", listed(others));
  }
  if (flag_at(summary, "failed")) {
    warning += "<p class=\"warning\">A guaranteed or required check failed (exit status 3).</p>\n";
  }
  return fmt::format(
      "<section id=\"verdict\" class=\"{}\">\n<h2>{}</h2>\n{}<dl>\n{}</dl>\n</section>\n",
      is_violated(summary) ? "violated" : "consistent", headline, warning, answers);
}

std::string guarantee_answer(const Json& check, double confidence) {
  std::string text = "<b>No:</b> " + escape(text_at(check, "reason")) + ".";
  if (flag_at(check, "guaranteed")) {
    text =
        "<b>Yes.</b> The start is fixed or independent from node to node, which is what "
        "Proposition 2 of Gao and Caines needs.";
    if (is_violated(check)) {
      text += text_at(check, "decided_by") == "exact"
                  ? " So this violation points to a fault in the program. Please report it."
                  : fmt::format(
                        " So this is either a false alarm, as in at most {} of experiments, or a "
                        "fault in the program. Repeat it with another seed, and report it if the "
                        "violation stays.",
                        percent(1 - confidence));
    }
  }
  return answer_html("Is it guaranteed here?", text);
}

std::string claim_html(const std::string& name) {
  const std::size_t dot = name.find('.');
  const std::string check = name.substr(0, dot);
  std::string claim = escape(check);
  if (check == "transnn_bound") claim = "probability ≤ TransNN bound";
  if (check == "linear_bound") claim = "probability ≤ linear bound";
  if (check == "user_bound") claim = "probability ≤ your own bound";
  if (check == "exact_agreement") claim = "samples agree with the exact law";
  if (check == "cost_order") claim = "V<sub>0</sub> ≤ J<sub>1</sub> ≤ J<sub>2</sub>";
  return dot == std::string::npos ? claim : claim + " under " + label_html(name.substr(dot + 1));
}

std::string loosest_answer(const Json& check, std::string_view place) {
  const bool none = number_at(check, "max_gap") < 1e-12;
  return answer_html("Where is it loosest?",
                     none ? "Nowhere: no gap exceeds 10<sup>−12</sup>." : place);
}

std::string verdict_html(bool violated) {
  return violated ? "<b class=\"warning\">violated</b>" : "consistent";
}

std::string cell_html(const Json& cell) {
  return fmt::format("node {} at step {}", label_html(text_at(cell, "node")),
                     grouped(whole_at(cell, "step")));
}

std::string network_facts(const Json& network) {
  return fmt::format("{} · {}, {}{}", counted(whole_at(network, "nodes"), "node"),
                     counted(whole_at(network, "arcs"), "arc"),
                     flag_at(network, "directed") ? "directed" : "undirected",
                     flag_at(network, "temporal") ? ", time-varying" : "");
}

}  // namespace transnn::report
