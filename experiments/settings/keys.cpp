#include "settings/keys.hpp"

#include <algorithm>

#include "methods/policies.hpp"
#include "settings/members.hpp"

// A key has the name of its member of `Experiment`.
#define KEY(member, ...) \
  member_key(            \
      #member, +[](Experiment & keys) -> auto& { return keys.member; }, __VA_ARGS__)

namespace transnn::program {
namespace {

constexpr Limits unit_interval{0, 1};
constexpr Limits not_negative{.least = 0};
constexpr Limits step_count{1, max_steps};

template <typename Names>
std::vector<std::string> choices_of(const Names& names) {
  return {names.begin(), names.end()};
}

template <typename Rows>
std::vector<std::string> choices_of_rows(const Rows& rows) {
  std::vector<std::string> names;
  names.reserve(rows.size());
  for (const auto& row : rows) names.emplace_back(row.name);
  return names;
}

Key generator_key(const GeneratorKey& own, bool whole) {
  Key key{{.scope = Scope::generated}, "network." + std::string(own.name), own.meaning};
  key.kind = whole ? Kind::whole : Kind::number;
  key.get = [name = own.name, whole](const Experiment& experiment) -> Value {
    const auto found = experiment.network.parameters.find(name);
    if (found == experiment.network.parameters.end()) return {};
    const double number = found->second;
    const bool fits = whole && number == std::floor(number) && std::abs(number) < 0x1p63;
    return fits ? Value(static_cast<std::int64_t>(number)) : Value(number);
  };
  key.set = [name = std::string(own.name)](Experiment& experiment, const Value& value) {
    experiment.network.parameters.erase(name);
    if (!value.is_null()) experiment.network.parameters[name] = from_value<double>(value);
  };
  return key;
}

// A key that several generators share is whole only if it is so for all of them.
std::vector<Key> generator_keys() {
  std::vector<Key> all;
  for (const Generator& generator : generators()) {
    for (const GeneratorKey& own : generator.keys) {
      const auto known = std::find_if(all.begin(), all.end(),
                                      [&](const Key& key) { return key.leaf() == own.name; });
      if (known == all.end()) {
        all.push_back(generator_key(own, own.whole));
      } else if (!own.whole) {
        *known = generator_key({own.name, known->meaning}, false);
      }
    }
  }
  return all;
}

// clang-format off
std::vector<Key> source_keys() {
  return {
      KEY(network.file, "a network file, in any format", {.group = "network"}),
      KEY(network.links, "[[source, target, weight, time, end], ...], of which the last three are optional", {.group = "network"}),
      KEY(network.generator, "a family of networks", {.choices = choices_of_rows(generators()), .group = "network"}),
  };
}

std::vector<Key> network_keys() {
  using enum Scope;
  return {
      KEY(network.seed, "the generator's seed", {generated, not_negative}),
      KEY(network.weight_range, "[low, high]: draws each link's weight uniformly", {generated}),
      KEY(network.directed, "whether links act one way", {.scope = named_network, .unset = "what the file says, else false"}),
      KEY(network.transpose, "reverses every link, so that a matrix is the paper's w_ij", {file_or_links}),
      KEY(network.format, "the file's format", {file, {}, choices_of(network_formats), "", "detected"}),
      KEY(network.columns, "each column's role", {file, {}, choices_of(column_roles), "", "detected"}),
      KEY(network.weight_column, "the name of the column or attribute that is the weight, or - for none", {.scope = file, .unset = "detected"}),
      KEY(network.header, "whether the first row names the columns", {.scope = file, .unset = "detected"}),
      KEY(network.duplicates, "what becomes of a static link that is listed again", {file_or_links, {}, {"same", "sum", "max", "min", "mean"}, "", "same"}),
      KEY(network.node_list, "a file that lists every node, so that those without links count", {file_or_links}),
      KEY(network.lasting, "false makes a contact with a start and an end act once, at its start", {file_or_links}),
      KEY(network.dates, "how dates are written", {file, {}, choices_of(date_styles), "", "what the file's own dates show"}),
      KEY(network.timezone, "the zone of dates that name none, such as Europe/Paris or +01:00", {.scope = file, .unset = "UTC"}),
      KEY(network.duration_unit, "the unit of a column of durations", {file, {}, choices_of(duration_units), "", "what the column's name says"}),
      KEY(network.sentinels, "labels that stand for nobody; a row that names one gives no link", {file_or_links}),
      KEY(network.member, "the file in an archive, or the sheet of a workbook", {.scope = file, .unset = "the only one"}),
      KEY(network.decimal, "the decimal mark", {file, {}, choices_of(decimal_marks), "", "what the file shows"}),
      KEY(network.separator, "what parts a table's cells", {file, {}, choices_of(separators), "", "detected"}),
      KEY(network.window, "the length of a step, in the file's unit of time", {.limits = {.least = 0, .strict = true}, .unset = "the greatest common divisor of the times between contacts"}),
      KEY(network.start, "the time in the file at which step 0 begins", {.unset = "the earliest"}),
      KEY(network.end, "the time in the file at which the contacts' span ends", {.unset = "just after the last contact"}),
      KEY(network.repeat, "starts the contacts over after their end, which is otherwise an error"),
  };
}

std::vector<Key> other_keys() {
  using enum Scope;
  return {
      KEY(model.process, "the course of the disease"),
      KEY(model.steps, "T, the number of steps", {.limits = step_count, .unset = "a time-varying network's span"}),
      KEY(model.transmission, "t, the chance of infection for each link or contact", {.limits = unit_interval, .unset = "the weights are the probabilities"}),
      KEY(model.weights, "with transmission t, a link has the probability t, 1 - (1 - t)^weight or t x weight"),
      KEY(model.recovery, "the chance of recovering in a step: a number, a table by label or a node,value file", {.limits = unit_interval, .unset = "1 minus the self-loop"}),
      KEY(model.reinfection, "whether a node can recover and be infected again in one step", {no_immunity}),
      KEY(model.activation, "the chance that an exposed node becomes infected in a step, given as recovery is", {latency, unit_interval}),
      KEY(model.waning, "the chance that an immune node becomes susceptible in a step, given as recovery is", {waning, unit_interval}),
      KEY(initial.nodes, "the labels of the nodes that start infected", {.group = "initial"}),
      KEY(initial.probability, "each node's chance of starting infected: a number, a table by label or a node,value file", {any, unit_interval, {}, "initial"}),
      KEY(initial.count, "exactly this many random nodes start infected", {any, not_negative, {}, "initial"}),
      KEY(initial.immune, "the chance that a node starts immune if it does not start infected, given as probability is", {immunity, unit_interval, {}, "", "0"}),
      KEY(sampling.trajectories, "how many to sample", {any, {1, max_trajectories}, {}, "size", "100000"}),
      KEY(sampling.half_width, "instead, enough trajectories that no interval is wider than twice this", {any, {0, 0.5, true}, {}, "size"}),
      KEY(sampling.seed, "the seed of the trajectories", {any, not_negative}),
      KEY(sampling.confidence, "the chance that all intervals of a table hold at once", {any, {0, 1, true}}),
      KEY(validate.exact, "solves the exact chain; \"auto\" does where that is quick"),
      KEY(validate.bound, "a step,node,value file: your own upper bound, to be checked"),
      KEY(validate.require_bound, "makes the exit status 3 if that bound is violated"),
      KEY(validate.pair, "computes the pair bound; \"auto\" does unless it would take longer than the sampling and than 2 s"),
      KEY(validate.unproven, "shows and checks the bounds that are not proven for this experiment too"),
      KEY(control.beta, "a vaccination multiplies the links into its node by this, for one step", {any, unit_interval}),
      KEY(control.cost, "c, the cost of one infected node for one step; a vaccination costs 1", {any, {0, 1e100}}),
      KEY(control.policies, "the policies to compare", {.choices = choices_of_rows(policy_rows()), .unset = "by the size of the network"}),
      KEY(control.refine, "improves on the paper's rule by search"),
      KEY(control.look_ahead, "the steps that receding plans for", {.limits = step_count, .unset = "all that remain"}),
      KEY(control.schedule, "a step,node file: your own plan, for the policy schedule"),
      KEY(control.floor, "computes the floor under every policy's cost, wherever it is proven", {.unset = "true"}),
      KEY(output.every, "nodes.csv holds each this-many-th step, and the last", {any, {.least = 1}}),
      KEY(output.points, "keeps each point's own files in a sweep"),
      KEY(output.nodes, "false writes no nodes.csv, and a list of labels writes only those nodes"),
  };
}
// clang-format on

}  // namespace

const std::vector<Key>& keys() {
  static const std::vector<Key> all = [] {
    std::vector<Key> joined;
    for (const auto part : {source_keys, generator_keys, network_keys, other_keys}) {
      for (Key& key : part()) joined.push_back(std::move(key));
    }
    return joined;
  }();
  return all;
}

}  // namespace transnn::program

#undef KEY
