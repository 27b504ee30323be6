#include "sampling/sparse/out_links.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <numeric>

#include "base/large_buffer.hpp"
#include "base/parallel.hpp"
#include "sampling/alias_table.hpp"
#include "sampling/links.hpp"
#include "sampling/streams.hpp"

namespace transnn::sampling {
namespace {

constexpr double least_mean = 0x1p-10;
constexpr double largest_mean = 16;

/// The laws' means are the numbers from `least_mean` up with three bits after the leading one, so a
/// law's index is the top of a double's representation.
constexpr int dropped_bits = 52 - 3;

double mean_of_law(std::size_t law) {
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(least_mean) + (law << dropped_bits));
}

std::uint8_t law_at_least(double mean) {
  const auto above = std::bit_cast<std::uint64_t>(std::max(mean, least_mean)) -
                     std::bit_cast<std::uint64_t>(least_mean);
  return static_cast<std::uint8_t>((above + (std::uint64_t{1} << dropped_bits) - 1) >>
                                   dropped_bits);
}

PoissonTails tails_of(double mean) {
  // Weights in proportion suffice, so no exp() is needed whose rounding could vary by platform.
  std::array<double, 2 * std::tuple_size_v<PoissonTails>> sums = {1};
  for (std::size_t count = 1; count < sums.size(); ++count) {
    sums[count] =
        sums[count - 1] < 0x1p-100 ? 0 : sums[count - 1] * mean / static_cast<double>(count);
  }
  std::partial_sum(sums.rbegin(), sums.rend(), sums.rbegin());
  PoissonTails tails{};
  for (std::size_t count = 0; count + 1 < tails.size(); ++count) {
    tails[count] = word_threshold(sums[count + 1] / sums[0]);
  }
  return tails;
}

/// Whether each link has a twin in the other direction. It compares two sums of 64-bit hashes.
bool is_symmetric(std::span<const Link> links) {
  std::atomic<std::uint64_t> difference = 0;
  for_ranges(links.size(), 1 << 16, [&](std::size_t first, std::size_t last) {
    std::uint64_t sum = 0;
    for (const Link& link : links.subspan(first, last - first)) {
      const std::uint64_t weight = mix(std::bit_cast<std::uint64_t>(link.weight));
      const std::uint64_t ends = std::uint64_t{link.source} << 32 | link.target;
      sum += mix(weight + ends * golden) - mix(weight + std::rotl(ends, 32) * golden);
    }
    difference += sum;
  });
  return difference == 0;
}

/// The links turned round, and sorted by their new target and then their new source.
std::vector<Link> reversed(std::span<const Link> links, std::size_t nodes) {
  auto turned = files::large_vector<std::vector<Link>>(links.size());
  const auto turn = [](const Link& link) { return Link{link.target, link.source, link.weight}; };
  if (links.size() < nodes / 8) {
    std::ranges::transform(links, turned.begin(), turn);
    std::ranges::stable_sort(turned, {}, &Link::target);
    return turned;
  }
  std::vector<std::size_t> places(nodes + 1);
  for (const Link& link : links) ++places[link.source + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());
  for (const Link& link : links) turned[places[link.source]++] = turn(link);
  return turned;
}

Source source_of(std::span<const Link> links) {
  return {.reversed = links.data(), .degree = static_cast<std::uint32_t>(links.size())};
}

/// Fills in how the candidates are drawn, and returns the place of the skip threshold.
std::uint8_t plan_candidates(Source& source) {
  constexpr double heavy = 0.45;
  double heaviest = 0;
  for (const Link& link : std::span(source.reversed, source.degree)) {
    heaviest = std::max(heaviest, link.weight);
  }
  if (heaviest == 0) return PoissonLaws::never;
  if (heaviest > heavy) return PoissonLaws::always;
  const double mean = hazard_of(heaviest) * source.degree;
  const double rounds = std::max(1.0, std::ceil(mean / largest_mean));
  const std::uint8_t law = law_at_least(mean / rounds);
  source.rounds = static_cast<std::uint32_t>(rounds) & 0xffffff;
  source.law = law;
  source.candidate_chance = -std::expm1(-mean_of_law(law) * rounds / source.degree);
  return rounds == 1 ? law : PoissonLaws::always;
}

}  // namespace

const PoissonLaws& poisson_laws() {
  static const PoissonLaws laws = [] {
    PoissonLaws made{};
    for (std::size_t law = 0; law < PoissonLaws::size; ++law) {
      made.tails[law] = tails_of(mean_of_law(law));
      made.skip_thresholds[law] = made.tails[law][0];
    }
    made.skip_thresholds[PoissonLaws::always] = word_threshold(1);
    return made;
  }();
  return laws;
}

OutLinks::OutLinks(const Snapshot& snapshot, std::size_t nodes) : links_(snapshot.links) {
  if (!is_symmetric(links_)) {
    copied_ = reversed(links_, nodes);
    links_ = copied_;
  }
  if (links_.size() >= nodes / 2) {
    index_every_node(nodes);
  } else {
    index_nodes_with_links();
  }
  plan_sources();
}

OutLinks::OutLinks(const Initial& initial) {
  for (std::size_t node = 0; node < initial.probability.size(); ++node) {
    const double probability = initial.probability[node];
    if (probability == 0) continue;
    const auto exponent = static_cast<Node>(std::min(-std::ilogb(probability), 40));
    copied_.push_back({static_cast<Node>(node), exponent, probability});
  }
  std::ranges::stable_sort(copied_, {}, &Link::target);
  links_ = copied_;
  for_each_target(links_, [&](auto links) { sources_.push_back(source_of(links)); });
  plan_sources();
}

void OutLinks::index_every_node(std::size_t nodes) {
  sources_ = files::large_vector<std::vector<Source>>(nodes);
  for_each_target(links_, [&](auto links) { sources_[links.front().target] = source_of(links); });
}

void OutLinks::index_nodes_with_links() {
  sources_.emplace_back();
  for_each_target(links_, [&](auto links) { sources_.push_back(source_of(links)); });
  slots_.resize(std::bit_ceil(3 * sources_.size()));
  for (std::uint32_t index = 1; index < sources_.size(); ++index) {
    const Node node = sources_[index].reversed->target;
    std::size_t slot = first_slot(node);
    while (slots_[slot].index != 0) slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot] = {node, index};
  }
}

void OutLinks::plan_sources() {
  skip_thresholds_.resize(sources_.size());
  for_ranges(sources_.size(), 1 << 13, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index) {
      skip_thresholds_[index] = plan_candidates(sources_[index]);
    }
  });
}

}  // namespace transnn::sampling
