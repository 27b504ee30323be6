#pragma once

#include <string>
#include <string_view>

#include "text/unpack.hpp"

namespace transnn::files {

/// The byte-order mark. Reading removes it from the start of any line.
inline constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

/// The first line of a list in which `write_network` has put what a reader would otherwise correct
/// or refuse.
inline constexpr std::string_view verbatim_mark = "# Every row is meant as it is written.";

/// Throws `InputError`, saying what the file is instead, unless its first bytes may be text.
void require_text(std::string_view head, std::string_view name, const Wanted& wanted);

/// Converts `text.content` from the encoding that a byte-order mark, `wanted.encoding` or XML's
/// declaration names, in that order, and else checks that it is UTF-8. Throws `InputError`.
void decode(Text& text, std::string_view name, const Wanted& wanted);

}  // namespace transnn::files
