#pragma once

#include <cstddef>
#include <pugixml.hpp>
#include <string>
#include <string_view>

namespace transnn::files {

/// The deepest that XML elements, GML lists or JSON values may nest.
inline constexpr std::size_t max_nesting = 256;

/// The most attributes of one XML element, or of all the links of a graph.
inline constexpr std::size_t max_attributes = 4096;

/// Parses `text` in place. It first refuses what pugixml would accept at a cost or read wrongly:
/// deep nesting, endless attributes, and definitions of entities.
pugi::xml_parse_result parse_xml(pugi::xml_document& document, std::string& text,
                                 std::string_view name, unsigned options,
                                 pugi::xml_encoding encoding);

/// An element's name without the prefix of its namespace.
std::string_view local_name(pugi::xml_node element);

/// The first child with this local name, or a null node.
pugi::xml_node child_named(pugi::xml_node parent, std::string_view name);

/// An element's own text, whole: comments and CDATA sections do not end it.
std::string text_of(pugi::xml_node element);

}  // namespace transnn::files
