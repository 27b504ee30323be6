#include "text/markup.hpp"

#include <new>

#include "base/characters.hpp"
#include "base/messages.hpp"

namespace transnn::files {
namespace {

// Where the tag that opens at `at` closes; a quoted value may hold a '>'.
std::size_t end_of_tag(std::string_view text, std::size_t at, std::string_view name) {
  for (std::size_t attributes = 0; at < text.size() && text[at] != '>'; ++at) {
    if (text[at] != '"' && text[at] != '\'') continue;
    if (++attributes > max_attributes) {
      refuse(name, line_at(text, at),
             fmt::format("an element has more attributes than the limit of {}", max_attributes));
    }
    at = text.find(text[at], at + 1);
    if (at == npos) return npos;
  }
  return at < text.size() ? at : npos;
}

void screen_markup(std::string_view text, std::string_view name) {
  std::size_t depth = 0;
  for (std::size_t at = text.find('<'); at != npos; at = text.find('<', at)) {
    const std::string_view tag = text.substr(at);
    if (tag.starts_with("<!ENTITY")) {
      refuse(name, line_at(text, at),
             "the file defines an XML entity, and those are never "
             "expanded; write its text in its place");
    }
    if (tag.starts_with("<!--") || tag.starts_with("<![CDATA[")) {
      at = text.find(tag[2] == '-' ? "-->" : "]]>", at);
    } else if (tag.starts_with("<!") || tag.starts_with("<?")) {
      ++at;
    } else if (tag.starts_with("</")) {
      depth -= depth > 0 ? 1 : 0;
      ++at;
    } else if (at = end_of_tag(text, at, name);
               at != npos && text[at - 1] != '/' && ++depth > max_nesting) {
      refuse(name, line_at(text, at),
             fmt::format("elements nest deeper than the limit of {}", max_nesting));
    }
  }
}

}  // namespace

pugi::xml_parse_result parse_xml(pugi::xml_document& document, std::string& text,
                                 std::string_view name, unsigned options,
                                 pugi::xml_encoding encoding) {
  screen_markup(text, name);
  const pugi::xml_parse_result result = document.load_buffer_inplace(
      text.data(), text.size(), pugi::parse_default | options, encoding);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  return result;
}

std::string_view local_name(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([name](pugi::xml_node child) { return local_name(child) == name; });
}

std::string text_of(pugi::xml_node element) {
  std::string text;
  for (const pugi::xml_node child : element.children()) {
    if (child.type() == pugi::node_pcdata || child.type() == pugi::node_cdata)
      text += child.value();
  }
  return text;
}

}  // namespace transnn::files
