// Times the bounds, the exact chain, the MDP and TransNN control, on all cores.
//
//   benchmark_solvers [SECONDS]
//
// Each series grows until its next size would take more than SECONDS, 5 by default. The largest
// size that a minute solves is then extrapolated; with 60 it is measured.

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>
#include <vector>

#include "measure.hpp"
#include "transnn/bounds.hpp"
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

/// Directed, with `degree` links into a node on average, for 10 steps. Every state can occur.
Model small_model(std::size_t nodes, double degree) {
  const Network network = random_network(nodes, degree, {0.05, 0.85}, true);
  return make_model(network,
                    {.steps = 10, .recovery = {0.3}, .initial = initial_probability(network, 0.3)});
}

Model dense_model(std::size_t nodes, double density) {
  return small_model(nodes, density * static_cast<double>(nodes - 1));
}

/// Of mean degree 10, for 50 steps, above the threshold.
Model large_model(std::size_t nodes, bool directed = false) {
  const Network network = random_network(nodes, 10, {0.02, 0.08}, directed);
  return make_model(network,
                    {.steps = 50, .recovery = {0.2}, .initial = initial_probability(network, 0.1)});
}

struct Solver {
  std::function<void(const Model&)> run;
  std::function<Effort(const Model&)> effort;
  std::function<void(const Model&)> require_feasible = [](const Model&) {};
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

Solver transnn_control(double cost) {
  return {[=](const Model& model) {
            solve_transnn(model, {beta, cost});
          },
          [](const Model& model) { return transnn_effort(model); }};
}

double time_case(const std::string& name, const Solver& solver, const Model& model) {
  const double seconds = seconds_of([&] { solver.run(model); });
  fmt::print("| {} | {} | {} | {:.0f} |\n", name, show(seconds), show(solver.effort(model).seconds),
             peak_megabytes());
  std::fflush(stdout);
  return seconds;
}

void time_cases() {
  fmt::print(
      "| case | time | estimate for one core | peak MB so far |\n| --- | --- | --- | --- |\n");
  time_case("TransNN control, n = 5, c = 100", transnn_control(100), dense_model(5, 0.6));
  time_case("MDP, n = 5, c = 100", mdp(100), dense_model(5, 0.6));
  time_case("exact chain, n = 14, complete", chain(), dense_model(14, 1));
  for (const double cost : {100.0, 10.0, 2.0, 1.0, 0.5}) {
    time_case(fmt::format("MDP, n = 16, density 0.25, c = {}", cost), mdp(cost),
              dense_model(16, 0.25));
  }
  for (const double cost : {100.0, 2.0}) {
    time_case(fmt::format("MDP, n = 20, 3 links a node, c = {}", cost), mdp(cost),
              small_model(20, 3));
  }
}

void time_control() {
  fmt::print(
      "\n| TransNN control, T = 50 | time | estimate for one core | peak MB so far |\n"
      "| --- | --- | --- | --- |\n");
  double seconds = 0;
  for (const std::size_t nodes : {100U, 1000U, 10'000U, 100'000U}) {
    seconds =
        time_case(fmt::format("n = {}, c = 5", nodes), transnn_control(5), large_model(nodes));
  }
  fmt::print("\nIn a minute: n = {:.0f}, extrapolated linearly.\n",
             1e4 * std::floor(600 / seconds));
}

void time_bounds() {
  fmt::print(
      "\n| n, T = 50 | TransNN bound | linear bound | radius | radius, directed |\n"
      "| --- | --- | --- | --- | --- |\n");
  const auto time_radius = [](const Model& model) {
    bool converged = false;
    const double seconds = seconds_of([&] { converged = spectral_radius(model).converged; });
    return show(seconds) + (converged ? "" : ", not converged");
  };
  for (const std::size_t nodes : {34U, 1000U, 36'000U, 1'000'000U}) {
    const Model model = large_model(nodes);
    fmt::print("| {} | {} | {} | {} | {} |\n", nodes,
               show(seconds_of([&] { transnn_bound(model); })),
               show(seconds_of([&] { linear_bound(model); })), time_radius(model),
               time_radius(large_model(nodes, true)));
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
    time_series(fmt::format("{}, density 0.25", name), solver, quarter, most_seconds);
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
    time_cases();
    time_control();
    time_bounds();
    time_by_size(most_seconds);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
