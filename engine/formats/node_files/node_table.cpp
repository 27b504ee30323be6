#include "formats/node_files/node_table.hpp"

#include <cmath>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "text/encodings.hpp"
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

}  // namespace

NodeTable::NodeTable(const std::filesystem::path& path, Kind kind,
                     std::span<const std::string> labels, std::vector<std::string>* notices)
    : kind_(kind),
      labels_(labels),
      notices_(notices),
      name_(path.string()),
      text_(read_text(path)),
      rows_(open_table(text_.content, name_, is_table_header)) {
  if (const std::string assumed = encoding_notice(text_, "the file"); !assumed.empty())
    notice(assumed);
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
  if (kind_ != Kind::values && !step) return false;
  step_ = kind_ == Kind::values ? node_ : step.value_or(0);
  width_ = names.size();
  value_ = kind_ == Kind::schedule
               ? find_name(names, {"vaccinate", "vaccinated", "u", "action", "value"})
           : kind_ == Kind::bound ? find_name(names, {"value", "bound", "upperbound", "transnn"})
                                  : find_name(names, {"value"});
  if (value_) return true;
  std::vector<std::string> others;
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (column == node_ || column == step_ || is_index_name(names[column])) continue;
    others.push_back(names[column]);
    value_ = column;
  }
  if (kind_ == Kind::schedule) {
    value_.reset();
    if (!others.empty()) {
      notice(fmt::format(
          "every row is a vaccination, as no column is called \"vaccinate\"; skipped {}",
          excerpts(others)));
    }
  } else if (others.size() != 1) {
    refuse(name_, header.line,
           fmt::format("the header ({}) does not say which column to read; "
                       "call it \"value\"",
                       excerpts(names)));
  }
  return true;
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
    rows_.refuse_width(width_, kind_ == Kind::values     ? "write each row as node,value"
                               : kind_ == Kind::schedule ? "write each row as step,node"
                                                         : "write each row as step,node,value");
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
