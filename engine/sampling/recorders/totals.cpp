// For each step, the histogram of the number infected.
#include "sampling/histogram.hpp"
#include "sampling/recorder.hpp"

namespace transnn::sampling {
namespace {

class TotalsRecorder final : public Recorder {
 public:
  explicit TotalsRecorder(std::size_t last_step)
      : Recorder({.start = true, .later_steps = true}), steps_(last_step + 1) {}

  void begin() override { histograms_.resize(steps_); }

  void record(const StepView& view) override {
    LaneCounts scratch;
    histograms_[view.step].add(view.lanes.select(view.totals.infected, scratch));
  }

  void write(std::uint64_t trajectories, Counters& out) override {
    FrequencyTable totals(steps_);
    for (std::size_t step = 0; step < histograms_.size(); ++step) {
      totals[step] = histograms_[step].take(trajectories);
    }
    put(out, counters::totals, std::move(totals));
  }

 private:
  std::size_t steps_;
  std::vector<Histogram> histograms_;
};

}  // namespace

std::unique_ptr<Recorder> record_totals(const Model& model, const SamplerSettings&) {
  return std::make_unique<TotalsRecorder>(model.steps);
}

}  // namespace transnn::sampling
