#include <doctest/doctest.h>

#include <numbers>

#include "engine/bounds/helpers.hpp"
#include "transnn/bounds.hpp"

namespace transnn::testing {
namespace {

/// Replaces `right` by the product over its largest entry, and returns that entry's logarithm.
double multiply_scaled(const Table<double>& left, Table<double>& right) {
  Table<double> product(left.rows, left.rows);
  for (std::size_t row = 0; row < left.rows; ++row) {
    for (std::size_t inner = 0; inner < left.rows; ++inner) {
      for (std::size_t column = 0; column < left.rows; ++column) {
        product(row, column) += left(row, inner) * right(inner, column);
      }
    }
  }
  const double largest = *std::max_element(product.values.begin(), product.values.end());
  for (double& value : product.values) value = largest > 0 ? value / largest : 0;
  right = product;
  return std::log(largest);
}

/// Gelfand's formula, at the power 2^50. It holds for every matrix.
double radius_by_squaring(const Model& model) {
  Table<double> power(model.nodes(), model.nodes());
  for (std::size_t node = 0; node < model.nodes(); ++node) power(node, node) = 1;
  double log_radius = 0;
  for (std::size_t step = 0; step < model.period; ++step) {
    log_radius += multiply_scaled(dense_matrix(model, step), power);
  }
  for (int squarings = 1; squarings <= 50; ++squarings) {
    log_radius += std::ldexp(multiply_scaled(power, power), -squarings);
  }
  return std::exp(log_radius / static_cast<double>(model.period));
}

Model static_model(const std::vector<Link>& links, std::size_t nodes, double self_loop) {
  Model model = model_from_links({links}, std::vector<double>(nodes, 0), 1);
  model.self_loops.assign(nodes, self_loop);
  return model;
}

/// The bracket holds the truth and the value, and is at most this wide.
SpectralRadius check_bracket(const Model& model, double truth, double width) {
  const SpectralRadius radius = spectral_radius(model);
  CHECK(radius.lower <= std::min(truth, radius.value));
  CHECK(radius.upper >= std::max(truth, radius.value));
  CHECK(radius.upper - radius.lower <= width * truth);
  return radius;
}

/// A grid whose links have one weight towards higher numbers and another back.
std::vector<Link> drifting_grid(Node width, Node height, double up, double down) {
  std::vector<Link> links;
  for (Node node = 0; node < width * height; ++node) {
    if (node % width > 0) links.insert(links.end(), {{node - 1, node, up}, {node, node - 1, down}});
    if (node >= width)
      links.insert(links.end(), {{node - width, node, up}, {node, node - width, down}});
  }
  return links;
}

double path_radius(Node nodes, double up, double down) {
  return 2 * std::sqrt(up * down) * std::cos(std::numbers::pi / (nodes + 1));
}

void check_radius(const Model& model, double truth) {
  const SpectralRadius radius = check_bracket(model, truth, 1.1e-7);
  CHECK(radius.converged);
  CHECK(relative_error(radius.value, truth) < 1e-9);
}

TEST_CASE("the radius of random directed, reducible and repeating networks") {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const std::size_t nodes = 1 + seed % 23;
    Model model = random_model(
        seed, {.nodes = nodes,
               .density = (0.5 + static_cast<double>(seed % 5)) / static_cast<double>(nodes),
               .period = 1 + seed % 4});
    if (seed % 3 == 0) {
      for (Snapshot& snapshot : model.snapshots) snapshot.self_loops.clear();
      model.self_loops.assign(nodes, seed % 2 == 0 ? 0 : 0.8);
    }
    check_radius(model, radius_by_squaring(model));
  }
}

TEST_CASE("the radius of random undirected networks") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const Model directed = random_model(seed, {.nodes = 20, .density = 0.12});
    std::vector<Link> links =
        seed % 2 == 0 ? directed.snapshots[0].self_loops : std::vector<Link>{};
    for (const Link& link : directed.snapshots[0].links) {
      if (link.source > link.target) continue;
      links.insert(links.end(), {link, {link.target, link.source, link.weight}});
    }
    const Model model = static_model(links, 20, 0);
    check_radius(model, radius_by_squaring(model));
  }
}

TEST_CASE("the radius of bipartite networks, on which powers oscillate") {
  std::vector<Link> star;
  std::vector<Link> lopsided;
  std::vector<Link> path;
  for (Node node = 1; node <= 400; ++node) {
    star.insert(star.end(), {{0, node, 0.1}, {node, 0, 0.1}});
    lopsided.insert(lopsided.end(), {{0, node, 0.4}, {node, 0, 0.1}});
    path.insert(path.end(), {{node - 1, node, 0.3}, {node, node - 1, 0.3}});
  }
  check_radius(static_model(star, 401, 0), 2);
  check_radius(static_model(lopsided, 401, 0), 4);
  check_radius(static_model(path, 401, 0.5), 0.5 + 0.6 * std::cos(std::numbers::pi / 402));
}

TEST_CASE("the radius of a long directed chain, and of the cycle that closes it") {
  std::vector<Link> links;
  for (Node node = 1; node < 50'000; ++node) links.push_back({node - 1, node, 0.5});
  check_radius(static_model(links, 50'000, 0), 0);
  check_radius(static_model(links, 50'000, 0.8), 0.8);
  links.push_back({49'999, 0, 0.25});
  check_radius(static_model(links, 50'000, 0.1), 0.1 + 0.5 * std::pow(0.5, 1 / 50'000.0));
}

TEST_CASE("on a lopsided path, a small residual is not taken for the radius") {
  for (const Node nodes : {20U, 50U, 300U, 1001U}) {
    CAPTURE(nodes);
    check_radius(static_model(drifting_grid(nodes, 1, 0.4, 0.1), nodes, 0.8),
                 0.8 + path_radius(nodes, 0.4, 0.1));
  }
}

TEST_CASE("an epidemic that drifts off a long path dies out") {
  Model path = static_model(drifting_grid(3000, 1, 0.6, 0.02), 3000, 0.7);
  const double truth = 0.7 + path_radius(3000, 0.6, 0.02);
  CHECK(truth == doctest::Approx(0.919).epsilon(1e-4));
  check_radius(path, truth);
  path.period = 3;
  check_radius(path, std::cbrt(truth * 0.7 * 0.7));
}

TEST_CASE("the radius of a lattice with drift") {
  Model grid = static_model(drifting_grid(180, 180, 0.3, 0.01), 32'400, 0.7);
  const double truth = 0.7 + 2 * path_radius(180, 0.3, 0.01);
  check_radius(grid, truth);
  grid.period = 2;
  check_bracket(grid, std::sqrt(truth * 0.7), 1e-3);
}

TEST_CASE("the radius of a near-ring whose eigenvector no double can hold") {
  // Rows sum to 0.3 before a similarity that doubles along one half and halves along the other.
  constexpr Node nodes = 5000;
  const auto height = [](Node node) { return static_cast<int>(std::min(node, nodes - node)); };
  std::vector<Link> links;
  for (Node node = 0; node < nodes; ++node) {
    for (const Node ahead : {1U, 2U}) {
      const Node target = (node + ahead) % nodes;
      links.push_back({node, target, std::ldexp(0.1 * ahead, height(target) - height(node))});
    }
  }
  check_radius(static_model(links, nodes, 0.5), 0.8);
}

TEST_CASE("the bracket holds where weights span many orders of magnitude") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Model model = random_model(seed, {.nodes = 12, .density = 0.2, .period = 1 + seed % 2});
    pcg64 random(seed);
    for (Snapshot& snapshot : model.snapshots) {
      for (Link& link : snapshot.links) link.weight = std::pow(1e-12, uniform(random));
      snapshot.self_loops.clear();
    }
    model.self_loops.assign(12, seed % 3 == 0 ? 0.5 : 0);
    check_bracket(model, radius_by_squaring(model), 1.1e-7);
  }
}

TEST_CASE("a radius of exactly 1 is neither above nor below it") {
  std::vector<Link> ring;
  for (Node node = 0; node < 30; ++node) {
    ring.insert(ring.end(), {{node, (node + 1) % 30, 0.1}, {(node + 1) % 30, node, 0.1}});
  }
  for (const Model& model : {static_model(ring, 30, 0.8), static_model({}, 3, 1)}) {
    CHECK(spectral_radius(model).lower < 1);
    CHECK(spectral_radius(model).upper > 1);
  }
}

TEST_CASE("the radius of a directed ring, whose eigenvalues crowd around it") {
  // Every node has links of 0.3 in all coming in, before the similarity that `height` makes.
  const auto height = [](Node node) { return 1 + static_cast<double>(node * node % 7) / 7; };
  std::vector<Link> links;
  for (Node node = 0; node < 400; ++node) {
    for (const Node ahead : {1U, 2U}) {
      const Node target = (node + ahead) % 400;
      links.push_back({node, target, 0.1 * ahead * height(target) / height(node)});
    }
  }
  check_radius(static_model(links, 400, 0.5), 0.8);
}

TEST_CASE("a period's product may lie outside the range of a double") {
  Model rare = model_from_links({{{0, 1, 0.5}, {1, 0, 0.5}}}, {1, 0}, 1);
  rare.self_loops = {0.5, 0.5};
  rare.period = 100'000;
  check_radius(rare, 0.5 * std::pow(2, 1e-5));
  Model growing =
      model_from_links(std::vector<std::vector<Link>>(3000, {{0, 1, 1}, {1, 0, 0.25}}), {1, 0}, 1);
  growing.self_loops = {1, 1};
  check_radius(growing, 1.5);
}

TEST_CASE("the radius is the growth of the linear bound, on any number of threads") {
  Model model = large_model(12'000, 300);
  model.initial.probability.assign(model.nodes(), 1e-100);
  const Table<double> bound = linear_bound(model);
  const auto total = [&](std::size_t step) {
    return *std::max_element(bound.row(step).begin(), bound.row(step).end());
  };
  const auto radius = [&] { return spectral_radius(model).value; };
  const double alone = with_threads(1, radius);
  CHECK(relative_error(alone, total(300) / total(299)) < 1e-6);
  CHECK(with_threads(5, radius) == alone);
  CHECK_THROWS_AS(spectral_radius(model, cancel_after(2)), Cancelled);
}

}  // namespace
}  // namespace transnn::testing
