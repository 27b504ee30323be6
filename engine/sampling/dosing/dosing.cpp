#include "sampling/dosing/dosing.hpp"

#include <algorithm>
#include <functional>
#include <mutex>

#include "base/large_buffer.hpp"
#include "base/parallel.hpp"
#include "sampling/dense/feedback_calls.hpp"

namespace transnn::sampling {

Dosing::Dosing(const Setup& setup, const Frontier& frontier, LaneTotals& totals,
               const Monitor& monitor)
    : setup_(setup),
      frontier_(frontier),
      totals_(totals),
      monitor_(monitor),
      kernel_(dose_kernel_for(simd_target_named(setup.settings.simd))),
      dosing_steps_(dosing_steps(setup.model, setup.control)),
      rationing_(setup.control, kernel_, monitor) {}

void Dosing::begin(std::size_t policy, Lanes used) {
  policy_ = policy;
  used_ = used;
  news_left_ = 0;
  if (setup_.costs.is_used()) costs_.units.fill(plan().scheduled_units);
}

Doses Dosing::from_lists(std::size_t step) {
  const PolicyKind kind = plan().kind;
  if (kind == PolicyKind::schedule) {
    return {.schedule = std::get<Schedule>(policy()).row(step).data()};
  }
  if (kind == PolicyKind::nobody || (kind != PolicyKind::index && step >= dosing_steps_)) return {};
  SparseRules& rules =
      sparse_rules_ ? *sparse_rules_ : sparse_rules_.emplace(setup_.sparse, frontier_, totals_);
  const std::optional<IndexPlan>& index = plan().index;
  const Doses doses = index                      ? rules.index(step, index->rule, plan().exposures)
                      : kind == PolicyKind::ring ? rules.ring(step)
                                                 : rules.infected();
  add_units({.list = rules.dosed()}, setup_.costs.dose);
  return doses;
}

Doses Dosing::from_planes(std::size_t step, const Planes& state) {
  const PolicyKind kind = plan().kind;
  if (is_fixed(kind)) return from_lists(step);
  const Planes& seen = delayed(step, state);
  if ((kind == PolicyKind::infected || kind == PolicyKind::ring) && step >= dosing_steps_)
    return {};
  const Control& control = setup_.control;
  const std::size_t nodes = setup_.model.nodes();
  const Plane* given = &seen.infected;
  LaneCounts counts = totals_.infected;
  if (kind != PolicyKind::infected || plan().reads_planes) {
    if (doses_.empty()) doses_ = files::large_vector<Plane>(nodes + 1);
    given = &doses_;
    const Decision decision = {design_of(setup_.model, control), step, seen, doses_};
    counts = decide(decision);
    const auto* feedback = std::get_if<Feedback>(&policy());
    if (kind != PolicyKind::consulted) {
      if (is_rationed(control, nodes)) rationing_.apply(policy(), decision, counts);
    } else if (feedback != nullptr) {
      require_within_budget(*feedback, step, std::ranges::max(counts), control);
    }
  }
  for (std::size_t lane = 0; lane < block_lanes; ++lane) totals_.doses[lane] += counts[lane];
  add_units({.plane = std::span(*given).first(nodes)}, setup_.costs.dose);
  return {.plane = given->data()};
}

const Planes& Dosing::delayed(std::size_t step, const Planes& state) {
  const std::size_t steps = setup_.model.steps;
  const std::size_t delay = std::min(setup_.control.delay, steps);
  if (delay == 0) return state;
  const bool has_infected = totals_.infected != LaneCounts{};
  news_left_ = has_infected ? delay : news_left_ - std::min<std::size_t>(news_left_, 1);
  if (step == 0 || step + delay < steps) {
    const std::size_t place = step % (delay + 1);
    if (past_.size() <= place) past_.resize(place + 1);
    past_[place].infected = state.infected;
    past_[place].exposed = state.exposed;
    past_[place].immune = state.immune;
  }
  return past_[(step - std::min(step, delay)) % (delay + 1)];
}

bool Dosing::is_idle() const { return plan().kind != PolicyKind::consulted && news_left_ == 0; }

LaneCounts Dosing::decide(const Decision& decision) {
  constexpr std::size_t shared_spans = 8;
  const PolicyKind kind = plan().kind;
  const std::optional<IndexPlan>& index = plan().index;
  const Kernel& kernel = setup_.kernel;
  if (kind == PolicyKind::infected) doses_ = decision.state.infected;
  if (kind == PolicyKind::consulted) consult(policy(), decision, used_, monitor_);
  const std::size_t nodes = setup_.model.nodes();
  LaneCounts counts{};
  std::mutex counts_mutex;
  const auto decide_spans = [&](std::size_t first, std::size_t last) {
    LaneCounts part{};
    for (std::size_t span = first; span < last; ++span) {
      if (span % 64 == 63) monitor_.poll();
      if (kind == PolicyKind::ring) kernel.ring(decision, span);
      if (index) kernel.index(decision, *index, span);
      kernel.count_by_lane(SpanNodes(span, nodes).of(doses_), part);
    }
    const std::scoped_lock lock(counts_mutex);
    std::ranges::transform(counts, part, counts.begin(), std::plus{});
  };
  for_ranges((nodes + span_nodes - 1) / span_nodes, shared_spans, decide_spans);
  return counts;
}

void Dosing::charge(std::size_t step, const InfectedNodes& infected) {
  add_units(infected, step < setup_.model.steps ? setup_.costs.infection : setup_.costs.terminal);
}

// A cost that all nodes share is added at the end, from the lanes' counts.
void Dosing::add_units(const InfectedNodes& nodes, const std::vector<std::int64_t>& units) {
  if (units.size() <= 1) return;
  for (const NodeLane entry : nodes.list) costs_.units[lane_of(entry)] += units[node_of(entry)];
  for (std::size_t first = 0; first < nodes.plane.size(); first += span_nodes) {
    kernel_.add_weights(SpanNodes(first / span_nodes, nodes.plane.size()).of(nodes.plane),
                        &units[first], costs_.units);
  }
}

void Dosing::finish(const LaneSums& infections) {
  if (!setup_.settings.control) return;
  for (std::int64_t& doses : totals_.doses) doses += plan().scheduled;
  costs_.infections = infections;
  costs_.vaccinations = totals_.doses;
  totals_.costs = lane_costs_;
  const Control& control = setup_.control;
  const FixedCosts& fixed = setup_.costs;
  const auto shared = [](const std::vector<std::int64_t>& units) {
    return units.size() == 1 ? units.front() : 0;
  };
  for (std::size_t lane = used_.first; lane < used_.last; ++lane) {
    if (fixed.is_used()) {
      costs_.units[lane] += shared(fixed.infection) * infections[lane] +
                            shared(fixed.dose) * totals_.doses[lane] +
                            shared(fixed.terminal) * totals_.infected[lane];
    }
    lane_costs_[lane] =
        cost_of_counts(control, fixed, infections[lane], totals_.doses[lane], costs_.units[lane]);
  }
}

}  // namespace transnn::sampling
