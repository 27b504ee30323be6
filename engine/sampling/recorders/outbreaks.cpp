// With immunity, for each step: the histogram of the number ever infected, and the sums of the
// exposed, the immune and the new cases.
#include <numeric>

#include "sampling/counters.hpp"
#include "sampling/histogram.hpp"
#include "sampling/recorder.hpp"

namespace transnn::sampling {
namespace {

class OutbreakRecorder final : public Recorder {
 public:
  explicit OutbreakRecorder(std::size_t last_step)
      : Recorder({.start = true, .later_steps = true}),
        exposed_(last_step + 1),
        immune_changes_(last_step + 1),
        incidence_(last_step + 1) {}

  void begin() override {
    running_sizes_.resize(exposed_.size());
    final_sizes_.resize(exposed_.size());
    was_running_ = {};
  }

  // An outbreak that has ended is no longer shown, so its size is noted once, as it ends.
  void record(const StepView& view) override {
    const LaneTotals& totals = view.totals;
    LaneCounts running;
    LaneCounts ended;
    std::uint64_t exposed = 0;
    view.lanes.for_each([&](std::size_t index, std::size_t lane) {
      const std::uint32_t is_running = -std::uint32_t{totals.has_case(lane)};
      running[index] = totals.ever[lane] & is_running;
      ended[index] = totals.ever[lane] & was_running_[lane] & ~is_running;
      was_running_[lane] = is_running;
      exposed += totals.exposed[lane];
    });
    running_sizes_[view.step].add({running.data(), view.lanes.size()});
    final_sizes_[view.step].add({ended.data(), view.lanes.size()});
    exposed_[view.step] += exposed;
    immune_changes_[view.step] += static_cast<std::uint64_t>(totals.immune_change);
    incidence_[view.step] += totals.incidence;
  }

  void write(std::uint64_t trajectories, Counters& out) override {
    FrequencyTable sizes(exposed_.size());
    Frequencies ended;
    for (std::size_t step = 0; step < running_sizes_.size(); ++step) {
      add_to(ended, final_sizes_[step].take(0));
      running_sizes_[step].add_frequencies(ended);
      sizes[step] = running_sizes_[step].take(trajectories);
    }
    put(out, counters::ever_totals, std::move(sizes));
    put(out, counters::exposed, std::move(exposed_));
    put(out, counters::incidence, std::move(incidence_));
    std::partial_sum(immune_changes_.begin(), immune_changes_.end(), immune_changes_.begin());
    put(out, counters::immune, std::move(immune_changes_));
  }

 private:
  // For each step.
  std::vector<Histogram> running_sizes_;
  std::vector<Histogram> final_sizes_;
  SumList exposed_;
  /// A fall wraps round modulo 2^64, which the running sum undoes.
  SumList immune_changes_;
  SumList incidence_;
  /// All ones for a lane that had a case when it was last shown.
  LaneCounts was_running_{};
};

}  // namespace

std::unique_ptr<Recorder> record_outbreaks(const Model& model, const SamplerSettings&) {
  if (!row_of(model.process).immunity) return nullptr;
  return std::make_unique<OutbreakRecorder>(model.steps);
}

}  // namespace transnn::sampling
