#pragma once

#include <cstddef>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "network/builder.hpp"
#include "text/markup.hpp"

namespace transnn::files {

/// A parsed XML file. No entity is ever loaded or expanded, but XML's own five.
class XmlFile {
 public:
  /// Parses `text` in place, so it must outlive this. Throws `InputError` unless the root element
  /// has the name `root`.
  XmlFile(std::string& text, std::string_view root, NetworkBuilder& builder);

  pugi::xml_node root() const { return document_.document_element(); }
  std::size_t line(pugi::xml_node element) const { return line_of(element.offset_debug()); }

  /// The elements under `parent` with this local name, at any depth, in the order of the file.
  /// Those of another namespace than the root's, or inside a value, are left out with a notice.
  std::vector<pugi::xml_node> elements(pugi::xml_node parent, std::string_view name) const;

  /// The only graph under the root, or the one that `network.member` chooses.
  pugi::xml_node graph() const;

  /// What an attribute such as edgedefault="directed" says. Throws `InputError` for another word.
  Way way(pugi::xml_node element, const char* attribute) const;

 private:
  std::size_t line_of(std::ptrdiff_t offset) const;
  bool is_own(pugi::xml_node element) const;

  NetworkBuilder& builder_;
  pugi::xml_document document_;
  std::vector<std::size_t> line_ends_;
};

}  // namespace transnn::files
