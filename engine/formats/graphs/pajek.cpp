// Pajek's .net files, and the networks of its .paj projects.
#include <utility>

#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/readers.hpp"

namespace transnn::files {
namespace {

// A word, or the text between quotes.
std::string_view take_pajek_word(std::string_view& line) {
  line = trim(line);
  if (!line.starts_with('"')) return take_word(line);
  std::size_t close = line.find('"', 1);
  while (close != npos && close + 1 < line.size() && !is_space(line[close + 1])) {
    close = line.find('"', close + 1);
  }
  const std::string_view word = line.substr(1, close == npos ? npos : close - 1);
  line.remove_prefix(close == npos ? line.size() : close + 1);
  return word;
}

std::string_view value_after(std::string_view key, std::string_view line) {
  while (!trim(line).empty()) {
    if (take_pajek_word(line) == key) return take_pajek_word(line);
  }
  return {};
}

// Of "1-3, 7, 9-*". Pajek counts whole moments, both ends included, so moment t is [t, t + 1).
std::optional<Spells> parse_moments(std::string_view text) {
  const auto take_moment = [&text]() -> std::optional<double> {
    text = trim(text);
    const std::optional<double> moment =
        take_one_of(text, "*") ? for_ever : parse_number(take_digits(text));
    text = trim(text);
    return moment;
  };
  Spells spells;
  do {
    const std::optional<double> first = take_moment();
    const std::optional<double> last = take_one_of(text, "-") ? take_moment() : first;
    if (!first || !last || (*first > *last && *first != for_ever)) return std::nullopt;
    spells.push_back({*first == for_ever ? -for_ever : *first, *last + 1});
  } while (take_one_of(text, ","));
  return text.empty() ? std::optional(joined_spells(std::move(spells))) : std::nullopt;
}

class PajekReader {
 public:
  explicit PajekReader(NetworkBuilder& builder) : builder_(builder), graph_(builder) {}

  void read(std::string_view text) {
    const std::uint64_t wanted = parse_digits(builder_.wanted_graph).value_or(1);
    std::size_t networks = 1;
    layer_key_ = builder_.options().layer_column;
    // NetworkX writes a link's attributes as pairs of words after its weight.
    const std::string_view last_line = trim(text).substr(trim(text).rfind('\n') + 1);
    if (layer_key_.empty() && !value_after("layer", last_line).empty()) layer_key_ = "layer";
    for (bool begun = false; !text.empty();) {
      ++line_;
      const std::string_view line = trim(take_line(text));
      if (line.empty() || line[0] == '%' || line[0] == '#' || line.starts_with("/*")) continue;
      const std::string keyword = line[0] == '*' ? lower(line.substr(0, 9)) : "";
      if (keyword.starts_with("*network") && std::exchange(begun, false)) ++networks;
      begun = begun || keyword == "*vertices";
      if (networks == wanted) line[0] == '*' ? begin_section(line) : read_line(line);
    }
    choose_graph(std::vector<std::string>(networks), builder_);
    end_section();
    if (!labelled_) builder_.refuse(0, R"(a Pajek file needs a line such as "*Vertices 34")");
    graph_.finish();
    std::string& reason = builder_.reading().direction_reason;
    if (reason.empty()) reason = "*Arcs are directed and *Edges are not";
    if (!relations_ || !graph_.layer_name().empty()) return;
    builder_.notice(
        "the file's relations are read together, as one network; "
        R"(network.layer_column = "relation" makes them its layers)");
  }

 private:
  enum class Section { none, vertices, pairs, lists, matrix, other };

  void begin_section(std::string_view line) {
    end_section();
    line.remove_prefix(1);
    const std::string name = lower(take_word(line));
    if (name == "network") {
      section_ = Section::none;
    } else if (name == "vertices") {
      // A partition or a vector has a *Vertices line of its own.
      if (section_ != Section::other) return begin_vertices(line);
      if (parse_digits(take_word(line)) != nodes_) attribute_.clear();
    } else if (is_one_of(name, {"arcs", "edges", "arcslist", "edgeslist", "matrix"})) {
      if (!labelled_) builder_.refuse(line_, "links come before \"*Vertices\"; move that line up");
      section_ = name == "matrix"         ? Section::matrix
                 : name.ends_with("list") ? Section::lists
                                          : Section::pairs;
      way_ = name.starts_with("arcs") ? Way::one : Way::both;
      name_relation(line);
      entries_ = 0;
      declared_ = parse_digits(take_word(line)).value_or(0);
      if (section_ == Section::matrix && first_mode_ == 0) builder_.set_matrix(false);
    } else if (is_one_of(name, {"partition", "vector", "permutation", "cluster", "hierarchy",
                                "description"})) {
      section_ = Section::other;
      entries_ = 0;
      line = trim(line);
      if (line.starts_with('"')) line = take_pajek_word(line);
      if (line.ends_with(".clu") || line.ends_with(".vec")) line.remove_suffix(4);
      attribute_ = labelled_ && is_one_of(name, {"partition", "vector"}) ? line : "";
    } else {
      builder_.refuse(line_, fmt::format("the section {} cannot be read; links must be under "
                                         "*Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix",
                                         excerpt("*" + name)));
    }
  }

  // As in `*Arcs :2 "advice"`.
  void name_relation(std::string_view line) {
    relation_.clear();
    if (!contains(line, ":")) return;
    relations_ = true;
    line.remove_prefix(line.find(':') + 1);
    const std::string_view number = take_word(line);
    const std::string_view name = take_pajek_word(line);
    relation_ = relation_names_.try_emplace(std::string(number), name.empty() ? number : name)
                    .first->second;
  }

  // NetworkX writes a node's attributes as pairs of words, after its place and its shape.
  void describe_vertex(std::string_view line) {
    std::vector<std::string_view> words;
    while (!trim(line).empty()) words.push_back(take_pajek_word(line));
    if (words.size() < 5 || !parse_number(words[0]) || !parse_number(words[1]) ||
        words.size() % 2 == 0 || parse_number(words[2])) {
      return;
    }
    for (std::size_t i = 3; i < words.size(); i += 2) graph_.describe(words[i], words[i + 1]);
  }

  void begin_vertices(std::string_view line) {
    if (labelled_) builder_.refuse(line_, "this is a second *Vertices; keep one network a file");
    const std::optional<std::uint64_t> count = parse_digits(take_word(line));
    first_mode_ = parse_digits(take_word(line)).value_or(0);
    if (!count || first_mode_ > *count) {
      builder_.refuse(line_, "*Vertices must be followed by the number of nodes");
    }
    builder_.require_declarable(*count, line_);
    nodes_ = *count;
    section_ = Section::vertices;
  }

  void end_section() {
    if (section_ == Section::vertices) {
      // Vertices need no line of their own. A few programs number them from 0.
      first_id_ = graph_.has_node("0") ? 0 : 1;
      for (std::uint64_t id = first_id_; id < first_id_ + nodes_; ++id) {
        if (!graph_.has_node(std::to_string(id))) graph_.add_node(std::to_string(id), "", line_);
      }
      if (graph_.nodes() > nodes_) {
        builder_.refuse(line_,
                        fmt::format("the vertices above must be numbered from 1 to {}", nodes_));
      }
      graph_.label_nodes();
      if (!is_one_of(layer_key_, {"", "-"})) graph_.add_attribute(layer_key_);
      graph_.choose_attributes();
      labelled_ = true;
    } else if (section_ == Section::pairs) {
      builder_.require_declared(declared_, entries_, "link", line_);
    } else if (section_ == Section::matrix && entries_ != matrix_rows() * matrix_columns()) {
      builder_.refuse(line_, fmt::format("the matrix has {} entries where {} by {} are expected; "
                                         "check that the file is whole",
                                         entries_, matrix_rows(), matrix_columns()));
    }
  }

  // The matrix of a two-mode network has a row for each node of the first mode.
  std::uint64_t matrix_rows() const { return first_mode_ == 0 ? nodes_ : first_mode_; }
  std::uint64_t matrix_columns() const { return nodes_ - first_mode_; }

  std::string id_of(std::string_view word) const {
    if (word.starts_with('-') && section_ == Section::lists) word.remove_prefix(1);
    const std::optional<std::uint64_t> number = parse_digits(word);
    if (number) return std::to_string(*number);
    builder_.refuse(line_, word.empty() ? "this link lacks its target; add it"
                                        : fmt::format("the vertex is {}; it must be a number from "
                                                      "1 to {}",
                                                      excerpt(word), nodes_));
  }

  // Removes the first word of `line` that opens a bracket, with all that follows it.
  Spells take_spells(std::string_view& line) {
    if (!contains(line, "[")) return {Spell{}};
    std::string_view rest = trim(line);
    while (!rest.empty() && rest[0] != '[') {
      take_pajek_word(rest);
      rest = trim(rest);
    }
    if (rest.empty()) return {Spell{}};
    line = line.substr(0, static_cast<std::size_t>(rest.data() - line.data()));
    const std::size_t close = rest.find(']');
    if (auto spells = close == npos ? std::nullopt : parse_moments(rest.substr(1, close - 1))) {
      builder_.set_time_kind(TimeKind::steps, "");
      return *std::move(spells);
    }
    builder_.refuse(line_, fmt::format("the times are {}; write them as in [1-3,7,9-*], or put "
                                       "quotes round a label",
                                       excerpt(rest)));
  }

  void read_line(std::string_view line) {
    if (section_ == Section::vertices) {
      const std::string id = id_of(take_word(line));
      graph_.add_node(id, take_pajek_word(line), line_);
      // The words of a label without quotes may have brackets of their own.
      const std::string_view bracket = line.substr(std::min(line.size(), line.rfind('[')));
      if (std::ranges::none_of(bracket.substr(0, bracket.find(']')), is_letter)) {
        graph_.limit_node(take_spells(line), false);
      }
      describe_vertex(line);
    } else if (section_ == Section::other && !attribute_.empty() && entries_ < nodes_) {
      graph_.describe(std::to_string(first_id_ + entries_++), attribute_, line);
    } else if (section_ == Section::matrix) {
      read_entries(line);
    } else if (section_ == Section::pairs || section_ == Section::lists) {
      read_links(line);
    }
  }

  void read_links(std::string_view line) {
    const Spells spells = take_spells(line);
    std::string_view word = take_word(line);
    std::string_view relation = relation_;
    if (word.ends_with(':')) {
      relations_ = true;
      word.remove_suffix(1);
      const auto named = relation_names_.find(word);
      relation = named != relation_names_.end() ? named->second : word;
      word = take_word(line);
    }
    const std::string source = id_of(word);
    if (!is_one_of(layer_key_, {"", "-", "relation"})) relation = value_after(layer_key_, line);
    const auto add = [&](const std::string& target, std::string_view weight) {
      for (const Spell& spell : spells) {
        graph_.add_link(
            {.source = source,
             .target = target,
             .value = [relation](const std::string& /*name*/) { return std::string(relation); },
             .weight = weight,
             .spell = spell,
             .way = way_,
             .line = line_});
      }
      ++entries_;
    };
    if (section_ == Section::lists) {
      while (!(word = take_word(line)).empty()) add(id_of(word), "");
      return;
    }
    const std::string target = id_of(take_word(line));
    // Drawing parameters, such as "c Blue", may follow with or without a weight.
    word = take_word(line);
    if (word.starts_with('[') ||
        (!word.empty() && is_letter(word[0]) && !parse_number(word) && !trim(line).empty())) {
      word = "";
    }
    add(target, word);
  }

  void read_entries(std::string_view line) {
    for (std::string_view word = take_word(line); !word.empty();
         word = take_word(line), ++entries_) {
      if (entries_ >= matrix_rows() * matrix_columns() || parse_number(word) == 0) continue;
      graph_.add_link(
          {.source = std::to_string(first_id_ + entries_ / matrix_columns()),
           .target = std::to_string(first_id_ + first_mode_ + entries_ % matrix_columns()),
           .value = [this](const std::string& /*name*/) { return relation_; },
           .weight = word,
           .way = first_mode_ == 0 ? Way::one : Way::both,
           .line = line_});
    }
  }

  NetworkBuilder& builder_;
  DeclaredGraph graph_;
  Section section_ = Section::none;
  Way way_ = Way::unsaid;
  std::size_t line_ = 0;
  std::uint64_t nodes_ = 0;
  std::uint64_t first_mode_ = 0;
  std::uint64_t first_id_ = 1;
  std::uint64_t entries_ = 0;
  std::uint64_t declared_ = 0;  // The count after *Arcs or *Edges, which some programs write.
  std::string attribute_;       // Whose values the lines of a partition or a vector are.
  std::string layer_key_;       // "relation", or the word before each link's layer.
  std::string relation_;
  std::map<std::string, std::string, std::less<>> relation_names_;  // By their numbers.
  bool labelled_ = false;
  bool relations_ = false;
};

}  // namespace

void read_pajek(std::string& text, NetworkBuilder& builder) { PajekReader(builder).read(text); }

}  // namespace transnn::files
