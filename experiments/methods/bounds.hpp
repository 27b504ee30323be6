#pragma once

#include <span>
#include <string>
#include <string_view>

#include "transnn/bounds.hpp"
#include "transnn/control.hpp"
#include "transnn/features.hpp"
#include "transnn/settings.hpp"

// The one table of bounds. The checks, the columns, the terminal and the report follow it.
namespace transnn::program {

/// What a bound is at least.
enum class Subject { infected, ever };

struct BoundRow {
  std::string_view name;     ///< It names the column, and the check "<name>_bound".
  std::string_view title;    ///< It fits "the <title> bound".
  std::string_view meaning;  ///< The column's help text.
  std::string_view details;  ///< What the reference page says beyond that, in whole sentences.
  Method method;             ///< Its row lists the features for which the bound is proven.
  Bound (*compute)(const Model&, const BoundSettings&, const Monitor&);
  /// The reason is empty where the bound is proven.
  std::string (*why_unproven)(const Model&);
  Subject subject = Subject::infected;
  /// Whether it is computed under fixed schedules too, and so gives their cost a bound.
  bool under_schedules = false;
  /// Whether it means anything for a model, proven or not. Null: it always does.
  bool (*serves)(const Model&) = nullptr;
  /// Null: the bound costs too little to count.
  Effort (*effort)(const Model&, bool scheduled, std::size_t resolution) = nullptr;
  /// The cost of a schedule under it, for SIS. Null: that follows from its means.
  double (*cost)(const Model&, const Control&, const Schedule&, const Monitor&) = nullptr;
  /// The key that turns it on and off. Null: it is always computed.
  When ValidateKeys::*wanted = nullptr;

  std::string check() const { return std::string(name) + "_bound"; }
};

std::span<const BoundRow> bound_rows();

/// Whether a run computes the bound. It is automatic where that depends on the bound's effort.
When wanted_for(const BoundRow& row, const Model& model, const ValidateKeys& keys,
                bool is_long_run = false);

/// `Summary::absent_bounds`.
std::string absent_bounds(const Model& model, const ValidateKeys& keys);

/// The bound with this name or check, or null if there is none.
const BoundRow* find_bound(std::string_view name);

}  // namespace transnn::program
