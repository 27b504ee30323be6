#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>

#include "transnn/model.hpp"

// A model has features, and each method lists those that it supports. A new feature is on no such
// list, so no bound is proven for it, and no solver takes it, until somebody has checked.

namespace transnn {

/// Where several are unsupported, the first is given as the reason.
enum class Feature : std::uint8_t {
  measures,
  reactive_measures,  ///< A measure whose trigger reads the states.
  own_states,         ///< A table of the user's.
  periods,            ///< `Model::states` stands in for the chances of each step.
  importation,
  step_factor,         ///< `Model::transmission_factor`.
  link_factors,        ///< `Model::has_link_factors`, unless that changes no link's chance.
  repeated_infection,  ///< SIS, or immunity that wanes.
  immunity,
  latency,
  waning,
  immune_start,
  no_reinfection,  ///< SIS in which an infected node ignores its neighbours.
  dependent_start,
  varying_links,  ///< W(0) to W(T-1) are not all one matrix.
};

struct FeatureRow {
  Feature feature;
  std::string_view name;
  std::string_view clause;  ///< It says that a model has it, as in "the start is dependent".
  bool (*is_present)(const Model&);
};

/// In the order of `Feature`.
std::span<const FeatureRow> feature_rows();

bool has_feature(const Model& model, Feature feature);

/// A set of features. There is no set of all, since a new feature would join it unchecked.
class Features {
 public:
  constexpr Features(std::initializer_list<Feature> features = {}) {
    for (const Feature feature : features) bits_ |= bit(feature);
  }

  constexpr Features with(Feature feature) const {
    Features more = *this;
    more.bits_ |= bit(feature);
    return more;
  }
  constexpr bool contains(Feature feature) const { return (bits_ & bit(feature)) != 0; }
  bool operator==(const Features&) const = default;

 private:
  static constexpr std::uint64_t bit(Feature feature) {
    return std::uint64_t{1} << static_cast<unsigned>(feature);
  }

  std::uint64_t bits_ = 0;
};

Features features_of(const Model& model);

/// Whether it has any feature from `measures` to `link_factors`, and so is more than a named
/// process on the links as they stand.
bool is_extended(const Model& model);

/// The clause of the model's first feature that is not among `supported`, or else nothing.
std::string why_unsupported(const Model& model, Features supported);

enum class Method : std::uint8_t {
  transnn_bound,
  linear_bound,
  pair_bound,
  message_bound,
  thresholds,  ///< That a spectral radius or pair radius below 1 ends the epidemic.
  exact_chain,
  simple_policies,  ///< A fixed schedule, and the policies `infected` and `ring`.
  mdp,
  transnn_control,  ///< With its cost J2, and the policies `receding` and `degree`.
  index_policy,
  floor,
  renewal_bound,
};

struct MethodRow {
  Method method;
  std::string_view title;  ///< Such as "the MDP".
  /// A bound or floor is proven, and a solver is right, for a model that has no others.
  Features supported;
};

/// In the order of `Method`.
std::span<const MethodRow> method_rows();

inline const MethodRow& row_of(Method method) {
  return method_rows()[static_cast<std::size_t>(method)];
}

inline std::string why_unsupported(const Model& model, Method method) {
  return why_unsupported(model, row_of(method).supported);
}

/// Throws an `InputError` that gives that reason, if there is one.
void require_supported(const Model& model, Method method);

}  // namespace transnn
