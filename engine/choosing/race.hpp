// Orders of one measure, compared on common trajectories of the whole model.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "choosing/paths.hpp"

namespace transnn::choosing {

class Race {
 public:
  /// Each order takes the place of that of the measure with this index. `plan` must outlive it.
  Race(const EventPlan& plan, std::size_t measure, std::span<const std::vector<Node>> orders,
       std::uint64_t key);

  /// The order of least cost, after at most about so much work. An order drops out once it is
  /// clearly no better than the leader. To beat the first, one must lead by `margin` standard
  /// errors.
  std::size_t winner(double work, double margin, const Monitor& monitor);
  /// Follows all the orders for about so much work.
  void follow_all(double work, const Monitor& monitor);

  /// Of an order's cost, and of that less another's.
  Moments cost(std::size_t order) const;
  Moments excess(std::size_t order, std::size_t other) const;

 private:
  struct Entrant {
    explicit Entrant(EventPlan its_plan) : plan(std::move(its_plan)) {}

    EventPlan plan;
    /// It holds only the measure, for the sake of the plan.
    Model holder{};
    std::vector<double> costs{};
  };

  /// Follows more trajectories under the orders that are left, unless the work is spent.
  bool go_on(double work, const Monitor& monitor);

  std::deque<Entrant> entrants_;
  std::vector<std::size_t> left_;
  std::uint64_t key_;
  std::size_t trajectories_ = 0;
  double spent_ = 0;
  /// For one trajectory under one order, in the last round.
  double pace_ = 0;
};

}  // namespace transnn::choosing
