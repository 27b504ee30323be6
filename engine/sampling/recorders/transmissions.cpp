// Who infects whom, and the offspring of the cases by generation and by step.
#include "sampling/recorders/requested.hpp"
#include "validation/ratio_sums.hpp"

namespace transnn::sampling {
namespace {

/// Counts one more of this value. The search has no branch to mispredict.
void count_one(Frequencies& frequencies, std::uint32_t value) {
  std::size_t place = 0;
  for (std::size_t left = frequencies.size(); left > 1; left -= left / 2) {
    place += frequencies[place + left / 2].infected <= value ? left / 2 : 0;
  }
  if (frequencies.empty() || frequencies[place].infected != value) {
    place += !frequencies.empty() && frequencies[place].infected < value ? 1U : 0U;
    frequencies.insert(frequencies.begin() + static_cast<std::ptrdiff_t>(place), {value, 0});
  }
  ++frequencies[place].trajectories;
}

class TransmissionRecorder final : public Recorder {
 public:
  TransmissionRecorder(const Model& model, const SamplerSettings& settings)
      : Recorder({.infectors = true}),
        next_row_({model.steps, settings.resolution}),
        infectors_(model.nodes()),
        offspring_(next_row_(model.steps) + 1, 2) {}

  void record_history(const History& history) override {
    cases_.resize(infectors_.size());
    ++serial_;
    const std::uint64_t earlier_roots = generations_[0];
    const std::uint64_t earlier_children = generations_[1];
    std::uint64_t steps = 0;
    std::uint64_t transmissions = 0;
    for (const Change& change : infections_of(history)) {
      if (change.cause == Cause::first_case || change.infector == nobody) {
        add_case(change.node, change.step, 0);
        continue;
      }
      const Case parent = case_before(change.infector, change.step);
      add_case(change.node, change.step, parent.generation + 1);
      ++offspring_(next_row_(parent.step), 1);
      count_one(infectors_[change.node], change.infector);
      steps += change.step - parent.step;
      ++transmissions;
    }
    first_offspring_.add(generations_[1] - earlier_children, generations_[0] - earlier_roots);
    generation_steps_.add(steps, transmissions);
  }

  void write(std::uint64_t, Counters& out) override {
    Frequencies generations;
    for (std::uint32_t number = 0; number < generations_.size(); ++number) {
      if (generations_[number] > 0) generations.push_back({number, generations_[number]});
    }
    put(out, counters::infectors, std::move(infectors_));
    put(out, counters::generations, std::move(generations));
    put(out, counters::offspring, std::move(offspring_));
    put(out, counters::first_offspring, std::move(first_offspring_.digits));
    put(out, counters::generation_steps, std::move(generation_steps_.digits));
  }

 private:
  struct Case {
    std::uint32_t step = 0;
    std::uint32_t generation = 0;
  };
  /// A node's last two cases, since it may be caught anew in the very step in which it transmits.
  struct Cases {
    std::uint32_t serial = 0;
    Case last{};
    Case before{};
  };

  /// Picking them out in a pass of its own spares a branch that could not be predicted.
  std::span<const Change> infections_of(const History& history) {
    infections_.resize(std::max(infections_.size(), history.changes.size()));
    std::size_t size = 0;
    for (const Change& change : history.changes) {
      infections_[size] = change;
      size += change.cause == Cause::infection || change.cause == Cause::first_case ? 1U : 0U;
    }
    return {infections_.data(), size};
  }

  void add_case(Node node, std::uint32_t step, std::uint32_t generation) {
    Cases& own = cases_[node];
    own = {serial_, {step, generation}, own.serial == serial_ ? own.last : Case{step, generation}};
    if (generation == generations_.size()) generations_.push_back(0);
    ++generations_[generation];
    ++offspring_(next_row_(step), 0);
  }

  Case case_before(Node node, std::uint32_t step) {
    // A table may let a node transmit that was never caught. It then joins generation 0.
    if (cases_[node].serial != serial_) add_case(node, step - 1, 0);
    return cases_[node].last.step < step ? cases_[node].last : cases_[node].before;
  }

  NextRow next_row_;
  FrequencyTable infectors_;
  SumList generations_ = {0, 0};
  SumTable offspring_;
  validation::RatioSums first_offspring_;
  validation::RatioSums generation_steps_;
  /// Of the present trajectory where they have its serial number.
  std::vector<Cases> cases_;
  std::uint32_t serial_ = 0;
  std::vector<Change> infections_;
};

}  // namespace

std::unique_ptr<Recorder> record_transmissions(const Model& model,
                                               const SamplerSettings& settings) {
  if (!settings.recorded.transmissions) return nullptr;
  return std::make_unique<TransmissionRecorder>(model, settings);
}

}  // namespace transnn::sampling
