#include "formats/xml.hpp"

#include <new>

#include "formats/layout.hpp"
#include "formats/readers.hpp"
#include "text/messages.hpp"

namespace transnn::files {
namespace {

// Where the tag that opens at `at` closes; a quoted value may hold a '>'.
std::size_t end_of_tag(std::string_view text, std::size_t at) {
  for (; at < text.size() && text[at] != '>'; ++at) {
    if (text[at] == '"' || text[at] == '\'') at = text.find(text[at], at + 1);
    if (at == npos) return npos;
  }
  return at < text.size() ? at : npos;
}

// Refuses, before a tree is built, what the parser would accept at a cost or read wrongly.
void screen_markup(std::string_view text, const NetworkBuilder& builder) {
  std::size_t depth = 0;
  for (std::size_t at = text.find('<'); at != npos; at = text.find('<', at)) {
    const std::string_view tag = text.substr(at);
    if (tag.starts_with("<!ENTITY")) {
      builder.refuse(line_at(text, at),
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
    } else if (at = end_of_tag(text, at);
               at != npos && text[at - 1] != '/' && ++depth > max_nesting) {
      builder.refuse(line_at(text, at),
                     fmt::format("elements nest deeper than the limit of {}", max_nesting));
    }
  }
}

}  // namespace

XmlFile::XmlFile(std::string& text, std::string_view root, const NetworkBuilder& builder) {
  screen_markup(text, builder);
  for (std::size_t at = text.find('\n'); at != npos; at = text.find('\n', at + 1)) {
    line_ends_.push_back(at);
  }
  builder.monitor().poll();
  const pugi::xml_parse_result result = document_.load_buffer_inplace(
      text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!result) {
    builder.refuse(line_of(result.offset),
                   fmt::format("the XML is malformed ({}); check that the file is whole",
                               lower(result.description())));
  }
  if (local_name(this->root()) != root) {
    builder.refuse(line(this->root()), fmt::format("the XML is {}, not {}; check network.format",
                                                   excerpt(this->root().name()), excerpt(root)));
  }
}

std::size_t XmlFile::line_of(std::ptrdiff_t offset) const {
  const auto before =
      std::lower_bound(line_ends_.begin(), line_ends_.end(), static_cast<std::size_t>(offset));
  return 1 + static_cast<std::size_t>(before - line_ends_.begin());
}

std::string_view local_name(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([name](pugi::xml_node child) { return local_name(child) == name; });
}

std::vector<pugi::xml_node> descendants_named(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  parent.find_node([&](pugi::xml_node element) {
    if (local_name(element) == name) found.push_back(element);
    return false;
  });
  return found;
}

pugi::xml_node first_graph(const XmlFile& file, NetworkBuilder& builder) {
  const pugi::xml_node graph = child_named(file.root(), "graph");
  if (!graph) builder.refuse(file.line(file.root()), "there is no <graph> in it; export it again");
  if (graph.next_sibling(graph.name())) {
    builder.notice("the file holds several graphs, and only the first is read");
  }
  return graph;
}

Way way_of(const XmlFile& file, pugi::xml_node element, const char* attribute,
           const NetworkBuilder& builder) {
  const std::string_view word = trim(element.attribute(attribute).value());
  if (word.empty() || word == "mixed") return Way::unsaid;
  if (const std::optional<Way> way = parse_way(word)) return *way;
  builder.refuse(
      file.line(element),
      fmt::format(R"({} is {}; it must be "directed" or "undirected")", attribute, excerpt(word)));
}

}  // namespace transnn::files
