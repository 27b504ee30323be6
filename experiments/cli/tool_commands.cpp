#include <fmt/core.h>

#include <sstream>

#include "cli/commands.hpp"
#include "inspect/inspect.hpp"
#include "report/report.hpp"
#include "results/folder.hpp"
#include "settings/presets.hpp"
#include "support/gzip.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

LoadedNetwork network_of(Settings settings, const Arguments& arguments, Console& console) {
  apply_overrides(settings, arguments.overrides);
  require_consistent(settings);
  for (const Axis& axis : settings.sweep) {
    if (!shapes_network(axis.key)) continue;
    throw InputError(fmt::format("{0}: {1} is swept; choose one network with --set {1}=VALUE",
                                 axis.where, axis.key));
  }
  return load_network(settings, memory_limit(), console.stage("loading the network"));
}

void inspect_network(const Arguments& arguments, Console& console) {
  Settings settings;
  settings.values["network.file"] = {
      checked_value(find_key("network.file"), arguments.operands.front(), {"inspect"}), "inspect"};
  const LoadedNetwork loaded = network_of(settings, arguments, console);
  const NetworkStatistics statistics = network_statistics(loaded.network);
  console.result(arguments.json ? json_text(inspect_json(loaded, statistics), 2) + "\n"
                                : inspect_text(loaded, statistics));
}

void generate_edge_list(const Arguments& arguments, Console& console) {
  const std::optional<fs::path>& out = arguments.job.out;
  if (out && fs::exists(*out) && !(arguments.job.overwrite && fs::is_regular_file(*out))) {
    throw InputError(out->string() + (fs::is_regular_file(*out)
                                          ? " exists; add --overwrite, or give another --out"
                                          : " is not a plain file; give --out a file's name"));
  }
  Settings settings;
  for (const std::string& operand : arguments.operands) {
    if (is_preset(operand) || fs::is_regular_file(operand) || operand.find('.') != operand.npos) {
      settings = load_settings(operand);
    } else {
      apply_overrides(settings, {{"network.generator", operand, "generate"}});
    }
  }
  const LoadedNetwork loaded = network_of(settings, arguments, console);
  for (const std::string& notice : loaded.notices) console.notice(notice);
  std::ostringstream stream;
  stream.exceptions(std::ios::badbit);
  write_network(stream, loaded.network);
  const std::string text = std::move(stream).str();
  if (!out) return console.result(text);
  if (out->extension() == ".gz") return replace_file(*out, gzipped(text));
  replace_file(*out, text);
}

void rebuild_report(const fs::path& path, Console& console) {
  require_known_format(path);
  console.summary(terminal_safe(write_report(path).string()) + "\n");
}

}  // namespace

void do_tool(const Arguments& arguments, Console& console) {
  const std::string_view command = arguments.command->name;
  const std::vector<std::string>& operands = arguments.operands;
  if (command == "presets") print(operands.empty() ? preset_list() : preset_text(operands.front()));
  if (command == "keys") print(keys_text());
  if (command == "inspect") inspect_network(arguments, console);
  if (command == "generate") generate_edge_list(arguments, console);
  if (command == "report") rebuild_report(operands.front(), console);
}

}  // namespace transnn::program
