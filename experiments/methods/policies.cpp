#include "methods/policies.hpp"

#include <algorithm>
#include <cmath>

#include "transnn/index.hpp"
#include "transnn/mdp.hpp"

namespace transnn::program {
namespace {

Solution optimal_actions(const Model& model, const Problem& problem, const Monitor& monitor) {
  MdpSolution found = solve_mdp(model, problem.control, monitor);
  return {.actions = std::move(found.actions),
          .values = std::move(found.values),
          .optimum = found.cost};
}

Effort optimal_actions_effort(const Model& model, const Problem& problem, double /*trajectories*/) {
  Effort effort = mdp_effort(model, problem.control);
  // The sampler and a checkpoint each hold a copy of the actions.
  effort.bytes += 12 * std::exp2(model.nodes()) * static_cast<double>(model.steps);
  return effort;
}

Solution transnn_schedule(const Model& model, const Problem& problem, const Monitor& monitor) {
  TransnnSolution found = solve_transnn(model, problem.control, {problem.search.refine}, monitor);
  return {.schedule = std::move(found.schedule),
          .search = Search{.converged = found.outcome == RuleOutcome::converged,
                           .cycled = found.outcome == RuleOutcome::cycled,
                           .iterations = found.rule_sweeps,
                           .refined = problem.search.refine,
                           .cost_before = found.rule_cost,
                           .cost_after = found.cost}};
}

Solution fitted_prices(const Model& model, const Problem& problem, const Monitor& monitor) {
  return {.prices = fit_index(model, problem.control, {.seed = problem.seed}, monitor).prices};
}

// clang-format off
std::vector<PolicyRow> make_rows() {
  return {
      {.name = "none", .meaning = "vaccinates nobody", .kind = VaccinateNobody{},
       .make = [](const PolicyInputs&) { return Policy(); }},

      {.name = "mdp", .meaning = "the optimal policy, for up to about 20 nodes", .kind = ActionTable{},
       .make = [](const PolicyInputs& from) { return Policy(from.solution.actions); },
       .solver = "mdp", .solve = optimal_actions, .effort = optimal_actions_effort,
       .remedy = "each node fewer takes a quarter of the time",
       .require = [](const Model& model, const Problem& problem) { require_mdp_feasible(model, problem.control); }},

      {.name = "transnn", .meaning = "the fixed schedule of TransNN control", .kind = Schedule{},
       .make = [](const PolicyInputs& from) { return Policy(from.solution.schedule); },
       .solver = "transnn", .solve = transnn_schedule,
       .effort = [](const Model& model, const Problem& problem, double) { return transnn_effort(model, {problem.search.refine}); },
       .remedy = "control.refine = false is quicker",
       .require = [](const Model& model, const Problem&) { require_sis(model, "TransNN control"); }},

      {.name = "receding", .meaning = "solves TransNN control anew from the state at each step", .kind = Feedback{},
       .make = [](const PolicyInputs& from) { return Policy(receding_policy(from.model, from.problem.control, from.problem.search, from.monitor)); },
       .effort = [](const Model& model, const Problem& problem, double trajectories) { return receding_effort(model, problem.search, trajectories); },
       .remedy = "it solves a problem for each state that it meets, so fewer sampling.trajectories or a short control.look_ahead make it quicker",
       .require = [](const Model& model, const Problem&) { require_sis(model, "the policy receding"); }},

      {.name = "infected", .meaning = "vaccinates whoever is infected", .kind = VaccinateInfected{},
       .make = [](const PolicyInputs&) { return Policy(VaccinateInfected{}); }},

      {.name = "degree", .meaning = "spends the doses of transnn on the best-connected nodes", .kind = Schedule{},
       .make = [](const PolicyInputs& from) { return Policy(degree_schedule(from.model, count_vaccinations(from.solution.schedule))); },
       .solver = "transnn",
       .require = [](const Model& model, const Problem&) { require_sis(model, "TransNN control, which sets the doses of degree,"); }},

      {.name = "schedule", .meaning = "your own plan, from control.schedule", .kind = Schedule{},
       .make = [](const PolicyInputs& from) { return Policy(from.problem.schedule); }},

      {.name = "ring", .meaning = "vaccinates whoever could be infected at the next step", .kind = Feedback(RingRule{}),
       .make = [](const PolicyInputs& from) { return Policy(ring_policy(from.model)); }},

      {.name = "index", .meaning = "vaccinates where the risk averted, at a fitted price, outweighs the dose", .kind = Feedback(IndexRule{}),
       .make = [](const PolicyInputs& from) { return Policy(index_policy(from.model, from.problem.control, from.solution.prices)); },
       .solver = "index", .solve = fitted_prices,
       .effort = [](const Model& model, const Problem&, double) { return index_effort(model); },
       .remedy = "fewer model.steps make its fit quicker",
       .require = [](const Model& model, const Problem&) { require_sis(model, "the policy index"); }},
  };
}
// clang-format on

}  // namespace

bool Problem::has(std::string_view policy) const {
  return std::find(policies.begin(), policies.end(), policy) != policies.end();
}

bool PolicyRow::fixed() const {
  return std::holds_alternative<VaccinateNobody>(kind) || std::holds_alternative<Schedule>(kind);
}

bool PolicyRow::priced() const { return kind_of(kind) == PolicyKind::index; }

std::span<const PolicyRow> policy_rows() {
  static const std::vector<PolicyRow> all = make_rows();
  return all;
}

const PolicyRow& find_policy(std::string_view name) {
  for (const PolicyRow& row : policy_rows()) {
    if (row.name == name) return row;
  }
  throw InputError("this release has no policy " + std::string(name) + "; use a newer one");
}

std::vector<const PolicyRow*> sampled_policies(const std::optional<Problem>& problem) {
  std::vector<const PolicyRow*> rows = {&find_policy("none")};
  if (!problem) return rows;
  for (const std::string& name : problem->policies) {
    if (name != "none") rows.push_back(&find_policy(name));
  }
  return rows;
}

std::vector<const PolicyRow*> needed_solvers(const Problem& problem) {
  std::vector<const PolicyRow*> rows;
  for (const PolicyRow& row : policy_rows()) {
    const auto needs_it = [&](const std::string& name) {
      return find_policy(name).solver == row.name;
    };
    if (std::any_of(problem.policies.begin(), problem.policies.end(), needs_it)) {
      rows.push_back(&row);
    }
  }
  return rows;
}

}  // namespace transnn::program
