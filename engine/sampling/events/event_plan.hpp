// All that the event-driven mode works out once for a model.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "sampling/alias_table.hpp"
#include "sampling/events/contact_plan.hpp"
#include "sampling/events/covering.hpp"
#include "sampling/history.hpp"

namespace transnn::sampling {

/// A factor by step, cut into phases within which it is not far below its largest value. Thinning
/// against that value then wastes little, even if the factor is mostly 0 or has a high spike.
class StepFactors {
 public:
  struct Phase {
    std::uint32_t end;
    double ceiling;
  };

  /// The values repeat, and must outlive this. Empty: 1.
  explicit StepFactors(std::span<const double> values = {});

  bool varies() const { return !values_.empty(); }
  double at(std::uint32_t step) const { return varies() ? values_[step % values_.size()] : 1; }
  Phase phase_at(std::uint32_t step) const {
    return phases_.size() == 1 ? phases_.front() : find_phase(step);
  }

 private:
  Phase find_phase(std::uint32_t step) const;

  std::span<const double> values_;
  std::vector<Phase> phases_;
};

/// A way in which infections come: along the links, or from outside.
struct Route {
  std::shared_ptr<const ContactPlan> contacts{};
  StepFactors step_factors{};
  /// The most by which the target's state and the measures can multiply a contact.
  double most_factor = 1;
};

struct StatePlan {
  std::vector<Branch> caught{};
  std::vector<Branch> next{};
  double susceptibility = 0;
  double infectivity = 0;
  /// Whether a node in this state can be infected, now or after its periods.
  bool is_ever_open = false;
  /// Whether a node that is infected as its period ends stays, as in SIS with reinfection.
  bool is_reinfected = false;

  // The period has one of three forms, or none.
  /// It picks the length less 1, or its last place for a period that outlasts the run.
  AliasTable lengths{};
  /// With those: the chance that the period is longer than 0, 1, 2, ... steps.
  std::vector<double> lasting{};
  /// The `failure_scale` of leaving, for all nodes or for each.
  std::vector<double> scales{};
  /// Where `Snapshot::self_loops` vary the chance of leaving: each node's largest, which `scales`
  /// then is for.
  std::vector<double> most_leaving{};

  bool has_period() const { return !lengths.empty() || !scales.empty(); }
};

struct EventPlan {
  /// `model` must outlive the plan. It shares the contacts of `twin` if they are the same. Throws
  /// `InputError` and `Cancelled`.
  EventPlan(const Model& of_model, const Monitor& monitor, const EventPlan* twin = nullptr);

  const Model& model;
  std::uint32_t steps;
  Compartments compartments;
  std::vector<StatePlan> states;
  Route links;
  /// Without importation it has no contacts.
  Route outside;
  MeasurePlans measures;
  /// Whether a contact's success depends on something that can change before it: a susceptibility,
  /// a measure, or the state of its source. Otherwise it is settled as it is drawn.
  bool has_late_factors = false;
  /// Whether a node's first successful contact is sure to make all its later ones moot.
  bool is_caught_once = false;
  /// Whether, besides, a node's whole course follows from the step at which it is caught.
  bool has_fixed_courses = false;

  // The start.
  std::vector<Branch> first_cases;
  std::vector<Branch> first_immune;
  /// For `Initial::count`.
  std::vector<Node> candidates;
  std::optional<ContactPlan> case_chances;
  std::optional<ContactPlan> immune_chances;
};

/// The streams of a trajectory that belong to no node.
enum class Stream : std::uint32_t { outside, cases, immune, measures, infectors };

constexpr std::uint64_t stream_key(std::uint64_t trajectory_key, Stream stream) {
  return subkey(trajectory_key, nobody, static_cast<std::uint32_t>(stream));
}

/// Sums up a whole trajectory from its changes, in the order of time. It has no covers yet.
History history_of(const EventPlan& plan, std::uint64_t number, std::span<const Change> changes);

}  // namespace transnn::sampling
