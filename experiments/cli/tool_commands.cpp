#include <fmt/format.h>

#include <sstream>

#include "cli/commands.hpp"
#include "inspect/inspect.hpp"
#include "jobs/job.hpp"
#include "plan/clock.hpp"
#include "plan/inputs.hpp"
#include "plan/model.hpp"
#include "plan/source.hpp"
#include "results/csv.hpp"
#include "settings/presets.hpp"
#include "settings/settings.hpp"
#include "support/gzip.hpp"
#include "support/json.hpp"
#include "support/refusals.hpp"
#include "transnn/experiment.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

std::shared_ptr<const LoadedNetwork> network_of(Experiment& experiment, Console& console) {
  experiment = checked_experiment(std::move(experiment));
  for (const Axis& axis : experiment.sweep) {
    if (shapes_network(axis.key)) refuse_swept(experiment, axis);
  }
  for (const std::string& notice : experiment.notices) console.notice(notice);
  console.begin("loading the network");
  return load_network(experiment, memory_limit(), console.monitor());
}

void inspect_network(const Arguments& arguments, Console& console) {
  Experiment experiment;
  const std::string& operand = arguments.operands.front();
  if (operand.ends_with(".toml")) {
    experiment = load_experiment(operand);
  } else {
    const Change file{"network.file", operand, "inspect"};
    apply_changes(experiment, {&file, 1});
  }
  apply_changes(experiment, arguments.changes);
  const auto loaded = network_of(experiment, console);
  console.result(with_locations(experiment, [&] {
    ModelSettings timing = timing_settings(experiment, *loaded);
    // A key that names an unknown attribute is a reason to look at the network.
    try {
      std::vector<std::string> unshown;
      if (operand.ends_with(".toml")) timing = model_settings(experiment, *loaded, unshown);
    } catch (const InputError& error) {
      console.notice(error.what());
    }
    return arguments.json ? json_text(inspect_value(*loaded, timing), 2) + "\n"
                          : inspect_text(*loaded, network_statistics(loaded->network), timing);
  }));
}

[[noreturn]] void refuse_taken(const fs::path& out) {
  refuse_with({overwriting("to replace it"), another_out()}, "{} exists", out.string());
}

void require_free_out(const Arguments& arguments, const Experiment& experiment) {
  const std::optional<fs::path>& out = arguments.job.out;
  if (!out || !is_present(*out)) return;
  if (!fs::is_regular_file(*out))
    refuse_with({another_out()}, "{} is not a plain file", out->string());
  std::vector<fs::path> inputs = input_files(experiment);
  inputs.insert(inputs.end(), arguments.operands.begin(), arguments.operands.end());
  for (const fs::path& input : inputs) {
    std::error_code absent;
    if (!fs::equivalent(input, *out, absent)) continue;
    refuse_with({another_out()}, "{} is an input, and would be replaced", out->string());
  }
  if (!arguments.job.overwrite) refuse_taken(*out);
}

// `fill` gives its text to the function that it gets, gzipped if it is told so.
using Write = std::function<void(std::string_view)>;

void write_out(const JobOptions& options, Console& console,
               const std::function<void(const Write&, bool)>& fill) {
  const std::optional<fs::path>& out = options.out;
  if (!out) return fill([&](std::string_view text) { console.data(text); }, false);
  const auto fill_file = [&](File& file) {
    fill([&](std::string_view text) { file.write(text); }, out->extension() == ".gz");
  };
  if (options.overwrite) return replace_file(*out, fill_file, Flush::yes);
  // Another command may have taken the name since it was found free.
  if (!create_file(*out, fill_file)) refuse_taken(*out);
}

void generate_edge_list(const Arguments& arguments, Console& console) {
  Experiment experiment;
  for (const std::string& operand : arguments.operands) {
    if (is_preset(operand) || fs::is_regular_file(operand) || operand.find('.') != operand.npos) {
      experiment = load_experiment(operand);
    } else {
      const Change generator{"network.generator", operand, "generate"};
      apply_changes(experiment, {&generator, 1});
    }
  }
  apply_changes(experiment, arguments.changes);
  require_free_out(arguments, experiment);
  const auto loaded = network_of(experiment, console);
  for (const std::string& notice : loaded->notices) console.notice(notice);
  std::ostringstream stream;
  stream.exceptions(std::ios::badbit);
  write_network(stream, loaded->network);
  write_out(arguments.job, console, [&](const Write& write, bool compressed) {
    write(compressed ? gzipped(stream.view()) : stream.view());
  });
}

void write_bounds(const Arguments& arguments, Console& console) {
  Experiment experiment;
  if (!arguments.operands.empty()) experiment = load_experiment(arguments.operands.front());
  apply_changes(experiment, arguments.changes);
  require_free_out(arguments, experiment);
  console.begin("computing the bounds");
  const BoundsResult bounds = compute_bounds(experiment, console.monitor());
  for (const std::string& notice : bounds.notices) console.notice(notice);
  for (const std::string& notice : bounds.left_out) console.notice(notice);
  write_out(arguments.job, console, [&](const Write& write, bool compressed) {
    format_csv(sheet(bounds), compressed, write, {});
  });
}

std::string presets_text() {
  std::string lines;
  for (const Preset& preset : presets()) {
    lines += fmt::format("{:<22} {}\n", preset.name, preset.description);
  }
  return lines;
}

}  // namespace

void do_tool(const Arguments& arguments, Console& console) {
  const std::string_view command = arguments.command->name;
  const std::string operand = arguments.operands.empty() ? "" : arguments.operands.front();
  if (command == "presets")
    print(operand.empty() ? presets_text() : std::string(find_preset(operand).toml));
  if (command == "keys") print(keys_text(operand));
  if (command == "columns") print(columns_text(operand));
  if (command == "inspect") inspect_network(arguments, console);
  if (command == "generate") generate_edge_list(arguments, console);
  if (command == "bounds") write_bounds(arguments, console);
  if (command == "spreaders") do_spreaders(arguments, console);
  if (command == "report") console.summary(terminal_safe(write_report(operand).string()) + "\n");
}

}  // namespace transnn::program
