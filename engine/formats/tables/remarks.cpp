#include "formats/tables/remarks.hpp"

#include "base/messages.hpp"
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

}  // namespace

void Remarks::read_heading(std::string_view text, char mark) {
  const std::string lowered = lower(with_plain_spaces(text.substr(0, 200)));
  std::string_view rest = lowered;
  const std::string_view first = take_word(rest);
  const std::string_view second = take_word(rest);
  if (mark == '%' && !konect() && is_one_of(first, {"sym", "asym", "bip"})) {
    konect_weights_ = second.empty() ? "unweighted" : second;
    bipartite_ = first == "bip";
    builder_.set_direction(first == "asym" ? Way::one : Way::both,
                           fmt::format("the file says \"{}\"", first));
    comments_ = 1;
  } else if (konect() && comments_ == 2) {
    declared_links_ = parse_digits(first);
    const std::optional<std::uint64_t> others = parse_digits(take_word(rest));
    if (const auto nodes = parse_digits(second); nodes && declared_links_) {
      builder_.declare_nodes(bipartite_ ? *nodes : std::max(*nodes, others.value_or(0)),
                             bipartite_ ? "L" : "");
      if (bipartite_ && others) builder_.declare_nodes(*others, "R");
    }
  } else if (is_one_of(first, {"directed", "undirected"}) &&
             (second.empty() || second.starts_with("graph") || second.starts_with("network"))) {
    builder_.set_direction(first == "directed" ? Way::one : Way::both,
                           fmt::format("a comment in the file says \"{}\"", first));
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
  if (declared_links_ && *declared_links_ > rows) {
    builder_.notice(
        fmt::format("a comment declares {} links, but the file lists {}; it may be cut short",
                    *declared_links_, rows));
  }
  if (disabled_rows_ > 0) {
    builder_.notice(fmt::format(
        "skipped {} with the shape of a link, the first on line {}; a label that begins with # or "
        "% needs quotes",
        counted(disabled_rows_, "comment"), first_disabled_line_));
  }
  if (bipartite_) {
    builder_.notice(
        "the file is bipartite and numbers each side from 1, so the nodes are labelled L1, L2, ... "
        "and R1, R2, ...");
  }
}

}  // namespace transnn::files
