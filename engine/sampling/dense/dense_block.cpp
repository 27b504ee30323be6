#include "sampling/dense/dense_block.hpp"

#include <algorithm>
#include <mutex>
#include <numeric>

#include "base/large_buffer.hpp"
#include "base/parallel.hpp"
#include "sampling/consultation.hpp"

namespace transnn::sampling {
namespace {

/// Allocates it at first use.
Plane& made(Plane& plane, const Model& model) {
  if (plane.empty()) plane = files::large_vector<Plane>(model.nodes() + 1);
  return plane;
}

template <typename Sums>
void add_lanes(Sums& sums, const LaneCounts& counts) {
  for (std::size_t lane = 0; lane < block_lanes; ++lane) sums[lane] += counts[lane];
}

}  // namespace

DenseBlock::DenseBlock(const Model& model, const Kernel& kernel, Census& census,
                       const Monitor& monitor)
    : model_(model), kernel_(kernel), census_(census), monitor_(monitor) {
  const ProcessRow& process = row_of(model.process);
  made(state_.infected, model);
  if (process.latency) made(state_.exposed, model);
  if (process.immunity) made(state_.immune, model);
  if (process.immunity) made(state_.ever, model);
}

template <typename Work>
DenseBlock::Part DenseBlock::for_spans(const Work& work) {
  constexpr std::size_t shared_spans = 8;
  constexpr std::size_t spans_a_poll = 64;
  const std::size_t spans = (model_.nodes() + span_nodes - 1) / span_nodes;
  const auto work_through = [&](std::size_t first, std::size_t last, Part& part) {
    for (std::size_t span = first; span < last; ++span) {
      if (span % spans_a_poll == spans_a_poll - 1) monitor_.poll();
      work(span, part);
    }
  };
  Part sum;
  if (spans <= shared_spans) {
    work_through(0, spans, sum);
    return sum;
  }
  std::mutex sum_mutex;
  for_ranges(spans, shared_spans, [&](std::size_t first, std::size_t last) {
    Part part;
    work_through(first, last, part);
    const std::scoped_lock lock(sum_mutex);
    add_lanes(sum.infected, part.infected);
    add_lanes(sum.exposed, part.exposed);
    add_lanes(sum.ever, part.ever);
    add_lanes(sum.others, part.others);
    sum.moves.immune_change += part.moves.immune_change;
    sum.moves.incidence += part.moves.incidence;
  });
  return sum;
}

void DenseBlock::count_span(const Plane& infected_rows, std::size_t span,
                            std::span<std::uint16_t> infected, Part& part) const {
  const SpanNodes nodes(span, model_.nodes());
  if (!infected.empty()) kernel_.count_by_row(nodes.of(infected_rows), &infected[nodes.first]);
  kernel_.count_by_lane(nodes.of(infected_rows), part.infected);
  if (!state_.ever.empty()) kernel_.count_by_lane(nodes.of(state_.ever), part.ever);
  if (state_.exposed.empty()) return;
  kernel_.count_by_lane(nodes.of(state_.exposed), part.exposed);
}

void DenseBlock::enter(const Part& part) {
  census_.infected = part.infected;
  if (state_.ever.empty()) return;
  census_.exposed = part.exposed;
  census_.ever = part.ever;
  census_.immune_change += part.moves.immune_change;
  census_.incidence += part.moves.incidence;
}

void DenseBlock::draw_infected(const NodeCoins& coins, StreamKey key, Lanes used) {
  const Row lanes = row_of_lanes(used);
  for_spans([&](std::size_t span, Part&) {
    kernel_.flip(coins, key, span, lanes, SpanNodes(span, model_.nodes()).of(state_.infected));
  });
}

void DenseBlock::draw_immune(const NodeCoins* coins, StreamKey key, Lanes used) {
  const Row lanes = row_of_lanes(used);
  const Part immune = for_spans([&](std::size_t span, Part& part) {
    const SpanNodes nodes(span, model_.nodes());
    std::ranges::copy(nodes.of(state_.infected), nodes.of(state_.ever).begin());
    if (!state_.exposed.empty()) std::ranges::fill(nodes.of(state_.exposed), no_lanes);
    std::ranges::fill(nodes.of(state_.immune), no_lanes);
    if (coins == nullptr) return;
    kernel_.flip(*coins, key, span, lanes, nodes.of(state_.immune));
    for (std::size_t node = nodes.first; node < nodes.last; ++node) {
      for (std::size_t word = 0; word < row_words; ++word) {
        state_.immune[node].words[word] &= ~state_.infected[node].words[word];
      }
    }
    kernel_.count_by_lane(nodes.of(state_.immune), part.others);
  });
  census_.immune_change +=
      std::accumulate(immune.others.begin(), immune.others.end(), std::int64_t{0});
}

void DenseBlock::count(std::span<std::uint16_t> infected) {
  enter(for_spans(
      [&](std::size_t span, Part& part) { count_span(state_.infected, span, infected, part); }));
}

void DenseBlock::advance(const DensePlan& plan, std::size_t step, StreamKey key, StreamKey dose_key,
                         const Doses& doses, std::span<std::uint16_t> infected,
                         std::span<std::uint16_t> first_cases) {
  const DenseStep task = {
      plan, step, key, dose_key, doses, state_, made(next_infected_, model_), first_cases};
  enter(for_spans([&](std::size_t span, Part& part) {
    kernel_.advance(task, span, workspaces_.local(), part.moves);
    count_span(next_infected_, span, infected, part);
  }));
  std::swap(state_.infected, next_infected_);
}

Doses DenseBlock::infected() {
  add_lanes(census_.doses, census_.infected);
  return {.plane = state_.infected.data()};
}

template <typename Decide>
Doses DenseBlock::decide(std::size_t step, const Decide& decide_span) {
  const Decision decision = {model_, step, state_, made(doses_, model_)};
  const Part doses = for_spans([&](std::size_t span, Part& part) {
    decide_span(decision, span);
    kernel_.count_by_lane(SpanNodes(span, model_.nodes()).of(doses_), part.others);
  });
  add_lanes(census_.doses, doses.others);
  return {.plane = doses_.data()};
}

Doses DenseBlock::ring(std::size_t step) {
  return decide(step,
                [&](const Decision& decision, std::size_t span) { kernel_.ring(decision, span); });
}

Doses DenseBlock::index(std::size_t step, const IndexPlan& plan) {
  return decide(step, [&](const Decision& decision, std::size_t span) {
    kernel_.index(decision, plan, span);
  });
}

Doses DenseBlock::consult(const Policy& policy, std::size_t step, Lanes used) {
  std::ranges::fill(made(doses_, model_), no_lanes);
  if (const auto* table = std::get_if<ActionTable>(&policy)) {
    look_up(*table, step, used);
  } else {
    ask(std::get<Feedback>(policy), step, used);
  }
  return decide(step, [](const Decision&, std::size_t) {});
}

void DenseBlock::look_up(const ActionTable& table, std::size_t step, Lanes used) {
  LaneCounts states{};
  for (std::size_t node = 0; node < model_.nodes(); ++node) {
    for_each_lane(state_.infected[node], [&](std::size_t lane) { states[lane] |= 1U << node; });
  }
  for (std::size_t lane = used.first; lane < used.last; ++lane) {
    for_each_bit(table(step, states[lane]), 0, [&](std::size_t node) { doses_[node].set(lane); });
  }
}

void DenseBlock::ask(const Feedback& feedback, std::size_t step, Lanes used) {
  Consultation consultation(model_.nodes(), block_lanes, !state_.immune.empty());
  const auto show = [&](const Plane& plane, Compartment compartment) {
    for (std::size_t node = 0; node < plane.size(); ++node) {
      for_each_lane(plane[node],
                    [&](std::size_t lane) { consultation.set(lane, node, compartment); });
    }
  };
  show(state_.infected, Compartment::infected);
  show(state_.exposed, Compartment::exposed);
  show(state_.immune, Compartment::immune);
  std::vector<std::size_t> lanes(used.last - used.first);
  std::iota(lanes.begin(), lanes.end(), used.first);
  consultation.ask(feedback, step, lanes, monitor_);
  for (const std::size_t lane : lanes) {
    consultation.for_each_dose(lane, [&](std::size_t node) { doses_[node].set(lane); });
  }
}

}  // namespace transnn::sampling
