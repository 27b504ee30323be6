// The change between the two modes: one group's lists and sets from the planes, and back.
#include <algorithm>

#include "sampling/dense/ages.hpp"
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

/// A few entries are written for every 64 lanes, whether they are set or not, since a loop over the
/// set ones would be mispredicted each time.
void list_lanes(std::span<const std::uint32_t> words, NodeLane first, Stage& stage) {
  constexpr int usual_lanes = 3;
  NodeLane* end = stage.room(32 * words.size() + usual_lanes);
  for (std::size_t word = 0; word < words.size(); word += 2, first += 64) {
    std::uint64_t bits = words[word] | std::uint64_t{words[word + 1]} << 32;
    do {
      for (int turn = 0; turn < usual_lanes; ++turn, bits &= bits - 1) {
        *end = first + static_cast<NodeLane>(std::countr_zero(bits | std::uint64_t{1} << 63));
        end += bits != 0 ? 1 : 0;
      }
    } while (bits != 0);
  }
  stage.end_at(end);
}

void read_ages(const Ages& ages, const MoveChances& chances, Stage& stage) {
  if (!chances.counts_age()) return;
  std::uint32_t* end = stage.ages.room(stage.size());
  for (const NodeLane entry : stage.all()) *end++ = static_cast<std::uint32_t>(ages.of(entry));
  stage.ages.end_at(end);
}

}  // namespace

void Frontier::load(const Planes& planes, std::size_t first_lane, const Ages* ages) {
  const std::size_t words = taken_.of(0).size();
  knows_members_ = false;
  is_loaded_ = true;
  for (Stage* stage : {&infected_, &exposed_, &immune_}) stage->clear();
  for (std::size_t node = 0; node < plan_.model.nodes(); ++node) {
    const std::span<std::uint32_t> taken = taken_.of(node);
    std::ranges::fill(taken, 0);
    const auto take = [&](const Plane& plane, Stage* stage) {
      const auto row = slice(plane, node, first_lane, words);
      std::uint32_t any_lanes = 0;
      for (std::size_t word = 0; word < words; ++word) {
        taken[word] |= row[word];
        any_lanes |= row[word];
      }
      if (stage != nullptr && any_lanes != 0) list_lanes(row, node_lane(node, first_lane), *stage);
    };
    take(planes.infected, &infected_);
    if (process_.latency) take(planes.exposed, &exposed_);
    if (process_.immunity) take(planes.immune, process_.waning ? &immune_ : nullptr);
    if (!keeps_ever()) continue;
    std::ranges::copy(slice(planes.ever, node, first_lane, words), ever_.of(node).begin());
  }
  if (ages == nullptr) return;
  read_ages(*ages, plan_.recovery, infected_);
  read_ages(*ages, plan_.activation, exposed_);
  read_ages(*ages, plan_.waning, immune_);
}

void Frontier::store(Planes& planes, std::size_t first_lane, Ages* ages) {
  const std::size_t words = taken_.of(0).size();
  if (ages != nullptr) {
    ages->clear(plan_.model.nodes(), {first_lane, first_lane + lanes()});
    for (const Stage* stage : {&infected_, &exposed_, &immune_}) {
      for (std::size_t index = 0; index < stage->ages.size(); ++index) {
        ages->set(stage->all()[index], stage->ages.all()[index]);
      }
    }
  }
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
