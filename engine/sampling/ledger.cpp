#include "sampling/ledger.hpp"

#include <utility>

namespace transnn::sampling {

void Ledger::begin(PolicyCounts& counts) {
  counts_ = &counts;
  census_ = {};
  infections_ = {};
  peak_heights_ = {};
  peak_steps_ = {};
}

void Ledger::follow(Lanes lanes) {
  followed_ = lanes;
  is_listed_ = false;
  std::uint32_t open = 0;
  for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
    was_open_[lane] = -std::uint32_t{has_case(lane)};
    open -= was_open_[lane];
  }
  open_ = open;
}

void Ledger::list_open(std::size_t size, auto lane_at) {
  std::size_t open = 0;
  for (std::size_t index = 0; index < size; ++index) {
    const std::size_t lane = lane_at(index);
    listed_[open] = static_cast<std::uint16_t>(lane);
    open += has_case(lane) ? 1U : 0U;
  }
  open_ = open;
  is_listed_ = true;
}

void Ledger::record_outbreaks(std::size_t step, std::size_t size, auto lane_at) {
  LaneCounts going;
  LaneCounts ended;
  std::uint64_t exposed = 0;
  for (std::size_t index = 0; index < size; ++index) {
    const std::size_t lane = lane_at(index);
    const std::uint32_t is_open = -std::uint32_t{has_case(lane)};
    going[index] = census_.ever[lane] & is_open;
    ended[index] = census_.ever[lane] & was_open_[lane] & ~is_open;
    was_open_[lane] = is_open;
    exposed += census_.exposed[lane];
    const std::uint32_t rises = -std::uint32_t{census_.infected[lane] > peak_heights_[lane]};
    peak_heights_[lane] ^= (peak_heights_[lane] ^ census_.infected[lane]) & rises;
    peak_steps_[lane] ^= (peak_steps_[lane] ^ static_cast<std::uint32_t>(step)) & rises;
  }
  counts_->ever_totals[step].add(std::span(going.data(), size));
  counts_->final_sizes[step].add(std::span(ended.data(), size));
  counts_->exposed[step] += exposed;
  counts_->immune_changes[step] += std::exchange(census_.immune_change, 0);
  counts_->incidence[step] += std::exchange(census_.incidence, 0);
}

void Ledger::record_lanes(std::size_t step, std::size_t size, auto lane_at) {
  if (row_of(model_.process).immunity) record_outbreaks(step, size, lane_at);
  LaneCounts totals;
  std::uint32_t open = 0;
  for (std::size_t index = 0; index < size; ++index) {
    const std::size_t lane = lane_at(index);
    totals[index] = census_.infected[lane];
    open += has_case(lane) ? 1U : 0U;
  }
  open_ = open;
  if (has_costs_ && step < model_.steps) {
    for (std::size_t index = 0; index < size; ++index) infections_[lane_at(index)] += totals[index];
  }
  counts_->totals[step].add(std::span(totals.data(), size));
  if (is_listed_ || 4 * open_ < size) list_open(size, lane_at);
}

void Ledger::record(std::size_t step) {
  if (is_listed_) {
    record_lanes(step, open_, [this](std::size_t index) { return listed_[index]; });
  } else {
    record_lanes(step, followed_.empty() ? 0 : followed_.last - followed_.first,
                 [first = followed_.first](std::size_t index) { return first + index; });
  }
}

void Ledger::finish(Lanes used) {
  if (!row_of(model_.process).immunity) return;
  for (std::size_t lane = used.first; lane < used.last; ++lane) {
    ++counts_->peak_steps[peak_steps_[lane]];
  }
  counts_->peak_heights.add(std::span(peak_heights_).subspan(used.first, used.last - used.first));
}

void Ledger::write_costs(std::int64_t scheduled, BlockCosts& costs) const {
  costs.infections.assign(infections_.begin(), infections_.end());
  costs.vaccinations.assign(census_.doses.begin(), census_.doses.end());
  for (std::int64_t& doses : costs.vaccinations) doses += scheduled;
}

}  // namespace transnn::sampling
