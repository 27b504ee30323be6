#include "choosing/paths.hpp"

namespace transnn::choosing {

std::string why_paths_fail(const Model& model) {
  // A path of SIS joins nodes at steps, so each link may have its own chance at each step.
  constexpr Features by_step{Feature::measures,        Feature::importation,
                             Feature::step_factor,     Feature::link_factors,
                             Feature::dependent_start, Feature::repeated_infection,
                             Feature::varying_links};
  // With lasting immunity it joins nodes, so it must not matter when a node is infected.
  constexpr Features by_age{Feature::own_states,   Feature::periods,        Feature::importation,
                            Feature::link_factors, Feature::immunity,       Feature::latency,
                            Feature::immune_start, Feature::dependent_start};
  const bool has_immunity = row_of(model.process).immunity;
  std::string reason = why_unsupported(model, has_immunity ? by_age : by_step);
  if (!reason.empty() || !has_immunity) return reason;
  const auto is_plain = [](const StateRow& row) {
    return row.caught.empty() || (row.name == "S" && !row.period.ends());
  };
  if (model.process != Process::table || std::ranges::all_of(model.states, is_plain)) return "";
  return "a susceptible node can change its state without an infection, or be in another than S";
}

bool is_timeless(const Model& model) {
  return !has_feature(model, Feature::measures) && !has_feature(model, Feature::step_factor) &&
         !has_feature(model, Feature::varying_links);
}

}  // namespace transnn::choosing
