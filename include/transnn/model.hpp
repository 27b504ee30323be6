#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "transnn/measures.hpp"
#include "transnn/network.hpp"
#include "transnn/process.hpp"
#include "transnn/states.hpp"

namespace transnn {

/// The law of X(0).
struct Initial {
  /// P(X_i(0) = 1) for each node. Nodes start independently unless `count` is set.
  std::vector<double> probability{};
  /// Exactly this many nodes, drawn uniformly among the `candidates` for each trajectory.
  /// `probability` is the same for all of those. `make_model` leaves out the nodes whose `immune`
  /// is 1.
  std::optional<std::size_t> count{};
  /// With immunity: each node's chance of starting immune, given that it does not start infected.
  /// It is then in the state R. Empty: nobody does.
  std::vector<double> immune{};
  /// Where the first cases start. Absent: in I for a named process, and else where an infection
  /// takes a node in S.
  std::optional<State> state{};

  /// The nodes whose `probability` is above 0, ascending.
  std::vector<Node> candidates() const;
  /// Whether starting states are independent, which the TransNN bound (Prop. 2) needs.
  bool independent() const;
};

/// The links that act between one step and the next. Weights are probabilities in (0, 1],
/// with the nodes' own factors and the mixing in them. See also `Model::has_link_factors`.
struct Snapshot {
  /// The step within the period.
  std::size_t step = 0;
  /// Between different nodes, each direction on its own, sorted by target and then source.
  std::vector<Link> links{};
  /// Sorted by node. These replace `Model::self_loops` for this step.
  std::vector<Link> self_loops{};
  /// The snapshot acts at `step` and the steps after it, this many in all. It is 1 unless contacts
  /// last.
  std::size_t length = 1;
  /// Each link's place in `Model::layer_names`, if the model has those. A pair may then stand once
  /// for each layer, in their order.
  std::vector<std::uint8_t> layers{};
};

/// The order in which the days of a record repeat.
struct Calendar {
  std::size_t day_steps = 0;
  /// Days of the record, from 1, and 0 for a day without contacts. Empty: there is no calendar.
  std::vector<std::uint32_t> days{};
  /// Where links without times act on the days without contacts too, `make_model` gives those days
  /// this number in place of 0.
  std::uint32_t free_day = 0;

  bool has_contacts(std::size_t place) const { return days[place] != free_day; }
};

/// The steps [first, end), which play consecutive steps of the record.
struct Playback {
  std::size_t first = 0;
  std::size_t end = 0;
  /// The `Snapshot::step` that `first` plays. Absent on a day without contacts.
  std::optional<std::size_t> recorded{};
};

/// The stochastic SIS process of Gao and Caines (arXiv:2505.12657), or one with immunity on the
/// same links. Build one with `make_model`.
struct Model {
  std::vector<std::string> labels{};
  /// T: states are X(0) to X(T).
  std::size_t steps = 0;
  /// W(k) = W(k mod period). It is 1 for a static network, and T for contacts that do not repeat.
  /// With a calendar it is the steps of all the calendar's days.
  std::size_t period = 1;
  /// Ascending by step. A step without contacts has no snapshot.
  std::vector<Snapshot> snapshots{};
  /// w_ii = 1 - recovery, for each node.
  std::vector<double> self_loops{};
  /// False: an infected node ignores its neighbours, and stays infected with probability w_ii.
  /// A process with immunity behaves so whatever this says.
  bool reinfection = true;
  Initial initial{};
  Process process = Process::sis;
  /// With latency: P(exposed becomes infected) in a step, for each node. Otherwise empty.
  std::vector<double> activation{};
  /// With waning: P(immune becomes susceptible) in a step, for each node. Otherwise empty.
  std::vector<double> waning{};
  /// A table of the user's, or a named process with a period or another first state. It then
  /// replaces `self_loops` (but for their number), `activation`, `waning` and `reinfection`. Read
  /// it with `states_of`.
  StateTable states{};
  /// Multiplies every link at that step, and repeats. Empty: 1.
  std::vector<double> transmission_factor{};
  /// Each node's chance of infection from outside in a step, times its own susceptibility. It is
  /// capped at 1 after the factors of its state and measures. Empty: 0.
  std::vector<double> importation{};
  std::vector<Measure> measures{};
  /// Whether a state, step or measure multiplies the links, in this model or in a scenario that is
  /// compared with it. Weights may then exceed 1, since only the whole product is capped.
  bool has_link_factors = false;
  /// Only with `has_link_factors`. Otherwise the layers of a pair are compounded into one link.
  std::vector<std::string> layer_names{};
  Calendar calendar{};
  /// Only where a table, or geometric periods, gave the chances of a named process: what its states
  /// are called, in the order of `states_of`.
  std::vector<std::string> state_names{};

  std::size_t nodes() const { return self_loops.size(); }
  /// The snapshot that acts between `step` and `step + 1`, or null where there are no contacts.
  const Snapshot* snapshot_at(std::size_t step) const;
  /// The day of the calendar, or else the period, that holds this step.
  Playback playback_at(std::size_t step) const;
};

/// The model's table of states. A named process has S, E, I and R in this order, where it has them.
/// Two things of a named process are not in its table: `Snapshot::self_loops`, and the reinfection
/// of SIS, by which a node that is infected as it recovers stays in I.
StateTable states_of(const Model& model);

/// The row of its process, but for a table with the `latency` and `waning` that the table has. Any
/// way of being infected again counts as waning.
ProcessRow traits_of(const Model& model);

/// Where the first cases start. `table` is the model's.
std::vector<Branch> first_states(const Model& model, const StateTable& table);

/// Calls `visit(i, w_ii, links into i)` for each node i in [first, last): the rows of W(step).
template <typename Visit>
void for_each_row(const Model& model, std::size_t step, std::size_t first, std::size_t last,
                  Visit&& visit) {
  std::span<const Link> links;
  std::span<const Link> loops;
  if (const Snapshot* snapshot = model.snapshot_at(step)) {
    links = snapshot->links;
    loops = snapshot->self_loops;
  }
  const auto is_before = [first](const Link& link) { return link.target < first; };
  auto link = std::partition_point(links.begin(), links.end(), is_before);
  auto loop = std::partition_point(loops.begin(), loops.end(), is_before);
  for (std::size_t node = first; node < last; ++node) {
    const auto row = link;
    while (link != links.end() && link->target == node) ++link;
    const bool replaced = loop != loops.end() && loop->target == node;
    const double self_loop = replaced ? (loop++)->weight : model.self_loops[node];
    visit(static_cast<Node>(node), self_loop, std::span<const Link>(row, link));
  }
}

/// Throws `InputError` unless the model keeps the promises above. Every computation calls it.
void require_valid(const Model& model);

}  // namespace transnn
