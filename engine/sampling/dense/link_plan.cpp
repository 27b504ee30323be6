#include "sampling/dense/link_plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

// In cycles for a row, like the costs in bernoulli.hpp.
constexpr double adder_cost = 3;
constexpr double digit_cost = 16;
constexpr double event_cost = 7;

/// The rows of so many sources are still in the first cache when their events are drawn.
constexpr std::size_t bundle_links = 128;

/// The hazards of one node's links, in whole units of the exponential bits and exactly.
class Hazards {
 public:
  explicit Hazards(const ExponentialBits& exponential) : unit_(exponential.unit) {}

  void measure(std::span<const Link> links, double factor) {
    exact_.resize(links.size());
    whole_.resize(links.size());
    for (std::size_t link = 0; link < links.size(); ++link) {
      const double weight = factor * links[link].weight;
      if (weight != last_weight_) last_exact_ = hazard_of(weight) / unit_;
      last_weight_ = weight;
      exact_[link] = last_exact_;
      whole_[link] = static_cast<std::uint64_t>(exact_[link]);
    }
  }

  /// No whole part may exceed its counterpart's, so that the sum keeps within the same levels.
  void limit_to(const Hazards& other) {
    std::ranges::transform(whole_, other.whole_, whole_.begin(), std::ranges::min);
  }
  /// Moves the digits below `low` to the residuals.
  void cut_below(std::size_t low) {
    for (std::uint64_t& whole : whole_) whole = whole >> low << low;
  }

  std::span<const std::uint64_t> whole() const { return whole_; }
  double total() const { return unit_ * std::accumulate(exact_.begin(), exact_.end(), 0.0); }
  double residual(std::size_t link) const {
    return unit_ * (exact_[link] - static_cast<double>(whole_[link]));
  }

 private:
  double unit_;
  /// Most networks repeat their weights, and a logarithm is slow.
  double last_weight_ = 0;
  double last_exact_ = 0;
  std::vector<double> exact_;
  std::vector<std::uint64_t> whole_;
};

struct HazardSplit {
  /// `ExponentialBits::levels` for no sum at all.
  std::size_t low = ExponentialBits::levels;
  std::size_t top = 0;
  std::size_t high = 0;
  std::size_t cap = 0;
  double cost = 0;
};

/// The links into one node, and how they are drawn.
struct SplitLinks {
  std::span<const Link> links;
  HazardSplit split;

  bool draws_each_link() const {
    return listed_row_cost * static_cast<double>(links.size()) < split.cost;
  }
  /// Equal for the targets that can share a batch of high bits. All but the span fit a byte each.
  std::uint64_t kind() const {
    const std::uint64_t span = links.front().target / span_nodes;
    return span << 24 | std::uint64_t{draws_each_link()} << 16 | split.top << 8 | split.cap;
  }
};

double cost_of_residuals(double hazard) { return hazard * block_lanes * event_cost; }

/// The cheapest level to split at. The Bernoulli rows of the levels from `given` up cost nothing.
HazardSplit cheapest_split(const Hazards& hazards, const ExponentialBits& exponential,
                           std::size_t given) {
  std::array<std::uint32_t, 18> links_with_digit{};
  std::uint64_t any_digits = 0;
  for (const std::uint64_t whole : hazards.whole()) {
    any_digits |= whole;
    for_each_bit(static_cast<std::uint32_t>(whole), 0,
                 [&](std::size_t digit) { ++links_with_digit[digit]; });
  }
  const double total = hazards.total();
  HazardSplit best = {.cost = cost_of_residuals(total)};
  std::uint64_t sum = 0;
  double adders = 0;
  for (auto low = static_cast<std::size_t>(std::bit_width(any_digits)); low-- > 0;) {
    if (links_with_digit[low] == 0) continue;
    sum += std::uint64_t{links_with_digit[low]} << low;
    adders += links_with_digit[low];
    const auto high = static_cast<std::size_t>(std::bit_width(sum - 1));
    double cost = adders * adder_cost + digit_cost * static_cast<double>(high + 1 - low) +
                  cost_of_residuals(total - exponential.unit * static_cast<double>(sum));
    for (std::size_t top = low; top <= high; ++top) {
      const std::size_t cap = ((sum - 1) >> top) + 1;
      const double top_cost = top >= given  ? 0
                              : top == high ? exponential.is_below[top].cost()
                                            : HighBits::cost(cap);
      const bool can_draw =
          top == high || (top >= HighBits::lowest_level && cap <= HighBits::most_cap);
      if (can_draw && cost + top_cost < best.cost) {
        best = {low, top, high, cap, cost + top_cost};
      }
      if (top < given) cost += exponential.is_zero[top].cost();
    }
  }
  return best;
}

/// Sorted by kind, lowest level and degree, and otherwise in the given order. Each key packs those
/// into one number, which sorts faster than a tuple.
std::vector<SplitLinks> sorted_by_kind(std::span<const SplitLinks> targets) {
  std::vector<WideWord> keys(targets.size());
  for (std::size_t index = 0; index < targets.size(); ++index) {
    const SplitLinks& target = targets[index];
    keys[index] =
        WideWord{target.kind() << 8 | target.split.low} << 64 | target.links.size() << 32 | index;
  }
  std::ranges::sort(keys);
  std::vector<SplitLinks> sorted;
  sorted.reserve(targets.size());
  for (const WideWord key : keys) sorted.push_back(targets[static_cast<std::uint32_t>(key)]);
  return sorted;
}

std::uint32_t place_after(const auto& list) { return static_cast<std::uint32_t>(list.size()); }

class SectionBuilder {
 public:
  SectionBuilder(const ExponentialBits& exponential, Node nodes, double beta)
      : exponential_(exponential),
        empty_(nodes),
        beta_(beta),
        plain_(exponential),
        dosed_(exponential) {}

  SplitLinks split_of(std::span<const Link> links) {
    plain_.measure(links, 1);
    return {links, cheapest_split(plain_, exponential_, ExponentialBits::levels)};
  }

  /// `batch` becomes the target's.
  void add(const SplitLinks& split_links, std::size_t batch) {
    const auto& [links, split] = split_links;
    if (!residuals_.empty() &&
        (residuals_.size() + links.size() > bundle_links ||
         links.front().target / span_nodes != section_.targets.back().node / span_nodes)) {
      end_bundle();
    }
    Target target = {links.front().target,
                     place_after(links),
                     place_after(section_.sources),
                     place_after(section_.adder_trees),
                     place_after(section_.link_chances),
                     place_after(section_.bundles)};
    for (const Link& link : links) section_.sources.push_back(link.source);
    section_.places.resize(section_.sources.size(),
                           static_cast<std::uint8_t>(target.node % span_nodes));
    plain_.measure(links, 1);
    target.draws_each_link = split_links.draws_each_link();
    if (target.draws_each_link) {
      for (const Link& link : links) section_.link_chances.push_back(word_threshold(link.weight));
    } else {
      plain_.cut_below(split.low);
      target.has_sum = split.low < ExponentialBits::levels;
      target.low = static_cast<std::uint8_t>(split.low);
      target.high = static_cast<std::uint8_t>(split.high);
      target.top = static_cast<std::uint8_t>(split.top);
      target.cap = static_cast<std::uint8_t>(split.cap);
      target.batch = static_cast<std::uint8_t>(batch);
      if (target.has_sum)
        append_adder_tree(links, plain_.whole(), split.low, empty_, section_.adder_trees);
      if (target.has_sum) section_.levels = std::max(section_.levels, split.high + 1);
      if (split.top < split.high) section_.caps[split.top] |= 1U << split.cap;
    }
    for (std::size_t link = 0; link < links.size(); ++link) {
      residuals_.push_back(target.draws_each_link ? 0 : plain_.residual(link));
    }
    section_.targets.push_back(target);
    if (beta_ < 1) add_dosed(links, target);
  }

  Section finish() {
    end_bundle();
    section_.link_chances.resize(section_.link_chances.size() + most_batch_rows);
    section_.targets.shrink_to_fit();
    section_.sources.shrink_to_fit();
    section_.places.shrink_to_fit();
    section_.adder_trees.shrink_to_fit();
    section_.shares.shrink_to_fit();
    return std::move(section_);
  }

 private:
  void end_bundle() {
    section_.sources.push_back(empty_);
    section_.places.push_back(section_.places.back());
    if (beta_ < 1) section_.kept.push_back(0);
    const auto size = static_cast<std::uint32_t>(residuals_.size() + 1);
    const Bundle bundle = {place_after(section_.sources) - size, size, add_events(residuals_),
                           add_events(extra_residuals_)};
    section_.targets.back().ends_bundle = bundle.events.rounds + bundle.extra_events.rounds > 0;
    section_.bundles.push_back(bundle);
    residuals_.clear();
    extra_residuals_.clear();
  }

  ResidualEvents add_events(std::vector<double>& rates) {
    const double mean = block_lanes * std::accumulate(rates.begin(), rates.end(), 0.0);
    if (mean == 0) return {};
    const double rounds = std::max(1.0, std::ceil(mean / largest_poisson_mean));
    const PoissonTable& poisson = poisson_at_least(mean / rounds);
    rates.push_back(std::max(0.0, poisson.mean * rounds - mean) / block_lanes);
    const ResidualEvents events = {&poisson, static_cast<std::uint32_t>(rounds),
                                   place_after(section_.shares)};
    const AliasTable shares = make_alias_table(rates);
    section_.shares.insert(section_.shares.end(), shares.begin(), shares.end());
    return events;
  }

  void add_dosed(std::span<const Link> links, const Target& target) {
    DosedTarget& dosed = section_.dosed.emplace_back();
    section_.kept.resize(section_.sources.size());
    extra_residuals_.resize(residuals_.size());
    if (target.draws_each_link) return;
    dosed_.measure(links, beta_);
    dosed_.limit_to(plain_);
    const std::size_t low = cheapest_split(dosed_, exponential_, target.low).low;
    dosed_.cut_below(low);
    dosed.adder_tree = place_after(section_.adder_trees);
    dosed.low = static_cast<std::uint8_t>(std::min<std::size_t>(low, target.high));
    if (target.has_sum)
      append_adder_tree(links, dosed_.whole(), dosed.low, empty_, section_.adder_trees);
    for (std::size_t link = 0; link < links.size(); ++link) {
      const double needed = dosed_.residual(link);
      const double drawn = plain_.residual(link);
      section_.kept[target.sources + link] = word_threshold(needed < drawn ? needed / drawn : 1);
      extra_residuals_[residuals_.size() - links.size() + link] = std::max(0.0, needed - drawn);
    }
  }

  const ExponentialBits& exponential_;
  Node empty_;
  double beta_;
  Section section_;
  Hazards plain_;
  Hazards dosed_;
  /// For each link of the present bundle.
  std::vector<double> residuals_;
  std::vector<double> extra_residuals_;
};

}  // namespace

Section plan_section(std::span<const Link> links, const ExponentialBits& exponential, Node nodes,
                     double beta) {
  SectionBuilder builder(exponential, nodes, beta);
  std::vector<SplitLinks> targets;
  for_each_target(links, [&](auto into_one) { targets.push_back(builder.split_of(into_one)); });
  targets = sorted_by_kind(targets);
  for (std::size_t first = 0; first < targets.size();) {
    std::size_t alike = 1;
    while (alike < most_batch_rows && first + alike < targets.size() &&
           targets[first + alike].kind() == targets[first].kind()) {
      ++alike;
    }
    const std::size_t batch = std::bit_floor(alike);
    for (std::size_t index = 0; index < batch; ++index) {
      builder.add(targets[first++], index == 0 ? batch : 0);
    }
  }
  return builder.finish();
}

}  // namespace transnn::sampling
