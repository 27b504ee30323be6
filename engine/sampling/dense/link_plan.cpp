#include "sampling/dense/link_plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

// Like those in coins.hpp.
constexpr double adder_cost = 6;
constexpr double digit_cost = 14;
constexpr double event_cost = 3.5;
constexpr double events_cost = 40;

/// The hazards of one node's links, in whole units of a ladder and exactly.
class Hazards {
 public:
  void measure(std::span<const Link> links, double factor, const Ladder& ladder) {
    unit_ = ladder.unit;
    exact_.resize(links.size());
    whole_.resize(links.size());
    for (std::size_t link = 0; link < links.size(); ++link) {
      const bool repeats = link > 0 && links[link].weight == links[link - 1].weight;
      exact_[link] = repeats ? exact_[link - 1] : hazard_of(factor * links[link].weight) / unit_;
      whole_[link] = static_cast<std::uint64_t>(exact_[link]);
    }
  }

  /// No whole part may exceed its counterpart's, so that the sum keeps within the same levels.
  void limit_to(const Hazards& other) {
    std::ranges::transform(whole_, other.whole_, whole_.begin(), std::ranges::min);
  }
  /// Moves the digits below `low` to the rests.
  void cut_below(std::size_t low) {
    for (std::uint64_t& whole : whole_) whole = whole >> low << low;
  }

  std::span<const std::uint64_t> whole() const { return whole_; }
  double total() const { return unit_ * std::accumulate(exact_.begin(), exact_.end(), 0.0); }
  double rest(std::size_t link) const {
    return unit_ * (exact_[link] - static_cast<double>(whole_[link]));
  }

 private:
  double unit_ = 0;
  std::vector<double> exact_;
  std::vector<std::uint64_t> whole_;
};

struct Cut {
  /// `Ladder::levels` for no sum at all.
  std::size_t low = Ladder::levels;
  std::size_t high = 0;
  double cost = 0;
};

double cost_of_rests(double hazard) {
  return hazard > 1e-12 ? events_cost + hazard * block_lanes * event_cost : 0;
}

/// The cheapest level to cut at. The coins of the levels from `given` up cost nothing.
Cut cheapest_cut(const Hazards& hazards, const Ladder& ladder, std::size_t given) {
  std::array<std::uint32_t, 16> links_with_digit{};
  std::uint64_t any_digits = 0;
  for (const std::uint64_t whole : hazards.whole()) {
    any_digits |= whole;
    for_each_bit(static_cast<std::uint32_t>(whole), 0,
                 [&](std::size_t digit) { ++links_with_digit[digit]; });
  }
  const double total = hazards.total();
  Cut best = {.cost = cost_of_rests(total)};
  std::uint64_t sum = 0;
  double adders = 0;
  for (auto low = static_cast<std::size_t>(std::bit_width(any_digits)); low-- > 0;) {
    if (links_with_digit[low] == 0) continue;
    sum += std::uint64_t{links_with_digit[low]} << low;
    adders += links_with_digit[low];
    const auto high = static_cast<std::size_t>(std::bit_width(sum - 1));
    double cost =
        adders * adder_cost + cost_of_rests(total - ladder.unit * static_cast<double>(sum));
    if (high < given) cost += ladder.is_below[high].cost() + digit_cost;
    for (std::size_t level = low; level < std::min(high, given); ++level) {
      cost += ladder.is_zero[level].cost() + digit_cost;
    }
    if (cost < best.cost) best = {low, high, cost};
  }
  return best;
}

std::uint32_t place_after(const auto& list) { return static_cast<std::uint32_t>(list.size()); }

class SectionBuilder {
 public:
  SectionBuilder(const Ladder& ladder, Node nodes, double beta)
      : ladder_(ladder), empty_(nodes), beta_(beta) {}

  void add(std::span<const Link> links) {
    Target target = {links.front().target, place_after(links), place_after(section_.sources),
                     place_after(section_.wiring), place_after(section_.coins)};
    for (const Link& link : links) section_.sources.push_back(link.source);
    section_.sources.push_back(empty_);
    plain_.measure(links, 1, ladder_);
    const Cut cut = cheapest_cut(plain_, ladder_, Ladder::levels);
    target.flips_each_link = listed_coin_cost * target.degree < cut.cost;
    if (target.flips_each_link) {
      for (const Link& link : links) section_.coins.push_back(word_threshold(link.weight));
    } else {
      plain_.cut_below(cut.low);
      target.has_sum = cut.low < Ladder::levels;
      target.low = static_cast<std::uint8_t>(cut.low);
      target.high = static_cast<std::uint8_t>(cut.high);
      if (target.has_sum) add_sum(links, plain_, cut.low, cut.high);
      target.events = add_events(links.size(), [&](std::size_t link) { return plain_.rest(link); });
    }
    section_.targets.push_back(target);
    if (beta_ < 1) add_dosed(links, target);
  }

  Section finish() {
    section_.coins.resize(section_.coins.size() + most_coin_rows);
    section_.targets.shrink_to_fit();
    section_.sources.shrink_to_fit();
    section_.wiring.shrink_to_fit();
    section_.shares.shrink_to_fit();
    return std::move(section_);
  }

 private:
  void add_sum(std::span<const Link> links, const Hazards& hazards, std::size_t low,
               std::size_t high) {
    const std::size_t carries =
        wire_sum(links, hazards.whole(), low, high + 1, empty_, section_.wiring);
    section_.carry_rows = std::max(section_.carry_rows, carries);
    section_.levels = std::max(section_.levels, high + 1);
  }

  template <typename RateOf>
  Events add_events(std::size_t links, const RateOf& rate_of) {
    means_.resize(links);
    for (std::size_t link = 0; link < links; ++link) means_[link] = rate_of(link) * block_lanes;
    const double mean = std::accumulate(means_.begin(), means_.end(), 0.0);
    if (mean == 0) return {};
    const double rounds = std::max(1.0, std::ceil(mean / largest_poisson_mean));
    const PoissonTable& poisson = poisson_at_least(mean / rounds);
    means_.push_back(std::max(0.0, poisson.mean * rounds - mean));
    const Events events = {&poisson, static_cast<std::uint32_t>(rounds),
                           place_after(section_.shares)};
    const AliasTable shares = make_alias_table(means_);
    section_.shares.insert(section_.shares.end(), shares.begin(), shares.end());
    return events;
  }

  void add_dosed(std::span<const Link> links, const Target& target) {
    DosedTarget& dosed = section_.dosed.emplace_back();
    section_.kept.resize(section_.sources.size());
    if (target.flips_each_link) return;
    dosed_.measure(links, beta_, ladder_);
    dosed_.limit_to(plain_);
    const std::size_t low = cheapest_cut(dosed_, ladder_, target.low).low;
    dosed_.cut_below(low);
    dosed.wiring = place_after(section_.wiring);
    dosed.low = static_cast<std::uint8_t>(std::min<std::size_t>(low, target.high));
    if (target.has_sum) add_sum(links, dosed_, dosed.low, target.high);
    for (std::size_t link = 0; link < links.size(); ++link) {
      const double needed = dosed_.rest(link);
      const double drawn = plain_.rest(link);
      section_.kept[target.sources + link] = word_threshold(needed < drawn ? needed / drawn : 1);
    }
    dosed.extra_events = add_events(links.size(), [&](std::size_t link) {
      return std::max(0.0, dosed_.rest(link) - plain_.rest(link));
    });
  }

  const Ladder& ladder_;
  Node empty_;
  double beta_;
  Section section_;
  Hazards plain_;
  Hazards dosed_;
  std::vector<double> means_;
};

}  // namespace

Section plan_section(std::span<const Link> links, const Ladder& ladder, Node nodes, double beta) {
  std::vector<std::span<const Link>> targets;
  for_each_target(links, [&](std::span<const Link> into_one) { targets.push_back(into_one); });
  std::ranges::stable_sort(targets, {}, [](std::span<const Link> into_one) {
    return std::pair(into_one.front().target / span_nodes, into_one.size());
  });
  SectionBuilder builder(ladder, nodes, beta);
  for (const std::span<const Link> into_one : targets) builder.add(into_one);
  return builder.finish();
}

}  // namespace transnn::sampling
