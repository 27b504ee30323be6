#include "formats/graphs/xml.hpp"

#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"

namespace transnn::files {
namespace {

std::string_view prefix_of(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(0, name.size() - local_name(element).size());
}

std::string_view namespace_of(pugi::xml_node element) {
  std::string declaration = "xmlns:" + std::string(prefix_of(element));
  declaration.pop_back();
  for (; element; element = element.parent()) {
    if (const pugi::xml_attribute uri = element.attribute(declaration.c_str())) return uri.value();
  }
  return "";
}

}  // namespace

XmlFile::XmlFile(std::string& text, std::string_view root, NetworkBuilder& builder)
    : builder_(builder) {
  for (std::size_t at = text.find('\n'); at != npos; at = text.find('\n', at + 1)) {
    line_ends_.push_back(at);
  }
  builder.monitor().poll();
  const auto result = parse_xml(document_, text, builder.name(), 0, pugi::encoding_utf8);
  if (!result) {
    builder.refuse(line_of(result.offset),
                   fmt::format("the XML is malformed ({}); check that the file is whole",
                               lower(result.description())));
  }
  if (local_name(this->root()) != root) {
    builder.refuse(line(this->root()), fmt::format("the XML is {}, not {}; check network.format",
                                                   excerpt(this->root().name()), excerpt(root)));
  }
  if (const pugi::xml_node second = this->root().next_sibling()) {
    builder.refuse(line(second),
                   "a second root element begins here, which XML does not allow; "
                   "save each graph as a file of its own");
  }
}

bool XmlFile::is_own(pugi::xml_node element) const {
  const auto declares = [](pugi::xml_attribute attribute) {
    return std::string_view(attribute.name()).starts_with("xmlns");
  };
  bool inherited = prefix_of(element) == prefix_of(root());
  for (pugi::xml_node above = element; above && above != root(); above = above.parent()) {
    if (local_name(above) == "data") return false;
    inherited = inherited && !above.find_attribute(declares);
  }
  if (inherited) return true;
  const std::string_view uri = namespace_of(element);
  return uri == namespace_of(root()) || (uri.empty() && prefix_of(element).empty());
}

std::vector<pugi::xml_node> XmlFile::elements(pugi::xml_node parent, std::string_view name) const {
  std::vector<pugi::xml_node> found;
  std::vector<pugi::xml_node> foreign;
  parent.find_node([&](pugi::xml_node element) {
    if (local_name(element) == name) (is_own(element) ? found : foreign).push_back(element);
    return false;
  });
  if (!foreign.empty()) {
    builder_.notice(fmt::format(
        "skipped {} called {} in another namespace or inside a value, the first on line {}",
        counted(foreign.size(), "element"), excerpt(name), line(foreign[0])));
  }
  return found;
}

std::size_t XmlFile::line_of(std::ptrdiff_t offset) const {
  const auto before =
      std::lower_bound(line_ends_.begin(), line_ends_.end(), static_cast<std::size_t>(offset));
  return 1 + static_cast<std::size_t>(before - line_ends_.begin());
}

pugi::xml_node XmlFile::graph() const {
  std::vector<pugi::xml_node> graphs;
  std::vector<std::string> ids;
  for (const pugi::xml_node child : root().children()) {
    if (local_name(child) != "graph") continue;
    graphs.push_back(child);
    ids.emplace_back(child.attribute("id").value());
  }
  if (graphs.empty()) builder_.refuse(line(root()), "there is no <graph> in it; export it again");
  return graphs[choose_graph(std::move(ids), builder_)];
}

Way XmlFile::way(pugi::xml_node element, const char* attribute) const {
  const std::string_view word = trim(element.attribute(attribute).value());
  if (word.empty() || word == "mixed") return Way::unsaid;
  if (const std::optional<Way> way = parse_way(word)) return *way;
  builder_.refuse(line(element), fmt::format(R"({} is {}; it must be "directed" or "undirected")",
                                             attribute, excerpt(word)));
}

}  // namespace transnn::files
