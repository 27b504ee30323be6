#pragma once

#include <fmt/format.h>

#include <string>
#include <utility>
#include <vector>

#include "transnn/error.hpp"

// Remedies that are options of a job. Each interface spells them in its own way.
namespace transnn::program {

inline Remedy another_out() { return {{{"out", ""}}, "", "give another"}; }

inline Remedy overwriting(std::string purpose) {
  return {{{"overwrite", "true"}}, std::move(purpose), "use"};
}

inline Remedy resuming(std::string purpose) {
  return {{{"resume", "true"}}, std::move(purpose), "use"};
}

/// Throws `InputError` with the problem that `fmt::format` makes of the other arguments.
template <typename... Values>
[[noreturn]] void refuse_with(const std::vector<Remedy>& remedies,
                              fmt::format_string<Values...> problem, Values&&... values) {
  throw InputError(
      {.problem = fmt::format(problem, std::forward<Values>(values)...), .remedies = remedies});
}

}  // namespace transnn::program
