// Builds a network, samples it, checks the TransNN bound, and solves for two policies.
#include <iostream>
#include <transnn/transnn.hpp>

int main() {
  using namespace transnn;
  const Network network = make_network({{"a", "b"}, {"b", "c"}, {"c", "a"}, {"c", "d"}}).network;
  const Model model = make_model(network, {.steps = 10,
                                           .transmission = 0.3,
                                           .recovery = {0.4},
                                           .initial = initial_probability(network, 0.2)});

  const Tally tally = sample(model, 100'000);
  const BoundCheck check = check_bound(tally, CellIntervals(tally, 0.999), transnn_bound(model));
  std::cout << "final prevalence " << summarize_steps(tally, 0.999).back().prevalence << '\n'
            << "largest gap to the bound " << check.max_gap << '\n';

  const Control control = {.beta = 0.3, .cost = 100};
  const Schedule schedule = solve_transnn(model, control).schedule;
  std::cout << "cost of TransNN control " << exact_law(model, schedule, {control}).cost << '\n'
            << "least possible cost " << solve_mdp(model, control).cost << '\n';
  return check.verdict == Verdict::consistent ? 0 : 1;
}
