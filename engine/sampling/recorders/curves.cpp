// The number infected over time, in single trajectories.
#include "sampling/recorders/requested.hpp"

namespace transnn::sampling {
namespace {

class CurveRecorder final : public Recorder {
 public:
  CurveRecorder(const Model& model, const SamplerSettings& settings)
      : Recorder({.start = true, .later_steps = true}),
        end_(settings.recorded.curves),
        kept_{model.steps, settings.resolution},
        next_row_(kept_),
        compartments_(model) {}

  void record(const StepView& view) override {
    const std::uint64_t first = view.totals.first_trajectory;
    if (first >= end_) return;
    curves_.resize(block_lanes);
    const std::uint32_t row = next_row_(view.step);
    view.lanes.for_each([&](std::size_t, std::size_t lane) {
      if (first + lane < end_) note(curves_[lane], {row, view.totals.infected[lane]});
    });
  }

  void finish(Lanes used, const LaneTotals& totals) override {
    for_each_counted(used, totals, end_,
                     [&](std::size_t lane, std::uint64_t number) { add(number, curves_[lane]); });
    for (Curve& curve : curves_) curve.clear();
  }

  void record_history(const History& history) override {
    if (history.trajectory >= end_) return;
    Curve curve = {{0, 0}};
    for (const Change& change : history.changes) {
      note(curve, {next_row_(change.step),
                   curve.back().infected + static_cast<std::uint32_t>(compartments_.rise(change))});
    }
    add(history.trajectory, curve);
  }

  void write(std::uint64_t, Counters& out) override {
    put(out, counters::curves, std::move(rows_));
  }

 private:
  struct Point {
    std::uint32_t row;
    std::uint32_t infected;
  };
  using Curve = std::vector<Point>;

  /// A later value for a row replaces the earlier, and one that changes nothing is left out.
  static void note(Curve& curve, Point point) {
    if (!curve.empty() && curve.back().row == point.row) curve.pop_back();
    if (curve.empty() || curve.back().infected != point.infected) curve.push_back(point);
  }

  void add(std::uint64_t trajectory, const Curve& curve) {
    for (const auto [row, infected] : curve) {
      add_row(rows_, {trajectory, kept_.step_of(row), infected});
    }
  }

  std::uint64_t end_;
  KeptSteps kept_;
  NextRow next_row_;
  Compartments compartments_;
  TrajectoryRows rows_{3};
  std::vector<Curve> curves_;
};

}  // namespace

std::unique_ptr<Recorder> record_curves(const Model& model, const SamplerSettings& settings) {
  if (settings.recorded.curves == 0) return nullptr;
  return std::make_unique<CurveRecorder>(model, settings);
}

}  // namespace transnn::sampling
