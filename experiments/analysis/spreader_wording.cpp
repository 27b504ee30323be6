#include "analysis/spreader_wording.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/scenario_wording.hpp"
#include "support/words.hpp"

namespace transnn::program {

std::string size_unit(const SpreadersResult& result) {
  return averted_unit(row_of(result.process).immunity, result.network.nodes).name;
}

std::string method_clause(const SpreadersResult& result) {
  if (result.method == SpreaderMethod::backward) {
    return fmt::format(
        "searched backward from {}; each search finds all who would have infected that node",
        counted(result.trajectories, "random node"));
  }
  return fmt::format("sampled forward, {} from each node, since {}",
                     counted(result.trajectories / result.network.nodes, "epidemic"),
                     result.forward_reason);
}

std::string ranks_clause(const SpreaderTable& table, std::string_view noun) {
  const std::vector<std::size_t> leaders = table.leaders(table.rows.size());
  const auto is_open = [&](std::size_t place) {
    return table.rows[place].best_rank < table.rows[place].worst_rank;
  };
  const auto first_open = std::ranges::find_if(leaders, is_open);
  if (first_open == leaders.end()) return fmt::format("the intervals settle every {}'s rank", noun);
  const SpreaderRow& row = table.rows[*first_open];
  const auto rivals = std::ranges::count_if(
      table.rows, [&](const SpreaderRow& other) { return other.best_rank <= row.rank; });
  return fmt::format(
      "the intervals {}cannot tell which of {} has rank {}; more trajectories narrow them",
      row.rank == 1   ? ""
      : row.rank == 2 ? "settle rank 1, but "
                      : fmt::format("settle ranks 1 to {}, but ", row.rank - 1),
      counted(static_cast<std::size_t>(rivals) + 1 - row.rank, noun), row.rank);
}

std::string open_ranks_text(const SpreaderRow& row) {
  if (row.best_rank == row.worst_rank) return grouped(row.rank);
  return fmt::format("{} to {}", grouped(row.best_rank), grouped(row.worst_rank));
}

double mean_size(const SpreaderTable& table) {
  double sum = 0;
  for (const SpreaderRow& row : table.rows) sum += row.size.value;
  return sum / static_cast<double>(table.rows.size());
}

}  // namespace transnn::program
