#include "sampling/draws1/draw_plan.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "model/probability.hpp"
#include "transnn/sampler.hpp"

namespace transnn::sampling::draws1 {
namespace {

// Costs in units of one event. They are constants, not measurements, because the plan decides the
// counts, which must be the same on every machine.
constexpr double digit_cost = 7;
constexpr double dyadic_cost = 5;
constexpr double pooling_cost = 3;
// An extra event may infect a vaccinated node that would else stay healthy, which blurs paired
// differences, so it is charged above its time.
constexpr double extra_event_cost = 4;

constexpr double row_bits = block_trajectories;
constexpr int deepest = std::numeric_limits<double>::digits;

struct Chance {
  double plain = 0;
  double vaccinated = 0;
};

struct Split {
  int depth = 0;
  double dyadic = 0;
  double cost = std::numeric_limits<double>::infinity();
};

/// exp(r) - 1, which bounds r from above.
double remainder_odds(double probability, double dyadic) {
  return dyadic == probability ? 0 : (probability - dyadic) / (1 - probability);
}

/// The cheapest split with at least `given_depth` digits, when `given_odds` of events cost nothing.
Split cheapest_split(double probability, int given_depth = 0, double given_odds = 0,
                     double event_cost = 1) {
  Split best;
  auto scale = static_cast<double>(std::uint64_t{1} << given_depth);
  for (int depth = given_depth; depth <= deepest; ++depth, scale *= 2) {
    const double digits =
        depth == given_depth ? 0 : dyadic_cost + (depth - given_depth) * digit_cost;
    if (digits >= best.cost) break;
    const double dyadic =
        static_cast<double>(static_cast<std::int64_t>(probability * scale)) / scale;
    const double odds = std::max(0.0, remainder_odds(probability, dyadic) - given_odds);
    const double cost = digits + odds * row_bits * event_cost;
    if (cost < best.cost) best = {depth, dyadic, cost};
  }
  return best;
}

std::uint64_t digits_of(const Split& split) {
  if (split.dyadic == 1) return ~std::uint64_t{0};
  return static_cast<std::uint64_t>(std::ldexp(split.dyadic, split.depth)) << 1;
}

Events plan_events(std::vector<double> rates) {
  const double mean = std::accumulate(rates.begin(), rates.end(), 0.0) * row_bits;
  if (mean == 0) return {};
  const double rounds = std::max(1.0, std::ceil(mean / largest_poisson_mean));
  const PoissonTable& poisson = poisson_at_least(mean / rounds);
  rates.push_back(std::max(0.0, poisson.mean * rounds - mean) / row_bits);
  return {static_cast<std::size_t>(rounds), &poisson, make_alias_table(rates)};
}

DrawPlan plan_draws(std::span<const Chance> chances, bool with_vaccination) {
  DrawPlan plan;
  std::vector<double> rates;
  std::vector<double> extra_rates;
  rates.reserve(chances.size() + 1);
  for (std::uint32_t source = 0; source < chances.size(); ++source) {
    const Chance chance = chances[source];
    const Split split = cheapest_split(chance.plain);
    const double odds = remainder_odds(chance.plain, split.dyadic);
    const double rate = std::log1p(odds);
    rates.push_back(rate);
    Split vaccinated = split;
    if (with_vaccination) {
      vaccinated = cheapest_split(chance.vaccinated, split.depth, odds, extra_event_cost);
      const double needed = std::log1p(remainder_odds(chance.vaccinated, vaccinated.dyadic));
      plan.kept.push_back(word_threshold(needed < rate ? needed / rate : 1));
      extra_rates.push_back(std::max(0.0, needed - rate));
    }
    if (split.dyadic > 0 || vaccinated.dyadic > 0) {
      plan.dyadics.push_back({digits_of(split), digits_of(vaccinated), source,
                              static_cast<std::uint8_t>(split.depth),
                              static_cast<std::uint8_t>(vaccinated.depth - split.depth)});
    }
  }
  if (with_vaccination) plan.kept.push_back(0);
  plan.dyadics.shrink_to_fit();
  plan.events = plan_events(std::move(rates));
  plan.extra_events = plan_events(std::move(extra_rates));
  return plan;
}

}  // namespace

DrawPlan plan_single(double probability, double beta) {
  const bool complemented = probability > 0.5;
  const Chance chance = complemented ? Chance{1 - probability, 1 - beta * probability}
                                     : Chance{probability, beta * probability};
  DrawPlan plan = plan_draws({&chance, 1}, beta < 1);
  plan.complemented = complemented;
  return plan;
}

DrawPlan plan_equal_links(double weight, std::size_t count, double beta) {
  const Chance one = {weight, beta * weight};
  std::vector<Chance> digits;
  double pooled_cost = pooling_cost * static_cast<double>(count);
  for (Chance pool = one; (count >> digits.size()) != 0;) {
    digits.push_back(pool);
    pooled_cost += cheapest_split(pool.plain).cost;
    pool = {either(pool.plain, pool.plain), either(pool.vaccinated, pool.vaccinated)};
  }
  const bool pooled = pooled_cost < cheapest_split(weight).cost * static_cast<double>(count);
  DrawPlan plan = plan_draws(pooled ? digits : std::vector(count, one), beta < 1);
  plan.pooled = pooled;
  return plan;
}

DrawPlan plan_links(std::span<const Link> links, double beta) {
  std::vector<Chance> chances;
  chances.reserve(links.size());
  for (const Link& link : links) chances.push_back({link.weight, beta * link.weight});
  return plan_draws(chances, beta < 1);
}

}  // namespace transnn::sampling::draws1
