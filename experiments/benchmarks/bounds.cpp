// Measures the pair bound, the message bound and the two radii, on all cores.
//
//   benchmark_bounds [speed | radius | gap [FILE [WINDOW]]]
//
// Without an argument it runs all parts, which docs/appendix/benchmarks.md explains. `gap` takes a
// network file in place of its own networks.

#include "transnn/bounds.hpp"

#include <fmt/format.h>

#include <cstdint>
#include <cstdio>
#include <exception>
#include <numeric>
#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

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

void time_row(std::string_view name, const Model& model, const BoundSettings& settings = {}) {
  const double transnn = seconds_of([&] { bound_by_transnn(model, settings); });
  const double pair = seconds_of([&] { bound_by_pairs(model, settings); });
  const double peak = peak_megabytes();
  const double message = seconds_of([&] { bound_by_messages(model, settings); });
  const double radius = seconds_of([&] { pair_radius(model, {}); });
  fmt::print("| {} | {:.3g} | {:.3g} | {:.1f} | {:.0f} | {:.3g} | {:.3g} |\n", name, transnn, pair,
             pair / transnn, peak, message, radius);
  std::fflush(stdout);
}

void time_speed() {
  fmt::print(
      "| network | TransNN, s | pair, s | ratio | peak so far, MB | message, s | pair radius, s "
      "|\n| --- | --- | --- | --- | --- | --- | --- |\n");
  time_row("star, 100001", outbreak(family("star", 100'001, 0), 0.05));
  const Model model = outbreak(family("erdos-renyi", 10'000, 10), 0.05);
  const Schedule everybody(model.steps, model.nodes(), 1);
  time_row("random, 10000, a schedule", model, {{.beta = 0.9}, &everybody});
  time_row("activity-driven, 50000, T = 400",
           outbreak({"activity-driven", {{"nodes", 50'000}, {"duration", 400}}}, 0.5, 400),
           {.every = 100});
  for (const double nodes : {100, 10'000, 1'000'000}) {
    for (const bool directed : {false, true}) {
      time_row(fmt::format("random, {}{}", nodes, directed ? ", directed" : ""),
               outbreak(family("erdos-renyi", nodes, 10, directed), 0.05));
    }
  }
}

/// A grid whose links weigh about 0.2 towards higher numbers and 0.01 back, each times a random
/// factor between 0.5 and 1.5. Such drift is the hardest case for the radius.
Model drifting_grid(double nodes) {
  Model model = outbreak(family("grid", nodes, 0), 1);
  std::mt19937_64 random;
  for (Link& link : model.snapshots.front().links) {
    const double factor = 1 + 0.5 * (static_cast<double>(random() >> 11) * 0x1p-52 - 1);
    link.weight = factor * (link.source < link.target ? 0.2 : 0.01);
  }
  return model;
}

void time_radius() {
  fmt::print("\n| network | radius | lower | upper | seconds |\n| --- | --- | --- | --- | --- |\n");
  const auto row = [](std::string_view name, const Model& model) {
    SpectralRadius radius;
    const double seconds = seconds_of([&] { radius = spectral_radius(model); });
    fmt::print("| {} | {:.9f} | {:.9f} | {:.9f} | {:.3g} |\n", name, radius.value, radius.lower,
               radius.upper, seconds);
  };
  row("random, 1000000", outbreak(family("erdos-renyi", 1e6, 10), 0.05));
  row("random, 1000000, directed", outbreak(family("erdos-renyi", 1e6, 10, true), 0.05));
  row("grid with drift and disorder, 10000", drifting_grid(1e4));
  row("grid with drift and disorder, 250000", drifting_grid(25e4));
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
  const double closed =
      1 - gap(bound_by_pairs(model, {}).mean) / gap(bound_by_transnn(model, {}).mean);
  fmt::print("| {} | {:.3f} | {:.0f}% |\n", name, spectral_radius(model).value, 100 * closed);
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
  fmt::print("\n| network, start | radius | gap closed |\n| --- | --- | --- |\n");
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
  if (!part.empty() && part != "speed" && part != "radius" && part != "gap") {
    throw InputError("usage: benchmark_bounds [speed | radius | gap [FILE [WINDOW]]]");
  }
  if (part.empty() || part == "speed") time_speed();
  if (part.empty() || part == "radius") time_radius();
  if (part.empty() || part == "gap") measure_gap(words);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
