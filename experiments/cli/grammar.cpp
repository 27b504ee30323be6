#include "cli/grammar.hpp"

#include <fmt/format.h>

#include <array>
#include <limits>

#include "methods/policies.hpp"
#include "results/form.hpp"
#include "settings/keys.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

// clang-format off
constexpr auto all_commands = std::to_array<Command>({
    {"run", "[PRESET or FILE.toml]", 0, 1, "runs one experiment and writes a result folder",
     "  transnn run paper\n"
     "  transnn run --network links.csv --transmission 0.05 --recovery 0.2 --steps 50 --initial a\n"
     "  transnn run ward.toml --set model.recovery=0.1 --out results/ward\n"
     "  transnn run --resume --out results/ward --trajectories 1000000\n"},
    {"sweep", "[PRESET or FILE.toml]", 0, 1, "runs every point of an experiment's [sweep] table",
     "  transnn sweep threshold --dry-run\n"
     "  transnn sweep bound --set 'sweep.model.recovery=[0.2, 0.4]'\n"
     "  transnn sweep grid.toml --shard 3/8 --out parts/3\n"},
    {"presets", "[NAME]", 0, 1, "lists the presets, or prints one as TOML to start from",
     "  transnn presets paper > mine.toml\n"},
    {"bounds", "[PRESET or FILE.toml]", 0, 1, "writes the bounds as CSV, with no sampling",
     "  transnn bounds large --set output.nodes=false\n"
     "  transnn bounds ward.toml --out bounds.csv\n"},
    {"keys", "[TABLE or KEY]", 0, 1, "lists the keys of an experiment file",
     "  transnn keys control\n"
     "  transnn keys control.policies\n"},
    {"columns", "[FILE]", 0, 1, "lists the columns of the result files",
     "  transnn columns nodes.csv\n"},
    {"inspect", "NETWORK", 1, 1, "tells how a network file is read",
     "  transnn inspect contacts.csv --set network.columns=time,source,target\n"},
    {"generate", "[GENERATOR, PRESET or FILE.toml]", 0, 1, "writes a network as an edge list",
     "  transnn generate ring --set network.nodes=100 --set network.mean_degree=4 --out ring.csv\n"},
    {"merge", "DIR... --out DIR", 1, std::numeric_limits<std::size_t>::max(),
     "joins the folders of a job's shards",
     "  transnn merge parts/* --out results/grid\n"},
    {"report", "DIR", 1, 1, "rebuilds report.html from a result folder",
     "  transnn report results/paper\n"},
});

constexpr std::string_view jobs = "run sweep";
constexpr std::string_view models = "run sweep bounds";
constexpr std::string_view writers = "run sweep merge generate bounds";

constexpr auto all_options = std::to_array<Option>({
    {"set", "TABLE.KEY=VALUE", "sets a key to a TOML value or bare text; no value removes it",
     "run sweep merge generate bounds inspect"},
    {"network", "FILE", "", writers, "network.file"},
    {"transmission", "P", "", models, "model.transmission"},
    {"recovery", "P", "", models, "model.recovery"},
    {"steps", "T", "", models, "model.steps"},
    {"initial", "A,B", "", models, "initial.nodes"},
    {"trajectories", "N", "", jobs, "sampling.trajectories"},
    {"seed", "N", "", jobs, "sampling.seed"},
    {"out", "PATH", "where to write; by default, a job goes to results/<name>", writers},
    {"overwrite", "", "replaces earlier results there, once the new ones are whole", writers},
    {"resume", "", "continues or extends the job there; with --overwrite, replaces any other job", jobs},
    {"shard", "I/N", "does part I of N, from 1, for transnn merge to join", jobs},
    {"dry-run", "", "prints the points, memory and time, and writes nothing", jobs},
    {"checkpoint-every", "SECONDS", "by default 2, or longer if saving is slow", jobs},
    {"simd", "TARGET", "best, baseline or one such as avx2; counts do not depend on it",
     "run sweep merge"},
    {"json", "", "prints the network object of summary.json", "inspect"},
    {"threads", "N", "by default, one for each core allowed; counts do not depend on it"},
    {"quiet", "", "prints no progress, notices or summary"},
    {"help", "", "prints this help"},
    {"version", "", "prints the version"},
});
// clang-format on

std::string options_text(std::string_view command) {
  std::string text = "Options:\n";
  for (const Option& option : all_options) {
    if (!command.empty() && !option.serves(command)) continue;
    text += fmt::format("  {:<27} {}{}\n", fmt::format("--{} {}", option.name, option.value),
                        option.key.empty() ? option.meaning : "sets ", option.key);
  }
  return text;
}

}  // namespace

std::span<const Command> commands() { return all_commands; }

std::span<const Option> options() { return all_options; }

std::string help_text(const Command* command) {
  if (command != nullptr) {
    return fmt::format(
        "Usage: transnn {0} {1} [OPTIONS]\n\ntransnn {0} {2}.\n\n{3}\nExamples:\n{4}",
        command->name, command->operands, command->purpose, options_text(command->name),
        command->examples);
  }
  std::string text =
      "Usage: transnn COMMAND [OPTIONS]\n\n"
      "Samples epidemics on networks, checks their bounds and compares vaccination "
      "policies.\n\nCommands:\n";
  for (const Command& known : all_commands) {
    text += fmt::format("  {:<42} {}\n", fmt::format("{} {}", known.name, known.operands),
                        known.purpose);
  }
  return fmt::format(
      "{}\n{}\nExamples:\n{}\nExit status: 0 done; 1 failure; 2 bad input; 3 a check that must "
      "hold "
      "was violated;\n129, 130 or 143 interrupted. See also: transnn COMMAND --help, and man "
      "transnn.\n",
      text, options_text(""), all_commands.front().examples);
}

std::string keys_text(const std::string& only) {
  std::string text;
  for (const KeyHelp& key : experiment_keys()) {
    if (!only.empty() && key.name != only && !key.name.starts_with(only + ".")) continue;
    text += fmt::format("{:<28} {}{}{}\n", key.name, key.meaning,
                        key.choices.empty() ? "" : " (" + listed(key.choices, "or") + ")",
                        key.fallback.empty() ? "" : "; default: " + key.fallback);
  }
  if (text.empty()) find_key(only);
  if (only != "control.policies") return text;
  for (const PolicyRow& row : policy_rows()) {
    text += fmt::format("  {:<26} {}\n", row.name, row.meaning);
  }
  return text;
}

std::string columns_text(const std::string& only) {
  std::string text;
  std::vector<std::string> names;
  for (const Sheet& sheet : every_sheet()) {
    const std::string name = sheet.file.filename();
    if (std::count(names.begin(), names.end(), name) > 0) continue;
    names.push_back(name);
    if (!only.empty() && name != only) continue;
    text += (text.empty() ? "" : "\n") + name + "\n";
    for (const SheetColumn& column : sheet.columns) {
      text += fmt::format("  {:<26} {}\n", column.name, column.meaning);
    }
  }
  if (!text.empty()) return text;
  throw InputError(fmt::format("no result file is called {}; {}", only, suggestion(only, names)));
}

}  // namespace transnn::program
