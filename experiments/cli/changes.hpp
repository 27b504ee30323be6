#pragma once

#include <string>

#include "transnn/settings.hpp"

namespace transnn::program {

/// What an option such as --set says of a key. Empty text removes the key. Throws `InputError`.
Change change_from_text(std::string name, const std::string& text, const std::string& option);

}  // namespace transnn::program
