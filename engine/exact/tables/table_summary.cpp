#include "exact/tables/table_summary.hpp"

#include "base/vectors.hpp"

namespace transnn::exact {

TableSummary::TableSummary(const Model& model, const ExactSettings& settings)
    : model_(model), nodes_(static_cast<Node>(model.nodes())), total_(model.steps + 1) {
  const StateTable table = states_of(model);
  for (std::size_t state = 0; state < table.size(); ++state) {
    compartments_.push_back(compartment_of(table, static_cast<State>(state)));
  }
  const std::size_t rows = model.steps + 1;
  result_ = {.probability = {rows, nodes_},
             .extinct = std::vector<double>(rows),
             .vaccinated = {model.steps, nodes_},
             .ever = {rows, nodes_},
             .incidence = std::vector<double>(rows),
             .final_size = std::vector<double>(nodes_ + 1),
             .in_states = {rows, table.size()}};
  if (settings.joint) result_.joint = {rows, std::size_t{1} << nodes_};
}

void TableSummary::observe(std::size_t step, std::span<const Phase* const> phases, double mass) {
  std::size_t infected = 0;
  std::size_t cases = 0;
  for (Node node = 0; node < nodes_; ++node) {
    const Phase& phase = *phases[node];
    result_.in_states(step, phase.state) += mass / nodes_;
    if (compartments_[phase.state] == Compartment::infected) {
      result_.probability(step, node) += mass;
      infected |= std::size_t{1} << node;
    }
    if (phase.was_case) {
      result_.ever(step, node) += mass;
      ++cases;
    }
  }
  if (infected == 0) result_.extinct[step] += mass;
  if (result_.joint.rows > 0) result_.joint(step, infected) += mass;
  if (step == model_.steps) result_.final_size[cases] += mass;
  total_[step] += mass;
}

// Dividing by the total, which was summed in the same order, makes a certain node exactly 1.
ExactLaw TableSummary::finish(const Control& control) && {
  for (std::size_t step = 0; step <= model_.steps; ++step) {
    for (Table<double>* table : {&result_.probability, &result_.ever}) {
      for (double& chance : table->row(step)) chance /= total_[step];
    }
    result_.extinct[step] /= total_[step];
    const auto share = [&](Compartment compartment) {
      double sum = 0;
      for (std::size_t state = 0; state < compartments_.size(); ++state) {
        if (compartments_[state] == compartment) sum += result_.in_states(step, state);
      }
      return sum;
    };
    const double infected = sum_of(result_.probability.row(step));
    if (step < model_.steps) result_.infections += infected;
    result_.prevalence.push_back(infected / nodes_);
    result_.exposed.push_back(share(Compartment::exposed));
    result_.immune.push_back(share(Compartment::immune));
  }
  result_.cost = control.cost * result_.infections;
  if (!row_of(model_.process).immunity) {
    result_.ever = {};
    result_.exposed = result_.immune = result_.incidence = result_.final_size = {};
  }
  return std::move(result_);
}

}  // namespace transnn::exact
