// For each kept step, the histogram of the number infected. The event-driven mode counts it in
// `PolicyCounts::total_moves` instead.
#include "sampling/histogram.hpp"
#include "sampling/recorder.hpp"

namespace transnn::sampling {
namespace {

class TotalsRecorder final : public Recorder {
 public:
  explicit TotalsRecorder(KeptSteps kept)
      : Recorder({.start = true, .later_steps = true}), kept_(kept), next_row_(kept) {}

  void begin() override { histograms_.resize(kept_.rows()); }

  void record(const StepView& view) override {
    const std::size_t row = next_row_(view.step);
    if (kept_.step_of(row) != view.step) return;
    const std::span<const std::uint16_t> known = view.infected.frequencies;
    if (!known.empty()) return histograms_[row].add_small(known);
    LaneCounts scratch;
    histograms_[row].add(view.lanes.select(view.totals.infected, scratch));
  }

  void write(std::uint64_t trajectories, Counters& out) override {
    FrequencyTable totals(kept_.rows());
    for (std::size_t row = 0; row < histograms_.size(); ++row) {
      totals[row] = histograms_[row].take(trajectories);
    }
    put(out, counters::totals, std::move(totals));
  }

 private:
  KeptSteps kept_;
  NextRow next_row_;
  std::vector<Histogram> histograms_;
};

}  // namespace

std::unique_ptr<Recorder> record_totals(const Model& model, const SamplerSettings& settings) {
  return std::make_unique<TotalsRecorder>(KeptSteps{model.steps, settings.resolution});
}

}  // namespace transnn::sampling
