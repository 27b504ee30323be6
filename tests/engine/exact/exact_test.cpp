#include "transnn/exact.hpp"

#include <doctest/doctest.h>

#include <string>

#include "engine/exact/cases.hpp"
#include "engine/exact/literal.hpp"
#include "transnn/bounds.hpp"

namespace transnn::testing {
namespace {

template <typename Rule>
ActionTable action_table(const Model& model, const Rule& rule) {
  ActionTable table(model.steps, std::size_t{1} << model.nodes());
  for (std::size_t step = 0; step < table.rows; ++step) {
    for (std::size_t state = 0; state < table.columns; ++state) {
      table(step, state) = static_cast<std::uint32_t>(rule(step, state));
    }
  }
  return table;
}

ActionTable random_actions(std::uint64_t seed, const Model& model) {
  pcg64 random(seed);
  return action_table(model, [&](std::size_t, std::size_t) { return random(1U << model.nodes()); });
}

ExactLaw literal_law(const Model& model, const ActionTable& actions, const Control& control) {
  const std::size_t states = actions.columns;
  ExactLaw law{.probability = {model.steps + 1, model.nodes()},
               .joint = {model.steps + 1, states},
               .vaccinated = {model.steps, model.nodes()}};
  std::ranges::copy(literal_start(model), law.joint.values.begin());
  for (std::size_t step = 0; step <= model.steps; ++step) {
    const Table<double> matrix = dense_matrix(model, step);
    law.extinct.push_back(law.joint(step, 0));
    law.prevalence.push_back(0);
    for (std::size_t state = 0; state < states; ++state) {
      const double mass = law.joint(step, state);
      law.prevalence.back() += mass * std::popcount(state) / static_cast<double>(model.nodes());
      for (std::size_t node = 0; node < model.nodes(); ++node) {
        if ((state >> node & 1U) != 0) law.probability(step, node) += mass;
      }
      if (step == model.steps) continue;
      const std::uint32_t action = actions(step, state);
      for (std::size_t node = 0; node < model.nodes(); ++node) {
        if ((action >> node & 1U) != 0) law.vaccinated(step, node) += mass;
      }
      law.infections += mass * std::popcount(state);
      law.vaccinations += mass * std::popcount(action);
      const auto next = literal_successors(matrix, model.reinfection, control.beta, state, action);
      for (std::size_t to = 0; to < states; ++to) law.joint(step + 1, to) += mass * next[to];
    }
  }
  return law;
}

void check_against_literal(const Model& model, const Policy& policy, const ActionTable& actions) {
  const Control control{.beta = 0.3, .cost = 7};
  const ExactLaw law = exact_law(model, policy, {.control = control, .joint = true});
  const ExactLaw truth = literal_law(model, actions, control);
  CHECK(largest_gap(law.joint.values, truth.joint.values) < 1e-13);
  CHECK(largest_gap(law.probability.values, truth.probability.values) < 1e-13);
  CHECK(largest_gap(law.vaccinated.values, truth.vaccinated.values) < 1e-13);
  CHECK(largest_gap(law.prevalence, truth.prevalence) < 1e-13);
  CHECK(largest_gap(law.extinct, truth.extinct) < 1e-13);
  CHECK(relative_error(law.infections, truth.infections) < 1e-12);
  CHECK(relative_error(law.vaccinations, truth.vaccinations) < 1e-12);
  CHECK(relative_error(law.cost, 7 * truth.infections + truth.vaccinations) < 1e-12);
}

TEST_CASE("the exact law of the known cases") {
  for (const KnownCase& known : known_cases()) {
    CAPTURE(known.name);
    const ExactLaw law =
        exact_law(known.model, VaccinateNobody{}, {known.control.value_or(Control{})});
    CHECK(largest_gap(law.probability.values, known.exact) < 1e-10);
    CHECK(relative_error(law.cost, known.cost_none) < 1e-10);
  }
}

TEST_CASE("the joint law under every kind of policy is the literal chain's") {
  for (std::uint64_t seed = 0; seed < 45; ++seed) {
    CAPTURE(seed);
    Model model = varied_model(seed, 1 + seed % 9, 4);
    if (seed % 4 == 1) start_with_count(model, (model.nodes() + 1) / 2);
    check_against_literal(model, VaccinateNobody{},
                          action_table(model, [](std::size_t, std::size_t) { return 0; }));
    check_against_literal(model, VaccinateInfected{},
                          action_table(model, [](std::size_t step, std::size_t state) {
                            return step < 3 ? state : 0;
                          }));
    const Schedule schedule = random_schedule(seed, model);
    check_against_literal(model, schedule, action_table(model, [&](std::size_t step, std::size_t) {
                            std::size_t action = 0;
                            for (std::size_t node = 0; node < model.nodes(); ++node) {
                              action |= std::size_t{schedule(step, node)} << node;
                            }
                            return action;
                          }));
    const ActionTable actions = random_actions(seed, model);
    check_against_literal(model, actions, actions);
    const Feedback feedback = [&](std::size_t step, auto infected, auto vaccinate) {
      std::size_t state = 0;
      for (std::size_t node = 0; node < infected.size(); ++node) {
        state |= std::size_t{infected[node]} << node;
      }
      for (std::size_t node = 0; node < infected.size(); ++node) {
        if ((actions(step, state) >> node & 1U) != 0) vaccinate[node] = 1;
      }
    };
    check_against_literal(model, feedback, actions);
  }
}

TEST_CASE("so is that of a chain large enough to be cut into tasks") {
  for (const std::uint64_t seed : {1U, 4U}) {
    Model model = varied_model(seed, 12, 1);
    model.initial.probability.assign(12, 0.4);
    const ActionTable actions = random_actions(seed, model);
    check_against_literal(model, actions, actions);
  }
}

TEST_CASE("the first step from an independent start equals the TransNN bound, at 19 nodes") {
  Model model = random_model(3, {.nodes = 19, .steps = 1, .density = 0.12});
  model.initial.probability.assign(19, 0.3);
  CHECK(largest_gap(exact_law(model).probability.values, transnn_bound(model).values) < 1e-13);
}

TEST_CASE("certain and tiny probabilities come out exactly") {
  CHECK(exact_law(control_certain_case().model).probability.values == control_certain_case().exact);
  const Model faint = model_from_links({{{0, 1, 1e-100}, {1, 2, 1e-100}}}, {1, 0, 0}, 2);
  CHECK(relative_error(exact_law(faint).probability(2, 2), 1e-200) < 1e-14);
  const Model still = model_from_links({{}}, {0.25}, 0);
  CHECK(exact_law(still).extinct == std::vector{0.75});
}

TEST_CASE("a feedback policy is asked once about each state that can occur") {
  std::atomic<int> calls = 0;
  const Model model = model_from_links({{{0, 0, 0.5}}}, {1, 0, 0}, 3);
  exact_law(model, Feedback([&](std::size_t, auto, auto) { ++calls; }), {});
  CHECK(calls.load() == 1 + 2 + 2);
}

TEST_CASE("the law has the same bits on any threads and SIMD target") {
  const Model model = varied_model(2, 13, 4);
  const Policy policy = random_actions(1, model);
  const auto joint = [&] { return exact_law(model, policy, {{0.3, 1}, true}).joint; };
  const Table<double> alone = with_threads(1, joint);
  for (const int threads : {2, 5}) CHECK((with_threads(threads, joint) == alone));
  with_each_simd_target([&] { CHECK((joint() == alone)); });
}

TEST_CASE("a chain that is too large is refused with its cost") {
  for (const std::size_t nodes : {24U, 30U, 40U}) {
    const Model model = random_model(1, {.nodes = nodes, .steps = 50, .density = 1});
    std::string message;
    try {
      exact_law(model);
    } catch (const InputError& error) {
      message = error.what();
    }
    CHECK(message.find("would need about") != std::string::npos);
    CHECK(message.find("validate.exact = false") != std::string::npos);
  }
  CHECK(std::isinf(exact_effort(large_model(5000, 10)).seconds));
  CHECK_NOTHROW(
      require_exact_feasible(random_model(1, {.nodes = 22, .steps = 10, .density = 0.1})));
  CHECK_THROWS_AS(exact_law(random_model(1), Schedule(1, 1), {}), InputError);
}

TEST_CASE("the chain reports progress, and can be cancelled within a step") {
  Model model = random_model(1, {.nodes = 14, .steps = 1, .density = 1});
  model.initial.probability.assign(14, 0.5);
  CHECK(reports_progress([&](const Monitor& monitor) { exact_law(model, monitor); }));
  model = random_model(1, {.nodes = 18, .steps = 1, .density = 1});
  model.initial.probability.assign(18, 0.5);
  CHECK_THROWS_AS(exact_law(model, cancel_after(100)), Cancelled);
}

}  // namespace
}  // namespace transnn::testing
