#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "transnn/result.hpp"

// A report is made to be passed on, so it names the user's files without their folders.
namespace transnn::report {

/// A key's value as text.
std::string setting_text(std::string_view key, const Value& value);

/// One value of a swept key, as short as a label. Files of one name are told apart by a number.
std::string swept_text(const Axis& axis, std::size_t position);

/// Takes the folders out of the paths within a notice or a command.
class PathHider {
 public:
  explicit PathHider(const Provenance& result);
  std::string operator()(std::string text) const;

 private:
  std::vector<std::string> folders_;  // Known ones, which may hold spaces. The longest is first.
};

}  // namespace transnn::report
