// Measures the pair bound, the message bound and the two radii, on all cores.
//
//   benchmark_bounds [speed | large | varying | radius | gap [FILE [WINDOW]]]
//
// Without an argument it runs all parts, which docs/appendix/benchmarks.md explains. `gap` takes a
// network file in place of its own networks.

#include "transnn/bounds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <functional>
#include <numeric>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "bounds/pair_network.hpp"
#include "measure.hpp"
#include "transnn/generators.hpp"
#include "transnn/make_model.hpp"
#include "transnn/network_file.hpp"
#include "transnn/sampler.hpp"

namespace {

using namespace transnn;

GeneratorSettings family(std::string name, double nodes, double degree, bool directed = false) {
  GeneratorSettings settings{.generator = std::move(name), .values = {{"nodes", nodes}}};
  if (degree > 0) settings.values["mean_degree"] = degree;
  settings.directed = directed;
  return settings;
}

/// Recovery is 0.2, and the last node is the one case.
Model outbreak(const Network& network, ModelSettings settings) {
  settings.recovery = {0.2};
  settings.initial = initial_probability(network, 0);
  settings.initial.probability.back() = 1;
  return make_model(network, settings);
}

Model outbreak(const GeneratorSettings& settings, double transmission, std::size_t steps = 50) {
  return outbreak(generate_network(settings), {.steps = steps, .transmission = transmission});
}

void time_heading() {
  fmt::print(
      "| network | TransNN, s | pair, s | ratio | peak so far, MB | by formula, s and MB | "
      "message, s "
      "| pair radius, s |\n| --- | --- | --- | --- | --- | --- | --- | --- |\n");
}

void time_row(std::string_view name, const Model& model, const BoundSettings& settings = {}) {
  const double transnn = seconds_of([&] { bound_by_transnn(model, settings); });
  const double pair = seconds_of([&] { bound_by_pairs(model, settings); });
  const double peak = peak_megabytes();
  const Effort effort = pair_effort(model, settings.schedule != nullptr);
  const double message = seconds_of([&] { bound_by_messages(model, settings); });
  const double radius = seconds_of([&] { pair_radius(model, {}); });
  fmt::print("| {} | {:.3g} | {:.3g} | {:.1f} | {:.0f} | {:.3g}, {:.0f} | {:.3g} | {:.3g} |\n",
             name, transnn, pair, pair / transnn, peak, effort.seconds, effort.bytes / 1e6, message,
             radius);
  std::fflush(stdout);
}

void time_speed() {
  time_heading();
  for (const double nodes : {100, 10'000, 100'000}) {
    for (const bool directed : {false, true}) {
      time_row(fmt::format("random, {}{}", nodes, directed ? ", directed" : ""),
               outbreak(family("erdos-renyi", nodes, 10, directed), 0.05));
    }
  }
  time_row("complete, 300", outbreak(family("complete", 300, 0), 0.002));
  // The weakest static case: it stays in the cache, and the backward pass is as long as the run.
  time_row("dense, 100, directed, T = 64",
           outbreak(family("erdos-renyi", 100, 50, true), 0.01, 64));
  for (const double nodes : {10'001, 100'001, 1'000'001}) {
    time_row(fmt::format("star, {}", nodes), outbreak(family("star", nodes, 0), 0.05));
  }
  const Model model = outbreak(family("erdos-renyi", 10'000, 10), 0.05);
  const Schedule everybody(model.steps, model.nodes(), 1);
  time_row("random, 10000, a schedule", model, {{.beta = 0.9}, &everybody});
  time_row("random, 10000, T = 2000, near the threshold",
           outbreak(family("erdos-renyi", 10'000, 10), 0.018, 2000), {.every = 100});
}

void time_large() {
  time_heading();
  for (const bool directed : {false, true}) {
    time_row(directed ? "random, 1000000, directed" : "random, 1000000",
             outbreak(family("erdos-renyi", 1e6, 10, directed), 0.05));
  }
}

void time_varying() {
  fmt::print(
      "| steps | contacts' arcs | most followed at once | TransNN, s | pair, s | by formula, s |\n"
      "| --- | --- | --- | --- | --- | --- |\n");
  for (const double steps : {100, 400}) {
    const Model model = outbreak({"activity-driven", {{"nodes", 50'000}, {"duration", steps}}}, 0.5,
                                 static_cast<std::size_t>(steps));
    const BoundSettings settings{.every = 100};
    const Monitor monitor;
    Pacer pacer(monitor);
    bounds::PairNetwork network(model, settings, bounds::Direction::forward, pacer);
    std::size_t met = 0;
    std::size_t followed = 0;
    for (const Layer& layer : model.layers) {
      network.move_to(layer.step);
      met += layer.links.size();
      followed = std::max(followed, network.arcs().size());
    }
    fmt::print("| {} | {} | {} | {:.3g} | {:.3g} | {:.3g} |\n", steps, met, followed,
               seconds_of([&] { bound_by_transnn(model, settings); }),
               seconds_of([&] { bound_by_pairs(model, settings); }),
               pair_effort(model, false).seconds);
  }
}

/// Links towards higher numbers get a weight of `up`, and the others `down`, each times a factor
/// within 1 +- `disorder`.
Model with_drift(Model model, double up, double down, double disorder = 0) {
  std::mt19937_64 random;
  for (Link& link : model.layers.front().links) {
    const double factor = 1 + disorder * (static_cast<double>(random() >> 11) * 0x1p-52 - 1);
    link.weight = factor * (link.source < link.target ? up : down);
  }
  return model;
}

Model every_other_step(Model model) {
  model.period = 2;
  return model;
}

void time_radius() {
  fmt::print("| network | radius | lower | upper | seconds |\n| --- | --- | --- | --- | --- |\n");
  const auto row = [](std::string_view name, const Model& model) {
    SpectralRadius radius;
    const double seconds = seconds_of([&] { radius = spectral_radius(model); });
    fmt::print("| {} | {:.9f} | {:.9f} | {:.9f} | {:.3g} |\n", name, radius.value, radius.lower,
               radius.upper, seconds);
  };
  const auto path = [](double nodes) {
    return outbreak({"tree", {{"nodes", nodes}, {"branching", 1}}}, 1);
  };
  const auto grid = [](double nodes) { return outbreak(family("grid", nodes, 0), 1); };
  row("random, 1000000", outbreak(family("erdos-renyi", 1e6, 10), 0.05));
  row("random, 1000000, directed", outbreak(family("erdos-renyi", 1e6, 10, true), 0.05));
  row("small world, 1000000", outbreak(family("watts-strogatz", 1e6, 10), 0.02));
  row("path with drift, 3000", with_drift(path(3000), 0.4, 0.02));
  row("grid with drift, 1000000", with_drift(grid(1e6), 0.2, 0.01));
  row("grid with drift and disorder, 10000", with_drift(grid(1e4), 0.2, 0.01, 0.5));
  row("grid with drift and disorder, 250000", with_drift(grid(25e4), 0.2, 0.01, 0.5));
  row("grid with drift every other step, 90000",
      every_other_step(with_drift(grid(9e4), 0.2, 0.02)));
}

/// The outbreak whose transmission gives this spectral radius, or as near as it can.
Model outbreak_of_radius(const Network& network, ModelSettings settings, double radius) {
  double low = 0;
  double high = 1;
  for (int halving = 0; halving < 30; ++halving) {
    const double middle = (low + high) / 2;
    settings.transmission = middle;
    (spectral_radius(outbreak(network, settings)).value < radius ? low : high) = middle;
  }
  return outbreak(network, settings);
}

/// The share of TransNN's gap, summed over the nodes and steps, that the pair bound closes.
void gap_row(std::string_view name, const Model& model) {
  const Tally samples = sample(model, 400'000);
  std::vector<double> sampled;
  for (std::size_t step = 0; step <= model.steps; ++step) {
    const auto counts = samples.infected.row(step);
    sampled.push_back(
        static_cast<double>(std::accumulate(counts.begin(), counts.end(), std::uint64_t{0})) /
        static_cast<double>(samples.trajectories * model.nodes()));
  }
  const auto gap = [&](const std::vector<double>& mean) {
    return std::reduce(mean.begin(), mean.end()) - std::reduce(sampled.begin(), sampled.end());
  };
  const std::vector<double> transnn = bound_by_transnn(model, {}).mean;
  const std::vector<double> pair = bound_by_pairs(model, {}).mean;
  const SpectralRadius radius = spectral_radius(model);
  const std::optional<double> of_pairs = pair_radius(model, radius);
  fmt::print("| {} | {:.3f} | {} | {:.4f} | {:.4f} | {:.4f} | {:.0f}% |\n", name, radius.value,
             of_pairs ? fmt::format("{:.3f}", *of_pairs) : "", sampled.back(), transnn.back(),
             pair.back(), 100 * (1 - gap(pair) / gap(transnn)));
}

void gap_rows(std::string_view name, const Network& network, const ModelSettings& settings) {
  for (const double radius : {0.95, 1.1, 1.5}) {
    Model model = outbreak_of_radius(network, settings, radius);
    gap_row(fmt::format("{}, one case", name), model);
    model.initial.probability.assign(model.nodes(), 0.1);
    gap_row(fmt::format("{}, 10%", name), model);
  }
}

void measure_gap(const std::vector<std::string>& words) {
  fmt::print(
      "| network, start | radius | pair radius | last step: sampled | TransNN | pair | gap closed "
      "|\n"
      "| --- | --- | --- | --- | --- | --- | --- |\n");
  ModelSettings settings{.steps = 50};
  if (words.size() > 2) settings = {.window = std::stod(words[2])};
  if (words.size() > 1) {
    gap_rows(words[1], read_network(words[1]).network, settings);
    return;
  }
  for (const auto& generator : {family("random-regular", 100, 6), family("barabasi-albert", 100, 6),
                                family("grid", 100, 0)}) {
    gap_rows(generator.generator, generate_network(generator), settings);
  }
}

}  // namespace

int main(int count, char** arguments) try {
  const std::vector<std::string> words(arguments + 1, arguments + count);
  const std::string part = words.empty() ? "" : words.front();
  const std::vector<std::pair<std::string, std::function<void()>>> parts = {
      {"speed", time_speed},
      {"large", time_large},
      {"varying", time_varying},
      {"radius", time_radius},
      {"gap", [&] { measure_gap(words); }}};
  bool found = false;
  for (const auto& [name, run] : parts) {
    if (!part.empty() && part != name) continue;
    fmt::print("\n{}\n\n", name);
    run();
    found = true;
  }
  if (found) return 0;
  std::fputs("usage: benchmark_bounds [speed | large | varying | radius | gap [FILE [WINDOW]]]\n",
             stderr);
  return 2;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
