#include "transnn/index.hpp"

#include <doctest/doctest.h>

#include <set>

#include "control/index/pilots.hpp"
#include "engine/control/problems.hpp"
#include "engine/exact/reference_cases.hpp"
#include "support/goodness.hpp"
#include "transnn/control.hpp"
#include "transnn/exact.hpp"
#include "transnn/mdp.hpp"
#include "validation/mean.hpp"

namespace transnn::testing {
namespace {

using index_fit::Pilot;

Table<double> random_prices(std::uint64_t seed, const Model& model) {
  pcg64 random(seed);
  Table<double> prices(model.steps + 1, model.nodes());
  for (double& price : std::span(prices.values).first(model.steps * model.nodes())) {
    price = 10 * uniform(random);
  }
  return prices;
}

std::vector<std::uint8_t> action_of(const Feedback& policy, std::size_t step,
                                    const std::vector<std::uint8_t>& state) {
  std::vector<std::uint8_t> action(state.size());
  policy(step, state, action);
  return action;
}

std::size_t state_at(const Pilot& pilot, std::size_t step) {
  std::vector<Node> infected;
  pilot.list_infected(step, infected);
  std::size_t state = 0;
  for (const Node node : infected) state |= std::size_t{1} << node;
  return state;
}

/// The prices' recursion, term by term.
Table<double> literal_prices(const Model& model, const Control& control,
                             const std::vector<Pilot>& pilots) {
  Table<double> v(model.steps + 1, model.nodes());
  for (std::size_t k = model.steps; k-- > 0;) {
    const auto rho = [&](std::size_t step, std::size_t i, std::size_t x, double factor) {
      return literal_rho(dense_matrix(model, step), model.reinfection, i, x, factor);
    };
    const auto g = [&](std::size_t i, std::size_t x) {
      return std::min(v(k + 1, i) * rho(k, i, x, 1), 1 + v(k + 1, i) * rho(k, i, x, control.beta));
    };
    for (std::size_t j = 0; j < model.nodes(); ++j) {
      double sum = 0;
      double weights = 0;
      for (const Pilot& pilot : pilots) {
        double weight = 0.001;
        if (k > 0) {
          const std::size_t before = state_at(pilot, k - 1);
          weight += rho(k - 1, j, before, 1) - rho(k - 1, j, before, control.beta);
        }
        const std::size_t x = state_at(pilot, k) | 1U << j;
        for (std::size_t i = 0; i < model.nodes(); ++i)
          sum += weight * (g(i, x) - g(i, x ^ 1U << j));
        weights += weight;
      }
      v(k, j) = std::max(0.0, control.cost + sum / weights);
    }
  }
  return v;
}

TEST_CASE("the ring's cost in the reference cases") {
  for (const ReferenceCase& known : reference_cases()) {
    const double cost = exact_law(known.model, ring_policy(known.model), {{0.3, 4}}).cost;
    CHECK(relative_error(cost, known.cost_ring) < 1e-12);
  }
}

TEST_CASE("ring and index follow their rules in every state") {
  for (std::uint64_t seed = 0; seed < 42; ++seed) {
    CAPTURE(seed);
    const Model model = varied_model(seed, 5, 4);
    const Table<double> v = random_prices(seed, model);
    const Feedback index = index_policy(model, {0.3, 1}, v);
    for (std::size_t cell = 0; cell < 32 * model.steps; ++cell) {
      const std::size_t step = cell / 32;
      const Table<double> matrix = dense_matrix(model, step);
      std::vector<std::uint8_t> state;
      std::vector<std::uint8_t> threatened;
      std::vector<std::uint8_t> worth_a_dose;
      for (std::size_t i = 0; i < 5; ++i) {
        const double plain = literal_rho(matrix, model.reinfection, i, cell % 32, 1);
        const double dosed = literal_rho(matrix, model.reinfection, i, cell % 32, 0.3);
        state.push_back(cell >> i & 1U);
        threatened.push_back(plain > 0 && step + 1 < model.steps ? 1 : 0);
        worth_a_dose.push_back(v(step + 1, i) * (plain - dosed) > 1 ? 1 : 0);
      }
      REQUIRE((action_of(ring_policy(model), step, state) == threatened));
      REQUIRE((action_of(index, step, state) == worth_a_dose));
    }
  }
}

TEST_CASE("with immunity the ring spares the exposed, the immune and their neighbours") {
  Model model = model_from_links(
      {{{0, 0, 0.5}, {0, 1, 0.5}, {0, 2, 0.5}, {0, 3, 0.5}, {2, 4, 0.5}, {3, 4, 0.5}, {0, 5, 0.5}}},
      std::vector<double>(6), 3);
  model.process = Process::seir;
  // Node 5 is infected too, but sure to recover.
  CHECK((action_of(ring_policy(model), 0, {1, 0, 2, 3, 0, 1}) ==
         std::vector<std::uint8_t>{1, 1, 0, 0, 0, 0}));
}

TEST_CASE("a dose that only breaks even is not given") {
  const Model model = model_from_links({{{0, 0, 0.5}}}, {1}, 2);
  for (const double price : {4.0, 4.00001}) {
    const Feedback index = index_policy(model, {0.5, 1}, Table<double>(3, 1, price));
    CHECK(action_of(index, 0, {1})[0] == (price > 4 ? 1 : 0));
  }
}

TEST_CASE("the fitted prices are those of the literal recursion") {
  for (std::uint64_t seed = 0; seed < 14; ++seed) {
    CAPTURE(seed);
    const Model model = varied_model(seed, 5, 5);
    const Control control{0.3, 1.5};
    const Monitor monitor;
    const index_fit::IndexProblem problem(model, control, monitor);
    std::vector<Pilot> pilots(11, Pilot(model));
    index_fit::sample_pilots(problem, random_prices(seed, model), seed, 0, pilots);
    CHECK(largest_gap(index_fit::fit_prices(problem, pilots).values,
                      literal_prices(model, control, pilots).values) < 1e-5);
  }
}

TEST_CASE(
    "the pilots' cost is unbiased, whatever the control_variate, and not that of a c 5% off") {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const Model model = varied_model(seed, 5, 5);
    const Control control{0.3, 2};
    const Monitor monitor;
    const Table<double> v = random_prices(seed, model);
    std::vector<double> costs;
    index_fit::extend_pilot_costs({model, control, monitor}, v, random_prices(seed + 9, model),
                                  seed, 60'000, costs);
    validation::Moments moments{.possible = {-1e3, 1e3}};
    for (const double cost : costs) validation::observe(moments, cost);
    const Interval interval = validation::mean_interval(moments, false_alarm / 2);
    const ExactLaw law = exact_law(model, index_policy(model, control, v), {control});
    CHECK(interval.lower <= law.cost);
    CHECK(law.cost <= interval.upper);
    CHECK(law.cost + 0.1 * law.infections > interval.upper);
  }
}

TEST_CASE("for c of 1 or more, index is within 0.1% of V_0 in the median and 5% at worst") {
  std::vector<double> excess;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    auto [model, control] = varied_problem(seed, 6, 8);
    model.reinfection = seed % 3 != 0;
    control.cost = std::max(control.cost, 1.0);
    const Feedback index =
        index_policy(model, control, fit_index(model, control, {.pilots = 128}).prices);
    excess.push_back(exact_law(model, index, {control}).cost / solve_mdp(model, control).cost - 1);
  }
  std::ranges::sort(excess);
  CHECK(excess.front() > -1e-12);
  CHECK(excess[excess.size() / 2] < 0.001);
  CHECK(excess.back() < 0.05);
}

TEST_CASE("the fit's likely effort is far below the most only where the epidemic is put out") {
  const Model model = large_model(600, 30);
  const double most = index_effort(model).seconds;
  CHECK(index_effort(model, {0.1, 50}, {}).seconds < most / 30);
  CHECK(index_effort(model, {1, 50}, {}).seconds > most / 10);
}

TEST_CASE("the fit and the floor draw a count only among the nodes that may start infected") {
  const Initial initial{{0, 2.0 / 3, 0, 2.0 / 3, 2.0 / 3}, 2};
  const Starts starts(initial);
  pcg64 random(1);
  std::set<std::set<Node>> met;
  std::vector<Node> infected;
  for (int draw = 0; draw < 100; ++draw) {
    starts.draw(random, infected);
    met.emplace(infected.begin(), infected.end());
  }
  CHECK((met == std::set<std::set<Node>>{{1, 3}, {1, 4}, {3, 4}}));
}

TEST_CASE("the prices depend on the seed, and not on the threads") {
  const Model model = large_model(600, 8);
  const auto fit = [&](std::uint64_t seed) {
    return fit_index(model, {0.3, 1}, {.seed = seed, .rounds = 3, .pilots = 20}).prices;
  };
  const Table<double> alone = with_threads(1, [&] { return fit(1); });
  CHECK((with_threads(3, [&] { return fit(1); }) == alone));
  CHECK((fit(2) != alone));
}

TEST_CASE("the fit gives a valid policy at the ends of its ranges") {
  for (const std::size_t steps : {0U, 1U, 2U, 300U}) {
    const Model model =
        random_model(3, {.steps = steps, .density = 1, .least_weight = 1, .most_weight = 1});
    for (const Control& control : {Control{0, 1}, {1, 1}, {0.3, 0}, {0.9, 1e250}}) {
      const Table<double> v = fit_index(model, control, {.rounds = 2, .pilots = 2}).prices;
      CHECK_NOTHROW(index_policy(model, control, v));
      CHECK(std::ranges::max(v.row(steps)) == 0);
    }
  }
}

TEST_CASE("the fit reports progress, can be cancelled, and refuses bad arguments") {
  const Model model = random_model(1);
  const auto fit = [&](const Monitor& monitor) {
    fit_index(model, {0.3, 1}, {.pilots = 16}, monitor);
  };
  CHECK(reports_progress(fit));
  CHECK_THROWS_AS(fit(cancel_after(20)), Cancelled);
  CHECK_THROWS_AS(fit_index(model, {0.3, 1}, {.pilots = 0}), InputError);
  CHECK_THROWS_AS(index_policy(model, {0.3, 1}, Table<double>(5, 4)), InputError);
  CHECK_THROWS_AS(index_policy(model, {0.3, 1}, Table<double>(6, 4, std::nan(""))), InputError);
  const Model other = random_model(2);
  CHECK_THROWS_AS(exact_law(model, ring_policy(other), {}), InputError);
}

TEST_CASE("every solver that is derived for SIS refuses immunity, with the reason") {
  Model model = random_model(1);
  CHECK(why_unsupported(model, Method::index_policy).empty());
  model.process = Process::sir;
  const Control control{0.3, 1};
  const Schedule nobody(model.steps, model.nodes());
  const doctest::Contains reason("nodes can be immune");
  CHECK_THROWS_WITH_AS(solve_mdp(model, control), reason, InputError);
  CHECK_THROWS_WITH_AS(solve_transnn(model, control), reason, InputError);
  CHECK_THROWS_WITH_AS(transnn_cost(model, control, nobody), reason, InputError);
  CHECK_THROWS_WITH_AS(transnn_adjoint(model, control, nobody), reason, InputError);
  CHECK_THROWS_WITH_AS(receding_policy(model, control), reason, InputError);
  CHECK_THROWS_WITH_AS(fit_index(model, control), reason, InputError);
  CHECK_THROWS_WITH_AS(index_policy(model, control, random_prices(1, model)), reason, InputError);
}

}  // namespace
}  // namespace transnn::testing
