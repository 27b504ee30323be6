#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// Numbers and lists as people read them, the same in every locale.
namespace transnn::program {

/// "36,692"
std::string grouped(std::uint64_t number);
/// "1 node", "2,000 nodes", "3 trajectories"
std::string counted(std::uint64_t number, std::string_view noun);
/// "3.2 GB"
std::string bytes_text(double bytes);
/// "12 ms", "4.1 s", "3 min", "2.5 h"
std::string seconds_text(double seconds);
/// "a, b or c", with `last` = "or"
std::string listed(const std::vector<std::string>& items, std::string_view last);
/// `word` as a shell would need it typed.
std::string shell_word(std::string_view word);
/// "did you mean ...?" if one of `known` is close to `name`, else "use a, b or c".
std::string suggestion(std::string_view name, const std::vector<std::string>& known);

}  // namespace transnn::program
