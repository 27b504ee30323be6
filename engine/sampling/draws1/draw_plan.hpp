// How to draw "any infected source succeeds" for a whole block, under the exact law.
//
// A probability w is split as 1 - w = (1 - d) exp(-r), where d is w cut to a few binary digits.
//  - d: each digit takes one row of fair bits, which together compare a uniform number with d.
//  - r: a Poisson number of events, of mean 4096 r, fall on uniformly chosen trajectories. Each
//    trajectory is then hit with probability 1 - exp(-r), independently of the others.
// A draw succeeds if either part does, so with probability w. The events of all of a node's links
// are one Poisson process, in which each event picks its link in proportion to r. The number of
// digits changes the speed alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/alias_table.hpp"
#include "transnn/network.hpp"

namespace transnn::sampling::draws1 {

/// The part d of one draw.
struct Dyadic {
  /// Bit 0 is the outcome before any digit is compared, and is set only for d = 1. The digits of d
  /// follow, least significant first.
  std::uint64_t digits = 0;
  /// The same for a vaccinated target, with `extra_depth` further digits in front. Both compare the
  /// same uniform number, so vaccination only takes successes away.
  std::uint64_t vaccinated_digits = 0;
  std::uint32_t source = 0;
  std::uint8_t depth = 0;
  std::uint8_t extra_depth = 0;
};

/// The parts r of all draws. The mean is rounded up to a tabulated one, and the surplus goes to one
/// more source, after the last, that is never infected.
struct Events {
  /// The number of events is the sum of this many Poisson counts.
  std::size_t rounds = 0;
  const PoissonTable* poisson = nullptr;
  AliasTable sources{};
};

struct DrawPlan {
  std::vector<Dyadic> dyadics{};
  Events events{};
  /// For a vaccinated target: the threshold with which each source's events are kept.
  std::vector<std::uint64_t> kept{};
  /// For a vaccinated target, where its r is the larger one.
  Events extra_events{};
  /// Source b is binary digit b of the number of infected neighbours, and stands for 2^b links.
  bool pooled = false;
  /// The one draw is of the failure.
  bool complemented = false;
};

/// One draw, such as a self-loop. `beta` is 1 where nobody is vaccinated; it never changes what an
/// unvaccinated target gets.
DrawPlan plan_single(double probability, double beta);

/// `count` links of one weight.
DrawPlan plan_equal_links(double weight, std::size_t count, double beta);

/// Links of any weights; source j is that of `links[j]`.
DrawPlan plan_links(std::span<const Link> links, double beta);

}  // namespace transnn::sampling::draws1
