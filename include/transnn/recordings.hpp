#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "transnn/records.hpp"
#include "transnn/value.hpp"

// The parts of a result that the keys of [output] and [given] ask for.
namespace transnn {

/// What the keys of [given] left of the trajectories.
struct Given {
  std::uint32_t final_size = 0;
  std::uint64_t trajectories = 0;  ///< Those that met the condition.
  /// Of that final size, given any observations, with its Clopper-Pearson interval.
  Estimate probability{};
  /// How many independent trajectories they are worth.
  double effective = 0;
  /// Of all that is given, and the same by the exact chain.
  Estimate log_likelihood{};
  double exact_log_likelihood = std::numeric_limits<double>::quiet_NaN();
};

/// A row of groups.csv.
struct GroupRow : GroupStep {
  std::size_t step = 0;
  std::uint32_t group = 0;  ///< A place in `Recordings::group_names`.
  std::uint64_t nodes = 0;
};

/// The tables of one epidemic. Those that were not asked for are empty.
struct RecordedTables {
  /// By step, and then by group.
  std::vector<GroupRow> groups{};
  /// Between places in `Recordings::labels`.
  std::vector<Transmission> transmissions{};
  /// Between places in `Recordings::group_names`.
  std::vector<Transmission> group_transmissions{};
  std::vector<Generation> generations{};
  /// For each of `Result::step_rows`.
  std::vector<double> reproduction{};
};

/// A CSV file whose rows were written as they were drawn. `sheets` gives it as a table.
struct RowFile {
  std::uint64_t rows = 0;
  /// Its bytes, where the result is in memory. Otherwise they are at `path`.
  std::shared_ptr<const std::string> text{};
  std::filesystem::path path{};
  /// Of what was written there, if that is known.
  std::optional<std::uint64_t> hash{};
};

/// A row of curves.csv.
struct CurvePoint {
  std::uint64_t trajectory = 0;
  std::size_t step = 0;
  std::uint32_t infected = 0;
};

/// What a run recorded.
struct Recordings {
  /// The attribute of output.groups.
  std::string groups{};
  bool transmissions = false;
  /// Whether it has final_size.csv, which SIS has only with output.take_off or given.final_size.
  bool final_sizes = false;
  /// By their paths within the result's folder.
  std::vector<Named<RowFile>> row_files{};
  std::vector<std::string> group_names{};
  /// With `transmissions`: the nodes, of which a loaded result has those that the files name.
  std::vector<std::string> labels{};
  /// The start of curves.csv, which the report draws.
  std::vector<CurvePoint> fan{};
};

}  // namespace transnn
