// Fixed schedules u_i(k): the one by degree, and their overlap with a feedback policy u',
//
//   covered = sum_ik u_i(k) P(u'_i(k) = 1),   missed = sum_ik (1 - u_i(k)) P(u'_i(k) = 1).

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <tuple>
#include <vector>

#include "base/work.hpp"
#include "control/costs.hpp"
#include "transnn/control.hpp"
#include "transnn/error.hpp"
#include "transnn/mdp.hpp"

namespace transnn {
namespace {

std::vector<Node> best_connected_first(const Model& model) {
  std::vector<std::size_t> links(model.nodes());
  std::vector<double> weight(model.nodes());
  for (const Snapshot& snapshot : model.snapshots) {
    const std::size_t uses =
        model.calendar.days.empty() ? 1 : snapshot_uses(model, snapshot, model.period);
    for (const Link& link : snapshot.links) {
      for (const Node end : {link.source, link.target}) {
        links[end] += uses;
        weight[end] += static_cast<double>(uses) * link.weight;
      }
    }
  }
  std::vector<Node> nodes(model.nodes());
  std::iota(nodes.begin(), nodes.end(), Node{0});
  std::stable_sort(nodes.begin(), nodes.end(), [&](Node left, Node right) {
    return std::tie(links[left], weight[left]) > std::tie(links[right], weight[right]);
  });
  return nodes;
}

}  // namespace

Schedule degree_schedule(const Model& model, std::uint64_t vaccinations, const Control& control) {
  require_valid(model);
  const std::size_t useful_steps = dosing_steps(model, control);
  if (vaccinations > useful_steps * model.nodes()) {
    throw InputError(
        fmt::format("{} vaccinations do not fit {} nodes and {} steps; there may be at most {}",
                    vaccinations, model.nodes(), model.steps, useful_steps * model.nodes()));
  }
  Schedule schedule(model.steps, model.nodes());
  const std::vector<Node> ranking = best_connected_first(model);
  for (std::size_t step = 0; step < useful_steps; ++step) {
    const std::size_t count =
        vaccinations / useful_steps + (step < vaccinations % useful_steps ? 1 : 0);
    for (const Node node : std::span(ranking).first(count)) schedule(step, node) = 1;
  }
  return schedule;
}

std::uint64_t count_vaccinations(const Schedule& schedule) {
  const auto spared = std::count(schedule.values.begin(), schedule.values.end(), std::uint8_t{0});
  return schedule.values.size() - static_cast<std::size_t>(spared);
}

Coverage coverage(const Schedule& schedule, const Table<double>& vaccinated) {
  if (schedule.rows != vaccinated.rows || schedule.columns != vaccinated.columns) {
    throw InputError(fmt::format(
        "the schedule has {} steps of {} nodes and the policy {} of {}; they must be of one model",
        schedule.rows, schedule.columns, vaccinated.rows, vaccinated.columns));
  }
  Coverage result;
  for (std::size_t step = 0; step < schedule.rows; ++step) {
    for (std::size_t node = 0; node < schedule.columns; ++node) {
      const double chance = vaccinated(step, node);
      if (schedule(step, node) != 0) {
        result.covered += chance;
        result.added += 1 - chance;
      } else {
        result.missed += chance;
      }
    }
    if (step == 0) result.first_step_difference = result.missed + result.added;
  }
  return result;
}

}  // namespace transnn
