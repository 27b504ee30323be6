// Message passing for a table of states in which only S can be infected, and only once. For each
// arc j -> i, with i itself kept healthy, theta is the chance that j has not yet infected i. Within
// that event, the arc keeps the law of j's state and of the time that it has left there. In a step,
// the share w_ij x infectivity of each entry infects i and leaves. The rest moves on as the periods
// say, and j's new cases enter. The bound follows from theta as in message_bound.cpp.
//
// docs/appendix/proofs.md has the proof.

#include <algorithm>
#include <array>
#include <numeric>

#include "bounds/arcs.hpp"
#include "bounds/bound_writer.hpp"
#include "bounds/chance.hpp"
#include "bounds/extended.hpp"
#include "bounds/link_chances.hpp"
#include "bounds/messages.hpp"
#include "model/disease.hpp"
#include "transnn/features.hpp"

namespace transnn::bounds {
namespace {

using ByState = std::array<double, max_states>;

/// The states of a case that transmit, or lead to one that does.
struct Course {
  explicit Course(const Model& model)
      : table(whole_table(model, {.states = model.states})),
        caught(table[find_state(table, "S").value()].caught),
        first(first_states(model, table)) {
    std::vector<Branch> entries = caught;
    entries.insert(entries.end(), first.begin(), first.end());
    stages = course_of(table, entries);
    std::erase_if(stages, [this](State state) {
      const Compartment counted = compartment_of(table, state);
      return counted != Compartment::exposed && counted != Compartment::infected;
    });
  }

  bool has(State state) const { return std::ranges::count(stages, state) > 0; }
  /// An arc has an entry for each length of a listed period, and one for any other stay.
  std::size_t entries() const {
    std::size_t count = 0;
    for (const State state : stages) count += 1 + table[state].period.chances.size();
    return count;
  }

  StateTable table;
  std::vector<Branch> caught;
  std::vector<Branch> first;
  std::vector<State> stages;
};

class TableMessages {
 public:
  TableMessages(const Model& model, Pacer& pacer, const Monitor& monitor)
      : model_(&model),
        course_(model),
        chances_(model),
        arcs_(list_arcs(model.nodes(), links_ever(model, pacer), pacer)),
        spared_(arcs_.size()),
        outside_(model.nodes(), 1),
        ever_(bounding_start(model)),
        weights_(arcs_.size(), course_.stages.size()),
        entries_(zero_table<double>(arcs_.size(), course_.entries(), monitor)) {
    connect(arcs_, pacer);
    for (const State state : course_.stages) {
      const std::vector<double>& chances = course_.table[state].period.chances;
      unlisted_[state] = std::max(0.0, 1 - std::accumulate(chances.begin(), chances.end(), 0.0));
    }
    for (std::size_t j = 0; j < model.nodes(); ++j) {
      for (std::size_t arc = arcs_.out.starts[j]; arc < arcs_.out.starts[j + 1]; ++arc) {
        enter(arc, shares(course_.first, ever_[j]));
      }
    }
  }

  std::span<const double> ever() const { return ever_; }
  std::size_t work() const { return arcs_.work() * (1 + entries_.columns); }

  void advance(std::size_t step) {
    if (step == 0 || chances_.factors_change_at(step) ||
        model_->snapshot_at(step) != model_->snapshot_at(step - 1)) {
      set_weights(step);
    }
    for_pieces(arcs_.nodes(), work(), [&](std::size_t first, std::size_t last) {
      for (std::size_t j = first; j < last; ++j) {
        for (std::size_t arc = arcs_.out.starts[j]; arc < arcs_.out.starts[j + 1]; ++arc)
          send(j, arc);
      }
    });
    for_pieces(arcs_.nodes(), work(), [&](std::size_t first, std::size_t last) {
      AllButOne<Spared> sources;
      for (std::size_t j = first; j < last; ++j) receive(static_cast<Node>(j), step, sources);
    });
  }

 private:
  static ByState shares(const std::vector<Branch>& branches, double mass, ByState sums = {}) {
    for (const auto [state, chance] : branches) sums[state] += mass * chance;
    return sums;
  }

  void set_weights(std::size_t step) {
    std::ranges::fill(weights_.values, 0);
    for (std::size_t stage = 0; stage < course_.stages.size(); ++stage) {
      const double infectivity = course_.table[course_.stages[stage]].infectivity;
      const Snapshot* snapshot = infectivity > 0 ? chances_.at(step, infectivity) : nullptr;
      if (snapshot == nullptr) continue;
      for (const Link& link : snapshot->links) {
        const auto sources = arcs_.in.of(link.target);
        const auto entry =
            std::ranges::lower_bound(sources, link.source, {}, &Neighbours::Entry::node);
        weights_(entry->index, stage) = link.weight;
      }
    }
  }

  // A stage has first the entry of a stay that is geometric or for good, and then those with 1, 2,
  // 3, ... steps left.
  void enter(std::size_t arc, const ByState& masses) {
    double* entry = entries_.row(arc).data();
    for (const State state : course_.stages) {
      const std::vector<double>& chances = course_.table[state].period.chances;
      if (const double mass = masses[state]; mass > 0) {
        entry[0] += mass * unlisted_[state];
        for (std::size_t left = 1; left <= chances.size(); ++left)
          entry[left] += mass * chances[left - 1];
      }
      entry += 1 + chances.size();
    }
  }

  void send(std::size_t j, std::size_t arc) {
    double* entry = entries_.row(arc).data();
    double fall = 0;
    ByState moving{};
    for (std::size_t stage = 0; stage < course_.stages.size(); ++stage) {
      const StateRow& row = course_.table[course_.stages[stage]];
      const auto& [chances, by_node] = row.period;
      const std::size_t longest = chances.size();
      const double weight = weights_(arc, stage);
      const double failing = 1 - weight;
      const double leaving = by_node.empty() ? 0 : by_node[by_node.size() > 1 ? j : 0];
      if (weight > 0) fall += weight * std::reduce(entry, entry + 1 + longest);
      moving = shares(row.next, failing * (longest > 0 ? entry[1] : leaving * entry[0]), moving);
      entry[0] *= failing * (1 - leaving);
      for (std::size_t left = 1; left < longest; ++left) entry[left] = failing * entry[left + 1];
      if (longest > 0) entry[longest] = 0;
      entry += 1 + longest;
    }
    enter(arc, moving);
    fall = std::min(fall, spared_[arc].theta);
    spared_[arc] = {spared_[arc].theta - fall, fall};
  }

  void receive(Node j, std::size_t step, AllButOne<Spared>& sources) {
    const Initial& initial = model_->initial;
    const double immune = initial.immune.empty() ? 0 : initial.immune[j];
    const double sigma = (1 - initial.probability[j]) * (1 - immune);
    const double imported = outside_[j] * chances_.importation(j, step);
    const Spared outside{outside_[j] -= imported, imported};
    const auto in = arcs_.in.of(j);
    const Spared all =
        sources.join(in.size(), [&](std::size_t place) { return spared_[in[place].index]; });
    ever_[j] = std::min(ever_[j] + sigma * joined(all, outside).fall, 1.0);
    for (std::size_t arc = arcs_.out.starts[j]; arc < arcs_.out.starts[j + 1]; ++arc) {
      const Spared others = joined(sources.without(arcs_.out.entries[arc].index), outside);
      enter(arc, shares(course_.caught, sigma * others.fall));
    }
  }

  const Model* model_;
  Course course_;
  LinkChances chances_;
  Arcs arcs_;
  std::vector<Spared> spared_;
  std::vector<double> outside_;  // By node: the chance that no importation has succeeded yet.
  std::vector<double> ever_;
  Table<double> weights_;  // A row for each arc, and a column for each stage.
  Table<double> entries_;  // A row for each arc.
  ByState unlisted_{};
};

bool is_random(const Period& period) {
  const auto is_uncertain = [](double chance) { return chance > 0 && chance < 1; };
  return std::ranges::any_of(period.chances, is_uncertain) ||
         std::ranges::any_of(period.leaving, is_uncertain);
}

// The proof needs each of a node's draws to make all its transmissions earlier, or all later.
std::string why_course_is_not_monotone(const Model& model, const Course& course) {
  const StateTable& table = course.table;
  const auto forks = [&](const std::vector<Branch>& branches) {
    return std::ranges::any_of(branches, [&](const Branch& branch) {
      return branch.chance > 0 && branch.chance < 1 && course.has(branch.state);
    });
  };
  const auto forks_after = [&](State state) { return forks(table[state].next); };
  if (forks(course.caught) || std::ranges::any_of(course.stages, forks_after)) {
    return "the course of the disease branches";
  }
  for (const State state : course.stages) {
    const StateRow& row = table[state];
    const auto is_higher = [&](State later) { return table[later].infectivity > row.infectivity; };
    if (row.infectivity > 0 && is_random(row.period) &&
        std::ranges::any_of(course_of(table, row.next), is_higher)) {
      return "the infectivity rises after a period of random length";
    }
  }
  const std::optional<State> first = model.initial.state;
  if (!first || !course.has(*first) || !is_random({model.initial.probability})) return "";
  for (const State state : course_of(table, course.caught)) {
    if (state == *first) return "";
    if (table[state].infectivity > 0) break;
  }
  return "the random first cases skip a state that transmits";
}

bool stays_immune(const StateTable& table) {
  const std::optional<State> immune = find_state(table, "R");
  return !immune || std::ranges::all_of(course_of(table, {{*immune}}), [&](State state) {
    return compartment_of(table, state) == Compartment::immune;
  });
}

// Then an earlier case has all the contacts of a later one, however they vary.
bool transmits_for_good(const Course& course) {
  return std::ranges::all_of(course.stages, [&](State state) {
    const StateRow& row = course.table[state];
    const auto is_zero = [](double chance) { return chance == 0; };
    return row.infectivity == 0 || (std::ranges::all_of(row.period.chances, is_zero) &&
                                    std::ranges::all_of(row.period.leaving, is_zero));
  });
}

std::string why_shape_is_unproven(const Model& model) {
  const Course course(model);
  for (const StateRow& row : course.table) {
    if (row.name == "S" ? row.period.ends() : !row.caught.empty()) {
      return "S has a period, or another state can be infected";
    }
  }
  if (!model.initial.immune.empty() && !stays_immune(course.table)) {
    return "the nodes that start immune do not stay so";
  }
  const LinkChances chances(model);
  const bool links_vary = has_feature(model, Feature::varying_links);
  const bool is_static = !links_vary && !chances.factors_ever_change();
  // The table has the recovery of step 0.
  const bool recovery_varies = links_vary && std::ranges::any_of(model.snapshots, [](auto& one) {
                                 return !one.self_loops.empty();
                               });
  std::string reason = why_course_is_not_monotone(model, course);
  if (!is_static && (recovery_varies || !transmits_for_good(course))) {
    reason = links_vary ? "the network varies in time" : "the factors of the links vary in time";
  }
  if (reason.empty() || recovery_varies) return reason;
  return (is_static || chances.is_certain()) && is_forest(model) ? "" : reason;
}

}  // namespace

Bound bound_by_table_messages(const Model& model, const BoundSettings& settings,
                              const Monitor& monitor) {
  BoundWriter writer(model, settings, monitor);
  if (settings.schedule != nullptr) require_supported(model, Method::simple_policies);
  Pacer pacer(monitor);
  TableMessages messages(model, pacer, monitor);
  writer.add(messages.ever());
  for (std::size_t step = 0; step < model.steps; ++step) {
    pacer.report(messages.work(), step, model.steps);
    messages.advance(step);
    writer.add(messages.ever());
  }
  return writer.finish();
}

Effort table_message_effort(const Model& model) {
  const Course course(model);
  const auto nodes = static_cast<double>(model.nodes());
  const auto entries = static_cast<double>(course.entries());
  const auto stages = static_cast<double>(course.stages.size());
  double listed = 0;
  for (const Snapshot& snapshot : model.snapshots)
    listed += static_cast<double>(snapshot.links.size());
  const double arcs = std::min(nodes * (nodes - 1), listed);
  return {.seconds = (20e-9 * nodes + arcs * (20e-9 + 12e-9 * stages + 1e-9 * entries)) *
                     (static_cast<double>(model.steps) + 5),
          .bytes = arcs * (80 + 8 * (stages + entries)) + 40 * nodes};
}

std::string why_table_messages_are_unproven(const Model& model) {
  Features allowed = row_of(Method::message_bound).supported;
  for (const Feature feature : {Feature::own_states, Feature::measures, Feature::step_factor,
                                Feature::varying_links, Feature::dependent_start}) {
    allowed = allowed.with(feature);
  }
  if (std::string reason = why_unsupported(model, allowed); !reason.empty()) return reason;
  // Another start is the easiest change, so it is the reason only where it would be enough.
  std::string reason = why_shape_is_unproven(model);
  if (!reason.empty() || model.initial.independent()) return reason;
  return std::string(feature_rows()[static_cast<std::size_t>(Feature::dependent_start)].clause);
}

}  // namespace transnn::bounds
