#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/error.hpp"
#include "transnn/model.hpp"
#include "transnn/network.hpp"
#include "transnn/table.hpp"

namespace transnn {

/// The most steps that a model may have.
inline constexpr std::size_t max_steps = 10'000'000;

/// The largest factor that a node, a pair of groups or a step may put on a link.
inline constexpr double max_factor = 1e9;

/// How a link's weight and the `transmission` t give its probability.
enum class Weights {
  ignore,    ///< t
  exposure,  ///< 1 - (1 - t)^weight
  scale,     ///< t * weight
};

/// The value of model.recovery that stands for `ModelSettings::recovery_from_self_loops`.
inline constexpr std::string_view self_loops_word = "self-loops";

/// Multiplies each link by a factor for the groups of its two ends.
struct Mixing {
  /// Each node's group. Empty: there is no such factor.
  Grouping groups{};
  /// A row for each group as the source, and a column for each as the target.
  Table<double> factors{};
};

/// What turns a network into a process.
struct ModelSettings {
  /// T. Required for a static network; a temporal one defaults to its span.
  std::optional<std::size_t> steps{};
  /// For each link or contact. Absent: the weights are the probabilities.
  std::optional<double> transmission{};
  Weights weights = Weights::ignore;
  /// One value for all nodes, or one for each. Empty: the self-loops give w_ii, if every node has
  /// one and not all are 1.
  std::vector<double> recovery{};
  bool reinfection = true;
  Initial initial{};
  /// The network's time per step. Required unless there is an `implied_window`.
  std::optional<double> window{};
  /// The network's time at which step 0 begins. Default: the earliest.
  std::optional<double> start{};
  /// Starts the contacts over after their end; without it, running past the end is an error. It
  /// needs `end` unless there is an `implied_window`.
  bool repeat = false;
  Process process = Process::sis;
  /// One value for all nodes, or one for each. A process needs those that it uses, and no other.
  std::vector<double> activation{};
  std::vector<double> waning{};
  /// The network's time at which its contacts are cut off; a step that it cuts still counts.
  /// Default: the end of the last step that has a contact.
  std::optional<double> end{};
  /// With no `recovery`, takes w_ii from the self-loops whatever they are, and 0 for a node that
  /// has none.
  bool recovery_from_self_loops = false;
  /// In place of `transmission`: one for each of `Network::layer_names`.
  std::vector<double> layer_transmission{};
  /// These multiply the links into a node and out of it. One value for all nodes, or one for each.
  /// Empty: 1.
  std::vector<double> susceptibility{};
  std::vector<double> infectivity{};
  Mixing mixing{};
  /// Multiplies every link at that step. After its end it starts over, or else is 1.
  std::vector<double> transmission_factor{};
  bool factor_repeats = true;
  /// The chance of infection from outside in a step, for all nodes or for each. Empty: 0.
  std::vector<double> importation{};
  /// As in `Model`. With `states`, which replace `process`, no `recovery` is needed and the
  /// self-loops are dropped.
  StateTable states{};
  std::vector<Measure> measures{};
  /// Sets `Model::has_link_factors` even if this model needs none, so that it can share its draws
  /// with one that does.
  bool force_link_factors = false;
  /// For a named process, each in place of `activation`, `recovery` or `waning`. SIS with a period
  /// has no reinfection.
  Period latent_period{};
  Period infectious_period{};
  Period immune_period{};
  /// The record's days in the order in which they repeat, whatever `repeat` is. Day 1 begins at
  /// `start`, and the days follow the clocks of the network's zone. `steps` defaults to one round.
  Calendar calendar{};
  /// A link whose transmission or factors are 0 stays in the model, with a weight too small for any
  /// draw, so that tracing finds it. It is implied where one of `measures` traces contacts.
  bool keep_idle_links = false;
};

/// Exactly these nodes start infected. Throws `InputError` for an unknown label.
Initial initial_nodes(const Network& network, std::span<const std::string> labels);
/// Each node starts infected independently. Throws `InputError` outside [0, 1].
Initial initial_probability(const Network& network, double probability);
/// Exactly `count` random nodes start infected. Throws `InputError` if there are not so many.
Initial initial_count(const Network& network, std::size_t count);
/// The same, drawn `among` these distinct nodes.
Initial initial_count(const Network& network, std::size_t count, std::span<const Node> among);

/// Whether a state, step or measure multiplies the links, or `force_link_factors` is set.
bool needs_link_factors(const ModelSettings& settings);

struct TimeRange {
  double first = 0;
  double last = 0;
};

/// The earliest and the latest finite time at which a contact starts or ends.
TimeRange recorded_span(const Network& network);

/// The length of a step where the times give it: a day for dates without a time of day, and 1 for
/// step numbers, which are whole numbers that fill at least half of their range.
std::optional<double> implied_window(const Network& network);

/// A round length of a step that gives at most about a thousand steps.
double suggested_window(const Network& network);

/// What `make_model` would ask for, since neither the network nor `settings` says it.
std::vector<Refusal> run_needs(const Network& network, const ModelSettings& settings);

/// How many steps of length `window`, from the time `start` on, reach `end`, or else hold all of a
/// temporal network's contacts. It may be far past `max_steps`, and is below 1 if they end before
/// `start`.
double count_steps(const Network& network, double window, double start,
                   std::optional<double> end = {});

/// `settings` with `steps`, and for a temporal network `window` and `start`, filled in.
/// Throws `InputError`.
ModelSettings resolve_steps(const Network& network, ModelSettings settings);

/// Builds the process, and appends what it assumed or dropped to `notices`. Contacts of one pair
/// within one step compound as 1 - prod(1 - w). A contact that lasts has the probability w in each
/// step that it fills, and 1 - (1 - w)^f in one of which it covers the share f. The factors of
/// the nodes and the mixing multiply the result, in each layer on its own. Throws `InputError`.
Model make_model(const Network& network, const ModelSettings& settings,
                 std::vector<std::string>* notices = nullptr);

}  // namespace transnn
