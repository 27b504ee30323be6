// With immunity, for each kept step: the histogram of the number ever infected, and the sums of the
// exposed, the immune and the new cases. The event-driven mode counts the histogram in
// `PolicyCounts::size_moves` instead.
#include "sampling/counters.hpp"
#include "sampling/histogram.hpp"
#include "sampling/recorder.hpp"

namespace transnn::sampling {
namespace {

class OutbreakRecorder final : public Recorder {
 public:
  OutbreakRecorder(const Model& model, KeptSteps kept)
      : Recorder({.start = true, .later_steps = true}),
        nodes_(model.nodes()),
        kept_(kept),
        next_row_(kept),
        compartments_(model),
        sums_(kept.rows()) {}

  void begin() override {
    running_sizes_.resize(sums_.size());
    final_sizes_.resize(sums_.size());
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
    const std::size_t row = next_row_(view.step);
    final_sizes_[row].add({ended.data(), view.lanes.size()});
    sums_[row].rise(Compartment::immune) += static_cast<std::uint64_t>(totals.immune_change);
    sums_[row].incidence += totals.incidence;
    if (kept_.step_of(row) != view.step) return;
    running_sizes_[row].add({running.data(), view.lanes.size()});
    sums_[row].rise(Compartment::exposed) += exposed;
    if (row + 1 < sums_.size()) sums_[row + 1].rise(Compartment::exposed) -= exposed;
  }

  void record_history(const History& history) override {
    sums_[0].rise(compartments_[compartments_.first_state]) += nodes_;
    for (const Change& change : history.changes) {
      RowSums& sums = sums_[next_row_(change.step)];
      --sums.rise(compartments_[change.from]);
      ++sums.rise(compartments_[change.to]);
      sums.incidence += change.cause == Cause::infection ? 1U : 0U;
    }
  }

  void write(std::uint64_t trajectories, Counters& out) override {
    FrequencyTable sizes(sums_.size());
    Frequencies ended;
    for (std::size_t row = 0; row < running_sizes_.size(); ++row) {
      add_to(ended, final_sizes_[row].take(0));
      running_sizes_[row].add_frequencies(ended);
      sizes[row] = running_sizes_[row].take(trajectories);
    }
    put(out, counters::ever_totals, std::move(sizes));
    put(out, counters::exposed, levels_of(Compartment::exposed));
    put(out, counters::immune, levels_of(Compartment::immune));
    SumList incidence(sums_.size());
    std::ranges::transform(sums_, incidence.begin(), &RowSums::incidence);
    put(out, counters::incidence, std::move(incidence));
  }

 private:
  /// Since the row before. A fall wraps round modulo 2^64, which the running sum undoes.
  struct RowSums {
    std::array<std::uint64_t, 4> rises{};
    std::uint64_t incidence = 0;

    std::uint64_t& rise(Compartment of) { return rises[static_cast<std::size_t>(of)]; }
  };

  SumList levels_of(Compartment compartment) {
    SumList levels;
    levels.reserve(sums_.size());
    std::uint64_t level = 0;
    for (RowSums& sums : sums_) levels.push_back(level += sums.rise(compartment));
    return levels;
  }

  std::size_t nodes_;
  KeptSteps kept_;
  NextRow next_row_;
  Compartments compartments_;
  std::vector<RowSums> sums_;
  // Of step views, for each row.
  std::vector<Histogram> running_sizes_;
  std::vector<Histogram> final_sizes_;
  /// All ones for a lane that had a case when it was last shown.
  LaneCounts was_running_{};
};

}  // namespace

std::unique_ptr<Recorder> record_outbreaks(const Model& model, const SamplerSettings& settings) {
  if (!row_of(model.process).immunity) return nullptr;
  return std::make_unique<OutbreakRecorder>(model, KeptSteps{model.steps, settings.resolution});
}

}  // namespace transnn::sampling
