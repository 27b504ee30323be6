// The compiled half of jobs.py. It reads a network, and then times one job for each line of its
// input, on one core. Each result is a line of numbers.
#include "transnn/sampler.hpp"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <cmath>
#include <cstdio>
#include <ctime>
#include <iostream>
#include <numeric>
#include <string>

#include "frontier_loop.hpp"
#include "transnn/index.hpp"
#include "transnn/make_model.hpp"
#include "transnn/network_file.hpp"

namespace {

using namespace transnn;

constexpr const char* usage = R"(usage: benchmark_sampler NETWORK STEPS < JOBS
  a job: METHOD POLICY PROCESS START SCALE TRAJECTORIES SEED
  METHOD: frontier, or a SIMD target
  POLICY: none, ring, index, or half for a schedule
  PROCESS: a process, or sis-strict for SIS without reinfection, or seir-gamma for gamma periods
  START: each node's probability, or one for one random node
  SCALE: multiplies every weight
)";

struct Job {
  std::string method;
  std::string policy;
  std::string process;
  std::string start;
  double scale = 1;
  std::uint64_t trajectories = 0;
  std::uint64_t seed = 1;
};

/// The last step's prevalence is described by its sum over the trajectories and that of its square.
struct Outcome {
  /// For plans and empty tables, and then for the trajectories.
  double setup_seconds = 0;
  double seconds = 0;
  /// Infected nodes, summed over steps and trajectories.
  double cases = 0;
  double sum = 0;
  double squares = 0;

  void add(double prevalence, double trajectories) {
    sum += trajectories * prevalence;
    squares += trajectories * prevalence * prevalence;
  }
};

/// The processor's time, which other programs disturb less than the clock's.
double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// The rates are those of workloads.py.
Model model_for(const Job& job, Model model) {
  const std::size_t nodes = model.nodes();
  for (const ProcessRow& row : processes) {
    if (row.name == job.process.substr(0, job.process.find('-'))) model.process = row.process;
  }
  model.reinfection = job.process == "sis";
  if (row_of(model.process).latency) model.activation.assign(nodes, 0.5);
  if (row_of(model.process).waning) model.waning.assign(nodes, 0.05);
  if (job.process == "seir-gamma") {
    model.states = states_of(model);
    model.states[1].period = gamma_period(2, 1, model.steps);
    model.states[2].period = gamma_period(5, 2.5, model.steps);
  }
  model.initial = job.start == "one"
                      ? Initial{std::vector(nodes, 1 / static_cast<double>(nodes)), 1}
                      : Initial{std::vector(nodes, std::stod(job.start))};
  for (Snapshot& snapshot : model.snapshots) {
    for (Link& link : snapshot.links) link.weight *= job.scale;
  }
  return model;
}

Policy policy_named(const std::string& name, const Model& model, const Control& control) {
  if (name == "ring") return ring_policy(model);
  if (name == "index") {
    return index_policy(model, control,
                        fit_index(model, control, {.rounds = 2, .pilots = 16}).prices);
  }
  if (name != "half") throw InputError("there is no policy " + name);
  Schedule schedule(model.steps, model.nodes());
  for (std::size_t cell = 0; cell < schedule.values.size(); cell += 2) {
    schedule.values[cell] = 1;
  }
  return schedule;
}

SamplerSettings settings_for(const Job& job, const Model& model) {
  SamplerSettings settings = {.seed = job.seed, .simd = job.method};
  if (job.policy == "none") return settings;
  settings.control = Control{.beta = 0.3, .cost = 5};
  settings.policies = {policy_named(job.policy, model, *settings.control)};
  return settings;
}

Outcome time_loop(const Job& job, const Model& model) {
  const double set_out = processor_seconds();
  benchmarks::FrontierLoop loop(model);
  const double began = processor_seconds();
  Outcome outcome = {began - set_out};
  for (std::uint64_t trajectory = 0; trajectory < job.trajectories; ++trajectory) {
    outcome.add(static_cast<double>(loop.run()) / static_cast<double>(model.nodes()), 1);
  }
  outcome.seconds = processor_seconds() - began;
  outcome.cases = static_cast<double>(loop.cases());
  return outcome;
}

Outcome time_sampler(const Job& job, const Model& model) {
  SamplerSettings settings = settings_for(job, model);
  const double set_out = processor_seconds();
  const Sampler sampler(model, std::move(settings));
  Samples samples = sampler.start();
  const double began = processor_seconds();
  sampler.extend(samples, job.trajectories);
  Outcome outcome = {began - set_out, processor_seconds() - began};
  const Tally& tally = samples.tallies.front();
  outcome.cases = std::accumulate(tally.infected.values.begin(), tally.infected.values.end(), 0.0);
  for (const Frequency& total : tally.totals.back()) {
    outcome.add(total.infected / static_cast<double>(model.nodes()),
                static_cast<double>(total.trajectories));
  }
  return outcome;
}

void serve(const std::string& file, std::size_t steps) {
  const Network network = read_network(file).network;
  const Model base = make_model(
      network, {.steps = steps, .recovery = {0.2}, .initial = initial_probability(network, 0)});
  for (Job job; std::cin >> job.method >> job.policy >> job.process >> job.start >> job.scale >>
                job.trajectories >> job.seed;) {
    const Model model = model_for(job, base);
    const Outcome outcome =
        job.method == "frontier" ? time_loop(job, model) : time_sampler(job, model);
    const double mean = outcome.sum / static_cast<double>(job.trajectories);
    const double variance = outcome.squares / static_cast<double>(job.trajectories) - mean * mean;
    fmt::print("{} {} {} {} {}\n", outcome.setup_seconds, outcome.seconds, outcome.cases, mean,
               std::sqrt(std::max(variance, 0.0)));
    std::fflush(stdout);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::fputs(usage, stderr);
    return 2;
  }
  tbb::task_arena(1).execute([&] { serve(argv[1], std::stoul(argv[2])); });
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
