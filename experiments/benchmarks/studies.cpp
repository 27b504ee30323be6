// Does one step of a study in memory on one thread, for studies.py: benchmark_studies COMMAND FILE.
#include <tbb/task_arena.h>

#include <iostream>
#include <transnn/fit.hpp>
#include <transnn/spreaders_result.hpp>

namespace {

void add_own_policy(transnn::Experiment& experiment) {
  const transnn::BatchFunction first_ten = [nodes = experiment_model(experiment).nodes()](
                                               std::size_t, auto states, auto doses) {
    for (std::size_t cell = 0, given = 0; cell < states.size(); ++cell) {
      if (cell % nodes == 0) given = 0;
      doses[cell] = states[cell] == 1 && ++given <= 10 ? 1 : 0;
    }
  };
  set_key(experiment, "control.own.mine", add_function(experiment, "control.own.mine", first_ten));
  experiment.control.policies.emplace_back("own.mine");
}

std::string study(std::string_view command, transnn::Experiment experiment) {
  if (command == "fit") return summary_text(fit(experiment));
  if (command == "spreaders") return summary_text(spreaders(experiment));
  if (command == "sweep") return summary_text(sweep(experiment));
  if (command == "own") add_own_policy(experiment);
  return summary_text(run(experiment));
}

}  // namespace

int main(int count, char** words) {
  if (count != 3) return 2;
  std::cout << tbb::task_arena(1).execute(
      [&] { return study(words[1], transnn::load_experiment(words[2])); });
}
