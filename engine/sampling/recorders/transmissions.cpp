// Who infects whom, and the offspring of the cases by generation and by step.
#include "base/mix.hpp"
#include "sampling/recorders/requested.hpp"
#include "validation/ratio_sums.hpp"

namespace transnn::sampling {
namespace {

/// How often each pair of nodes came, in a hash table with linear probing. The standard library's
/// takes several times as long as all else that is done for an infection.
class PairCounts {
 public:
  /// The pairs wait until they are many, so that their cache misses can overlap.
  void add(Node source, Node target) {
    const std::uint64_t pair = std::uint64_t{target} << 32 | source;
    waiting_[waiting_size_++] = pair;
    if (waiting_size_ == waiting_.size()) count_waiting();
  }

  FrequencyTable by_target(std::size_t nodes) {
    count_waiting();
    std::vector<std::uint32_t> sizes(nodes);
    for (const Slot& slot : slots_) sizes[slot.pair >> 32] += slot.count > 0 ? 1U : 0U;
    FrequencyTable table(nodes);
    for (std::size_t node = 0; node < nodes; ++node) table[node].reserve(sizes[node]);
    for (const auto [pair, count] : slots_) {
      if (count > 0) table[pair >> 32].push_back({static_cast<Node>(pair), count});
    }
    for (Frequencies& sources : table) std::ranges::sort(sources, {}, &Frequency::infected);
    return table;
  }

 private:
  struct Slot {
    std::uint64_t pair = 0;
    std::uint64_t count = 0;
  };

  std::size_t first_place(std::uint64_t pair) const { return mix(pair) & (slots_.size() - 1); }

  Slot& slot_of(std::uint64_t pair) {
    std::size_t place = first_place(pair);
    while (slots_[place].pair != pair && slots_[place].count > 0)
      place = (place + 1) & (slots_.size() - 1);
    return slots_[place];
  }

  void count_waiting() {
    const auto pairs = std::span(waiting_).first(std::exchange(waiting_size_, 0));
    if (3 * (size_ + pairs.size()) >= slots_.size()) grow();
    for (const std::uint64_t pair : pairs) __builtin_prefetch(&slots_[first_place(pair)]);
    std::size_t fresh = 0;
    for (const std::uint64_t pair : pairs) {
      Slot& slot = slot_of(pair);
      fresh += slot.count++ == 0 ? 1U : 0U;
      slot.pair = pair;
    }
    size_ += fresh;
  }

  void grow() {
    const std::size_t size = std::max<std::size_t>(2 * slots_.size(), 1024);
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(size))) {
      if (slot.count > 0) slot_of(slot.pair) = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t size_ = 0;
  std::array<std::uint64_t, 256> waiting_{};
  std::size_t waiting_size_ = 0;
};

class TransmissionRecorder final : public Recorder {
 public:
  TransmissionRecorder(const Model& model, const SamplerSettings& settings)
      : Recorder({.infectors = true}),
        next_row_({model.steps, settings.resolution}),
        nodes_(model.nodes()),
        offspring_(next_row_(model.steps) + 1, 2) {}

  void record_history(const History& history) override {
    cases_.resize(nodes_);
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
      pairs_.add(change.infector, change.node);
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
    put(out, counters::infectors, pairs_.by_target(nodes_));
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
    own = {serial_, {step, generation}, own.serial == serial_ ? own.last : Case{step}};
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
  std::size_t nodes_;
  PairCounts pairs_;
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
