// One step of the process for a range of nodes: X_i(k+1) is 1 where the self-loop or a link from an
// infected node succeeds. Each node draws from streams of its own, so a node without an infected
// source is skipped, and any thread may take any range, without changing another bit.
#if defined(TRANSNN_DRAWS1_STEP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_DRAWS1_STEP_INL
#undef TRANSNN_DRAWS1_STEP_INL
#else
#define TRANSNN_DRAWS1_STEP_INL
#endif

#include <algorithm>
#include <vector>

#include "sampling/draws1/kernel.hpp"
#include "sampling/draws1/simd/counters-inl.hpp"
#include "sampling/draws1/simd/draws-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::draws1::HWY_NAMESPACE {

/// Walks a layer's rows alongside the nodes.
class RowCursor {
 public:
  RowCursor(std::span<const RowPlan> rows, std::size_t first)
      : next_(std::partition_point(rows.data(), rows.data() + rows.size(),
                                   [first](const RowPlan& row) { return row.node() < first; })),
        end_(rows.data() + rows.size()) {}

  /// Null if the node has no row. Nodes must come in order.
  const RowPlan* take(std::size_t node) {
    return next_ != end_ && next_->node() == node ? next_++ : nullptr;
  }
  const RowPlan* upcoming() const { return next_ != end_ ? next_ : nullptr; }

 private:
  const RowPlan* next_;
  const RowPlan* end_;
};

class Stepper {
 public:
  explicit Stepper(const StepTask& task) : task_(task) {}

  /// Writes the node's next row, and returns how many trajectories it has.
  HWY_INLINE std::uint64_t advance(std::size_t node, const DrawPlan& self_loop,
                                   const RowPlan* links, const BitRow* vaccinated) {
    const BitRow& own = task_.everybody != nullptr ? *task_.everybody : task_.now->row(node);
    const bool is_infected = &own != &zero_row;
    const bool is_exposed = links != nullptr && gather_sources(*links);
    if (!is_infected && !is_exposed) return 0;
    if (is_infected) {
      const BitRow* const sources[] = {&own, &zero_row};
      draw_for(node, self_loop, sources, task_.self_loop_keys, vaccinated, looped_);
    }
    if (is_exposed) {
      draw_for(node, *links->plan, sources_.data(), task_.link_keys, vaccinated, linked_);
    }
    const BitRow& looped = is_infected ? looped_ : zero_row;
    const BitRow& linked = is_exposed ? linked_ : zero_row;
    const Vector is_complemented = repeat(-std::uint64_t{self_loop.complemented});
    const Vector ignores_links = repeat(-std::uint64_t{!task_.reinfection});
    BitRow& next = task_.next->storage(node);
    Vector counts = hn::Zero(Words{});
    for (std::size_t word = 0; word < row_words; word += lanes) {
      const Vector was = load(own, word);
      const Vector stays = hn::Xor(load(looped, word), hn::And(was, is_complemented));
      const Vector caught = hn::AndNot(hn::And(was, ignores_links), load(linked, word));
      const Vector infected = hn::Or(stays, caught);
      store(infected, next, word);
      counts = hn::Add(counts, hn::PopulationCount(infected));
    }
    return sum_lanes(counts);
  }

 private:
  /// Fills `sources_` for the plan. False if no source is infected in any trajectory.
  HWY_INLINE bool gather_sources(const RowPlan& row) {
    const std::size_t count = row.links.size();
    if (sources_.size() <= count) sources_.resize(2 * count + 16);
    const BlockState& now = *task_.now;
    const BitRow** sources = sources_.data();
    bool is_exposed = false;
    for (std::size_t index = 0; index < count; ++index) {
      const Node source = row.links[index].source;
      is_exposed |= now.occupied(source);
      sources[index] = &now.row(source);
    }
    sources[count] = &zero_row;
    if (is_exposed && row.plan->pooled) {
      pool_.most = 0;
      add_rows(pool_, {sources, count});
      const std::size_t width = pool_.width();
      for (std::size_t digit = 0; digit < width; ++digit) sources[digit] = &pool_.digits[digit];
      sources[width] = &zero_row;
    }
    return is_exposed;
  }

  static HWY_INLINE void draw_for(std::size_t node, const DrawPlan& plan, Sources sources,
                                  const StepKeys& keys, const BitRow* vaccinated, BitRow& hits) {
    const StreamKey key = child_key(keys.plain, node);
    if (vaccinated == nullptr) {
      draw(plan, sources, key, hits);
    } else {
      draw_vaccinated(plan, sources, key, child_key(keys.vaccinated, node), *vaccinated, hits);
    }
  }

  BitRow looped_;
  BitRow linked_;
  BitCounter pool_;
  const StepTask& task_;
  std::vector<const BitRow*> sources_;
};

/// Asks for the rows of the next node's sources, so that they arrive while this one is drawn.
HWY_INLINE void prefetch_sources(const RowPlan& row, const BlockState& now) {
  constexpr std::size_t most_rows = 32;
  for (const Link& link : row.links.first(std::min(row.links.size(), most_rows))) {
    const BitRow& source = now.row(link.source);
    for (std::size_t word = 0; word < row_words; word += 8) {
      __builtin_prefetch(source.words.data() + word);
    }
  }
}

inline void advance(const StepTask& task, std::size_t first, std::size_t last, StepTotals& totals) {
  constexpr std::size_t cached_nodes = 1024;
  const LayerPlan no_contacts;
  const LayerPlan& layer = task.layer != nullptr ? *task.layer : no_contacts;
  RowCursor links(layer.links, first);
  RowCursor self_loops(layer.self_loops, first);
  Stepper stepper(task);
  RowAdder infected(totals.infected);
  RowAdder vaccinations(totals.vaccinated);
  for (std::size_t node = first; node < last; ++node) {
    const RowPlan* row = links.take(node);
    const RowPlan* own_loop = self_loops.take(node);
    if (row != nullptr && links.upcoming() != nullptr && task.now->nodes() > cached_nodes) {
      prefetch_sources(*links.upcoming(), *task.now);
    }
    const BitRow* vaccinated = task.vaccinated.empty() ? nullptr : task.vaccinated[node];
    if (vaccinated != nullptr) vaccinations.add(*vaccinated);
    const DrawPlan& self_loop = own_loop != nullptr ? *own_loop->plan : *task.self_loops[node];
    const std::uint64_t count =
        stepper.advance(node, self_loop, row, task.vaccine_acts ? vaccinated : nullptr);
    task.next->mark(node, count > 0);
    if (count == 0) continue;
    task.infected[node] = static_cast<std::uint16_t>(task.infected[node] + count);
    infected.add(task.next->storage(node));
  }
  infected.flush();
  vaccinations.flush();
}

}  // namespace transnn::sampling::draws1::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
