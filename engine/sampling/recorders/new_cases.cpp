// With immunity, the histogram of the final size less each trajectory's own first cases.
#include "sampling/events/differences.hpp"
#include "sampling/histogram.hpp"
#include "sampling/recorder.hpp"

namespace transnn::sampling {
namespace {

class NewCaseRecorder final : public Recorder {
 public:
  NewCaseRecorder() : Recorder({.start = true}) {}

  void record(const StepView& view) override {
    view.lanes.for_each(
        [&](std::size_t, std::size_t lane) { first_cases_[lane] = view.totals.ever[lane]; });
  }

  void finish(Lanes used, const LaneTotals& totals) override {
    LaneCounts new_cases;
    for (std::size_t lane = used.first; lane < used.last; ++lane) {
      new_cases[lane] = totals.ever[lane] - first_cases_[lane];
    }
    histogram_.add(used.of(new_cases));
  }

  void record_history(const History& history) override {
    of_histories_.add(history.final_size - history.first_cases);
  }

  void write(std::uint64_t trajectories, Counters& out) override {
    histogram_.add_frequencies(of_histories_.frequencies());
    put(out, counters::new_cases, histogram_.take(trajectories));
  }

 private:
  LaneCounts first_cases_{};
  Histogram histogram_;
  ValueCounts of_histories_;
};

}  // namespace

std::unique_ptr<Recorder> record_new_cases(const Model& model, const SamplerSettings&) {
  if (!row_of(model.process).immunity) return nullptr;
  return std::make_unique<NewCaseRecorder>();
}

}  // namespace transnn::sampling
