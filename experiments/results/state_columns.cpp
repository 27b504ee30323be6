#include "results/grid.hpp"

namespace transnn::program {
namespace {

// Each state of a named process is a compartment, which has a column already.
double compartment_share(const Epidemic& epidemic, Compartment compartment, std::size_t row) {
  const double infected = epidemic.steps[row].prevalence;
  if (compartment == Compartment::infected) return infected;
  if (epidemic.outbreak_steps.empty()) return 1 - infected;
  const OutbreakStep& step = epidemic.outbreak_steps[row];
  if (compartment == Compartment::susceptible) return step.susceptible;
  return compartment == Compartment::exposed ? step.exposed : step.immune;
}

}  // namespace

void add_state_columns(Form& form, const Result& result, Epidemic& epidemic) {
  constexpr std::string_view meaning =
      "the mean share of the nodes in this state; there is a column for each, in the table's order";
  const bool is_table = result.process == Process::table;
  // Only a result that is being loaded or outlined has another size.
  if (is_table && epidemic.in_states.size() != result.states.size()) {
    epidemic.in_states.resize(result.states.size());
  }
  for (std::size_t state = 0; state < result.states.size(); ++state) {
    const auto& [name, counts_as] = result.states[state];
    const auto share = [&epidemic, compartment = counts_as](std::size_t row) {
      return compartment_share(epidemic, compartment, row);
    };
    form.add(is_table ? series("in_" + name, meaning, epidemic.in_states[state], form.rows)
                      : derived("in_" + name, meaning, share));
  }
}

}  // namespace transnn::program
