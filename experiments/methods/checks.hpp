#pragma once

#include <string>
#include <string_view>

// The checks that are not of a bound, and how every check is put in words.
namespace transnn::program {

inline constexpr std::string_view exact_agreement = "exact_agreement";
inline constexpr std::string_view ever_agreement = "ever_agreement";
inline constexpr std::string_view user_bound = "user_bound";
inline constexpr std::string_view cost_order = "cost_order";
inline constexpr std::string_view cost_floor = "cost_floor";

/// Whether a check can raise an alarm. `unproven` is the key validate.unproven.
inline bool is_heeded(std::string_view name, bool guaranteed, bool unproven) {
  return guaranteed || unproven || name == user_bound;
}

/// A check's name in two parts: "pair_bound.degree" is "pair_bound" under the policy "degree".
struct CheckName {
  std::string_view check{};
  std::string_view policy{};
};

CheckName split_check_name(std::string_view name);

struct CheckWords {
  std::string title{};  ///< Such as "Pair bound".
  std::string claim{};  ///< Such as "probability ≤ pair bound".
};

/// `check` has no policy. One that this release does not know gets its name for both.
CheckWords check_words(std::string_view check);

}  // namespace transnn::program
