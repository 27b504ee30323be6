#include "sampling/sparse/stage.hpp"

#include <cmath>

#include "sampling/dense/table_plan.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

std::uint64_t threshold_of_move(double chance) {
  return static_cast<std::uint64_t>(std::ceil(chance * 0x1p53));
}

}  // namespace

MoveChances::MoveChances(std::span<const double> by_node)
    : mask_(is_uniform(by_node) ? 0 : ~Node{0}) {
  for (const double chance : by_node) {
    thresholds_.push_back(threshold_of_move(chance));
    if (mask_ == 0) break;
  }
}

MoveChances::MoveChances(const Period& period, std::size_t steps)
    : counts_age_(!period.chances.empty()) {
  for (const double chance : endings_of(period, steps)) {
    thresholds_.push_back(threshold_of_move(chance));
  }
  thresholds_.push_back(0);
}

void Stage::keep_only(const BitRow& lanes) {
  NodeLane* kept = begin();
  std::uint32_t* kept_age = ages.begin();
  for (std::size_t index = 0; index < size(); ++index) {
    if (!lanes.test(lane_of(all()[index]))) continue;
    *kept++ = all()[index];
    if (index < ages.size()) *kept_age++ = ages.all()[index];
  }
  end_at(kept);
  ages.end_at(kept_age);
}

}  // namespace transnn::sampling
