#include <fmt/format.h>

#include "analysis/scenario_wording.hpp"
#include "analysis/spreader_wording.hpp"
#include "console/text.hpp"

namespace transnn {
namespace program {
namespace {

std::string leaders_text(std::string_view label, const SpreadersResult& result,
                         const SpreaderTable& table, std::string_view noun) {
  std::string text;
  for (const std::size_t place : table.leaders(5)) {
    const SpreaderRow& row = table.rows[place];
    text += labelled(
        text.empty() ? label : "",
        fmt::format("{}: {} {} {}, rank {}", table.names[place], quantity_text(row.size.value),
                    size_unit(result), quantities_text(row.size.interval), open_ranks_text(row)));
  }
  return text.empty() ? "" : text + labelled("", ranks_clause(table, noun));
}

}  // namespace
}  // namespace program

std::string summary_text(const SpreadersResult& result) {
  using namespace program;
  return framed(result, result,
                leaders_text("Spreaders", result, result.nodes, "node") +
                    leaders_text("Groups", result, result.groups, "group") +
                    labelled("Random case",
                             fmt::format("{} {} on average", quantity_text(mean_size(result.nodes)),
                                         size_unit(result))) +
                    labelled("Method", method_clause(result)) + "\n" +
                    setup_text(result.network, result.settings, result.trajectories, result.steps,
                               result.step_seconds, every_start),
                "");
}

}  // namespace transnn
