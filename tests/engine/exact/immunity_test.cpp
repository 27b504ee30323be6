#include <doctest/doctest.h>

#include <array>
#include <bit>
#include <map>
#include <utility>

#include "engine/exact/literal.hpp"
#include "engine/exact/reference_cases.hpp"
#include "transnn/exact.hpp"
#include "transnn/rules.hpp"

namespace transnn::testing {
namespace {

constexpr std::uint8_t code_s = 0;
constexpr std::uint8_t code_i = 1;
constexpr std::uint8_t code_r = 2;
constexpr std::uint8_t code_e = 3;

Model as_process(Model model, Process process) {
  model.process = process;
  if (row_of(process).latency) model.activation.assign(model.nodes(), 0.4);
  if (row_of(process).waning) model.waning.assign(model.nodes(), 0.3);
  return model;
}

/// Rates by node, with 0 and 1 among them; by turns an immune share and a counted start.
Model varied_immune_model(std::uint64_t seed, std::size_t nodes) {
  Model model = as_process(varied_model(seed / 4, nodes, 5), processes.at(1 + seed % 4).process);
  pcg64 random(seed);
  if (seed % 5 == 0) start_with_count(model, 1 + seed % 2);
  if (seed % 3 != 0) model.initial.immune.resize(nodes);
  for (std::vector<double>* rates : {&model.activation, &model.waning, &model.initial.immune}) {
    for (double& rate : *rates) rate = std::clamp(1.5 * uniform(random) - 0.25, 0.0, 1.0);
  }
  return model;
}

/// From the compartments and the set of those ever infected to their probability.
using History = std::pair<std::vector<std::uint8_t>, std::size_t>;
using HistoryLaw = std::map<History, double>;

/// Calls `visit(set, its probability)` for each set of independent events that can happen.
template <typename Visit>
void for_each_outcome(const std::vector<double>& chances, const Visit& visit) {
  for (std::size_t set = 0; set < std::size_t{1} << chances.size(); ++set) {
    double mass = 1;
    for (std::size_t node = 0; node < chances.size(); ++node) {
      mass *= (set >> node & 1U) != 0 ? chances[node] : 1 - chances[node];
    }
    if (mass > 0) visit(set, mass);
  }
}

HistoryLaw literal_first_histories(const Model& model) {
  HistoryLaw law;
  std::vector<double> immune = model.initial.immune;
  immune.resize(model.nodes());
  const std::vector<double> start = literal_start(model);
  for (std::size_t infected = 0; infected < start.size(); ++infected) {
    for_each_outcome(immune, [&](std::size_t set, double mass) {
      std::vector<std::uint8_t> state(model.nodes(), code_s);
      for (std::size_t node = 0; node < state.size(); ++node) {
        if ((set >> node & 1U) != 0) state[node] = code_r;
        if ((infected >> node & 1U) != 0) state[node] = code_i;
      }
      if (start[infected] > 0) law[{state, infected}] += start[infected] * mass;
    });
  }
  return law;
}

double literal_move(const Model& model, const Table<double>& w,
                    const std::vector<std::uint8_t>& state, std::size_t node, double scale) {
  if (state[node] == code_i) return 1 - scale * w(node, node);
  if (state[node] == code_e) return model.activation[node];
  if (state[node] == code_r) return model.waning.empty() ? 0 : model.waning[node];
  double healthy = 1;
  for (std::size_t source = 0; source < state.size(); ++source) {
    if (state[source] == code_i) healthy *= 1 - scale * w(node, source);
  }
  return 1 - healthy;
}

ExactLaw literal_immune_law(const Model& model, const Feedback& policy, double beta) {
  const std::size_t n = model.nodes();
  const std::vector<double> by_step(model.steps + 1);
  ExactLaw truth{.probability = {model.steps + 1, n},
                 .extinct = by_step,
                 .joint = {model.steps + 1, std::size_t{1} << n},
                 .vaccinated = {model.steps, n},
                 .ever = {model.steps + 1, n},
                 .exposed = by_step,
                 .immune = by_step,
                 .incidence = by_step,
                 .final_size = std::vector<double>(n + 1)};
  const std::array after = {model.activation.empty() ? code_i : code_e, code_r, code_s, code_i};
  HistoryLaw law = literal_first_histories(model);
  for (std::size_t step = 0; step <= model.steps; ++step) {
    const Table<double> w = dense_matrix(model, step);
    for (const auto& entry : std::exchange(law, {})) {
      const auto& [state, ever] = entry.first;
      const double mass = entry.second;
      const double share = mass / static_cast<double>(n);
      std::size_t infected = 0;
      for (std::size_t node = 0; node < n; ++node) {
        infected |= std::size_t{state[node] == code_i} << node;
        truth.probability(step, node) += state[node] == code_i ? mass : 0;
        truth.ever(step, node) += (ever >> node & 1U) != 0 ? mass : 0;
        truth.exposed[step] += state[node] == code_e ? share : 0;
        truth.immune[step] += state[node] == code_r ? share : 0;
      }
      truth.joint(step, infected) += mass;
      truth.extinct[step] = truth.joint(step, 0);
      if (step == model.steps) {
        truth.final_size[static_cast<std::size_t>(std::popcount(ever))] += mass;
        continue;
      }
      std::vector<std::uint8_t> action(n);
      policy(step, state, action);
      std::vector<double> moves(n);
      for (std::size_t node = 0; node < n; ++node) {
        moves[node] = literal_move(model, w, state, node, action[node] != 0 ? beta : 1);
        truth.vaccinated(step, node) += action[node] * mass;
        truth.incidence[step + 1] += state[node] == code_s ? share * moves[node] : 0;
      }
      for_each_outcome(moves, [&](std::size_t moved, double chance) {
        History next = entry.first;
        for (std::size_t node = 0; node < n; ++node) {
          if ((moved >> node & 1U) == 0) continue;
          next.second |= std::size_t{next.first[node] == code_s} << node;
          next.first[node] = after.at(next.first[node]);
        }
        law[next] += mass * chance;
      });
    }
  }
  return truth;
}

void check_immune_law(const Model& model, const Policy& policy, const Feedback& same) {
  const ExactLaw law = exact_law(model, policy, {.control = {0.3, 7}, .joint = true});
  const ExactLaw truth = literal_immune_law(model, same, 0.3);
  for (const auto table :
       {&ExactLaw::probability, &ExactLaw::joint, &ExactLaw::vaccinated, &ExactLaw::ever}) {
    CHECK(largest_gap((law.*table).values, (truth.*table).values) < 1e-13);
  }
  for (const auto list : {&ExactLaw::extinct, &ExactLaw::exposed, &ExactLaw::immune,
                          &ExactLaw::incidence, &ExactLaw::final_size}) {
    CHECK(largest_gap(law.*list, truth.*list) < 1e-13);
  }
  double cost = 0;
  for (std::size_t cell = 0; cell < truth.vaccinated.values.size(); ++cell) {
    cost += 7 * truth.probability.values[cell] + truth.vaccinated.values[cell];
  }
  CHECK(relative_error(law.cost, cost) < 1e-12);
}

TEST_CASE("the chain with immunity gives the reference values") {
  for (const ReferenceCase& known : reference_cases()) {
    const auto law = [&](Process process) { return exact_law(as_process(known.model, process)); };
    CHECK(largest_gap(law(Process::sir).ever.values, known.sir_ever) < 1e-12);
    CHECK(largest_gap(law(Process::seir).ever.values, known.seir_ever) < 1e-12);
    CHECK(largest_gap(law(Process::seirs).probability.values, known.seirs_infected) < 1e-12);
    CHECK(exact_law(known.model).ever.values.empty());
  }
}

TEST_CASE("the chain with immunity agrees with a literal one under every kind of policy") {
  for (std::uint64_t seed = 0; seed < 64; ++seed) {
    CAPTURE(seed);
    const Model model = varied_immune_model(seed, seed < 4 ? 6 : 1 + seed / 4 % 4 + seed % 2);
    const Schedule schedule = random_schedule(seed, model);
    const Feedback far_sighted = [](std::size_t step, auto state, auto vaccinate) {
      for (std::size_t node = 0; node < state.size(); ++node) {
        vaccinate[node] = state[(node + 1) % state.size()] == (step + node) % 4;
      }
    };
    check_immune_law(model, far_sighted, far_sighted);
    if (model.nodes() > 4) continue;
    check_immune_law(model, VaccinateNobody{}, [](std::size_t, auto, auto) {});
    check_immune_law(model, schedule, [&](std::size_t step, auto, auto vaccinate) {
      std::ranges::copy(schedule.row(step), vaccinate.begin());
    });
    check_immune_law(model, VaccinateInfected{}, [&](std::size_t step, auto state, auto vaccinate) {
      for (std::size_t node = 0; node < state.size(); ++node) {
        vaccinate[node] = state[node] == code_i && step + 1 < model.steps;
      }
    });
    check_immune_law(model, ring_policy(model), [&](std::size_t step, auto state, auto vaccinate) {
      const std::vector<std::uint8_t> codes(state.begin(), state.end());
      for (std::size_t node = 0; node < state.size() && step + 1 < model.steps; ++node) {
        const double move = literal_move(model, dense_matrix(model, step), codes, node, 1);
        vaccinate[node] = state[node] == code_i ? move < 1 : state[node] == code_s && move > 0;
      }
    });
  }
}

TEST_CASE("the chain with immunity has the same bits for any threads, and can be stopped") {
  const Model model = as_process(random_model(3, {.nodes = 8, .steps = 4}), Process::sirs);
  const auto law = [&] { return exact_law(model); };
  const ExactLaw one = with_threads(1, law);
  const ExactLaw three = with_threads(3, law);
  CHECK(one.ever == three.ever);
  CHECK(one.final_size == three.final_size);
  CHECK(one.ever(4, 0) == 1);
  CHECK_THROWS_AS(exact_law(model, cancel_after(5)), Cancelled);
  CHECK(reports_progress([&](const Monitor& monitor) { exact_law(model, monitor); }));
}

TEST_CASE("the chain with immunity refuses what it cannot do") {
  const Model large = as_process(random_model(1, {.nodes = 16}), Process::seirs);
  CHECK_THROWS_WITH_AS(exact_law(large), doctest::Contains("sample it instead"), InputError);
  CHECK_THROWS_AS(exact_law(as_process(large_model(5000, 3), Process::sir)), InputError);
  const Model small = as_process(random_model(1), Process::sir);
  CHECK_THROWS_AS(exact_law(small, ActionTable(5, 16), {}), InputError);
}

}  // namespace
}  // namespace transnn::testing
