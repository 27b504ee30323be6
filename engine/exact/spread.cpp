// One step of the SIS chain:
//
//   P(X(k+1) = y) = sum_x P(X(k) = x) prod_i rho_i^y_i (1 - rho_i)^(1 - y_i).
//
// Given the state, the nodes' next states are independent (Prop. 1), so the next law is a sum of
// outer products, one a state. States that give the first node the same chance have that factor in
// common: their other factors are summed first, in a tensor of half the size, and so on down. Where
// few states share a factor, their outer products are added as one matrix product.

#include "exact/spread.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace transnn::exact {
namespace {

/// A level is shared if its branches have at least this many states on average.
constexpr std::size_t least_sharing = 6;
/// Tensors of this many nodes are too small to repay another level.
constexpr std::size_t direct_nodes = 4;
/// The matrix product takes this many states at a time, with rows that stay in the first cache.
constexpr std::size_t batch_states = 16;
constexpr std::size_t most_row_bits = 7;

std::size_t row_bits(std::size_t nodes) {
  return std::min({nodes, std::max<std::size_t>(3, (nodes + 1) / 2), most_row_bits});
}

}  // namespace

Spreader::Spreader(std::size_t nodes, std::function<void(std::size_t)> on_progress)
    : nodes_(nodes),
      on_progress_(std::move(on_progress)),
      tensors_(std::size_t{2} << nodes),
      low_(batch_states << row_bits(nodes)),
      high_(batch_states << (nodes - row_bits(nodes))) {}

const double* Spreader::spread(const Transition& transition, std::span<Occupied> states) {
  transition_ = &transition;
  unreported_states_ = 0;
  descend(0, states);
  if (unreported_work_ >= (std::size_t{1} << 20)) report();
  return tensor(0);
}

void Spreader::descend(std::size_t level, std::span<Occupied> states) {
  if (!worth_sharing(level, states)) {
    std::fill_n(tensor(level), std::size_t{1} << (nodes_ - level), 0.0);
    for (std::size_t first = 0; first < states.size(); first += batch_states) {
      add_directly(level, states.subspan(first, std::min(batch_states, states.size() - first)));
    }
    return;
  }
  count_work(8 * states.size(), 0);
  const std::size_t unread = transition_->order.unread[level];
  const Bits bit = transition_->cell_bit(level);
  const auto is_exposed = [bit](const Occupied& state) { return (state.action & bit) == 0; };
  for (auto first = states.begin(); first != states.end();) {
    auto last = first;
    Bits mixed = 0;
    for (; last != states.end() && last->rank >> unread == first->rank >> unread; ++last) {
      mixed |= last->action ^ first->action;
    }
    const auto middle = (mixed & bit) != 0 ? std::stable_partition(first, last, is_exposed) : last;
    add_branch(level, {first, middle}, first == states.begin());
    if (middle != last) add_branch(level, {middle, last}, false);
    first = last;
  }
}

bool Spreader::worth_sharing(std::size_t level, std::span<const Occupied> states) const {
  if (nodes_ - level <= direct_nodes || states.size() < least_sharing) return false;
  const std::size_t unread = transition_->order.unread[level];
  const std::size_t most_branches =
      std::size_t{(states.back().rank >> unread) - (states.front().rank >> unread)} + 1;
  if (most_branches * least_sharing <= states.size()) return true;
  std::size_t branches = 1;
  for (std::size_t index = 1; index < states.size(); ++index) {
    branches += states[index].rank >> unread != states[index - 1].rank >> unread ? 1U : 0U;
  }
  return branches * least_sharing <= states.size();
}

void Spreader::add_branch(std::size_t level, std::span<Occupied> states, bool is_first) {
  const Bits half = transition_->cell_bit(level);
  const Chance chance = transition_->chance(level, states[0].rank, (states[0].action & half) != 0);
  descend(level + 1, states);
  const std::array weights = {chance.healthy, chance.infected};
  (is_first ? kernels_.set_product : kernels_.add_product)(tensor(level), weights.data(),
                                                           tensor(level + 1), 2, 1, half);
  count_work(4 * std::size_t{half}, 0);
}

void Spreader::add_directly(std::size_t level, std::span<const Occupied> states) {
  const auto chance_of = [&](const Occupied& state, std::size_t bit) {
    return transition_->chance(nodes_ - 1 - bit, state.rank, (state.action >> bit & 1U) != 0);
  };
  const std::size_t count = states.size();
  const std::size_t bits = nodes_ - level;
  const std::size_t low_bits = row_bits(bits);
  for (std::size_t index = 0; index < count; ++index) {
    double* row = low_.data() + (index << low_bits);
    row[0] = 1;
    for (std::size_t bit = 0, known = 1; bit < low_bits; ++bit, known *= 2) {
      const Chance chance = chance_of(states[index], bit);
      for (std::size_t cell = 0; cell < known; ++cell) {
        row[known + cell] = row[cell] * chance.infected;
        row[cell] *= chance.healthy;
      }
    }
    high_[index] = states[index].mass;
  }
  for (std::size_t bit = low_bits, known = count; bit < bits; ++bit, known *= 2) {
    std::array<double, batch_states> healthy;
    std::array<double, batch_states> infected;
    for (std::size_t index = 0; index < count; ++index) {
      const Chance chance = chance_of(states[index], bit);
      healthy[index] = chance.healthy;
      infected[index] = chance.infected;
    }
    for (double* row = high_.data(); row != high_.data() + known; row += count) {
      for (std::size_t index = 0; index < count; ++index) {
        row[known + index] = row[index] * infected[index];
        row[index] *= healthy[index];
      }
    }
  }
  kernels_.add_product(tensor(level), high_.data(), low_.data(),
                       std::size_t{1} << (bits - low_bits), count, std::size_t{1} << low_bits);
  count_work((count << bits) + 256 * count, count);
}

void Spreader::count_work(std::size_t work, std::size_t states) {
  unreported_work_ += work;
  unreported_states_ += states;
  if (unreported_work_ >= (std::size_t{1} << 25)) report();
}

void Spreader::report() {
  unreported_work_ = 0;
  on_progress_(std::exchange(unreported_states_, 0));
}

double spread_seconds(const NodeOrder& order, bool feedback) {
  const auto nodes = static_cast<int>(order.taken.size());
  const double states = std::ldexp(1, nodes);
  double nanoseconds = 0;
  int level = 0;
  for (; nodes - level > static_cast<int>(direct_nodes); ++level) {
    const auto unread = static_cast<int>(order.unread[static_cast<std::size_t>(level)]);
    const double branches = std::ldexp(1, nodes - unread + (feedback ? level / 2 : 0));
    if (branches * least_sharing > states) break;
    nanoseconds += states + branches * (20 + std::ldexp(0.15, nodes - level));
  }
  nanoseconds += states * (15 + 4 * (nodes - level) + std::ldexp(0.04, nodes - level));
  return 1e-9 * (300 + nanoseconds);
}

}  // namespace transnn::exact
