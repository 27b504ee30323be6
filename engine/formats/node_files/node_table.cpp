#include "formats/node_files/node_table.hpp"

#include <cmath>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "text/numbers.hpp"

namespace transnn::files {
namespace {

std::optional<std::size_t> find_node_column(std::span<const std::string> names) {
  return find_name(names, {"node", "nodes", "nodeid", "label", "id", "name", "vertex"});
}

bool is_table_header(std::span<const std::string> names) {
  const auto is_number = [](const std::string& name) {
    return parse_cell_number(name, contains(name, ",")).has_value();
  };
  return names.size() > 1 && find_node_column(names) &&
         std::none_of(names.begin(), names.end(), is_number);
}

// What schedule.csv, example.csv, nodes.csv and the table of bounds have beside the column to read.
bool is_result_column(NodeTable::Kind kind, std::string_view name) {
  if (kind == NodeTable::Kind::schedule) {
    return is_one_of(name, {"p", "s", "lambda", "delta_h", "on_boundary", "infected"});
  }
  return kind == NodeTable::Kind::bound &&
         is_one_of(name, {"infected", "probability", "lower", "upper", "linear", "exact", "pair",
                          "message", "ever", "ever_lower", "ever_upper", "ever_exact"});
}

}  // namespace

NodeTable::NodeTable(const std::filesystem::path& path, Kind kind,
                     std::span<const std::string> labels, std::vector<std::string>* notices,
                     const Wanted& wanted)
    : kind_(kind),
      labels_(labels),
      notices_(notices),
      name_(path.string()),
      text_(unpack_text(read_bytes(path, wanted), name_, wanted)),
      rows_(open_table(text_.content, name_, is_table_header)) {
  const std::vector<Row> sample = rows_.sample();
  if (sample.empty()) refuse(name_, 0, "the file is empty; it needs a header or rows");
  for (std::size_t i = 0; i < std::min(sample.size(), max_title_rows); ++i) {
    if (!is_table_header(sample[i].cells) || !read_header(sample[i])) continue;
    if (i > 0) notice(titles_notice(sample, i));
    rows_.skip(i + 1);
    return;
  }
  assume_columns(sample);
}

bool NodeTable::read_header(const Row& header) {
  const std::vector<std::string>& names = header.cells;
  node_ = find_node_column(names).value_or(0);
  const auto step = find_name(names, {"step", "timestep", "k", "t", "time"});
  // A step under another name stands in its usual place.
  if (kind_ != Kind::values && !step && node_ != 1) return false;
  step_ = kind_ == Kind::values ? node_ : step.value_or(0);
  width_ = names.size();
  value_ = kind_ == Kind::schedule
               ? find_name(names, {"vaccinate", "vaccinated", "u", "action", "value"})
           : kind_ == Kind::bound ? find_name(names, {"value", "bound", "upperbound", "transnn"})
                                  : find_name(names, {"value"});
  std::vector<std::size_t> unknown;
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (column == node_ || column == step_ || column == value_ || is_index_name(names[column]))
      continue;
    if (!value_ || !is_result_column(kind_, names[column])) unknown.push_back(column);
  }
  // A schedule needs no values, so its one other column need not be them.
  if (!value_ && kind_ != Kind::schedule && unknown.size() == 1) {
    value_ = unknown[0];
  } else if (!unknown.empty() && (value_ || kind_ == Kind::schedule)) {
    refuse(name_, header.line,
           fmt::format("the column {} is unknown; the table's columns are {}",
                       excerpt(names[unknown[0]]), layout()),
           {advice(value_ ? "remove it"
                          : R"(remove it, or call it "vaccinate" if 1 is a dose and 0 is none)")});
  } else if (!value_ && kind_ != Kind::schedule) {
    refuse(name_, header.line,
           fmt::format("the header ({}) does not say which column to read; keep only {}",
                       excerpts(names), layout()));
  }
  return true;
}

std::string_view NodeTable::layout() const {
  return kind_ == Kind::values     ? "node,value"
         : kind_ == Kind::schedule ? "step,node or step,node,vaccinate"
                                   : "step,node,value";
}

void NodeTable::assume_columns(std::span<const Row> sample) {
  node_ = kind_ == Kind::values ? 0 : 1;
  // Titles, and a header in other words, have neither a number nor a node where those belong.
  const auto is_heading = [this](const Row& row) {
    const std::string_view number = row.at(1 - node_);
    return !parse_cell_number(number, contains(number, ",")) && !find_node(labels_, row.at(node_));
  };
  std::size_t titles = 0;
  while (titles + 1 < sample.size() && is_heading(sample[titles])) ++titles;
  if (titles > 0) notice(titles_notice(sample, titles));
  rows_.skip(titles);
  width_ =
      kind_ == Kind::bound || (kind_ == Kind::schedule && sample[titles].cells.size() > 2) ? 3 : 2;
  if (kind_ != Kind::schedule || width_ == 3) value_ = width_ - 1;
}

bool NodeTable::next() {
  const auto on_comment = [this](std::string_view comment, std::size_t line) {
    const std::string_view first = comment.substr(0, comment.find(rows_.dialect().separator));
    if (node_ == 0 && find_node(labels_, first)) {
      refuse(
          name_, line,
          fmt::format("{} begins a comment but is also a node; put it in quotes", excerpt(first)));
    }
  };
  if (!rows_.next(on_comment)) return false;
  const std::size_t least = 1 + std::max({step_, node_, value_.value_or(0)});
  if (rows_.width() < least || rows_.cells().size() > width_) {
    rows_.refuse_width(width_, fmt::format("write each row as {}", layout()));
  }
  return true;
}

Node NodeTable::node() const {
  const std::string_view label = rows_.at(node_);
  if (const std::optional<Node> node = find_node(labels_, label)) return *node;
  rows_.refuse(fmt::format("the network has no node {}; its labels are {}{}", excerpt(label),
                           excerpts(labels_, 5), label_suggestion(label, labels_)));
}

std::size_t NodeTable::step() const {
  const double step = rows_.number(step_, "step");
  if (step >= 0 && step < 1e15 && step == std::floor(step)) return static_cast<std::size_t>(step);
  rows_.refuse(fmt::format("the step is {}; it must be a whole number, 0 or more",
                           excerpt(rows_.at(step_))));
}

void NodeTable::notice(std::string_view text) const {
  if (notices_ != nullptr) notices_->push_back(fmt::format("{}: {}", name_, text));
}

}  // namespace transnn::files
