// The tables of features and methods. docs/appendix/proofs.md justifies each method's list.

#include "transnn/features.hpp"

#include <algorithm>
#include <array>

#include "base/work.hpp"
#include "transnn/bounds.hpp"
#include "transnn/error.hpp"

namespace transnn {
namespace {

bool links_vary(const Model& model) {
  const std::vector<double> first = self_loops_at(model, 0);
  for (std::size_t step = 1; step < std::min(model.steps, model.period); ++step) {
    if (model.snapshot_at(step) == model.snapshot_at(step - 1)) continue;
    if (!std::ranges::equal(links_at(model, step), links_at(model, 0))) return true;
    if (self_loops_at(model, step) != first) return true;
  }
  return false;
}

bool is_fixed(const Measure& measure) { return std::holds_alternative<AtStep>(measure.when); }

// A baseline has `has_link_factors` for its scenarios' sake, and may have no factor itself.
bool factors_matter(const Model& model) {
  if (!model.has_link_factors) return false;
  if (!model.states.empty() || !model.measures.empty() || !model.transmission_factor.empty())
    return true;
  const auto is_above_one = [](const Link& link) { return link.weight > 1; };
  const auto is_one_pair = [](const Link& one, const Link& other) {
    return one.source == other.source && one.target == other.target;
  };
  return std::ranges::any_of(model.snapshots, [&](const Snapshot& snapshot) {
    return std::ranges::any_of(snapshot.links, is_above_one) ||
           std::ranges::adjacent_find(snapshot.links, is_one_pair) != snapshot.links.end();
  });
}

// clang-format off
constexpr auto all_features = std::to_array<FeatureRow>({
    {Feature::measures, "measures", "there are measures",
     [](const Model& model) { return !model.measures.empty(); }},
    {Feature::reactive_measures, "reactive_measures", "a measure reacts to the epidemic",
     [](const Model& model) { return !std::ranges::all_of(model.measures, is_fixed); }},
    {Feature::own_states, "own_states", "the disease has a table of states",
     [](const Model& model) { return model.process == Process::table; }},
    {Feature::periods, "periods", "the disease has periods or a first state of its own",
     [](const Model& model) { return !model.states.empty() || model.initial.state.has_value(); }},
    {Feature::importation, "importation", "infections come from outside",
     [](const Model& model) { return !model.importation.empty(); }},
    {Feature::step_factor, "step_factor", "the transmission has a factor by step",
     [](const Model& model) { return !model.transmission_factor.empty(); }},
    {Feature::link_factors, "link_factors", "states, steps or measures multiply the links", factors_matter},
    {Feature::repeated_infection, "repeated_infection", "a node can be infected more than once",
     [](const Model& model) { return traits_of(model).waning || !row_of(model.process).immunity; }},
    {Feature::immunity, "immunity", "nodes can be immune",
     [](const Model& model) { return row_of(model.process).immunity; }},
    {Feature::latency, "latency", "the process has an exposed state",
     [](const Model& model) { return traits_of(model).latency; }},
    {Feature::waning, "waning", "immunity wanes",
     [](const Model& model) { return traits_of(model).waning; }},
    {Feature::immune_start, "immune_start", "some nodes start immune",
     [](const Model& model) { return !model.initial.immune.empty(); }},
    {Feature::no_reinfection, "no_reinfection", "an infected node cannot be reinfected as it recovers",
     [](const Model& model) { return !model.reinfection && !row_of(model.process).immunity; }},
    {Feature::dependent_start, "dependent_start", "the start is dependent",
     [](const Model& model) { return !model.initial.independent(); }},
    {Feature::varying_links, "varying_links", "the network varies in time", links_vary},
});
// clang-format on

constexpr Features any_sis{Feature::repeated_infection, Feature::no_reinfection,
                           Feature::dependent_start, Feature::varying_links};
/// On the same draws, these processes infect a subset of the nodes that SIS with reinfection does.
constexpr Features within_sis{Feature::repeated_infection, Feature::no_reinfection,
                              Feature::immunity,           Feature::waning,
                              Feature::immune_start,       Feature::varying_links};
/// These only change the chances of links, or add one from outside.
constexpr Features with_factors = within_sis.with(Feature::measures)
                                      .with(Feature::importation)
                                      .with(Feature::step_factor)
                                      .with(Feature::link_factors);
constexpr Features any_process = within_sis.with(Feature::dependent_start).with(Feature::latency);
constexpr Features any_table = any_process.with(Feature::measures)
                                   .with(Feature::reactive_measures)
                                   .with(Feature::own_states)
                                   .with(Feature::periods)
                                   .with(Feature::importation)
                                   .with(Feature::step_factor)
                                   .with(Feature::link_factors);

constexpr auto all_methods = std::to_array<MethodRow>({
    {Method::transnn_bound, "the TransNN bound", with_factors},
    {Method::linear_bound, "the linear bound", with_factors.with(Feature::dependent_start)},
    {Method::pair_bound, "the pair bound", within_sis.with(Feature::dependent_start)},
    // `why_message_is_unproven` admits more, by the shape of the table and of the network.
    {Method::message_bound,
     "the message-passing bound",
     {Feature::immunity, Feature::latency, Feature::immune_start, Feature::periods,
      Feature::importation, Feature::link_factors}},
    {Method::thresholds, "the epidemic threshold", within_sis.with(Feature::dependent_start)},
    {Method::exact_chain, "the exact chain", any_table},
    {Method::simple_policies, "vaccination", any_process},
    {Method::mdp, "the MDP", any_sis},
    {Method::transnn_control, "TransNN control", any_sis},
    {Method::index_policy, "the index policy", any_sis},
    {Method::floor,
     "the floor",
     {Feature::repeated_infection, Feature::dependent_start, Feature::varying_links}},
    {Method::renewal_bound, "the renewal bound",
     with_factors.with(Feature::own_states).with(Feature::periods)},
});

}  // namespace

std::span<const FeatureRow> feature_rows() { return all_features; }

std::span<const MethodRow> method_rows() { return all_methods; }

bool has_feature(const Model& model, Feature feature) {
  return all_features.at(static_cast<std::size_t>(feature)).is_present(model);
}

Features features_of(const Model& model) {
  // A new member of `Model` or `Initial` breaks these lines. Give it a feature, and name it here.
  [[maybe_unused]] const auto& [labels, steps, period, snapshots, self_loops, reinfection, initial,
                                process, activation, waning_chances, states, transmission_factor,
                                importation, measures, has_link_factors, layer_names, calendar,
                                state_names] = model;
  [[maybe_unused]] const auto& [probability, count, immune, state] = initial;
  Features features;
  for (const FeatureRow& row : all_features) {
    if (row.is_present(model)) features = features.with(row.feature);
  }
  return features;
}

bool is_extended(const Model& model) {
  return std::ranges::any_of(all_features, [&](const FeatureRow& row) {
    return row.feature <= Feature::link_factors && row.is_present(model);
  });
}

std::string why_unsupported(const Model& model, Features supported) {
  for (const FeatureRow& row : all_features) {
    if (!supported.contains(row.feature) && row.is_present(model)) return std::string(row.clause);
  }
  return {};
}

void require_supported(const Model& model, Method method) {
  const std::string reason = why_unsupported(model, method);
  if (reason.empty()) return;
  Refusal refusal{.problem = std::string(row_of(method).title) +
                             " does not support this model: " + reason};
  if (method == Method::exact_chain) {
    refusal.remedies = {{{{"validate.exact", "false"}}}};
  } else if (method == Method::floor) {
    refusal.remedies = {{{{"control.floor", "false"}}}};
  } else if (method == Method::mdp || method == Method::transnn_control ||
             method == Method::index_policy) {
    refusal.remedies = {{{{"control.policies", R"(["none", "infected", "ring"])"}},
                         "(the solved policies are derived for sis only)"}};
  }
  throw InputError(std::move(refusal));
}

std::string why_transnn_is_unproven(const Model& model) {
  return why_unsupported(model, Method::transnn_bound);
}

std::string why_linear_is_unproven(const Model& model) {
  return why_unsupported(model, Method::linear_bound);
}

std::string why_renewal_is_unproven(const Model& model) {
  return why_unsupported(model, Method::renewal_bound);
}

std::string why_pair_is_unproven(const Model& model) {
  return why_unsupported(model, Method::pair_bound);
}

}  // namespace transnn
