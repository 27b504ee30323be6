#include "formats/tables/remarks.hpp"

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/readers.hpp"
#include "text/encodings.hpp"
#include "text/row_splitter.hpp"

namespace transnn::files {
namespace {

// As in SNAP's "Nodes: 5 Edges: 2", "Number of vertices = 5" or "5 nodes, 2 edges".
std::optional<std::uint64_t> count_of_nodes(std::string_view text) {
  text = trim(text);
  std::string_view words = text;
  const std::optional<std::uint64_t> leading = parse_digits(take_word(words));
  if (leading && is_one_of(take_word(words), {"nodes", "nodes,", "vertices", "vertices,"}) &&
      (trim(words).empty() || contains(words, " edges") || contains(words, " links")))
    return leading;
  if (text.starts_with("number of ")) text.remove_prefix(10);
  for (const std::string_view word : {"nodes", "vertices"}) {
    if (!text.starts_with(word)) continue;
    text = trim(text.substr(word.size()));
    if (!take_one_of(text, ":=") && !contains(text, " edges")) return std::nullopt;
    std::string_view number = take_word(text);
    if (number.ends_with(',') || number.ends_with(';')) number.remove_suffix(1);
    // "Nodes: 1 2 3" lists them.
    return parse_digits(take_word(text)) ? std::nullopt : parse_digits(number);
  }
  return std::nullopt;
}

// As in "Directed graph", "weighted, undirected" or "directed: false", but not "directed by".
std::optional<Way> stated_direction(std::string_view text) {
  const std::vector<std::string> words = name_words(text);
  std::optional<Way> way;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string_view before = i > 0 ? words[i - 1] : std::string_view();
    const std::string_view after = i + 1 < words.size() ? words[i + 1] : std::string_view();
    if (!is_one_of(words[i], {"directed", "undirected"}) || is_one_of(after, {"by", "at"}))
      continue;
    if (way && i > 1 && !is_one_of(words[0], {"directed", "undirected"})) return std::nullopt;
    const bool denied = is_one_of(before, {"not", "non", "un"}) ||
                        is_one_of(after, {"false", "no"}) ||
                        (after == "0" && i + 2 == words.size());
    if (!way) way = (words[i] == "directed") != denied ? Way::one : Way::both;
  }
  return way;
}

}  // namespace

bool is_konect(std::string_view text) {
  text = trim(text);
  return take_one_of(text, "%") && is_one_of(lower(take_word(text)), {"sym", "asym", "bip"});
}

Roles konect_roles(std::string_view text, std::size_t width) {
  text = trim(text);
  // There a weight of -1 removes a link.
  const bool dynamic = contains(take_line(text), "dynamic");
  Roles roles{Role::source, Role::target, dynamic ? Role::event : Role::weight, Role::time};
  roles.resize(std::max<std::size_t>(dynamic ? 4 : 2, width), Role::skipped);
  return roles;
}

void Remarks::read_heading(std::string_view text, char mark) {
  const std::string lowered = lower(with_plain_spaces(text.substr(0, 200)));
  std::string_view rest = lowered;
  const std::string_view first = take_word(rest);
  const std::string_view second = take_word(rest);
  if (mark == '%' && konect_weights_.empty() && is_one_of(first, {"sym", "asym", "bip"})) {
    konect_weights_ = second.empty() ? "unweighted" : second;
    bipartite_ = builder_.options().bipartite.value_or(first == "bip");
    declared_direction_ = true;
    builder_.set_direction(first == "asym" ? Way::one : Way::both,
                           fmt::format("the file says \"{}\"", first));
    comments_ = 1;
  } else if (!konect_weights_.empty() && comments_ == 2) {
    declared_links_ = parse_digits(first);
    const std::optional<std::uint64_t> others = parse_digits(take_word(rest));
    if (const auto nodes = parse_digits(second); nodes && declared_links_) {
      builder_.declare_nodes(bipartite_ ? *nodes : std::max(*nodes, others.value_or(0)),
                             bipartite_ ? "L" : "");
      if (bipartite_ && others) builder_.declare_nodes(*others, "R");
    }
  } else if (const auto way = declared_direction_ ? std::nullopt : stated_direction(lowered)) {
    declared_direction_ = true;
    builder_.set_direction(*way, fmt::format("a comment in the file says \"{}directed\"",
                                             way == Way::one ? "" : "un"));
  } else if (first == "times:" && is_one_of(second, {"steps", "seconds", "days"})) {
    builder_.set_time_kind(second == "steps"  ? TimeKind::steps
                           : second == "days" ? TimeKind::days
                                              : TimeKind::seconds,
                           builder_.timezone());
  } else if (first == "timezone:" && contains(second, "/")) {
    builder_.set_time_kind(builder_.time_kind(),
                           std::string(trim(text.substr(text.find(':') + 1))));
  } else if (first == "nodes:" && take_word(rest) == "edges:") {
    declared_links_ = parse_digits(take_word(rest));
  }
  if (const auto nodes = count_of_nodes(lowered); nodes && !declared_nodes_ && !bipartite_) {
    declared_nodes_ = true;
    builder_.declare_nodes(*nodes);
  }
}

void Remarks::read(std::string_view comment, std::size_t line) {
  ++comments_;
  if (comment.starts_with(isolated_mark)) {
    const std::string_view written = comment.substr(isolated_mark.size());
    const std::string label = unescape_label(written);
    // It is guarded as the labels in the rows are, since all lose that guard together.
    builder_.node((resembles_formula(label) ? "'" : "") + (escaped_ ? std::string(written) : label),
                  line);
    return;
  }
  if (line == 1 && comment == verbatim_mark) builder_.set_verbatim();
  if (line <= 2 && comment == escaped_mark) {
    escaped_ = true;
    builder_.set_percent_labels();
  }
  if (builder_.records() + builder_.no_links() == 0) {
    // A spreadsheet pads a comment with separators, like any other row.
    const std::string_view text = comment.substr(0, comment.find_last_not_of(",;") + 1);
    read_heading(text.substr(std::min(text.size(), text.find_first_not_of("#%"))), comment[0]);
  }
  if (width_ == 0 || comment.size() < 2 || is_space(comment[1])) return;
  RowSplitter splitter(separator_);
  if (splitter.take(comment) == RowSplitter::Outcome::complete &&
      splitter.cells().size() == width_ && disabled_rows_++ == 0) {
    first_disabled_line_ = line;
  }
}

bool Remarks::weights_are_counts() const {
  return is_one_of(konect_weights_, {"unweighted", "positive"});
}

void Remarks::finish(std::size_t rows) {
  builder_.require_declared(declared_links_.value_or(0), rows, "link", 0);
  if (disabled_rows_ > 0) {
    builder_.notice(fmt::format(
        "skipped {} with the shape of a link, the first at {}:{}; a label that begins with # or "
        "% needs quotes",
        counted(disabled_rows_, "comment"), builder_.name(), first_disabled_line_));
  }
}

}  // namespace transnn::files
