#include "plan/measures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/messages.hpp"
#include "model/probability.hpp"
#include "plan/best_orders.hpp"
#include "plan/clock.hpp"
#include "plan/node_values.hpp"
#include "settings/functions.hpp"
#include "settings/measure_keys.hpp"
#include "settings/members.hpp"
#include "support/hash.hpp"
#include "support/words.hpp"
#include "transnn/orders.hpp"

namespace transnn::program {
namespace {

// Each kind of trigger, with the keys that may stand beside it.
const std::vector<Named<std::vector<std::string>>>& trigger_kinds() {
  static const std::vector<Named<std::vector<std::string>>> all = {
      {"step"},
      {"enters", {"at_least", "per", "within"}},
      {"contact_enters", {"within", "found"}},
      {"state", {"at_least", "per"}}};
  return all;
}

// Reads the checked table of one measure.
struct MeasureReader {
  const Experiment& experiment;
  const NodeReader& read;
  const Model& model;
  const StateTable& states;
  const std::string& name;
  const Value& table;
  const Value& when = table["when"];

  std::string key(std::string_view part) const { return fmt::format("measures.{}.{}", name, part); }

  void note(std::string_view part, std::string_view remark) const {
    read.notices.push_back(fmt::format("{} {}", key(part), remark));
  }

  // Any span beyond the longest run acts alike.
  std::optional<std::size_t> steps(const Value& span, std::string_view part) const {
    if (span.is_null()) return std::nullopt;
    return std::min(whole_steps(from_value<Span>(span), read.step, key(part)), max_steps + 1);
  }

  Grouping groups(const Value& attribute, std::string_view part) const {
    if (attribute.is_null()) return {};
    return groups_by(read.network, expect<std::string>(attribute), key(part)).of_node;
  }

  State state(std::string_view kind) const {
    const std::string& given = expect<std::string>(when[kind]);
    if (const std::optional<State> found = find_state(states, given)) return *found;
    std::vector<std::string> known;
    for (const StateRow& row : states) known.push_back(row.name);
    refuse_key(key(fmt::format("when.{}", kind)),
               fmt::format("is {}, and the disease has no such state", files::excerpt(given)),
               {advice("use " + listed(known, "or"))});
  }

  std::string trigger_kind() const {
    if (when.is_null() || when == Value::Entries()) return "step";
    std::vector<std::string> kinds;
    for (const auto& kind : trigger_kinds()) {
      if (!when[kind.name].is_null()) kinds.push_back(kind.name);
    }
    if (kinds.size() != 1) {
      refuse_key(key("when"), fmt::format("is {}", toml_text(when)),
                 {advice("give it exactly one of step, enters, contact_enters and state")});
    }
    const std::vector<std::string>& allowed = *find_named(trigger_kinds(), kinds.front());
    for (const auto& entry : expect<Value::Entries>(when)) {
      if (entry.name == kinds.front() || std::ranges::count(allowed, entry.name) > 0) continue;
      refuse_key(key(fmt::format("when.{}", entry.name)),
                 fmt::format("does not go with {}", kinds.front()), {advice("remove it")});
    }
    return kinds.front();
  }

  Trigger trigger() const {
    if (names_function(when)) return function_of(experiment, key("when"), when, model.labels);
    const std::string kind = trigger_kind();
    if (kind == "step") return AtStep{steps(when["step"], "when.step").value_or(0)};
    const std::optional<std::size_t> within = steps(when["within"], "when.within");
    if (kind == "contact_enters") {
      const std::vector<double> found =
          read.layer_values(from_value<NodeValues>(when["found"]), key("when.found"), 1);
      return OnContactEntering{state(kind), within.value_or(1),
                               found.empty() ? std::vector{1.0} : found};
    }
    if (when["at_least"].is_null() && when["per"].is_null()) {
      if (kind == "enters" && !within) return OnEntering{state(kind)};
      refuse_key(key("when"), fmt::format("is {}, which lacks at_least", toml_text(when)),
                 {{{{key("when.at_least"), "1"}}, "to cover everybody from the first on"},
                  {{{key("when"), toml_text(Value::Entries{{"enters", when[kind]}})}},
                   "to cover each node as it enters the state"}});
    }
    const auto at_least = static_cast<std::size_t>(when["at_least"].number().value_or(1));
    if (kind == "state")
      return OnPrevalence{state(kind), at_least, groups(when["per"], "when.per")};
    return OnIncidence{state(kind), at_least, within, groups(when["per"], "when.per")};
  }

  std::vector<Node> by_word(const std::string& word, std::span<const Node> among,
                            std::size_t count) const {
    if (word == best_word) return order_nodes(model, Ordering::degree, among, count);
    std::vector<std::string> known = {std::string(best_word)};
    for (const auto& [its_word, ordering] : orderings) {
      known.emplace_back(its_word);
      if (word != its_word) continue;
      if (ordering == Ordering::random || ordering == Ordering::acquaintance) {
        note("order", "is one draw for all trajectories; sweep sampling.seed to see others");
      }
      return order_nodes(model, ordering, among, count, order_seed(experiment, name));
    }
    for (const Attribute& attribute : read.network.attributes) known.push_back(attribute.name);
    if (std::ranges::count(known, word) == 0) {
      refuse_key(key("order"), fmt::format("is {}, which is no order or attribute; {}",
                                           files::excerpt(word), suggestion(word, known)));
    }
    return highest_first(attribute_numbers(read.network, word, key("order")), among, count);
  }

  // `who` is in the order in which it was given.
  std::vector<Node> first_nodes(std::vector<Node> who, std::size_t count) const {
    const Value& order = table["order"];
    if (const auto* word = order.as<std::string>(); word != nullptr && !is_order_file(*word)) {
      return by_word(*word, who, count);
    }
    if (auto given = read.list(from_value<NodeSet>(order), key("order"))) {
      std::ranges::sort(who);
      std::erase_if(*given, [&](Node node) { return !std::ranges::binary_search(who, node); });
      who = std::move(*given);
    } else if (table["who"].is_null() || table["who"].as<Value::Entries>() != nullptr) {
      note("order", "is not set, so the nodes are taken in the order of their labels");
    }
    who.resize(std::min(count, who.size()));
    return who;
  }

  void add_budget(Measure& measure) const {
    auto* at_step = std::get_if<AtStep>(&measure.when);
    for (const char* part : {"budget", "order", "per_step"}) {
      if (table[part].is_null() || at_step != nullptr) continue;
      refuse_key(key(part), "needs a trigger with a step",
                 {{{{key("when"), "{ step = 0 }"}}}, advice("remove it")});
    }
    const auto budget = from_value<std::optional<std::size_t>>(table["budget"]);
    if (!budget && table["per_step"].is_null()) {
      if (table["order"].is_null()) return;
      refuse_key(key("order"), "has no effect without a budget",
                 {{{{key("budget")}}}, {{{key("per_step")}}}, advice("remove it")});
    }
    std::vector<Node> everybody(measure.who ? 0 : model.nodes());
    std::iota(everybody.begin(), everybody.end(), 0);
    at_step->order = first_nodes(measure.who.value_or(everybody), budget.value_or(model.nodes()));
    at_step->budget = at_step->order.size();
    at_step->per_step = from_value<std::optional<std::size_t>>(table["per_step"]);
    if (at_step->budget < budget) {
      note("budget", fmt::format("is {}, but who and order leave only {}", grouped(budget.value()),
                                 counted(at_step->order.size(), "node")));
    }
  }

  void add_links(Measure& measure) const {
    const Value& links = table["links"];
    measure.between = groups(links["between"], "links.between");
    const auto* layers = links.as<Value::List>();
    if (layers == nullptr) return;
    if (*layers == Value::List{"all"} && std::ranges::count(model.layer_names, "all") == 0) return;
    for (const Value& layer : *layers) {
      measure.layers.push_back(
          require_layer(read.network, expect<std::string>(layer), key("links")));
    }
  }

  Measure measure() const {
    Measure measure{.name = name,
                    .contacts = table["contacts"].number().value_or(1),
                    .susceptibility = table["susceptibility"].number().value_or(1),
                    .infectivity = table["infectivity"].number().value_or(1),
                    .who = read.list(from_value<NodeSet>(table["who"]), key("who")),
                    .coverage = table["coverage"].number().value_or(1),
                    .when = trigger(),
                    .delay = steps(table["delay"], "delay").value_or(0),
                    .lasts = steps(table["lasts"], "lasts")};
    add_links(measure);
    add_budget(measure);
    if (measure.who) std::ranges::sort(*measure.who);
    return measure;
  }
};

Value trigger_parts(const AtStep& when) {
  return Value::List{when.step, to_value(when.budget), to_value(when.per_step),
                     hash_of(when.order)};
}
Value trigger_parts(const OnEntering& when) { return when.state; }
Value trigger_parts(const OnContactEntering& when) {
  return Value::List{when.state, when.within, hash_of(when.found)};
}
Value trigger_parts(const OnPrevalence& when) {
  return Value::List{when.state, when.at_least, hash_of(when.groups)};
}
Value trigger_parts(const OnIncidence& when) {
  return Value::List{when.state, when.at_least, to_value(when.within), hash_of(when.groups)};
}
Value trigger_parts(const BatchFunction& /*when*/) { return {}; }

}  // namespace

std::vector<Measure> measures_of(const Experiment& experiment, const LoadedNetwork& loaded,
                                 const Model& model, Notices& notices) {
  std::vector<Measure> measures;
  if (experiment.measures.empty()) return measures;
  const NodeReader read{loaded.network, experiment.network.encoding, notices,
                        step_length(experiment, loaded)};
  const StateTable states = states_of(model);
  for (const auto& [name, table] : experiment.measures) {
    measures.push_back(MeasureReader{experiment, read, model, states, name, table}.measure());
  }
  return measures;
}

bool traces_contacts(const Experiment& experiment) {
  const auto traces = [](const Value::Entries* measures) {
    return measures != nullptr && std::ranges::any_of(*measures, [](const Named<Value>& measure) {
             return !measure.value["when"]["contact_enters"].is_null();
           });
  };
  return traces(&experiment.measures) ||
         std::ranges::any_of(experiment.scenarios, [&](const Named<Value>& scenario) {
           return traces(scenario.value["measures"].as<Value::Entries>());
         });
}

std::uint64_t measure_hash(const Measure& measure) {
  // A new member of `Measure` breaks this line, so that it cannot be forgotten here.
  const auto& [name, contacts, susceptibility, infectivity, layers, between, who, coverage, when,
               delay, lasts] = measure;
  return hash_of(pack_value(
      Value::List{name, contacts, susceptibility, infectivity, hash_of(layers), hash_of(between),
                  who ? Value(hash_of(*who)) : Value(), coverage, when.index(),
                  std::visit([](const auto& kind) { return trigger_parts(kind); }, when), delay,
                  to_value(lasts)}));
}

}  // namespace transnn::program
