#include "transnn/floor.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <tuple>

#include "control/floor/branching.hpp"
#include "control/floor/floors.hpp"
#include "engine/control/problems.hpp"
#include "engine/exact/reference_cases.hpp"
#include "support/trajectories.hpp"
#include "transnn/exact.hpp"
#include "transnn/make_model.hpp"
#include "transnn/mdp.hpp"
#include "transnn/network_file.hpp"

namespace transnn::testing {
namespace {

constexpr double sure = 1 - false_alarm;

std::vector<Node> nodes_of(std::size_t state) {
  std::vector<Node> nodes;
  for (Node node = 0; state >> node != 0; ++node) {
    if ((state >> node & 1U) != 0) nodes.push_back(node);
  }
  return nodes;
}

double literal_residual(const Table<double>& matrix, const Control& control, const Table<double>& v,
                        std::size_t state) {
  double sum = 0;
  for (const Node j : nodes_of(state)) sum += control.cost - v(0, j);
  std::vector<double> gains;
  for (std::size_t i = 0; i < matrix.rows; ++i) {
    const double plain = v(1, i) * literal_rho(matrix, true, i, state, 1);
    sum += plain;
    gains.push_back(plain - 1 - v(1, i) * literal_rho(matrix, true, i, state, control.beta));
  }
  std::ranges::sort(gains, std::greater{});
  gains.resize(control.budget.value_or(matrix.rows));
  for (const double gain : gains) sum -= std::max(0.0, gain);
  return sum;
}

TEST_CASE("the floor of the reference cases") {
  for (const ReferenceCase& known : reference_cases()) {
    CHECK(relative_error(exact_floor(known.model, {0.3, 4}), known.floor) < 1e-12);
    CHECK(relative_error(solve_mdp(known.model, {0.3, 4}).cost, known.cost_mdp) < 1e-12);
  }
}

TEST_CASE("the floor is never above V_0, and mostly near it") {
  std::vector<double> shares;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const auto [model, control] = varied_problem(seed, 3 + seed % 4, 1 + seed % 8);
    shares.push_back(exact_floor(model, control) / solve_mdp(model, control).cost);
  }
  std::ranges::sort(shares);
  CHECK(shares.back() <= 1 + 1e-12);
  CHECK(shares[shares.size() / 2] > 0.95);
}

TEST_CASE("the sampled floor covers the exact one, and not that of weights 10% off") {
  int rejected = 0;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    const auto [model, control] = varied_problem(seed, 6, 6);
    const Interval interval = sample_floor(model, control, 60'000, seed, sure).interval;
    const double exact = exact_floor(model, control);
    CHECK(interval.lower <= exact);
    CHECK(exact <= interval.upper);
    if (exact_floor(with_scaled_links(model, 0.9), control) < interval.lower) ++rejected;
  }
  CHECK(rejected >= 6);
}

TEST_CASE("an infection adds at least d to the optimal cost, so the MDP vaccinates where d pays") {
  std::size_t forced = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const auto [model, control] = varied_problem(seed, 5, 5);
    const Table<double> d = least_prices(model, control, {});
    const MdpSolution mdp = solve_mdp(model, control);
    const Table<double> matrix = dense_matrix(model, 0);
    for (std::size_t state = 0; state < 32; ++state) {
      for (const Node j : nodes_of(31 ^ state)) {
        REQUIRE(mdp.values[state | 1U << j] - mdp.values[state] >= d(0, j) * (1 - 1e-9));
      }
      for (const Node i : nodes_of(31)) {
        const double averted = literal_rho(matrix, true, i, state, 1) -
                               literal_rho(matrix, true, i, state, control.beta);
        if (d(1, i) * averted <= 1 + 1e-9) continue;
        REQUIRE((mdp.actions(0, state) >> i & 1U) != 0);
        ++forced;
      }
    }
  }
  CHECK(forced > 1000);
}

TEST_CASE(
    "no state of an envelope has a residual below the bound, which enough splits make exact") {
  double found = 0;
  double allowed = 0;
  for (std::uint64_t seed = 0; seed < 1200; ++seed) {
    CAPTURE(seed);
    auto [model, control] = varied_problem(seed, 7, 1);
    if (seed >= 600) control.budget = seed % 4;
    pcg64 random(seed);
    Table<double> v(2, 7);
    for (double& price : v.values) price = control.cost + 8 * uniform(random);
    const std::size_t half = random(128);
    const std::size_t z = 127 ^ (half & random(128));
    const std::size_t y = z & random(128) & random(128);
    const LinksByNode out_of(model, LinksByNode::Direction::out_of, {});
    const auto terms_after = [&, &of = model, &with = control](std::size_t splits) {
      return Branching(of, with, splits)
          .bound(out_of.at(0), {nodes_of(y), nodes_of(z)}, v.row(0), v.row(1));
    };
    const Table<double> matrix = dense_matrix(model, 0);
    const double at_y = literal_residual(matrix, control, v, y);
    double mean_zero = 0;
    for (const Node j : nodes_of(y)) mean_zero -= v(0, j);
    for (const Node i : nodes_of(127))
      mean_zero += v(1, i) * literal_rho(matrix, true, i, y, control.beta);
    REQUIRE(terms_after(0).cost_at_y + mean_zero == doctest::Approx(at_y).epsilon(1e-12));
    double fall = 0;
    for (std::size_t x = 0; x < 128; ++x) {
      fall = std::max(fall, at_y - literal_residual(matrix, control, v, y | (x & z)));
    }
    REQUIRE(fall <= terms_after(0).shortfall + 1e-10);
    REQUIRE(fall <= terms_after(2).shortfall + 1e-10);
    REQUIRE(std::abs(fall - terms_after(127).shortfall) < 1e-9);
    found += fall;
    allowed += terms_after(0).shortfall;
  }
  CHECK(allowed < 1.25 * found);
}

TEST_CASE("under a budget the tightened floor regains much of what the basic one loses") {
  double basic_loss = 0;
  double tightened_loss = 0;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    auto [model, control] = varied_problem(seed, 7, 8);
    control.budget = 1 + seed % 2;
    const double optimum = solve_mdp(model, control).cost;
    const auto draw = [&, &of = model, &with = control] {
      return sample_tightened_floor(of, with, least_prices(of, with, {}), 2000, seed, {});
    };
    const FloorSample tightened = draw();
    if (seed == 0) CHECK(with_threads(3, draw).mean == with_threads(1, draw).mean);
    CHECK(validation::mean_interval(tightened, false_alarm).lower <= optimum * (1 + 1e-12));
    CHECK(tightened.observed.lower >= tightened.possible.lower);
    basic_loss += 1 - exact_floor(model, control) / optimum;
    tightened_loss += 1 - tightened.mean / optimum;
  }
  CHECK(tightened_loss < 0.6 * basic_loss);
}

TEST_CASE("the tightened floor is never above V_0, and regains some of what the basic one loses") {
  double basic_loss = 0;
  double tightened_loss = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    auto [model, control] = varied_problem(seed, 4 + seed % 4, 8);
    control.cost = std::sqrt(control.cost) / 2;
    const double optimum = solve_mdp(model, control).cost;
    const FloorSample tightened =
        sample_tightened_floor(model, control, least_prices(model, control, {}), 2000, seed, {});
    CHECK(validation::mean_interval(tightened, false_alarm).lower <= optimum * (1 + 1e-12));
    CHECK(tightened.observed.lower >= tightened.possible.lower);
    basic_loss += 1 - exact_floor(model, control) / optimum;
    tightened_loss += 1 - tightened.mean / optimum;
  }
  CHECK(tightened_loss < 0.8 * basic_loss);
}

TEST_CASE("a larger network gets the tightened floor, with the same bits on any threads") {
  const Model part = random_model(3, {.nodes = 6, .steps = 8, .period = 2, .most_weight = 0.3});
  const Model model = copies_of(part, 60);
  const Control control{0.3, 0.7};
  const auto draw = [&] {
    const Floor floor = sample_floor(model, control, 600, 1, sure);
    return std::tuple(floor.tightened, floor.approximate.lower, floor.value);
  };
  const auto [tightened, lower, value] = with_threads(1, draw);
  CHECK(tightened);
  CHECK(lower > 60 * exact_floor(part, control));
  CHECK(lower < 60 * solve_mdp(part, control).cost);
  CHECK((with_threads(3, draw) == std::tuple(tightened, lower, value)));
  CHECK_FALSE(sample_floor(part, control, 600, 1, sure).tightened);
}

TEST_CASE("a start too rare to be drawn does not lift the floor's interval") {
  Model model = large_model(40, 6);
  model.initial.probability.assign(40, 1e-9);
  CHECK(sample_floor(model, {0.3, 1}, 1000, 1, sure).interval.lower == 0);
}

// A ring of six, and apart from it a hub that seldom starts and then reaches all its leaves.
Model ring_and_hub(std::size_t leaves, double hub_chance) {
  std::vector<LabelledLink> links;
  links.reserve(6 + leaves);
  for (int node = 0; node < 6; ++node)
    links.push_back({fmt::format("a{}", node), fmt::format("a{}", (node + 1) % 6), 0.05});
  for (std::size_t leaf = 0; leaf < leaves; ++leaf)
    links.push_back({"b", fmt::format("c{}", leaf), 0.9});
  const Network network = make_network(links, {.directed = true}).network;
  std::vector<double> start(network.labels.size());
  std::fill_n(start.begin(), 6, 0.5);
  if (leaves > 0) start[6] = hub_chance;
  return make_model(network, {.steps = 6, .recovery = {0.2}, .initial = {.probability = start}});
}

TEST_CASE("a rare and costly start does not lift the floor above the optimum") {
  constexpr std::size_t leaves = 2000;
  constexpr double chance = 0.001;
  const Control control{0.3, 50};
  const double ring = solve_mdp(ring_and_hub(0, 0), control).cost;
  // One policy doses the hub and all its leaves throughout, in the epidemics that the hub starts.
  const Model one_leaf = ring_and_hub(1, chance);
  const Schedule everybody(6, one_leaf.nodes(), 1);
  const Table<double> dosed = exact_law(one_leaf, everybody, {control}).probability;
  double attainable = ring + chance * 6 * (leaves + 1);
  for (std::size_t step = 0; step < 6; ++step)
    attainable += control.cost * (dosed(step, 6) + leaves * dosed(step, 7));
  const Model model = ring_and_hub(leaves, chance);
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    const Floor floor = sample_floor(model, control, 4000, seed, sure);
    CHECK(floor.interval.lower < attainable);
    CHECK(floor.approximate.lower < attainable);
    CHECK(floor.interval.lower > 0.85 * ring);
  }
}

TEST_CASE("the floor at the ends of its ranges") {
  for (const std::size_t steps : {0U, 1U, 2U, 5U}) {
    for (const double beta : {0.0, 0.5, 1.0}) {
      for (const double cost : {0.0, 1e-300, 1.0, 1e100, 1e250}) {
        const Floor floor = sample_floor(large_model(30, steps), {beta, cost}, 300, 1, 0.99);
        CHECK(floor.interval.lower >= 0);
        CHECK(floor.interval.lower <= floor.value);
        CHECK(floor.value <= floor.interval.upper);
        CHECK(std::isfinite(floor.interval.upper));
      }
    }
  }
}

TEST_CASE("there is no floor where it is not proven") {
  Model without_reinfection = random_model(1);
  without_reinfection.reinfection = false;
  Model sir = random_model(1);
  sir.process = Process::sir;
  for (const Model& model : {without_reinfection, sir}) {
    const doctest::Contains reason(why_floor_is_unproven(model).c_str());
    CHECK_THROWS_WITH_AS(sample_floor(model, {0.3, 1}, 10, 1, 0.9), reason, InputError);
    CHECK_THROWS_WITH_AS(exact_floor(model, {0.3, 1}), reason, InputError);
  }
  CHECK(why_floor_is_unproven(random_model(1)).empty());
  CHECK_THROWS_AS(sample_floor(random_model(1), {0.3, 1}, 0, 1, 0.9), InputError);
}

TEST_CASE("the floor reports progress, and can be cancelled") {
  const Model model = large_model(50, 6);
  const auto draw = [&](const Monitor& monitor) {
    sample_floor(model, {0.3, 1}, 600, 1, 0.9, monitor);
  };
  CHECK(reports_progress(draw));
  CHECK_THROWS_AS(draw(cancel_after(100)), Cancelled);
}

TEST_CASE("the excess is the cost's upper end over the floor's lower end") {
  CHECK(excess_at_most({5, 6}, {.interval = {4, 5}}) == 0.5);
  CHECK(excess_at_most({0, 0}, {}) == 0);
  CHECK_FALSE(excess_at_most({5, 6}, {.interval = {0, 5}}));
}

}  // namespace
}  // namespace transnn::testing
