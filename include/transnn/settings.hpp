#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "transnn/generators.hpp"
#include "transnn/make_model.hpp"
#include "transnn/network_file.hpp"
#include "transnn/node_values.hpp"
#include "transnn/sampler.hpp"
#include "transnn/spans.hpp"
#include "transnn/value.hpp"

// An experiment, typed. The member `model.recovery` is the key model.recovery, and so on: see
// docs/reference/keys.md. An empty text, list or optional is a key that is not set.
namespace transnn {

/// A key's "auto", true and false.
enum class When { automatic, always, never };

struct NetworkKeys : ReadOptions {
  std::filesystem::path file{};
  std::vector<LabelledLink> links{};
  std::string generator{};
  /// The generator's own keys, such as "nodes".
  std::map<std::string, double, std::less<>> parameters{};
  std::uint64_t seed = 1;
  std::optional<WeightRange> weight_range{};
  std::optional<double> window{};
  std::optional<double> start{};
  std::optional<double> end{};
  bool repeat = false;
  /// A network in memory, which replaces `file`, `links` and `generator` with all their keys. A
  /// result folder gets a copy of it as a file.
  std::shared_ptr<const LoadedNetwork> loaded{};
  /// The other forms of `window`, `start` and `end`, such as "1 h" or "2024-01-31 09:30".
  std::string window_text{};
  std::string start_text{};
  std::string end_text{};
  std::vector<std::uint32_t> calendar{};
  /// Each is the name of a file, or a table of the keys that give that layer.
  std::vector<Named<Value>> layers{};
};

struct ModelKeys {
  Process process = Process::sis;
  std::optional<std::size_t> steps{};
  std::optional<double> transmission{};
  Weights weights = Weights::ignore;
  NodeValues recovery{};
  bool reinfection = true;
  NodeValues activation{};
  NodeValues waning{};
  /// The other form of `steps`, such as "120 days".
  std::string steps_text{};
  std::string step_length{};
  /// The other forms of `transmission`: a `PerTime`, or values by layer.
  NodeValues transmission_values{};
  NodeValues susceptibility{};
  NodeValues infectivity{};
  std::optional<MixingKeys> mixing{};
  StepFactors transmission_factor{};
  NodeValues importation{};
  /// As an experiment file has them. `make_model` takes their typed forms.
  Value latent_period{};
  Value infectious_period{};
  Value immune_period{};
  Value states{};
};

struct InitialKeys {
  std::vector<std::string> nodes{};
  NodeValues probability{};
  std::optional<std::size_t> count{};
  NodeValues immune{};
  NodeSet among{};
  std::string state{};
};

/// The number of trajectories where neither it nor `half_width` is set.
inline constexpr std::uint64_t default_trajectories = 100'000;

struct SamplingKeys {
  std::optional<std::uint64_t> trajectories{};
  std::optional<double> half_width{};
  std::uint64_t seed = 1;
  double confidence = 0.999;
  std::optional<std::uint32_t> particles{};
  std::optional<std::uint64_t> effective_draws{};
};

struct ValidateKeys {
  When exact = When::automatic;
  std::filesystem::path bound{};
  bool require_bound = false;
  When pair = When::automatic;
  bool unproven = false;
  /// The other form of `bound`: a list of the nodes' values for each step, or by label a list of
  /// the steps' values.
  Value bound_table{};
  bool bounds = true;
  When renewal = When::automatic;
  When message = When::automatic;
};

/// Policies are compared if any of these is set.
struct ControlKeys {
  std::optional<double> beta{};
  std::optional<double> cost{};
  std::vector<std::string> policies{};
  bool refine = true;
  std::optional<std::size_t> look_ahead{};
  std::filesystem::path schedule{};
  std::optional<bool> floor{};
  /// The other form of `schedule`, laid out as `ValidateKeys::bound_table` is.
  Value schedule_table{};
  /// The other form of `look_ahead`, such as "3 days".
  std::string look_ahead_text{};
  /// The other forms of `beta` and `cost`.
  NodeValues beta_values{};
  NodeValues cost_values{};
  NodeValues dose_cost{};
  NodeValues terminal_cost{};
  std::optional<std::size_t> budget{};
  double risk = 0;
  Span delay = 0;
  /// The tables "model" and "network". `set_key` takes "control.design.model.transmission".
  Value::Entries design{};
  /// By name: a plan in any form of `schedule`, or the text from `add_function`.
  Value::Entries own{};
};

/// All trajectories, none, or the first so many.
using HowMany = std::variant<bool, std::int64_t>;

struct OutputKeys {
  std::size_t every = 1;
  bool points = true;
  /// All nodes, none, or those with these labels.
  std::variant<bool, std::vector<std::string>> nodes = true;
  /// The other form of `every`, such as "6 h".
  std::string every_text{};
  std::optional<std::uint64_t> capacity{};
  Span resolution = 1;
  HowMany per_trajectory = false;
  HowMany events = false;
  std::optional<HowMany> curves{};
  std::string groups{};
  bool transmissions = false;
  /// A number of nodes, or a share of them below 1, as is `GivenKeys::final_size`.
  std::optional<double> take_off{};
  std::optional<std::uint64_t> example{};
};

/// Every table is conditional on these.
struct GivenKeys {
  std::optional<double> final_size{};
  /// Each of these two is the name of a file, or a list of its rows.
  Value tests{};
  std::optional<double> sensitivity{};
  std::optional<double> specificity{};
  std::vector<std::string> detects{};
  Value counts{};
  std::string counted{};
  std::optional<double> reporting{};
  std::optional<Noise> noise{};
  std::optional<double> dispersion{};
  std::optional<Span> offset{};
};

/// One key of a sweep. `set_key` with "sweep.table.key" makes one from a list or a range.
struct Axis {
  std::string key{};
  Value::List values{};
  Value::List shown{};         ///< The same for sweep.csv, with paths as they were given.
  std::string scale = "list";  ///< Or "linear" or "log", for a range.
};

/// A function of the caller's, once it is given the labels of its columns.
using OwnFunction = std::function<BatchFunction(std::span<const std::string> labels)>;

struct Experiment {
  std::string name{};
  std::string description{};
  std::string command{};  ///< A command that gives this experiment, for the record.
  NetworkKeys network{};
  ModelKeys model{};
  InitialKeys initial{};
  SamplingKeys sampling{};
  ValidateKeys validate{};
  ControlKeys control{};
  OutputKeys output{};
  /// The first key changes slowest.
  std::vector<Axis> sweep{};
  /// Where each key was given, such as "ward.toml:7", for messages.
  std::map<std::string, std::string, std::less<>> origins{};
  /// The result folder that this experiment was read from, if any.
  std::filesystem::path stored_in{};
  /// Of a stored experiment.toml: hashes of what its input files held, by key.
  std::vector<Named<std::string>> stored_inputs{};
  /// What reading the experiment has to tell the user. A run repeats it.
  std::vector<std::string> notices{};
  /// By the text that stands for each in a key's value: see `add_function`.
  std::vector<Named<OwnFunction>> functions{};
  /// By name, each with the table that an experiment file has. `set_key` takes any part, such as
  /// "measures.masks.contacts" or "scenarios.mild.model.transmission".
  Value::Entries measures{};
  Value::Entries scenarios{};
  GivenKeys given{};
  /// By a key's name, its prior. `set_key` takes "fit.model.transmission".
  Value::Entries fit{};
};

/// Reads an experiment file or, where there is no such file, a preset. Throws `InputError`, as do
/// the functions below.
Experiment load_experiment(const std::string& preset_or_file);

/// Parses an experiment file whose relative paths start at `folder`.
Experiment parse_experiment(std::string_view toml, const std::string& file_name,
                            const std::filesystem::path& folder = {});

/// An experiment file with these settings and every default that applies.
std::string toml_text(const Experiment& experiment);

/// A new value for a key, as from a command line.
struct Change {
  std::string key{};  ///< "table.key", "table.key.part", or either after "sweep.".
  Value value{};      ///< Null removes the key.
  std::string origin{};
};

/// Each change replaces the key's value or axis, and whatever the experiment had chosen among keys
/// that exclude it: `initial.nodes` replaces `initial.count`, and a file replaces a generator.
void apply_changes(Experiment& experiment, std::span<const Change> changes);
void set_key(Experiment& experiment, std::string key, Value value);

/// Replaces the experiment's network, with the keys that described it, by one in memory.
void set_network(Experiment& experiment, LoadedNetwork network);

/// Gives the experiment a function for the key of this name, and returns the text to set that key
/// to. No file can hold a function, so such a job is never resumed, sharded or repeated from its
/// folder.
std::string add_function(Experiment& experiment, std::string_view key, OwnFunction function);
std::string add_function(Experiment& experiment, std::string_view key, BatchFunction function);

struct Preset {
  std::string name{};
  std::string description{};
  std::string_view toml{};
};

/// By name.
std::vector<Preset> presets();

struct KeyHelp {
  std::string name{};
  std::string meaning{};
  std::vector<std::string> choices{};
  std::string fallback{};  ///< The default, in words or as TOML. Empty: there is none.
  std::string detail{};    ///< Whole sentences that add to the meaning, if any do.
};

/// Every key, in the order of experiment.toml.
std::vector<KeyHelp> experiment_keys();

}  // namespace transnn
