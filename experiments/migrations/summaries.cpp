#include "migrations/summaries.hpp"

#include "support/convert.hpp"

namespace transnn::program::migrations {

Value upgraded_summary(Value summary) {
  if (!summary["draws"].is_null() || summary.as<Value::Entries>() == nullptr) return summary;
  Value::Entries entries = expect<Value::Entries>(summary);
  // Releases 1.0 and 1.1 drew a whole job by one version. Of a sweep, only the total is known.
  const Value range = Value::Entries{{"version", summary["draws_version"]},
                                     {"first", 0},
                                     {"end", summary["trajectories"]},
                                     {"points", Value::List()}};
  entries.push_back({"draws", summary["kind"] == "run" ? Value::List(1, range) : Value::List()});
  // Release 1.0 had no bracket, and its radius settles nothing unless it converged.
  if (summary["kind"] == "run" && find_named(entries, "spectral_radius_lower") == nullptr) {
    const bool converged = summary["spectral_radius_converged"] == true;
    const Value radius =
        summary["spectral_radius"].is_null() ? HUGE_VAL : summary["spectral_radius"];
    entries.push_back({"spectral_radius_lower", converged ? radius : 0.0});
    entries.push_back({"spectral_radius_upper", converged ? radius : HUGE_VAL});
  }
  return entries;
}

}  // namespace transnn::program::migrations
