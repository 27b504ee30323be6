#include <doctest/doctest.h>

#include "bounds/pair_recursion.hpp"
#include "engine/bounds/comparing.hpp"
#include "transnn/exact.hpp"

namespace transnn::testing {
namespace {

double own_pair_radius(const Model& model) { return pair_radius(model, {}).value_or(-1); }

Model ring_model(Node nodes, double weight, double self_loop) {
  std::vector<Link> links;
  for (Node node = 0; node < nodes; ++node) {
    const Node next = (node + 1) % nodes;
    links.insert(links.end(), {{node, next, weight}, {next, node, weight}});
  }
  Model model = model_from_links({links}, std::vector<double>(nodes, 1), 1);
  model.self_loops.assign(nodes, self_loop);
  return model;
}

TEST_CASE("the exact chain's decay <= the pair radius <= the spectral radius") {
  int new_verdicts = 0;
  for (std::uint64_t seed = 0; seed < 600; seed += 3) {  // These seeds give static networks.
    CAPTURE(seed);
    Model model = harsh_model(seed, 1 + seed % 7, 150);
    model.initial.probability.assign(model.nodes(), 1);
    const SpectralRadius linear = spectral_radius(model);
    const double radius = own_pair_radius(model);
    CHECK(radius <= linear.upper + 1e-3);
    CHECK(pair_radius(model, linear) == std::min(radius, linear.upper));
    // The late fall of the prevalence tends to the chain's rate of decay, as slowly as 1 / k.
    const std::vector<double> prevalence = exact_law(model).prevalence;
    CHECK(prevalence[150] <= std::pow(radius, 50) * prevalence[100] * 1.5);
    new_verdicts += radius < 1 && linear.lower > 1 ? 1 : 0;
  }
  CHECK(new_verdicts > 5);
}

TEST_CASE("the pair radius is the growth of the pair bound where infection is rare") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Model model = random_model(seed, {.nodes = 6, .steps = 200, .density = 1});
    model.initial.probability.assign(model.nodes(), 1e-250);
    const BoundSettings settings;
    const Monitor monitor;
    Pacer pacer(monitor);
    const bounds::PairNetwork network(model, settings, bounds::Direction::forward, pacer);
    bounds::PairState state = bounds::independent_state(network.arcs(), model.initial.probability);
    bounds::PairRecursion recursion;
    double before = 0;
    for (std::size_t step = 0; step < model.steps; ++step) {
      before = state.p[0];
      recursion.advance(network, std::array{&state}, pacer);
    }
    CHECK(relative_error(own_pair_radius(model), state.p[0] / before) < 1e-8);
  }
}

TEST_CASE("the pair radius of a ring is the root of two linear equations") {
  for (const double s : {0.0, 0.8}) {
    // All p are equal, and so are all c: p' = pp p + pc c, and c' = cp p + cc c.
    const double w = 0.13;
    const double pp = s + 2 * (1 - s) * w;
    const double pc = 2 * s * w;
    const double cp = (1 - s) * (1 - w) * (s * w + pp);
    const double cc = s * (w * w + (1 - w) * s * (1 + w)) + (1 - s) * (2 * w * w + (1 - w) * pc);
    const double root = (pp + cc + std::sqrt((pp - cc) * (pp - cc) + 4 * pc * cp)) / 2;
    const double radius = own_pair_radius(ring_model(50, w, s));
    CHECK(radius >= root);
    CHECK(relative_error(radius, root) < 1e-8);
  }
  CHECK(own_pair_radius(ring_model(50, 0.13, 0.8)) < 1);
  CHECK(spectral_radius(ring_model(50, 0.13, 0.8)).lower > 1.05);
}

TEST_CASE("the pair radius at its edges") {
  CHECK(own_pair_radius(ring_model(5, 0.5, 1)) > 1);
  CHECK(own_pair_radius(ring_model(5, 1, 0)) > 1);
  CHECK(own_pair_radius(ring_model(5, 0, 0)) < 1e-50);
  CHECK(!pair_radius(varied_model(1, 4, 4), {}).has_value());
  CHECK(!pair_radius(ring_model(700'000, 0.3, 0.8), {1.4, true, 1.4, 1.4}).has_value());
  const Model large = large_model(20'000, 1);
  CHECK_THROWS_AS(pair_radius(large, {}, cancel_after(2)), Cancelled);
  CHECK_THROWS_AS(pair_radius(Model{}, {}), InputError);
}

}  // namespace
}  // namespace transnn::testing
