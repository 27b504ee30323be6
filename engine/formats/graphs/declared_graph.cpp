#include "formats/graphs/declared_graph.hpp"

#include <cmath>
#include <unordered_set>
#include <utility>

#include "base/messages.hpp"
#include "formats/times/row_times.hpp"
#include "text/markup.hpp"
#include "text/members.hpp"

namespace transnn::files {
namespace {

// The parts of `spell` that lie within `life`, which is empty for a node that always exists.
Spells overlap(const Spell& spell, const Spells& life, bool closed) {
  if (life.empty()) return {spell};
  Spells parts;
  auto bound = std::ranges::lower_bound(life, spell.start, {}, &Spell::end);
  for (; bound != life.end() && bound->start <= spell.end; ++bound) {
    if (spell.is_instant() && covers(*bound, spell.start, closed)) return {spell};
    const Spell part{std::max(spell.start, bound->start), std::min(spell.end, bound->end)};
    if (!part.is_instant() || bound->is_instant()) parts.push_back(part);
  }
  return parts;
}

}  // namespace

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
    builder_.refuse(line,
                    fmt::format("the node id {} is already declared; remove one", excerpt(id)));
  }
  nodes_.push_back({std::string(id), std::string(trim(name)), line});
  place = static_cast<std::uint32_t>(nodes_.size());
}

void DeclaredGraph::limit_node(Spells spells, bool closed) {
  if (spells.empty() || spells[0] == Spell{}) return;
  closed_ = closed;
  lives_.resize(nodes_.size());
  lives_.back() = std::move(spells);
}

void DeclaredGraph::describe_place(std::size_t place, std::string_view attribute,
                                   std::string_view value) {
  Descriptions& descriptions = builder_.descriptions();
  if (!value.empty()) descriptions.set(descriptions.column(attribute), place, value);
}

void DeclaredGraph::describe_others(std::string_view attribute, std::string_view value) {
  Descriptions& descriptions = builder_.descriptions();
  descriptions.set_default(descriptions.column(attribute), value);
}

void DeclaredGraph::label_nodes(std::string_view naming) {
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
    if (!by_name) describe_place(labelled_.size() - 1, naming, node.name);
  }
  builder_.descriptions().nodes = labelled_;
  nodes_ = std::vector<Declared>();
}

void DeclaredGraph::add_attribute(std::string_view name, std::string_view fallback) {
  auto known = defaults_.find(name);
  if (known == defaults_.end()) known = defaults_.emplace(name, "").first;
  if (known->second.empty()) known->second = fallback;
  if (defaults_.size() <= max_attributes) return;
  builder_.refuse(0, fmt::format("the links have more different attributes than the limit of {}; "
                                 "remove those that are not needed",
                                 max_attributes));
}

void DeclaredGraph::choose_attributes() {
  std::vector<std::string> names;
  names.reserve(defaults_.size());
  for (const auto& [name, fallback] : defaults_) names.push_back(name);
  const Roles roles = attribute_roles(names, builder_);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (roles[i] == Role::weight) weight_name_ = names[i];
    if (roles[i] == Role::layer) layer_name_ = names[i];
    if (roles[i] == Role::weight || roles[i] == Role::layer || roles[i] == Role::skipped) continue;
    time_names_.push_back(names[i]);
    time_roles_.push_back(roles[i]);
  }
}

std::string DeclaredGraph::value_of(const DeclaredLink& link, const std::string& attribute) const {
  const std::string own = link.value(attribute);
  return std::string(trim(trim(own).empty() ? default_of(attribute) : own));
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
  const bool given = !link.weight.empty() || weight_name_.empty();
  const std::string text = given ? std::string(trim(link.weight)) : value_of(link, weight_name_);
  if (text.empty()) {
    if (!std::exchange(lack_settled_, true)) {
      builder_.lacks_weight(link.source, link.target, link.line);
    }
    return 1;
  }
  std::optional<double> weight = parse_cell_number(text, false);
  if (!is_digit(text[0])) {
    if (const std::optional<bool> truth = parse_logical(text)) weight = *truth ? 1 : 0;
    if (is_not_available(text)) return std::numeric_limits<double>::quiet_NaN();
  }
  weighted_ = true;
  if (weight && !std::isnan(*weight)) return *weight;
  builder_.refuse(link.line, fmt::format("the weight is {}; it must be a number", excerpt(text)));
}

// Times are written as a list's, so that they are read by the same rules. Each row stands on its
// link's line where it can, and has a last cell so that it is never empty.
void DeclaredGraph::write_times(const DeclaredLink& link) {
  for (; time_line_ < link.line; ++time_line_) time_table_ += '\n';
  for (const std::string& name : time_names_) {
    const std::string value = value_of(link, name);
    dated_ = dated_ || !is_not_available(value);
    time_table_.append(quoted_cell(value)) += ',';
  }
  time_table_ += "0\n";
  ++time_line_;
}

void DeclaredGraph::read_times() {
  Rows rows(time_table_, builder_.name(), {});
  ListTable table{.rows = rows, .body = rows};
  table.heading.names = time_names_;
  RowTimes times(table, time_roles_, rows, builder_);
  const std::vector<std::size_t> starts = columns_with(time_roles_, Role::time);
  const bool may_be_open = times.lasting() && columns_with(time_roles_, Role::duration).empty();
  for (Held& held : held_) {
    try {
      rows.next();
      if (starts.empty() || !is_not_available(rows.at(starts[0]))) {
        held.spell.start = times.start();
      } else if (!may_be_open) {
        rows.refuse("this link has no time, though others have; give one to every link");
      }
      held.spell.end = times.lasting() ? times.end(held.spell.start) : held.spell.start;
    } catch (const InputError& error) {
      builder_.refuse(held.line, error.refusal().problem, error.refusal().remedies);
    }
  }
  times.finish();
}

void DeclaredGraph::add_held(const Held& held) {
  if (!layer_name_.empty()) builder_.enter_layer(held.layer);
  builder_.add_link(held.link, held.line, held.way);
}

void DeclaredGraph::add_link(const DeclaredLink& link) {
  const std::size_t source = place_of(link.source, link.line);
  const std::size_t target = place_of(link.target, link.line);
  const Link ends{labelled_[source], labelled_[target], read_weight(link)};
  Held held{ends, link.way, link.line, link.spell, 0};
  if (!layer_name_.empty()) held.layer = builder_.layer(value_of(link, layer_name_), link.line);
  if (!time_names_.empty()) write_times(link);
  if (lives_.empty() && time_names_.empty() && link.spell == Spell{} && !std::isnan(ends.weight)) {
    add_held(held);
  } else if (lives_.empty()) {
    held_.push_back(held);
  } else {
    builder_.monitor().poll();
    Spells both;
    for (const Spell& part : overlap(link.spell, lives_[source], closed_)) {
      std::ranges::copy(overlap(part, lives_[target], closed_), std::back_inserter(both));
    }
    if (both.empty()) ++outlived_;
    for (const Spell& spell : both) held_.push_back({ends, link.way, link.line, spell, held.layer});
  }
  builder_.require_room(held_.size(), link.line);
}

void DeclaredGraph::finish() {
  if (dated_) read_times();
  const bool timed =
      std::ranges::any_of(held_, [](const Held& held) { return held.spell != Spell{}; });
  for (std::size_t i = 0; timed && i < builder_.records(); ++i) {
    builder_.add_spell(-for_ever, for_ever, 0);
  }
  bool unavailable = false;
  for (Held& held : held_) {
    if (std::isnan(held.link.weight) && weighted_) {
      builder_.add_no_link(held.line);
      continue;
    }
    if (std::isnan(held.link.weight)) {
      unavailable = true;
      held.link.weight = 1;
    }
    add_held(held);
    if (timed) builder_.add_spell(held.spell.start, held.spell.end, held.line);
  }
  builder_.set_weighted(weighted_);
  if (unavailable) {
    builder_.notice("every weight is NaN or NA, so the network is read as having no weights");
  }
  if (outlived_ > 0) {
    builder_.notice(fmt::format("dropped {} at a time when one of the two nodes does not exist",
                                counted(outlived_, "contact")));
  }
}

std::size_t choose_graph(std::vector<std::string> ids, NetworkBuilder& builder) {
  Wanted wanted{.member = builder.wanted_graph};
  if (ids.size() == 1 && wanted.member.empty()) return 0;
  Members graphs{.kind = "graph", .names = std::move(ids), .outer = builder.reading().member};
  for (std::string& name : graphs.names) {
    graphs.likely.push_back(graphs.likely.size());
    if (name.empty()) name = std::to_string(graphs.likely.size());
  }
  const std::size_t chosen = choose_member(graphs, builder.name(), wanted);
  if (!wanted.member.empty()) {
    builder.refuse(0, fmt::format("a graph has no member {}; remove that from network.member",
                                  excerpt(wanted.member)));
  }
  builder.reading().member = graphs.path(chosen);
  return chosen;
}

}  // namespace transnn::files
