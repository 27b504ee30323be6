// Reads a set of nodes, and a factor for each step.
#include <cmath>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/node_files/node_list.hpp"
#include "formats/tables/rows.hpp"
#include "text/unpack.hpp"
#include "transnn/make_model.hpp"
#include "transnn/table_files.hpp"

namespace transnn::files {
namespace {

// The column of a header that holds the labels.
std::optional<std::size_t> set_column(std::span<const std::string> names) {
  if (const auto column = find_name(names, {"node", "nodeid", "label", "id"})) return column;
  if (std::ranges::count_if(names, names_nodes) == 1) {
    return static_cast<std::size_t>(std::ranges::find_if(names, names_nodes) - names.begin());
  }
  return names.size() == 2 && is_index_name(names[0]) ? std::optional<std::size_t>(1)
                                                      : std::nullopt;
}

bool is_set_header(std::span<const std::string> names) {
  return names.size() > 1 && set_column(names);
}

bool is_factors_header(std::span<const std::string> names) {
  return names.size() > 1 && find_name(names, {"step", "timestep", "k", "t"});
}

struct FactorColumns {
  std::size_t step = 0;
  std::size_t value = 1;
  std::size_t width = 2;
};

// Moves past the header, if there is one.
FactorColumns factor_columns(Rows& rows) {
  const std::vector<Row> sample = rows.sample();
  if (sample.empty()) return {};
  const auto titled = std::ranges::find_if(sample, is_factors_header, &Row::cells);
  if (titled == sample.end() && rows.dialect().number(sample[0].at(0))) return {};
  const Row& header = titled != sample.end() ? *titled : sample[0];
  rows.skip(static_cast<std::size_t>(&header - sample.data()) + 1);
  const std::optional<std::size_t> step = find_name(header.cells, {"step", "timestep", "k", "t"});
  std::vector<std::size_t> others;
  for (std::size_t column = 0; column < header.cells.size(); ++column) {
    if (column != step && !is_index_name(header.cells[column])) others.push_back(column);
  }
  // A column such as "day" may count in other units than steps.
  if (!step || others.size() != 1) {
    rows.refuse(
        fmt::format("the header ({}) does not say which columns to read", excerpts(header.cells)),
        {advice("keep two columns, and call them step and value")});
  }
  return {*step, others[0], header.cells.size()};
}

}  // namespace
}  // namespace transnn::files

namespace transnn {

std::vector<Node> read_node_set(const std::filesystem::path& path,
                                std::span<const std::string> labels,
                                std::vector<std::string>* notices, std::string_view encoding) {
  using namespace files;
  const std::string name = path.string();
  const Wanted wanted{.encoding = encoding, .use = Wanted::Use::nodes};
  const Text text = unpack_text(read_bytes(path, wanted), name, wanted);
  const auto is_node = [&](std::string_view cell) { return find_node(labels, cell).has_value(); };
  // A label may have spaces or a comma in it, if it is alone on its line.
  Rows rows(text.content, name, {'\n'});
  std::vector<Row> sample = rows.sample();
  if (!sample.empty() && !is_node(sample.back().at(0))) {
    rows = open_table(text.content, name, is_set_header);
    sample = rows.sample();
  }
  // Titles may stand above a header.
  const auto entry = std::ranges::find_if(
      sample, [&](const Row& row) { return std::ranges::any_of(row.cells, is_node); });
  const auto above = static_cast<std::size_t>(entry - sample.begin());
  if (above > 1 && above < max_title_rows && set_column(entry[-1].cells)) {
    rows.skip(above - 1);
    sample.erase(sample.begin(), entry - 1);
  }
  if (sample.empty()) refuse(name, 0, "the file is empty; it needs a label in each row");
  const std::vector<std::string>& first = sample[0].cells;
  const std::optional<std::size_t> column =
      std::ranges::all_of(first, is_node) ? std::nullopt : set_column(first);
  if (column) rows.skip(1);
  // An order that was sorted by another column is still the same order.
  const std::optional<std::size_t> rank = column ? find_name(first, {"rank"}) : std::nullopt;
  std::vector<double> ranks(rank ? labels.size() : 0, HUGE_VAL);
  if (column && first.size() > 1 && notices != nullptr) {
    notices->push_back(
        fmt::format("{}: every node in the column {} is taken", name, excerpt(first[*column])));
  }
  std::vector<Node> nodes;
  std::vector<bool> listed(labels.size());
  while (rows.next()) {
    if (!column && rows.cells().size() > 1 && sample.size() > 1) {
      rows.refuse_width(1, R"(keep the labels alone, or give their column the header "node")");
    }
    for (std::size_t cell = column.value_or(0); cell <= column.value_or(rows.cells().size() - 1);
         ++cell) {
      const std::optional<Node> node = find_node(labels, rows.at(cell));
      if (!node) {
        rows.refuse(fmt::format("the network has no node {}; its labels are {}{}",
                                excerpt(rows.at(cell)), excerpts(labels, 5),
                                label_suggestion(rows.at(cell), labels)));
      }
      if (listed[*node]) continue;
      listed[*node] = true;
      nodes.push_back(*node);
      const auto number = rank ? rows.dialect().number(rows.at(*rank)) : std::nullopt;
      if (number && !std::isnan(*number)) ranks[*node] = *number;
    }
  }
  if (nodes.empty()) refuse(name, 0, "the file names no node; it needs a label in each row");
  if (rank) std::ranges::stable_sort(nodes, {}, [&](Node node) { return ranks[node]; });
  return nodes;
}

std::vector<double> read_step_factors(const std::filesystem::path& path,
                                      std::vector<std::string>* notices) {
  using namespace files;
  const std::string name = path.string();
  const Wanted wanted{.use = Wanted::Use::other};
  const Text text = unpack_text(read_bytes(path, wanted), name, wanted);
  Rows rows = open_table(text.content, name, is_factors_header);
  const FactorColumns columns = factor_columns(rows);
  std::vector<double> factors;
  while (rows.next()) {
    if (rows.width() <= std::max(columns.step, columns.value) ||
        rows.cells().size() > columns.width) {
      rows.refuse_width(columns.width, "write each row as step,value");
    }
    const double step = rows.number(columns.step, "step");
    if (!(step >= 0 && step <= max_steps && step == std::floor(step))) {
      rows.refuse(fmt::format("the step is {}; it must be a whole number from 0 to {}",
                              excerpt(rows.at(columns.step)), max_steps));
    }
    const double value = rows.number(columns.value, "value");
    if (!(value >= 0 && value <= max_factor)) {
      rows.refuse(fmt::format("the value is {}; it must lie between 0 and {}",
                              excerpt(rows.at(columns.value)), max_factor));
    }
    const auto place = static_cast<std::size_t>(step);
    if (place >= factors.size()) factors.resize(place + 1, std::nan(""));
    if (!std::isnan(factors[place]) && factors[place] != value) {
      rows.refuse(fmt::format("step {} is given {} here but {} above; remove one", place, value,
                              factors[place]));
    }
    factors[place] = value;
  }
  if (factors.empty()) refuse(name, 0, "the file has no rows; write each as step,value");
  const auto is_unset = [](double factor) { return std::isnan(factor); };
  const auto gaps = static_cast<std::size_t>(std::ranges::count_if(factors, is_unset));
  std::ranges::replace_if(factors, is_unset, 1.0);
  if (gaps > 0 && notices != nullptr) {
    notices->push_back(
        fmt::format("{}: gave the factor 1 to {} without a row", name, counted(gaps, "step")));
  }
  return factors;
}

}  // namespace transnn
