// The index policy and the floor: how near they come to the optimum, and what they take.
//
//   benchmark_control optimum [first seed] [networks]    against the MDP, on 6 to 14 nodes
//   benchmark_control corner [first seed] [networks]     the same where both are weakest
//   benchmark_control budget [first seed] [networks]     the same with 1 to 3 doses a step
//   benchmark_control scarce                             the times under a budget
//   benchmark_control scale [nodes] [trajectories] [c]   on the network of control-large

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <pcg_random.hpp>
#include <string>
#include <vector>

#include "control/floor/floors.hpp"
#include "measure.hpp"
#include "transnn/transnn.hpp"

namespace {

using namespace transnn;

constexpr double confidence = 0.999;
constexpr double timed_for = 0.7;  // Seconds over which a short sampling run is repeated.

struct Problem {
  Model model{};
  Control control{};
};

/// The ranges of beta and c. c is uniform in its logarithm, from 1 up.
struct Ranges {
  double least_beta = 0.1;
  double most_cost = 100;
  bool has_budget = false;
};

/// Half of them are directed, half have unequal weights, and half start from one case.
Problem small_problem(std::uint64_t seed, const Ranges& ranges) {
  pcg64 random(seed);
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random() >> 11) * 0x1p-53;
  };
  const auto nodes = static_cast<double>(6 + random(ranges.has_budget ? 5 : 9));
  GeneratorSettings generator{
      "erdos-renyi", {{"nodes", nodes}, {"mean_degree", between(2, 5)}}, seed};
  const double weight = between(0.1, 0.4);
  const double spread = random(2) == 0 ? 0 : 0.8;
  generator.weight_range = {weight * (1 - spread), weight * (1 + spread)};
  generator.directed = random(2) == 0;
  const Network network = generate_network(generator);
  const std::vector<std::string> one_case = {"0"};
  const ModelSettings settings{.steps = ranges.has_budget ? 10 : 15,
                               .recovery = {between(0.1, 0.5)},
                               .initial = random(2) == 0 ? initial_nodes(network, one_case)
                                                         : initial_probability(network, 0.2)};
  Control control{between(ranges.least_beta, 0.7), std::pow(ranges.most_cost, between(0, 1))};
  if (ranges.has_budget) control.budget = 1 + random(3);
  return {make_model(network, settings), control};
}

void print_spread(std::string_view name, std::vector<double> values) {
  std::ranges::sort(values);
  const auto at = [&](double share) {
    return 100 * values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
  };
  fmt::print("| {} | {:.4f} | {:.4f} | {:.4f} | {:.4f} | {:.4f} |\n", name, at(0), at(0.5), at(0.9),
             at(0.99), at(1));
}

void against_the_optimum(std::uint64_t first_seed, std::uint64_t count, const Ranges& ranges) {
  std::vector<double> index;
  std::vector<double> by_pilots;
  std::vector<double> ring;
  std::vector<double> floor;
  std::vector<double> tightened;
  std::uint64_t above = 0;
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    const Problem problem = small_problem(seed, ranges);
    const Model& model = problem.model;
    const Control& control = problem.control;
    const double optimum = solve_mdp(model, control).cost;
    const auto excess = [&](const Feedback& policy) {
      return exact_law(model, policy, {control}).cost / optimum - 1;
    };
    index.push_back(excess(index_policy(model, control, fit_index(model, control).prices)));
    const IndexSolution sampled_fit = fit_index(model, control, {.exact_search = false});
    by_pilots.push_back(excess(index_policy(model, control, sampled_fit.prices)));
    ring.push_back(excess(ring_policy(model)));
    floor.push_back(exact_floor(model, control) / optimum);
    const FloorSample sampled =
        sample_tightened_floor(model, control, least_prices(model, control, {}), 4096, seed, {});
    tightened.push_back(sampled.mean / optimum);
    const double tail = 0.001 / static_cast<double>(count);
    if (validation::mean_interval(sampled, tail).lower > optimum * (1 + 1e-12)) ++above;
  }
  fmt::print("beta from {} to 0.7, c from 1 to {}{}\n\n", ranges.least_beta, ranges.most_cost,
             ranges.has_budget ? ", 1 to 3 doses a step" : "");
  fmt::print("| % of V_0 | least | median | 90% | 99% | most |\n|---|---|---|---|---|---|\n");
  print_spread("index, above", index);
  print_spread("index without its exact search, above", by_pilots);
  print_spread("ring, above", ring);
  print_spread("basic floor", floor);
  print_spread("tightened floor, sampled", tightened);
  fmt::print("\nTightened floors above V_0, at a confidence of 0.999 for all: {} of {}\n\n", above,
             count);
}

Model large_model(double nodes) {
  const Network network =
      generate_network({"barabasi-albert", {{"nodes", nodes}, {"mean_degree", 6}}});
  return make_model(network, {.steps = 30,
                              .transmission = 0.08,
                              .recovery = {0.2},
                              .initial = initial_probability(network, 0.05)});
}

CostEstimate sample_cost(const Model& model, const Control& control, const Policy& policy,
                         std::uint64_t trajectories) {
  const Sampler sampler(model, {.control = control, .policies = {policy}});
  Samples samples = sampler.start();
  sampler.extend(samples, trajectories);
  return estimate_cost(samples, 0, control, confidence);
}

void at_scale(std::uint64_t nodes, std::uint64_t trajectories, const std::vector<double>& costs) {
  const Model model = large_model(static_cast<double>(nodes));
  fmt::print("{} nodes, {} trajectories\n\n", nodes, trajectories);
  fmt::print(
      "| c | floor | index | excess at most | approximately | ring | floor, s | fit, s | index, s "
      "|\n"
      "|---|---|---|---|---|---|---|---|---|\n");
  for (const double cost : costs) {
    const Control control{0.3, cost};
    const std::uint64_t count = floor_trajectories(model, control, trajectories);
    Floor floor;
    const double floor_seconds =
        seconds_of([&] { floor = sample_floor(model, control, count, 1, confidence); });
    Policy policy;
    const double fit_seconds = seconds_of(
        [&] { policy = index_policy(model, control, fit_index(model, control).prices); });
    CostEstimate index;
    const double seconds =
        seconds_of([&] { index = sample_cost(model, control, policy, trajectories); }, timed_for);
    fmt::print("| {} | {:.0f} | {:.0f} | {:.1f}% | {:.1f}% | {:.0f} | {:.2f} | {:.2f} | {:.2f} |\n",
               cost, floor.value, index.cost,
               100 * excess_at_most(index.interval, floor).value_or(NAN),
               100 * (index.approximate.upper / floor.approximate.lower - 1),
               sample_cost(model, control, ring_policy(model), trajectories).cost, floor_seconds,
               fit_seconds, seconds);
  }
}

void under_budgets() {
  const Model small = make_model(
      generate_network({"erdos-renyi", {{"nodes", 16}, {"mean_degree", 3}}}),
      {.steps = 10, .transmission = 0.3, .recovery = {0.3}, .initial = {std::vector(16, 0.2)}});
  fmt::print("The MDP on 16 nodes, with 2 doses a step: {:.2f} s\n\n",
             seconds_of([&] { solve_mdp(small, {.beta = 0.3, .cost = 20, .budget = 2}); }));
  constexpr std::uint64_t trajectories = 65'536;
  const Model model = large_model(2000);
  fmt::print("| budget | index | ring | degree | fit, s | index, s |\n|---|---|---|---|---|---|\n");
  for (const std::size_t budget : {2000U, 100U, 10U}) {
    const Control control{.beta = 0.3, .cost = 5, .budget = budget};
    Policy policy;
    const double fit_seconds = seconds_of(
        [&] { policy = index_policy(model, control, fit_index(model, control).prices); });
    CostEstimate index;
    const double seconds =
        seconds_of([&] { index = sample_cost(model, control, policy, trajectories); });
    const Schedule degree =
        degree_schedule(model, count_vaccinations(solve_transnn(model, control).schedule), control);
    fmt::print("| {} | {:.0f} | {:.0f} | {:.0f} | {:.2f} | {:.2f} |\n", budget, index.cost,
               sample_cost(model, control, ring_policy(model), trajectories / 8).cost,
               sample_cost(model, control, degree, trajectories / 8).cost, fit_seconds, seconds);
  }
  fmt::print("\n");
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const auto number = [&](std::size_t place, std::uint64_t fallback) -> std::uint64_t {
    return place < words.size() ? std::stoull(words[place]) : fallback;
  };
  const std::string part = words.empty() ? "" : words[0];
  if (!part.empty() && part != "optimum" && part != "corner" && part != "scale" &&
      part != "budget" && part != "scarce") {
    throw InputError(
        "give optimum, corner or budget [first seed] [networks], scarce, or scale [nodes] "
        "[trajectories] [c]");
  }
  // Seeds below 1,000 are for trying out changes to the fit, so they measure nothing.
  const auto compare = [&](std::uint64_t first_seed, std::uint64_t count, const Ranges& ranges) {
    against_the_optimum(number(1, first_seed), std::max<std::uint64_t>(number(2, count), 1),
                        ranges);
  };
  if (part.empty() || part == "optimum") compare(1000, 300, {});
  if (part.empty() || part == "corner") compare(2000, 100, {0.4, 3});
  if (part.empty() || part == "budget") compare(3000, 300, {.has_budget = true});
  if (part.empty() || part == "scarce") under_budgets();
  if (part.empty() || part == "scale") {
    at_scale(
        number(1, 2000), number(2, 16'384),
        words.size() > 3 ? std::vector{std::stod(words[3])} : std::vector{0.2, 1.0, 5.0, 50.0});
  }
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
