#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "transnn/experiment.hpp"
#include "transnn/spreaders.hpp"

// `transnn spreaders`, as a call. Link `transnn::experiments`.
namespace transnn {

/// A row of spreaders.csv, or of spreader_groups.csv.
struct SpreaderRow {
  /// The mean final size or, for SIS, the infected node-steps.
  Estimate size{};
  /// From 1, by `size`; and the ranks that the intervals leave open.
  std::size_t rank = 0;
  std::size_t best_rank = 0;
  std::size_t worst_rank = 0;
  /// Of a node: how many it has a link to, and the sum of those links' chances in a mean step.
  std::size_t degree = 0;
  double strength = 0;
  std::size_t nodes = 1;
};

/// Nodes or groups, in the order of their names.
struct SpreaderTable {
  std::vector<std::string> names{};
  std::vector<SpreaderRow> rows{};

  /// The places of the first `count` by rank, or of all.
  std::vector<std::size_t> leaders(std::size_t count) const;
};

struct SpreadersResult : Summary, Provenance {
  Process process = Process::sis;
  std::size_t steps = 0;
  std::optional<double> step_seconds{};
  std::uint64_t seed = 0;
  SpreaderMethod method = SpreaderMethod::forward;
  std::string forward_reason{};
  /// The attribute of output.groups, if that is set.
  std::string grouped_by{};
  SpreaderTable nodes{};
  SpreaderTable groups{};
};

/// Every node as the first case, in memory. The experiment needs no start.
SpreadersResult spreaders(const Experiment& experiment, const Monitor& monitor = {});

/// The same with a folder or as a dry run. It has no checkpoints, shards or ranks.
std::variant<SpreadersResult, Forecast> spreaders_job(const Experiment& experiment,
                                                      const JobOptions& options,
                                                      const Monitor& monitor = {});

// As their namesakes for a `Result`.
std::vector<Sheet> sheets(const SpreadersResult& result);
std::string summary_json(const SpreadersResult& result);
std::string summary_text(const SpreadersResult& result);
std::string report_html(const SpreadersResult& result);
void save(const SpreadersResult& result, const std::filesystem::path& folder,
          Overwrite overwrite = Overwrite::no, const Monitor& monitor = {});
SpreadersResult load_spreaders(const std::filesystem::path& folder, const Monitor& monitor = {});

}  // namespace transnn
