#include <doctest/doctest.h>

#include <map>

#include "engine/bounds/random_courses.hpp"
#include "transnn/exact.hpp"

namespace transnn::testing {
namespace {

Model with_table(Model model, StateTable table) {
  for (Snapshot& snapshot : model.snapshots) snapshot.self_loops.clear();
  model.process = Process::table;
  model.has_link_factors = true;
  model.states = std::move(table);
  return model;
}

// Keeps the links of a path.
Model on_a_path(Model model) {
  for (Snapshot& snapshot : model.snapshots) {
    const Snapshot all = std::exchange(snapshot, {.step = snapshot.step});
    for (std::size_t place = 0; place < all.links.size(); ++place) {
      const Link& link = all.links[place];
      if (link.source + 1 != link.target && link.target + 1 != link.source) continue;
      snapshot.links.push_back(link);
      if (!all.layers.empty()) snapshot.layers.push_back(all.layers[place]);
    }
  }
  return model;
}

// The formula as it is written. `lasting(i, a)` is P(L > a) of node i.
Table<double> literal_renewal(const Model& model, const auto& lasting) {
  Table<double> h(model.steps + 2, model.nodes());
  Table<double> p(model.steps + 1, model.nodes());
  std::ranges::copy(model.initial.probability, h.row(0).begin());
  for (std::size_t k = 0; k <= model.steps; ++k) {
    for (std::size_t i = 0; i < model.nodes(); ++i) {
      double healthy = 1;
      for (std::size_t s = 0; s <= k; ++s) healthy *= 1 - h(s, i) * lasting(i, k - s);
      p(k, i) = 1 - healthy;
    }
    const Table<double> w = dense_matrix(model, k);
    for (std::size_t i = 0; i < model.nodes(); ++i) {
      double spared = model.importation.empty() ? 1 : 1 - model.importation[i];
      for (std::size_t j = 0; j < model.nodes(); ++j) spared *= j == i ? 1 : 1 - w(i, j) * p(k, j);
      h(k + 1, i) = 1 - spared;
    }
  }
  return p;
}

}  // namespace

TEST_CASE("the renewal bound is its formula, for periods that are listed, geometric or by node") {
  for (std::uint64_t seed = 0; seed < 18; ++seed) {
    CAPTURE(seed);
    Model model = varied_model(seed, 7, 70);
    if (seed % 2 == 1) model.importation.assign(7, 0.01);
    const std::vector<double> tail = {1, 0.8, 0.8, 0.1};
    const std::vector<double> leaving = {0.7, 0.9, 1, 0.8, 0.75, 0.95, 0.85};
    const std::uint64_t kind = seed / 6;
    const std::array<Period, 3> periods = {{{{0.2, 0, 0.7, 0.1}}, {{}, {0.7}}, {{}, leaving}}};
    model = with_table(model,
                       {{.name = "S", .caught = {{1}}},
                        {.name = "I", .infectivity = 1, .period = periods[kind], .next = {{0}}}});
    const Table<double> literal = literal_renewal(model, [&](std::size_t node, std::size_t age) {
      if (kind == 0) return age < tail.size() ? tail[age] : 0;
      return std::pow(1 - leaving[kind == 1 ? 0 : node], age);
    });
    CHECK(largest_gap(renewal_bound(model).values, literal.values) < 1e-9);
    check_thinning(bound_by_renewal, model);
  }
}

TEST_CASE("on random tables, the renewal and message bounds hold wherever they are claimed") {
  std::map<std::string, int> renewal_reasons;
  std::map<std::string, int> message_reasons;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    const Model model = random_course_model(seed, 3);
    const ExactLaw law = exact_law(model);
    const std::string no_renewal = why_renewal_is_unproven(model);
    const std::string no_message = why_message_is_unproven(model);
    ++renewal_reasons[no_renewal];
    ++message_reasons[no_message];
    if (no_renewal.empty()) CHECK(largest_excess(law.probability, renewal_bound(model)) < 1e-13);
    if (no_message.empty()) CHECK(largest_excess(law.ever, message_bound(model)) < 1e-13);
  }
  CHECK(renewal_reasons[""] > 200);
  CHECK(message_reasons[""] > 100);
  CHECK(message_reasons.size() >= 7);
}

TEST_CASE("without a cycle the message bound is exact, whatever the course and the factors") {
  int tried = 0;
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Model model = on_a_path(random_course_model(seed, 3));
    for (Measure& measure : model.measures) measure.coverage = 1;
    if (!why_message_is_unproven(model).empty()) continue;
    ++tried;
    CHECK(largest_gap(exact_law(model).ever.values, message_bound(model).values) < 1e-13);
    check_thinning(bound_by_messages, model);
  }
  CHECK(tried > 40);
}

TEST_CASE("with geometric periods, the message bound of a table is that of the named process") {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    Model named = with_harsh_process(varied_model(seed, 12, 15),
                                     seed % 2 == 0 ? Process::sir : Process::seir, seed);
    for (Snapshot& snapshot : named.snapshots) snapshot.self_loops.clear();
    Model table = named;
    table.states = states_of(named);
    CHECK(largest_gap(message_bound(table).values, message_bound(named).values) < 1e-13);
  }
}

TEST_CASE("the message bound fails where the course branches, and is not claimed there") {
  // Node 0 reaches node 3 through 1 and through 2. A case transmits either at once and weakly or
  // late and surely, so an early infection of node 1 makes one of node 2 by the next step unlikely.
  enum : State { s, early, waiting, late, r };
  const StateTable table = {
      {.name = "S", .caught = {{early, 0.5}, {waiting, 0.5}}},
      {.name = "early", .infectivity = 0.5, .period = fixed_period(1), .next = {{r}}},
      {.name = "waiting", .period = fixed_period(1), .next = {{late}}},
      {.name = "late", .infectivity = 1, .period = fixed_period(1), .next = {{r}}},
      {.name = "R"}};
  double worst = 0;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    Model model =
        with_table(random_model(seed, {.nodes = 4, .density = 0.7, .most_weight = 1}), table);
    model.initial.probability = {1, 0, 0, 0};
    const double excess = largest_excess(exact_law(model).ever, message_bound(model));
    if (excess > 1e-13)
      CHECK(why_message_is_unproven(model) == "the course of the disease branches");
    worst = std::max(worst, excess);
  }
  CHECK(worst > 1e-4);
}

TEST_CASE("with factors, TransNN's and the linear bound hold, and the first is exact at step 1") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Model model = with_random_factors(
        with_harsh_process(harsh_model(seed, 3, 5), processes.at(seed % 3).process, seed), seed);
    if (seed % 4 > 1) model = with_random_measure(model, 4 * (seed % 2), seed);
    REQUIRE(why_transnn_is_unproven(model).empty());
    const Table<double> exact = exact_law(model).probability;
    const Table<double> transnn = transnn_bound(model);
    CHECK(largest_excess(exact, transnn) < 1e-13);
    CHECK(largest_excess(transnn, linear_bound(model)) < 1e-13);
    check_thinning(bound_by_linear, model);
    const bool is_certain = model.measures.empty() || model.measures[0].coverage == 1;
    if (model.process != Process::sis || !model.reinfection || !is_certain) continue;
    for (std::size_t node = 0; node < 3; ++node) {
      CHECK(std::abs(exact(1, node) - transnn(1, node)) < 1e-13);
    }
  }
}

TEST_CASE("a bound whose recursion has no place for periods or factors refuses them") {
  const Model table = random_table_model(1, 3);
  for (const Solve solve : {bound_by_transnn, bound_by_linear, bound_by_pairs, bound_by_renewal}) {
    CHECK_THROWS_AS(solve(table, {}, {}), InputError);
  }
  CHECK_THROWS_AS(spectral_radius(table), InputError);
  CHECK_THROWS_AS(transnn_information(table), InputError);
}

}  // namespace transnn::testing
