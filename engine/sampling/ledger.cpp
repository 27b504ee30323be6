#include "sampling/ledger.hpp"

#include <algorithm>
#include <utility>

namespace transnn::sampling {
namespace {

std::uint64_t peak_of(std::uint32_t height, std::size_t step) {
  return std::uint64_t{height} << 32 | ~static_cast<std::uint32_t>(step);
}

}  // namespace

void Ledger::begin(PolicyCounts& counts) {
  counts_ = &counts;
  census_ = {};
  infections_ = {};
  peaks_.fill(peak_of(0, 0));
}

void Ledger::follow(Lanes lanes) {
  open_.resize(block_lanes);
  std::size_t size = 0;
  for (std::size_t lane = lanes.first; lane < lanes.last; ++lane) {
    open_[size] = static_cast<std::uint16_t>(lane);
    size += (census_.infected[lane] | census_.exposed[lane]) != 0 ? 1U : 0U;
  }
  open_.resize(size);
}

void Ledger::record(std::size_t step) {
  if (row_of(model_.process).immunity) record_outbreaks(step);
  const std::int64_t is_paid = step < model_.steps ? 1 : 0;
  LaneCounts totals;
  std::size_t with_infected = 0;
  std::size_t still_open = 0;
  for (const std::uint16_t lane : open_) {
    const std::uint32_t infected = census_.infected[lane];
    infections_[lane] += is_paid * infected;
    totals[with_infected] = infected;
    with_infected += infected != 0 ? 1U : 0U;
    open_[still_open] = lane;
    still_open += (infected | census_.exposed[lane]) != 0 ? 1U : 0U;
  }
  open_.resize(still_open);
  counts_->totals[step].add(std::span(totals.data(), with_infected));
}

void Ledger::record_outbreaks(std::size_t step) {
  LaneCounts going;
  LaneCounts ended;
  std::size_t going_size = 0;
  std::size_t ended_size = 0;
  std::uint64_t exposed = 0;
  for (const std::uint16_t lane : open_) {
    const std::uint32_t infected = census_.infected[lane];
    const std::size_t has_case = (infected | census_.exposed[lane]) != 0 ? 1 : 0;
    going[going_size] = ended[ended_size] = census_.ever[lane];
    going_size += has_case;
    ended_size += 1 - has_case;
    exposed += census_.exposed[lane];
    peaks_[lane] = std::max(peaks_[lane], peak_of(infected, step));
  }
  counts_->ever_totals[step].add(std::span(going.data(), going_size));
  counts_->final_sizes[step].add(std::span(ended.data(), ended_size));
  counts_->exposed[step] += exposed;
  counts_->immune_changes[step] += std::exchange(census_.immune_change, 0);
  counts_->incidence[step] += std::exchange(census_.incidence, 0);
}

void Ledger::finish(Lanes used) {
  if (!row_of(model_.process).immunity) return;
  LaneCounts heights;
  for (std::size_t lane = used.first; lane < used.last; ++lane) {
    heights[lane] = static_cast<std::uint32_t>(peaks_[lane] >> 32);
    ++counts_->peak_steps[~static_cast<std::uint32_t>(peaks_[lane])];
  }
  counts_->peak_heights.add(std::span(heights).subspan(used.first, used.last - used.first));
}

void Ledger::write_costs(std::int64_t scheduled, BlockCosts& costs) const {
  costs.infections.assign(infections_.begin(), infections_.end());
  costs.vaccinations.assign(census_.doses.begin(), census_.doses.end());
  for (std::int64_t& doses : costs.vaccinations) doses += scheduled;
}

}  // namespace transnn::sampling
