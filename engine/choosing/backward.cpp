#include "choosing/backward.hpp"

#include <cmath>

#include "transnn/spreaders.hpp"

namespace transnn {
namespace choosing {
namespace {

// A first case must do all that it would do as a later case, only sooner. Otherwise a path that
// returns to it would count, though it cannot be infected again.
std::optional<std::vector<State>> lead_states(const Model& model) {
  const StateTable table = states_of(model);
  const std::vector<Branch> first = first_states(model, table);
  std::vector<State> lead;
  for (const auto* next = &table[sampling::Compartments(model).first_state].caught; *next != first;
       next = &table[lead.back()].next) {
    if (next->size() != 1 || table[next->front().state].infectivity > 0 ||
        lead.size() == table.size()) {
      return std::nullopt;
    }
    lead.push_back(next->front().state);
  }
  return lead;
}

// The streams of a node in one search.
enum NodeStream : std::uint32_t { course_stream = 1, lead_stream, immune_stream, source_stream };

}  // namespace

BackwardPlan::BackwardPlan(const Model& model, const EventPlan& forward, const Monitor& monitor)
    : events(forward), lead(lead_states(model).value()) {
  events.links.contacts =
      std::make_shared<ContactPlan>(model, ContactPlan::Direction::inward, monitor);
  const auto is_case = [&](const Branch& next) {
    return events.compartments.is_case(next.state) == 1;
  };
  for (std::size_t state = 0; state < events.states.size(); ++state) {
    most_infectivity = std::max(most_infectivity, events.states[state].infectivity);
    goes_on.at(state) = std::ranges::any_of(events.states[state].next, is_case);
  }
  const bool is_sis = !row_of(model.process).immunity;
  scores_all_steps = is_sis && is_timeless(model);
  targets = static_cast<double>(model.nodes() * (is_sis && !scores_all_steps ? model.steps : 1));
  most_score = scores_all_steps ? events.steps : 1;
}

double BackwardPlan::own_cost(Node node) const {
  const Model& model = events.model;
  if (row_of(model.process).immunity) return 1;
  const double recovery = 1 - model.self_loops[node];
  const auto steps = static_cast<double>(model.steps);
  return recovery > 0 ? -std::expm1(steps * std::log1p(-recovery)) / recovery : steps;
}

BackwardSearch::BackwardSearch(const BackwardPlan& plan, const Monitor& monitor)
    : plan_(&plan),
      events_(&plan.events),
      by_age_(row_of(plan.events.model.process).immunity),
      pacer_(monitor),
      marks_(plan.events.model.nodes()),
      queue_(plan.events.steps),
      successes_(plan.events) {}

void BackwardSearch::drain(auto handle) {
  for (std::uint32_t time = 0; (time = queue_.earliest()) != never;) {
    const std::uint64_t before = work_;
    queue_.take(time, [&](const Event& event) { handle(event, time); });
    pacer_.poll(1 + work_ - before);
  }
}

// Dijkstra's search, in which an arc is as long as its source's age when it first succeeds.
void BackwardSearch::search_by_age(Node target) {
  reach_by_age(target, 0);
  drain([this](const Event& event, std::uint32_t distance) {
    if (event.least == marks_[event.node].least) draw_sources(event.node, distance);
  });
}

void BackwardSearch::reach_by_age(Node node, std::uint32_t steps) {
  if (marks_[node].least == never) reached_.push_back(node);
  marks_[node] = {steps, steps > 0 ? 1U : 0U};
  const std::vector<double>& immune = events_->model.initial.immune;
  if (!immune.empty() && open_fraction(subkey(key_, immune_stream, node)) < immune[node]) return;
  std::uint64_t distance = steps;
  if (steps > 0) {
    Draws draws(subkey(key_, lead_stream, node));
    for (const State state : plan_->lead) {
      distance += draw_period_end(*events_, events_->states[state], node, 0, draws, work_);
    }
  }
  if (distance < events_->steps) queue_.push(static_cast<std::uint32_t>(distance), {node, steps});
}

[[gnu::always_inline]] inline double BackwardSearch::infectivity_at(Node node, std::uint32_t age) {
  double infectivity = -1;
  walk_course(*events_, node, events_->first_cases, 0, subkey(key_, course_stream, node), work_,
              [&](State state, std::uint32_t, std::uint32_t until, std::uint64_t) {
                if (age < until && events_->compartments.is_case(state) == 1) {
                  infectivity = events_->states[state].infectivity;
                }
                return plan_->goes_on[state] && age >= until;
              });
  return infectivity;
}

// The slots run through all ages of one arc, and then through those of the next. Once an arc is
// settled, the jump starts afresh at the next one, so no arc costs much more than one draw.
void BackwardSearch::draw_sources(Node node, std::uint32_t distance) {
  const ContactPlan& contacts = *events_->links.contacts;
  const double susceptibility = events_->links.most_factor;
  const std::uint64_t ages = events_->steps - distance;
  Draws draws(subkey(key_, source_stream, node));
  contacts.for_each_strand(node, [&](std::uint32_t place) {
    const sampling::Strand strand = contacts.strand(place);
    const double chance = std::min(1.0, strand.ceiling * plan_->most_infectivity * susceptibility);
    const double scale = scale_(chance);
    for (std::uint64_t slot = 0; (slot += draws.failures(scale)) < ages * strand.size; ++work_) {
      const auto contact = strand.first + static_cast<std::uint32_t>(slot / ages);
      const auto age = static_cast<std::uint32_t>(slot % ages);
      const Node source = contacts.partner(contact);
      const std::uint32_t steps = distance + age + 1;
      // As a rule the source has recovered by this age, which the processor can foresee.
      const double infectivity = infectivity_at(source, age);
      if (infectivity >= 0 && steps < marks_[source].least) {
        const double own = contacts.weight(strand, contact) * infectivity * susceptibility;
        if (!(draws.uniform() * chance < own)) {
          ++slot;
          continue;
        }
        reach_by_age(source, steps);
      }
      slot += ages - age;
    }
  });
}

// The process on the reversed links and steps. The queue's time runs back from the target's step.
void BackwardSearch::search_by_step(Node target) {
  const std::uint32_t steps = events_->steps;
  const auto top = static_cast<std::uint32_t>(
      plan_->scores_all_steps ? steps - 1 : sampling::place_among(steps, subkey(key_, 1)));
  successes_.start(subkey(key_, 2));
  reach_by_step(target, top, top);
  marks_[target].score = 0;
  drain([&](const Event& event, std::uint32_t time) {
    if (top - time < marks_[event.node].least) reach_by_step(event.node, top - time, top);
  });
}

// A node that is infected at `step` will do. So will one that is infected earlier and stays so.
void BackwardSearch::reach_by_step(Node node, std::uint32_t step, std::uint32_t top) {
  const std::uint64_t key = subkey(key_, step + 1, node);
  const std::vector<double>& scales = events_->states[events_->first_cases.front().state].scales;
  std::uint64_t stayed =
      std::min<std::uint64_t>(step, Draws(key).failures(scales[scales.size() > 1 ? node : 0]));
  // A long stay is taken in portions, which keeps the queue as small as the network.
  const double portion = 8 / events_->links.contacts->strand(node).ceiling;
  if (step<top&& static_cast<double>(stayed)> portion) {
    stayed = static_cast<std::uint64_t>(portion);
    queue_.push(top - step + static_cast<std::uint32_t>(stayed) + 1, {node, 0});
  }
  Mark& mark = marks_[node];
  if (mark.least == never) reached_.push_back(node);
  mark.least = step - static_cast<std::uint32_t>(stayed);
  mark.score += plan_->scores_all_steps ? step + 1 - mark.least : mark.least == 0 ? 1U : 0U;
  work_ += 2;
  successes_.draw(Successes::Way::inward, node, std::max(mark.least, 1U) - 1, step, 1, key, work_,
                  [&](std::uint32_t earlier, Node source, std::uint64_t) {
                    if (earlier < marks_[source].least) queue_.push(top - earlier, {source, 0});
                  });
}

}  // namespace choosing

std::string why_backward_is_invalid(const Model& model) {
  if (std::string reason = choosing::why_paths_fail(model); !reason.empty()) return reason;
  if (has_feature(model, Feature::importation)) {
    return std::string(feature_rows()[static_cast<std::size_t>(Feature::importation)].clause);
  }
  const auto has_self_loops = [](const Snapshot& snapshot) { return !snapshot.self_loops.empty(); };
  if (row_of(model.process).immunity) {
    if (model.period > 1) return "the network is given step by step";
    if (!choosing::lead_states(model)) return "a first case has another course than a later one";
  } else if (std::ranges::any_of(model.snapshots, has_self_loops)) {
    return "recovery is given step by step";
  }
  return model.steps == 0 ? "there are no steps" : "";
}

}  // namespace transnn
