#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/grammar.hpp"
#include "transnn/job.hpp"

namespace transnn::program {

/// A command line whose options all suit its command.
struct Arguments {
  const Command* command = nullptr;  ///< Null only with `help` or `version`.
  std::vector<std::string> operands{};
  std::vector<Change> changes{};
  JobOptions job{};
  std::optional<int> threads{};
  bool quiet = false;
  bool json = false;
  bool help = false;
  bool version = false;
  /// The options that shape the experiment, and those that --resume should repeat besides, as a
  /// shell would take them. Each has a space in front.
  std::string experiment_words{};
  std::string job_words{};
};

/// `words` come after the program's name. Throws `InputError`.
Arguments parse_arguments(const std::vector<std::string>& words);

}  // namespace transnn::program
