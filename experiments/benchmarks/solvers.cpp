// Times the exact chain, the MDP and TransNN control, on all cores.
//
//   benchmark_solvers [SECONDS]
//
// Each series grows until its next size would take more than SECONDS, 5 by default. The largest
// size that a minute solves is then extrapolated; with 60 it is measured.

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>

#include "measure.hpp"
#include "transnn/control.hpp"
#include "transnn/exact.hpp"
#include "transnn/generators.hpp"
#include "transnn/make_model.hpp"
#include "transnn/mdp.hpp"

namespace {

using namespace transnn;

constexpr double beta = 0.3;

std::string show(double seconds) {
  return seconds < 0.9995 ? fmt::format("{:.3g} ms", 1e3 * seconds)
                          : fmt::format("{:.3g} s", seconds);
}

Network random_network(std::size_t nodes, double degree, WeightRange weights, bool directed) {
  return generate_network(
      {.generator = "erdos-renyi",
       .values = {{"nodes", static_cast<double>(nodes)}, {"mean_degree", degree}},
       .weight_range = weights,
       .directed = directed});
}

/// The model is directed, with `degree` links into a node on average, for 10 steps. Every state can
/// occur.
Model small_model(std::size_t nodes, double degree) {
  const Network network = random_network(nodes, degree, {0.05, 0.85}, true);
  return make_model(network,
                    {.steps = 10, .recovery = {0.3}, .initial = initial_probability(network, 0.3)});
}

Model dense_model(std::size_t nodes, double density) {
  return small_model(nodes, density * static_cast<double>(nodes - 1));
}

struct Solver {
  std::function<void(const Model&)> run;
  std::function<Effort(const Model&)> effort;
  std::function<void(const Model&)> require_feasible;
};

Solver chain() {
  return {[](const Model& model) { exact_law(model); },
          [](const Model& model) { return exact_effort(model); },
          [](const Model& model) { require_exact_feasible(model); }};
}

Solver mdp(double cost) {
  return {[=](const Model& model) {
            solve_mdp(model, {beta, cost});
          },
          [=](const Model& model) {
            return mdp_effort(model, {beta, cost});
          },
          [=](const Model& model) {
            require_mdp_feasible(model, {beta, cost});
          }};
}

/// The networks have a mean degree of 10, and are above the threshold.
void time_control() {
  fmt::print(
      "| TransNN control, T = 50, c = 5 | time | estimate for one core |\n| --- | --- | --- |\n");
  for (const std::size_t nodes : {100U, 1000U, 10'000U, 100'000U}) {
    const Network network = random_network(nodes, 10, {0.02, 0.08}, false);
    const Model model = make_model(
        network, {.steps = 50, .recovery = {0.2}, .initial = initial_probability(network, 0.1)});
    fmt::print("| n = {} | {} | {} |\n", nodes, show(seconds_of([&] {
                 solve_transnn(model, {beta, 5});
               })),
               show(transnn_effort(model).seconds));
    std::fflush(stdout);
  }
}

/// Past the sizes that it runs, a series goes on by the solver's own estimate, scaled to the last
/// time measured.
void time_series(const std::string& name, const Solver& solver,
                 const std::function<Model(std::size_t)>& model_of, double most_seconds) {
  std::string times;
  std::string largest = "none";
  double scale = 1;
  bool measuring = true;
  for (std::size_t nodes = 10;; ++nodes) {
    const Model model = model_of(nodes);
    try {
      solver.require_feasible(model);
    } catch (const InputError&) {
      largest += ", then refused";
      break;
    }
    const double estimate = solver.effort(model).seconds;
    double seconds = scale * estimate;
    measuring = measuring && seconds <= most_seconds;
    if (measuring) {
      seconds = seconds_of([&] { solver.run(model); });
      scale = seconds / estimate;
      times += fmt::format("{}{}: {}", times.empty() ? "" : ", ", nodes, show(seconds));
    }
    if (seconds > 60) break;
    largest = fmt::format("{} ({})", nodes, measuring ? "measured" : "extrapolated");
  }
  fmt::print("| {} | {} | {} |\n", name, times, largest);
  std::fflush(stdout);
}

void time_by_size(double most_seconds) {
  fmt::print("\n| T = 10 | n: time | largest n in a minute |\n| --- | --- | --- |\n");
  const auto sparse = [](std::size_t nodes) { return small_model(nodes, 2); };
  const auto quarter = [](std::size_t nodes) { return dense_model(nodes, 0.25); };
  const auto complete = [](std::size_t nodes) { return dense_model(nodes, 1); };
  for (const auto& [name, solver] :
       {std::pair("exact chain", chain()), {"MDP, c = 100", mdp(100)}}) {
    time_series(fmt::format("{}, 2 links a node", name), solver, sparse, most_seconds);
    time_series(fmt::format("{}, complete", name), solver, complete, most_seconds);
  }
  time_series("MDP, c = 1, density 0.25", mdp(1), quarter, most_seconds);
}

}  // namespace

int main(int count, char** arguments) {
  const double most_seconds = count == 2 ? std::strtod(arguments[1], nullptr) : 5;
  if (count > 2 || !(most_seconds > 0)) {
    std::fputs("usage: benchmark_solvers [SECONDS], the most that a size may take\n", stderr);
    return 2;
  }
  try {
    fmt::print("Threads: {}. beta = {}.\n\n", tbb::this_task_arena::max_concurrency(), beta);
    time_control();
    time_by_size(most_seconds);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
