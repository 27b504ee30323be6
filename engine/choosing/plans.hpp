// The two plans for a vaccine that come from passes over sampled epidemics.
#pragma once

#include <tbb/enumerable_thread_specific.h>

#include "choosing/pass.hpp"

namespace transnn::choosing {

struct Relaxed {
  /// Each node's mean share of a dose.
  std::vector<double> shares{};
  /// The floor's estimate, as the mean of so many values within [0, cap] that make it least sure.
  Moments floor{};
};

class VaccinePlanner {
 public:
  /// `budget` of the nodes `among` get the vaccine, which `plan` lacks. All must outlive it.
  VaccinePlanner(const EventPlan& plan, const Measure& vaccine, std::span<const Node> among,
                 std::size_t budget, std::uint64_t seed, const Monitor& monitor);

  // Each takes about so much work, and reports to its own monitor.

  /// Adds the nodes that cut most off, a sixteenth of the budget at a time.
  std::vector<Node> greedy(double work, const Monitor& monitor);
  /// Shares the budget out in fractions, by a projected gradient on fresh epidemics in each round.
  Relaxed relax(double work, const Monitor& monitor);

 private:
  /// Adds so many fresh epidemics to the sums of the threads.
  void add_epidemics(std::uint64_t count, std::span<const float> lengths, std::uint64_t cap);
  /// The sums since the last call.
  PassSums collect();
  /// Of fresh epidemics that take about so much work.
  PassSums sample(double work, std::span<const float> lengths);

  const Model& model_;
  std::span<const Node> among_;
  std::size_t budget_;
  std::uint64_t key_;
  std::uint64_t drawn_ = 0;
  tbb::enumerable_thread_specific<Pass> passes_;
};

}  // namespace transnn::choosing
