#include "transnn/mdp.hpp"

#include <doctest/doctest.h>

#include <array>
#include <numeric>
#include <string>

#include "control/mdp/bellman.hpp"
#include "engine/exact/cases.hpp"
#include "engine/exact/literal.hpp"
#include "transnn/control.hpp"
#include "transnn/exact.hpp"

namespace transnn::testing {
namespace {

/// The least of |u| + E V over all actions, with the first action that has it.
std::pair<double, std::uint32_t> literal_minimum(const Model& model, const Control& control,
                                                 std::size_t step, std::size_t state,
                                                 const std::vector<double>& values) {
  const Table<double> matrix = dense_matrix(model, step);
  std::pair best(std::numeric_limits<double>::infinity(), 0U);
  for (std::uint32_t action = 0; action < values.size(); ++action) {
    const auto law = literal_successors(matrix, model.reinfection, control.beta, state, action);
    const double value = std::inner_product(law.begin(), law.end(), values.begin(),
                                            static_cast<double>(std::popcount(action)));
    if (value < best.first - 1e-11) best = {value, action};
  }
  return {control.cost * std::popcount(state) + best.first, best.second};
}

/// 8^n a step.
MdpSolution literal_mdp(const Model& model, const Control& control) {
  const std::size_t states = std::size_t{1} << model.nodes();
  MdpSolution solution{{model.steps, states}, std::vector<double>(states)};
  for (std::size_t step = model.steps; step-- > 0;) {
    const std::vector<double> next = solution.values;
    for (std::size_t state = 0; state < states; ++state) {
      std::tie(solution.values[state], solution.actions(step, state)) =
          literal_minimum(model, control, step, state, next);
    }
  }
  const std::vector<double> start = literal_start(model);
  solution.cost = std::inner_product(start.begin(), start.end(), solution.values.begin(), 0.0);
  return solution;
}

void check_against_literal_mdp(const Model& model, const Control& control) {
  const MdpSolution truth = literal_mdp(model, control);
  // The second treats tensors of over 8 cells as the first does those of over a million.
  for (const MdpSolution& solution :
       {solve_mdp(model, control), mdp::solve_mdp_within(model, control, 8, {})}) {
    CHECK(largest_gap(solution.values, truth.values) <= 1e-12 * truth.values.back());
    CHECK(relative_error(solution.cost, truth.cost) < 1e-12);
    CHECK((solution.actions == truth.actions));
  }
}

TEST_CASE("V_0 of the known cases") {
  for (const KnownCase& known : known_cases()) {
    CAPTURE(known.name);
    if (!known.control) continue;
    CHECK(relative_error(solve_mdp(known.model, *known.control).cost, known.cost_mdp) < 1e-9);
  }
}

TEST_CASE("the MDP has the literal solver's values and actions") {
  constexpr std::array costs = {0.3, 0.6, 1.0, 2.0, 3.0, 5.0, 8.0, 15.0, 30.0, 60.0, 100.0};
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Model model = varied_model(seed, 1 + seed / 2 % 6, 5);
    if (seed % 5 == 1) start_with_count(model, 1);
    check_against_literal_mdp(model, {seed % 4 == 3 ? 0.8 : 0.3, costs.at(seed % costs.size())});
  }
}

TEST_CASE("so it has where many actions stay open for several levels") {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    CAPTURE(seed);
    Model model = random_model(seed, {.nodes = 10, .steps = 7, .density = 0.4});
    model.reinfection = seed % 2 == 0;
    const Control control{0.3, 0.4 + 0.15 * static_cast<double>(seed)};
    const MdpSolution longer = solve_mdp(model, control);
    // The network is static, so V_0 of a shorter problem is V_1 of this one.
    --model.steps;
    const std::vector<double> next = solve_mdp(model, control).values;
    pcg64 random(seed);
    for (int draw = 0; draw < 8; ++draw) {
      const std::size_t state = random(next.size());
      const auto [value, action] = literal_minimum(model, control, 0, state, next);
      CHECK(relative_error(longer.values[state], value) < 1e-12);
      CHECK(longer.actions(0, state) == action);
    }
  }
}

TEST_CASE("without reinfection, an infection can lower the cost to come") {
  // Node 1, once infected, recovers and cannot be infected by 0 in time to pass it on.
  std::vector<std::vector<Link>> links = {{}, {{0, 1, 1}}, {}, {}};
  links[0] = {{0, 0, 1}, {1, 1, 1}};
  for (Node leaf = 2; leaf < 6; ++leaf) links[2].push_back({1, leaf, 1});
  Model model = model_from_links(links, {1, 1, 0, 0, 0, 0}, 4);
  model.reinfection = false;
  const Control control{0.9, 2};
  const MdpSolution solution = solve_mdp(model, control);
  CHECK(solution.values[0b11] < solution.values[0b01]);
  check_against_literal_mdp(model, control);
}

TEST_CASE("ties go to not vaccinating") {
  // Vaccinating saves (1 - beta) w c = 1, which rounding makes a little more or less.
  for (const double weight : {1.0, 0.7, 0.3, 0.1}) {
    const Model model = model_from_links({{{0, 1, weight}}}, {1, 0, 0}, 2);
    for (const double beta : {0.0, 0.1, 0.3, 0.9}) {
      const double tie = 1 / ((1 - beta) * weight);
      CHECK(solve_mdp(model, {beta, tie}).actions(0, 1) == 0);
      CHECK(solve_mdp(model, {beta, tie * (1 + 1e-9)}).actions(0, 1) == 2);
      CHECK(count_vaccinations(solve_transnn(model, {beta, tie}).schedule) == 0);
    }
  }
}

TEST_CASE("the MDP at the ends of its ranges") {
  Model model = control_certain_case().model;
  for (const std::size_t steps : {0U, 1U, 2U, 5U}) {
    model.steps = steps;
    for (const Control& control : {Control{0, 20}, {1, 20}, {0.3, 0}}) {
      check_against_literal_mdp(model, control);
    }
  }
  CHECK(std::isfinite(solve_mdp(model, {0.3, 1e250}).cost));
  CHECK_THROWS_AS(solve_mdp(model, {0.3, 1e308}), InputError);
  CHECK_THROWS_AS(solve_mdp(model, {-0.1, 1}), InputError);
  CHECK_THROWS_AS(solve_mdp(model, {0.3, -1}), InputError);
}

TEST_CASE("the MDP's policy costs V_0, no policy costs less, and J1 <= J2") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const Model model = varied_model(seed, 3 + seed % 6, 6);
    const Control control{0.3, 0.5 * std::pow(2, seed % 8)};
    const auto cost = [&](const Policy& policy) {
      return exact_law(model, policy, {control}).cost;
    };
    const MdpSolution best = solve_mdp(model, control);
    CHECK(relative_error(cost(best.actions), best.cost) < 1e-12);
    const Schedule planned = solve_transnn(model, control).schedule;
    for (const Policy& policy :
         {Policy{VaccinateNobody{}}, {VaccinateInfected{}}, {receding_policy(model, control)}}) {
      CHECK(cost(policy) >= best.cost * (1 - 1e-12));
    }
    for (const Schedule& schedule : {planned, random_schedule(seed, model),
                                     degree_schedule(model, count_vaccinations(planned))}) {
      CHECK(cost(schedule) >= best.cost * (1 - 1e-12));
      CHECK(cost(schedule) <= transnn_cost(model, control, schedule) * (1 + 1e-12));
    }
  }
}

TEST_CASE("the MDP has the same bits on any threads and SIMD target") {
  const Model model = random_model(2, {.nodes = 10, .steps = 6, .density = 0.3, .period = 2});
  const Control control{0.3, 0.7};
  const auto solve = [&] {
    const MdpSolution solution = solve_mdp(model, control);
    return std::pair(solution.values, solution.actions);
  };
  const auto alone = with_threads(1, solve);
  for (const int threads : {2, 5}) CHECK((with_threads(threads, solve) == alone));
  with_each_simd_target([&] { CHECK((solve() == alone)); });
  CHECK(relative_error(exact_law(model, alone.second, {control}).cost,
                       solve_mdp(model, control).cost) < 1e-12);
}

TEST_CASE("an MDP that is too large is refused, with its cost and the way out") {
  for (const std::size_t nodes : {24U, 30U, 100U}) {
    std::string message;
    try {
      solve_mdp(random_model(1, {.nodes = nodes, .steps = 50, .density = 1}), {0.3, 100});
    } catch (const InputError& error) {
      message = error.what();
    }
    CHECK(message.find("would need about") != std::string::npos);
    CHECK(message.find("index") != std::string::npos);
  }
  const Model sparse = random_model(1, {.nodes = 20, .steps = 10, .density = 0.15});
  CHECK(mdp_effort(sparse, {0.3, 100}).bytes < 2e9);
  CHECK_NOTHROW(require_mdp_feasible(sparse, {0.3, 1}));
}

TEST_CASE("the MDP reports progress, and can be cancelled within a step") {
  const Model model = random_model(1, {.nodes = 12, .steps = 4, .density = 1});
  CHECK(reports_progress([&](const Monitor& monitor) { solve_mdp(model, {0.3, 100}, monitor); }));
  const Model large = random_model(1, {.nodes = 18, .steps = 2, .density = 1});
  CHECK_THROWS_AS(solve_mdp(large, {0.3, 100}, cancel_after(50)), Cancelled);
}

}  // namespace
}  // namespace transnn::testing
