#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "plan/recording.hpp"
#include "results/form.hpp"
#include "results/ownership.hpp"

// The files whose rows grow with the trajectories. A job appends to them as it samples, and they
// are read only when somebody asks for their cells.
namespace transnn::program {

struct RowColumn {
  enum class Content { whole, real, node, state };

  std::string_view name;
  std::string_view meaning;
  Content holds = Content::whole;
  bool needs_control = false;
};

struct RowKind {
  std::string_view file;
  CounterName<TrajectoryRows> counter;
  std::uint64_t Recorded::*wanted;
  /// In the order of the counter's.
  std::vector<RowColumn> columns;
};

std::span<const RowKind> row_kinds();

/// One such file of a run.
struct RowTarget {
  std::string file;  ///< Within the run's folder.
  const RowKind* kind;
  RowFolder source;
};
std::vector<RowTarget> row_targets(const Plan& plan);

/// Adds the forms of those in one epidemic's folder.
void add_row_forms(std::vector<Form>& all, const fs::path& folder, Result& result);

/// Notes that a result's files now lie in `folder`, whose record is `record`.
void locate_rows(Result& result, const fs::path& folder, const OwnFiles& record);
/// Fills in `Recordings::fan`. Throws `InputError`, as do the others below.
void read_fan(Result& result);
/// Gives one scenario's result the files that the whole job has for it.
void take_scenario_rows(Result& own, const Result& job, std::string_view name);
/// Takes them into memory, so that their folder may go.
void hold_rows(Result& result);
/// Puts a run's own into its folder, unless they are there.
void save_rows(const Result& result, const fs::path& folder);

}  // namespace transnn::program
