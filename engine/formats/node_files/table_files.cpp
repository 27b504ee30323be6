#include "transnn/table_files.hpp"

#include <cmath>
#include <limits>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/tables/rows.hpp"
#include "text/unpack.hpp"

namespace transnn::files {
namespace {

constexpr double unset = std::numeric_limits<double>::quiet_NaN();

// The columns of one kind of table.
struct NodeSchema {
  std::string_view layout;
  bool has_steps;
  bool needs_values;
  std::initializer_list<std::string_view> value_names;  ///< The best first.
  /// What the program's own tables have beside the values.
  std::initializer_list<std::string_view> result_names;
};

const NodeSchema values_schema{"node,value", false, true, {"value"}, {}};
const NodeSchema schedule_schema{"step,node or step,node,vaccinate",
                                 true,
                                 false,
                                 {"vaccinate", "vaccinated", "u", "action", "value"},
                                 {"p", "s", "lambda", "delta_h", "on_boundary", "infected"}};
const NodeSchema bound_schema{
    "step,node,value",
    true,
    true,
    {"value", "bound", "upperbound", "transnn"},
    {"infected", "probability", "lower", "upper", "linear", "exact", "pair", "message", "ever",
     "ever_lower", "ever_upper", "ever_exact"}};

bool is_cell_number(std::string_view cell) {
  return parse_cell_number(cell, contains(cell, ",")).has_value();
}

std::optional<std::size_t> find_node_column(std::span<const std::string> names) {
  return find_name(names, {"node", "nodes", "nodeid", "label", "id", "name", "vertex"});
}

bool is_table_header(std::span<const std::string> names) {
  return names.size() > 1 && find_node_column(names) && std::ranges::none_of(names, is_cell_number);
}

// A file of rows that each name a node, with a step, a value or both.
class NodeTable {
 public:
  NodeTable(const std::filesystem::path& path, const NodeSchema& schema,
            std::span<const std::string> labels, std::vector<std::string>* notices,
            const Wanted& wanted = {.use = Wanted::Use::other})
      : schema_(schema),
        labels_(labels),
        notices_(notices),
        name_(path.string()),
        text_(unpack_text(read_bytes(path, wanted), name_, wanted)),
        rows_(open_table(text_.content, name_, is_table_header)),
        node_(schema.has_steps ? 1 : 0) {
    const std::vector<Row> sample = rows_.sample();
    if (sample.empty()) refuse(name_, 0, "the file is empty; it needs a header or rows");
    const std::size_t titles = count_titles(sample);
    if (titles > 0) notice(titles_notice(sample, titles));
    const Row& first = sample[titles];
    const bool headed = is_table_header(first.cells) || !is_entry(first);
    rows_.skip(titles + (headed ? 1 : 0));
    if (headed) {
      read_header(first);
    } else {
      if (schema.needs_values || first.cells.size() > 2) value_ = node_ + 1;
      width_ = value_.value_or(node_) + 1;
    }
  }
  NodeTable(const NodeTable&) = delete;
  NodeTable& operator=(const NodeTable&) = delete;

  /// Moves to the next row; false at the end.
  bool next() {
    const auto on_comment = [this](std::string_view comment, std::size_t line) {
      const std::string_view first = comment.substr(0, comment.find(rows_.dialect().separator));
      if (node_ != 0 || !find_node(labels_, first)) return;
      refuse(
          name_, line,
          fmt::format("{} begins a comment but is also a node; put it in quotes", excerpt(first)));
    };
    if (!rows_.next(on_comment)) return false;
    if (rows_.width() <= std::max({step_, node_, value_.value_or(0)}) ||
        rows_.cells().size() > width_) {
      rows_.refuse_width(width_, fmt::format("write each row as {}", schema_.layout));
    }
    return true;
  }
  const Rows& row() const { return rows_; }

  Node node() const {
    const std::string_view label = rows_.at(node_);
    if (const std::optional<Node> node = find_node(labels_, label)) return *node;
    rows_.refuse(fmt::format("the network has no node {}; its labels are {}{}", excerpt(label),
                             excerpts(labels_, 5), label_suggestion(label, labels_)));
  }

  std::size_t step() const {
    const double step = rows_.number(step_, "step");
    if (step >= 0 && step < 1e15 && step == std::floor(step)) return static_cast<std::size_t>(step);
    rows_.refuse(fmt::format("the step is {}; it must be a whole number, 0 or more",
                             excerpt(rows_.at(step_))));
  }

  /// A schedule without values has only doses.
  std::string_view value_text() const { return value_ ? rows_.at(*value_) : "1"; }
  double value() const { return rows_.number(value_.value_or(0), "value"); }

  void set_once(double& cell, double given) const {
    if (!std::isnan(cell) && cell != given) {
      rows_.refuse(fmt::format("node {} is given {} here but {} above; remove one",
                               excerpt(rows_.at(node_)), given, cell));
    }
    cell = given;
  }

  void notice(std::string_view text) const {
    if (notices_ != nullptr) notices_->push_back(fmt::format("{}: {}", name_, text));
  }

 private:
  // Titles and a header have neither a number nor a node where those usually stand.
  bool is_entry(const Row& row) const {
    return is_cell_number(row.at(1 - node_)) || find_node(labels_, row.at(node_));
  }

  std::size_t count_titles(std::span<const Row> sample) const {
    const std::span<const Row> top = sample.first(std::min(sample.size(), max_title_rows));
    const auto header = std::ranges::find_if(top, is_table_header, &Row::cells);
    if (header != top.end()) return static_cast<std::size_t>(header - top.begin());
    const auto entry = std::ranges::find_if(top, [this](const Row& row) { return is_entry(row); });
    if (entry == top.end())
      refuse(name_, top[0].line,
             fmt::format("no row has a node of the network or a number; write each as {}",
                         schema_.layout));
    const auto first = static_cast<std::size_t>(entry - top.begin());
    // A header in other words is as wide as the rows.
    return first > 0 && top[first - 1].cells.size() == top[first].cells.size() ? first - 1 : first;
  }

  // A step or a node under another name stands in its usual place.
  void read_header(const Row& header) {
    const std::vector<std::string>& names = header.cells;
    node_ = find_node_column(names).value_or(node_);
    step_ = schema_.has_steps ? find_name(names, {"step", "timestep", "k", "t", "time"}).value_or(0)
                              : node_;
    value_ = find_name(names, schema_.value_names);
    width_ = names.size();
    std::vector<std::size_t> unknown;
    for (std::size_t column = 0; column < names.size(); ++column) {
      const bool known = column == node_ || column == step_ || column == value_ ||
                         is_index_name(names[column]) ||
                         (value_ && is_one_of(names[column], schema_.result_names));
      if (!known) unknown.push_back(column);
    }
    if (!value_ && schema_.needs_values && unknown.size() == 1) {
      value_ = unknown[0];
    } else if ((!value_ && schema_.needs_values) || (schema_.has_steps && step_ == node_)) {
      refuse(name_, header.line,
             fmt::format("the header ({}) does not say which columns to read; keep only {}",
                         excerpts(names), schema_.layout));
    } else if (!unknown.empty()) {
      refuse(name_, header.line,
             fmt::format("the column {} is unknown, as the table's columns are {}; remove it{}",
                         excerpt(names[unknown[0]]), schema_.layout,
                         value_ ? "" : R"(, or call it "vaccinate" if 1 is a dose and 0 is none)"));
    }
  }

  const NodeSchema& schema_;
  std::span<const std::string> labels_;
  std::vector<std::string>* notices_;
  std::string name_;
  Text text_;
  Rows rows_;
  std::size_t node_;
  std::size_t step_ = 0;
  std::optional<std::size_t> value_;
  std::size_t width_ = 0;
};

bool is_vaccination(const NodeTable& table) {
  const std::string text = lower(table.value_text());
  if (is_one_of(text, {"1", "true", "yes"})) return true;
  if (is_one_of(text, {"0", "false", "no"})) return false;
  const double value = table.value();
  if (value == 0 || value == 1) return value == 1;
  table.row().refuse(fmt::format("vaccinate is {}; it must be 0 or 1", excerpt(text)));
}

}  // namespace
}  // namespace transnn::files

namespace transnn {

std::vector<double> read_node_values(const std::filesystem::path& path,
                                     std::span<const std::string> labels,
                                     std::optional<double> missing,
                                     std::vector<std::string>* notices, std::string_view encoding,
                                     double most, const StepLength* step) {
  files::NodeTable table(path, files::values_schema, labels, notices,
                         {.encoding = encoding, .use = files::Wanted::Use::nodes});
  std::vector<double> values(labels.size(), files::unset);
  while (table.next()) {
    const Node node = table.node();
    const std::string text(table.value_text());
    const double value = step != nullptr && parse_timed_chance(text)
                             ? chance_in_step(text, *step, "a value of " + path.filename().string())
                             : table.value();
    if (!(value >= 0 && value <= most)) {
      table.row().refuse(fmt::format("the value of node {} is {}; it must lie between 0 and {}",
                                     files::excerpt(labels[node]), table.value_text(), most));
    }
    table.set_once(values[node], value);
  }
  std::vector<std::string> absent;
  for (std::size_t node = 0; node < labels.size(); ++node) {
    if (!std::isnan(values[node])) continue;
    absent.push_back(labels[node]);
    values[node] = missing.value_or(files::unset);
  }
  if (absent.empty()) return values;
  const std::string which =
      fmt::format("{} ({})", files::counted(absent.size(), "node"), files::excerpts(absent, 5));
  if (!missing || absent.size() == labels.size()) {
    files::refuse(path.string(), 0,
                  fmt::format("there is no row for {}; add a node,value row for each", which));
  }
  table.notice(fmt::format("gave {} to {} without a row", *missing, which));
  return values;
}

Schedule read_schedule(const std::filesystem::path& path, std::span<const std::string> labels,
                       std::size_t steps, std::vector<std::string>* notices) {
  files::NodeTable table(path, files::schedule_schema, labels, notices);
  Schedule plan(steps, labels.size());
  std::vector<bool> listed(plan.values.size());
  while (table.next()) {
    const std::size_t step = table.step();
    const Node node = table.node();
    const std::uint8_t action = is_vaccination(table) ? 1 : 0;
    if (step >= steps && action == 0) continue;
    if (step >= steps) {
      table.row().refuse(
          fmt::format("the step is {}; it must be below model.steps, which is {}, "
                      "since steps count from 0",
                      step, steps));
    }
    if (listed[step * labels.size() + node] && plan(step, node) != action) {
      table.row().refuse(
          fmt::format("node {} is both vaccinated and not at step {}; remove one row",
                      files::excerpt(labels[node]), step));
    }
    listed[step * labels.size() + node] = true;
    plan(step, node) = action;
  }
  return plan;
}

Table<double> read_bound(const std::filesystem::path& path, std::span<const std::string> labels,
                         std::size_t steps, std::vector<std::string>* notices) {
  files::NodeTable table(path, files::bound_schema, labels, notices);
  Table<double> bound(steps + 1, labels.size(), files::unset);
  std::size_t late = 0;
  while (table.next()) {
    const std::size_t step = table.step();
    const Node node = table.node();
    if (table.value_text().empty()) continue;
    const double value = table.value();
    if (!(value >= 0)) {
      table.row().refuse(
          fmt::format("the bound is {}; it must be a number, 0 or more", table.value_text()));
    }
    if (step > steps) {
      ++late;
    } else {
      table.set_once(bound(step, node), value);
    }
  }
  const auto given = static_cast<std::size_t>(std::count_if(
      bound.values.begin(), bound.values.end(), [](double value) { return !std::isnan(value); }));
  if (given == 0) {
    files::refuse(path.string(), 0,
                  fmt::format("there is no bound for steps 0 to {}; add "
                              "step,node,value rows",
                              steps));
  }
  if (late > 0)
    table.notice(fmt::format("skipped {} past step {}", files::counted(late, "row"), steps));
  if (given < bound.values.size()) {
    table.notice(fmt::format(
        "the bound covers {} of the {} pairs of a step and a node, and only those are checked",
        given, bound.values.size()));
  }
  return bound;
}

}  // namespace transnn
