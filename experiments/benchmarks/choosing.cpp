// Measures the spreaders and the best order.
//
//   benchmark_choosing sets [PROBLEMS] [EFFORT]      against all sets, on 8 to 12 nodes
//   benchmark_choosing generated [EFFORT]            against the simple orders, on six networks
//   benchmark_choosing large [EFFORT]                1,000 doses among 100,000 nodes
//   benchmark_choosing published FOLDER [EFFORT]     on SNAP's ca-GrQc.txt, and SocioPatterns'
//                                                    hospital_lyon_contacts.dat.gz
//   benchmark_choosing spreaders FILE [SEARCHES]     both methods, as on SNAP's email-Enron
//
// Times are seconds of CPU, on all threads together.

#include <fmt/format.h>

#include <bit>
#include <cstdio>
#include <ctime>
#include <numeric>
#include <string>

#include "base/mix.hpp"
#include "transnn/transnn.hpp"

namespace {

using namespace transnn;

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
}

ModelSettings disease(const Network& network, Process process, double transmission) {
  return {.steps = 50,
          .transmission = transmission,
          .recovery = {0.2},
          .initial = initial_count(network, 1),
          .process = process};
}

Model with_vaccine(Model model, double efficacy, const std::vector<Node>& nodes) {
  model.has_link_factors = true;
  model.measures = {{.name = "vaccine",
                     .susceptibility = 1 - efficacy,
                     .when = AtStep{0, nodes.size(), {}, nodes}}};
  return model;
}

std::vector<Node> first_nodes(std::size_t count) {
  std::vector<Node> nodes(count);
  std::iota(nodes.begin(), nodes.end(), 0);
  return nodes;
}

double exact_cost(Model model, double efficacy, std::uint32_t set) {
  for (Link& link : model.snapshots.front().links) {
    if ((set >> link.target & 1) != 0) link.weight *= 1 - efficacy;
  }
  const ExactLaw law = exact_law(model);
  if (law.ever.values.empty()) return law.infections;
  return std::reduce(law.ever.row(model.steps).begin(), law.ever.row(model.steps).end());
}

void against_all_sets(std::size_t problems, double effort) {
  std::vector<double> excess;
  std::vector<double> estimates;
  std::vector<double> floors;
  for (std::uint64_t seed = 1; seed <= problems; ++seed) {
    const auto pick = [&](std::uint64_t stream, std::uint64_t count) {
      return mix(100 * seed + stream) % count;
    };
    // The exact chain of SIR on more nodes would take most of the time.
    const Process process = seed % 2 == 0 ? Process::sis : Process::sir;
    const std::size_t nodes = 8 + pick(0, process == Process::sis ? 5 : 2);
    const Network network =
        generate_network({.generator = "erdos-renyi",
                          .values = {{"nodes", static_cast<double>(nodes)}, {"mean_degree", 3}},
                          .seed = seed,
                          .weight_range = WeightRange{0.05, 0.5},
                          .directed = pick(1, 2) == 0});
    ModelSettings settings = disease(network, process, 0);
    settings.transmission.reset();
    settings.steps = 10;
    if (pick(2, 2) == 0) settings.initial = initial_nodes(network, {network.labels.data(), 2});
    const Model model = make_model(network, settings);
    const double efficacy = pick(3, 2) == 0 ? 1 : 0.7;
    const std::size_t budget = 1 + pick(4, 3);
    double least = HUGE_VAL;
    for (std::uint32_t set = 0; set < 1U << nodes; ++set) {
      if (static_cast<std::size_t>(std::popcount(set)) != budget) continue;
      least = std::min(least, exact_cost(model, efficacy, set));
    }
    const BestOrder best =
        best_order(with_vaccine(model, efficacy, first_nodes(budget)), 0, {.effort = effort});
    std::uint32_t chosen = 0;
    for (const Node node : best.nodes) chosen |= 1U << node;
    excess.push_back(exact_cost(model, efficacy, chosen) / least);
    estimates.push_back(best.floor.value_or(Estimate{}).value / least);
    floors.push_back(best.floor.value_or(Estimate{}).interval.lower / least);
  }
  fmt::print("over the best of all sets, on {} problems: least, median, most\n", problems);
  for (const auto& [name, values] :
       {std::pair("plan", excess), {"estimated floor", estimates}, {"proven floor", floors}}) {
    fmt::print("{:<16} {:.5f} {:.5f} {:.5f}\n", name, quantile(values, 0), quantile(values, 0.5),
               quantile(values, 1));
  }
}

// The plan and the simple orders are judged by the sampler, on common draws.
void choose(const std::string& name, const Model& plain, double efficacy, std::size_t budget,
            double effort, std::uint64_t trajectories) {
  const double start = cpu_seconds();
  const BestOrder best =
      best_order(with_vaccine(plain, efficacy, first_nodes(budget)), 0, {.effort = effort});
  const double seconds = cpu_seconds() - start;
  const Model chosen = with_vaccine(plain, efficacy, best.nodes);
  std::vector<Model> others;
  others.reserve(orderings.size());
  SamplerSettings settings{.every = plain.steps};
  for (const auto& ordering : orderings) {
    if (ordering.second == Ordering::random) continue;
    const auto order = order_nodes(plain, ordering.second, first_nodes(plain.nodes()), budget);
    settings.scenarios.push_back(&others.emplace_back(with_vaccine(plain, efficacy, order)));
  }
  const Sampler sampler(chosen, settings);
  Samples samples = sampler.start();
  sampler.extend(samples, trajectories);
  const Burden burden = plain.process == Process::sis ? Burden::infections : Burden::final_size;
  std::vector<double> costs;
  for (std::size_t scenario = 0; scenario <= others.size(); ++scenario) {
    costs.push_back(estimate_burden(samples, chosen, burden, scenario, 0.95).value);
  }
  const Estimate floor = best.floor.value_or(Estimate{});
  fmt::print(
      "{:<28} {:5.1f} s  {:<15} cost {:<8.5g} best simple {:<8.5g} floor {:<8.4g} proven {:.4g}\n",
      name, seconds, best.choice.winner, costs.front(),
      *std::min_element(costs.begin() + 1, costs.end()), floor.value, floor.interval.lower);
  std::fflush(stdout);
}

void on_generated(double effort) {
  for (const char* generator : {"barabasi-albert", "watts-strogatz", "erdos-renyi"}) {
    const Network network = generate_network({generator, {{"nodes", 1000}, {"mean_degree", 6}}, 7});
    const double transmission = generator[0] == 'b' ? 0.04 : 0.07;
    for (const Process process : {Process::sir, Process::sis}) {
      choose(
          fmt::format("{} {}", generator, row_of(process).name),
          make_model(network, disease(network, process,
                                      process == Process::sis ? 0.7 * transmission : transmission)),
          0.8, 50, effort, 20'000);
    }
  }
}

void on_published(const std::string& folder, double effort) {
  const Network authors = read_network(folder + "/ca-GrQc.txt").network;
  choose("ca-GrQc sir", make_model(authors, disease(authors, Process::sir, 0.04)), 1, 52, effort,
         200'000);
  choose("ca-GrQc sis", make_model(authors, disease(authors, Process::sis, 0.033)), 0.7, 262,
         effort, 100'000);
  const Network ward = read_network(folder + "/hospital_lyon_contacts.dat.gz").network;
  const std::vector<std::string> cases = {"1130", "1320", "1399"};
  choose("hospital sir",
         make_model(ward, {.steps = 97,
                           .transmission = 0.004,
                           .recovery = {0.03},
                           .initial = initial_nodes(ward, cases),
                           .window = 3600,
                           .process = Process::sir}),
         0.7, 8, effort, 400'000);
}

// A standard error falls with the root of the trajectories, so each method has a time for 6%.
void compare_methods(const std::string& file, std::uint64_t searches) {
  const Network network = read_network(file).network;
  const Model model = make_model(network, disease(network, Process::sir, 0.006));
  const auto nodes = static_cast<double>(model.nodes());
  const auto timed = [&](SpreaderMethod method, std::uint64_t seed, std::uint64_t trajectories) {
    const double start = cpu_seconds();
    Spreaders found = estimate_spreaders(model, {.seed = seed}, {method, "", trajectories});
    return std::pair(std::move(found.nodes), cpu_seconds() - start);
  };
  const auto [sizes, seconds] = timed(SpreaderMethod::backward, 1, searches);
  std::vector<double> means(sizes.size());
  std::ranges::transform(sizes, means.begin(), &Estimate::value);
  const double median = quantile(means, 0.5);
  const double error = std::sqrt((median - 1) * nodes / static_cast<double>(searches)) / median;
  fmt::print(
      "backward: {} searches in {:.2f} s, median standard error {:.2f}%, so {:.2f} s for 6%\n",
      searches, seconds, 100 * error, seconds * error * error / 0.0036);
  // Nearly all of the variance is whether an epidemic takes off, and then all have about one size.
  const auto [one, once] = timed(SpreaderMethod::forward, 1, model.nodes());
  double sum = 0;
  double squares = 0;
  for (const Estimate& size : one) {
    sum += size.value;
    squares += size.value * size.value;
  }
  const double needed = (squares / sum / median - 1) / 0.0036;
  fmt::print(
      "forward: {:.2f} s for one epidemic from each node, and 6% needs {:.0f}, so {:.0f} s\n", once,
      needed, once * needed);
}

}  // namespace

int main(int count, char** given) try {
  const std::vector<std::string> words(given + 1, given + count);
  const auto number = [&](std::size_t place, double otherwise) {
    return place < words.size() ? std::stod(words[place]) : otherwise;
  };
  const std::string& kind = words.at(0);
  if (kind == "sets") against_all_sets(static_cast<std::size_t>(number(1, 200)), number(2, 1));
  if (kind == "generated") on_generated(number(1, 1));
  if (kind == "published") on_published(words.at(1), number(2, 1));
  if (kind == "spreaders")
    compare_methods(words.at(1), static_cast<std::uint64_t>(number(2, 36'692)));
  if (kind == "large") {
    const Network network =
        generate_network({"barabasi-albert", {{"nodes", 1e5}, {"mean_degree", 10}}});
    choose("100,000 nodes", make_model(network, disease(network, Process::sir, 0.03)), 0.9, 1000,
           number(1, 1), 1000);
  }
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
