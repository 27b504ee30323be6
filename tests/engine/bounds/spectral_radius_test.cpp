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

void check_radius(const Model& model, double truth) {
  const SpectralRadius radius = spectral_radius(model);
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
      for (Layer& layer : model.layers) layer.self_loops.clear();
      model.self_loops.assign(nodes, seed % 2 == 0 ? 0 : 0.8);
    }
    check_radius(model, radius_by_squaring(model));
  }
}

TEST_CASE("the radius of random undirected networks") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    const Model directed = random_model(seed, {.nodes = 20, .density = 0.12});
    std::vector<Link> links = seed % 2 == 0 ? directed.layers[0].self_loops : std::vector<Link>{};
    for (const Link& link : directed.layers[0].links) {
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
    std::vector<Link> links;
    for (Node node = 1; node < nodes; ++node) {
      links.insert(links.end(), {{node - 1, node, 0.4}, {node, node - 1, 0.1}});
    }
    const Model model = static_model(links, nodes, 0.8);
    const double truth = 0.8 + 0.4 * std::cos(std::numbers::pi / (nodes + 1));
    if (nodes <= 1000) {
      check_radius(model, truth);
    } else {
      const SpectralRadius radius = spectral_radius(model);
      CHECK(radius.converged == (relative_error(radius.value, truth) < 1e-7));
    }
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
