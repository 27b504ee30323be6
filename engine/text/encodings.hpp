#pragma once

#include <string>
#include <string_view>

#include "transnn/text.hpp"

namespace transnn::files {

/// The byte-order mark. Reading removes it from the start of any line.
inline constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

/// The first line of a list in which `write_network` has put what a reader would otherwise correct
/// or refuse.
inline constexpr std::string_view verbatim_mark = "# Every row is meant as it is written.";

/// Throws `InputError`, saying what the file is instead, unless its first bytes may be text.
void require_text(std::string_view bytes, std::string_view name);

/// Recognises the encoding and converts from it. Throws `InputError`.
Text to_utf8(std::string bytes, std::string_view name);

/// The notice that an encoding had to be assumed; empty if the file showed its own.
std::string encoding_notice(const Text& text, std::string_view name);

}  // namespace transnn::files
