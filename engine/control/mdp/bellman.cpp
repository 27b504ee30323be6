// One step of Bellman's equation, for many states x at once:
//
//   V_k(x) = c.x + min_u [ dose.u + sum_y V_{k+1}(y) prod_i rho_i^y_i (1 - rho_i)^(1 - y_i) ].
//
// Given the state and the action, next states are independent, so E V_{k+1} is a contraction, one
// node a level. States that agree on the nodes read so far share it (see `NodeOrder`).
//
// Vaccinating a node lowers its chance of infection by some d, and so saves d times an average of
// the differences V(infected) - V(healthy). If d times the largest difference is at most its cost,
// exposing it is optimal whatever the other nodes do; if d times the least is above that,
// vaccinating is. Both are read from the tensor itself, so V need not be monotone, which without
// reinfection it is not. Otherwise the action stays open: its two outcomes take the place of the
// node's two states, and it is closed later if one outcome comes to be the better in every cell.
//
// Under a budget doses compete, so an action is settled early only where its dose never pays. With
// risk, what a dose saves still rises with the difference. docs/appendix/proofs.md proves both.

#include "control/mdp/bellman.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "control/price.hpp"

namespace transnn::mdp {
namespace {

/// Below this many cells, trying both actions costs less than looking for a proof.
constexpr std::size_t least_tested_size = 64;
/// An action among the bottom bits waits until later ones push it up to a whole vector.
constexpr std::size_t least_tested_stride = 8;

Bits lowest_bit(Bits bits) { return bits & (~bits + 1); }

/// As `TensorKernels::contract` plus `price`, into each `stride`-th cell.
void mix_by_risk(double* out, std::size_t stride, const double* tensor, std::size_t half,
                 const Chance& chance, double theta, double price) {
  for (std::size_t at = 0; at < half; ++at) {
    out[at * stride] = price + certainty_equivalent(theta, tensor[at], tensor[half + at], chance);
  }
}

}  // namespace

BitSums::BitSums(std::size_t bits, const std::function<double(std::size_t)>& value)
    : low_bits_(bits / 2), low_{0}, high_{0} {
  for (std::size_t bit = 0; bit < bits; ++bit) {
    std::vector<double>& sums = bit < low_bits_ ? low_ : high_;
    const double own = value(bit);
    for (std::size_t set = 0, known = sums.size(); set < known; ++set)
      sums.push_back(sums[set] + own);
  }
}

Minimiser::Minimiser(std::size_t nodes, std::function<void(std::size_t)> on_progress)
    : nodes_(nodes), on_progress_(std::move(on_progress)), tensors_(nodes) {}

void Minimiser::solve(const BellmanStep& step, std::size_t first, std::size_t bits) {
  step_ = &step;
  descend(0, {step.next_values.data(), step.next_values.size()}, first, bits);
  if (unreported_work_ >= (std::size_t{1} << 18)) report();
}

void Minimiser::descend(std::size_t level, const Partial& partial, std::size_t first,
                        std::size_t bits) {
  if (level == nodes_) {
    finish(partial, first);
    return;
  }
  const Transition& transition = *step_->transition;
  const std::size_t shared_bits = std::min(bits, transition.order.unread[level]);
  const std::size_t last = first + (std::size_t{1} << bits);
  std::optional<Extremes> rise;
  for (std::size_t rank = first; rank < last; rank += std::size_t{1} << shared_bits) {
    const auto go_on = [&](const Partial& next) { descend(level + 1, next, rank, shared_bits); };
    const Chance exposed = transition.chance(level, rank, false);
    if (exposed.infected == 0) {
      Partial healthy = partial;
      healthy.size /= 2;
      go_on(healthy);
      continue;
    }
    unreported_work_ +=
        partial.size * (step_->scale.kind == Scale::Kind::logarithmic ? 32 : 1) + 64;
    if (unreported_work_ >= (std::size_t{1} << 25)) report();
    const Chance vaccinated = transition.chance(level, rank, true);
    const Verdict verdict = judge(level, partial, exposed, vaccinated, rise);
    if (verdict != Verdict::open) {
      const bool vaccinate = verdict == Verdict::vaccinate;
      go_on(settle(level, partial, vaccinate ? vaccinated : exposed, vaccinate));
    } else if (partial.size <= step_->open_cells) {
      go_on(keep_open(level, partial, exposed, vaccinated));
    } else {
      go_on(settle(level, partial, exposed, false));
      Partial second = settle(level, partial, vaccinated, true);
      second.revisit = true;
      go_on(second);
    }
  }
}

inline Minimiser::Partial Minimiser::settle(std::size_t level, Partial partial,
                                            const Chance& chance, bool vaccinate) {
  partial.size /= 2;
  double* out = room(level, partial.size);
  if (step_->scale.kind == Scale::Kind::logarithmic) {
    mix_by_risk(out, 1, partial.tensor, partial.size, chance, step_->scale.theta, 0);
  } else {
    kernels_.contract(out, partial.tensor, partial.size, chance);
  }
  partial.tensor = out;
  if (vaccinate) partial.vaccinated |= step_->transition->cell_bit(level);
  if (partial.open != 0) close_actions(level, partial);
  return partial;
}

inline Minimiser::Partial Minimiser::keep_open(std::size_t level, Partial partial,
                                               const Chance& exposed, const Chance& vaccinated) {
  double* out = room(level, partial.size);
  const std::size_t half = partial.size / 2;
  const LevelDose& dose = step_->doses[level];
  if (step_->scale.kind == Scale::Kind::logarithmic) {
    mix_by_risk(out, 2, partial.tensor, half, exposed, step_->scale.theta, 0);
    mix_by_risk(out + 1, 2, partial.tensor, half, vaccinated, step_->scale.theta, dose.price);
  } else {
    kernels_.branch(out, partial.tensor, half, exposed,
                    {dose.factor * vaccinated.healthy, dose.factor * vaccinated.infected},
                    dose.offset);
  }
  partial.tensor = out;
  partial.open |= step_->transition->cell_bit(level);
  partial.priced |= step_->transition->cell_bit(level);
  close_actions(level, partial);
  return partial;
}

inline Minimiser::Verdict Minimiser::judge(std::size_t level, const Partial& partial,
                                           const Chance& exposed, const Chance& vaccinated,
                                           std::optional<Extremes>& rise) const {
  if (step_->budget && std::popcount(partial.vaccinated) == *step_->budget) return Verdict::expose;
  const LevelDose& dose = step_->doses[level];
  const Scale& scale = step_->scale;
  const double averted = protection(exposed, vaccinated);
  if (averted == 0) return Verdict::expose;
  const auto saving = [&](double difference) {
    if (scale.kind == Scale::Kind::mean) return averted * difference;
    return certainty_equivalent(scale.theta, 0, difference, exposed) -
           certainty_equivalent(scale.theta, 0, difference, vaccinated);
  };
  const auto verdict_from = [&](const Extremes& range) {
    if (saving(range.most) <= dose.price) return Verdict::expose;
    return !step_->budget && saving(range.least) > dose.price ? Verdict::vaccinate : Verdict::open;
  };
  // On the exponential scale a test takes as long as many cells, and their differences are not V's.
  const bool is_exponential = scale.kind == Scale::Kind::exponential;
  if (is_exponential && partial.size <= least_tested_stride) return Verdict::open;
  const Verdict verdict = verdict_from(dose.rise);
  if (verdict != Verdict::open || is_exponential) return verdict;
  const std::size_t half = partial.size / 2;
  if (verdict_from(exact::corner_differences(partial.tensor, partial.size, half)) ==
      Verdict::open) {
    return Verdict::open;
  }
  if (!rise) rise = kernels_.differences(partial.tensor, partial.size, half);
  return verdict_from(*rise);
}

void Minimiser::close_actions(std::size_t level, Partial& partial) {
  double* tensor = tensors_[level].data();
  std::size_t stride = std::size_t{1} << std::popcount(partial.open);
  for (Bits untried = partial.open;
       (stride /= 2) >= least_tested_stride && partial.size > least_tested_size;) {
    const Bits bit = std::bit_floor(untried);
    untried ^= bit;
    const auto is_mixed = [&](const Extremes& range) {
      return range.least < 0 && (range.most >= 0 || step_->budget);
    };
    if (is_mixed(exact::corner_differences(tensor, partial.size, stride))) continue;
    const Extremes range = kernels_.differences(tensor, partial.size, stride);
    if (is_mixed(range)) continue;
    const bool vaccinate = range.most < 0;
    partial.size /= 2;
    kernels_.select(tensor, tensor + (vaccinate ? stride : 0), partial.size, stride);
    partial.open ^= bit;
    if (vaccinate) partial.vaccinated |= bit;
  }
}

// A price is a little above its cost, so of tied actions the one that spends least is least.
inline std::size_t Minimiser::best_cell(const Partial& partial) const {
  const int room = step_->budget.value_or(64) - std::popcount(partial.vaccinated);
  std::size_t best = 0;
  for (std::size_t cell = 1; cell < partial.size; ++cell) {
    if (partial.tensor[cell] < partial.tensor[best] && std::popcount(cell) <= room) best = cell;
  }
  return best;
}

inline void Minimiser::finish(const Partial& partial, std::size_t rank) {
  const std::size_t best = best_cell(partial);
  Bits action = partial.vaccinated;
  Bits open = partial.open;
  for (std::size_t index = best; index != 0; index /= 2, open &= open - 1) {
    if (index % 2 != 0) action |= lowest_bit(open);
  }
  const Transition& transition = *step_->transition;
  const BitSums& dose_cost = step_->dose_cost;
  const Bits state = transition.state_of_rank(rank);
  const double unpaid =
      dose_cost(action & ~partial.priced) - tie_excess * dose_cost(action & partial.priced);
  const double value =
      step_->state_cost(state) + (step_->scale.value_of(partial.tensor[best]) + unpaid);
  if (partial.revisit) {
    const double more =
        dose_cost(action) - dose_cost(transition.cell_of_state(step_->actions[state]));
    if (value + tie_excess * more >= step_->values[state]) return;
  } else {
    ++unreported_states_;
  }
  step_->values[state] = value;
  step_->actions[state] = transition.state_of_cell(action);
}

void Minimiser::report() {
  unreported_work_ = 0;
  on_progress_(std::exchange(unreported_states_, 0));
}

inline double* Minimiser::room(std::size_t level, std::size_t size) {
  if (tensors_[level].size() < size) tensors_[level] = Tensor(size);
  return tensors_[level].data();
}

}  // namespace transnn::mdp
