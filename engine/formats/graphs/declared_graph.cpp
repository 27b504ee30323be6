#include "formats/graphs/declared_graph.hpp"

#include <cmath>
#include <unordered_set>
#include <utility>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/layout/roles.hpp"
#include "formats/times/times.hpp"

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
  if (trim(id).empty() || id.size() > max_label_bytes) {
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

void DeclaredGraph::limit_node(Spells spells) {
  if (spells.empty() || spells[0] == Spell{}) return;
  lives_.resize(nodes_.size());
  lives_.back() = std::move(spells);
}

void DeclaredGraph::label_nodes() {
  // Spaces round an id count only where they tell it from another.
  for (std::uint32_t place = 0; place < nodes_.size(); ++place) {
    std::string& id = nodes_[place].id;
    const std::string_view bare = trim(id);
    if (bare.size() == id.size() || entry(bare) != 0) continue;
    entry(bare) = place + 1;
    id = std::string(bare);
  }
  if (!lives_.empty()) lives_.resize(nodes_.size());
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
  LinkAttributes chosen{choose_weight(names, builder_.options(), builder_.name()),
                        find_name(names, {"time", "timestamp", "t"})};
  const auto start = find_name(names, {"start", "starttime", "begin", "onset"});
  const auto end = find_name(names, {"end", "endtime", "stop", "terminus"});
  if (end && (start || chosen.time) && end != chosen.weight) {
    if (start) chosen.time = start;
    chosen.end = end;
  }
  if (chosen.time == chosen.weight) chosen.time = chosen.end = std::nullopt;
  lasting_ = chosen.end.has_value();
  std::vector<std::string> unused;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const char* role = i == chosen.weight ? "weight"
                       : i == chosen.time ? "time"
                       : i == chosen.end  ? "end"
                                          : "-";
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

std::size_t DeclaredGraph::place_of(std::string_view id, std::size_t line) {
  if (trim(id).empty()) builder_.refuse(line, "this link lacks its source or its target; add it");
  for (const std::string_view form : {id, trim(id)}) {
    const std::uint32_t place = form.size() <= max_label_bytes ? entry(form) : 0;
    if (place != 0) return place - 1;
  }
  builder_.refuse(line, fmt::format("this link names the node {}, which the file does not "
                                    "declare; declare it, or remove the link",
                                    excerpt(id)));
}

double DeclaredGraph::read_weight(const DeclaredLink& link) {
  const std::string_view text = trim(link.weight);
  if (text.empty()) return 1;
  std::optional<double> weight = parse_cell_number(text, false);
  if (!is_digit(text[0])) {
    if (const std::optional<bool> truth = parse_logical(text)) weight = *truth ? 1 : 0;
    if (is_not_available(text)) {
      ++unavailable_;
      return std::numeric_limits<double>::quiet_NaN();
    }
  }
  ++weighted_;
  if (weight && !std::isnan(*weight)) return *weight;
  builder_.refuse(link.line, fmt::format("the weight is {}; it must be a number", excerpt(text)));
}

void DeclaredGraph::hold_within_lives(Held held, std::size_t source, std::size_t target) {
  builder_.monitor().poll();
  Spells spells{held.spell};
  for (const std::size_t end : {source, target}) {
    if (lives_[end].empty()) continue;
    for (const Spell& spell : std::exchange(spells, {})) append_overlap(spell, lives_[end], spells);
  }
  if (spells.empty()) ++outlived_;
  for (const Spell& spell : spells) {
    held.spell = spell;
    held_.push_back(held);
  }
}

void DeclaredGraph::add_spell(const DeclaredLink& link, const Spell& spell) {
  const double weight = read_weight(link);
  const std::size_t source = place_of(link.source, link.line);
  const std::size_t target = place_of(link.target, link.line);
  const Held held{{labelled_[source], labelled_[target], weight}, link.way, link.line, spell};
  ++links_;
  if (lasting_ || !trim(link.time).empty()) {
    written_times_.emplace_back(trim(link.time), trim(link.end));
  }
  if (!written_times_.empty() && written_times_.size() != links_) {
    builder_.refuse(link.line, "some links have a time and some none; give one to every link");
  }
  if (!lives_.empty()) {
    hold_within_lives(held, source, target);
  } else if (!written_times_.empty() || spell != Spell{} || std::isnan(weight)) {
    held_.push_back(held);
  } else {
    builder_.add_link(held.link, held.line, held.way);
  }
  builder_.require_room(held_.size(), held.line);
}

void DeclaredGraph::read_written_times() {
  TimeReader times(builder_, {}, [this](TimeReader& reader) {
    for (std::size_t i = 0; i < held_.size(); ++i) {
      const auto& [start, end] = written_times_[i];
      if (reader.observe(start, held_[i].line) || reader.observe(end, held_[i].line)) return;
    }
  });
  for (std::size_t i = 0; i < held_.size(); ++i) {
    const auto& [start, end] = written_times_[i];
    Spell& spell = held_[i].spell;
    if (!lasting_ || !is_not_available(start)) spell.start = times.read(start, held_[i].line);
    if (!lasting_) spell.end = spell.start;
    if (!is_not_available(end)) spell.end = times.read(end, held_[i].line);
  }
  times.finish();
}

void DeclaredGraph::add_held_links() {
  const bool timed =
      std::ranges::any_of(held_, [](const Held& held) { return held.spell != Spell{}; });
  for (std::size_t i = 0; timed && i < builder_.records(); ++i) {
    builder_.add_spell(-for_ever, for_ever, 0);
  }
  for (Held& held : held_) {
    if (std::isnan(held.link.weight) && weighted_ > 0) {
      builder_.add_no_link(held.line);
      continue;
    }
    if (std::isnan(held.link.weight)) held.link.weight = 1;
    builder_.add_link(held.link, held.line, held.way);
    if (timed) builder_.add_spell(held.spell.start, held.spell.end, held.line);
  }
}

void DeclaredGraph::finish() {
  if (!written_times_.empty()) read_written_times();
  add_held_links();
  builder_.set_weighted(weighted_ > 0);
  if (const std::size_t bare = links_ - weighted_ - unavailable_; weighted_ > 0 && bare > 0) {
    builder_.notice(fmt::format("gave weight 1 to {} without one", counted(bare, "link")));
  }
  if (weighted_ == 0 && unavailable_ > 0) {
    builder_.notice("every weight is NaN or NA, so the network is read as having no weights");
  }
  if (outlived_ > 0) {
    builder_.notice(fmt::format("dropped {} at a time when one of the two nodes does not exist",
                                counted(outlived_, "contact")));
  }
}

}  // namespace transnn::files
