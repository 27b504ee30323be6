#include "transnn/features.hpp"

#include <doctest/doctest.h>

#include <functional>

#include "engine/bounds/random_courses.hpp"
#include "support/tables.hpp"
#include "transnn/control.hpp"
#include "transnn/exact.hpp"
#include "transnn/floor.hpp"
#include "transnn/index.hpp"
#include "transnn/mdp.hpp"

namespace transnn::testing {
namespace {

const Control some_control{0.4, 3};

/// The seeds run through every process, with each kind of start and network.
Model model_with_features(std::uint64_t seed) {
  Model model =
      with_harsh_process(harsh_model(seed / 5, 4, 6), processes.at(seed % 5).process, seed);
  if (seed / 5 % 4 == 1) model = with_random_cases(model, 1 + seed % 2);
  if (seed / 5 % 4 == 2) model.initial = {{0.5, 0, 0, 0.5}, 1, model.initial.immune};
  if (seed < 240) return model;
  if (seed >= 264 && seed % 3 == 0) return random_course_model(seed, 3);
  if (seed >= 264) {
    model = with_random_factors(model, seed);
    if (seed % 3 == 1) return with_random_measure(model, 0, seed);
    model.transmission_factor.clear();
    model.period = 1;
    model.snapshots.resize(1);
    model.snapshots[0].self_loops.clear();
    model.states = states_of(model);
    model.states[1].period = listed_period({0.3, 0, 0.7});
    return model;
  }
  model = seed % 2 == 0 ? random_table_model(seed, 3) : with_random_factors(model, seed);
  return seed % 3 == 0 ? with_random_measure(model, seed / 3 % followed_triggers, 0) : model;
}

void check_bound_holds(const Model& model, Solve solve, Table<double> ExactLaw::*subject) {
  CHECK(largest_excess(exact_law(model).*subject, solve(model, {}, {}).nodes) < 1e-14);
}

double exact_cost(const Model& model, const Policy& policy) {
  return exact_law(model, policy, {some_control}).cost;
}

/// Tests what a method claims against the exact chain.
void check_claim(Method method, const Model& model) {
  const auto optimum = [&] { return solve_mdp(model, some_control).cost; };
  switch (method) {
    case Method::transnn_bound:
      return check_bound_holds(model, bound_by_transnn, &ExactLaw::probability);
    case Method::linear_bound:
      return check_bound_holds(model, bound_by_linear, &ExactLaw::probability);
    case Method::pair_bound:
      return check_bound_holds(model, bound_by_pairs, &ExactLaw::probability);
    case Method::message_bound:
      return check_bound_holds(model, bound_by_messages, &ExactLaw::ever);
    case Method::renewal_bound:
      return check_bound_holds(model, bound_by_renewal, &ExactLaw::probability);
    case Method::thresholds: {
      Model lasting = model;
      lasting.steps = 150;
      const double radius = spectral_radius(model).upper;
      if (radius < 1) CHECK(exact_law(lasting).prevalence.back() < std::pow(radius, 100) + 1e-30);
      return;
    }
    case Method::exact_chain: {
      const ExactLaw law = exact_law(model);
      const Table<double>& exact = law.ever.values.empty() ? law.probability : law.ever;
      CHECK(largest_gap({exact.row(0).begin(), exact.row(0).end()}, model.initial.probability) <
            1e-15);
      return;
    }
    case Method::simple_policies:
      CHECK(exact_law(model, ring_policy(model), {{0, 1}}).prevalence[1] <=
            (model.activation.empty() ? 0 : 1));
      return;
    case Method::mdp: {
      const MdpSolution solution = solve_mdp(model, some_control);
      CHECK(relative_error(exact_cost(model, solution.actions), solution.cost) < 1e-12);
      return;
    }
    case Method::transnn_control: {
      const TransnnSolution solution = solve_transnn(model, some_control);
      const double cost = exact_cost(model, solution.schedule);
      CHECK(optimum() <= cost + 1e-9);
      if (why_transnn_is_unproven(model).empty()) CHECK(cost <= solution.cost + 1e-9);
      return;
    }
    case Method::index_policy: {
      const auto prices = fit_index(model, some_control, {.rounds = 2, .pilots = 8}).prices;
      CHECK(optimum() <= exact_cost(model, index_policy(model, some_control, prices)) + 1e-9);
      return;
    }
    case Method::floor:
      CHECK(exact_floor(model, some_control) <= optimum() + 1e-9);
      return;
  }
  FAIL("this method has no test");
}

TEST_CASE("each method keeps its claim under every feature that it supports") {
  for (const MethodRow& method : method_rows()) {
    CAPTURE(method.title);
    REQUIRE(&row_of(method.method) == &method);
    Features tried;
    for (std::uint64_t seed = 0; seed < 344; ++seed) {
      CAPTURE(seed);
      const Model model = model_with_features(seed);
      if (!why_unsupported(model, method.method).empty()) {
        CHECK_THROWS_AS(require_supported(model, method.method), InputError);
        continue;
      }
      check_claim(method.method, model);
      const Features present = features_of(model);
      for (const FeatureRow& row : feature_rows()) {
        if (present.contains(row.feature)) tried = tried.with(row.feature);
      }
    }
    CHECK(tried == method.supported);
  }
}

TEST_CASE("a feature that a method does not list is unsupported, and is the reason") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const Model model = model_with_features(seed);
    CHECK(why_unsupported(model, features_of(model)).empty());
    for (const FeatureRow& row : feature_rows()) {
      Features others;
      for (const FeatureRow& other : feature_rows()) {
        if (&other != &row) others = others.with(other.feature);
      }
      CHECK(why_unsupported(model, others) == (has_feature(model, row.feature) ? row.clause : ""));
    }
  }
}

TEST_CASE("a count is drawn only among the nodes that may start infected") {
  Model model = model_from_links({{{0, 1, 0.5}, {2, 1, 0.5}}}, {0.5, 0, 0.5}, 1);
  model.initial.count = 1;
  CHECK(exact_law(model, {}, {.joint = true}).joint.row(0)[0b001] == 0.5);
  model.process = Process::sir;
  model.initial.immune = {0.5, 1, 0};
  const ExactLaw law = exact_law(model);
  CHECK(law.ever(1, 1) == 0);
  CHECK(law.ever(0, 2) == 0.5);
  CHECK(law.immune[0] == doctest::Approx(1.25 / 3));
}

TEST_CASE("a subnormal start has the costs of any other tiny one, and lies under its bounds") {
  constexpr double least = std::numeric_limits<double>::denorm_min();
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Model tiny = random_model(seed, {.nodes = 5, .steps = 8});
    tiny.initial.probability.assign(5, least);
    Model normal = tiny;
    normal.initial.probability.assign(5, least * 0x1p500);
    const Control control{0.3, seed % 2 == 0 ? 20 : 1e200};
    const auto check_scales = [&](const std::function<double(const Model&)>& cost) {
      const double truth = cost(normal) * 0x1p-500;
      CHECK(std::abs(cost(tiny) - truth) <= least + 1e-12 * truth);
    };
    check_scales([&](const Model& model) { return solve_mdp(model, control).cost; });
    check_scales(
        [&](const Model& model) { return exact_law(model, VaccinateInfected{}, {control}).cost; });
    for (const Solve solve : {bound_by_transnn, bound_by_linear, bound_by_pairs}) {
      CHECK(largest_excess(exact_law(tiny).probability, solve(tiny, {}, {}).nodes) == 0);
    }
    const TransnnSolution solution = solve_transnn(tiny, control);
    CHECK(exact_law(tiny, solution.schedule, {control}).cost <= solution.cost);
  }
}

}  // namespace
}  // namespace transnn::testing
