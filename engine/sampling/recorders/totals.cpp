// For each kept step, the histogram of the number infected.
#include "sampling/events/differences.hpp"
#include "sampling/histogram.hpp"
#include "sampling/recorder.hpp"

namespace transnn::sampling {
namespace {

class TotalsRecorder final : public Recorder {
 public:
  TotalsRecorder(const Model& model, KeptSteps kept)
      : Recorder({.start = true, .later_steps = true}),
        kept_(kept),
        next_row_(kept),
        compartments_(model),
        levels_(kept, model.nodes()) {}

  void begin() override { histograms_.resize(kept_.rows()); }

  void record(const StepView& view) override {
    const std::size_t row = next_row_(view.step);
    if (kept_.step_of(row) != view.step) return;
    const std::span<const std::uint16_t> known = view.infected.frequencies;
    if (!known.empty()) return histograms_[row].add_small(known);
    LaneCounts scratch;
    histograms_[row].add(view.lanes.select(view.totals.infected, scratch));
  }

  void record_history(const History& history) override {
    levels_.add(history.changes, [&](const Change& change) { return compartments_.rise(change); });
  }

  void write(std::uint64_t trajectories, Counters& out) override {
    FrequencyTable totals = levels_.take(histograms_.empty() ? trajectories : 0);
    for (std::size_t row = 0; row < histograms_.size(); ++row) {
      totals[row] = histograms_[row].take(trajectories);
    }
    put(out, counters::totals, std::move(totals));
  }

 private:
  KeptSteps kept_;
  NextRow next_row_;
  Compartments compartments_;
  // The first counts step views, and the second histories.
  std::vector<Histogram> histograms_;
  LevelHistograms levels_;
};

}  // namespace

std::unique_ptr<Recorder> record_totals(const Model& model, const SamplerSettings& settings) {
  return std::make_unique<TotalsRecorder>(model, KeptSteps{model.steps, settings.resolution});
}

}  // namespace transnn::sampling
