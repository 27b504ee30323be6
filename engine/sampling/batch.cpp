#include "sampling/batch.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "base/parallel.hpp"
#include "sampling/counters.hpp"

namespace transnn::sampling {
namespace {

/// Adds each row to that of the table, and returns how many counts there were.
std::size_t add_rows(Table<std::uint64_t>& sums, const std::vector<NodeCounts>& rows) {
  constexpr std::size_t shared_counts = 1 << 16;
  std::size_t counts = 0;
  for (const NodeCounts& row : rows) counts += row.size();
  for_ranges(rows.size(), counts < shared_counts ? rows.size() : 1,
             [&](std::size_t first, std::size_t last) {
               for (std::size_t row = first; row < last; ++row) rows[row].add_to(sums.row(row));
             });
  return counts;
}

}  // namespace

std::vector<const Model*> tallied_models(const Model& model, const SamplerSettings& settings) {
  std::vector<const Model*> models(settings.policies.size(), &model);
  models.insert(models.end(), settings.scenarios.begin(), settings.scenarios.end());
  return models;
}

void NodeCounts::add(std::span<const NodeLane> entries, std::size_t nodes) {
  if (table_.empty() && listed_.size() + entries.size() <= nodes / 4) {
    listed_.resize(listed_.size() + entries.size());
    std::transform(entries.begin(), entries.end(), std::span(listed_).last(entries.size()).begin(),
                   [](NodeLane entry) { return node_of(entry); });
    return;
  }
  const std::span<std::uint16_t> counts = table(nodes);
  for (const NodeLane entry : entries) ++counts[node_of(entry)];
}

void NodeCounts::add_to(std::span<std::uint64_t> sums) const {
  for (const Node node : listed_) ++sums[node];
  for (std::size_t node = 0; node < table_.size(); ++node) sums[node] += table_[node];
}

Batch::Batch(const Model& model, const SamplerSettings& settings, std::uint64_t from,
             std::uint64_t to)
    : first(from), end(to), counted(to - from), policies(settings.policies.size()) {
  const std::size_t rows = KeptSteps{model.steps, settings.every}.rows();
  for (PolicyCounts& counts : policies) {
    counts.infected.resize(rows);
    if (row_of(model.process).immunity) counts.first_infections.resize(rows);
  }
  if (settings.control) costs = Table<CostSums>(policies.size(), policies.size());
}

void BatchMerger::add(const Batch& batch) {
  if (is_settled_) sums_infected_ = batch.policies.front().infected_changes.rows() > 0;
  unsettle();
  levels_.resize(samples_.tallies.size());
  for (std::size_t policy = 0; policy < samples_.tallies.size(); ++policy) {
    Tally& tally = samples_.tallies[policy];
    const PolicyCounts& counts = batch.policies[policy];
    tally.trajectories += batch.counted;
    unsettled_counts_ += add_rows(tally.infected, counts.infected) + (batch.end - batch.first);
    add_rows(tally.outbreaks.ever, counts.first_infections);
    counts.infected_changes.add_to(tally.infected);
    counts.ever_changes.add_to(tally.outbreaks.ever);
    unsettled_counts_ += counts.infected_changes.added();
    add_to(tally, counts.counters);
    levels_[policy].totals.add(counts.total_moves);
    levels_[policy].sizes.add(counts.size_moves);
    levels_[policy].trajectories += batch.counted;
    // Rows are written to their files only from settled samples, so they must not pile up.
    for (const auto& named : counts.counters) {
      const auto* rows = std::get_if<TrajectoryRows>(&named.second);
      if (rows != nullptr) unsettled_counts_ += 8 * rows->values.size();
    }
  }
  add_to(samples_.costs, batch.costs);
  add_range(samples_, {draws_version, batch.first, batch.end});
  // The moves are counted in 32 bits.
  if (levels_.front().trajectories >> 31 != 0) settle();
}

bool BatchMerger::is_worth_settling() const {
  std::size_t work = summed_tables(samples_.tallies.front()).back()->values.size();
  for (const Levels& levels : levels_) work += 2 * (levels.totals.cells() + levels.sizes.cells());
  return unsettled_counts_ >= work;
}

std::vector<SumTable*> BatchMerger::summed_tables(Tally& tally) const {
  if (sums_infected_) return {&tally.outbreaks.ever, &tally.infected};
  return {&tally.outbreaks.ever};
}

void BatchMerger::settle() {
  if (is_settled_) return;
  for (Tally& tally : samples_.tallies) {
    for (SumTable* sums : summed_tables(tally)) {
      for (std::size_t row = 1; row < sums->rows; ++row) add_to(sums->row(row), sums->row(row - 1));
    }
  }
  unsettled_counts_ = 0;
  is_settled_ = true;
  std::vector<Levels> all = std::exchange(levels_, {});
  for (std::size_t policy = 0; policy < all.size(); ++policy) {
    Tally& tally = samples_.tallies[policy];
    Levels& levels = all[policy];
    std::exchange(levels.sizes, {}).add_to(tally.outbreaks.ever_totals, levels.trajectories);
    std::exchange(levels.totals, {}).add_to(tally.totals, levels.trajectories);
  }
}

void BatchMerger::unsettle() {
  if (!is_settled_) return;
  is_settled_ = false;
  for (Tally& tally : samples_.tallies) {
    if (tally.trajectories == 0) continue;
    for (SumTable* sums : summed_tables(tally)) {
      for (std::size_t row = sums->rows; row-- > 1;) {
        std::ranges::transform(sums->row(row), sums->row(row - 1), sums->row(row).begin(),
                               std::minus{});
      }
    }
  }
}

}  // namespace transnn::sampling
