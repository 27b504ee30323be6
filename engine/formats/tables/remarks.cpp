#include "formats/tables/edge_list.hpp"

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/readers.hpp"
#include "text/row_splitter.hpp"

namespace transnn::files {
namespace {

using WordList = std::vector<std::string>;

// The number that goes with one of `nouns`, in a comment that only counts, as SNAP's "Nodes: 5
// Edges: 2", "Number of vertices = 5" and "5 nodes, 2 edges" do.
std::optional<std::uint64_t> count_of(const WordList& words, Words nouns) {
  const auto counts = [](const std::string& word) {
    return is_digit(word[0]) || has_word(word, "nodes vertices edges links arcs number of and");
  };
  const auto noun = std::ranges::find_if(
      words, [nouns](const std::string& word) { return has_word(word, nouns); });
  if (noun == words.end() || words.size() < 2 || !std::ranges::all_of(words, counts))
    return std::nullopt;
  if (is_digit(words[0][0])) return parse_digits(noun[-1]);
  // "Nodes: 1 2 3" lists them.
  const bool single = words.end() - noun == 2 || (words.end() - noun > 2 && !is_digit(noun[2][0]));
  return single ? parse_digits(noun[1]) : std::nullopt;
}

// As in "Directed graph", "weighted, undirected" or "directed: false", but not "directed by".
std::optional<Way> stated_direction(const WordList& words) {
  const auto is_way = [](const std::string& word) {
    return is_one_of(word, {"directed", "undirected", "digraph"});
  };
  const auto word = std::ranges::find_if(words, is_way);
  if (word == words.end() || (word != words.begin() && std::any_of(word + 1, words.end(), is_way)))
    return std::nullopt;
  const std::string_view after = word + 1 != words.end() ? word[1] : std::string_view();
  if (is_one_of(after, {"by", "at"})) return std::nullopt;
  const bool denied = (word != words.begin() && is_one_of(word[-1], {"not", "non", "un"})) ||
                      is_one_of(after, {"false", "no", "0"});
  return (*word != "undirected") != denied ? Way::one : Way::both;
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
  const std::array usual{Role::source, Role::target, dynamic ? Role::event : Role::weight,
                         Role::time};
  Roles roles(std::max<std::size_t>(dynamic ? 4 : 2, width), Role::skipped);
  std::copy_n(usual.begin(), std::min(usual.size(), roles.size()), roles.begin());
  return roles;
}

void Remarks::read_heading(std::string_view text, char mark) {
  const std::string lowered = lower(with_plain_spaces(text.substr(0, 200)));
  const WordList words = name_words(lowered);
  std::string_view rest = lowered;
  const std::string_view first = take_word(rest);
  const std::string_view second = take_word(rest);
  if (mark == '%' && !konect_ && is_one_of(first, {"sym", "asym", "bip"})) {
    konect_ = true;
    counted_ = is_one_of(second, {"", "unweighted", "positive"});
    bipartite_ = builder_.options().bipartite.value_or(first == "bip");
    declared_direction_ = true;
    builder_.set_direction(first == "asym" ? Way::one : Way::both,
                           fmt::format("the file says \"{}\"", first));
    comments_ = 1;
  } else if (konect_ && comments_ == 2) {
    declared_links_ = parse_digits(first);
    const std::optional<std::uint64_t> others = parse_digits(take_word(rest));
    if (const auto nodes = parse_digits(second); nodes && declared_links_) {
      builder_.declare_nodes(bipartite_ ? *nodes : std::max(*nodes, others.value_or(0)),
                             bipartite_ ? "L" : "");
      if (bipartite_ && others) builder_.declare_nodes(*others, "R");
    }
  } else if (const auto way = declared_direction_ ? std::nullopt : stated_direction(words)) {
    declared_direction_ = true;
    builder_.set_direction(*way, fmt::format("a comment in the file says \"{}directed\"",
                                             way == Way::one ? "" : "un"));
  } else if (first == "times:" && is_one_of(second, {"steps", "seconds", "days"})) {
    builder_.set_time_kind(second == "steps"  ? TimeKind::steps
                           : second == "days" ? TimeKind::days
                                              : TimeKind::seconds,
                           "");
  } else if (first == "timezone:" && builder_.time_kind() != TimeKind::numbers) {
    builder_.set_time_kind(builder_.time_kind(),
                           std::string(trim(text.substr(text.find(':') + 1))));
  } else if (const auto nodes = count_of(words, "nodes vertices"); nodes && !bipartite_) {
    builder_.declare_nodes(*nodes);
  }
  if (const auto links = count_of(words, "edges links")) declared_links_ = links;
}

// It is guarded as the labels in the rows are, since all lose that guard together.
Node Remarks::written_node(std::string_view written, std::size_t line) {
  const std::string label = unescape_label(written);
  return builder_.node(
      (resembles_formula(label) ? "'" : "") + (escaped_ ? std::string(written) : label), line);
}

// False unless the comment is one of `write_network`'s about nodes or layers.
bool Remarks::read_written(std::string_view comment, std::size_t line) {
  const auto take_mark = [&comment](std::string_view mark) {
    const bool marked = comment.starts_with(mark);
    if (marked) comment.remove_prefix(mark.size());
    return marked;
  };
  const auto take_cell = [&comment] {
    const std::string_view cell = comment.substr(0, comment.find(','));
    comment.remove_prefix(std::min(comment.size(), cell.size() + 1));
    return cell;
  };
  Descriptions& descriptions = builder_.descriptions();
  if (take_mark(isolated_mark)) {
    written_node(comment, line);
  } else if (take_mark(layers_mark)) {
    escaped_layers_ = true;
    const bool is_wanted = builder_.options().layer_column != "-";
    while (is_wanted && !comment.empty())
      builder_.verbatim_layer(unescape_label(take_cell()), line);
  } else if (take_mark(attributes_mark)) {
    while (!comment.empty())
      attributes_.push_back(descriptions.column(unescape_label(take_cell())));
  } else if (!attributes_.empty() && take_mark(node_mark)) {
    descriptions.nodes.push_back(written_node(take_cell(), line));
    for (std::size_t i = 0; i < attributes_.size() && !comment.empty(); ++i) {
      descriptions.set_verbatim(attributes_[i], descriptions.nodes.size() - 1,
                                unescape_label(take_cell()));
    }
  } else {
    return false;
  }
  return true;
}

void Remarks::operator()(std::string_view comment, std::size_t line) {
  ++comments_;
  if (read_written(comment, line)) return;
  if (line == 1 && comment == verbatim_comment) builder_.set_verbatim();
  if (line <= 2 && comment == escaped_mark) {
    escaped_ = true;
    builder_.set_percent_labels();
  }
  if (builder_.records() + builder_.no_links() == 0) {
    // A spreadsheet pads a comment with separators, like any other row.
    const std::string_view text = comment.substr(0, comment.find_last_not_of(",;") + 1);
    read_heading(text.substr(std::min(text.size(), text.find_first_not_of("#%"))), comment[0]);
  }
}

}  // namespace transnn::files
