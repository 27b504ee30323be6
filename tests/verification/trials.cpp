#include "verification/trials.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace transnn::testing {

Trial trial_of(Model model, pcg64& random) {
  const std::size_t nodes = model.nodes();
  model.reinfection = random(2) == 0;
  if (random(4) == 0) {
    const std::size_t count = 1 + random(nodes - 1);
    model.initial = {std::vector(nodes, static_cast<double>(count) / nodes), count};
  }
  Schedule schedule(model.steps, nodes);
  for (std::uint8_t& cell : schedule.values) cell = random(2);
  const std::vector<Policy> policies = {VaccinateNobody{}, VaccinateInfected{}, schedule};
  return {std::move(model), {uniform(random), 10}, policies[random(3)]};
}

Trial random_trial(std::uint64_t seed) {
  pcg64 random(seed, 99);
  const std::size_t nodes = 3 + random(6);
  const double most = std::pow(0.03, uniform(random));
  return trial_of(random_model(seed, {.nodes = nodes,
                                      .steps = 1 + random(6),
                                      .density = 0.3 + 0.7 * uniform(random),
                                      .period = 1 + random(3),
                                      .least_weight = random(3) == 0 ? most : most / 20,
                                      .most_weight = most}),
                  random);
}

double uniformity_p_value(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const auto size = static_cast<double>(values.size());
  double distance = 0;
  for (std::size_t rank = 0; rank < values.size(); ++rank) {
    distance = std::max(distance, std::abs(values[rank] - (rank + 0.5) / size) + 0.5 / size);
  }
  double p_value = 0;
  for (int term = 1; term <= 100; ++term) {
    p_value += (term % 2 == 1 ? 2 : -2) * std::exp(-2 * size * std::pow(term * distance, 2));
  }
  return p_value;
}

}  // namespace transnn::testing
