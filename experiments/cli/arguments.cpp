#include "cli/arguments.hpp"

#include <fmt/format.h>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <charconv>
#include <set>

#include "cli/changes.hpp"
#include "jobs/job.hpp"
#include "settings/keys.hpp"
#include "support/words.hpp"
#include "text/numbers.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

namespace po = boost::program_options;

constexpr int max_threads = 4096;
constexpr std::uint64_t max_shards = 1'000'000;

template <typename Entry>
std::vector<std::string> entry_names(std::span<const Entry> entries, std::string_view prefix = "") {
  std::vector<std::string> names;
  for (const Entry& entry : entries) names.push_back(fmt::format("{}{}", prefix, entry.name));
  return names;
}

template <typename Entry>
const Entry* find_entry(std::span<const Entry> entries, std::string_view name) {
  for (const Entry& entry : entries) {
    if (entry.name == name) return &entry;
  }
  return nullptr;
}

[[noreturn]] void refuse_unknown_option(const std::string& given) {
  const std::string name = given.substr(0, given.find('='));
  std::string leaf = name.substr(std::min(name.find_first_not_of('-'), name.size()));
  std::replace(leaf.begin(), leaf.end(), '-', '_');
  for (const Key& key : keys()) {
    if (key.name != leaf && !key.name.ends_with("." + leaf)) continue;
    throw InputError(
        fmt::format("unknown option {}; did you mean --set {}=VALUE?", name, key.name));
  }
  const auto nearest = nearest_name(name, entry_names(options(), "--"));
  throw InputError(fmt::format("unknown option {}; {}", name,
                               nearest ? "did you mean " + *nearest + "?" : "see transnn --help"));
}

// Options in the order given, with an empty name for an operand.
std::vector<po::option> split_words(std::vector<std::string> words) {
  po::options_description known;
  for (const Option& option : options()) {
    const std::string name = option.name == "help" ? "help,h" : std::string(option.name);
    known.add_options()(name.c_str(), new po::untyped_value(option.value.empty()));
  }
  if (!words.empty() && words.front() == "help") words.front() = "--help";
  try {
    // An abbreviation that worked today would break when a later release adds an option.
    const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
    return po::command_line_parser(words).options(known).style(style).run().options;
  } catch (const po::unknown_option& error) {
    refuse_unknown_option(error.get_option_name());
  } catch (const po::error& error) {
    throw InputError(fmt::format("{}; see transnn --help", error.what()));
  }
}

template <typename Number>
std::optional<Number> number_within(std::string_view text, Number least, Number most) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool sound = error == std::errc() && end == text.data() + text.size();
  return sound && value >= least && value <= most ? std::optional(value) : std::nullopt;
}

Shard parse_shard(const std::string& text) {
  const std::size_t slash = std::min(text.find('/'), text.size() - 1);
  const auto count = number_within<std::uint64_t>(text.substr(slash + 1), 1, max_shards);
  const auto index = number_within<std::uint64_t>(text.substr(0, slash), 1, count.value_or(0));
  if (index && count) return {*index, *count};
  throw InputError(fmt::format(
      "--shard is {}; write I/N, with I from 1 to N and N at most {}, as in --shard 1/4", text,
      grouped(max_shards)));
}

Change parse_set(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == text.npos) {
    throw InputError(fmt::format(
        "--set {} has no value; write table.key=VALUE, as in --set model.steps=50", text));
  }
  const auto trimmed = [](std::string part) {
    part.erase(part.find_last_not_of(' ') + 1);
    return part.erase(0, part.find_first_not_of(' '));
  };
  return change_from_text(trimmed(text.substr(0, equals)), trimmed(text.substr(equals + 1)),
                          "--set");
}

void take_value(Arguments& arguments, const Option& option, const std::string& value) {
  const std::string flag = fmt::format("--{}", option.name);
  if (value.empty() || value.starts_with("--")) {
    throw InputError(fmt::format("{0} has no value; write {0} {1}", flag, option.value));
  }
  const std::string words = fmt::format(" {} {}", flag, shell_word(value));
  JobOptions& job = arguments.job;
  if (option.name == "set" || !option.key.empty()) {
    arguments.changes.push_back(option.key.empty()
                                    ? parse_set(value)
                                    : change_from_text(std::string(option.key), value, flag));
    arguments.experiment_words += words;
    return;
  }
  if (option.name == "out") {
    job.out = value;
    return;
  }
  arguments.job_words += words;
  if (option.name == "shard") job.shard = parse_shard(value);
  if (option.name == "simd") job.simd = value;
  if (option.name == "threads") {
    arguments.threads = number_within(value, 1, max_threads);
    if (arguments.threads) return;
    throw InputError(
        fmt::format("--threads is {}; it must be a whole number from 1 to {}", value, max_threads));
  }
  if (option.name == "checkpoint-every") {
    job.checkpoint_seconds = files::parse_number(value);
    if (job.checkpoint_seconds >= 0 && job.checkpoint_seconds <= 1e9) return;
    throw InputError(fmt::format("{} is {}; give a number of seconds, 0 or more", flag, value));
  }
}

void take_command(Arguments& arguments, const std::set<std::string_view>& given) {
  if (arguments.operands.empty()) {
    throw InputError("no command is given; try transnn run paper, or see transnn --help");
  }
  const std::string name = arguments.operands.front();
  arguments.operands.erase(arguments.operands.begin());
  arguments.command = find_entry(commands(), name);
  if (arguments.command == nullptr) {
    throw InputError(
        fmt::format("unknown command {}; {}", name, suggestion(name, entry_names(commands()))));
  }
  if (arguments.help) return;
  const Command& command = *arguments.command;
  const std::size_t count = arguments.operands.size();
  if (count < command.least_operands || count > command.most_operands) {
    throw InputError(
        fmt::format("{}; the usage is: transnn {} {} [OPTIONS]",
                    count < command.least_operands
                        ? "an argument is missing"
                        : "unexpected argument " + arguments.operands[command.most_operands],
                    name, command.operands));
  }
  for (const std::string_view option : given) {
    if (find_entry(options(), option)->serves(name)) continue;
    throw InputError(
        fmt::format("--{} does not apply to {}; see transnn {} --help", option, name, name));
  }
}

}  // namespace

Arguments parse_arguments(const std::vector<std::string>& words) {
  Arguments arguments;
  std::set<std::string_view> given;
  for (const po::option& word : split_words(words)) {
    const std::string value = word.value.empty() ? "" : word.value.front();
    const Option* option = find_entry(options(), word.string_key);
    if (option == nullptr) {
      arguments.operands.push_back(value);
      continue;
    }
    given.insert(option->name);
    if (!option->value.empty()) take_value(arguments, *option, value);
  }
  arguments.quiet = given.contains("quiet");
  arguments.json = given.contains("json");
  arguments.help = given.contains("help");
  arguments.version = given.contains("version");
  JobOptions& job = arguments.job;
  job.overwrite = given.contains("overwrite");
  job.resume = given.contains("resume");
  job.dry_run = given.contains("dry-run");
  job.simd = simd_target(job.simd);
  if (arguments.version || (arguments.help && arguments.operands.empty())) return arguments;
  take_command(arguments, given);
  return arguments;
}

}  // namespace transnn::program
