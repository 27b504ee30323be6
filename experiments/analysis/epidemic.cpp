// The epidemic under one policy: its intervals, exact law, bounds and checks.
#include <fmt/format.h>

#include <numeric>

#include "analysis/study.hpp"
#include "methods/checks.hpp"

namespace transnn::program {
namespace {

// A table of counts with all that it is checked by.
struct Counted {
  const Table<std::uint64_t>& counts;
  std::shared_ptr<const CellIntervals> intervals;
  Table<double> exact{};
};

class Assessor {
 public:
  Assessor(Study& study, std::size_t index)
      : study_(study),
        plan_(study.plan),
        policy_(study.sampled.policies[index]),
        tally_(study.samples.tallies[index]),
        epidemic_(study.result.epidemics[index]),
        uncontrolled_(index == 0),
        under_(uncontrolled_ ? "" : " under " + epidemic_.policy),
        infected_(counted(tally_.infected)),
        ever_(counted(tally_.outbreaks.ever)) {}

  Assessment assess() {
    summarize();
    if (epidemic_.solved_exactly) solve_exactly();
    for (const BoundRow* bound : plan_.bounds) {
      if (uncontrolled_ || (bound->under_schedules && schedule() != nullptr)) add_bound(*bound);
    }
    check_agreement(exact_agreement, infected_);
    check_agreement(ever_agreement, ever_);
    if (uncontrolled_ && plan_.user_bound) {
      check(user_bound, infected_, *plan_.user_bound, "the bound is your own claim",
            plan_.experiment.validate.require_bound);
    }
    epidemic_.infected = shown(std::move(infected_));
    epidemic_.ever = shown(std::move(ever_));
    return std::move(found_);
  }

 private:
  const Schedule* schedule() const { return std::get_if<Schedule>(&policy_); }
  Control control() const { return study_.sampled.control.value_or(Control{}); }

  Counted counted(const Table<std::uint64_t>& counts) const {
    if (counts.values.empty()) return {counts, nullptr};
    return {counts,
            std::make_shared<CellIntervals>(counts, tally_.trajectories, study_.confidence())};
  }

  NodeCounts shown(Counted&& all) const {
    if (!all.intervals) return {};
    return {.interval = [intervals = all.intervals](std::uint64_t n) { return (*intervals)(n); },
            .exact = study_.shown(std::move(all.exact))};
  }

  void summarize() {
    epidemic_.steps = summarize_steps(tally_, study_.confidence());
    OutbreakSummary summary = summarize_outbreaks(tally_, study_.confidence());
    found_.outbreak = {.take_off = summary.take_off,
                       .take_off_size = summary.take_off_size,
                       .peak_height = summary.peak_height,
                       .peak_step = summary.peak_step};
    if (summary.steps.empty()) return;
    found_.outbreak.attack = summary.steps.back().attack;
    epidemic_.outbreak_steps = std::move(summary.steps);
    epidemic_.final_size = tally_.outbreaks.ever_totals.back();
    epidemic_.peak_height = tally_.outbreaks.peak_heights;
    for (const std::uint64_t count : tally_.outbreaks.peak_steps) {
      epidemic_.peaked.push_back(static_cast<double>(count) /
                                 static_cast<double>(tally_.trajectories));
    }
  }

  void solve_exactly() {
    ExactLaw law = exact_law(plan_.model, policy_, {.control = control()},
                             study_.stages("solving the exact chain" + under_));
    infected_.exact = std::move(law.probability);
    ever_.exact = std::move(law.ever);
    found_.exact_cost = law.cost;
    if (plan_.problem) epidemic_.actions.vaccinated = std::move(law.vaccinated);
    if (uncontrolled_) study_.result.exact_prevalence = std::move(law.prevalence);
  }

  void add_bound(const BoundRow& row) {
    const Monitor monitor =
        study_.stages(fmt::format("computing the {} bound{}", row.title, under_));
    Bound bound = row.compute(plan_.model, {control(), schedule(), plan_.stride}, monitor);
    const std::string reason = row.why_unproven(plan_.model);
    Gaps& gaps = check(row.check(), row.subject == Subject::ever ? ever_ : infected_, bound.nodes,
                       reason, reason.empty());
    // The first bound is TransNN's, whose gap the later ones are there to close.
    const double first_gap = found_.checks.front().value.gaps.value().mean_gap;
    if (!row.released && row.subject == Subject::infected && reason.empty() && first_gap > 1e-12) {
      gaps.gap_closed = 1 - gaps.mean_gap / first_gap;
    }
    if (plan_.problem && row.under_schedules) {
      found_.bound_costs.push_back({std::string(row.name), cost_under(row, bound, monitor)});
    }
    bound.nodes = study_.shown(std::move(bound.nodes));
    epidemic_.bounds.push_back({std::string(row.name), std::move(bound)});
  }

  double cost_under(const BoundRow& row, const Bound& bound, const Monitor& monitor) const {
    const Model& model = plan_.model;
    if (row.cost != nullptr && model.process == Process::sis) {
      return row.cost(model, control(),
                      uncontrolled_ ? Schedule(model.steps, model.nodes()) : *schedule(),
                      silent(monitor));
    }
    const double infections = static_cast<double>(model.nodes()) *
                              std::accumulate(bound.mean.begin(), bound.mean.end() - 1, 0.0);
    const std::uint64_t doses = uncontrolled_ ? 0 : count_vaccinations(*schedule());
    return control().cost * infections + static_cast<double>(doses);
  }

  CellEvidence evidence(const Cell& cell) const {
    return {study_.counted_steps().step_of(cell.step), plan_.model.labels[cell.node],
            cell.probability, cell.interval, cell.claimed};
  }

  Finding& add(std::string_view name, const Check& made, const std::string& reason) {
    found_.checks.push_back(
        {std::string(name),
         {made.verdict, reason.empty(), reason, made.p_value, {.cell = evidence(made.worst)}}});
    return found_.checks.back().value;
  }

  Gaps& check(std::string_view name, const Counted& subject, const Table<double>& bound,
              const std::string& reason, bool binding) {
    const BoundCheck made = check_bound(subject.counts, tally_.trajectories, *subject.intervals,
                                        bound, epidemic_.solved_exactly ? &subject.exact : nullptr);
    if (binding) study_.binding.push_back({made.p_value, made.decided_by_exact});
    return add(name, made, reason)
        .gaps.emplace(Gaps{made.decided_by_exact ? "exact" : "samples", made.confirmed,
                           made.undecided, made.violated, made.mean_gap, made.max_gap,
                           evidence(made.loosest)});
  }

  void check_agreement(std::string_view name, const Counted& subject) {
    if (subject.exact.values.empty()) return;
    const Check made = check_exact_agreement(subject.counts, tally_.trajectories,
                                             *subject.intervals, subject.exact);
    study_.binding.push_back({made.p_value});
    add(name, made, "");
  }

  Study& study_;
  const Plan& plan_;
  const Policy& policy_;
  const Tally& tally_;
  Epidemic& epidemic_;
  bool uncontrolled_;
  std::string under_;
  Counted infected_;
  Counted ever_;
  Assessment found_;
};

}  // namespace

Assessment assess_epidemic(Study& study, std::size_t index) {
  return Assessor(study, index).assess();
}

}  // namespace transnn::program
