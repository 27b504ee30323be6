#include "plan/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "plan/estimate.hpp"
#include "results/names.hpp"
#include "sampling/batch_limit.hpp"
#include "support/hash.hpp"
#include "support/words.hpp"
#include "transnn/attributes.hpp"
#include "transnn/features.hpp"
#include "transnn/recordings.hpp"

namespace transnn::program {
namespace {

std::uint64_t trajectories_of(const HowMany& given) {
  if (const bool* all = std::get_if<bool>(&given)) return *all ? max_trajectories : 0;
  return static_cast<std::uint64_t>(std::get<std::int64_t>(given));
}

// A number of nodes, or a share of them below 1. It is 0 where the key is not set.
std::uint32_t final_size_of(std::optional<double> given, const std::string& key,
                            std::size_t nodes) {
  if (!given) return 0;
  const auto all = static_cast<double>(nodes);
  const double size = *given < 1 ? std::max(1.0, std::ceil(*given * all * (1 - 1e-12))) : *given;
  if (size == std::floor(size) && size <= all) return static_cast<std::uint32_t>(size);
  throw InputError(Refusal{
      .key = key,
      .problem =
          fmt::format("{} is {}, and the network has {}", key, *given, counted(nodes, "node")),
      .remedies = {{{{key}}, "to a whole number of nodes up to that, or to a share below 1"}}});
}

void plan_groups(Plan& plan, const Network& network) {
  RecordingPlan& recording = plan.recording;
  Groups groups = groups_by(network, plan.experiment.output.groups, "output.groups");
  recording.group_sizes.resize(groups.names.size());
  std::uint64_t without = 0;
  for (const std::uint32_t group : groups.of_node) {
    ++(group == no_group ? without : recording.group_sizes[group]);
  }
  if (groups.names.empty()) {
    throw InputError(Refusal{.key = "output.groups",
                             .problem = fmt::format("no node has a value of {}", groups.attribute),
                             .remedies = {{{{"output.groups"}}, "to another attribute"}}});
  }
  if (without > 0) {
    plan.notices.push_back(fmt::format("the groups leave out {} without a value of {}",
                                       counted(without, "node"), groups.attribute));
  }
  const std::uint64_t largest = std::ranges::max(recording.group_sizes);
  if (const std::uint64_t most = no_cell / largest / largest; plan.trajectories > most) {
    throw InputError(
        Refusal{.key = "output.groups",
                .problem = fmt::format("a group of {} can be counted in at most {}",
                                       counted(largest, "node"), counted(most, "trajectory")),
                .remedies = {{{{"sampling.trajectories", std::to_string(most)}}, "or fewer"}}});
  }
  recording.recorded.groups = std::move(groups.of_node);
  recording.group_names = std::move(groups.names);
}

// All of it is about the law of all trajectories together.
void leave_out_unconditional(Plan& plan) {
  const ValidateKeys& keys = plan.experiment.validate;
  const bool by_size = plan.recording.given_final_size > 0;
  if (plan.user_bound || (by_size && keys.exact == When::always) || keys.pair == When::always) {
    plan.notices.emplace_back(
        by_size
            ? "under given.final_size nothing is checked, so the keys of [validate] have no effect"
            : "given tests or counts no bound is checked, whatever [validate] says");
  }
  plan.bounds.clear();
  plan.user_bound.reset();
  if (by_size) plan.exact = plan.exact_online = false;
  plan.absent_bounds =
      fmt::format("not computed, since they hold for all epidemics together, not given {}",
                  by_size ? "a final size" : "what was seen");
  plan.no_floor_reason = "it holds for all epidemics together, not given a final size";
}

double digits_of(double number) { return std::floor(std::log10(std::max(number, 1.0))) + 1; }

// The mean number of changes in a trajectory of the first tally, if a trial is quick.
std::optional<double> tried_changes(const Plan& plan, const Monitor& monitor) {
  constexpr double quick_changes = 2e7;
  constexpr double quick_seconds = 2;
  const Model& model = plan.model;
  const auto trajectories =
      static_cast<std::uint64_t>(std::min(512.0, quick_changes / sampling::most_changes(model)));
  SamplerSettings settings{.every = model.steps, .resolution = model.steps};
  if (trajectories < 32 || sampling_effort(model, settings, trajectories).seconds > quick_seconds) {
    return std::nullopt;
  }
  settings.recorded.events = trajectories;
  settings.given_final_size = plan.recording.given_final_size;
  const Sampler sampler(model, settings, monitor);
  Samples samples = sampler.start();
  double changes = 0;
  sampler.extend(samples, trajectories, monitor, [&](const Samples&) {
    TrajectoryRows& rows = *find_counter(samples.tallies.front(), counters::events);
    changes += static_cast<double>(rows.values.size()) / static_cast<double>(rows.columns);
    rows.values.clear();
  });
  return changes / static_cast<double>(trajectories);
}

}  // namespace

void plan_recording(Plan& plan, const Network& network, bool keeps_files) {
  const Experiment& experiment = plan.experiment;
  const OutputKeys& keys = experiment.output;
  const std::size_t nodes = plan.model.nodes();
  RecordingPlan& recording = plan.recording;
  Recorded& recorded = recording.recorded;
  recording.take_off = final_size_of(keys.take_off, "output.take_off", nodes);
  recording.given_final_size =
      final_size_of(experiment.given.final_size, "given.final_size", nodes);
  const bool is_given = recording.given_final_size > 0 || !plan.given.empty();
  if (is_given && experiment.sampling.half_width) {
    throw InputError(
        Refusal{.key = "sampling.half_width",
                .problem = fmt::format("sampling.half_width cannot go with {}, since nobody knows "
                                       "beforehand how many trajectories will meet that",
                                       plan.given.empty() ? "given.final_size" : "tests or counts"),
                .remedies = {{{{"sampling.trajectories"}}, "in its place"}}});
  }
  if (is_given) leave_out_unconditional(plan);
  recorded.final_sizes =
      !row_of(plan.model.process).immunity && (keys.take_off || experiment.given.final_size);
  recorded.transmissions = keys.transmissions;
  if (!keys.groups.empty()) plan_groups(plan, network);
  if (!keeps_files) return;
  recorded.trajectories = trajectories_of(keys.per_trajectory);
  recorded.events = trajectories_of(keys.events);
  // Curves take far more room than the rows that they go with, so unasked they stop early.
  constexpr std::uint64_t unasked_cells = 1'000'000;
  const std::uint64_t unasked =
      std::max<std::uint64_t>(100, unasked_cells / plan.step_rows().rows());
  recorded.curves = keys.curves
                        ? trajectories_of(*keys.curves)
                        : std::max(recorded.events, std::min(recorded.trajectories, unasked));
  // The rows that are asked for are of trajectories that the filter keeps.
  for (std::uint64_t* wanted : {&recorded.trajectories, &recorded.events, &recorded.curves}) {
    *wanted = static_cast<std::uint64_t>(std::min<double>(
        std::ceil(static_cast<double>(*wanted) / plan.filter.kept), max_trajectories));
  }
}

void fingerprint_recording(Fingerprint& print, const Plan& plan) {
  const RecordingPlan& recording = plan.recording;
  const Recorded& recorded = recording.recorded;
  const auto how_many = [](std::uint64_t count) {
    return count == 0 ? Value() : count >= max_trajectories ? Value(true) : Value(count);
  };
  std::uint64_t groups = hash_of(recorded.groups);
  for (const std::string& name : recording.group_names) groups = hash_of(name, groups);
  const bool has_steps = !recorded.groups.empty() || recorded.transmissions ||
                         recorded.curves > 0 || plan.given.counted;
  const Value::Entries entries = {
      {"output.per_trajectory", how_many(recorded.trajectories)},
      {"output.events", how_many(recorded.events)},
      {"output.curves", how_many(recorded.curves)},
      {"output.groups", recorded.groups.empty() ? Value() : contents_entry(groups)},
      {"given.final_size", how_many(recording.given_final_size)},
      {"the resolution of what is recorded", has_steps ? Value(plan.resolution) : Value()},
      {"the counting of final sizes", recorded.final_sizes ? Value(true) : Value()}};
  for (const auto& [name, value] : entries) {
    std::erase_if(print.counts, [&name = name](const auto& entry) { return entry.name == name; });
    add_entry(print.counts, name, value);
  }
}

SamplerSettings with_recording(SamplerSettings settings, const Plan& plan) {
  settings.recorded = plan.recording.recorded;
  // A scenario may be SIS where the baseline is not.
  for (const Plan& own : plan.scenarios) {
    settings.recorded.final_sizes |= own.recording.recorded.final_sizes;
  }
  settings.given_final_size = plan.recording.given_final_size;
  return settings;
}

Expense recording_expense(const Plan& plan, const Expense& sampling) {
  const RecordingPlan& recording = plan.recording;
  const Recorded& recorded = recording.recorded;
  // An infector costs the same in every mode, and a node that can be infected again has many.
  const double tracing = has_feature(plan.model, Feature::repeated_infection) ? 15 : 4;
  const double share = (recorded.trajectories > 0 ? 0.2 : 0) + (recorded.groups.empty() ? 0 : 0.4) +
                       (recorded.transmissions ? tracing : 0) +
                       (recording.given_final_size > 0 ? 1 : 0);
  constexpr double seconds_a_group_row = 20e-6;
  const auto group_rows =
      static_cast<double>(plan.step_rows().rows() * recording.group_names.size());
  const auto tallies = static_cast<double>(std::max<std::size_t>(row_folders(plan).size(), 1));
  const double table_bytes = tallies * group_rows * (sizeof(GroupRow) + 64);
  return {
      {share * sampling.effort.seconds + tallies * group_rows * seconds_a_group_row,
       table_bytes + tallies * sampling::recording_bytes(plan.model, recorded, plan.trajectories)},
      "recording",
      "output.transmissions, output.groups and given.final_size each add to the sampling"};
}

std::vector<RowFolder> row_folders(const Plan& plan) {
  std::vector<RowFolder> folders = {{0, "", &plan.model}};
  for (const Plan& own : plan.scenarios) {
    folders.push_back({folders.size(), scenario_folder(own.scenario), &own.model});
  }
  if (!plan.problem) return folders;
  const std::vector<const PolicyRow*> policies = sampled_policies(plan.problem);
  for (std::size_t tally = 0; tally < policies.size(); ++tally) {
    if (!plan.problem->has(policies[tally]->name)) continue;
    folders.push_back(
        {tally, std::filesystem::path("policies") / policies[tally]->name, &plan.model});
  }
  return folders;
}

RowBytes estimate_rows(const Plan& plan, double worth_trying, const Monitor& monitor) {
  const Recorded& recorded = plan.recording.recorded;
  if (recorded.trajectories + recorded.events + recorded.curves == 0) return {};
  const Model& model = plan.model;
  const auto nodes = static_cast<double>(model.nodes());
  double label = 0;
  for (const std::string& text : model.labels) label += static_cast<double>(text.size()) / nodes;
  const double count = digits_of(nodes) + 1;
  const double step = digits_of(static_cast<double>(model.steps)) + 1;
  const auto file = [&](std::uint64_t wanted, double rows_each, double row) {
    const auto trajectories = static_cast<double>(std::min(wanted, plan.trajectories));
    return plan.filter.kept * trajectories * rows_each * (digits_of(trajectories) + 1 + row);
  };
  const auto with = [&](double changes) {
    const double points = std::min(changes, static_cast<double>(plan.step_rows().rows()));
    // The baseline has a folder of its own too.
    return static_cast<double>(row_folders(plan).size() + (plan.scenarios.empty() ? 0 : 1)) *
           (file(recorded.trajectories, 1, label + 3 * count + 2 * step) +
            file(recorded.events, changes, step + 1.5 * label + 4) +
            file(recorded.curves, points, step + count));
  };
  const double most = with(sampling::most_changes(model));
  if (most <= 1.5 * with(0)) return {most, false};
  const std::optional<double> tried =
      most > worth_trying ? tried_changes(plan, monitor) : std::nullopt;
  return {tried ? with(*tried) : most, !tried};
}

}  // namespace transnn::program
