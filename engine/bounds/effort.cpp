// What the bounds take, by formula. The constants are from benchmark_bounds.

#include <algorithm>
#include <bit>

#include "base/work.hpp"
#include "bounds/contact_steps.hpp"
#include "bounds/extended.hpp"
#include "bounds/pair_formulas.hpp"
#include "bounds/pair_recursion.hpp"
#include "transnn/features.hpp"

namespace transnn {
namespace {

constexpr double seconds_an_update = 8e-9;  // One pass updates each node and arc once.
constexpr double bytes_an_arc = 2 * sizeof(bounds::Neighbours::Entry);

struct LinkCounts {
  double largest = 0;  // The links of the busiest step.
  double listed = 0;   // The links of all snapshots, repeats included.
};

LinkCounts count_links(const Model& model) {
  LinkCounts counts;
  for (const Snapshot& snapshot : model.snapshots) {
    const auto links = static_cast<double>(snapshot.links.size());
    counts.largest = std::max(counts.largest, links);
    counts.listed += links;
  }
  return counts;
}

/// For how many steps an idle pair of average nodes is followed, if no limit cuts that short.
double idle_steps(const Model& model) {
  double recovery = 0;
  for (const double self_loop : model.self_loops) recovery += 1 - self_loop;
  return 14 / std::max(recovery / static_cast<double>(model.nodes()), 1e-9);
}

/// The share of a step's links that the step before lacked. It is small where contacts last.
double share_of_new_links(const Model& model) {
  const auto ends = [](const Link& link) { return std::pair(link.target, link.source); };
  double fresh = 0;
  double all = 0;
  std::vector<Link> added;
  const Snapshot* last = nullptr;
  for (const Snapshot& snapshot : model.snapshots) {
    const bool follows = last != nullptr && last->step + last->length == snapshot.step;
    added.clear();
    std::ranges::set_difference(snapshot.links, follows ? last->links : std::span<const Link>(),
                                std::back_inserter(added), {}, ends, ends);
    fresh += static_cast<double>(added.size());
    all += static_cast<double>(snapshot.links.size() * snapshot.length);
    last = &snapshot;
  }
  return fresh / std::max(all, 1.0);
}

/// The links of all steps together.
double played_links(const Model& model) {
  return mean_step_links(model) * static_cast<double>(model.steps);
}

Effort pair_effort_by_contacts(const Model& model) {
  constexpr double seconds_a_link = 25e-9;
  const auto nodes = static_cast<double>(model.nodes());
  const auto passes = static_cast<double>(std::bit_width(model.steps)) + 1;
  const double arcs = std::min(nodes * (nodes - 1), 2 * count_links(model).listed);
  return {.seconds =
              seconds_a_link * (played_links(model) * (passes + 10) + nodes * passes * passes / 2),
          .bytes = arcs * (24 * passes + 24) + nodes * (72 * passes + 64)};
}

Effort pair_effort_by_steps(const Model& model, bool scheduled) {
  const auto nodes = static_cast<double>(model.nodes());
  const auto steps = static_cast<double>(model.steps);
  const auto cuts = static_cast<double>(std::bit_width(model.steps));
  const LinkCounts links = count_links(model);
  if (model.period == 1 && !scheduled) {
    // Cuts past the remembered rows have passes of their own, which as a rule settle early.
    const std::size_t rows = std::min(model.steps, bounds::remembered_rows(model));
    const double passes = 2 + cuts - static_cast<double>(std::bit_width(rows));
    return {.seconds = seconds_an_update * (nodes + links.largest) * (3 * steps + 5),
            .bytes = links.largest * (bytes_an_arc + 8 * (passes + 2)) +
                     8 * nodes * (static_cast<double>(rows) + 2 * passes + 10)};
  }
  double arcs = links.largest;
  double most_arcs = links.largest;
  if (model.period > 1) {
    const double mean = mean_step_links(model);
    const double idle = std::min(static_cast<double>(bounds::PairNetwork::idle_limit(model)),
                                 mean * share_of_new_links(model) * idle_steps(model));
    const double all = std::min(nodes * (nodes - 1), links.listed);
    arcs = std::min(all, 2 * mean + idle);
    most_arcs = std::min(all, 2 * links.largest + idle);
  }
  // The passes take about (cuts + 1) T steps together, and laying out the arcs some more.
  return {.seconds = seconds_an_update * (nodes + arcs) * steps * (cuts + 4),
          .bytes = most_arcs * (2 * bytes_an_arc + 8 * (cuts + 3)) + 8 * nodes * (2 * cuts + 12)};
}

}  // namespace

bool bounds::pairs_follow_contacts(const Model& model, bool scheduled) {
  constexpr double spare_bytes = 5e8;
  if (scheduled || model.period == 1) return false;
  const Effort by_contacts = pair_effort_by_contacts(model);
  const Effort by_steps = pair_effort_by_steps(model, false);
  return by_contacts.seconds < by_steps.seconds &&
         by_contacts.bytes <= std::max(by_steps.bytes, spare_bytes);
}

Effort paper_bound_effort(const Model& model, bool scheduled) {
  if (is_extended(model)) return bounds::effort_with_factors(model);
  const auto nodes = static_cast<double>(model.nodes());
  const double links = played_links(model);
  return {.seconds = bounds::is_mostly_idle(model, scheduled)
                         ? 20e-9 * links
                         : 2e-9 * (links + 2 * nodes * static_cast<double>(model.steps)),
          .bytes = 32 * nodes};
}

Effort pair_effort(const Model& model, bool scheduled) {
  return bounds::pairs_follow_contacts(model, scheduled) ? pair_effort_by_contacts(model)
                                                         : pair_effort_by_steps(model, scheduled);
}

Effort message_effort(const Model& model) {
  if (is_extended(model)) return bounds::table_message_effort(model);
  const auto nodes = static_cast<double>(model.nodes());
  const double arcs = std::min(nodes * (nodes - 1), count_links(model).listed);
  // A step updates the arcs of each node that has a contact.
  const double updates =
      std::min((nodes + arcs) * static_cast<double>(model.steps),
               model.period == 1 ? HUGE_VAL : played_links(model) * (4 + arcs / nodes));
  return {.seconds = seconds_an_update * (updates + 5 * (nodes + arcs)),
          .bytes = arcs * (bytes_an_arc + 40) + 32 * nodes};
}

}  // namespace transnn
