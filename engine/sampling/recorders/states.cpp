// With a table of states, for each kept step: the sum of the nodes in each state.
#include "sampling/counters.hpp"
#include "sampling/recorder.hpp"

namespace transnn::sampling {
namespace {

class StateRecorder final : public Recorder {
 public:
  StateRecorder(const Model& model, KeptSteps kept)
      : Recorder({.start = true, .later_steps = true}),
        nodes_(model.nodes()),
        first_state_(Compartments(model).first_state),
        next_row_(kept),
        rises_(kept.rows(), model.states.size()) {}

  void record(const StepView& view) override {
    const std::span<std::uint64_t> rises = rises_.row(next_row_(view.step));
    for (std::size_t state = 0; state < rises.size(); ++state) {
      rises[state] += static_cast<std::uint64_t>(view.totals.state_changes[state]);
    }
  }

  void record_history(const History& history) override {
    for (const Change& change : history.changes) {
      const std::span<std::uint64_t> rises = rises_.row(next_row_(change.step));
      --rises[change.from];
      ++rises[change.to];
    }
  }

  void write(std::uint64_t trajectories, Counters& out) override {
    rises_(0, first_state_) += trajectories * nodes_;
    for (std::size_t row = 1; row < rises_.rows; ++row)
      add_to(rises_.row(row), rises_.row(row - 1));
    put(out, counters::in_states, std::move(rises_));
  }

 private:
  std::size_t nodes_;
  State first_state_;
  NextRow next_row_;
  /// Since the row before. A fall wraps round modulo 2^64, which the running sum undoes.
  SumTable rises_;
};

}  // namespace

std::unique_ptr<Recorder> record_states(const Model& model, const SamplerSettings& settings) {
  if (model.states.empty()) return nullptr;
  return std::make_unique<StateRecorder>(model, KeptSteps{model.steps, settings.resolution});
}

}  // namespace transnn::sampling
