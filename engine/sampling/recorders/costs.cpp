// The histogram of the trajectories' costs.
#include <algorithm>
#include <bit>
#include <utility>

#include "sampling/recorder.hpp"
#include "sampling/streams.hpp"
#include "transnn/cost_distribution.hpp"

namespace transnn::sampling {
namespace {

class CostRecorder final : public Recorder {
 public:
  CostRecorder() : Recorder({}) {}

  void finish(Lanes used, const LaneTotals& totals) override {
    recent_.resize(std::size_t{1} << recent_bits);
    for (std::size_t lane = used.first; lane < used.last; ++lane) {
      if (totals.dropped.test(lane)) continue;
      const double cost = totals.costs[lane];
      Recent& place = recent_[std::bit_cast<std::uint64_t>(cost) * golden >> (64 - recent_bits)];
      if (place.cost != cost) hand_over(std::exchange(place, {cost}));
      ++place.trajectories;
    }
  }

  void write(std::uint64_t, Counters& out) override {
    for (const Recent& each : recent_) hand_over(each);
    std::ranges::sort(unsorted_, {}, &Frequency::infected);
    Frequencies bins;
    for (const Frequency& each : unsorted_) {
      if (bins.empty() || bins.back().infected != each.infected) bins.push_back({each.infected});
      bins.back().trajectories += each.trajectories;
    }
    put(out, counters::cost_bins, std::move(bins));
  }

 private:
  /// Small networks repeat a few costs, which are counted here before they are given a bin.
  struct Recent {
    double cost = 0;
    std::uint64_t trajectories = 0;
  };
  static constexpr int recent_bits = 11;

  void hand_over(const Recent& each) {
    if (each.trajectories > 0) unsorted_.push_back({bin_of_cost(each.cost), each.trajectories});
  }

  std::vector<Recent> recent_;
  std::vector<Frequency> unsorted_;
};

}  // namespace

std::unique_ptr<Recorder> record_costs(const Model&, const SamplerSettings& settings) {
  return settings.control ? std::make_unique<CostRecorder>() : nullptr;
}

}  // namespace transnn::sampling
