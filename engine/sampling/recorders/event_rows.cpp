// A row for each change of state.
#include "sampling/recorders/requested.hpp"

namespace transnn::sampling {
namespace {

class EventRowRecorder final : public Recorder {
 public:
  explicit EventRowRecorder(std::uint64_t end) : Recorder({.infectors = true}), end_(end) {}

  void record_history(const History& history) override {
    if (history.trajectory >= end_) return;
    sorted_.assign(history.changes.begin(), history.changes.end());
    std::ranges::sort(sorted_, {}, [](const Change& change) {
      return std::uint64_t{change.step} << 32 | change.node;
    });
    for (const Change& change : sorted_) {
      const bool has_infector = change.cause == Cause::infection && change.infector != nobody;
      add_row(rows_, {history.trajectory, change.step, change.node, change.to,
                      has_infector ? change.infector : no_cell});
    }
  }

  void write(std::uint64_t, Counters& out) override {
    put(out, counters::events, std::move(rows_));
  }

 private:
  std::uint64_t end_;
  TrajectoryRows rows_{5};
  std::vector<Change> sorted_;
};

}  // namespace

std::unique_ptr<Recorder> record_event_rows(const Model&, const SamplerSettings& settings) {
  if (settings.recorded.events == 0) return nullptr;
  return std::make_unique<EventRowRecorder>(settings.recorded.events);
}

}  // namespace transnn::sampling
