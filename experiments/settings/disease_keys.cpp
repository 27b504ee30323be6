#include "settings/disease_keys.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "settings/settings.hpp"

namespace transnn::program {
namespace {

constexpr Limits some_length{.least = 0, .strict = true};

Key branches_key(std::string name, std::string_view meaning) {
  Key key{{}, std::move(name), meaning, Kind::text};
  key.parts = {
      {{.limits = {0, 1}}, std::string(any_name), "the chance of that state", Kind::number}};
  return key;
}

}  // namespace

// clang-format off
Key period_key(Key key) {
  key.kind = Kind::real_span;
  key.limits = some_length;
  key.parts = {
      {{.choices = {"geometric", "gamma", "lognormal"}}, "distribution", "the family of the period's distribution", Kind::choice},
      {{.limits = some_length}, "mean", "its mean", Kind::real_span},
      {{.limits = {.least = 0}}, "sd", "its standard deviation, for gamma and lognormal", Kind::real_span},
  };
  return key;
}

Key states_key(Key key) {
  Key state{{}, std::string(any_name), "a state", Kind::table};
  state.parts = {
      branches_key("caught", "where an infection takes the node"),
      {{.limits = {0, max_factor}}, "susceptibility", "multiplies the links into the node", Kind::number},
      {{.limits = {0, max_factor}}, "infectivity", "multiplies the links out of the node", Kind::number},
      period_key({{}, "period", "how long the node stays"}),
      branches_key("next", "where it goes then"),
  };
  key.kind = Kind::table;
  key.is_section = true;
  key.parts = {std::move(state)};
  return key;
}
// clang-format on

bool has_own_states(const Experiment& experiment) {
  return mentions(experiment, find_key("model.states"));
}

void settle_disease_keys(Experiment& experiment) {
  for (const char* name :
       {"model.states", "model.latent_period", "model.infectious_period", "model.immune_period"}) {
    if (!mentions(experiment, find_key(name)) || !has_control(experiment)) continue;
    origin_of(experiment, name)
        .refuse(name,
                fmt::format("{} cannot go with [control], which needs chances for each step", name),
                {advice("use a named process with model.recovery"),
                 advice("use [measures] in place of [control]")});
  }
  if (!mentions(experiment, find_key("model.infectious_period")) ||
      !in_scope(experiment, Scope::no_immunity)) {
    return;
  }
  const Key reinfection = find_key("model.reinfection");
  if (mentions(experiment, reinfection) &&
      std::ranges::count(values_of(experiment, reinfection), Value(true)) > 0) {
    origin_of(experiment, reinfection.name)
        .refuse(
            reinfection.name,
            "model.reinfection is true, but SIS with model.infectious_period has no reinfection",
            {{{{reinfection.name, "false"}}}});
  }
  experiment.model.reinfection = false;
}

}  // namespace transnn::program
