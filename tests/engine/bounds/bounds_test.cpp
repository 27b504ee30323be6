#include "transnn/bounds.hpp"

#include <doctest/doctest.h>

#include "engine/bounds/comparing.hpp"
#include "engine/exact/cases.hpp"
#include "transnn/exact.hpp"

namespace transnn::testing {
namespace {

TEST_CASE("the bounds of the known cases") {
  for (const KnownCase& known : known_cases()) {
    CAPTURE(known.name);
    CHECK(largest_gap(transnn_bound(known.model).values, known.transnn) < 1e-10);
    CHECK(largest_gap(linear_bound(known.model).values, known.linear) < 1e-10);
  }
}

TEST_CASE("exact <= TransNN <= linear from an independent start, under any schedule") {
  const Control control{.beta = 0.4};
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    const Model model = varied_model(seed, 6, 8);
    CHECK(largest_excess(exact_law(model).probability, transnn_bound(model)) < 1e-14);
    CHECK(largest_excess(transnn_bound(model), linear_bound(model)) < 1e-14);
    const Schedule schedule = random_schedule(seed, model);
    const Table<double> bound = transnn_bound(model, control, schedule);
    CHECK(largest_excess(exact_law(model, schedule, {control}).probability, bound) < 1e-14);
    CHECK(largest_excess(bound, linear_bound(model, control, schedule)) < 1e-14);
  }
}

TEST_CASE("one random seed breaks the TransNN bound, but not the linear one") {
  const Model model = one_random_seed_case().model;
  CHECK(largest_excess(exact_law(model).probability, transnn_bound(model)) > 0.2);
  CHECK(largest_excess(exact_law(model).probability, linear_bound(model)) < 1e-14);
}

TEST_CASE("the information form is the probability form") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Model model = varied_model(seed, 7, 12);
    Table<double> p = transnn_information(model);
    for (double& value : p.values) value = -std::expm1(-value);
    CHECK(largest_gap(p.values, transnn_bound(model).values) < 1e-13);
  }
}

TEST_CASE("a schedule scales every link into a node, its self-loop too") {
  const Control control{.beta = 0.3};
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const Model model = varied_model(seed, 5, 6);
    const Schedule plan = random_schedule(seed, model);
    const Model scaled = under_schedule(model, plan, control.beta);
    CHECK(largest_gap(transnn_bound(model, control, plan).values, transnn_bound(scaled).values) <
          1e-13);
    CHECK(largest_gap(linear_bound(model, control, plan).values, linear_bound(scaled).values) <
          1e-13);
    CHECK(largest_gap(transnn_information(model, control, plan).values,
                      transnn_information(scaled).values) < 1e-12);
  }
}

TEST_CASE("tiny probabilities keep their digits") {
  const Model model = model_from_links({{{0, 1, 1e-100}, {1, 2, 1e-100}}}, {1, 0, 0}, 2);
  CHECK(relative_error(transnn_bound(model)(2, 2), 1e-200) < 1e-14);
  CHECK(relative_error(transnn_information(model)(2, 2), 1e-200) < 1e-14);
  CHECK(relative_error(linear_bound(model)(2, 2), 1e-200) < 1e-14);
}

TEST_CASE("information is infinite just where infection is certain") {
  const double infinity = std::numeric_limits<double>::infinity();
  CHECK(tlog_sigmoid(1, infinity) == infinity);
  CHECK(tlog_sigmoid(0, infinity) == 0);
  CHECK(tlog_sigmoid(0.5, infinity) == doctest::Approx(std::log(2)));
  std::vector<Link> links;
  for (Node source = 1; source <= 100; ++source) links.push_back({source, 0, 0.9});
  const Model star = model_from_links({links}, std::vector<double>(101, 1), 1);
  CHECK(transnn_bound(star)(1, 0) == 1);
  CHECK(transnn_information(star)(0, 0) == infinity);
  CHECK(relative_error(transnn_information(star)(1, 0), 100 * std::log(10)) < 1e-13);
}

TEST_CASE("the linear bound is capped only as it is written, and never overflows") {
  const Model falling = model_from_links({{{0, 2, 1}, {1, 2, 1}, {2, 2, 0.25}}}, {1, 1, 0}, 2);
  CHECK(linear_bound(falling)(1, 2) == 1);
  CHECK(linear_bound(falling)(2, 2) == 0.5);
  const Model doubling =
      model_from_links({{{0, 0, 1}, {0, 1, 1}, {1, 0, 1}, {1, 1, 1}}}, {1, 1}, 3000);
  Schedule last(3000, 2);
  last(2999, 0) = 1;
  const Table<double> bound = linear_bound(doubling, {.beta = 0}, last);
  CHECK(bound(3000, 0) == 0);
  CHECK(bound(3000, 1) == 1);
}

TEST_CASE("a thinned bound has the kept rows, and the mean of every step") {
  for (const auto solve : {bound_by_transnn, bound_by_linear, bound_by_pairs, bound_by_messages}) {
    for (std::uint64_t seed = 0; seed < 12; ++seed)
      check_thinning(solve, varied_model(seed, 6, 11));
    CHECK_THROWS_AS(solve(varied_model(0, 3, 3), {.every = 0}, {}), InputError);
  }
}

TEST_CASE("a snapshot that lasts gives the bounds and the radius of its copies") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Model lasting = random_model(seed, {.nodes = 6, .steps = 15, .period = 2});
    lasting.period = 6;
    lasting.snapshots[0].length = 2;
    lasting.snapshots[1].step = 3;
    lasting.snapshots[1].length = 3;
    Model copies = lasting;
    copies.snapshots.clear();
    for (const std::size_t step : {0U, 1U, 3U, 4U, 5U}) {
      copies.snapshots.push_back(
          {step, lasting.snapshot_at(step)->links, lasting.snapshot_at(step)->self_loops});
    }
    for (const auto solve :
         {bound_by_transnn, bound_by_linear, bound_by_pairs, bound_by_messages}) {
      CHECK((solve(lasting, {}, {}).nodes == solve(copies, {}, {}).nodes));
    }
    CHECK(spectral_radius(lasting).value == spectral_radius(copies).value);
  }
}

TEST_CASE("the bounds do not depend on the threads") {
  const Model model = large_model(20'000, 5);
  const auto all = [&] {
    return std::vector{transnn_bound(model), transnn_information(model), linear_bound(model)};
  };
  const auto alone = with_threads(1, all);
  for (const int threads : {2, 5}) CHECK((with_threads(threads, all) == alone));
}

TEST_CASE("the bounds report progress, can be cancelled, and refuse bad arguments") {
  const Model model = large_model(20'000, 20);
  CHECK(reports_progress([&](const Monitor& monitor) { transnn_bound(model, monitor); }));
  CHECK_THROWS_AS(linear_bound(model, cancel_after(2)), Cancelled);
  CHECK_THROWS_AS(transnn_bound(model, {}, Schedule(3, 3)), InputError);
  CHECK_THROWS_AS(transnn_bound(model, {.beta = 1.5}, Schedule(20, 20'000)), InputError);
  CHECK_THROWS_AS(transnn_bound(Model{}), InputError);
}

}  // namespace
}  // namespace transnn::testing
