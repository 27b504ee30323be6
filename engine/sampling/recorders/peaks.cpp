// Each trajectory's peak: the most nodes that it has infected at once, and the first step with so
// many.
#include "sampling/histogram.hpp"
#include "sampling/recorder.hpp"

namespace transnn::sampling {
namespace {

class PeakRecorder final : public Recorder {
 public:
  explicit PeakRecorder(std::size_t last_step)
      : Recorder({.start = true, .later_steps = true}), step_sums_(last_step + 1) {}

  void begin() override {
    heights_ = {};
    steps_ = {};
  }

  void record(const StepView& view) override { raise_peaks(view); }

  void finish(Lanes used, const LaneTotals&) override {
    height_histogram_.add(used.of(heights_));
    for (const std::uint32_t step : used.of(steps_)) ++step_sums_[step];
  }

  void write(std::uint64_t trajectories, Counters& out) override {
    put(out, counters::peak_heights, height_histogram_.take(trajectories));
    put(out, counters::peak_steps, std::move(step_sums_));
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

  LaneCounts heights_{};
  LaneCounts steps_{};
  Histogram height_histogram_;
  SumList step_sums_;
};

}  // namespace

std::unique_ptr<Recorder> record_peaks(const Model& model) {
  return std::make_unique<PeakRecorder>(model.steps);
}

}  // namespace transnn::sampling
