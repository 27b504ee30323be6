#pragma once

#include <optional>
#include <string_view>
#include <utility>

// The attributes of a link as NetworkX writes them: {'weight': 0.5, 'time': np.int64(7)}.
namespace transnn::files {

/// Removes the first entry of `dictionary`, or of what is left of one. The key and the value come
/// without quotes, and the value without the name of its type. None at the end.
std::optional<std::pair<std::string_view, std::string_view>> take_entry(
    std::string_view& dictionary);

std::optional<std::string_view> find_entry(std::string_view dictionary, std::string_view key);

}  // namespace transnn::files
