#include "settings/keys.hpp"

#include <algorithm>

#include "methods/policies.hpp"
#include "settings/disease_keys.hpp"
#include "settings/measure_keys.hpp"
#include "settings/members.hpp"
#include "settings/priors.hpp"

// A key has the name of its member of `Experiment`, and must say what it decides.
#define KEY(member, decides, ...)                                                         \
  member_key(                                                                             \
      #member, +[](Experiment & keys) -> auto& { return keys.member; }, Decides::decides, \
      __VA_ARGS__)
// The second member of an `either_key`.
#define OTHER_FORM(member) KEY(member, counts, "")

namespace transnn::program {
namespace {

constexpr Limits unit_interval{0, 1};
constexpr Limits not_negative{.least = 0};
constexpr Limits cost_limits{0, 1e100};
constexpr Limits step_count{1, max_steps};

std::vector<std::string> choices_of(std::span<const std::string_view> names) {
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
  key.decides = Decides::network;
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

Key columns_key(Key by_place) {
  Key key = either_key<Value::Entries>(Kind::choices, std::move(by_place),
                                       OTHER_FORM(network.named_columns));
  key.choices.insert(key.choices.end(), {"source.NAME", "target.NAME"});
  for (const std::string& role : key.choices)
    key.parts.push_back({{}, role, key.meaning, Kind::labels});
  return key;
}

Key time_key(Key number, const Key& text) {
  return either_key<std::string>(Kind::time, std::move(number), text);
}

Key span_key(Key number, const Key& text) {
  return either_key<std::string>(Kind::span, std::move(number), text);
}

Key may_be_empty(Key labels) {
  labels.kind = Kind::labels_or_none;
  return labels;
}

Key per_step(Key key) {
  key.per_step = true;
  return with_parts(std::move(key));
}

Key transmission_key(Key number) {
  return per_step(either_key<std::string, Value::Entries>(Kind::layer_values, std::move(number),
                                                          OTHER_FORM(model.transmission_values)));
}

Key step_values_key(Key file, const Key& table) {
  return either_key<Value::List, Value::Entries>(Kind::step_values, std::move(file), table);
}

Key by_node_key(Key number, const Key& values) {
  return with_parts(
      either_key<std::string, Value::Entries>(Kind::node_values, std::move(number), values));
}

Key own_policies_key(Key key) {
  key.parts = {{{}, std::string(any_name), key.meaning, Kind::step_values}};
  return key;
}

Key rows_key(Key key) {
  key.kind = Kind::rows;
  return key;
}

std::vector<std::string> policy_choices() {
  std::vector<std::string> names = choices_of_rows(policy_rows());
  names.push_back(std::string(own_prefix) + "NAME");
  return names;
}

// clang-format off
std::vector<Key> source_keys() {
  return {
      KEY(network.file, network, "a network file, in any format", {.group = "network", .detail = "Give one of file, links, generator and layers."}),
      KEY(network.links, network, "[[source, target, weight, time, end], ...], of which the last three are optional", {.group = "network"}),
      KEY(network.generator, network, "a family of networks", {.choices = choices_of_rows(generators()), .group = "network"}),
  };
}

std::vector<Key> reading_keys() {
  using enum Scope;
  return {
      KEY(network.seed, network, "the generator's seed", {generated, not_negative}),
      KEY(network.weight_range, network, "[low, high]: draws each link's weight uniformly, and changes no link", {generated}),
      KEY(network.directed, network, "whether links act one way", {.scope = named_network, .unset = "what the file says, else false"}),
      KEY(network.transpose, network, "reverses every link, so that a matrix is the paper's w_ij", {file_or_links}),
      KEY(network.bipartite, network, "whether sources and targets are two kinds of node, labelled L... and R...", {.scope = file, .unset = "what the file says, else false"}),
      KEY(network.format, network, "the file's format", {file, {}, choices_of(network_formats), "", "detected"}),
      KEY(network.member, network, "the file in an archive, the sheet of a workbook, or one of several graphs", {.scope = file, .unset = "the only one"}),
      KEY(network.encoding, network, "the encoding of the file, of node_list and of node,value files, such as windows-1252", {.scope = file, .unset = "XML's declaration, else UTF-8", .detail = "A byte-order mark overrules it."}),
      KEY(network.separator, network, "what separates a table's cells", {file, {}, choices_of(separators), "", "detected"}),
      KEY(network.decimal, network, "the decimal mark", {file, {}, choices_of(decimal_marks), "", "what the file shows", "The other mark then groups thousands."}),
      KEY(network.title_rows, network, "how many rows stand above the header, or above the first link", {file, not_negative, {}, "", "detected"}),
      KEY(network.header, network, "whether the first row names the columns", {.scope = file, .unset = "detected"}),
      columns_key(KEY(network.columns, network, "a list of each column's role, or a table of each role's name in the header", {file, {}, choices_of(column_roles), "", "detected",
          R"(Write ["source", "target", "-", "time"] or { source = "departure", target = "destination", time = ["date", "clock"] }. Other columns are skipped.)"})),
      KEY(network.weight_column, network, "the name of the column or attribute that is the weight, or - for none", {.scope = file, .unset = "detected"}),
      KEY(network.layer_column, network, "the name of the column or attribute that is a link's layer, or - for none", {.scope = file, .unset = "one that is called layer"}),
      KEY(network.duplicates, network, "what becomes of a link, or a contact at one time, that is listed again", {file_or_links, {}, choices_of(duplicate_rules), "", "same for links, keep for contacts"}),
      KEY(network.node_list, network, "a file that lists every node, so that those without links count; its other columns are attributes", {named_network}),
      KEY(network.attributes, network, "the names of the columns of node_list beside its labels, or - to skip one", {.scope = named_network, .unset = "those of its header"}),
      KEY(network.sentinels, network, "labels that stand for nobody; a row that names one gives no link", {.scope = file_or_links, .detail = "An empty list says that every label is a node."}),
      KEY(network.incomplete, network, "reads a file that has fewer links or nodes than it declares", {file_or_links}),
  };
}

std::vector<Key> time_keys() {
  using enum Scope;
  return {
      KEY(network.dates, network, "how dates are written", {file, {}, choices_of(date_styles), "", "what the file's own dates show"}),
      KEY(network.timezone, network, "the zone of dates that name none, such as Europe/Paris or +01:00", {.scope = file, .unset = "a GEXF file's own, else UTC"}),
      KEY(network.overnight, network, "whether a time of day that is earlier than the one before it is on the next day", {.scope = file, .unset = "only the end of a contact of up to 12 hours"}),
      KEY(network.time_unit, network, "the unit of times that are plain numbers", {file_or_links, {}, choices_of(duration_units), "", "what the column's name says"}),
      KEY(network.duration_unit, network, "the unit of durations that are plain numbers", {file, {}, choices_of(duration_units), "", "what the column's name says"}),
      KEY(network.lasting, network, "false makes a contact with a start and an end act once, at its start", {file_or_links}),
      time_key(KEY(network.window, counts, R"(the length of a step, in the file's unit of time or as text such as "1 h")", {.limits = {.least = 0, .strict = true}, .unset = "a day for dates without a time of day, 1 for step numbers, else needed",
          .detail = "Dates count in seconds. A static network refuses all keys for times."}), OTHER_FORM(network.window_text)),
      time_key(KEY(network.start, counts, "the time or date at which step 0 begins", {.unset = "the earliest"}), OTHER_FORM(network.start_text)),
      time_key(KEY(network.end, counts, "the time or date at which the contacts are cut off", {.unset = "the end of the last step with a contact"}), OTHER_FORM(network.end_text)),
      KEY(network.calendar, counts, "the record's days in the order in which they repeat, where 0 is a day without contacts", {.limits = {0, max_steps}, .detail = "Day 1 begins at network.start. [1, 2, 1, 2, 1, 0, 0] makes weeks of two recorded days."}),
      KEY(network.repeat, counts, "starts the contacts over after their end, which is otherwise an error", {.detail = "Where window is needed, this needs end."}),
  };
}

// A layer takes the keys that say which network is loaded, but for those of the whole.
std::vector<Key> layer_keys() {
  Key layers = KEY(network.layers, network, "a file for each layer, such as home and school", {.group = "network",
      .detail = R"(A layer may also be a table of this table's keys, such as { file = "school.csv", directed = true } or { generator = "ring", nodes = 100 }. Keys beside layers hold for all.)"});
  Key layer{{}, std::string(any_name), layers.meaning, Kind::path};
  for (const auto part : {source_keys, generator_keys, reading_keys, time_keys}) {
    for (Key& key : part()) {
      const std::string leaf(key.leaf());
      if (key.decides != Decides::network || leaf == "node_list" || leaf == "attributes" || leaf == "layer_column") continue;
      key.name = leaf;
      key.fallback = {};
      layer.parts.push_back(std::move(key));
    }
  }
  layers.parts = {std::move(layer)};
  return {layers};
}

std::vector<Key> model_keys() {
  using enum Scope;
  return {
      KEY(model.process, counts, "the course of the disease", {.scope = named_process, .choices = choices_of_rows(processes), .group = "disease"}),
      states_key(KEY(model.states, counts, "in place of process, a table of up to 16 states", {.group = "disease",
          .detail = "A state may have caught, susceptibility, infectivity, period and next. caught and next are a state's name, or a table of names and probabilities. Nodes start in the state S."})),
      span_key(KEY(model.steps, counts, R"(T, the number of steps, or a span such as "120 days")", {.limits = step_count, .unset = "a time-varying network's span", .detail = "A static network needs it."}), OTHER_FORM(model.steps_text)),
      KEY(model.step_length, results, R"(the length of a step, such as "1 day", by which spans and chances per day become steps)", {.unset = "network.window, where the times have a unit"}),
      transmission_key(KEY(model.transmission, counts, "t, the chance of infection for each link in a step, or for each contact", {.limits = unit_interval, .unset = "the weights are the probabilities",
          .detail = R"(It may be text such as "0.1 per day", or differ by layer: { by = "layer", values = { home = 0.1, school = 0.02 } }.)"})),
      KEY(model.weights, counts, "with transmission t, a link has the probability t, 1 - (1 - t)^weight or t x weight"),
      per_step(KEY(model.recovery, counts, "the chance of recovering in a step: a value by node, or a word", {named_process, unit_interval, {std::string(self_loops_word)}, "recovery", "needed, unless every node has a self-loop and not all are 1",
          R"(With "self-loops" it is 1 minus the weight of the node's self-loop, and 1 for a node without one. Any other value drops the self-loops.)"})),
      KEY(model.reinfection, counts, "for SIS, whether a node can recover and be infected again in one step", {no_immunity}),
      per_step(KEY(model.activation, counts, "for SEIR and SEIRS, the chance that an exposed node becomes infected in a step: a value by node", {latency, unit_interval, {}, "activation"})),
      per_step(KEY(model.waning, counts, "for SIRS and SEIRS, the chance that an immune node becomes susceptible in a step: a value by node", {waning, unit_interval, {}, "waning"})),
      period_key(KEY(model.infectious_period, counts, "in place of recovery, how long a node is infected", {.scope = named_process, .group = "recovery",
          .detail = R"(A period is a number of steps, a span, a list of the probabilities of 1, 2, 3, ... steps, or a table such as { distribution = "gamma", mean = "4 days", sd = "1 day" }. The other distributions are lognormal, and geometric, which has no sd. SIS then has no reinfection.)"})),
      period_key(KEY(model.latent_period, counts, "in place of activation, the period for which a node is exposed", {.scope = latency, .group = "activation"})),
      period_key(KEY(model.immune_period, counts, "in place of waning, the period for which a node is immune", {.scope = waning, .group = "waning"})),
      KEY(model.susceptibility, counts, "a value by node that multiplies the links into it, and its importation", {.limits = factor_limits, .unset = "1",
          .detail = R"(A value by node is a number, a table by label, a node,value file, or a table by attribute such as { by = "role", values = { NUR = 2 }, default = 1 }. With by alone, the attribute's own numbers are the values.)"}),
      KEY(model.infectivity, counts, "a value by node that multiplies the links out of it", {.limits = factor_limits, .unset = "1"}),
      KEY(model.mixing, counts, "multiplies the links from one group of nodes to another", {.limits = factor_limits, .detail = R"(With { by = "role", values = { NUR = { PAT = 3 } } }, the links from NUR to PAT have the factor 3. All others have default, or else 1.)"}),
      KEY(model.transmission_factor, counts, "a list or a step,value file that multiplies every link at that step", {.limits = factor_limits, .unset = "1", .detail = "A list repeats. A step that has no row in the file has 1."}),
      per_step(KEY(model.importation, counts, "the chance of infection from outside in a step: a value by node", {.limits = unit_interval, .unset = "0", .detail = "With it, nobody need start infected."})),
      may_be_empty(KEY(initial.nodes, counts, "the labels of the nodes that start infected", {.group = "initial", .detail = R"(Give one of nodes, probability and count. Labels are text, so 7 and "7" are one node, and "007" is another.)"})),
      KEY(initial.probability, counts, "each node's chance of starting infected: a value by node", {any, unit_interval, {}, "initial", "", "Nodes start independently, and one that is left out has 0."}),
      KEY(initial.count, counts, "exactly this many random nodes start infected", {any, not_negative, {}, "initial", "", "They are drawn afresh for each trajectory, among the nodes whose initial.immune is below 1. Some bounds are then not proven."}),
      KEY(initial.among, counts, "the set of nodes from which count draws", {.unset = "all", .detail = R"(A set of nodes is a list of labels, a file of them, or attributes to match, such as { role = ["NUR", "MED"], ward = "A" }.)"}),
      KEY(initial.state, counts, "the state in which the first cases start", {.unset = "I for a named process, and else where S's caught leads"}),
      KEY(initial.immune, counts, "the chance that a node starts immune if it does not start infected, given as probability is", {immunity, unit_interval, {}, "", "0", "A table or file must not give 1 to a node that starts infected for certain."}),
  };
}

std::vector<Key> method_keys() {
  using enum Scope;
  return {
      KEY(sampling.trajectories, results, "how many epidemics to sample", {any, {1, max_trajectories}, {}, "size", "100000", "Given tests or counts, only some of them are kept, and by default there are more where that is quick."}),
      KEY(sampling.half_width, results, "instead, enough trajectories that no interval of nodes.csv is wider than twice this", {any, {0, 0.5, true}, {}, "size", "", "The number is worked out before sampling, for the worst case of a probability of one half."}),
      KEY(sampling.seed, counts, "the seed of the trajectories", {.limits = not_negative, .detail = "A generator has its own, network.seed."}),
      KEY(sampling.confidence, results, "the chance that all intervals of one kind hold at once", {.limits = {0, 1, true}, .detail = "The infection probabilities of all nodes at all steps are one kind, for example. A table may hold several kinds."}),
      KEY(sampling.particles, counts, "given tests or counts: the particles of one filter; with 1, each trajectory is accepted or rejected on its own", {.limits = {1, max_particles}, .unset = "chosen by a pilot"}),
      KEY(sampling.effective_draws, results, "the effective draws from the posterior that a fit goes on to", {.limits = {1, 1e6}, .unset = "1000"}),
      KEY(validate.exact, results, R"(solves the exact chain; "auto" does where that is quick)", {.detail = "Quick is under 2 s for each policy, or less than the policy mdp takes. A sweep's points share the 2 s, but each may take as long as its sampling. These times come from a formula, so every machine chooses alike."}),
      step_values_key(KEY(validate.bound, results, "a step,node,value file: your own upper bound, to be checked", {.detail = "It may also be a list with a row of the nodes' values for each step, or a table of lists by label; nan is not checked."}), OTHER_FORM(validate.bound_table)),
      KEY(validate.require_bound, results, "makes the exit status 3 if that bound is violated"),
      KEY(validate.pair, results, R"(computes the pair bound; "auto" does unless it would take longer than the sampling and than 2 s)", {.detail = "A sweep's points share the 2 s."}),
      KEY(validate.renewal, results, R"(computes the renewal bound; "auto" does so for a disease with periods, unless it would take longer than the sampling and than 2 s)"),
      KEY(validate.message, results, R"(computes the message-passing bound; "auto" leaves it out only for a disease with periods, by the same rule)"),
      KEY(validate.bounds, results, "false computes no bound, radius or threshold", {.detail = "The exact chain and validate.bound are still checked."}),
      KEY(validate.unproven, results, "shows and checks the bounds that are not proven for this experiment too"),
      by_node_key(KEY(control.beta, counts, "a dose multiplies every link into its node by this, for one step; that includes the self-loop, so a dose also cures", {.limits = unit_interval, .detail = "With beta and cost, a run compares vaccination policies. Each may be a value by node."}), OTHER_FORM(control.beta_values)),
      by_node_key(KEY(control.cost, counts, "c, the cost of one infected node for one step: a value by node", {any, cost_limits}), OTHER_FORM(control.cost_values)),
      KEY(control.dose_cost, counts, "the cost of a dose: a value by node", {.limits = cost_limits, .unset = "1"}),
      KEY(control.terminal_cost, counts, "the cost of being infected at step T: a value by node", {.limits = cost_limits, .unset = "0", .detail = "With it, a dose at step T - 1 can pay too."}),
      KEY(control.budget, counts, "the most doses in one step", {.limits = {0, max_nodes}, .unset = "no limit", .detail = "infected and ring then take the nodes whose dose averts most risk. A schedule or a function of your own that gives more is refused."}),
      KEY(control.risk, counts, "theta; above 0, mdp minimises log E exp(theta x cost) / theta in place of the mean cost", {.limits = cost_limits, .detail = "The optimum in summary.json is then that value. About 1 over the standard deviation of the cost is a fair first theta."}),
      KEY(control.delay, counts, "the steps, or the span, by which a feedback policy's view of the state is late", {.limits = {0, max_steps}, .detail = "Until then it sees step 0. The policies are solved as if there were no delay."}),
      KEY(control.policies, counts, "the policies to compare", {.choices = policy_choices(), .unset = "by the process and the size of the network",
          .detail = "For SIS these are none, transnn, ring and index, with mdp and receding up to 10 nodes, and infected and degree above. With immunity they are none, infected and ring, and those that are derived for SIS are refused. schedule joins them if control.schedule is set, and so do those of control.own, which are listed as own.NAME."}),
      KEY(control.refine, counts, "lets transnn and receding improve on the paper's rule by search"),
      span_key(KEY(control.look_ahead, counts, "the steps, or the span, that receding plans for", {.limits = step_count, .unset = "all that remain"}), OTHER_FORM(control.look_ahead_text)),
      step_values_key(KEY(control.schedule, counts, "a step,node file: your own doses, for the policy schedule", {.detail = "It may also hold 0 and 1 as validate.bound holds its values."}), OTHER_FORM(control.schedule_table)),
      own_policies_key(KEY(control.own, counts, "policies of your own by name, each a schedule in any form of control.schedule", {.detail = "In Python, policies=[{\"mine\": f}] puts a function f(step, states), an array or a solution here.", .is_section = true})),
      KEY(control.design, counts, "model and network keys that replace or join the experiment's own in the model on which the policies are solved", {
          .detail = "Write design.model.transmission = 0.1. The policies are judged on the experiment's own model, and none is called optimal. The design has the same steps and process. Its network takes the nodes and attributes that it lacks from the experiment's.", .is_section = true}),
      KEY(control.floor, results, "computes the floor under every policy's cost, wherever it is proven", {.unset = "true"}),
      span_key(KEY(output.every, results, "with m steps, or such a span, nodes.csv holds the steps 0, m, 2m and so on, and the last", {.limits = {.least = 1}, .detail = "The checks cover every step of output.resolution, unless those times the nodes are above 10^8 and there is no validate.bound. Single nodes are then counted and checked only at these steps."}), OTHER_FORM(output.every_text)),
      KEY(output.resolution, results, "like every, but for every table and check, steps.csv included", {.limits = {.least = 1}, .detail = "Incidence is summed between the rows, and peaks stay exact. A policy's own plan keeps every step."}),
      KEY(output.capacity, results, "a number of nodes; each policy or scenario gets over_capacity, the chance that more are ever infected at once", {.limits = not_negative}),
      KEY(output.example, results, "the trajectory, numbered from 0, that example.csv and the report show under each policy", {.limits = {0, max_trajectories - 1}, .unset = "the first that lasts to step T without control",
          .detail = "There is an example for SIS on up to 50 nodes. If none of the first 4,096 trajectories lasts, it is the first that lasts longest."}),
      KEY(output.points, results, "keeps each point's own files in a sweep"),
      KEY(output.nodes, results, "false writes no nodes.csv, and a list of labels writes only those nodes", {.detail = "The checks still cover all nodes. With false, a table of over 10^8 cells is thinned to about 2 x 10^7."}),
      KEY(output.per_trajectory, counts, "true, or a number of trajectories: trajectories.csv gets a row for each", {.limits = not_negative, .detail = "A number takes the first so many. Under given.final_size, only those of them that meet it are written."}),
      KEY(output.events, counts, "likewise for events.csv, which gets a row for each change of state", {.limits = not_negative}),
      KEY(output.curves, counts, "likewise for curves.csv, with the number infected over time", {.limits = not_negative, .unset = "those of events and per_trajectory", .detail = "Unless it is set, it takes of per_trajectory's only the first 100, or as many as make 10^6 rows of steps.csv."}),
      KEY(output.groups, counts, "an attribute of the nodes: groups.csv gets the prevalence and the attack rate for each of its values"),
      KEY(output.transmissions, counts, "records who infects whom, the generations and the reproduction number"),
      KEY(output.take_off, results, "the least final size that counts as taking off: a number of nodes, or a share below 1", {.limits = {.least = 0, .strict = true}, .unset = "a tenth of the nodes beyond the first cases; for SIS, to spread and last to step T"}),
      KEY(given.final_size, counts, "counts only the trajectories in which at least so many nodes, or this share below 1, are ever infected", {.limits = {.least = 0, .strict = true},
          .detail = "The baseline picks them for all scenarios, and the uncontrolled epidemic for all policies. No bound, floor or exact chain is then computed."}),
      rows_key(KEY(given.tests, counts, "a step,node,result file of positive and negative results, or a list of such rows", {.detail = "Every table is then conditional on them. Dates or times may stand in place of steps."})),
      KEY(given.sensitivity, counts, "the chance that a test is positive in a state that it detects", {.limits = unit_interval, .unset = "1"}),
      KEY(given.specificity, counts, "the chance that it is negative in any other", {.limits = unit_interval, .unset = "1"}),
      KEY(given.detects, counts, "the states that a test detects", {.unset = "those that transmit"}),
      rows_key(KEY(given.counts, counts, "a step,count file, or a list of such rows", {.detail = "Every table is then conditional on them. Dates or times may stand in place of steps. A count that is empty is not known."})),
      KEY(given.counted, counts, "incidence, for the new cases since the row before, or the name of a state", {.unset = "incidence", .detail = "The first row counts the new cases since step 0, without the first cases."}),
      KEY(given.reporting, counts, "a count has this mean, times the true number", {.limits = {0, 1e3, true}, .unset = "1"}),
      KEY(given.noise, counts, "the law of a count", {.choices = choices_of(names_of(Noise{})), .unset = "poisson"}),
      KEY(given.dispersion, counts, "k, by which the negative binomial has the variance mean + mean^2 / k", {.limits = {0, 1e9, true}}),
      KEY(given.offset, counts, "the steps, or the span, from the first case to step 0 of the tests and counts", {.limits = {0, max_steps}, .unset = "0", .detail = "On a static network, their earliest date is their step 0. The results have the model's steps."}),
      fit_key(KEY(fit, results, "for transnn fit: up to four numeric keys, each with a uniform prior", {.detail = R"(Write "model.transmission" = { from = 0.01, to = 0.3, scale = "log" }. The ends may be spans, or chances per day.)", .is_section = true})),
  };
}
// clang-format on

}  // namespace

const std::vector<Key>& keys() {
  static const std::vector<Key> all = [] {
    std::vector<Key> joined;
    for (const auto part : {source_keys, layer_keys, generator_keys, reading_keys, time_keys,
                            model_keys, method_keys}) {
      for (Key& key : part()) joined.push_back(std::move(key));
    }
    std::ranges::find(joined, "control.design", &Key::name)->parts = {
        changes_to("model", joined), changes_to("network", joined)};
    add_measure_keys(joined);
    for (Key& key : joined) key.row = key.name;
    return joined;
  }();
  return all;
}

}  // namespace transnn::program

#undef KEY
#undef OTHER_FORM
