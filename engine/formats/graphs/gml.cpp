// Himsolt's Graph Modelling Language: nested lists of keys and values.
#include <charconv>

#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/readers.hpp"
#include "text/markup.hpp"

namespace transnn::files {
namespace {

// It is 0 for an unknown name.
std::uint32_t entity_code(std::string_view name) {
  if (name.starts_with('#')) {
    const bool hex = name.starts_with("#x");
    std::uint32_t code = 0;
    std::from_chars(name.data() + (hex ? 2 : 1), name.data() + name.size(), code, hex ? 16 : 10);
    return code;
  }
  std::string_view names =
      "amp quot lt gt apos euro sbquo fnof bdquo hellip dagger Dagger circ permil Scaron lsaquo "
      "OElig lsquo rsquo ldquo rdquo bull ndash mdash tilde trade scaron rsaquo oelig Yuml "
      "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
      "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 "
      "iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml "
      "Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave "
      "Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil "
      "egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde "
      "ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
  // The names are those of these characters, and then of all from U+00A0 to U+00FF.
  for (const char32_t code : std::u32string_view(U"&\"<>'€‚ƒ„…†‡ˆ‰Š‹Œ‘’“”•–—˜™š›œŸ")) {
    if (take_word(names) == name) return code;
  }
  for (std::uint32_t code = 0xA0; code <= 0xFF; ++code) {
    if (take_word(names) == name) return code;
  }
  return 0;
}

// Replaces &#233;, &#xE9; and &eacute;. Anything else stays as it is.
std::string decode_entities(std::string_view text) {
  if (!contains(text, "&")) return std::string(text);
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, 10).find(';') : npos;
    const std::uint32_t code = end == npos ? 0 : entity_code(text.substr(1, end - 1));
    const bool valid = code > 0 && code <= 0x10FFFF && (code < 0xD800 || code >= 0xE000);
    if (valid) {
      append_utf8(plain, code);
    } else {
      plain += text[0];
    }
    text.remove_prefix(valid ? end + 1 : 1);
  }
  return plain;
}

struct GmlPair {
  std::string_view key{};
  std::string_view value{};
  bool list = false;
  bool quoted = false;
  std::size_t line = 0;
};

class GmlScanner {
 public:
  GmlScanner(std::string_view text, const NetworkBuilder& builder)
      : rest_(text), builder_(builder) {}

  /// The next pair of the open list; none at its end. A pair that is a list opens it.
  std::optional<GmlPair> next() {
    skip_space();
    if (rest_.empty() != (depth_ == 0) && (rest_.empty() || rest_[0] == ']')) {
      builder_.refuse(line_, rest_.empty() ? "the file ends inside a list; it may be cut short"
                                           : "this ] closes nothing; remove it");
    }
    if (rest_.empty()) return std::nullopt;
    if (rest_[0] == ']') {
      rest_.remove_prefix(1);
      --depth_;
      return std::nullopt;
    }
    GmlPair pair{.key = take_bare(), .line = line_};
    if (pair.key.empty() || (!is_letter(pair.key[0]) && pair.key[0] != '_')) {
      builder_.refuse(line_,
                      fmt::format("expected a key but found {}; text with spaces needs quotes",
                                  excerpt(pair.key.empty() ? rest_.substr(0, 1) : pair.key)));
    }
    skip_space();
    pair.list = rest_.starts_with('[');
    if (pair.list) {
      rest_.remove_prefix(1);
      if (++depth_ > max_nesting) {
        builder_.refuse(line_, fmt::format("lists nest deeper than the limit of {}", max_nesting));
      }
    } else if (rest_.starts_with('"')) {
      pair.quoted = true;
      pair.value = take_string();
    } else if ((pair.value = take_bare()).empty()) {
      builder_.refuse(line_, fmt::format("the key {} has no value; the file may be cut short",
                                         excerpt(pair.key)));
    }
    return pair;
  }

  /// Passes over the rest of the open list.
  void close() {
    for (const std::size_t depth = depth_; depth_ >= depth;) next();
  }

 private:
  void skip_space() {
    while (!rest_.empty() && (is_space(rest_[0]) || rest_[0] == '#')) {
      if (rest_[0] == '\n') ++line_;
      rest_.remove_prefix(rest_[0] == '#' ? std::min(rest_.size(), rest_.find('\n')) : 1);
    }
  }

  std::string_view take_bare() {
    std::size_t end = 0;
    const auto ends_word = [](char c) { return is_space(c) || c == '[' || c == ']' || c == '"'; };
    while (end < rest_.size() && !ends_word(rest_[end])) ++end;
    const std::string_view word = rest_.substr(0, end);
    rest_.remove_prefix(end);
    return word;
  }

  std::string_view take_string() {
    const std::size_t close = rest_.find('"', 1);
    if (close == npos) builder_.refuse(line_, "a quote opens here and is never closed; close it");
    const std::string_view text = rest_.substr(1, close - 1);
    line_ += line_at(text, text.size()) - 1;
    rest_.remove_prefix(close + 1);
    return text;
  }

  std::string_view rest_;
  const NetworkBuilder& builder_;
  std::size_t line_ = 1;
  std::size_t depth_ = 0;
};

// The plain values of a node or an edge.
struct GmlRecord {
  std::vector<GmlPair> pairs{};

  void read(GmlScanner& scanner) {
    pairs.clear();
    while (const std::optional<GmlPair> pair = scanner.next()) {
      if (pair->list) {
        scanner.close();
      } else {
        pairs.push_back(*pair);
      }
    }
  }

  GmlPair operator[](std::string_view key) const {
    const auto pair = std::ranges::find(pairs, key, &GmlPair::key);
    return pair == pairs.end() ? GmlPair{} : *pair;
  }

  // A bare id is an integer, so 01 and +1 are 1.
  std::string id(std::string_view key) const {
    const GmlPair pair = (*this)[key];
    std::string_view digits = pair.value;
    const bool negative = digits.starts_with('-');
    take_one_of(digits, "+-");
    const std::optional<std::uint64_t> number = pair.quoted ? std::nullopt : parse_digits(digits);
    if (!number) return decode_entities(pair.value);
    return (negative && *number > 0 ? "-" : "") + std::to_string(*number);
  }

  std::string_view naming() const { return (*this)["label"].value.empty() ? "name" : "label"; }
};

// Reads all but the links, which may come before their nodes.
void read_gml_nodes(GmlScanner& scanner, DeclaredGraph& graph, NetworkBuilder& builder) {
  builder.set_direction(Way::both, "a GML graph is so unless it says \"directed 1\"");
  GmlRecord record;
  while (const std::optional<GmlPair> pair = scanner.next()) {
    if (pair->list) record.read(scanner);
    if (pair->key == "directed") {
      const std::string value = lower(pair->value);
      if (!is_one_of(value, {"0", "1", "true", "false"})) {
        builder.refuse(pair->line,
                       fmt::format("\"directed\" is {}; it must be 0 or 1", excerpt(value)));
      }
      builder.set_direction(value == "1" || value == "true" ? Way::one : Way::both,
                            fmt::format("the file says \"directed {}\"", value));
    } else if (pair->list && pair->key == "node") {
      const std::string_view naming = record.naming();
      graph.add_node(record.id("id"), decode_entities(record[naming].value), pair->line);
      for (const GmlPair& value : record.pairs) {
        if (value.key == "id" || value.key == naming) continue;
        graph.describe(value.key, decode_entities(value.value));
      }
    } else if (pair->list && pair->key == "node_default") {
      for (const GmlPair& value : record.pairs) {
        graph.describe_others(value.key, decode_entities(value.value));
      }
    } else if (pair->list && is_one_of(pair->key, {"edge", "edge_default"})) {
      for (const GmlPair& value : record.pairs) {
        if (is_one_of(value.key, {"source", "target", "directed", "key"})) continue;
        graph.add_attribute(value.key, pair->key == "edge" ? "" : value.value);
      }
    }
  }
}

// Declares the nodes of the chosen graph, and returns a scanner at its start.
GmlScanner open_graph(std::string_view text, DeclaredGraph& graph, NetworkBuilder& builder) {
  const std::uint64_t wanted = parse_digits(builder.wanted_graph).value_or(1);
  std::optional<GmlScanner> start;
  std::size_t graphs = 0;
  for (GmlScanner scanner(text, builder); const std::optional<GmlPair> pair = scanner.next();) {
    if (pair->list && lower(pair->key) == "graph" && ++graphs == wanted) {
      start.emplace(scanner);
      read_gml_nodes(scanner, graph, builder);
    } else if (pair->list) {
      scanner.close();
    }
  }
  if (graphs > 0) choose_graph(std::vector<std::string>(graphs), builder);
  if (!start) builder.refuse(0, "a GML file needs a list \"graph [ ... ]\"; check the format");
  return *start;
}

}  // namespace

void read_gml(std::string& text, NetworkBuilder& builder) {
  DeclaredGraph graph(builder);
  GmlScanner scanner = open_graph(text, graph, builder);
  graph.label_nodes();
  graph.choose_attributes();
  GmlRecord record;
  while (const std::optional<GmlPair> pair = scanner.next()) {
    if (pair->list) record.read(scanner);
    if (!pair->list || pair->key != "edge") continue;
    const std::string_view directed = record["directed"].value;  // Gephi gives it for each link.
    graph.add_link(
        {.source = record.id("source"),
         .target = record.id("target"),
         .value = [&](const std::string& key) { return decode_entities(record[key].value); },
         .way = directed == "1"   ? Way::one
                : directed == "0" ? Way::both
                                  : Way::unsaid,
         .line = pair->line});
  }
  graph.finish();
}

}  // namespace transnn::files
