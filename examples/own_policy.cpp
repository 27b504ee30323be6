// Compares a feedback policy of one's own with doing nothing, under a time limit.
#include <algorithm>
#include <atomic>
#include <chrono>
#include <iostream>
#include <transnn/transnn.hpp>

int main() {
  using namespace transnn;
  const Network network = generate_network({"erdos-renyi", {{"nodes", 40}, {"mean_degree", 4}}});
  const Model model = make_model(
      network,
      {.steps = 20, .transmission = 0.1, .recovery = {0.2}, .initial = initial_count(network, 2)});

  // Vaccinates everybody while more than three nodes are infected.
  const Feedback lockdown = [](std::size_t /*step*/, std::span<const std::uint8_t> infected,
                               std::span<std::uint8_t> vaccinate) {
    if (std::ranges::count(infected, 1) > 3) std::ranges::fill(vaccinate, 1);
  };
  const Control control = {.beta = 0.3, .cost = 10};
  const Sampler sampler(model, {.control = control, .policies = {VaccinateNobody{}, lockdown}});

  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  std::atomic<double> done = 0;
  const Monitor monitor = {
      .progress = [&](double fraction) { done = fraction; },
      .cancelled = [&] { return std::chrono::steady_clock::now() > deadline; }};
  Samples samples = sampler.start();
  try {
    sampler.extend(samples, 20'000, monitor);
  } catch (const Cancelled&) {
    std::cout << "stopped at " << 100 * done << "%; the samples so far are valid\n";
  }

  const CostEstimate saved = estimate_cost_difference(samples, 0, 1, control, 0.999);
  std::cout << "the policy saves " << saved.cost << " [" << saved.interval.lower << ", "
            << saved.interval.upper << "] over " << samples.end << " trajectories\n";
}
