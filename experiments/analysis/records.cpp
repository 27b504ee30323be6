#include "analysis/records.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "plan/observations.hpp"
#include "results/row_files.hpp"

namespace transnn::program {
namespace {

void add_group_rows(RecordedTables& tables, const Study& study, const Tally& tally) {
  const std::vector<std::uint64_t>& sizes = study.plan.recording.group_sizes;
  const KeptSteps kept = study.plan.step_rows();
  for (const GroupStep& cell : summarize_groups(tally, sizes, study.confidence())) {
    const std::size_t place = tables.groups.size();
    const auto group = static_cast<std::uint32_t>(place % sizes.size());
    tables.groups.push_back({cell, kept.step_of(place / sizes.size()), group, sizes[group]});
  }
}

void add_transmissions(RecordedTables& tables, OutbreakFigures& figures, const Study& study,
                       const Tally& tally) {
  const RecordingPlan& recording = study.plan.recording;
  TransmissionSummary summary = summarize_transmissions(tally, study.confidence());
  tables.transmissions = std::move(summary.pairs);
  tables.generations = std::move(summary.generations);
  tables.reproduction = std::move(summary.reproduction);
  figures.reproduction_number = summary.reproduction_number;
  figures.generation_time = summary.generation_time;
  if (recording.group_names.empty()) return;
  tables.group_transmissions = group_transmissions(
      tally, recording.recorded.groups, static_cast<std::uint32_t>(recording.group_names.size()));
}

void add_take_off(OutbreakFigures& figures, const Study& study, const Frequencies& sizes) {
  const Plan& plan = study.plan;
  std::uint32_t own_size = plan.recording.take_off;
  if (own_size == 0 && figures.take_off_size == 0) return;
  // Where cases keep arriving, the first cannot be set apart from the further ones.
  if (own_size == 0 && !plan.model.importation.empty()) own_size = figures.take_off_cases + 1;
  if (own_size > 0) figures.take_off_size = own_size;
  const LargeOutbreaks large = summarize_large_outbreaks(
      sizes, figures.take_off_size, plan.model.nodes(), study.confidence(),
      independent_share(study.samples.tallies.front()));
  figures.take_off_attack = large.attack;
  if (own_size == 0) return;
  figures.take_off = large.chance;
  figures.take_off_cases = 0;
}

// Being a first case is no risk that the epidemic brings, so with immunity that is taken off.
std::vector<NodeRisk> most_at_risk(const Study& study, const Tally& tally) {
  constexpr std::size_t named = 10;
  const bool has_ever = !tally.outbreaks.ever.values.empty();
  const SumTable& counts = has_ever ? tally.outbreaks.ever : tally.infected;
  const auto count_of = [&](Node node) {
    return counts(counts.rows - 1, node) - (has_ever ? counts(0, node) : 0);
  };
  std::vector<Node> nodes(counts.columns);
  std::iota(nodes.begin(), nodes.end(), 0);
  const auto last = nodes.begin() + static_cast<std::ptrdiff_t>(std::min(named, nodes.size()));
  std::partial_sort(nodes.begin(), last, nodes.end(), [&](Node a, Node b) {
    return std::pair(count_of(a), b) > std::pair(count_of(b), a);
  });
  const double tail = (1 - study.confidence()) / (2 * static_cast<double>(nodes.size()));
  std::vector<NodeRisk> risks;
  for (auto node = nodes.begin(); node != last && count_of(*node) > 0; ++node) {
    risks.push_back(
        {study.plan.model.labels[*node],
         estimate_chance(count_of(*node), tally.trajectories, tail, independent_share(tally))});
  }
  return risks;
}

}  // namespace

void outline_recordings(Result& result, const Plan& plan) {
  const RecordingPlan& recording = plan.recording;
  Recordings& recordings = result.recordings;
  recordings.groups = plan.experiment.output.groups;
  recordings.group_names = recording.group_names;
  recordings.transmissions = recording.recorded.transmissions;
  recordings.final_sizes = recording.recorded.final_sizes;
  if (recordings.transmissions) recordings.labels = plan.model.labels;
  for (const RowTarget& target : row_targets(plan)) recordings.row_files.push_back({target.file});
  // A final size alone is sampled in any mode, and only step 0 then tells the first cases.
  if (!plan.given.empty() || (recording.given_final_size > 0 && plan.model.importation.empty())) {
    result.sightings = outline_sightings(plan);
  }
}

std::optional<Given> given_of(const Plan& plan, const Samples& samples) {
  if (plan.recording.given_final_size == 0 && plan.given.empty()) return std::nullopt;
  const double confidence = plan.experiment.sampling.confidence;
  const Tally& tally = samples.tallies.front();
  const double share = independent_share(tally);
  const SumList* families = find_counter(tally, counters::families);
  const std::uint64_t kept = families != nullptr ? families->at(0) : samples.end - samples.first;
  Given given{.final_size = plan.recording.given_final_size,
              .trajectories = tally.trajectories,
              .effective = share * static_cast<double>(tally.trajectories)};
  if (kept > 0) given.probability = {1, {1, 1}};
  if (kept > 0 && given.final_size > 0) {
    given.probability = estimate_chance(tally.trajectories, kept, (1 - confidence) / 2, share);
  }
  const auto& [value, interval] = given.probability;
  given.log_likelihood =
      plan.given.empty()
          ? Estimate{std::log(value), {std::log(interval.lower), std::log(interval.upper)}}
          : estimate_log_likelihood(samples, plan.model, plan.given, confidence);
  return given;
}

void add_records(Study& study, std::size_t index, OutbreakFigures& figures) {
  const Tally& tally = study.samples.tallies[index];
  const Recorded& recorded = study.plan.recording.recorded;
  Epidemic& epidemic = study.result.epidemics[index];
  if (!recorded.groups.empty()) add_group_rows(epidemic.recorded, study, tally);
  if (recorded.transmissions) add_transmissions(epidemic.recorded, figures, study, tally);
  if (const auto* sizes = find_counter(tally, counters::final_sizes)) epidemic.final_size = *sizes;
  if (!epidemic.final_size.empty()) add_take_off(figures, study, epidemic.final_size);
  if (index == 0 && study.plan.network.links_known)
    figures.most_at_risk = most_at_risk(study, tally);
}

}  // namespace transnn::program
