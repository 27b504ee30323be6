// For SIS, the histogram of the number ever infected.
#include "sampling/events/differences.hpp"
#include "sampling/recorders/requested.hpp"

namespace transnn::sampling {
namespace {

class FinalSizeRecorder final : public Recorder {
 public:
  FinalSizeRecorder() : Recorder({}) {}

  void finish(Lanes used, const LaneTotals& totals) override {
    for_each_counted(used, totals, no_cell,
                     [&](std::size_t lane, std::uint64_t) { sizes_.add(totals.ever[lane]); });
  }
  void record_history(const History& history) override { sizes_.add(history.final_size); }

  void write(std::uint64_t, Counters& out) override {
    put(out, counters::final_sizes, sizes_.frequencies());
  }

 private:
  ValueCounts sizes_;
};

}  // namespace

std::unique_ptr<Recorder> record_final_sizes(const Model& model, const SamplerSettings& settings) {
  if (!settings.recorded.final_sizes || row_of(model.process).immunity) return nullptr;
  return std::make_unique<FinalSizeRecorder>();
}

}  // namespace transnn::sampling
