// Runs a preset with two keys changed, reads its result, and saves the folder with its report.
#include <iostream>
#include <transnn/experiment.hpp>

int main() try {
  transnn::Experiment experiment = transnn::load_experiment("paper");
  experiment.control.cost = 20;
  experiment.sampling.trajectories = 50'000;

  const transnn::Result result = transnn::run(experiment);
  std::cout << "prevalence at the last step, without control: "
            << result.epidemic().steps.back().prevalence << '\n';
  if (result.comparison) {
    for (const transnn::PolicyResult& policy : result.comparison->policies) {
      std::cout << policy.policy << " costs " << policy.cost << '\n';
    }
  }

  transnn::save(result, "whole-experiment", transnn::Overwrite::yes);
  std::cout << "the report is whole-experiment/report.html\n";
  return result.failed ? 3 : 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
