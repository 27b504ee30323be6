// The exchange format of NIST's Matrix Market, in its coordinate and array forms.
#include "base/messages.hpp"
#include "formats/graphs/declared_graph.hpp"
#include "formats/readers.hpp"
#include "formats/tables/rows.hpp"

namespace transnn::files {
namespace {

struct Banner {
  bool array = false;
  bool pattern = false;
  bool symmetric = false;
  bool skew = false;
};

Banner read_banner(std::string_view text, const NetworkBuilder& builder) {
  text = trim(text);
  const std::string line = with_plain_spaces(lower(take_line(text).substr(0, 200)));
  Banner banner;
  if (!contains(line, "matrixmarket")) {
    builder.refuse(1,
                   "a Matrix Market file begins with a line such as "
                   "\"%%MatrixMarket matrix coordinate real general\"; add it");
  }
  std::string_view words = std::string_view(line).substr(line.find("matrixmarket"));
  take_word(words);
  for (std::string_view word = take_word(words); !word.empty(); word = take_word(words)) {
    if (word == "array") {
      banner.array = true;
    } else if (word == "pattern") {
      banner.pattern = true;
    } else if (word == "symmetric" || word == "hermitian") {
      banner.symmetric = true;
    } else if (word == "skew-symmetric") {
      banner.skew = true;
    } else if (!is_one_of(word, {"matrix", "coordinate", "real", "double", "integer",
                                 "unsigned-integer", "general", "asymmetric", "unsymmetric"})) {
      builder.refuse(1, fmt::format("the banner says {}; a network needs a real, integer or "
                                    "pattern matrix",
                                    excerpt(word)));
    }
  }
  return banner;
}

class MarketReader {
 public:
  MarketReader(std::string_view text, NetworkBuilder& builder)
      : banner_(read_banner(text, builder)),
        rows_(text, builder.name(), {' '}),
        builder_(builder) {}

  void read() {
    read_size();
    builder_.set_matrix(banner_.symmetric);
    builder_.set_weighted(!banner_.pattern);
    builder_.reserve(entries_);
    std::uint64_t count = 0;
    row_ = first_row();
    for (; rows_.next(); ++count) {
      if (count == entries_) {
        rows_.refuse(fmt::format(
            "the size line declares {} entries, and this is one more; correct it", entries_));
      }
      banner_.array ? read_array_entry() : read_coordinate_entry();
    }
    require_declared(std::to_string(entries_), count, "value", rows_.line(), builder_);
    for (std::uint64_t node = 1; node <= nodes_; ++node) builder_.numbered_node(node);
    if (zeros_ > 0)
      builder_.notice(fmt::format("read {} as no link", counted(zeros_, "stored zero")));
    if (ignored_values_) {
      builder_.notice(
          R"(the banner says "pattern", so the values in the third column are skipped; )"
          R"(change it to "real" if they are weights)");
    }
  }

 private:
  void read_size() {
    const bool found = rows_.next();
    const auto nodes = parse_digits(rows_.at(0));
    const auto columns = parse_digits(rows_.at(1));
    const auto entries = banner_.array ? nodes : parse_digits(rows_.at(2));
    if (!found || !nodes || !columns || !entries || rows_.width() != (banner_.array ? 2 : 3)) {
      builder_.refuse(rows_.line(),
                      fmt::format("expected the size line, with the numbers of rows{}",
                                  banner_.array ? " and columns" : ", columns and entries"),
                      {{{{"network.format", toml_string("edge-list")}}, "if there is none"}});
    }
    builder_.require_declarable(std::max(*nodes, *columns), rows_.line());
    if (*nodes != *columns) {
      rows_.refuse(fmt::format("the matrix has {} rows and {} columns; a network's must be square",
                               *nodes, *columns));
    }
    nodes_ = *nodes;
    entries_ = !banner_.array      ? *entries
               : banner_.symmetric ? nodes_ * (nodes_ + 1) / 2
               : banner_.skew      ? nodes_ * (nodes_ - 1) / 2
                                   : nodes_ * nodes_;
  }

  // An array runs down each column, from the diagonal on if it is symmetric.
  std::uint64_t first_row() const {
    return banner_.symmetric ? column_ : banner_.skew ? column_ + 1 : 1;
  }

  void read_array_entry() {
    if (rows_.width() != 1) rows_.refuse_width(1, "an array has one entry a line");
    const double value = rows_.number(0, "entry");
    if (value != 0) add(row_, column_, value);
    if (row_++ < nodes_) return;
    ++column_;
    row_ = first_row();
  }

  void read_coordinate_entry() {
    const std::size_t width = banner_.pattern ? 2 : 3;
    ignored_values_ = ignored_values_ || rows_.width() > width;
    if (rows_.width() < width || rows_.width() > 3) {
      rows_.refuse_width(width, "correct the row, or the banner");
    }
    const std::uint64_t row = index(0);
    const std::uint64_t column = index(1);
    const double value = banner_.pattern ? 1 : rows_.number(2, "entry");
    if (value == 0) {
      ++zeros_;
    } else {
      add(row, column, value);
    }
  }

  std::uint64_t index(std::size_t column) const {
    const std::uint64_t value = parse_digits(rows_.at(column)).value_or(0);
    if (value >= 1 && value <= nodes_) return value;
    rows_.refuse(fmt::format("the index is {}; it must lie between 1 and {}",
                             excerpt(rows_.at(column)), nodes_));
  }

  void add(std::uint64_t row, std::uint64_t column, double value) {
    const Node source = builder_.numbered_node(row);
    const Node target = builder_.numbered_node(column);
    builder_.add_link({source, target, value}, rows_.line());
    if (banner_.skew) builder_.add_link({target, source, -value}, rows_.line());
  }

  Banner banner_;
  Rows rows_;
  NetworkBuilder& builder_;
  std::uint64_t nodes_ = 0;
  std::uint64_t entries_ = 0;
  std::uint64_t row_ = 1;
  std::uint64_t column_ = 1;
  std::size_t zeros_ = 0;
  bool ignored_values_ = false;
};

}  // namespace

void read_matrix_market(std::string_view text, NetworkBuilder& builder) {
  MarketReader(text, builder).read();
}

}  // namespace transnn::files
