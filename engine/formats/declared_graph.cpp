#include "formats/declared_graph.hpp"

#include <unordered_set>

#include "formats/column_names.hpp"
#include "formats/layout.hpp"
#include "text/messages.hpp"

namespace transnn::files {

DeclaredGraph::DeclaredGraph(NetworkBuilder& builder)
    : builder_(builder), ids_(builder.bytes() / 2 + 4096) {}

std::uint32_t& DeclaredGraph::entry(std::string_view id) {
  const Node key = ids_.add(id);
  std::vector<std::uint32_t>& entries = key >= LabelIndex::text_flag ? by_text_ : by_number_;
  const std::size_t place = key & ~LabelIndex::text_flag;
  if (place >= entries.size()) entries.resize(place + 1);
  return entries[place];
}

bool DeclaredGraph::has_node(std::string_view id) {
  return id.size() <= max_label_bytes && entry(id) != 0;
}

void DeclaredGraph::add_node(std::string_view id, std::string_view name, std::size_t line) {
  id = trim(id);
  if (id.empty() || id.size() > max_label_bytes) {
    builder_.refuse(line, fmt::format("a node needs an id of 1 to {} bytes", max_label_bytes));
  }
  if (nodes_.size() % 16'384 == 0) builder_.monitor().poll();
  std::uint32_t& place = entry(id);
  if (place != 0) {
    builder_.refuse(line, fmt::format("the node id {} is already declared on line {}; remove one",
                                      excerpt(id), nodes_[place - 1].line));
  }
  nodes_.push_back({std::string(id), std::string(trim(name)), line});
  place = static_cast<std::uint32_t>(nodes_.size());
}

void DeclaredGraph::label_nodes() {
  const auto label = [](const Declared& node) -> std::string_view {
    return node.name.empty() ? node.id : node.name;
  };
  bool by_name = std::any_of(nodes_.begin(), nodes_.end(),
                             [](const Declared& node) { return !node.name.empty(); });
  std::unordered_set<std::string_view> seen;
  for (std::size_t i = 0; by_name && i < nodes_.size(); ++i) {
    by_name = seen.insert(label(nodes_[i])).second;
    if (!by_name) {
      builder_.notice(fmt::format("two nodes are named {}, so all nodes are labelled by their ids",
                                  excerpt(label(nodes_[i]))));
    }
  }
  labelled_.reserve(nodes_.size());
  for (const Declared& node : nodes_) {
    labelled_.push_back(builder_.node(by_name ? label(node) : node.id, node.line));
  }
  nodes_ = std::vector<Declared>();
}

LinkAttributes DeclaredGraph::choose_attributes(std::span<const std::string> names) {
  LinkAttributes chosen{choose_weight(names, builder_),
                        find_name(names, {"time", "timestamp", "t"})};
  if (chosen.time == chosen.weight) chosen.time.reset();
  std::vector<std::string> unused;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const char* role = i == chosen.weight ? "weight" : i == chosen.time ? "time" : "-";
    builder_.reading().columns.push_back({names[i], role});
    const bool cosmetic =
        is_one_of(plain_name(names[i]), {"", "id", "label", "edgeid", "edgelabel"});
    if (*role == '-' && !cosmetic) unused.push_back(names[i]);
  }
  if (!names.empty()) builder_.reading().columns_reason = "from the attributes' names";
  if (!unused.empty()) {
    builder_.notice(fmt::format(
        "skipped the links' {}; network.weight_column can make one the weight", excerpts(unused)));
  }
  return chosen;
}

Node DeclaredGraph::end_of_link(std::string_view id, std::size_t line) {
  id = trim(id);
  if (id.empty()) builder_.refuse(line, "this link lacks its source or its target; add it");
  const std::uint32_t place = id.size() <= max_label_bytes ? entry(id) : 0;
  if (place != 0) return labelled_[place - 1];
  builder_.refuse(line, fmt::format("this link names the node {}, which the file does not "
                                    "declare; declare it, or remove the link",
                                    excerpt(id)));
}

void DeclaredGraph::add_link(const DeclaredLink& link) {
  std::optional<double> weight = 1;
  if (const std::string_view text = trim(link.weight); !text.empty()) {
    ++weighted_;
    weight = parse_cell_number(text, false);
    if (!weight) {
      builder_.refuse(link.line,
                      fmt::format("the weight is {}; it must be a number", excerpt(text)));
    }
  }
  builder_.add_link(
      {end_of_link(link.source, link.line), end_of_link(link.target, link.line), *weight},
      link.line, link.way);
  if (const std::string_view text = trim(link.time); !text.empty()) {
    ++timed_;
    const std::optional<double> time = resembles_date(text) ? parse_date(text) : parse_number(text);
    if (!time) {
      builder_.refuse(link.line, fmt::format("the time is {}; it must be a number, or a date such "
                                             "as 2024-01-31",
                                             excerpt(text)));
    }
    builder_.add_time(*time, link.line);
  }
  if (timed_ != 0 && timed_ != builder_.records()) {
    builder_.refuse(link.line, "some links have a time and some none; give one to every link");
  }
}

void DeclaredGraph::finish() {
  builder_.set_weighted(weighted_ > 0);
  if (weighted_ > 0 && weighted_ < builder_.records()) {
    builder_.notice(fmt::format("gave weight 1 to {} without one",
                                counted(builder_.records() - weighted_, "link")));
  }
}

}  // namespace transnn::files
