#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace transnn {

/// A key with a value, such as `{"network.directed", "true"}`. A key without a dot is an option of
/// the job, such as "overwrite".
struct Setting {
  std::string key{};
  std::string value{};  ///< As TOML. Empty: the user has to choose one.
};

/// One way to mend a refused input. It reads "<action> <settings> <purpose>".
struct Remedy {
  std::vector<Setting> settings{};  ///< They are to be given together.
  std::string purpose{};            ///< Such as "if the links act one way".
  std::string action = "set";       ///< Without settings, the whole advice.
};

/// A remedy that needs no setting, such as "save it as CSV UTF-8".
inline Remedy advice(std::string action) { return {.action = std::move(action)}; }

/// Why an input was refused, in parts, so that each interface can word it in its own terms.
struct Refusal {
  std::string place{};    ///< Such as "ward.csv:7" or "--recovery". It may be empty.
  std::string key{};      ///< The key at fault, if any. An experiment knows where that was given.
  std::string problem{};  ///< It names the value.
  std::vector<Remedy> remedies{};  ///< Alternatives.
};

/// A setting as an experiment file or the command line has it.
std::string spelled(const Setting& setting);

/// The whole message, with each setting as `spell` writes it.
std::string message_of(const Refusal& refusal,
                       const std::function<std::string(const Setting&)>& spell = spelled);

/// A bad argument or input file, or a problem past a stated limit. The message names the value and
/// the remedy, after the file and line where there is one. It may quote users' text unescaped.
class InputError : public std::invalid_argument {
 public:
  explicit InputError(Refusal refusal);
  /// It is a template only so that braces always mean a `Refusal`.
  template <std::convertible_to<std::string> Text>
  explicit InputError(const Text& problem) : InputError(Refusal{.problem = problem}) {}

  const Refusal& refusal() const { return *refusal_; }

 private:
  // Shared, since copying an exception must not throw.
  std::shared_ptr<const Refusal> refusal_;
};

/// Thrown by a computation whose `Monitor::cancelled` returned true.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("cancelled") {}
};

}  // namespace transnn
