// The compiled half of speed.py: times the sampler or a scalar loop on one network, as JSON.
#include "transnn/sampler.hpp"

#include <fmt/core.h>
#include <tbb/task_arena.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <pcg_random.hpp>
#include <string>
#include <vector>

#include "sampling/alias_table.hpp"
#include "sampling/kernel.hpp"
#include "transnn/make_model.hpp"
#include "transnn/network_file.hpp"

namespace {

using namespace transnn;

template <typename Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// One trajectory at a time, visiting only the infected nodes and their links.
class ScalarSampler {
 public:
  explicit ScalarSampler(const Model& model)
      : model_(model), out_links_(model.period, std::vector<std::vector<Arc>>(model.nodes())) {
    for (const Layer& layer : model.layers) {
      for (const Link& link : layer.links) {
        out_links_[layer.step][link.source].push_back(
            {sampling::word_threshold(link.weight), link.target});
      }
    }
  }

  Tally sample(std::uint64_t trajectories, std::uint64_t seed) {
    Tally tally = {trajectories, Table<std::uint64_t>(model_.steps + 1, model_.nodes())};
    tally.totals.resize(1);
    pcg64_once_insecure random(seed);
    for (std::uint64_t trajectory = 0; trajectory < trajectories; ++trajectory) run(random, tally);
    return tally;
  }

 private:
  struct Arc {
    std::uint64_t threshold;
    Node target;
  };

  void run(pcg64_once_insecure& random, Tally& tally) {
    const std::size_t nodes = model_.nodes();
    const std::uint64_t stays = sampling::word_threshold(model_.self_loops.front());
    std::vector<Node> now(nodes + 1);
    std::vector<Node> next(nodes + 1);
    std::vector<std::uint8_t> taken(nodes);
    std::size_t size = 0;
    for (Node node = 0; node < nodes; ++node) {
      const double probability = model_.initial.probability[node];
      if (probability > 0 && random() <= sampling::word_threshold(probability)) now[size++] = node;
    }
    for (std::size_t step = 0; size > 0; ++step) {
      const std::span<const Node> infected(now.data(), size);
      for (const Node node : infected) ++tally.infected(step, node);
      if (step == model_.steps) {
        tally.totals.back().push_back({static_cast<std::uint32_t>(size), 1});
        break;
      }
      const auto& out_links = out_links_[step % model_.period];
      for (const Node node : infected) taken[node] = 1;
      size = 0;
      for (const Node node : infected) {
        next[size] = node;
        size += random() < stays ? 1U : 0U;
        for (const Arc& arc : out_links[node]) {
          if (random() >= arc.threshold || taken[arc.target] != 0) continue;
          taken[arc.target] = 1;
          next[size++] = arc.target;
        }
      }
      for (const Node node : infected) taken[node] = 0;
      for (std::size_t index = 0; index < size; ++index) taken[next[index]] = 0;
      now.swap(next);
    }
  }

  const Model& model_;
  std::vector<std::vector<std::vector<Arc>>> out_links_;
};

double entropy(double p) {
  return p <= 0 || p >= 1 ? 0 : -p * std::log2(p) - (1 - p) * std::log2(1 - p);
}

/// The entropy of the draws of all links and self-loops whose source is infected, over the tally.
double needed_bits(const Model& model, const Tally& tally) {
  double bits = 0;
  for (std::size_t step = 0; step < model.steps; ++step) {
    const auto infected = [&](Node node) {
      return static_cast<double>(tally.infected(step, node));
    };
    for_each_row(model, step, 0, model.nodes(),
                 [&](Node node, double self_loop, std::span<const Link> links) {
                   bits += entropy(self_loop) * infected(node);
                   for (const Link& link : links) {
                     bits += entropy(link.weight) * infected(link.source);
                   }
                 });
  }
  return bits;
}

double generator_bits_a_second(const std::string& simd) {
  constexpr std::uint64_t streams = 20'000;
  const sampling::Kernel kernel = sampling::kernel_named(simd);
  std::vector<sampling::BitRow> rows(48);
  const double seconds = seconds_of([&] {
    for (std::uint64_t stream = 0; stream < streams; ++stream) kernel.generate({1, stream}, rows);
  });
  return static_cast<double>(streams * rows.size() * block_trajectories) / seconds;
}

/// Its mean and standard deviation over the trajectories.
std::pair<double, double> final_prevalence(const Tally& tally) {
  double mean = 0;
  double square = 0;
  for (const Frequency& total : tally.totals.back()) {
    const double prevalence = total.infected / static_cast<double>(tally.infected.columns);
    const double share =
        static_cast<double>(total.trajectories) / static_cast<double>(tally.trajectories);
    mean += share * prevalence;
    square += share * prevalence * prevalence;
  }
  return {mean, std::sqrt(std::max(square - mean * mean, 0.0))};
}

Model load_model(const std::string& file, const std::string& steps, const std::string& start) {
  const Network network = read_network(file).network;
  return make_model(network,
                    {.steps = std::stoul(steps),
                     .recovery = {0.2},
                     .reinfection = false,
                     .initial = start == "one" ? initial_nodes(network, {network.labels.data(), 1})
                                               : initial_probability(network, std::stod(start))});
}

/// Every other node, at every step.
Schedule half_schedule(const Model& model) {
  Schedule schedule(model.steps, model.nodes());
  for (std::size_t cell = 0; cell < schedule.values.size(); cell += 2) schedule.values[cell] = 1;
  return schedule;
}

void measure(const std::vector<std::string>& arguments) {
  const std::string& method = arguments[0];
  const Model model = load_model(arguments[1], arguments[2], arguments[3]);
  const std::uint64_t trajectories = std::stoull(arguments[4]);
  SamplerSettings settings = {.seed = std::stoull(arguments[5])};
  if (method == "schedule" || method == "infected") {
    settings.control = Control{.beta = 0.7, .cost = 100};
    settings.policies = {method == "infected" ? Policy(VaccinateInfected{}) : half_schedule(model)};
  } else if (method != "loop") {
    settings.simd = method;
  }
  Tally tally;
  double seconds = 0;
  if (method == "loop") {
    ScalarSampler scalar(model);
    seconds = seconds_of([&] { tally = scalar.sample(trajectories, settings.seed); });
  } else {
    seconds = seconds_of([&] {
      const Sampler sampler(model, settings);
      Samples samples = sampler.start();
      sampler.extend(samples, trajectories);
      tally = std::move(samples.tallies.front());
    });
  }
  const double floor_seconds = needed_bits(model, tally) / generator_bits_a_second(settings.simd);
  const auto [mean, deviation] = final_prevalence(tally);
  fmt::print(R"({{"seconds": {}, "floor_seconds": {}, "prevalence": {}, "deviation": {}}})",
             seconds, floor_seconds, mean, deviation);
  fmt::print("\n");
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 7) {
    std::fputs(
        "usage: benchmark_sampler METHOD NETWORK STEPS START TRAJECTORIES SEED\n"
        "  METHOD: a SIMD target, loop (scalar code), or the policy schedule or infected\n"
        "  START: each node's probability, or one\n",
        stderr);
    return 2;
  }
  tbb::task_arena(1).execute([&] { measure({argv + 1, argv + argc}); });
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
