// The epidemic under one policy: its intervals, exact law, bounds and checks.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "analysis/states.hpp"
#include "analysis/study.hpp"
#include "control/costs.hpp"
#include "methods/checks.hpp"
#include "plan/rows.hpp"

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
        index_(index),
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
  KeptSteps all_steps() const { return {plan_.model.steps, 1}; }
  Control control() const { return study_.sampled.control.value_or(Control{}); }

  Counted counted(const Table<std::uint64_t>& counts) const {
    const bool is_checked = !plan_.bounds.empty() || plan_.user_bound || epidemic_.solved_exactly;
    if (counts.values.empty() || (!is_checked && plan_.shown.empty())) return {counts, nullptr};
    return {counts,
            std::make_shared<CellIntervals>(counts, tally_.trajectories, study_.confidence(),
                                            independent_share(tally_))};
  }

  NodeCounts shown(Counted&& all) const {
    if (!all.intervals) return {};
    return {.interval = [intervals = all.intervals](std::uint64_t n) { return (*intervals)(n); },
            .exact = study_.shown(std::move(all.exact))};
  }

  void summarize() {
    epidemic_.steps = summarize_steps(tally_, study_.confidence());
    OutbreakSummary summary = summarize_outbreaks(tally_, study_.confidence());
    // Without a final size, spreading cannot be told from infection from outside.
    if (summary.steps.empty() && !plan_.model.importation.empty()) summary.take_off = no_estimate;
    found_.outbreak = {.take_off = summary.take_off,
                       .take_off_size = summary.take_off_size,
                       .peak_height = summary.peak_height,
                       .peak_step = summary.peak_step,
                       .take_off_cases = summary.take_off_cases,
                       .still_running = summary.still_running};
    if (summary.peak_height) {
      epidemic_.peak_height = *find_counter(tally_, counters::peak_heights);
      const SumList& peaks = *find_counter(tally_, counters::peak_steps);
      for (const std::uint64_t count : rows_summed(peaks, all_steps(), plan_.step_rows())) {
        epidemic_.peaked.push_back(static_cast<double>(count) /
                                   static_cast<double>(tally_.trajectories));
      }
    }
    if (plan_.model.process == Process::table) epidemic_.in_states = state_shares(tally_);
    if (summary.steps.empty()) return;
    found_.outbreak.attack = summary.steps.back().attack;
    epidemic_.outbreak_steps = std::move(summary.steps);
    epidemic_.final_size = tally_.outbreaks.ever_totals.back();
  }

  void solve_exactly() {
    const Monitor monitor = study_.stages("solving the exact chain" + under_);
    ExactLaw law =
        exact_law(plan_.model, policy_, {.control = control(), .given = plan_.given}, monitor);
    if (study_.result.given) study_.result.given->exact_log_likelihood = law.log_likelihood;
    // The chain asks once about each state, so it would take one throw of a die for the rule.
    if (is_batched(policy_) &&
        law.vaccinated !=
            exact_law(plan_.model, policy_, {.control = control()}, silent(monitor)).vaccinated) {
      study_.result.notices.push_back(fmt::format(
          "the policy {} gave other doses for the same step and states, so it has no exact cost, "
          "and the seed alone does not repeat its counts",
          epidemic_.policy));
      epidemic_.solved_exactly = false;
      return;
    }
    infected_.exact = rows_kept(std::move(law.probability), all_steps(), study_.counted_steps());
    ever_.exact = rows_kept(std::move(law.ever), all_steps(), study_.counted_steps());
    found_.exact_cost = law.cost;
    if (plan_.problem) epidemic_.actions.vaccinated = std::move(law.vaccinated);
    if (uncontrolled_) {
      study_.result.exact_prevalence =
          rows_kept(std::move(law.prevalence), all_steps(), plan_.step_rows());
    }
  }

  void add_bound(const BoundRow& row) {
    const Monitor monitor =
        study_.stages(fmt::format("computing the {} bound{}", row.title, under_));
    // A cost adds up the means of all steps.
    const KeptSteps means = plan_.problem && row.under_schedules ? all_steps() : plan_.step_rows();
    Bound bound =
        row.compute(plan_.model, {control(), schedule(), plan_.stride, means.every}, monitor);
    const std::string reason = row.why_unproven(plan_.model);
    Gaps& gaps = check(row.check(), row.subject == Subject::ever ? ever_ : infected_, bound.nodes,
                       reason, reason.empty());
    if (row.name == "pair" && reason.empty()) gaps.gap_closed = share_closed(gaps.mean_gap);
    if (plan_.problem && row.under_schedules) {
      found_.bound_costs.push_back({std::string(row.name), cost_under(row, bound, monitor)});
    }
    bound.mean = rows_kept(std::move(bound.mean), means, plan_.step_rows());
    bound.nodes = study_.shown(std::move(bound.nodes));
    epidemic_.bounds.push_back({std::string(row.name), std::move(bound)});
  }

  // Of the gap of TransNN's bound. A sampled gap has the error of the
  // prevalence, and is no denominator unless it is well above that.
  double share_closed(double gap) const {
    constexpr double margin = 5;
    const KeptSteps kept = study_.counted_steps();
    double error = 0;
    for (std::size_t row = 0; row < kept.rows() && !epidemic_.solved_exactly; ++row) {
      const Interval interval =
          epidemic_.steps[plan_.step_rows().row_of(kept.step_of(row))].interval;
      error += (interval.upper - interval.lower) / 2 / static_cast<double>(kept.rows());
    }
    const Finding* transnn = find_named(found_.checks, "transnn_bound");
    if (transnn == nullptr || !transnn->guaranteed) return not_computed;
    const double whole = transnn->gaps.value().mean_gap;
    if (whole <= std::max(margin * error, 1e-12)) return not_computed;
    return std::min(1.0, 1 - gap / whole);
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
    return (is_weighted(control()) ? bound.weighted_cost : control().cost * infections) +
           (uncontrolled_ ? 0 : dose_cost(control(), *schedule()));
  }

  CellEvidence evidence(const Cell& cell) const {
    return {study_.counted_steps().step_of(cell.step), plan_.model.labels[cell.node],
            cell.probability, cell.interval, cell.claimed};
  }

  Finding& add(std::string_view name, const Counted& subject, const Check& made, Finding check,
               bool binding) {
    const bool by_exact = check.gaps && epidemic_.solved_exactly;
    check.verdict = made.verdict;
    check.guaranteed = check.reason.empty();
    check.p_value = made.p_value;
    check.worst.cell = evidence(made.worst);
    if (needs_retest(study_, name, check, by_exact)) {
      const Retest retest = draw_retest(study_, made.p_value, index_, index_ + 1);
      const Tally& fresh = retest.samples.tallies.front();
      const Table<std::uint64_t>& counts =
          &subject == &ever_ ? fresh.outbreaks.ever : fresh.infected;
      settle(check,
             retest_cell(made.worst, counts(made.worst.step, made.worst.node), fresh.trajectories,
                         independent_share(fresh)),
             study_.confidence());
    }
    if (binding) study_.binding.push_back({check.p_value, by_exact});
    found_.checks.push_back({std::string(name), std::move(check)});
    return found_.checks.back().value;
  }

  Gaps& check(std::string_view name, const Counted& subject, const Table<double>& bound,
              const std::string& reason, bool binding) {
    const BoundCheck made = check_bound(subject.counts, tally_.trajectories, *subject.intervals,
                                        bound, epidemic_.solved_exactly ? &subject.exact : nullptr);
    const Gaps gaps{made.decided_by_exact ? "exact" : "samples",
                    made.confirmed,
                    made.undecided,
                    made.violated,
                    made.mean_gap,
                    made.max_gap,
                    evidence(made.loosest)};
    return add(name, subject, made, {.reason = reason, .gaps = gaps}, binding).gaps.value();
  }

  void check_agreement(std::string_view name, const Counted& subject) {
    if (subject.exact.values.empty()) return;
    add(name, subject,
        check_exact_agreement(subject.counts, tally_.trajectories, *subject.intervals,
                              subject.exact),
        {}, true);
  }

  Study& study_;
  const Plan& plan_;
  const Policy& policy_;
  const Tally& tally_;
  Epidemic& epidemic_;
  std::size_t index_;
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
