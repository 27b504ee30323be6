#include "sampling/events/covering.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "sampling/events/event_queue.hpp"

namespace transnn::sampling {
namespace {

std::uint32_t group_in(const Grouping& groups, Node node) {
  return groups.empty() ? 0 : groups[node];
}

/// Each node's cohort, or `no_group`, whatever `Measure::who` says.
Grouping cohorts_of(const MeasurePlan& plan, std::size_t nodes) {
  Grouping cohorts(nodes);
  const auto* fixed = std::get_if<AtStep>(&plan.measure->when);
  if (plan.groups != nullptr) return plan.groups->empty() ? cohorts : *plan.groups;
  if (fixed == nullptr) {
    std::iota(cohorts.begin(), cohorts.end(), 0);
  } else if (fixed->budget) {
    std::ranges::fill(cohorts, no_group);
    const std::size_t per_step = std::max<std::size_t>(fixed->per_step.value_or(nodes), 1);
    for (std::size_t rank = 0; rank < std::min(*fixed->budget, fixed->order.size()); ++rank) {
      cohorts[fixed->order[rank]] = static_cast<std::uint32_t>(rank / per_step);
    }
  }
  return cohorts;
}

MeasurePlan plan_measure(const Model& model, const Measure& measure) {
  MeasurePlan plan = {
      .measure = &measure,
      .delay = static_cast<std::uint32_t>(std::min(measure.delay, model.steps)),
      .lasts = static_cast<std::uint32_t>(std::min(measure.lasts.value_or(never), model.steps))};
  plan.acts_on_all = measure.layers.empty() && measure.between.empty();
  plan.silences = measure.infectivity == 0 || (measure.contacts == 0 && plan.acts_on_all);
  for (const char letter : measure.name) {
    plan.key = subkey(plan.key, static_cast<unsigned char>(letter));
  }
  const auto read = [&plan](const auto& when) {
    if constexpr (requires { when.state; }) plan.watched = when.state;
    if constexpr (requires { when.groups; }) {
      plan.groups = &when.groups;
      plan.at_least = when.at_least;
    }
  };
  std::visit(read, measure.when);

  const Grouping cohorts = cohorts_of(plan, model.nodes());
  std::uint32_t last = 0;
  for (const std::uint32_t cohort : cohorts) last = std::max(last, cohort + 1);
  plan.cohort_of = measure.who ? Grouping(cohorts.size(), last) : cohorts;
  if (measure.who) {
    for (const Node node : *measure.who) plan.cohort_of[node] = cohorts[node];
  }
  std::ranges::replace(plan.cohort_of, no_group, last);
  plan.firsts.resize(last + 2);
  for (const std::uint32_t cohort : plan.cohort_of) ++plan.firsts[cohort];
  std::partial_sum(plan.firsts.begin(), plan.firsts.end(), plan.firsts.begin());
  plan.members.resize(cohorts.size());
  for (Node node = 0; node < cohorts.size(); ++node) {
    plan.members[--plan.firsts[plan.cohort_of[node]]] = node;
  }
  return plan;
}

}  // namespace

MeasurePlans::MeasurePlans(const Model& model, const std::shared_ptr<const ContactPlan>& outward,
                           const Monitor& monitor)
    : steps(static_cast<std::uint32_t>(model.steps)) {
  for (const Measure& measure : model.measures) {
    each.push_back(plan_measure(model, measure));
    silence = silence || each.back().silences;
    if (!std::holds_alternative<OnContactEntering>(measure.when) || !traced.empty()) continue;
    traced = {outward,
              std::make_shared<ContactPlan>(model, ContactPlan::Direction::inward, monitor)};
    if (traced.back()->has_contacts_of(*outward)) traced.pop_back();
  }
}

bool MeasurePlans::watch(State state) const {
  return std::ranges::any_of(each, [state](const auto& plan) { return plan.watched == state; });
}

Covering::Covering(const MeasurePlans& plans) : plans_(&plans) {
  for (const MeasurePlan& plan : plans.each) {
    progress_.push_back({.cohorts = std::vector<Cohort>(plan.cohorts() + 1)});
  }
}

void Covering::start(std::uint64_t key) {
  covers_.clear();
  while (!checks_.empty()) checks_.pop();
  noted_ = 0;
  for (std::size_t measure = 0; measure < progress_.size(); ++measure) {
    const MeasurePlan& plan = plans_->each[measure];
    Progress& progress = progress_[measure];
    progress.key = subkey(key, plan.key);
    for (const std::uint32_t cohort : progress.touched) progress.cohorts[cohort] = {};
    progress.touched.clear();
    progress.new_cases.clear();
    progress.expired = 0;
    const auto* fixed = std::get_if<AtStep>(&plan.measure->when);
    if (fixed == nullptr || fixed->step >= plans_->steps) continue;
    const auto first = static_cast<std::uint32_t>(fixed->step);
    const std::uint32_t cohorts = std::min(plan.cohorts(), plans_->steps - first);
    for (std::uint32_t cohort = 0; cohort < cohorts; ++cohort)
      fire(measure, cohort, first + cohort);
  }
}

inline bool Covering::complies(std::size_t measure, Node node) const {
  const double coverage = plans_->each[measure].measure->coverage;
  return coverage >= 1 || open_fraction(subkey(progress_[measure].key, 0, node)) < coverage;
}

inline bool Covering::is_covered(std::size_t measure, Node node, std::uint32_t step) const {
  const Cohort& cohort = progress_[measure].cohorts[plans_->each[measure].cohort_of[node]];
  return complies(measure, node) && step - cohort.first < cohort.end - cohort.first;
}

bool Covering::is_silenced(Node node, std::uint32_t from, std::uint32_t to) const {
  for (std::size_t measure = 0; measure < progress_.size(); ++measure) {
    if (plans_->each[measure].silences && is_covered(measure, node, to - 1) &&
        is_covered(measure, node, from)) {
      return true;
    }
  }
  return false;
}

double Covering::factor(Node source, Node target, std::size_t layer, std::uint32_t step) const {
  // A choice by place takes no branch, which would often be mispredicted.
  const auto factor_if = [](bool acts, double factor) {
    return std::array{1.0, factor}[acts ? 1 : 0];
  };
  double product = 1;
  for (std::size_t index = 0; index < progress_.size(); ++index) {
    const MeasurePlan& plan = plans_->each[index];
    const Measure& measure = *plan.measure;
    const bool has_target = is_covered(index, target, step);
    product *= factor_if(has_target, measure.susceptibility);
    if (source == nobody) continue;
    const bool has_source = is_covered(index, source, step);
    product *= factor_if(has_source, measure.infectivity);
    if (plan.acts_on_all || measure.acts_on({source, target}, layer)) {
      product *= factor_if(has_source || has_target, measure.contacts);
    }
  }
  return product;
}

void Covering::fire(std::size_t measure, std::uint32_t cohort, std::uint32_t step,
                    std::uint32_t times) {
  const MeasurePlan& plan = plans_->each[measure];
  Progress& progress = progress_[measure];
  Cohort& own = progress.cohorts[cohort];
  if (step < own.end || cohort == plan.cohorts()) return;
  const bool is_first = own.end == 0;
  if (is_first) {
    progress.touched.push_back(cohort);
    const std::span<const Node> members(&plan.members[0] + plan.firsts[cohort],
                                        plan.firsts[cohort + 1] - plan.firsts[cohort]);
    own.complying = static_cast<std::uint32_t>(members.size());
    if (plan.measure->coverage < 1) {
      for (const Node node : members) own.complying -= complies(measure, node) ? 0U : 1U;
      work_ += members.size();
    }
  }
  ++work_;
  const bool goes_on = !is_first && own.end == step + plan.delay;
  own.first = step + plan.delay;
  own.end = own.first + times * plan.lasts;
  if (plan.groups != nullptr && own.end < plans_->steps) checks_.emplace(own.end, measure, cohort);
  if (own.first >= plans_->steps || own.complying == 0) return;
  if (!goes_on) {
    own.cover = static_cast<std::uint32_t>(covers_.size());
    covers_.push_back({static_cast<std::uint32_t>(measure), own.complying, own.first, 0});
  }
  covers_[own.cover].end = std::min(own.end, plans_->steps);
}

// A pair's draw is keyed by the pair, so it is the same however often the two have met.
void Covering::trace(std::size_t measure, const OnContactEntering& when, const Change& change) {
  const MeasurePlan& plan = plans_->each[measure];
  Progress& progress = progress_[measure];
  progress.touched.push_back(change.node);
  const std::uint64_t key =
      subkey(progress.key, ++progress.cohorts[change.node].count, change.node);
  const std::size_t end = change.step + 1;
  for (const auto& contacts : plans_->traced) {
    contacts->for_each_strand(change.node, [&](std::uint32_t place) {
      const Strand& strand = contacts->strand(place);
      std::size_t size = 0;
      const auto visit = [&](std::uint32_t contact) {
        if (size == found_.size()) found_.resize(2 * size + 16);
        const Node partner = contacts->partner(contact);
        const std::uint32_t layer = when.found.size() > 1 ? contacts->layer(contact) : 0;
        found_[size] = plan.cohort_of[partner];
        size += (change.step >= progress.cohorts[found_[size]].end ? 1U : 0U) &
                (open_fraction(subkey(key, layer, partner)) < when.found[layer] ? 1U : 0U);
        ++work_;
      };
      contacts->for_each_contact(strand, end - std::min(end, when.within), end, visit);
      for (const std::uint32_t cohort : std::span(found_).first(size))
        fire(measure, cohort, change.step);
    });
  }
}

void Covering::count(std::uint32_t measure, const Change& change) {
  const MeasurePlan& plan = plans_->each[measure];
  Progress& progress = progress_[measure];
  const std::uint32_t group = group_in(*plan.groups, change.node);
  if (group == no_group) return;
  Cohort& own = progress.cohorts[group];
  const auto* incidence = std::get_if<OnIncidence>(&plan.measure->when);
  if (incidence == nullptr && change.step > 0 && plan.watched == change.from) --own.count;
  if (plan.watched != change.to) return;
  if (own.count++ == 0) progress.touched.push_back(group);
  if (incidence != nullptr && incidence->within) {
    progress.new_cases.push_back({change.step, group});
    for (; progress.expired < progress.new_cases.size(); ++progress.expired) {
      const NewCase old = progress.new_cases[progress.expired];
      if (change.step - old.step < *incidence->within) break;
      Cohort& its = progress.cohorts[old.group];
      its.count -= old.step >= its.counted_from ? 1U : 0U;
    }
  }
  // A count that was already past the threshold has a check ahead of it.
  if (own.count == plan.at_least) checks_.emplace(change.step, measure, group);
}

void Covering::note(const Change& change) {
  for (std::uint32_t measure = 0; measure < progress_.size(); ++measure) {
    const MeasurePlan& plan = plans_->each[measure];
    if (plan.watched != change.to && plan.watched != change.from) continue;
    if (plan.groups != nullptr) {
      count(measure, change);
    } else if (plan.watched != change.to) {
      continue;
    } else if (const auto* tracing = std::get_if<OnContactEntering>(&plan.measure->when)) {
      trace(measure, *tracing, change);
    } else {
      mark(measure, change.node, change.step);
    }
  }
}

void Covering::check_next(std::uint32_t end) {
  const auto [step, measure, group] = checks_.top();
  checks_.pop();
  const MeasurePlan& plan = plans_->each[measure];
  Cohort& own = progress_[measure].cohorts[group];
  if (own.count < plan.at_least) return;
  std::uint32_t times = 1;
  if (std::holds_alternative<OnIncidence>(plan.measure->when)) {
    own.count = 0;
    own.counted_from = step + 1;
  } else if (plan.delay == 0) {
    times += (end - 1 - step) / plan.lasts;
  }
  fire(measure, group, step, times);
}

}  // namespace transnn::sampling
