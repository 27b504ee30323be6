#include "sampling/dense/hazard_split.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "sampling/block.hpp"
#include "sampling/dense/lookup.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

constexpr double adder_cost = 3.5;
constexpr double sum_cost = 20;
constexpr double digit_cost = 6;
constexpr double rounded_digit_cost = 10;
constexpr double residual_event_cost = 11;

double cost_of_residuals(double hazard) { return hazard * block_lanes * residual_event_cost; }

double cost_of_sum(std::uint64_t largest, double adders) {
  const auto digits = static_cast<std::size_t>(std::bit_width(largest));
  const std::size_t width = std::min(digits, most_width);
  return sum_cost + adders * adder_cost + digit_cost * static_cast<double>(digits) +
         rounded_digit_cost * static_cast<double>(digits - width) + lookup_cost(width);
}

}  // namespace

double lookup_cost(std::size_t rows) { return std::array{0, 5, 12, 25, 45, 100}[rows]; }

HazardSplit::HazardSplit(double hazard)
    : finest_unit_(std::scalbn(hazard, -12 - std::ilogb(hazard))) {}

void HazardSplit::measure(std::span<const Link> links, double factor) {
  hazards_.resize(links.size());
  whole_.resize(links.size());
  for (std::size_t link = 0; link < links.size(); ++link) {
    const double weight = factor * links[link].weight;
    if (weight != last_weight_) last_hazard_ = hazard_of(weight);
    last_weight_ = weight;
    hazards_[link] = last_hazard_;
  }
  unit_ = last_hazard_ > 0 && is_uniform(hazards_) ? last_hazard_ : finest_unit_;
  for (std::size_t link = 0; link < links.size(); ++link) {
    whole_[link] = static_cast<std::uint64_t>(static_cast<std::int64_t>(hazards_[link] / unit_));
  }
}

double HazardSplit::choose(std::span<const Link> links, double factor, double fixed_cost) {
  measure(links, factor);
  // No hazard has more digits in the finest unit.
  constexpr std::size_t most_digits = 18;
  std::array<std::uint32_t, most_digits> links_with_digit{};
  std::uint64_t any_digits = 0;
  for (const std::uint64_t whole : whole_) any_digits |= whole;
  const auto digits = static_cast<std::size_t>(std::bit_width(any_digits));
  for (std::size_t digit = 0; digit < digits; ++digit) {
    for (const std::uint64_t whole : whole_) links_with_digit[digit] += whole >> digit & 1;
  }
  const double total = std::accumulate(hazards_.begin(), hazards_.end(), 0.0);
  double least_cost = cost_of_residuals(total);
  std::size_t best = digits;
  std::uint64_t sum = 0;
  double adders = 0;
  sum_ = 0;
  for (std::size_t low = digits; low-- > 0;) {
    if (links_with_digit[low] == 0) continue;
    sum += std::uint64_t{links_with_digit[low]} << low;
    adders += links_with_digit[low];
    const double cost = fixed_cost + cost_of_sum(sum >> low, adders) +
                        cost_of_residuals(total - unit_ * static_cast<double>(sum));
    if (cost >= least_cost) continue;
    least_cost = cost;
    best = low;
    sum_ = sum >> low;
  }
  unit_ *= 1 << best;
  for (std::uint64_t& whole : whole_) whole >>= best;
  return least_cost;
}

}  // namespace transnn::sampling
