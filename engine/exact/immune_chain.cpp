// The law of a process with immunity, stepped forward under a policy. Each figure of a step is a
// sum over its states x:
//
//   probability_i = P(x_i is infected)          ever_i = P(x_i is a stage after an infection)
//   incidence(k+1) = E sum_{i susceptible} rho_i(x, u) / n

#include <algorithm>
#include <utility>
#include <vector>

#include "base/vectors.hpp"
#include "base/work.hpp"
#include "exact/chain.hpp"
#include "exact/limits.hpp"
#include "exact/stages.hpp"

namespace transnn::exact {
namespace {

/// The mass of some states, and how much of it has each property.
struct StateSums {
  explicit StateSums(std::size_t nodes)
      : infected(nodes), ever(nodes), vaccinated(nodes), sizes(nodes + 1) {}

  void add(const StateSums& other) {
    mass += other.mass;
    extinct += other.extinct;
    exposed += other.exposed;
    immune += other.immune;
    new_cases += other.new_cases;
    add_multiple(infected, 1, other.infected);
    add_multiple(ever, 1, other.ever);
    add_multiple(vaccinated, 1, other.vaccinated);
    add_multiple(sizes, 1, other.sizes);
  }

  double mass = 0;
  double extinct = 0;
  double exposed = 0;
  double immune = 0;
  double new_cases = 0;  ///< They appear at the next step.
  std::vector<double> infected;
  std::vector<double> ever;
  std::vector<double> vaccinated;
  std::vector<double> sizes;  ///< The mass by the number ever infected.
};

void count_state(StateSums& sums, const StageSpace& space, const StageMoves& moves,
                 const StageState& state, Bits action, double mass) {
  std::size_t size = 0;
  for (std::size_t node = 0; node < space.nodes(); ++node) {
    const auto [compartment, ever] = space.stage(state, node);
    const bool vaccinated = (action >> node & 1U) != 0;
    size += ever ? 1 : 0;
    if (ever) sums.ever[node] += mass;
    if (vaccinated) sums.vaccinated[node] += mass;
    if (compartment == Compartment::infected) sums.infected[node] += mass;
    if (compartment == Compartment::exposed) sums.exposed += mass;
    if (compartment == Compartment::immune) sums.immune += mass;
    if (compartment == Compartment::susceptible) {
      sums.new_cases += mass * moves.of(node, compartment, state.infected, vaccinated).moves;
    }
  }
  sums.mass += mass;
  sums.sizes[size] += mass;
  if (state.infected == 0) sums.extinct += mass;
}

/// Sums over all states, and writes down each one's action. The parts are fixed, so threads change
/// no rounding.
StateSums sum_over_states(const StageSpace& space, const StageMoves& moves,
                          const StepActions& policy, std::span<const double> law,
                          std::span<Bits> actions, const Monitor& monitor) {
  const std::size_t part_states = std::max<std::size_t>(4096, law.size() / 4096);
  std::vector<StateSums> parts((law.size() + part_states - 1) / part_states,
                               StateSums(space.nodes()));
  in_parallel(parts.size(), 1, [&](std::size_t first, std::size_t last) {
    for (std::size_t part = first; part < last; ++part) {
      monitor.poll();
      const std::size_t end = std::min(law.size(), (part + 1) * part_states);
      std::vector<std::size_t> numbers;
      std::vector<StageState> states;
      std::vector<Bits> sets;
      for (std::size_t number = part * part_states; number < end; ++number) {
        if (law[number] == 0) continue;
        numbers.push_back(number);
        sets.push_back(states.emplace_back(space.spell(number)).infected);
      }
      policy.choose(sets, [&](std::size_t at, std::size_t node) {
        return space.stage(states[at], node).compartment;
      });
      for (std::size_t at = 0; at < sets.size(); ++at) {
        actions[numbers[at]] = sets[at];
        count_state(parts[part], space, moves, states[at], sets[at], law[numbers[at]]);
      }
    }
  });
  StateSums total(space.nodes());
  for (const StateSums& part : parts) total.add(part);
  return total;
}

/// Dividing by the whole mass makes what is certain exactly 1.
void record(ExactLaw& result, ScaledCost& cost, std::size_t step, const StateSums& sums) {
  const auto nodes = static_cast<double>(sums.infected.size());
  const auto write = [&](const std::vector<double>& masses, std::span<double> row, double scale) {
    std::ranges::transform(masses, row.begin(),
                           [&](double mass) { return mass / (sums.mass / scale); });
    return row;
  };
  const bool last = step == result.vaccinated.rows;
  cost.add_step(
      write(sums.infected, result.probability.row(step), law_scale),
      last ? std::span<double>() : write(sums.vaccinated, result.vaccinated.row(step), law_scale));
  write(sums.ever, result.ever.row(step), 1);
  result.prevalence.push_back(sum_of(result.probability.row(step)) / nodes);
  result.extinct.push_back(sums.extinct / sums.mass);
  result.exposed.push_back(sums.exposed / sums.mass / nodes);
  result.immune.push_back(sums.immune / sums.mass / nodes);
  if (last) {
    write(sums.sizes, result.final_size, 1);
  } else {
    result.incidence.push_back(sums.new_cases / sums.mass / nodes);
  }
}

void add_by_infected(const StageSpace& space, std::span<const double> law, std::span<double> joint,
                     const Monitor& monitor) {
  Pacer pacer(monitor);
  for (std::size_t number = 0; number < law.size(); ++number) {
    pacer.poll(space.nodes());
    if (law[number] > 0) joint[space.spell(number).infected] += law[number] / law_scale;
  }
}

}  // namespace

Effort immune_chain_effort(const Model& model, const ExactSettings& settings) {
  const auto rows = static_cast<double>(model.steps + 1);
  const double joint = 8 * (settings.joint ? rows + 1 : 1) * count_states(model);
  return {rows * stage_step_seconds(model), 20 * count_stage_states(model) + joint +
                                                24 * rows * static_cast<double>(model.nodes() + 2)};
}

ExactLaw immune_chain_law(const Model& model, const Policy& policy, const ExactSettings& settings,
                          const Monitor& monitor) {
  const StageSpace space(model);
  const std::size_t nodes = model.nodes();
  std::vector<double> law = initial_stage_law(model, space, monitor);
  std::vector<double> next = zeros<double>(law.size(), monitor);
  std::vector<Bits> actions = zeros<Bits>(law.size(), monitor);
  ExactLaw result{.probability = {model.steps + 1, nodes},
                  .vaccinated = {model.steps, nodes},
                  .ever = {model.steps + 1, nodes},
                  .incidence = {0},
                  .final_size = std::vector<double>(nodes + 1)};
  if (settings.joint) {
    result.joint = zero_table<double>(model.steps + 1, std::size_t{1} << nodes, monitor);
  }
  ScaledCost cost(settings.control);
  for (std::size_t step = 0;; ++step) {
    const StageMoves moves(model, step, settings.control);
    const StepActions step_actions(model, policy, settings.control, step, monitor);
    record(result, cost, step, sum_over_states(space, moves, step_actions, law, actions, monitor));
    if (settings.joint) add_by_infected(space, law, result.joint.row(step), monitor);
    if (step == model.steps) break;
    const auto report = [&](double share) {
      monitor.report((static_cast<double>(step) + share) / static_cast<double>(model.steps));
    };
    step_stage_law(space, moves, law, actions, next, {report, monitor.cancelled});
    std::swap(law, next);
  }
  cost.write(result);
  monitor.report(1);
  return result;
}

}  // namespace transnn::exact
