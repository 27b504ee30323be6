// The change between the two modes: one group's lists and sets from the planes, and back.
#include <algorithm>

#include "sampling/sparse/frontier.hpp"

namespace transnn::sampling {
namespace {

/// The words of a node's row that belong to a group.
template <typename Rows>
auto slice(Rows& plane, std::size_t node, std::size_t first_lane, std::size_t words) {
  return std::span(plane[node].words).subspan(first_lane / 32, words);
}

/// Sets a group's part of the plane to these entries.
void write_entries(std::span<const NodeLane> entries, std::size_t first_lane, std::size_t words,
                   Plane& plane) {
  for (std::size_t node = 0; node < plane.size(); ++node) {
    std::ranges::fill(slice(plane, node, first_lane, words), 0);
  }
  for (const NodeLane entry : entries) plane[node_of(entry)].set(lane_of(entry));
}

}  // namespace

void Frontier::load(const Planes& planes, std::size_t first_lane) {
  const std::size_t words = taken_.of(0).size();
  knows_members_ = false;
  is_loaded_ = true;
  for (BranchlessList<NodeLane>* list : {&infected_, &exposed_, &immune_}) list->clear();
  for (std::size_t node = 0; node < plan_.model.nodes(); ++node) {
    const std::span<std::uint32_t> taken = taken_.of(node);
    std::ranges::fill(taken, 0);
    const auto take = [&](const Plane& plane, BranchlessList<NodeLane>* list) {
      const auto row = slice(plane, node, first_lane, words);
      for (std::size_t word = 0; word < words; ++word) taken[word] |= row[word];
      if (list == nullptr) return;
      NodeLane* end = list->room(32 * words);
      for (std::size_t word = 0; word < words; ++word) {
        for_each_bit(row[word], node_lane(node, first_lane + 32 * word),
                     [&](NodeLane entry) { *end++ = entry; });
      }
      list->end_at(end);
    };
    take(planes.infected, &infected_);
    if (process_.latency) take(planes.exposed, &exposed_);
    if (process_.immunity) take(planes.immune, process_.waning ? &immune_ : nullptr);
    if (!keeps_ever()) continue;
    std::ranges::copy(slice(planes.ever, node, first_lane, words), ever_.of(node).begin());
  }
}

void Frontier::store(Planes& planes, std::size_t first_lane) {
  const std::size_t words = taken_.of(0).size();
  if (process_.immunity) write_entries(infected_.all(), first_lane, words, planes.infected);
  if (process_.latency) write_entries(exposed_.all(), first_lane, words, planes.exposed);
  for (std::size_t node = 0; node < plan_.model.nodes(); ++node) {
    const std::span<std::uint32_t> taken = taken_.of(node);
    for (std::size_t index = 0; index < words; ++index) {
      const std::size_t word = first_lane / 32 + index;
      if (!process_.immunity) {
        planes.infected[node].words[word] = taken[index];
        if (keeps_ever()) planes.ever[node].words[word] = ever_.of(node)[index];
        continue;
      }
      const std::uint32_t exposed = process_.latency ? planes.exposed[node].words[word] : 0;
      std::uint32_t& immune = planes.immune[node].words[word];
      std::uint32_t& ever = planes.ever[node].words[word];
      const std::uint32_t started_immune = is_loaded_ ? immune & ~ever : 0;
      ever = process_.waning ? ever_.of(node)[index] : taken[index] & ~started_immune;
      immune = taken[index] & ~planes.infected[node].words[word] & ~exposed;
    }
  }
}

}  // namespace transnn::sampling
