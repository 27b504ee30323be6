// A row of figures for each trajectory.
#include <bit>

#include "sampling/recorders/requested.hpp"

namespace transnn::sampling {
namespace {

class TrajectoryRecorder final : public Recorder {
 public:
  TrajectoryRecorder(const Model& model, const SamplerSettings& settings)
      : Recorder({.start = true, .later_steps = true}),
        end_(settings.recorded.trajectories),
        last_step_(static_cast<std::uint32_t>(model.steps)),
        compartments_(model),
        rows_{settings.control ? 9U : 7U} {}

  void begin() override {
    first_cases_.fill(nobody);
    peaks_ = peak_steps_ = ends_ = {};
    infections_ = {};
  }

  void record(const StepView& view) override {
    if (view.totals.first_trajectory >= end_) return;
    if (view.step == 0) find_first_cases(view.infected);
    follow(view);
  }

  void finish(Lanes used, const LaneTotals& totals) override {
    for_each_counted(used, totals, end_, [&](std::size_t lane, std::uint64_t trajectory) {
      add({.trajectory = trajectory,
           .final_size = totals.ever[lane],
           .infections = infections_[lane],
           .peak = peaks_[lane],
           .peak_step = peak_steps_[lane]},
          first_cases_[lane], ends_[lane]);
      if (totals.costs.empty()) return;
      add_row(rows_, {static_cast<std::uint64_t>(totals.doses[lane]),
                      std::bit_cast<std::uint64_t>(totals.costs[lane])});
    });
  }

  void record_history(const History& history) override {
    if (history.trajectory >= end_) return;
    Node first_case = nobody;
    std::uint32_t first_step = last_step_;
    for (const Change& change : history.changes) {
      if (change.step > first_step) break;
      if (!change.is_first_infection) continue;
      first_step = change.step;
      first_case = std::min(first_case, change.node);
    }
    const auto ends_case = [&](const Change& change) {
      const Compartment from = compartments_[change.from];
      return from == Compartment::infected || from == Compartment::exposed;
    };
    const auto last = std::find_if(history.changes.rbegin(), history.changes.rend(), ends_case);
    add(history, first_case,
        history.is_running               ? last_step_ + 1
        : last != history.changes.rend() ? last->step
                                         : 0);
  }

  void write(std::uint64_t, Counters& out) override {
    put(out, counters::trajectories, std::move(rows_));
  }

 private:
  /// `end` is the step after the last with a case.
  void add(const History& figures, Node first_case, std::uint32_t end) {
    add_row(rows_,
            {figures.trajectory, first_case == nobody ? no_cell : first_case, figures.final_size,
             figures.infections, figures.peak, figures.peak_step, end == 0 ? no_cell : end - 1});
  }

  void find_first_cases(const InfectedNodes& start) {
    for (const NodeLane entry : start.first_infections) {
      Node& first = first_cases_[lane_of(entry)];
      first = std::min(first, node_of(entry));
    }
    BitRow found{};
    for (Node node = 0; node < start.ever.size(); ++node) {
      for (std::size_t word = 0; word < row_words; ++word) {
        for_each_bit(start.ever[node].words[word] & ~found.words[word], 32 * word,
                     [&](std::size_t lane) { first_cases_[lane] = node; });
        found.words[word] |= start.ever[node].words[word];
      }
    }
  }

  // Masks, in place of branches, let the compiler vectorise this.
  TRANSNN_LANE_LOOP void follow(const StepView& view) {
    const LaneTotals& totals = view.totals;
    const auto step = static_cast<std::uint32_t>(view.step);
    const std::uint32_t counts = -std::uint32_t{step < last_step_};
    view.lanes.for_each([&](std::size_t, std::size_t lane) {
      const std::uint32_t infected = totals.infected[lane];
      const std::uint32_t rises = -((peaks_[lane] - infected) >> 31);
      peaks_[lane] = std::max(peaks_[lane], infected);
      peak_steps_[lane] = std::max(peak_steps_[lane], step & rises);
      ends_[lane] = std::max(ends_[lane], (step + 1) & -std::uint32_t{totals.has_case(lane)});
      infections_[lane] += infected & counts;
    });
  }

  std::uint64_t end_;
  std::uint32_t last_step_;
  Compartments compartments_;
  TrajectoryRows rows_;
  // For each lane.
  std::array<Node, block_lanes> first_cases_{};
  LaneCounts peaks_{};
  LaneCounts peak_steps_{};
  LaneCounts ends_{};
  std::array<std::uint64_t, block_lanes> infections_{};
};

}  // namespace

std::unique_ptr<Recorder> record_trajectories(const Model& model, const SamplerSettings& settings) {
  if (settings.recorded.trajectories == 0) return nullptr;
  return std::make_unique<TrajectoryRecorder>(model, settings);
}

}  // namespace transnn::sampling
