#include "support/trajectories.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "sampling/block_runner.hpp"
#include "sampling/chosen_mode.hpp"
#include "support/literal_sampler.hpp"
#include "support/models.hpp"

namespace transnn::testing {
namespace {

std::optional<sampling::ModePlan> modes_of(Stepping stepping, std::size_t steps) {
  if (stepping == Stepping::chosen) return {};
  sampling::ModePlan modes;
  for (std::size_t step = 0; step < steps; ++step) {
    const bool is_dense =
        stepping == Stepping::dense ||
        stepping == (step % 2 == 0 ? Stepping::dense_first : Stepping::sparse_first);
    modes.of_step.push_back(is_dense ? sampling::StepMode::dense : sampling::StepMode::sparse);
  }
  return modes;
}

/// Samples with forced stepping modes. With `own`, that is the only recorder.
Samples run_blocks(const Model& model, std::uint64_t trajectories, const SamplerSettings& settings,
                   Stepping stepping, const sampling::RecorderFactory& own = {}) {
  const Monitor monitor;
  Samples samples = Sampler(model, settings).start();
  const auto run = [&](auto& setup, auto runner) {
    if (own) {
      setup.recorders = {own};
      for (Tally& tally : samples.tallies)
        tally.counters = counters_of(make_recorders(model, settings, setup.recorders), 0);
    }
    sampling::BatchMerger merger(samples);
    while (samples.end < trajectories) {
      merger.add(
          runner.run(samples.end, std::min(samples.end + 8 * block_trajectories, trajectories)));
    }
  };
  const auto ignore = [](std::uint64_t) {};
  if (stepping == Stepping::events ||
      (stepping == Stepping::chosen && sampling::ChosenMode(model, settings, monitor).events)) {
    sampling::EventSetup setup(model, settings, monitor);
    run(setup, sampling::EventRunner(setup, ignore));
  } else {
    sampling::Setup setup(model, settings, monitor, modes_of(stepping, model.steps));
    run(setup, sampling::BlockRunner(setup, monitor, ignore));
  }
  return samples;
}

constexpr CounterName<TrajectoryRows> infected_sets = {"infected_sets"};

/// Gives each trajectory a row, with the set of the infected for each step from `first_step` on and
/// for each of the model's copies.
class InfectedSetRecorder final : public sampling::Recorder {
 public:
  InfectedSetRecorder(const Model& model, std::size_t first_step, std::size_t copies)
      : Recorder({.start = true, .later_steps = true}),
        compartments_(model),
        first_step_(first_step),
        copies_(copies),
        nodes_(model.nodes() / copies),
        rows_{(model.steps + 1 - first_step) * copies} {}

  void begin() override { by_lane_ = SumTable(sampling::block_lanes, rows_.columns); }

  void record(const sampling::StepView& view) override {
    if (view.step < first_step_) return;
    const std::size_t first_column = (view.step - first_step_) * copies_;
    view.infected.for_each([&](Node node, std::size_t lane) {
      by_lane_(lane, first_column + node / nodes_) |= std::uint64_t{1} << node % nodes_;
    });
  }

  void finish(sampling::Lanes used, const sampling::LaneTotals&) override {
    const std::uint64_t* first = &by_lane_(used.first, 0);
    rows_.values.insert(rows_.values.end(), first, first + used.size() * rows_.columns);
  }

  void record_history(const sampling::History& history) override {
    rows_.values.resize(rows_.values.size() + rows_.columns);
    const std::span<std::uint64_t> row = std::span(rows_.values).last(rows_.columns);
    for (const sampling::Change& change : history.changes) {
      if (compartments_.rise(change) == 0) continue;
      const std::size_t first = std::max<std::size_t>(change.step, first_step_) - first_step_;
      for (std::size_t column = first * copies_; column < row.size(); column += copies_) {
        row[column + change.node / nodes_] ^= std::uint64_t{1} << change.node % nodes_;
      }
    }
  }

  void write(std::uint64_t, Counters& out) override {
    sampling::put(out, infected_sets, std::move(rows_));
  }

 private:
  sampling::Compartments compartments_;
  std::size_t first_step_;
  std::size_t copies_;
  std::size_t nodes_;
  TrajectoryRows rows_;
  SumTable by_lane_;
};

States record_infected(const Model& model, std::uint64_t trajectories,
                       const SamplerSettings& settings, Stepping stepping, std::size_t first_step,
                       std::size_t copies) {
  Samples samples = run_blocks(
      model, trajectories, settings, stepping, [&](const Model&, const SamplerSettings&) {
        return std::make_unique<InfectedSetRecorder>(model, first_step, copies);
      });
  return std::move(find_counter(samples.tallies.back(), infected_sets)->values);
}

}  // namespace

States fast_states(const Model& model, std::uint64_t trajectories, const SamplerSettings& settings,
                   Stepping stepping, std::size_t copies) {
  return record_infected(model, trajectories, settings, stepping, model.steps, copies);
}

std::vector<Table<Compartment>> fast_courses(const Model& model, std::uint64_t trajectories,
                                             Stepping stepping) {
  const States sets = record_infected(model, trajectories, {}, stepping, 0, 1);
  std::vector courses(trajectories,
                      Table(model.steps + 1, model.nodes(), Compartment::susceptible));
  for (std::size_t index = 0; index < sets.size(); ++index) {
    const auto state = courses[index / (model.steps + 1)].row(index % (model.steps + 1));
    for (std::size_t node = 0; node < state.size(); ++node) {
      if ((sets[index] >> node & 1) != 0) state[node] = Compartment::infected;
    }
  }
  return courses;
}

std::string chosen_modes(const Model& model) {
  const sampling::ChosenMode mode(model, {}, {});
  if (!mode.stepped) return std::string(model.steps, 'e');
  std::string letters;
  for (std::size_t step = 0; step < model.steps; ++step)
    letters += mode.stepped->modes.is_dense(step) ? 'd' : 's';
  return letters;
}

States literal_states(const Model& model, std::uint64_t trajectories, std::uint64_t seed,
                      double beta, const Policy& policy) {
  pcg64 random(seed);
  States states(trajectories);
  for (std::uint64_t& state : states) {
    const Trajectory trajectory = literal_trajectory(model, policy, beta, random);
    for (std::size_t node = 0; node < model.nodes(); ++node) {
      state |= std::uint64_t{trajectory.states(model.steps, node) == Compartment::infected} << node;
    }
  }
  return states;
}

Counts count_states(const States& states, std::size_t nodes) {
  Counts counts(std::size_t{1} << nodes);
  for (const std::uint64_t state : states) ++counts[state & (counts.size() - 1)];
  return counts;
}

Samples draw_samples(const Model& model, std::uint64_t trajectories,
                     const SamplerSettings& settings, Stepping stepping) {
  if (stepping != Stepping::chosen) return run_blocks(model, trajectories, settings, stepping);
  const Sampler sampler(model, settings);
  Samples samples = sampler.start();
  sampler.extend(samples, trajectories);
  return samples;
}

Counts counts_of(const Frequencies& frequencies, std::size_t most) {
  Counts counts(most + 1);
  for (const Frequency& frequency : frequencies)
    counts.at(frequency.infected) = frequency.trajectories;
  return counts;
}

Model with_scaled_links(Model model, double factor) {
  for (Snapshot& snapshot : model.snapshots) {
    for (Link& link : snapshot.links) {
      link.weight = std::min(model.has_link_factors ? HUGE_VAL : 1.0, link.weight * factor);
    }
  }
  return model;
}

}  // namespace transnn::testing
