#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace transnn {

/// Throws `InputError` if `key` has `named` one of these values or layers, but not another that
/// looks the same, as "nur" does beside "NUR". That one would be left out by a slip of typing.
void require_each_spelling(std::span<const std::string> names, const std::vector<bool>& named,
                           std::string_view key);

}  // namespace transnn
