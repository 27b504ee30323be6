// The index policy and the floor: how near they come to the optimum, and what they take.
//
//   benchmark_control optimum [first seed] [networks]    against the MDP, on 6 to 14 nodes
//   benchmark_control scale [nodes] [trajectories]       on the network of control-large

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <pcg_random.hpp>
#include <string>
#include <vector>

#include "transnn/transnn.hpp"

namespace {

using namespace transnn;

template <typename Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

struct Problem {
  Model model{};
  Control control{};
};

/// Half of them are directed, half have unequal weights, and half start from one case.
Problem small_problem(std::uint64_t seed) {
  pcg64 random(seed);
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random() >> 11) * 0x1p-53;
  };
  const auto nodes = static_cast<double>(6 + random(9));
  GeneratorSettings generator{
      "erdos-renyi", {{"nodes", nodes}, {"mean_degree", between(2, 5)}}, seed};
  const double weight = between(0.1, 0.4);
  const double spread = random(2) == 0 ? 0 : 0.8;
  generator.weight_range = {weight * (1 - spread), weight * (1 + spread)};
  generator.directed = random(2) == 0;
  const Network network = generate_network(generator);
  const std::vector<std::string> one_case = {"0"};
  const ModelSettings settings{.steps = 15,
                               .recovery = {between(0.1, 0.5)},
                               .initial = random(2) == 0 ? initial_nodes(network, one_case)
                                                         : initial_probability(network, 0.2)};
  return {make_model(network, settings), {between(0.1, 0.7), std::pow(100, between(0, 1))}};
}

void print_spread(std::string_view name, std::vector<double> values) {
  std::ranges::sort(values);
  const auto at = [&](double share) {
    return 100 * values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
  };
  fmt::print("| {} | {:.4f} | {:.4f} | {:.4f} | {:.4f} | {:.4f} |\n", name, at(0), at(0.5), at(0.9),
             at(0.99), at(1));
}

void against_the_optimum(std::uint64_t first_seed, std::uint64_t count) {
  std::vector<double> index;
  std::vector<double> ring;
  std::vector<double> floor;
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    const Problem problem = small_problem(seed);
    const Model& model = problem.model;
    const Control& control = problem.control;
    const double optimum = solve_mdp(model, control).cost;
    const auto excess = [&](const Feedback& policy) {
      return exact_law(model, policy, {control}).cost / optimum - 1;
    };
    index.push_back(excess(index_policy(model, control, fit_index(model, control).prices)));
    ring.push_back(excess(ring_policy(model)));
    floor.push_back(exact_floor(model, control) / optimum);
  }
  fmt::print("| % of V_0 | least | median | 90% | 99% | most |\n|---|---|---|---|---|---|\n");
  print_spread("index, above", index);
  print_spread("ring, above", ring);
  print_spread("floor", floor);
}

Model large_model(double nodes) {
  const Network network =
      generate_network({"barabasi-albert", {{"nodes", nodes}, {"mean_degree", 6}}});
  return make_model(network, {.steps = 30,
                              .transmission = 0.08,
                              .recovery = {0.2},
                              .initial = initial_probability(network, 0.05)});
}

void at_scale(std::uint64_t nodes, std::uint64_t trajectories) {
  const Model model = large_model(static_cast<double>(nodes));
  const double uncontrolled = seconds_of([&] { sample(model, trajectories); });
  fmt::print("{} nodes, {} trajectories; without control they take {:.2f} s\n\n", nodes,
             trajectories, uncontrolled);
  fmt::print(
      "| c | floor | index | ring | floor, s | fit, s | index, s | ring, s "
      "|\n|---|---|---|---|---|---|---|---|\n");
  for (const double cost : {0.2, 1.0, 5.0, 50.0}) {
    const Control control{0.3, cost};
    const auto sampled_cost = [&](const Feedback& policy, double& seconds) {
      const Sampler sampler(model, {.control = control, .policies = {policy}});
      Samples samples = sampler.start();
      seconds = seconds_of([&] { sampler.extend(samples, trajectories); });
      return estimate_cost(samples, 0, control, 0.999).cost;
    };
    Floor floor;
    const double floor_seconds = seconds_of([&] {
      floor =
          sample_floor(model, control, floor_trajectories(model, control, trajectories), 1, 0.999);
    });
    IndexSolution fit;
    const double fit_seconds = seconds_of([&] { fit = fit_index(model, control); });
    double index_seconds = 0;
    double ring_seconds = 0;
    const double index = sampled_cost(index_policy(model, control, fit.prices), index_seconds);
    const double ring = sampled_cost(ring_policy(model), ring_seconds);
    fmt::print("| {} | {:.0f} | {:.0f} | {:.0f} | {:.2f} | {:.2f} | {:.2f} | {:.2f} |\n", cost,
               floor.value, index, ring, floor_seconds, fit_seconds, index_seconds, ring_seconds);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const auto number = [&](std::size_t place, std::uint64_t fallback) -> std::uint64_t {
    return place < words.size() ? std::stoull(words[place]) : fallback;
  };
  const std::string part = words.empty() ? "" : words[0];
  if (!part.empty() && part != "optimum" && part != "scale") {
    throw InputError("give optimum [first seed] [networks], or scale [nodes] [trajectories]");
  }
  // Seeds below 1,000 are for trying out changes to the fit, so they measure nothing.
  if (part != "scale")
    against_the_optimum(number(1, 1000), std::max<std::uint64_t>(number(2, 300), 1));
  if (part != "optimum") at_scale(number(1, 2000), number(2, 16'384));
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
