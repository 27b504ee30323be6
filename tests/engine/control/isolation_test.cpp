#include <doctest/doctest.h>
#include <tbb/task_group.h>

#include <tuple>

#include "engine/bounds/helpers.hpp"
#include "transnn/transnn.hpp"

namespace transnn::testing {
namespace {

TEST_CASE(
    "inside a caller's cancelled task group, every solver and check still gives its whole result") {
  const Control control{0.3, 1};
  const Model small = random_model(1, {.nodes = 11, .steps = 3, .density = 0.3});
  Model sir = random_model(1, {.nodes = 8, .steps = 3});
  sir.process = Process::sir;
  const Model large = large_model(12'000, 6);
  const Model medium = large_model(400, 5);
  const Tally tally = sample(large, 100);
  const Table<double> bound = transnn_bound(large);
  const auto solve_all = [&] {
    return std::tuple(
        solve_mdp(small, control).cost, exact_law(small, ring_policy(small), {control}).cost,
        exact_law(sir).final_size, solve_transnn(large, control, {.refine = false}).cost,
        fit_index(medium, control, {.rounds = 2, .pilots = 32}).prices,
        sample_floor(medium, control, 256, 1, 0.9).value,
        check_bound(tally, {tally, 0.9}, bound).confirmed);
  };
  with_threads(3, [&] {
    decltype(solve_all()) inside;
    tbb::task_group group;
    group.run_and_wait([&] {
      group.cancel();
      inside = solve_all();
    });
    CHECK((inside == solve_all()));
  });
}

}  // namespace
}  // namespace transnn::testing
