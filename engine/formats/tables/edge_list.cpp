#include "formats/tables/edge_list.hpp"

#include <cmath>

#include "base/messages.hpp"
#include "formats/tables/end_attributes.hpp"
#include "formats/times/row_times.hpp"

namespace transnn::files {
namespace {

class ListReader {
 public:
  ListReader(const ListTable& table, const Roles& roles, const Rows& rows, const Remarks& remarks,
             NetworkBuilder& builder)
      : table_(table),
        rows_(rows),
        remarks_(remarks),
        builder_(builder),
        times_(table, roles, rows, builder),
        sources_(columns_with(roles, Role::source)),
        targets_(columns_with(roles, Role::target)),
        alters_(columns_with(roles, Role::alter)),
        weight_(filled_column(roles, Role::weight)),
        tie_(filled_column(roles, Role::tie)),
        direction_(column_with(roles, Role::direction)),
        event_(column_with(roles, Role::event)),
        layer_(column_with(roles, Role::layer)),
        attributes_(table, builder) {
    const auto& sentinels = builder.options().sentinels;
    empty_is_nobody_ = sentinels && std::ranges::count(*sentinels, "") > 0;
    if (!alters_.empty()) zero_is_node_ = has_source("0");
    find_widths(roles);
  }

  void read_row() {
    if (repeats_header()) {
      ++repeated_headers_;
      return;
    }
    ++rows_read_;
    require_width();
    const std::string_view source = label(sources_, 'L', source_text_);
    const std::string_view target = targets_.empty() ? "" : label(targets_, 'R', target_text_);
    if (!targets_.empty()) add(source, target);
    if (!attributes_.empty()) attributes_.read(rows_, source, target);
    if (!alters_.empty()) builder_.node(source, rows_.line());
    for (const std::size_t column : alters_) {
      const std::string_view alter = cell(column);
      if (is_not_available(alter) || (alter == "0" && !zero_is_node_)) {
        builder_.add_no_link(rows_.line());
      } else {
        add(source, alter);
      }
    }
  }

  /// Returns how many rows there were.
  std::size_t finish() {
    if (event_) add_events(std::move(events_), builder_);
    const std::size_t records = builder_.records();
    const bool placeholders = remarks_.weights_are_counts() || unweighted_rows_ == records;
    builder_.set_weighted(weight_ && !(all_ones_ && placeholders && records > 0));
    if (repeated_headers_ > 0)
      builder_.notice(
          fmt::format("skipped {} of the header", counted(repeated_headers_, "repeat")));
    times_.finish();
    return rows_read_;
  }

 private:
  std::string_view cell(std::size_t column) const { return cell_of(table_, rows_, column); }

  static std::optional<std::size_t> column_with(const Roles& roles, Role role) {
    const std::vector<std::size_t> columns = columns_with(roles, role);
    return columns.empty() ? std::nullopt : std::optional(columns[0]);
  }

  // A column with no value at all says nothing of any link.
  std::optional<std::size_t> filled_column(const Roles& roles, Role role) const {
    const std::optional<std::size_t> column = column_with(roles, role);
    if (!column || *column >= table_.keys_from || table_.sample.size() < 2) return column;
    for (Rows ahead = table_.body; ahead.next();) {
      if (!is_not_available(cell_of(table_, ahead, *column))) return column;
    }

    return std::nullopt;
  }

  bool has_source(std::string_view label) const {
    Rows ahead = table_.body;
    while (ahead.next()) {
      if (ahead.at(sources_[0]) == label) return true;
    }
    return false;
  }

  void find_widths(const Roles& roles) {
    const Heading& heading = table_.heading;
    const bool optional_weight = builder_.reading().format == "ncol";
    std::size_t used = 0;
    for (std::size_t column = 0; column < roles.size(); ++column) {
      if (roles[column] == Role::skipped) continue;
      used = column + 1;
      if (roles[column] != Role::alter && roles[column] != Role::layer &&
          !(optional_weight && column == weight_))
        least_ = used;
    }
    // Spaces also part the words of a last column of text.
    const bool open_end = rows_.dialect().separator == ' ' && heading.width > used &&
                          attributes_.empty() &&
                          (!heading.names.empty() ||
                           (!table_.contents.empty() && table_.contents.back() == Content::text));
    const bool told = !builder_.options().columns.empty() && heading.names.empty();
    most_ = open_end || told ? max_row_cells : std::max(used, heading.width);
    if (table_.keys_from != npos) least_ = most_ = table_.keys_from + 1;
  }

  void require_width() {
    if (rows_.width() < least_) rows_.refuse_width(least_, "complete the row, or remove it");

    if (rows_.cells().size() <= most_) return;
    rows_.refuse_width(most_,
                       "put quotes round a cell that holds the separator, and give every row the "
                       "same columns");
  }

  bool repeats_header() const {
    const std::vector<std::string>& names = table_.heading.names;
    if (least_ > names.size() || rows_.at(sources_[0]) != names[sources_[0]]) return false;
    for (std::size_t column = 0; column < names.size(); ++column) {
      if (rows_.at(column) != names[column]) return false;
    }
    return !parse_number(names[sources_[0]]);
  }

  // Several columns are joined by colons. A colon within one is doubled, so that no two nodes meet.
  std::string_view label(const std::vector<std::size_t>& columns, char side, std::string& text) {
    if (columns.size() == 1 && !remarks_.bipartite()) return rows_.at(columns[0]);
    text.assign(remarks_.bipartite() ? 1 : 0, side);
    const auto& sentinels = builder_.options().sentinels;
    for (const std::size_t column : columns) {
      const std::string_view part = rows_.at(column);
      if (part.empty() || (sentinels && std::ranges::count(*sentinels, part) > 0)) return part;
      if (column != columns[0]) text += ':';
      for (const char c : part) text.append(c == ':' && columns.size() > 1 ? 2 : 1, c);
    }
    return text;
  }

  void add(std::string_view source, std::string_view target) {
    const std::size_t line = rows_.line();
    const bool lone = source.empty() || target.empty();
    if (lone && !empty_is_nobody_) {
      std::vector<std::string> sentinels =
          builder_.options().sentinels.value_or(std::vector<std::string>());
      sentinels.emplace_back();
      builder_.refuse(line, "a node's label is empty, and a link needs a source and a target",
                      {{{{"network.sentinels", toml_list(sentinels)}},
                        "to keep only the other end, as a node"}});
    }
    const std::optional<double> value =
        lone || (tie_ && !has_tie(*tie_)) ? std::nullopt : weight(source, target);
    if (!value) {
      for (const std::string_view end : {source, target}) {
        if (!end.empty()) builder_.node(end, line);
      }
      return builder_.add_no_link(line);
    }
    all_ones_ = all_ones_ && *value == 1;
    if (event_)
      return add_event({builder_.node(source, line), builder_.node(target, line), *value});
    if (layer_) builder_.enter_layer(layer(*layer_));
    if (times_.is_listed()) return add_listed(source, target, *value);
    builder_.add_link(source, target, *value, line, way());
    if (!times_.timed()) return;
    const double start = times_.start();
    times_.lasting() ? builder_.add_spell(start, times_.end(start), line)
                     : builder_.add_time(start, line);
  }

  void add_listed(std::string_view source, std::string_view target, double weight) {
    const std::size_t line = rows_.line();
    const Link link{builder_.node(source, line), builder_.node(target, line), weight};
    const Spells spells = times_.listed_spells();
    if (spells.empty()) builder_.add_no_link(line);
    for (const Spell& spell : spells) {
      builder_.add_link(link, line, way());
      builder_.add_spell(spell.start, spell.end, line);
    }
  }

  void add_event(const Link& link) {
    const std::string_view word = cell(event_.value_or(0));
    const std::optional<bool> appears = parse_event(word);
    if (!appears)
      rows_.refuse(fmt::format(R"(the event is {}; it must be "+" or "-")", excerpt(word)));
    const double time = times_.start();
    if (!(std::abs(time) <= 1e100) || !std::isfinite(link.weight)) {
      rows_.refuse("the time and the weight of an event must be finite numbers");
    }
    events_.push_back({link, time, *appears, way(), rows_.line()});
    if (layer_) events_.back().layer = layer(*layer_);
  }

  std::uint8_t layer(std::size_t column) {
    return remarks_.layers_have_escapes()
               ? builder_.verbatim_layer(unescape_label(cell(column)), rows_.line())
               : builder_.layer(cell(column), rows_.line());
  }

  bool has_tie(std::size_t column) const {
    const std::string_view text = cell(column);
    return (text.data() == nullptr && column >= table_.keys_from) || is_tie(text, rows_.dialect());
  }

  // None where the row is no link.
  std::optional<double> weight(std::string_view source, std::string_view target) {
    if (!weight_) return 1;
    const std::string_view text = cell(*weight_);
    std::optional<double> number = rows_.dialect().number(text);
    if (number && !std::isnan(*number)) return number;
    const bool keyed = *weight_ >= table_.keys_from;
    if (keyed ? text.data() == nullptr : builder_.reading().format == "ncol" && text.empty()) {
      if (unweighted_rows_++ == 0) builder_.lacks_weight(source, target, rows_.line());
      return 1;
    }
    // It is as often a failed computation as a missing value.
    if (std::isnan(parse_number(text).value_or(0))) {
      rows_.refuse("the weight is nan; it must be a number, or else 0, NA or nothing for no link");
    }
    if (is_not_available(text)) return std::nullopt;
    if (const std::optional<bool> truth = parse_logical(text)) return *truth ? 1 : 0;
    if (keyed) number = parse_number(text);
    return number ? *number : rows_.refuse_number(text, *weight_, "weight");
  }

  Way way() const {
    if (!direction_) return Way::unsaid;
    const std::string_view text = cell(*direction_);
    if (text == "undirected") return Way::both;
    if (const std::optional<Way> way = parse_way(text)) return *way;
    rows_.refuse(fmt::format(R"(the link's type is {}; it must be "Directed" or "Undirected")",
                             excerpt(text)));
  }

  const ListTable& table_;
  const Rows& rows_;
  const Remarks& remarks_;
  NetworkBuilder& builder_;
  RowTimes times_;
  std::vector<std::size_t> sources_;
  std::vector<std::size_t> targets_;
  std::vector<std::size_t> alters_;
  std::optional<std::size_t> weight_;
  std::optional<std::size_t> tie_;
  std::optional<std::size_t> direction_;
  std::optional<std::size_t> event_;
  std::optional<std::size_t> layer_;
  EndAttributes attributes_;
  std::string source_text_;
  std::string target_text_;
  std::vector<LinkEvent> events_;
  std::size_t least_ = 0;  // The cells that a row must have, and may have.

  std::size_t most_ = 0;
  std::size_t rows_read_ = 0;
  std::size_t repeated_headers_ = 0;
  std::size_t unweighted_rows_ = 0;
  bool all_ones_ = true;
  bool empty_is_nobody_ = false;
  bool zero_is_node_ = true;
};

}  // namespace

bool is_tie(std::string_view cell, const Dialect& dialect) {
  return !is_not_available(cell) && dialect.number(cell) != 0 &&
         !is_one_of(lower(cell), {"false", "f", "no", "n"});
}

void read_list(const ListTable& table, const Roles& roles, NetworkBuilder& builder) {
  const Heading& heading = table.heading;
  Reading& reading = builder.reading();
  if (reading.format != "ncol") reading.format = "edge-list";
  Roles all = roles;
  all.resize(std::max(roles.size(), heading.width), Role::skipped);
  const auto holds_numbers = [&table](std::size_t column) {
    return table.contents[column] == Content::whole || table.contents[column] == Content::fraction;
  };
  record_columns(heading.names, all, holds_numbers, builder);
  if (reading.format == "ncol") reading.options.columns.clear();
  if (heading.nodes) builder.declare_nodes(*heading.nodes);

  Rows rows = table.rows;
  Remarks remarks(builder);
  const Rows::CommentHandler on_comment = std::ref(remarks);
  if (heading.links) remarks.declare_links(*heading.links);
  rows.skip(heading.rows(), on_comment);

  builder.reserve(line_at(rows.rest(), rows.rest().size()));

  ListReader reader(table, roles, rows, remarks, builder);
  while (rows.next(on_comment)) reader.read_row();
  remarks.finish(reader.finish());
  if (remarks.bipartite())
    builder.notice("sources and targets are two kinds of node, so their labels begin with L and R");
}

}  // namespace transnn::files
