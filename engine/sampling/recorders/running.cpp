// The trajectories that still have a case at step T, where the number infected does not tell
// enough. With latency it misses the exposed. For SIS it takes first cases who merely last for an
// epidemic.
#include "sampling/recorder.hpp"

namespace transnn::sampling {
namespace {

class RunningRecorder final : public Recorder {
 public:
  explicit RunningRecorder(bool must_spread) : Recorder({.spread = must_spread}) {}

  void finish(Lanes used, const LaneTotals& totals) override {
    const auto count = [&](std::size_t lane) { running_ += totals.has_case(lane) ? 1U : 0U; };
    if (needs.spread) return for_each_lane(totals.has_spread, count);
    for (std::size_t lane = used.first; lane < used.last; ++lane) count(lane);
  }

  void record_history(const History& history) override {
    running_ += history.is_running && (history.has_spread || !needs.spread) ? 1U : 0U;
  }

  void write(std::uint64_t, Counters& out) override {
    put(out, needs.spread ? counters::spread_and_running : counters::running, {running_});
  }

 private:
  std::uint64_t running_ = 0;
};

}  // namespace

std::unique_ptr<Recorder> record_running(const Model& model, const SamplerSettings&) {
  const ProcessRow& process = row_of(model.process);
  if (process.immunity && !process.latency) return nullptr;
  return std::make_unique<RunningRecorder>(!process.immunity);
}

}  // namespace transnn::sampling
