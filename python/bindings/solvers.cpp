// What can be had without sampling. Each answers with the fields of its class in _solutions.py.
#include "bindings.hpp"
#include "support/system.hpp"
#include "transnn/exact.hpp"
#include "transnn/experiment.hpp"
#include "transnn/index.hpp"
#include "transnn/mdp.hpp"

namespace transnn::python {
namespace {

struct Problem {
  const Experiment& experiment;
  /// The design, for a solver of an experiment that has one.
  Model model;
  Control control;
  Monitor monitor;
  std::string_view what;
  Observations given{};

  void require_memory(const Effort& effort) const {
    program::require_memory(program::memory_limit(), effort.bytes, what,
                            {advice("use fewer nodes or steps")});
  }
};

Problem read_problem(const Experiment& experiment, bool is_controlled,
                     std::vector<std::string>& notices, const Monitor& monitor,
                     std::string_view what) {
  if (!is_controlled) {
    auto [model, given] = experiment_observations(experiment, &notices, monitor);
    return {experiment, std::move(model), {}, monitor, what, std::move(given)};
  }
  const ControlKeys& keys = experiment.control;
  if ((!keys.beta && keys.beta_values.index() == 0) ||
      (!keys.cost && keys.cost_values.index() == 0)) {
    throw InputError(Refusal{.place = "argument control",
                             .problem = std::string(what) + " needs a dose's effect and its cost",
                             .remedies = {{{{"control.beta"}, {"control.cost"}}}}});
  }
  auto [model, control] = experiment_problem(experiment, &notices, monitor);
  if (control.design) model = *control.design;
  return {experiment, std::move(model), std::move(control), monitor, what};
}

// `solve(problem)` finds the solution, and `describe(solution, fields)` moves it into a dict.
template <typename Solve, typename Describe>
void bind_solver(nb::module_& module, const char* name, std::string_view what, bool is_controlled,
                 Solve solve, Describe describe) {
  module.def(name, [=](const Experiment& experiment) {
    const auto compute = [=](Task& task) {
      std::vector<std::string> notices;
      const Monitor monitor = task.monitor();
      Problem problem = read_problem(experiment, is_controlled, notices, monitor, what);
      for (const std::string& notice : notices) task.add_notice(notice);
      task.begin_stage(what);
      auto solution = solve(problem);
      return std::pair(std::move(problem.model.labels), std::move(solution));
    };
    return make_task(compute, [describe](auto solved) {
      nb::dict fields;
      fields["labels"] = solved.first;
      describe(solved.second, fields);
      return fields;
    });
  });
}

std::unique_ptr<Task> bounds_alone(const Experiment& experiment) {
  const auto compute = [=](Task& task) {
    task.begin_stage("the bounds");
    BoundsResult result = compute_bounds(experiment, task.monitor());
    for (const std::string& notice : result.notices) task.add_notice(notice);
    return result;
  };
  return make_task(compute, [](BoundsResult result) {
    nb::dict fields;
    nb::dict means;
    for (auto& [name, bound] : result.bounds) {
      fields[name.c_str()] =
          to_array(std::move(bound.nodes.values), {result.kept_steps.rows(), result.labels.size()});
      means[name.c_str()] = to_array(std::move(bound.mean));
    }
    fields["labels"] = result.labels;
    fields["every"] = result.kept_steps.every;
    fields["last"] = result.step_rows.last;
    fields["resolution"] = result.step_rows.every;
    fields["means"] = means;
    return fields;
  });
}

// By the name of the state. Where the chain has no such table, each state is a compartment.
nb::dict exact_shares(const ExactLaw& law, const StateTable& table) {
  const auto share = [&](std::size_t step, State state) {
    if (!law.in_states.values.empty()) return law.in_states(step, state);
    const double exposed = law.exposed.empty() ? 0 : law.exposed[step];
    const double immune = law.immune.empty() ? 0 : law.immune[step];
    const Compartment compartment = compartment_of(table, state);
    if (compartment == Compartment::infected) return law.prevalence[step];
    if (compartment == Compartment::exposed) return exposed;
    if (compartment == Compartment::immune) return immune;
    return std::max(0.0, 1 - law.prevalence[step] - exposed - immune);
  };
  nb::dict shares;
  for (std::size_t state = 0; state < table.size(); ++state) {
    std::vector<double> column(law.prevalence.size());
    for (std::size_t step = 0; step < column.size(); ++step) {
      column[step] = share(step, static_cast<State>(state));
    }
    shares[table[state].name.c_str()] = to_array(std::move(column));
  }
  return shares;
}

}  // namespace

void bind_solvers(nb::module_& module) {
  module.def("bounds", bounds_alone);
  bind_solver(
      module, "exact", "the exact chain", false,
      [](const Problem& problem) {
        const ControlKeys& keys = problem.experiment.control;
        if (!keys.schedule.empty() || !keys.schedule_table.is_null()) {
          throw InputError(
              Refusal{.key = "control.schedule",
                      .problem = "exact gives the law without control, and not under a schedule",
                      .remedies = {advice("take run(...).under(\"schedule\").exact for that law"),
                                   advice("remove control.schedule")}});
        }
        if (problem.experiment.given.final_size) {
          throw InputError(Refusal{
              .key = "given.final_size",
              .problem = "exact gives no law given a final size",
              .remedies = {advice("sample it with run"), advice("remove given.final_size")}});
        }
        const ExactSettings settings{.given = problem.given};
        require_exact_feasible(problem.model, settings);
        problem.require_memory(exact_effort(problem.model, settings));
        return std::pair(exact_law(problem.model, {}, settings, problem.monitor),
                         states_of(problem.model));
      },
      [](std::pair<ExactLaw, StateTable>& solved, nb::dict& fields) {
        auto& [law, table] = solved;
        fields["in_states"] = exact_shares(law, table);
        fields["probability"] = to_array(std::move(law.probability));
        fields["prevalence"] = to_array(std::move(law.prevalence));
        fields["extinct"] = to_array(std::move(law.extinct));
        fields["ever"] = to_array(std::move(law.ever));
        fields["final_size"] = to_array(std::move(law.final_size));
        fields["log_likelihood"] = law.log_likelihood;
      });
  bind_solver(
      module, "solve_mdp", "the MDP", true,
      [](const Problem& problem) {
        require_mdp_feasible(problem.model, problem.control);
        problem.require_memory(mdp_effort(problem.model, problem.control));
        return solve_mdp(problem.model, problem.control, problem.monitor);
      },
      [](MdpSolution& solution, nb::dict& fields) {
        fields["cost"] = solution.cost;
        fields["actions"] = to_array(std::move(solution.actions));
        fields["values"] = to_array(std::move(solution.values));
      });
  bind_solver(
      module, "solve_transnn", "TransNN control", true,
      [](const Problem& problem) {
        const TransnnSettings settings{.refine = problem.experiment.control.refine};
        problem.require_memory(transnn_effort(problem.model, settings));
        return solve_transnn(problem.model, problem.control, settings, problem.monitor);
      },
      [](TransnnSolution& solution, nb::dict& fields) {
        fields["cost"] = solution.cost;
        fields["schedule"] = to_array(std::move(solution.schedule));
      });
  bind_solver(
      module, "fit_index", "the index policy", true,
      [](const Problem& problem) {
        const IndexSettings settings{.seed = problem.experiment.sampling.seed};
        problem.require_memory(index_effort(problem.model, settings));
        return fit_index(problem.model, problem.control, settings, problem.monitor);
      },
      [](IndexSolution& solution, nb::dict& fields) {
        fields["prices"] = to_array(std::move(solution.prices));
      });
}

}  // namespace transnn::python
