#include "choosing/plans.hpp"

#include <cmath>
#include <numeric>

#include "base/parallel.hpp"
#include "transnn/orders.hpp"

namespace transnn::choosing {
namespace {

constexpr std::uint64_t least_epidemics = 4;
constexpr std::uint64_t no_cap = ~std::uint64_t{0};

// A node's part in the relaxation.
struct Share {
  double value = 0;
  double gain = 0;
  double mean_square = 0;
  double stride = 0;

  double moved(double price) const { return std::clamp(value + stride * (gain - price), 0.0, 1.0); }
};

// Moves each share by its stride times its gain less a price, at which they add up to the budget.
void move_within(std::span<Share> shares, double budget) {
  double low = 0;
  double high = 0;
  for (const Share& share : shares) {
    low = std::min(low, share.gain - (1 - share.value) / share.stride);
    high = std::max(high, share.gain + share.value / share.stride);
  }
  for (int halving = 0; halving < 100; ++halving) {
    const double price = (low + high) / 2;
    double sum = 0;
    for (const Share& share : shares) sum += share.moved(price);
    (sum > budget ? low : high) = price;
    if (sum <= budget && sum >= budget * (1 - 1e-4)) break;
  }
  for (Share& share : shares) share.value = share.moved(high);
}

// The strides are RMSProp's, and shrink with the share as in a multiplicative update.
void climb(std::span<Share> shares, double rate, double budget) {
  double weighted = 0;
  double weights = 1e-300;
  for (const Share& share : shares) {
    const double weight = share.value * (1 - share.value) + 1e-9;
    weighted += weight * share.gain;
    weights += weight;
  }
  const double typical = weighted / weights;
  for (Share& share : shares) {
    const double square = share.gain * share.gain + typical * typical + 1e-18;
    share.mean_square = share.mean_square == 0 ? square : 0.9 * share.mean_square + 0.1 * square;
    share.stride = rate * std::sqrt((share.value + 0.01) / share.mean_square);
  }
  move_within(shares, budget);
}

}  // namespace

VaccinePlanner::VaccinePlanner(const EventPlan& plan, const Measure& vaccine,
                               std::span<const Node> among, std::size_t budget, std::uint64_t seed,
                               const Monitor& monitor)
    : model_(plan.model),
      among_(among),
      budget_(budget),
      key_(stage_key(seed, Stage::passes)),
      passes_(Pass(plan, vaccine, monitor)) {}

void VaccinePlanner::add_epidemics(std::uint64_t count, std::span<const float> lengths,
                                   std::uint64_t cap) {
  for_ranges(count, count / 256 + 1, [&](std::size_t first, std::size_t last) {
    Pass& pass = passes_.local();
    for (; first < last; ++first) pass.add(subkey(key_, drawn_ + first), lengths, cap);
  });
  drawn_ += count;
}

PassSums VaccinePlanner::collect() {
  PassSums total{std::vector<std::uint64_t>(model_.nodes())};
  for (Pass& pass : passes_) {
    PassSums& own = pass.sums;
    for (const Node node : among_) total.cuts[node] += std::exchange(own.cuts[node], 0);
    total.infections += std::exchange(own.infections, 0);
    total.most_infections = std::max(total.most_infections, std::exchange(own.most_infections, 0));
    total.epidemics += std::exchange(own.epidemics, 0);
    total.work += std::exchange(own.work, 0);
  }
  return total;
}

// Large outbreaks may be rare, so the first few epidemics say little of the work.
PassSums VaccinePlanner::sample(double work, std::span<const float> lengths) {
  double epidemics = 0;
  for (double more = least_epidemics; more >= 1 + epidemics / 8;) {
    add_epidemics(static_cast<std::uint64_t>(more), lengths, no_cap);
    epidemics += more;
    std::uint64_t spent = 0;
    for (const Pass& pass : passes_) spent += pass.sums.work;
    more = std::floor(epidemics * std::min(work / static_cast<double>(spent) - 1, 7.0));
  }
  return collect();
}

std::vector<Node> VaccinePlanner::greedy(double work, const Monitor& monitor) {
  const std::size_t rounds = std::min<std::size_t>(budget_, 16);
  // The degree, which lies below 1 here, decides among the nodes that cut off nothing.
  std::vector<double> ties = weighted_degrees(model_);
  const double most = 2 * std::ranges::max(ties) + 1;
  std::vector<float> lengths(model_.nodes());
  std::vector<Node> plan;
  for (std::size_t round = 1; round <= rounds; ++round) {
    const PassSums sums = sample(work / static_cast<double>(rounds), lengths);
    std::vector<double> scores(lengths.size(), -1);
    for (const Node node : among_) {
      if (lengths[node] == 0)
        scores[node] = static_cast<double>(sums.cuts[node]) + ties[node] / most;
    }
    for (const Node node : highest_first(scores, among_, budget_ * round / rounds - plan.size())) {
      lengths[node] = 1;
      plan.push_back(node);
    }
    monitor.report(static_cast<double>(round) / static_cast<double>(rounds));
  }
  return plan;
}

Relaxed VaccinePlanner::relax(double work, const Monitor& monitor) {
  constexpr int first_rounds = 50;
  constexpr int last_rounds = 100;
  constexpr double rounds = first_rounds + last_rounds;
  const auto budget = static_cast<double>(budget_);
  const std::vector<double> degrees = weighted_degrees(model_);
  std::vector<Share> shares;
  for (const Node node : among_) shares.push_back({.stride = degrees[node] + 1});
  move_within(shares, budget);

  Relaxed relaxed{std::vector<double>(model_.nodes())};
  std::vector<float> lengths(model_.nodes());
  std::vector<double> cuts(model_.nodes());
  double infections = 0;
  // The floor's proof needs both of these to be fixed before its epidemics are drawn.
  std::uint64_t cap = 1;
  std::uint64_t epidemics = 0;
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t place = 0; place < shares.size(); ++place) {
      lengths[among_[place]] = static_cast<float>(shares[place].value);
    }
    const bool is_late = round >= first_rounds;
    if (is_late) add_epidemics(epidemics / (first_rounds / 2), lengths, cap);
    const PassSums sums = is_late ? collect() : sample(work / rounds, lengths);
    if (is_late) {
      infections += static_cast<double>(sums.infections);
      relaxed.floor.count += static_cast<double>(sums.epidemics);
    } else if (round >= first_rounds / 2) {
      cap = std::max(cap, sums.most_infections);
      epidemics += sums.epidemics;
    }
    for (std::size_t place = 0; place < shares.size(); ++place) {
      const Node node = among_[place];
      shares[place].gain =
          static_cast<double>(sums.cuts[node]) / static_cast<double>(sums.epidemics);
      if (!is_late) continue;
      relaxed.shares[node] += shares[place].value / last_rounds;
      cuts[node] += static_cast<double>(sums.cuts[node]);
    }
    climb(shares, is_late ? 0.08 : 0.24, budget);
    monitor.report((round + 1) / rounds);
  }
  for (const Node node : highest_first(cuts, among_, budget_)) infections -= cuts[node];
  const double mean = std::max(infections, 0.0) / relaxed.floor.count;
  const Interval range{0, static_cast<double>(cap)};
  relaxed.floor = {relaxed.floor.count, mean, mean * (range.upper - mean), range, range};
  return relaxed;
}

}  // namespace transnn::choosing
