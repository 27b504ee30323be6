#pragma once

#include <string>
#include <string_view>

namespace transnn::files {

/// Replaces &#233;, &#xE9;, XML's five entities, and the names of the characters of ISO 8859-1 and
/// Windows-1252, such as &eacute;. Anything else stays as it is.
std::string decode_entities(std::string_view text);

}  // namespace transnn::files
