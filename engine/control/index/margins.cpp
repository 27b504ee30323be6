#include "control/index/margins.hpp"

#include <algorithm>
#include <functional>

#include "base/vectors.hpp"

namespace transnn::index_fit {

BudgetMargins::BudgetMargins(const IndexProblem& problem)
    : problem_(&problem),
      budget_(problem.control.budget.value_or(0)),
      places_(problem.is_scarce ? problem.model->nodes() : 0, unplaced),
      escapes_(places_.size()),
      new_gains_(places_.size() + 1) {}

inline double BudgetMargins::gain_of(Node node, const Escape& escape) const {
  return next_v_[node] * escape.risk_averted() - problem_->control.dose_cost_of(node);
}

void BudgetMargins::pose(const ThreatenedNodes& x, std::size_t step,
                         std::span<const double> next_v) {
  x_ = &x;
  out_of_ = &problem_->out_of.at(step);
  next_v_ = next_v;
  for (const DoseGain& dose : sorted_) places_[dose.node] = unplaced;
  sorted_.clear();
  std::ranges::fill(escapes_, Escape{});
  for (const Node node : x.threatened()) {
    escapes_[node] = x.escape(node);
    if (const double gain = gain_of(node, escapes_[node]); gain > 0)
      sorted_.push_back({gain, node});
  }
  std::size_t most_links = 0;
  for (std::size_t j = 0; j < escapes_.size(); ++j)
    most_links = std::max(most_links, out_of_->of(j).size());
  sorted_.resize(sorted_.size() - beyond_budget(sorted_, budget_ + most_links + 2).size());
  std::ranges::sort(sorted_,
                    [](const auto& one, const auto& other) { return one.is_before(other); });
  for (std::uint32_t place = 0; place < sorted_.size(); ++place)
    places_[sorted_[place].node] = place;
  changed_by_.assign(sorted_.size(), unplaced);
}

double BudgetMargins::of(Node j) {
  const bool is_infected = x_->is_infected(j);
  const std::span<const Neighbour> links = out_of_->of(j);
  // A gain below this place stays out of the budget, however many above it are changed.
  const std::size_t hopeless = budget_ + links.size();
  const double least_gain = hopeless < sorted_.size() ? sorted_[hopeless].gain : 0;
  std::size_t vacancies = budget_ - std::min(budget_, sorted_.size());
  double rise = 0;
  std::size_t risen = 0;
  const auto change = [&](Node i, const Escape& before, const Escape& after) {
    rise += next_v_[i] * (before.plain - after.plain);
    const double gain = new_gains_[risen] = gain_of(i, after);
    risen += gain > least_gain ? 1 : 0;
    const std::uint32_t place = places_[i];
    if (place > hopeless) return;
    changed_by_[place] = j;
    if (place >= budget_) return;
    rise += sorted_[place].gain;
    ++vacancies;
  };
  change(j, escapes_[j], is_infected ? x_->escape_from_others(j) : x_->escape_if_infected(j));
  for (const auto& [i, w] : links) {
    if (!problem_->model->reinfection && x_->is_infected(i)) continue;
    const Escape escape = escapes_[i];
    const double beta = problem_->control.beta_of(i);
    change(i, escape, is_infected ? escape.without(w, beta) : escape.with(w, beta));
  }
  rise -= rise_of_gains(j, vacancies, std::span(new_gains_).first(risen));
  return is_infected ? -rise : rise;
}

double BudgetMargins::rise_of_gains(Node j, std::size_t vacancies, std::span<double> gains) {
  if (sorted_.size() <= budget_ && gains.size() <= vacancies) return sum_of(gains);
  std::ranges::sort(gains, std::greater{});
  auto fresh = gains.begin();
  double rise = 0;
  for (std::size_t outside = budget_; vacancies > 0; --vacancies) {
    while (outside < sorted_.size() && changed_by_[outside] == j) ++outside;
    const double waiting = outside < sorted_.size() ? sorted_[outside].gain : 0;
    if (fresh != gains.end() && *fresh >= waiting) {
      rise += *fresh++;
    } else if (outside++ < sorted_.size()) {
      rise += waiting;
    } else {
      break;
    }
  }
  for (std::size_t inside = std::min(budget_, sorted_.size());
       inside-- > 0 && fresh != gains.end() && *fresh > sorted_[inside].gain;) {
    if (changed_by_[inside] != j) rise += *fresh++ - sorted_[inside].gain;
  }
  return rise;
}

}  // namespace transnn::index_fit
