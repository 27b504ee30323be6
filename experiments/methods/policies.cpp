#include "methods/policies.hpp"

#include <algorithm>
#include <cmath>

#include "control/budget.hpp"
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

Effort receding_online_effort(const Model& model, const Problem& problem, double trajectories) {
  // The exact chain asks about every state that can occur, however unlikely.
  return trajectories == std::exp2(model.nodes())
             ? receding_effort(model, problem.search, trajectories)
             : receding_effort(model, problem.control, problem.search, trajectories);
}

Solution fitted_prices(const Model& model, const Problem& problem, const Monitor& monitor) {
  return {.prices = fit_index(model, problem.control, {.seed = problem.seed}, monitor).prices};
}

// clang-format off
std::vector<PolicyRow> make_rows() {
  return {
      {.name = "none", .meaning = "vaccinates nobody",
       .details = "It is always sampled, and is what the other policies are compared with.",
       .method = Method::simple_policies, .kind = VaccinateNobody{}},

      {.name = "mdp", .meaning = "the optimal policy, for up to about 20 nodes",
       .details = "It solves the Markov decision process backward over all 2^n states. It is refused past 26 nodes, 4 hours of one core or 8 GB. "
                  "Sparse networks are far quicker than dense ones, and the slow problems are those in which a dose about breaks even. With control.risk it minimises the risk-aware cost.",
       .method = Method::mdp, .kind = ActionTable{},
       .make = [](const PolicyInputs& from) { return Policy(from.solution.actions); },
       .solver = "mdp", .solve = optimal_actions, .effort = optimal_actions_effort,
       .remedy = "each node fewer takes a quarter of the time",
       .require = [](const Model& model, const Problem& problem) { require_mdp_feasible(model, problem.control); }},

      {.name = "transnn", .meaning = "the fixed schedule of TransNN control",
       .details = "It is the schedule of least TransNN cost J2 that a local search finds. The search iterates the paper's rule and then, "
                  "unless control.refine is false, keeps any change that lowers J2.",
       .method = Method::transnn_control, .kind = Schedule{},
       .make = [](const PolicyInputs& from) { return Policy(from.solution.schedule); },
       .solver = "transnn", .solve = transnn_schedule,
       .effort = [](const Model& model, const Problem& problem, double) { return transnn_effort(model, {problem.search.refine}); },
       .remedy = "control.refine = false is quicker"},

      {.name = "receding", .meaning = "solves TransNN control anew from the state at each step",
       .details = "It applies the first action of each new schedule. control.look_ahead = h counts the infections of the next h steps only, and "
                  "control.refine applies as for transnn. Actions are remembered in a cache of 256 MB, which changes the time and never an action.",
       .method = Method::transnn_control, .kind = Feedback{},
       .make = [](const PolicyInputs& from) { return Policy(receding_policy(from.model, from.problem.control, from.problem.search, from.monitor)); },
       .effort = receding_online_effort,
       .remedy = "it solves a problem for each state that it meets, so fewer sampling.trajectories or a short control.look_ahead make it quicker"},

      {.name = "infected", .meaning = "vaccinates whoever is infected",
       .details = "It acts at steps 0 to T - 2, since a dose at step T - 1 can gain nothing without a terminal cost. Under a budget it takes the nodes whose dose averts most risk.",
       .method = Method::simple_policies, .kind = VaccinateInfected{}},

      {.name = "degree", .meaning = "spends the doses of transnn on the best-connected nodes",
       .details = "Nodes rank by their links in and out over one period, then by those links' weight, then by label. The first ones are vaccinated "
                  "at every step from 0 to T - 2, and any remainder goes to the next node's first steps.",
       .method = Method::transnn_control, .kind = Schedule{},
       .make = [](const PolicyInputs& from) { return Policy(degree_schedule(from.model, count_vaccinations(from.solution.schedule), from.problem.control)); },
       .solver = "transnn"},

      {.name = "schedule", .meaning = "your own plan, from control.schedule",
       .details = "The plan is a file of step,node rows. It is followed as it stands, at step T - 1 too.",
       .method = Method::simple_policies, .kind = Schedule{},
       .make = [](const PolicyInputs& from) { return Policy(from.problem.schedule); }},

      {.name = "ring", .meaning = "vaccinates whoever could be infected at the next step",
       .details = "These are the infected who might stay so, and their contacts, at steps 0 to T - 2. With immunity it passes over exposed and immune "
                  "nodes, for which a dose does nothing. With a terminal cost it acts at step T - 1 too, and under a budget it takes the nodes whose dose averts most risk.",
       .method = Method::simple_policies, .kind = Feedback(RingRule{}),
       .make = [](const PolicyInputs& from) { return Policy(ring_policy(from.model)); }},

      {.name = "index", .meaning = "vaccinates where the risk averted, at a fitted price, outweighs the dose",
       .details = "A price is what an infection of one node at one step costs from then on. The prices are fitted to trajectories with draws of their own, "
                  "so the reported cost is unbiased. They depend only on the model, the control problem and the seed, and are written to prices.csv. Under a budget it takes the doses that gain most.",
       .method = Method::index_policy, .kind = Feedback(IndexRule{}),
       .make = [](const PolicyInputs& from) { return Policy(index_policy(from.model, from.problem.control, from.solution.prices)); },
       .solver = "index", .solve = fitted_prices,
       .effort = [](const Model& model, const Problem& problem, double) { return index_effort(model, problem.control, {}); },
       .remedy = "fewer model.steps make its fit quicker"},
  };
}
// clang-format on

}  // namespace

bool Problem::has(std::string_view policy) const {
  return std::find(policies.begin(), policies.end(), policy) != policies.end();
}

const PolicyRow& Problem::row(std::string_view policy) const {
  if (const PolicyRow* known = find_policy(policy)) return *known;
  for (const auto& row : own) {
    if (row->name == policy) return *row;
  }
  throw InputError(Refusal{.key = "control.policies",
                           .problem = "there is no policy " + std::string(policy),
                           .remedies = {advice("use a newer release of transnn")}});
}

void PolicyRow::require_served(const Model& model, const Problem& problem) const {
  const Model& design = design_of(model, problem.control);
  require_supported(design, method);
  if (require != nullptr) require(design, problem);
}

bool PolicyRow::fixed() const {
  return std::holds_alternative<VaccinateNobody>(kind) || std::holds_alternative<Schedule>(kind);
}

bool PolicyRow::priced() const { return kind_of(kind) == PolicyKind::index; }

std::span<const PolicyRow> policy_rows() {
  static const std::vector<PolicyRow> all = make_rows();
  return all;
}

const PolicyRow* find_policy(std::string_view name) {
  const auto found = std::ranges::find(policy_rows(), name, &PolicyRow::name);
  return found != policy_rows().end() ? &*found : nullptr;
}

const PolicyRow& row_of_result(const PolicyResult& policy) {
  static const auto plan = own_policy_row("", Schedule{});
  static const auto function = own_policy_row("", Feedback{});
  const PolicyRow* known = find_policy(policy.policy);
  return known != nullptr ? *known : policy.fixed ? *plan : *function;
}

std::shared_ptr<const PolicyRow> own_policy_row(std::string name, Policy policy) {
  struct Held {
    std::string name;
    PolicyRow row;
  };
  const auto held = std::make_shared<Held>(
      Held{std::move(name), {"", "", "", Method::simple_policies, std::move(policy)}});
  held->row.name = held->name;
  return {held, &held->row};
}

std::vector<const PolicyRow*> sampled_policies(const std::optional<Problem>& problem) {
  std::vector<const PolicyRow*> rows = {find_policy("none")};
  if (!problem) return rows;
  for (const std::string& name : problem->policies) {
    if (name != "none") rows.push_back(&problem->row(name));
  }
  return rows;
}

std::vector<const PolicyRow*> needed_solvers(const Problem& problem) {
  std::vector<const PolicyRow*> rows;
  for (const PolicyRow& row : policy_rows()) {
    const auto needs_it = [&](const std::string& name) {
      return problem.row(name).solver == row.name;
    };
    if (std::any_of(problem.policies.begin(), problem.policies.end(), needs_it)) {
      rows.push_back(&row);
    }
  }
  return rows;
}

}  // namespace transnn::program
