// Tells a file's format by its first lines.
#include "base/messages.hpp"
#include "formats/readers.hpp"

namespace transnn::files {
namespace {

// `head` from its first line that is no comment.
std::string_view past_comments(std::string_view head) {
  for (head = trim(head); head.starts_with('%') || head.starts_with('#') ||
                          head.starts_with("/*") || head.starts_with("// ") ||
                          head.starts_with("```");) {
    take_line(head);
    head = trim(head);
  }
  return head;
}

// Some Pajek files have a line of text above their vertices. Only counts and a comment may follow
// the keyword, since a row of a list can begin with it too.
bool has_titled_vertices(std::string_view head) {
  const std::size_t at = head.substr(0, 1024).find("\n*vertices ");
  if (at == npos) return false;
  head.remove_prefix(at + 10);
  const std::string_view line = take_line(head);
  const std::string_view counts = trim(line.substr(0, std::min(line.find('%'), line.find("/*"))));
  return !contains(line, ",") && !counts.empty() &&
         counts.find_first_not_of("0123456789 \t") == npos;
}

bool is_gml(std::string_view /*text*/, std::string_view head) {
  // Keys such as Creator and Version may come first, each with one value.
  for (int pairs = 0; pairs < 16; ++pairs) {
    head = past_comments(head);
    if (head.starts_with("graph") && trim(head.substr(5)).starts_with('[')) return true;
    if (!is_one_of(take_word(head), {"creator", "version", "comment", "date", "author", "name"})) {
      return false;
    }
    head = trim(head);
    if (head.starts_with('"')) {
      head.remove_prefix(head.find('"', 1) + 1);
    } else {
      take_line(head);
    }
  }
  return false;
}

// A table may have a line of JSON above it, so the end counts too.
bool is_json(std::string_view text, std::string_view head) {
  const std::string_view inside = head.empty() ? head : trim(head.substr(1));
  const std::string_view line = trim(head.substr(0, head.find('\n')));
  if (line.ends_with('}') && !text.ends_with('}') && !text.ends_with(']')) return false;
  return (head.starts_with('{') && inside.starts_with('"')) ||
         (head.starts_with('[') && (inside.starts_with('{') || inside.starts_with('[')));
}

bool is_matrix_market(std::string_view text, std::string_view /*head*/) {
  return text.starts_with('%') && contains(lower(text.substr(0, 20)), "matrixmarket");
}

// Where an element of XML first stands, with or without a namespace.
std::size_t place_of_element(std::string_view head, const std::string& name) {
  return head.starts_with('<') ? std::min(head.find('<' + name), head.find(':' + name + ' '))
                               : npos;
}

bool is_graphml(std::string_view /*text*/, std::string_view head) {
  return place_of_element(head, "graphml") < place_of_element(head, "gexf");
}

bool is_gexf(std::string_view /*text*/, std::string_view head) {
  return place_of_element(head, "gexf") != npos;
}

bool is_pajek(std::string_view /*text*/, std::string_view head) {
  return head.starts_with("*network") || head.starts_with("*vertices") || has_titled_vertices(head);
}

constexpr std::array<GraphFormat, 6> graph_formats{
    {{"matrix-market", is_matrix_market, read_matrix_market},
     {"graphml", is_graphml, read_graphml},
     {"gexf", is_gexf, read_gexf},
     {"pajek", is_pajek, read_pajek},
     {"gml", is_gml, read_gml},
     {"node-link", is_json, read_node_link}}};

// What the file is, if it is a known kind that holds no network in a format that can be read.
std::string_view foreign_kind(std::string_view head) {
  const std::string_view line = head.substr(0, head.find('\n'));
  if (head.starts_with("<!doctype html") || head.starts_with("<html")) {
    return "a web page; download the data file itself";
  }
  if (is_one_of(trim(head), {"404: not found", "404 not found", "404 page not found", "not found",
                             "403 forbidden", "400: invalid request"})) {
    return "a web server's error message; download the data file again";
  }
  if (head.starts_with("<?xml")) {
    return contains(head, "<workbook")
               ? "a workbook in XML; save it as .xlsx or CSV"
               : "XML, but neither GraphML nor GEXF; export it as one of those";
  }
  if (head.starts_with("version https://git-lfs")) return "a Git LFS pointer; run git lfs pull";
  const bool dot =
      (head.starts_with("digraph") || head.starts_with("graph") || head.starts_with("strict ")) &&
      contains(line, "{") && !contains(line, "{'") && !contains(line, "{}");
  const bool ucinet = trim(line) == "dl" || line.starts_with("dl n=") || line.starts_with("dl n =");
  const bool dimacs =
      head.starts_with("p edge ") || head.starts_with("p sp ") ||
      (head.starts_with('c') && (contains(head, "\np edge ") || contains(head, "\np sp ")));
  if (dot || ucinet || dimacs || head.starts_with("nodedef>") || head.starts_with("(tlp ")) {
    return "in a format that cannot be read (DOT, DL, DIMACS, GDF or TLP); export the network as "
           "GraphML or as a CSV list of links";
  }
  return "";
}

}  // namespace

const GraphFormat* find_graph_format(std::string_view text, const NetworkBuilder& builder) {
  const std::string& stated = builder.options().format;
  text = trim(text);
  const std::string head = stated.empty() ? lower(past_comments(text).substr(0, 65'536)) : "";
  for (const GraphFormat& format : graph_formats) {
    if (stated.empty() ? format.recognises(text, head) : stated == format.name) return &format;
  }
  const std::string_view kind = foreign_kind(head);
  if (!kind.empty()) builder.refuse(0, fmt::format("this file is {}", kind));
  return nullptr;
}

}  // namespace transnn::files
