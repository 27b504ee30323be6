// Any bytes as an experiment file, and as a value on the command line.
#include <cstdint>
#include <cstdlib>

#include "settings/grid.hpp"
#include "settings/measure_keys.hpp"
#include "settings/settings.hpp"
#include "settings/toml.hpp"
#include "settings/written.hpp"
#include "support/json.hpp"

namespace {

// What passes the checks must come back the same from experiment.toml and from a checkpoint.
void check_round_trips(const transnn::Experiment& experiment) try {
  using namespace transnn::program;
  const std::string text = toml_text(experiment);
  const auto settings_of = [](const std::string& toml) { return toml.substr(toml.find("\n[")); };
  transnn::Experiment again = transnn::parse_experiment(text, "again.toml");
  if (settings_of(toml_text(again)) != settings_of(text)) std::abort();
  again = experiment_from_stored(unpack_value(pack_value(experiment_to_stored(experiment))), "");
  again.stored_inputs = experiment.stored_inputs;
  if (toml_text(again) != text) std::abort();
} catch (const transnn::InputError&) {
  std::abort();
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace transnn::program;
  const std::string bytes(data, data + size);
  try {
    const Key& key = keys()[size % keys().size()];
    transnn::Experiment blank;
    set_key(blank, key.name, parse_toml_value(bytes, "--set").value_or(bytes));
  } catch (const transnn::InputError&) {  // NOLINT(bugprone-empty-catch): the expected refusal.
  }
  try {
    const transnn::Experiment experiment =
        checked_experiment(transnn::parse_experiment(bytes, "fuzz.toml"));
    check_round_trips(experiment);
    const transnn::Experiment point =
        point_experiment(experiment, experiment.sweep, count_points(experiment) - 1);
    require_sound_names(point);
    for (const auto& scenario : point.scenarios) scenario_experiment(point, scenario.name);
  } catch (const transnn::InputError&) {
    return 0;
  }
  return 0;
}
