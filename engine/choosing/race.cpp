#include "choosing/race.hpp"

#include <atomic>
#include <cmath>
#include <numeric>

#include "base/parallel.hpp"
#include "choosing/follower.hpp"
#include "validation/mean.hpp"

namespace transnn::choosing {
namespace {

constexpr std::size_t least_raced = 64;
constexpr std::size_t most_raced = 1 << 20;

double standard_error(const Moments& moments) {
  return std::sqrt(moments.variance / moments.count);
}

}  // namespace

Race::Race(const EventPlan& plan, std::size_t measure, std::span<const std::vector<Node>> orders,
           std::uint64_t key)
    : left_(orders.size()), key_(key) {
  std::iota(left_.begin(), left_.end(), 0);
  for (const std::vector<Node>& order : orders) {
    Entrant& entrant = entrants_.emplace_back(plan);
    entrant.holder.steps = plan.model.steps;
    entrant.holder.self_loops = plan.model.self_loops;
    entrant.holder.measures = {plan.model.measures[measure]};
    AtStep& when = std::get<AtStep>(entrant.holder.measures.front().when);
    when.order = order;
    when.budget = order.size();
    entrant.plan.measures.each[measure] =
        sampling::MeasurePlans(entrant.holder, plan.links.contacts, {}).each.front();
  }
}

bool Race::go_on(double work, const Monitor& monitor) {
  const std::size_t first = trajectories_;
  std::size_t more = least_raced;
  if (first > 0) {
    const double affordable =
        std::max(work - spent_, 0.0) / pace_ / static_cast<double>(left_.size());
    more = std::min({static_cast<std::size_t>(affordable), first, most_raced - first});
    if (more <= first / 8) return false;
  }
  trajectories_ += more;
  for (const std::size_t order : left_) entrants_[order].costs.resize(trajectories_);
  std::atomic<std::uint64_t> done = 0;
  const std::size_t all = more * left_.size();
  for_ranges(all, all / 128 + 1, [&](std::size_t begin, std::size_t end) {
    while (begin < end) {
      Entrant& entrant = entrants_[left_[begin / more]];
      const std::size_t count = std::min(end - begin, more - begin % more);
      Follower follower(entrant.plan, key_, monitor);
      follower.follow(
          first + begin % more, first + begin % more + count, [](std::uint64_t) { return nobody; },
          [&](std::uint64_t number, std::uint64_t cost) {
            entrant.costs[number] = static_cast<double>(cost);
          });
      begin += count;
      monitor.report(std::min(1.0, (spent_ + static_cast<double>(done += follower.work())) / work));
    }
  });
  spent_ += static_cast<double>(done);
  pace_ = static_cast<double>(done) / static_cast<double>(all);
  return true;
}

std::size_t Race::winner(double work, double margin, const Monitor& monitor) {
  // An order must be able to gain this share of the cost to be worth more work.
  constexpr double worthwhile = 3e-4;
  std::size_t leader = 0;
  while (left_.size() > 1 && go_on(work, monitor)) {
    std::vector<double> means;
    for (const std::size_t order : left_) means.push_back(cost(order).mean);
    const auto least = std::ranges::min_element(means);
    leader = left_[static_cast<std::size_t>(least - means.begin())];
    // The large outbreaks, which matter most, may not have come yet.
    if (spent_ < work / 16 && trajectories_ < most_raced / 16) continue;
    std::erase_if(left_, [&](std::size_t order) {
      const Moments behind = excess(order, leader);
      return order != leader && behind.mean - 3.5 * standard_error(behind) >= -worthwhile * *least;
    });
  }
  if (leader == 0 || left_.front() != 0) return leader;
  const Moments behind = excess(0, leader);
  return behind.mean < margin * standard_error(behind) ? 0 : leader;
}

void Race::follow_all(double work, const Monitor& monitor) {
  while (go_on(work, monitor)) {
  }
}

Moments Race::cost(std::size_t order) const {
  Moments moments{.possible = {0, most_cost(entrants_[order].plan.model)}};
  for (const double cost : entrants_[order].costs) validation::observe(moments, cost);
  return moments;
}

Moments Race::excess(std::size_t order, std::size_t other) const {
  const double most = most_cost(entrants_[order].plan.model);
  Moments moments{.possible = {-most, most}};
  for (std::size_t number = 0; number < trajectories_; ++number) {
    validation::observe(moments, entrants_[order].costs[number] - entrants_[other].costs[number]);
  }
  return moments;
}

}  // namespace transnn::choosing
