#include <algorithm>
#include <cmath>

#include "generators/families.hpp"
#include "generators/random.hpp"

// The model of Perra, Goncalves, Pastor-Satorras and Vespignani, Sci. Rep. 2, 469 (2012).
namespace transnn::generation {
namespace {

// The integral of a^(power - 1) from exp(log_least) to 1.
double power_integral(double power, double log_least) {
  return power == 0 ? -log_least : -std::expm1(power * log_least) / power;
}

double count_activity_driven(const Values& values) {
  const double least = values.number("min_activity");
  values.require(values.whole("duration") >= 1, "duration", "be at least 1");
  values.require(values.whole("contacts") >= 1, "contacts", "be at least 1");
  values.require_at_most("contacts", values.number("nodes") - 1, "one less than the nodes");
  values.require(least >= 1e-9 && least <= 1, "min_activity", "lie between 1e-9 and 1");
  values.require_at_most("exponent", 10);
  const double power = 1 - values.number("exponent");
  const double mean = least == 1 ? 1
                                 : power_integral(power + 1, std::log(least)) /
                                       power_integral(power, std::log(least));
  return mean * values.number("nodes") * values.number("duration") * values.number("contacts");
}

// Inverts the distribution function of the density a^-exponent on [least, 1].
double activity_at(double uniform, double least, double exponent) {
  const double power = 1 - exponent;
  if (std::abs(power) < 1e-9) return portable_exp((1 - uniform) * portable_log(least));
  const double low = portable_exp(power * portable_log(least));
  return portable_exp(portable_log(low * (1 - uniform) + uniform) / power);
}

void generate_activity_driven(const Draft& draft) {
  const Node contacts = draft.values.whole("contacts");
  const Node duration = draft.values.whole("duration");
  const double least = draft.values.number("min_activity");
  const double exponent = draft.values.number("exponent");
  const Node others = draft.nodes - 1;
  std::vector<std::uint32_t> chosen_in(others);
  std::uint32_t activation = 0;
  draft.network.time_kind = TimeKind::steps;
  draft.network.times.reserve(draft.network.links.capacity());
  for (Node node = 0; node < draft.nodes; ++node) {
    const double activity = activity_at(draft.random.uniform(), least, exponent);
    Trials(activity, draft.random).run(0, duration, [&](std::uint32_t time) {
      ++activation;
      // Floyd's algorithm draws a uniform subset in one draw a member.
      for (Node last = others - contacts; last < others; ++last) {
        Node other = draft.random.below(last + 1);
        if (chosen_in[other] == activation) other = last;
        chosen_in[other] = activation;
        draft.add(node, other < node ? other : other + 1);
        draft.network.times.push_back(time);
      }
    });
  }
  draft.values.require(draft.network.temporal(), "duration",
                       "be longer, or min_activity higher, since no node became active");
}

}  // namespace

Family activity_driven_family() {
  return {{"activity-driven",
           "at each time, nodes become active at their own rates and meet others",
           {nodes_key,
            {"duration", "the number of times", true, 100},
            {"contacts", "the nodes that an active node meets", true, 2},
            {"min_activity", "the least probability of being active at a time", false, 0.01},
            {"exponent", "activities a have a density proportional to a^-exponent", false, 2.1}}},
          count_activity_driven,
          generate_activity_driven};
}

}  // namespace transnn::generation
