// Given the state and the action, next states are independent, so E V_{k+1} is a contraction, one
// node a level. States that agree on the nodes read so far share it (see `NodeOrder`).
//
// Vaccinating a node lowers its chance of infection by some d, and so saves d times an average of
// the differences V(infected) - V(healthy). If d times the largest difference is at most 1,
// exposing it is optimal whatever the other nodes do; if d times the least is above 1, vaccinating
// is. Both are read from the tensor itself, so V need not be monotone, which without reinfection it
// is not. Otherwise the action stays open: its two outcomes take the place of the node's two
// states, and it is closed later if one outcome comes to be the better in every cell.

#include "control/bellman.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "control/price.hpp"

namespace transnn {
namespace {

/// Below this many cells, trying both actions costs less than looking for a proof.
constexpr std::size_t least_tested_size = 64;

Bits lowest_bit(Bits bits) { return bits & (~bits + 1); }

}  // namespace

Minimiser::Minimiser(std::size_t nodes, std::function<void(std::size_t)> on_progress)
    : nodes_(nodes), on_progress_(std::move(on_progress)), tensors_(nodes) {}

void Minimiser::solve(const BellmanStep& step, std::size_t first, std::size_t bits) {
  step_ = &step;
  descend(0, {step.next_values.data(), step.next_values.size()}, first, bits);
  on_progress_(std::exchange(unreported_states_, 0));
}

void Minimiser::descend(std::size_t level, const Partial& partial, std::size_t first,
                        std::size_t bits) {
  if (level == nodes_) {
    finish(partial, first);
    return;
  }
  const std::size_t shared_bits = std::min(bits, step_->transition->order.unread[level]);
  const std::size_t last = first + (std::size_t{1} << bits);
  std::optional<Extremes> rise;
  for (std::size_t rank = first; rank < last; rank += std::size_t{1} << shared_bits) {
    descend(level + 1, take_node(level, partial, rank, rise), rank, shared_bits);
  }
}

Minimiser::Partial Minimiser::take_node(std::size_t level, const Partial& partial, std::size_t rank,
                                        std::optional<Extremes>& rise) {
  const Transition& transition = *step_->transition;
  const std::size_t half = partial.size / 2;
  Partial next = partial;
  next.size = half;
  const Chance exposed = transition.chance(level, rank, false);
  if (exposed.infected == 0) return next;
  unreported_work_ += partial.size + 64;
  if (unreported_work_ >= (std::size_t{1} << 25)) {
    unreported_work_ = 0;
    on_progress_(std::exchange(unreported_states_, 0));
  }
  const Chance vaccinated = transition.chance(level, rank, true);
  const Verdict verdict = judge(level, partial, protection(exposed, vaccinated), rise);
  if (verdict == Verdict::open) next.size = partial.size;
  double* out = room(level, next.size);
  next.tensor = out;
  if (verdict == Verdict::open) {
    kernels_.branch(out, partial.tensor, half, exposed, vaccinated, vaccination_price);
    next.open |= transition.cell_bit(level);
    next.priced |= transition.cell_bit(level);
  } else if (verdict == Verdict::vaccinate) {
    kernels_.contract(out, partial.tensor, half, vaccinated);
    next.vaccinated |= transition.cell_bit(level);
  } else {
    kernels_.contract(out, partial.tensor, half, exposed);
  }
  if (next.open != 0 && next.size > least_tested_size) close_actions(level, next);
  return next;
}

Minimiser::Verdict Minimiser::judge(std::size_t level, const Partial& partial, double protection,
                                    std::optional<Extremes>& rise) const {
  const auto verdict_from = [protection](const Extremes& range) {
    if (protection * range.most <= vaccination_price) return Verdict::expose;
    return protection * range.least > vaccination_price ? Verdict::vaccinate : Verdict::open;
  };
  const Verdict verdict = verdict_from(step_->rises[level]);
  if (verdict != Verdict::open) return verdict;
  const std::size_t half = partial.size / 2;
  if (verdict_from(corner_differences(partial.tensor, partial.size, half)) == Verdict::open) {
    return Verdict::open;
  }
  if (!rise) rise = kernels_.differences(partial.tensor, partial.size, half);
  return verdict_from(*rise);
}

void Minimiser::close_actions(std::size_t level, Partial& partial) {
  double* tensor = tensors_[level].data();
  std::size_t stride = std::size_t{1} << std::popcount(partial.open);
  for (Bits untried = partial.open; (stride /= 2) >= 8;) {
    const Bits bit = std::bit_floor(untried);
    untried ^= bit;
    const auto is_mixed = [](const Extremes& range) { return range.least < 0 && range.most >= 0; };
    if (is_mixed(corner_differences(tensor, partial.size, stride))) continue;
    const Extremes range = kernels_.differences(tensor, partial.size, stride);
    if (is_mixed(range)) continue;
    const bool vaccinate = range.most < 0;
    partial.size /= 2;
    kernels_.select(tensor, tensor + (vaccinate ? stride : 0), partial.size, stride);
    partial.open ^= bit;
    if (vaccinate) partial.vaccinated |= bit;
  }
}

void Minimiser::finish(const Partial& partial, std::size_t rank) {
  // The first of equal cells vaccinates no superset of another's nodes.
  const double* best = std::min_element(partial.tensor, partial.tensor + partial.size);
  Bits action = partial.vaccinated;
  auto index = static_cast<std::size_t>(best - partial.tensor);
  for (Bits open = partial.open; index != 0; index /= 2, open &= open - 1) {
    if (index % 2 != 0) action |= lowest_bit(open);
  }
  const Bits state = step_->transition->state_of_rank(rank);
  const double unpaid =
      std::popcount(action & ~partial.priced) - tie_excess * std::popcount(action & partial.priced);
  step_->values[state] = step_->cost * std::popcount(state) + (*best + unpaid);
  step_->actions[state] = step_->transition->state_of_cell(action);
  ++unreported_states_;
}

double* Minimiser::room(std::size_t level, std::size_t size) {
  if (tensors_[level].size() < size) tensors_[level] = Tensor(size);
  return tensors_[level].data();
}

}  // namespace transnn
