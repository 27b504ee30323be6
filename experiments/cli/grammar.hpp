#pragma once

#include <span>
#include <string>
#include <string_view>

// The one table of commands and options. Parsing, suggestions and --help follow it.
namespace transnn::program {

struct Command {
  std::string_view name{};
  std::string_view operands{};
  std::size_t least_operands = 0;
  std::size_t most_operands = 0;
  std::string_view purpose{};
  std::string_view details{};  ///< Whole lines, as are the examples.
  std::string_view examples{};
};

struct Option {
  std::string_view name{};
  std::string_view value{};     ///< What it takes; empty for a switch.
  std::string_view meaning{};   ///< Only a command's own help shows more than its first line.
  std::string_view commands{};  ///< Those that take it; empty for all.
  std::string_view key{};       ///< The key that it is a shortcut for.

  bool serves(std::string_view command) const {
    return commands.empty() || commands.find(command) != commands.npos;
  }
};

std::span<const Command> commands();
std::span<const Option> options();

/// The help of one command or, for null, of the program.
std::string help_text(const Command* command);

/// Every key of an experiment file with its meaning, choices and default, or only those of one
/// table or name. Throws `InputError` if there is none such, as does the next.
std::string keys_text(const std::string& only);

/// Every column of the CSV files with its meaning, or only those of the files with one name.
std::string columns_text(const std::string& only);

}  // namespace transnn::program
