#include "cli/grammar.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <limits>
#include <sstream>
#include <utility>

#include "methods/bounds.hpp"
#include "methods/policies.hpp"
#include "results/form.hpp"
#include "settings/keys.hpp"
#include "support/words.hpp"
#include "transnn/features.hpp"

namespace transnn::program {
namespace {

// clang-format off
constexpr auto all_commands = std::to_array<Command>({
    {"run", "[PRESET or FILE.toml]", 0, 1, "runs one experiment and writes a result folder",
     "If the experiment has a [sweep] table, it runs that sweep. Bad input is refused before anything\n"
     "is written. The summary goes to standard output, and notices and progress to standard error.\n"
     "A job that may take over a minute says so early, and names the key that drives the cost.\n",
     "  transnn run paper\n"
     "  transnn run --network links.csv --transmission 0.05 --recovery 0.2 --steps 50 --initial a\n"
     "  transnn run ward.toml --set model.recovery=0.1 --out results/ward\n"
     "  transnn run --resume --out results/ward --trajectories 1000000\n"},
    {"sweep", "[PRESET or FILE.toml]", 0, 1, "runs every point of an experiment's [sweep] table",
     "It refuses an experiment that has none. Every point's input is checked before any point runs.\n",
     "  transnn sweep threshold --dry-run\n"
     "  transnn sweep bound --set 'sweep.model.recovery=[0.2, 0.4]'\n"
     "  transnn sweep grid.toml --shard 3/8 --out parts/3\n"},
    {"fit", "[PRESET or FILE.toml]", 0, 1, "gives the posterior of the keys of [fit], and a forecast",
     "The experiment needs given.counts or given.tests. The fit tunes itself, and goes on to\n"
     "sampling.effective_draws effective draws. It writes a result folder with fit.csv, posterior.csv,\n"
     "forecast.csv and first_cases.csv, and says where the result should not be believed.\n",
     "  transnn fit boarding-school --dry-run\n"
     "  transnn fit town.toml --set 'fit.model.recovery={ from = 0.05, to = 0.5 }'\n"},
    {"spreaders", "[PRESET or FILE.toml]", 0, 1, "gives each node's mean outbreak as the first case",
     "The experiment needs no start. It searches backward where that is valid and cheaper, and\n"
     "otherwise samples forward. sampling.trajectories is the whole effort, and output.groups adds\n"
     "the groups. It writes a result folder with spreaders.csv, and cannot be resumed.\n",
     "  transnn spreaders vaccines\n"
     "  transnn spreaders --network links.csv --transmission 0.05 --recovery 0.2 --steps 50\n"},
    {"presets", "[NAME]", 0, 1, "lists the presets, or prints one as TOML to start from", "",
     "  transnn presets paper > mine.toml\n"},
    {"bounds", "[PRESET or FILE.toml]", 0, 1, "writes the bounds as CSV, with no sampling",
     "The columns are step, node and one for each bound that is proven for the experiment; the key\n"
     "validate.unproven adds the others. With control.schedule, they are the bounds under its doses.\n"
     "output.every and output.nodes choose the rows, and output.nodes = false gives each step's means.\n"
     "The table goes to standard output, or to the file of --out, gzipped if its name ends in .gz.\n",
     "  transnn bounds large --set output.nodes=false\n"
     "  transnn bounds ward.toml --out bounds.csv\n"},
    {"keys", "[TABLE or KEY]", 0, 1, "lists the keys of an experiment file",
     "Each comes with its meaning and default. For control.policies, each policy is described too.\n",
     "  transnn keys control\n"
     "  transnn keys control.policies\n"},
    {"columns", "[FILE]", 0, 1, "lists the columns of the result files", "",
     "  transnn columns nodes.csv\n"},
    {"inspect", "NETWORK or FILE.toml", 1, 1, "tells how a network file is read",
     "It also says what a run on the file will need. --set takes the keys of [network].\n",
     "  transnn inspect contacts.csv --set network.columns=time,source,target\n"},
    {"generate", "[GENERATOR, PRESET or FILE.toml]", 0, 1, "writes a network as an edge list",
     "The list goes to standard output, or to the file of --out, gzipped if its name ends in .gz.\n",
     "  transnn generate ring --set network.nodes=100 --set network.mean_degree=4 --out ring.csv\n"},
    {"merge", "DIR... --out DIR", 1, std::numeric_limits<std::size_t>::max(),
     "joins the folders of a job's shards",
     "It leaves the shards as they are, and refuses any that is missing, repeated, unfinished or of\n"
     "another job. It reads the input files again; if they have moved, add --network or --set.\n",
     "  transnn merge parts/* --out results/grid\n"},
    {"report", "DIR", 1, 1, "rebuilds report.html from a result folder",
     "It needs none of the input files, and refuses a folder whose tables have been changed.\n",
     "  transnn report results/paper\n"},
});

constexpr std::string_view jobs = "run sweep fit";
constexpr std::string_view samplers = "run sweep fit spreaders";
constexpr std::string_view models = "run sweep fit spreaders bounds";
constexpr std::string_view writers = "run sweep fit spreaders merge generate bounds";

constexpr auto all_options = std::to_array<Option>({
    {"set", "TABLE.KEY=VALUE", "sets a key to a TOML value or bare text; no value removes it\n"
     "It may be given many times. A list of labels or choices may be written a,b.\n"
     "Paths start at the current folder. The value replaces the file's value or sweep\n"
     "of that key, and the keys that it excludes. sweep.TABLE.KEY takes a list to sweep.",
     "run sweep fit spreaders merge generate bounds inspect"},
    {"network", "FILE", "", writers, "network.file"},
    {"transmission", "P", "", models, "model.transmission"},
    {"recovery", "P", "", models, "model.recovery"},
    {"steps", "T", "", models, "model.steps"},
    {"initial", "A,B", "", "run sweep fit bounds", "initial.nodes"},
    {"trajectories", "N", "", "run sweep spreaders", "sampling.trajectories"},
    {"seed", "N", "", samplers, "sampling.seed"},
    {"out", "PATH", "where to write; by default, a job goes to results/<name>\n"
     "If that name is taken, it goes to the next free one, such as results/<name>-2.", writers},
    {"overwrite", "", "replaces earlier results there, once the new ones are whole\n"
     "Your own files, and inputs, are never replaced. New files keep the old permissions.", writers},
    {"resume", "", "continues or extends the job there; with --overwrite, replaces any other job\n"
     "With --out and no experiment, the settings come from the folder's checkpoint.", jobs},
    {"shard", "I/N", "does part I of N, from 1, for transnn merge to join\n"
     "A part is a range of a run's trajectories, or every N-th point of a sweep.", "run sweep"},
    {"dry-run", "", "checks the input, prints the points, memory and time, and writes nothing", samplers},
    {"checkpoint-every", "SECONDS", "how often a job saves its work\n"
     "The default is 2, or longer if saving would take over 2% of the time.", jobs},
    {"simd", "TARGET", "the vector instructions; counts do not depend on them\n"
     "It is best (the default), baseline, or one that the processor has. On x86-64 those\n"
     "are avx512-vpopcnt, avx512, avx2 and scalar.", "run sweep merge"},
    {"json", "", "prints the network object of summary.json", "inspect"},
    {"threads", "N", "how many threads work; counts do not depend on it\n"
     "By default there is one for each core allowed, within the control group's quota."},
    {"quiet", "", "prints no progress, notices or summary, but still errors"},
    {"help", "", "prints this help"},
    {"version", "", "prints the version"},
});

constexpr std::string_view exit_statuses =
    "Exit status:\n"
    "  0              the command is done\n"
    "  1              something failed, such as a write to a full disk\n"
    "  2              the input is bad; that includes a folder in use and a damaged checkpoint\n"
    "  3              a check that must hold was violated; the results are written all the same\n"
    "  129, 130, 143  it was stopped by SIGHUP, SIGINT or SIGTERM; a job saves its work first\n";
// clang-format on

std::string options_text(std::string_view command) {
  std::string text = "Options:\n";
  for (const Option& option : all_options) {
    if (!command.empty() && !option.serves(command)) continue;
    std::string name = fmt::format("--{} {}", option.name, option.value);
    std::istringstream lines(
        fmt::format("{}{}", option.key.empty() ? option.meaning : "sets ", option.key));
    for (std::string line; std::getline(lines, line);) {
      text += fmt::format("  {:<27} {}\n", std::exchange(name, ""), line);
      if (command.empty()) break;
    }
  }
  return text;
}

std::string generator_text(const Generator& generator) {
  std::vector<std::string> names;
  for (const GeneratorKey& key : generator.keys) {
    names.push_back(key.fallback ? fmt::format("{} = {}", key.name, *key.fallback)
                                 : std::string(key.name));
  }
  return fmt::format("{}; keys: {}", generator.meaning, fmt::join(names, ", "));
}

std::string method_text(const MethodRow& method) {
  std::vector<std::string_view> clauses;
  for (const FeatureRow& row : feature_rows()) {
    if (!method.supported.contains(row.feature)) clauses.push_back(row.clause);
  }
  if (clauses.empty()) return "applies to every model";
  return fmt::format("does not apply where {}", fmt::join(clauses, "; or "));
}

// The key's detail, and the rows of the table that it chooses from.
std::string details_text(const KeyHelp& key) {
  std::string text = key.detail.empty() ? "" : key.detail + "\n";
  const auto add = [&](std::string_view name, std::string_view meaning) {
    text += fmt::format("  {:<26} {}\n", name, meaning);
  };
  if (key.name == "control.policies") {
    for (const PolicyRow& row : policy_rows())
      add(row.name, fmt::format("{}. {}", row.meaning, row.details));
  } else if (key.name == "network.generator") {
    for (const Generator& row : generators()) add(row.name, generator_text(row));
  } else if (key.name == "validate.unproven") {
    for (const BoundRow& row : bound_rows())
      add(row.name, fmt::format("{}. {}", row.meaning, row.details));
    for (const MethodRow& row : method_rows()) add(row.title, method_text(row));
  }
  return text;
}

}  // namespace

std::span<const Command> commands() { return all_commands; }

std::span<const Option> options() { return all_options; }

std::string help_text(const Command* command) {
  if (command != nullptr) {
    return fmt::format(
        "Usage: transnn {0} {1} [OPTIONS]\n\ntransnn {0} {2}.\n{3}\n{4}\nExamples:\n{5}",
        command->name, command->operands, command->purpose, command->details,
        options_text(command->name), command->examples);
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
      "{}\n{}\nExamples:\n{}\n{}\nSee also: transnn COMMAND --help, and man transnn.\n", text,
      options_text(""), all_commands.front().examples, exit_statuses);
}

std::string keys_text(const std::string& only) {
  std::string text;
  for (const KeyHelp& key : experiment_keys()) {
    if (!only.empty() && key.name != only && !key.name.starts_with(only + ".")) continue;
    text += fmt::format("{:<28} {}{}{}\n", key.name, key.meaning,
                        key.choices.empty() ? "" : " (" + listed(key.choices, "or") + ")",
                        key.fallback.empty() ? "" : "; default: " + key.fallback);
    if (key.name == only) text += details_text(key);
  }
  return text.empty() ? fmt::format("{:<28} {}\n", only, find_key(only).meaning) : text;
}

std::string columns_text(const std::string& only) {
  std::string text;
  std::vector<std::string> names;
  for (const Sheet& sheet : every_sheet()) {
    const std::string name =
        sheet.file.parent_path() == "measures" ? sheet.file : sheet.file.filename();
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
