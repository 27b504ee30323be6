#include "settings/keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/words.hpp"
#include "transnn/generators.hpp"
#include "transnn/make_model.hpp"
#include "transnn/sampler.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

constexpr Limits unit_interval{0, 1};
constexpr Limits not_negative{.least = 0};
constexpr Limits step_count{1, max_steps};

std::vector<Key> network_source_keys() {
  std::vector<Key> all = {
      {"network.file", "a network file, in any format", Kind::path, {}, {}, {}, "network"},
      {"network.links", "[[source, target, weight], ...]", Kind::links, {}, {}, {}, "network"},
      {"network.generator", "a family of networks", Kind::choice, {}, {}, {}, "network"},
  };
  for (const Generator& generator : generators()) {
    all[2].choices.emplace_back(generator.name);
    for (const GeneratorKey& own : generator.keys) {
      const std::string name = fmt::format("network.{}", own.name);
      const Kind kind = own.whole ? Kind::whole : Kind::number;
      const auto known =
          std::find_if(all.begin(), all.end(), [&](const Key& key) { return key.name == name; });
      if (known == all.end()) {
        all.push_back({name, own.meaning, kind, {}, {}, {}, "", Scope::generated});
      } else if (known->kind != kind) {
        known->kind = Kind::number;
      }
    }
  }
  return all;
}

// clang-format off
std::vector<Key> fixed_keys() {
  using enum Kind;
  return {
      {"network.seed", "the generator's seed",
       whole, not_negative, {}, 1, "", Scope::generated},
      {"network.weight_range", "[low, high]: draws each link's weight uniformly",
       range, {}, {}, {}, "", Scope::generated},
      {"network.directed", "whether links act one way; by default, what the file says", flag},
      {"network.transpose", "reverses every link, so that a matrix is the paper's w_ij",
       flag, {}, {}, false, "", Scope::file_or_links},
      {"network.format", "by default, recognised from the content",
       choice, {}, {"edge-list", "matrix", "matrix-market", "graphml", "gexf", "gml", "pajek"},
       {}, "", Scope::file},
      {"network.columns", "each column's role; by default, detected",
       choices, {}, {"source", "target", "weight", "time", "direction", "-"}, {}, "", Scope::file},
      {"network.weight_column", "the name of the column or attribute that is the weight",
       text, {}, {}, {}, "", Scope::file},
      {"network.header", "whether the first row names the columns; by default, detected",
       flag, {}, {}, {}, "", Scope::file},
      {"network.duplicates", "what becomes of a static link that is listed again",
       choice, {}, {"same", "sum", "max", "min", "mean"}, {}, "", Scope::file_or_links},
      {"network.window", "file time per step; by default, the gaps' greatest common divisor",
       number, {.least = 0, .strict = true}},
      {"network.start", "the file time at which step 0 begins; by default, the earliest", number},
      {"network.repeat", "starts the contacts over after their end", flag, {}, {}, false},
      {"model.steps", "T; by default, a temporal network's span", whole, step_count},
      {"model.transmission", "per link or contact; without it, weights are the probabilities",
       number, unit_interval},
      {"model.weights", "how weights combine with transmission",
       choice, {}, {"ignore", "exposure", "scale"}, "ignore"},
      {"model.recovery", "a number, a table by label or a node,value file; else from self-loops",
       node_values, unit_interval},
      {"model.reinfection", "whether a node can recover and be infected again in one step",
       flag, {}, {}, true},
      {"initial.nodes", "the labels of the nodes that start infected",
       labels, {}, {}, {}, "initial"},
      {"initial.probability", "of starting infected: a number, a table by label or a file",
       node_values, unit_interval, {}, {}, "initial"},
      {"initial.count", "exactly this many random nodes start infected",
       whole, not_negative, {}, {}, "initial"},
      {"sampling.trajectories", "how many to sample",
       whole, {1, max_trajectories}, {}, 100'000, "size"},
      {"sampling.half_width", "instead, enough trajectories that every interval is this narrow",
       number, {0, 0.5, true}, {}, {}, "size"},
      {"sampling.seed", "of the trajectories", whole, not_negative, {}, 1},
      {"sampling.confidence", "at which all intervals hold at once",
       number, {0, 1, true}, {}, 0.999},
      {"validate.exact", "solves the 2^n chain; \"auto\" does where that is quick",
       flag_or_auto, {}, {}, "auto"},
      {"validate.bound", "a step,node,value file: your own upper bound, to be checked", path},
      {"validate.require_bound", "exits with status 3 if that bound is violated",
       flag, {}, {}, false},
      {"control.beta", "a vaccination multiplies the links into its node by this",
       number, unit_interval},
      {"control.cost", "c, of one infected node for one step; a vaccination costs 1",
       number, {0, 1e100}},
      {"control.policies", "those to compare",
       choices, {}, {"none", "mdp", "transnn", "receding", "infected", "degree", "schedule"}},
      {"control.refine", "improves on the paper's rule by search", flag, {}, {}, true},
      {"control.look_ahead", "the steps that receding plans for; by default, all that remain",
       whole, step_count},
      {"control.schedule", "a step,node file: your own plan, for the policy schedule", path},
      {"output.every", "nodes.csv holds each this-many-th step, and the last",
       whole, {.least = 1}, {}, 1},
      {"output.points", "keeps each point's own files in a sweep", flag, {}, {}, true},
  };
}
// clang-format on

std::string_view leaf_of(std::string_view name) { return name.substr(name.find('.') + 1); }

// The right word may be under the wrong table, so the words after the dot are compared too.
std::string key_suggestion(std::string_view name) {
  std::vector<std::string> names;
  std::vector<std::string> leaves;
  std::vector<std::string> siblings;
  for (const Key& key : keys()) {
    names.push_back(key.name);
    leaves.emplace_back(leaf_of(key.name));
    if (name.substr(0, name.find('.')) == key.table()) siblings.push_back(leaves.back());
  }
  const auto with_leaf = [&](std::string_view leaf) {
    std::vector<std::string> found;
    std::copy_if(names.begin(), names.end(), std::back_inserter(found),
                 [&](const std::string& known) { return leaf_of(known) == leaf; });
    return found;
  };
  std::vector<std::string> near = with_leaf(leaf_of(name));
  if (const auto sibling = nearest_name(leaf_of(name), siblings); near.empty() && sibling) {
    near = {fmt::format("{}.{}", name.substr(0, name.find('.')), *sibling)};
  }
  if (const auto leaf = nearest_name(leaf_of(name), leaves); near.empty() && leaf) {
    near = with_leaf(*leaf);
  }
  if (!near.empty()) return "did you mean " + listed(near, "or") + "?";
  if (!siblings.empty()) return "that table has " + listed(siblings, "and");
  return "keys are written table.key, and the tables are network, model, initial, sampling, "
         "validate, control, output and sweep";
}

}  // namespace

const std::vector<Key>& keys() {
  static const std::vector<Key> all = [] {
    std::vector<Key> joined = network_source_keys();
    for (Key& key : fixed_keys()) joined.push_back(std::move(key));
    return joined;
  }();
  return all;
}

const Key& find_key(std::string_view name, const Origin& origin) {
  for (const Key& key : keys()) {
    if (key.name == name) return key;
  }
  throw InputError(fmt::format("{}: unknown key {}; {}", origin.where, name, key_suggestion(name)));
}

}  // namespace transnn::program
