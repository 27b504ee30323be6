#include "sampling/dense/dense_block.hpp"

#include <algorithm>
#include <mutex>
#include <numeric>

#include "base/large_buffer.hpp"
#include "base/parallel.hpp"

namespace transnn::sampling {
namespace {

/// Allocates it at first use.
Plane& made(Plane& plane, const Model& model) {
  if (plane.empty()) plane = files::large_vector<Plane>(model.nodes() + 1);
  return plane;
}

void add_lanes(LaneCounts& sums, const LaneCounts& counts) {
  for (std::size_t lane = 0; lane < block_lanes; ++lane) sums[lane] += counts[lane];
}

void add_lanes(LaneTotals& sum, const LaneTotals& part) {
  add_lanes(sum.infected, part.infected);
  add_lanes(sum.exposed, part.exposed);
  add_lanes(sum.ever, part.ever);
  for (std::size_t word = 0; word < row_words; ++word) {
    sum.has_spread.words[word] |= part.has_spread.words[word];
  }
  sum.immune_change += part.immune_change;
  sum.incidence += part.incidence;
  for (std::size_t state = 0; state < max_states; ++state) {
    sum.state_changes[state] += part.state_changes[state];
  }
}

BitRow starting_lanes(Lanes used, const LaneTotals& totals) {
  BitRow lanes = row_of_lanes(used);
  for (std::size_t word = 0; word < row_words; ++word) {
    lanes.words[word] &= ~totals.dropped.words[word];
  }
  return lanes;
}

}  // namespace

DenseBlock::DenseBlock(const Model& model, const Kernel& kernel, LaneTotals& totals,
                       const Monitor& monitor)
    : model_(model), kernel_(kernel), totals_(totals), monitor_(monitor) {
  const ProcessRow& process = row_of(model.process);
  made(state_.infected, model);
  if (process.latency) made(state_.exposed, model);
  if (process.immunity) made(state_.immune, model);
  if (process.immunity || totals.tracks_ever) made(state_.ever, model);
}

template <typename Sum, typename Work>
void DenseBlock::for_spans(Sum& sum, const Work& work) {
  constexpr std::size_t shared_spans = 8;
  constexpr std::size_t spans_a_poll = 64;
  const std::size_t spans = (model_.nodes() + span_nodes - 1) / span_nodes;
  const auto work_through = [&](std::size_t first, std::size_t last, Sum& part) {
    for (std::size_t span = first; span < last; ++span) {
      if (span % spans_a_poll == spans_a_poll - 1) monitor_.poll();
      work(span, part);
    }
  };
  if (spans <= shared_spans) return work_through(0, spans, sum);
  std::mutex sum_mutex;
  for_ranges(spans, shared_spans, [&](std::size_t first, std::size_t last) {
    Sum part{};
    work_through(first, last, part);
    const std::scoped_lock lock(sum_mutex);
    add_lanes(sum, part);
  });
}

void DenseBlock::count_span(const Plane& infected_rows, std::size_t span,
                            std::span<std::uint16_t> infected, LaneTotals& part) const {
  const SpanNodes nodes(span, model_.nodes());
  if (!infected.empty()) kernel_.count_by_row(nodes.of(infected_rows), &infected[nodes.first]);
  const auto count = has_one_span() ? kernel_.write_by_lane : kernel_.count_by_lane;
  count(nodes.of(infected_rows), part.infected);
  if (!state_.ever.empty()) count(nodes.of(state_.ever), part.ever);
  if (!state_.exposed.empty()) count(nodes.of(state_.exposed), part.exposed);
}

std::span<const std::uint16_t> DenseBlock::frequencies() {
  if (model_.nodes() >= frequencies_.size()) return {};
  const std::span<std::uint16_t> lanes = std::span(frequencies_).first(model_.nodes() + 1);
  kernel_.count_frequencies(std::span(state_.infected).first(model_.nodes()), lanes.data());
  return lanes;
}

void DenseBlock::clear_totals() {
  if (has_one_span()) return;
  totals_.infected = {};
  if (!state_.exposed.empty()) totals_.exposed = {};
  if (!state_.ever.empty()) totals_.ever = {};
}

void DenseBlock::draw_infected(const NodeBernoullis& chances, StreamKey key, Lanes used) {
  const BitRow lanes = starting_lanes(used, totals_);
  for_spans(totals_, [&](std::size_t span, LaneTotals&) {
    const SpanNodes nodes(span, model_.nodes());
    kernel_.draw_bernoullis(chances, key, span, lanes, nodes.of(state_.infected));
    if (state_.ever.empty() || !state_.immune.empty()) return;
    std::ranges::copy(nodes.of(state_.infected), nodes.of(state_.ever).begin());
  });
}

void DenseBlock::draw_immune(const NodeBernoullis* chances, StreamKey key, Lanes used) {
  const BitRow lanes = starting_lanes(used, totals_);
  LaneCounts immune{};
  for_spans(immune, [&](std::size_t span, LaneCounts& part) {
    const SpanNodes nodes(span, model_.nodes());
    std::ranges::copy(nodes.of(state_.infected), nodes.of(state_.ever).begin());
    if (!state_.exposed.empty()) std::ranges::fill(nodes.of(state_.exposed), no_lanes);
    std::ranges::fill(nodes.of(state_.immune), no_lanes);
    if (chances == nullptr) return;
    kernel_.draw_bernoullis(*chances, key, span, lanes, nodes.of(state_.immune));
    for (std::size_t node = nodes.first; node < nodes.last; ++node) {
      for (std::size_t word = 0; word < row_words; ++word) {
        state_.immune[node].words[word] &= ~state_.infected[node].words[word];
      }
    }
    kernel_.count_by_lane(nodes.of(state_.immune), part);
  });
  totals_.immune_change += std::accumulate(immune.begin(), immune.end(), std::int64_t{0});
}

void DenseBlock::count(std::span<std::uint16_t> infected) {
  clear_totals();
  for_spans(totals_, [&](std::size_t span, LaneTotals& part) {
    count_span(state_.infected, span, infected, part);
  });
}

void DenseBlock::advance(const DensePlan& plan, std::size_t step, StreamKey key, StreamKey dose_key,
                         const Doses& doses, std::span<std::uint16_t> infected,
                         std::span<std::uint16_t> first_infections) {
  take({plan, step, key, dose_key, doses, state_, made(next_infected_, model_), first_infections,
        ages_},
       infected);
}

void DenseBlock::enter_table(const DensePlan& plan, StreamKey key,
                             std::span<std::uint16_t> infected,
                             std::span<std::uint16_t> first_infections) {
  const TablePlan& table = plan.table.value();
  const std::size_t nodes = model_.nodes();
  totals_.state_changes = {};
  totals_.state_changes[table.start.state] -= totals_.immune_change;
  totals_.state_changes[table.immune] += totals_.immune_change;
  std::swap(state_.infected, made(next_infected_, model_));
  std::ranges::fill(state_.infected, no_lanes);
  std::ranges::fill(state_.ever, no_lanes);
  state_.ranks.resize(table.code_digits - compartment_digits);
  for (Plane& plane : state_.ranks) std::ranges::fill(made(plane, model_), no_lanes);
  ages_.clear(nodes, {0, block_lanes});
  take({plan, 0, key, {}, {}, state_, next_infected_, first_infections, ages_, true}, infected);
}

void DenseBlock::take(const DenseStep& step, std::span<std::uint16_t> infected) {
  clear_totals();
  for_spans(totals_, [&](std::size_t span, LaneTotals& part) {
    kernel_.advance(step, span, has_one_span() ? workspace_ : workspaces_.local(), part);
    count_span(next_infected_, span, infected, part);
  });
  std::swap(state_.infected, next_infected_);
}

}  // namespace transnn::sampling
