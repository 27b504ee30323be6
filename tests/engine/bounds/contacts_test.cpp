// The bounds that follow the contacts, against those that visit every node in every step.
#include "bounds/contact_steps.hpp"
#include "bounds/pair_formulas.hpp"
#include "engine/bounds/comparing.hpp"

namespace transnn::testing {
namespace {

/// Most steps are empty, a pair tends to meet again, and some links and self-loops are certain.
/// By turns the contacts last, repeat or follow a calendar.
Model rare_contacts(std::uint64_t seed) {
  constexpr std::size_t nodes = 9;
  constexpr std::size_t recorded = 60;
  pcg64 random(seed);
  const auto chance = [&](double most) {
    return random(12) == 0 ? static_cast<double>(random(2)) : most * uniform(random);
  };
  std::vector<std::vector<Link>> links(recorded);
  for (std::size_t step = 0; step < recorded; step += 3 + random(3)) {
    for (Node i = 0; i < nodes; ++i) {
      const Node j = (i + 1 + static_cast<Node>(random(2))) % nodes;
      if (random(4) == 0) links[step].push_back({i, j, chance(0.9)});
      if (random(4) == 0) links[step].push_back({j, i, chance(0.9)});
      if (random(30) == 0) links[step].push_back({i, i, chance(1)});
    }
  }
  Model model = model_from_links(links, std::vector<double>(nodes, 0.1), 150);
  std::erase_if(model.snapshots,
                [](const Snapshot& one) { return one.links.empty() && one.self_loops.empty(); });
  for (Snapshot& snapshot : model.snapshots)
    snapshot.length = std::min<std::size_t>(1 + random(3), recorded - snapshot.step);
  for (double& self_loop : model.self_loops) self_loop = 1 - chance(seed % 2 == 0 ? 0.05 : 0.9);
  model.initial.probability[0] = 1;
  if (seed % 3 == 0) {
    model.calendar = {20, {3, 0, 1, 1, 0}};
    model.period = 100;
  }
  return seed % 5 == 0 ? with_random_cases(model, 2) : model;
}

/// The model whose period lists every step.
Model written_out(const Model& model) {
  Model plain = model;
  plain.calendar = {};
  plain.snapshots.clear();
  for (std::size_t step = 0; step < model.period; ++step) {
    const Snapshot* snapshot = model.snapshot_at(step);
    if (snapshot != nullptr)
      plain.snapshots.push_back({step, snapshot->links, snapshot->self_loops});
  }
  return plain;
}

}  // namespace

TEST_CASE("a bound that follows the contacts is the bound of every step") {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    const Model model = rare_contacts(seed);
    REQUIRE(bounds::is_mostly_idle(model, false));
    // A schedule, even without a dose, makes each bound visit all nodes in all steps.
    const Schedule none(model.steps, model.nodes());
    const BoundSettings stepwise{.schedule = &none};
    for (const auto bound : {bound_by_transnn, bound_by_linear}) {
      CHECK(largest_gap(bound(model, {}, {}).nodes.values,
                        bound(model, stepwise, {}).nodes.values) < 1e-12);
    }
    CHECK(largest_gap(bounds::pair_bound_by_contacts(model, {}, {}).nodes.values,
                      bound_by_pairs(model, stepwise).nodes.values) < 1e-10);
    const Model immune = with_process(model, seed % 2 == 0 ? Process::sir : Process::seir, seed);
    CHECK(largest_gap(message_bound(immune).values,
                      bound_by_messages(immune, stepwise).nodes.values) < 1e-12);
  }
}

TEST_CASE("the pair bound follows brief contacts, and takes lasting ones step by step") {
  const auto follows_contacts = [](std::size_t lasts) {
    constexpr Node nodes = 100;
    std::vector<std::vector<Link>> links(200);
    for (std::size_t step = 0; step < links.size(); ++step) {
      const auto apart = static_cast<Node>(1 + step / lasts % (nodes - 1));
      for (Node i = 0; i < nodes; ++i) links[step].push_back({i, (i + apart) % nodes, 0.1});
    }
    return bounds::pairs_follow_contacts(
        model_from_links(links, std::vector<double>(nodes, 0.9), links.size()), false);
  };
  CHECK(follows_contacts(1));
  CHECK_FALSE(follows_contacts(100));
}

TEST_CASE("a resolution keeps rows of a bound, and changes none") {
  for (const Model& model : {with_process(rare_contacts(3), Process::sir, 1),
                             with_process(varied_model(3, 5, 50), Process::sir, 1)}) {
    for (const auto compute : {bound_by_transnn, bound_by_linear, bound_by_pairs,
                               bounds::pair_bound_by_contacts, bound_by_messages}) {
      const Bound whole = compute(model, {}, {});
      const Bound part = compute(model, {.every = 14, .resolution = 7}, {});
      const KeptSteps means{model.steps, 7};
      const KeptSteps nodes{model.steps, 14};
      REQUIRE(part.mean.size() == means.rows());
      REQUIRE(part.nodes.rows == nodes.rows());
      for (std::size_t row = 0; row < means.rows(); ++row)
        CHECK(part.mean[row] == whole.mean[means.step_of(row)]);
      for (std::size_t row = 0; row < nodes.rows(); ++row) {
        CHECK(std::ranges::equal(part.nodes.row(row), whole.nodes.row(nodes.step_of(row))));
      }
      CHECK_THROWS_AS(compute(model, {.every = 8, .resolution = 7}, {}), InputError);
    }
  }
}

TEST_CASE("a calendar has the stretches, the uses and the radius of its days written out") {
  for (std::uint64_t seed = 0; seed < 30; seed += 3) {
    const Model model = rare_contacts(seed);
    std::vector<const Snapshot*> visited(model.steps);
    for_each_stretch(model, model.steps,
                     [&](const Snapshot& snapshot, std::size_t first, std::size_t end) {
                       for (std::size_t step = first; step < end; ++step)
                         visited.at(step) = &snapshot;
                     });
    const ByStep<const Snapshot*> laid_out(
        model, [&](std::size_t step) { return model.snapshot_at(step); });
    for (std::size_t step = 0; step < model.steps; ++step) {
      CHECK(visited[step] == model.snapshot_at(step));
      CHECK(laid_out.at(step) == visited[step]);
    }
    for (const Snapshot& snapshot : model.snapshots) {
      CHECK(snapshot_uses(model, snapshot, model.steps) == std::ranges::count(visited, &snapshot));
    }
    CHECK(spectral_radius(model).value ==
          doctest::Approx(spectral_radius(written_out(model)).value));
  }
}

}  // namespace transnn::testing
