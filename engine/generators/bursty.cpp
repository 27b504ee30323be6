#include <algorithm>
#include <cmath>

#include "generators/families.hpp"
#include "generators/random.hpp"

// Contacts as proximity sensors record them. Few pairs ever meet, some far more often than others,
// and a meeting is a burst of contacts at successive times whose length follows a power law.
namespace transnn::generation {
namespace {

double count_bursty(const Values& values) {
  const double duration = values.number("duration");
  const double exponent = values.number("burst_exponent");
  values.require(duration >= 1, "duration", "be at least 1");
  values.require_at_most("mean_degree", values.number("nodes") - 1, "one less than the nodes");
  values.require(exponent >= 2.1 && exponent <= 10, "burst_exponent", "lie between 2.1 and 10");
  // The sum of l^(1 - exponent) over l = 1, 2, ..., with an integral for all but its first term.
  const double length = 1 + std::pow(1.5, 2 - exponent) / (exponent - 2);
  return values.number("nodes") * values.number("mean_degree") / 2 *
         std::min(duration, values.number("meetings") * length);
}

void add_meetings(const Draft& draft, Node one, Node other, double mean_rate, double exponent) {
  const Node duration = draft.values.whole("duration");
  const double rate = std::min(1.0, mean_rate * (0 - portable_log(1 - draft.random.uniform())));
  std::uint32_t free_from = 0;
  Trials(rate, draft.random).run(0, duration, [&](std::uint32_t start) {
    const double length = portable_exp(portable_log(1 - draft.random.uniform()) / (1 - exponent));
    // A meeting that begins during another prolongs it.
    const std::uint32_t first = std::max(start, free_from);
    free_from =
        static_cast<std::uint32_t>(std::min<double>(first + std::max(length, 1.0), duration));
    for (std::uint32_t time = first; time < free_from; ++time) {
      draft.add(one, other);
      draft.network.times.push_back(time);
    }
  });
}

void generate_bursty(const Draft& draft) {
  const Values& values = draft.values;
  const double mean_rate = values.number("meetings") / values.number("duration");
  const double exponent = values.number("burst_exponent");
  draft.network.time_kind = TimeKind::steps;
  Trials partners(values.number("mean_degree") / std::max(draft.nodes - 1, 1U), draft.random);
  for (Node one = 0; one < draft.nodes; ++one) {
    partners.run(one + 1, draft.nodes,
                 [&](Node other) { add_meetings(draft, one, other, mean_rate, exponent); });
  }
  values.require(draft.network.temporal(), "meetings",
                 "be higher, or mean_degree, since no pair met");
}

}  // namespace

Family bursty_family() {
  return {
      {"bursty",
       "random pairs meet at random times, in bursts of contacts, as sensors record them",
       {nodes_key,
        {"mean_degree", "the mean number of partners whom a node can meet", false},
        {"duration", "the number of times", true, 1000},
        {"meetings", "how often a pair meets on average; the pairs' own means are exponential",
         false, 5},
        {"burst_exponent",
         "a meeting lasts l times or more with probability l^(1 - burst_exponent)", false, 2.5}}},
      count_bursty,
      generate_bursty};
}

}  // namespace transnn::generation
