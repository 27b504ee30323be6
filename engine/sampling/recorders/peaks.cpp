// Each trajectory's peak: the most nodes that it has infected at once, and the first step with so
// many.
#include "sampling/events/differences.hpp"
#include "sampling/histogram.hpp"
#include "sampling/recorder.hpp"

namespace transnn::sampling {
namespace {

class PeakRecorder final : public Recorder {
 public:
  explicit PeakRecorder(std::size_t last_step)
      : Recorder({.start = true, .later_steps = true}), last_step_(last_step) {}

  void begin() override {
    heights_ = {};
    steps_ = {};
  }

  void record(const StepView& view) override { raise_peaks(view); }

  void finish(Lanes used, const LaneTotals&) override {
    height_histogram_.add(used.of(heights_));
    step_histogram_.add(used.of(steps_));
  }

  void record_history(const History& history) override {
    history_heights_.add(history.peak);
    history_steps_.add(history.peak_step);
  }

  void write(std::uint64_t trajectories, Counters& out) override {
    height_histogram_.add_frequencies(history_heights_.frequencies());
    step_histogram_.add_frequencies(history_steps_.frequencies());
    put(out, counters::peak_heights, height_histogram_.take(trajectories));
    // The tally has a sum for each step. A batch gives only the steps that occur, since they may be
    // few among millions.
    if (trajectories == 0) return put(out, counters::peak_steps, SumList(last_step_ + 1));
    put(out, CounterName<Frequencies>{counters::peak_steps.name},
        step_histogram_.take(trajectories));
  }

 private:
  TRANSNN_LANE_LOOP void raise_peaks(const StepView& view) {
    const LaneCounts& infected = view.totals.infected;
    const auto step = static_cast<std::uint32_t>(view.step);
    view.lanes.for_each([&](std::size_t, std::size_t lane) {
      // Masks, in place of a branch, let the compiler vectorise this.
      const std::uint32_t fall = heights_[lane] - infected[lane];
      const std::uint32_t rises = -(fall >> 31);
      heights_[lane] -= fall & rises;
      steps_[lane] ^= (steps_[lane] ^ step) & rises;
    });
  }

  std::size_t last_step_;
  // Aligned, so that no vector spans two cache lines.
  alignas(64) LaneCounts heights_{};
  LaneCounts steps_{};
  Histogram height_histogram_;
  Histogram step_histogram_;
  ValueCounts history_heights_;
  ValueCounts history_steps_;
};

}  // namespace

std::unique_ptr<Recorder> record_peaks(const Model& model, const SamplerSettings&) {
  return std::make_unique<PeakRecorder>(model.steps);
}

}  // namespace transnn::sampling
