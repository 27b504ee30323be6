#include "formats/layout.hpp"
#include "formats/readers.hpp"
#include "formats/remarks.hpp"
#include "text/messages.hpp"

namespace transnn::files {
namespace {

class ListReader {
 public:
  ListReader(Rows& rows, const Heading& heading, const Layout& layout, const Remarks& remarks,
             NetworkBuilder& builder)
      : rows_(rows), heading_(heading), layout_(layout), remarks_(remarks), builder_(builder) {
    least_ = 1 + std::max({layout.source, layout.target, layout.weight.value_or(0),
                           layout.time.value_or(0), layout.clock.value_or(0)});
    // Spaces also part the words of a last column of text.
    const bool open_end = rows.dialect().separator == ' ' && heading.width > least_;
    most_ = open_end || (!builder.options().columns.empty() && heading.names.empty())
                ? max_row_cells
                : std::max(least_, heading.width);
  }

  void read_row() {
    if (repeats_header()) {
      ++repeated_headers_;
      return;
    }
    if (rows_.width() < least_) rows_.refuse_width(least_, "complete the row, or remove it");
    if (rows_.cells().size() > most_) {
      rows_.refuse_width(most_,
                         "put quotes round a cell that holds the separator, and give every "
                         "row the same columns");
    }
    const std::size_t line = rows_.line();
    const std::string_view source = rows_.at(layout_.source);
    const std::string_view target = rows_.at(layout_.target);
    const double value = weight();
    all_ones_ = all_ones_ && value == 1;
    if (remarks_.bipartite() && !source.empty() && !target.empty()) {
      builder_.add_link("L" + std::string(source), "R" + std::string(target), value, line, way());
    } else {
      builder_.add_link(source, target, value, line, way());
    }
    if (layout_.time) builder_.add_time(time(*layout_.time), line);
  }

  void finish() {
    const bool placeholders =
        remarks_.weights_are_counts() || unweighted_rows_ == builder_.records();
    builder_.set_weighted(layout_.weight && !(all_ones_ && placeholders && builder_.records() > 0));
    if (unweighted_rows_ > 0 && unweighted_rows_ < builder_.records()) {
      builder_.notice(
          fmt::format("gave weight 1 to {} without one", counted(unweighted_rows_, "link")));
    }
    if (repeated_headers_ > 0) {
      builder_.notice(
          fmt::format("skipped {} of the header", counted(repeated_headers_, "repeat")));
    }
    if (time_kind_ == TimeKind::date) {
      builder_.notice("dates are read as seconds since 1970, in UTC unless they name a zone");
    } else if (time_kind_ == TimeKind::clock) {
      builder_.notice("times of day are read as seconds since midnight, all on one day");
    }
  }

 private:
  enum class TimeKind { none, number, date, clock };

  bool repeats_header() const {
    const std::vector<std::string>& names = heading_.names;
    if (least_ > names.size() || rows_.at(layout_.source) != names[layout_.source]) return false;
    for (std::size_t column = 0; column < names.size(); ++column) {
      if (rows_.at(column) != names[column]) return false;
    }
    return !parse_number(names[layout_.source]);
  }

  double weight() {
    if (!layout_.weight) return 1;
    const std::string_view cell = rows_.at(*layout_.weight);
    if (!cell.starts_with('{')) return rows_.number(*layout_.weight, "weight");
    // NetworkX writes a link's attributes as {'weight': 0.5}, or 'np.float64(0.5)' for a value.
    const std::size_t key = std::min(cell.find("'weight':"), cell.find("\"weight\":"));
    if (key == npos) {
      ++unweighted_rows_;
      return 1;
    }
    std::string_view value = cell.substr(key + 9);
    value = value.substr(0, value.find_first_of(",})"));
    const std::optional<double> number = parse_number(trim(value.substr(value.find('(') + 1)));
    if (!number) rows_.refuse(fmt::format("the weight is {}; it must be a number", excerpt(value)));
    return *number;
  }

  Way way() const {
    if (!layout_.direction) return Way::unsaid;
    const std::string_view cell = rows_.at(*layout_.direction);
    if (cell == "undirected") return Way::both;
    const std::optional<Way> way = parse_way(cell);
    if (way) return *way;
    rows_.refuse(fmt::format(R"(the link's type is {}; it must be "Directed" or "Undirected")",
                             excerpt(cell)));
  }

  double time(std::size_t column) {
    const std::string_view cell = rows_.at(column);
    TimeKind kind = TimeKind::number;
    std::optional<double> time = parse_cell_number(cell, rows_.dialect().decimal_comma);
    if (!time && resembles_date(cell)) {
      kind = TimeKind::date;
      time = parse_date(cell);
    } else if (!time) {
      kind = TimeKind::clock;
      time = parse_clock(cell);
    }
    if (!time) {
      rows_.refuse(fmt::format(
          "the time is {}; it must be a plain number, or a date such as 2024-01-31 or "
          "2024-01-31T09:30:00{}",
          excerpt(cell), kind == TimeKind::date ? ", since day and month can be confused" : ""));
    }
    if (time_kind_ != kind && time_kind_ != TimeKind::none) {
      rows_.refuse(
          fmt::format("the time {} is written unlike those above; use only numbers or "
                      "only dates",
                      excerpt(cell)));
    }
    time_kind_ = kind;
    if (!layout_.clock) return *time;
    const std::optional<double> clock = parse_clock(rows_.at(*layout_.clock));
    if (!clock || kind != TimeKind::date) {
      rows_.refuse(
          fmt::format("two columns give the time as {} and {}; they must be a date and a "
                      "time of day",
                      excerpt(cell), excerpt(rows_.at(*layout_.clock))));
    }
    return *time + *clock;
  }

  Rows& rows_;
  const Heading& heading_;
  const Layout& layout_;
  const Remarks& remarks_;
  NetworkBuilder& builder_;
  std::size_t least_ = 0;
  std::size_t most_ = 0;
  std::size_t repeated_headers_ = 0;
  std::size_t unweighted_rows_ = 0;
  bool all_ones_ = true;
  TimeKind time_kind_ = TimeKind::none;
};

}  // namespace

void read_edge_list(Rows rows, NetworkBuilder& builder) {
  Remarks remarks(builder, rows.dialect().separator);
  std::string_view last_comment;
  Rows(rows).next([&](std::string_view comment, std::size_t) { last_comment = comment; });
  const Heading heading = find_heading(rows, last_comment, builder);

  // The comments down to the first link are read before the columns are chosen, and only once.
  std::size_t read_up_to = 0;
  const Rows::CommentHandler on_comment = [&](std::string_view comment, std::size_t line) {
    if (line > read_up_to) remarks.read(comment, line);
    read_up_to = std::max(read_up_to, line);
  };
  rows.skip(heading.rows, on_comment);
  if (heading.rows > 0) remarks.begin_links(heading.width);
  Rows(rows).next(on_comment);
  remarks.begin_links(heading.width);
  if (remarks.weights_are_events() && builder.options().columns.empty()) {
    builder.refuse(1,
                   "a \"dynamic\" KONECT file adds and removes links, and is no list of "
                   "contacts; set network.columns to read its rows all the same");
  }

  const Layout layout = find_layout(rows, heading, remarks.konect(), builder);
  for (std::size_t column = 0; column < heading.width; ++column) {
    builder.reading().columns.push_back(
        {heading.names.empty() ? "" : heading.names[column], layout.role(column)});
  }
  if (heading.doubtful) {
    builder.notice(
        fmt::format("line {} is read as a link; if it names the columns, set network.header = true",
                    heading.line));
  }
  builder.reserve(line_at(rows.rest(), rows.rest().size()));
  ListReader reader(rows, heading, layout, remarks, builder);
  while (rows.next(on_comment)) reader.read_row();
  reader.finish();
  remarks.finish();
}

}  // namespace transnn::files
