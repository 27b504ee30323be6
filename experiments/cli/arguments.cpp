#include "cli/arguments.hpp"

#include <fmt/format.h>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <charconv>
#include <set>

#include "base/characters.hpp"
#include "jobs/job.hpp"
#include "settings/keys.hpp"
#include "settings/toml.hpp"
#include "support/convert.hpp"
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

// The shell has taken the quotes, so the key decides: 1e3 is a number for one and a label for
// another.
Value command_line_value(const Key& key, const std::string& text, bool swept,
                         const std::string& option) {
  if (key.is_removable && text == "false") return false;
  const std::optional<Value> toml = parse_toml_value(text, option);
  if (toml && (swept || text.find_first_of("[{\"'") == 0)) return *toml;
  if (key.kind == Kind::path || key.kind == Kind::step_values || key.kind == Kind::text || swept)
    return text;
  if (key.kind == Kind::choices && text.starts_with('[') && text.ends_with(']')) {
    // [a,b] is what is left of ["a","b"] once the shell has had it.
    return to_value(split_csv_row(text.substr(1, text.size() - 2)));
  }
  if (key.kind == Kind::wholes && text.find_first_not_of("0123456789, ") == std::string::npos) {
    return command_line_value(key, "[" + text + "]", swept, option);
  }
  const bool is_flag = text == "true" || text == "false";
  if (key.kind == Kind::labels || key.kind == Kind::labels_or_none || key.kind == Kind::choices ||
      key.kind == Kind::attribute_values || (key.kind == Kind::flag_or_labels && !is_flag)) {
    return to_value(split_csv_row(text));
  }
  if (toml) return *toml;
  const std::optional<double> number = files::parse_number(text);
  return number ? Value(*number) : Value(text);
}

// Empty text removes the key.
Change change_from_text(std::string name, const std::string& text, const std::string& option) {
  std::erase(name, '"');
  const bool swept = name.starts_with(sweep_prefix);
  const Key key = find_key(name.substr(swept ? sweep_prefix.size() : 0), {option});
  return {name, text.empty() ? Value() : command_line_value(key, text, swept, option), option};
}

Change parse_set(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == text.npos) {
    throw InputError(fmt::format(
        "--set {} has no value; write table.key=VALUE, as in --set model.steps=50", text));
  }
  return change_from_text(std::string(files::trim(std::string_view(text).substr(0, equals))),
                          std::string(files::trim(std::string_view(text).substr(equals + 1))),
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
