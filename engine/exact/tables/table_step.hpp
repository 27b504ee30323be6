// One step of the exact chain for tables of states. A joint state is a number with a digit for each
// node's phase and for each of its timers. Where new cases are counted, a last digit has those
// since the last count. A step first starts timers and then moves the nodes; given the joint state,
// the digits change independently in each of the two.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/work.hpp"
#include "exact/tables/product_law.hpp"
#include "exact/tables/timers.hpp"
#include "transnn/observations.hpp"

namespace transnn::exact {

/// The chance of each joint state.
using JointLaw = std::vector<double>;

/// The most new cases that one of the counts can be about. It is 0 where none is of new cases.
std::size_t most_new_cases(const Model& model, const Observations& given);

class TableStep {
 public:
  using Visit = std::function<void(std::size_t state, double mass)>;

  TableStep(const Model& model, const Observations& given, const Monitor& monitor);

  JointLaw start();
  /// Moves the law on from this step, whose joint states it visits first. It returns the mean share
  /// of the nodes that are newly infected.
  double advance(JointLaw& law, std::size_t step, const Visit& visit);
  /// Turns a function of the next step's joint states into its mean from each one of `law`. It
  /// returns that share too, with each outcome weighed by the function.
  double pull_back(const JointLaw& law, std::size_t step, std::vector<double>& values);

  /// Visits each joint state that can occur.
  void for_each_state(const JointLaw& law, const Visit& visit);
  /// By node, in the joint state that is being visited.
  std::span<const Phase* const> phases() const { return phase_; }
  std::size_t new_cases(std::size_t state) const { return state / plain_states_; }

 private:
  std::size_t phase_stride(Node node) const { return strides_(timers_.size(), node); }
  void add_moves(Node node, const PhaseMoves& moves, double share, std::size_t infections = 0);
  void add_start(JointLaw& law, std::span<const double> is_case);
  void for_each_outcome(const auto& visit) const;
  double push(JointLaw& law, const auto& change);
  double pull(const JointLaw& law, std::vector<double>& values, const auto& change);
  void start_timers(JointLaw& law, std::size_t step);
  // These two add to `product_` where the joint state goes.
  void trigger(std::size_t state);
  void move(std::size_t state);
  /// The chance that no link into the node succeeds, nor an infection from outside.
  double escape(Node node, std::span<const Link> links) const;
  /// The measures' factors on the link, but for the target's susceptibility.
  double measured(const Link& link) const;

  const Model& model_;
  Node nodes_;
  StateTable table_;
  Phases phases_;
  Pacer pacer_;
  /// By step.
  std::vector<bool> is_counted_;
  std::vector<Timers> timers_;
  std::vector<double> next_;
  std::size_t step_ = 0;
  /// The joint states without the last digit, which counts the infections before `counts_until_`.
  std::size_t plain_states_ = 0;
  std::size_t counts_until_ = 0;

  // Of the joint state at hand. The tables have a row for each measure, and `strides_` one more for
  // the phases.
  std::vector<const Phase*> phase_;
  Table<std::size_t> strides_;
  Table<std::size_t> timer_;
  Table<std::uint8_t> covered_;
  ProductLaw product_;
  std::vector<DigitChange> outcomes_;
};

}  // namespace transnn::exact
