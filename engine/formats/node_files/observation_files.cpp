#include "formats/node_files/observation_files.hpp"

#include <cmath>

#include "base/characters.hpp"
#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/node_files/node_list.hpp"
#include "formats/times/times.hpp"
#include "text/durations.hpp"

namespace transnn::files {
namespace {

using Names = std::span<const std::string>;

std::optional<std::size_t> find_step_column(Names names) {
  return find_name(names, {"step", "steps", "timestep", "k"});
}

std::optional<std::size_t> find_column_with(Names names, Words words) {
  const auto found = std::ranges::find_if(names, [&](auto& name) { return has_word(name, words); });
  if (found == names.end()) return std::nullopt;
  return static_cast<std::size_t>(found - names.begin());
}

std::optional<std::size_t> find_when_column(Names names) {
  for (const auto column :
       {find_step_column(names), find_column_with(names, "date datetime timestamp"),
        find_name(names, {"time", "t", "day", "days", "week", "weeks", "hour", "hours"})}) {
    if (column) return column;
  }
  return std::nullopt;
}

bool is_observed_header(Names names) { return names.size() > 1 && find_when_column(names); }

std::optional<bool> is_positive(std::string_view cell) {
  const std::string word = lower(cell);
  if (is_one_of(word, {"positive", "pos", "+", "1", "1.0", "true", "yes", "detected"})) return true;
  if (is_one_of(word, {"negative", "neg", "-", "0", "0.0", "false", "no", "not detected"}))
    return false;
  return std::nullopt;
}

class ObservedReader {
 public:
  ObservedReader(std::string_view text, const std::string& name, Names labels,
                 std::vector<std::string>& notices)
      : name_(name),
        labels_(labels),
        layout_(has_nodes() ? "step,node,result" : "step,count"),
        notices_(notices),
        rows_(open_table(text, name, is_observed_header)),
        value_(has_nodes() ? 2 : 1),
        width_(value_ + 1) {
    const std::vector<Row> sample = rows_.sample();
    if (sample.empty()) refuse(name_, 0, "the file is empty; write each row as " + layout_);
    const auto top = std::span(sample).first(std::min(sample.size(), max_title_rows));
    auto header = std::ranges::find_if(top, is_observed_header, &Row::cells);
    if (header == top.end() && is_entry(top[0])) return;
    if (header == top.end()) header = top.begin();
    const auto titles = static_cast<std::size_t>(header - top.begin());
    if (titles > 0) notice(titles_notice(sample, titles));
    rows_.skip(titles + 1);
    read_header(header->cells);
  }

  ObservedTable read(const ReadOptions& options) {
    const Monitor unwatched;
    NetworkBuilder builder(name_, 0, options, unwatched);
    TimeReader times(builder, rows_.dialect(), [start = rows_, this](const auto& observer) {
      for (Rows rows = start; rows.next() && !observer(time_text(rows));) {
      }
    });
    ObservedTable table;
    std::size_t void_results = 0;
    while (rows_.next()) {
      if (rows_.cells().size() > width_ || rows_.width() <= std::max({when_, node_, value_})) {
        rows_.refuse_width(width_, "write each row as " + layout_);
      }
      const std::optional<std::uint32_t> value = has_nodes() ? result() : count();
      if (has_nodes() && !value) {
        ++void_results;
        continue;
      }
      const std::string text = time_text(rows_);
      table.rows.push_back(
          {time_of(times, text), has_nodes() ? node() : 0, value, rows_.line(), text});
    }
    if (void_results > 0) notice("skipped " + counted(void_results, "test") + " without a result");
    if (std::ranges::none_of(table.rows, [](const auto& row) { return row.value.has_value(); })) {
      refuse(name_, 0, "there is no observation; write each as " + layout_);
    }
    using enum ObservedTable::Clock;
    table.clock = times.are_dates()     ? dates
                  : times.only_clocks() ? times_of_day
                  : times.in_seconds()  ? spans
                  : are_steps_          ? steps
                                        : numbers;
    if (times.only_days()) table.unit = seconds_a_day;
    if (table.clock == numbers) table.unit = unit_;
    return table;
  }

 private:
  bool has_nodes() const { return !labels_.empty(); }
  void notice(std::string_view text) { notices_.push_back(fmt::format("{}: {}", name_, text)); }

  bool is_entry(const Row& row) const {
    return row.at(0).find_first_of("0123456789") != std::string_view::npos;
  }

  // A column whose name is unknown is taken where no other could be meant.
  void read_header(Names names) {
    const std::optional<std::size_t> when = find_when_column(names);
    if (when && has_word(names[*when], "date")) clock_ = find_name(names, {"time"});
    std::optional<std::size_t> node;
    if (has_nodes()) node = find_name(names, {"node", "nodeid", "label", "id", "name"});
    std::optional<std::size_t> value = has_nodes()
                                           ? find_column_with(names, "result outcome positive")
                                           : find_name(names, {"count", "counts"});
    std::vector<std::size_t> others;
    for (std::size_t column = 0; column < names.size(); ++column) {
      if (column != when && column != clock_ && column != node && column != value &&
          !is_index_name(names[column])) {
        others.push_back(column);
      }
    }
    std::optional<std::size_t>& missing = has_nodes() && !node ? node : value;
    const std::size_t skipped = others.size() - (missing || others.empty() ? 0 : 1);
    const auto cannot_be_meant = [&, sample = rows_.sample()](std::size_t column) {
      const auto has_number = [&](const Row& row) {
        return rows_.dialect().number(row.at(column)).has_value();
      };
      return has_nodes() ? !node && !names_nodes(names[column])
                         : std::ranges::none_of(sample, has_number);
    };
    if (others.size() > 1) std::erase_if(others, cannot_be_meant);
    if (!missing && others.size() == 1) missing = others.front();
    if (!when || !value || (has_nodes() && !node)) {
      rows_.refuse(
          fmt::format("the header ({}) does not say which columns to read", excerpts(names)),
          {advice("call them " + layout_)});
    }
    if (!has_nodes() && has_word(names[*value], "cumulative cum cumsum total")) {
      rows_.refuse(fmt::format("the column {} may hold running totals", excerpt(names[*value])),
                   {advice("give each row its new cases, or the number in the state given.counted, "
                           "and call the column count")});
    }
    if (skipped > 0) {
      notice(fmt::format("read the column {}, and skipped {}", excerpt(names[*value]),
                         counted(skipped, "other")));
    }
    when_ = *when;
    node_ = node.value_or(0);
    value_ = *value;
    width_ = names.size();
    are_steps_ = find_step_column(names).has_value();
    unit_ = unit_of_column(names[when_]);
  }

  std::string time_text(const Rows& rows) const {
    return clock_ ? fmt::format("{} {}", rows.at(when_), rows.at(*clock_))
                  : std::string(rows.at(when_));
  }

  // The reader's own remedies are keys of the network's file.
  double time_of(TimeReader& times, const std::string& text) const {
    try {
      return times.read(text, rows_.line());
    } catch (const InputError& error) {
      rows_.refuse(error.refusal().problem,
                   {advice("write every row's time as a step, or as a date such as 2024-01-31")});
    }
  }

  Node node() const {
    const std::string_view label = rows_.at(node_);
    if (const std::optional<Node> found = find_node(labels_, label)) return *found;
    rows_.refuse(fmt::format("the network has no node {}; its labels are {}{}", excerpt(label),
                             excerpts(labels_, 5), label_suggestion(label, labels_)));
  }

  std::optional<std::uint32_t> result() const {
    const std::string_view cell = rows_.at(value_);
    if (const std::optional<bool> positive = is_positive(cell)) return *positive ? 1 : 0;
    if (is_missing(cell) || is_one_of(lower(cell), {"inconclusive", "invalid", "pending"}))
      return {};
    rows_.refuse(fmt::format("the result is {}; it must be positive or negative", excerpt(cell)));
  }

  std::optional<std::uint32_t> count() const {
    if (is_missing(rows_.at(value_))) return std::nullopt;
    const double count = rows_.number(value_, "count");
    if (count >= 0 && count <= 1e9 && count == std::floor(count)) {
      return static_cast<std::uint32_t>(count);
    }
    rows_.refuse(fmt::format("the count is {}; it must be a whole number from 0 to 10^9",
                             excerpt(rows_.at(value_))),
                 {advice("leave the cell empty if the count is not known")});
  }

  const std::string& name_;
  Names labels_;
  std::string layout_;
  std::vector<std::string>& notices_;
  Rows rows_;
  // The columns. `clock_` has the time of day, where that stands apart from the date.
  std::size_t when_ = 0;
  std::optional<std::size_t> clock_;
  std::size_t node_ = 1;
  std::size_t value_;
  std::size_t width_;
  bool are_steps_ = true;
  std::optional<double> unit_;
};

}  // namespace

ObservedTable read_observed(std::string_view text, const std::string& name,
                            std::span<const std::string> labels, const ReadOptions& options,
                            std::vector<std::string>& notices) {
  return ObservedReader(text, name, labels, notices).read(options);
}

}  // namespace transnn::files
