// What speaks for a table's giving each node with its neighbours.
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <unordered_set>

#include "base/messages.hpp"
#include "formats/layout/candidates.hpp"
#include "formats/tables/neighbours.hpp"
#include "text/dates.hpp"

namespace transnn::files {
namespace {

using LabelSet = std::unordered_set<std::string_view>;
using NodeRows = std::vector<std::vector<std::string_view>>;

NodeRows node_rows(std::span<const Row> sample, bool packed) {
  NodeRows rows;
  for (const Row& row : sample) {
    const std::vector<std::string_view> cells(row.cells.begin(), row.cells.end());
    rows.push_back(adjacency_cells(cells, packed));
    std::erase_if(rows.back(), [](std::string_view cell) { return cell.empty() || cell == "NA"; });
    if (rows.back().empty()) rows.pop_back();
  }
  return rows;
}

// How the rows would look as a node each, followed by its neighbours.
struct AdjacencySigns {
  std::map<std::size_t, std::size_t> widths{};  // How many rows have each.
  bool measured = false;                        // Some cell is a fraction, a date or a dictionary.
  bool mixed = false;        // The nodes are words and some neighbour a number, or the reverse.
  bool numbers = true;       // Every cell is a whole number.
  bool repeats = false;      // A node has two rows, or many rows name one twice.
  bool closed = true;        // Every neighbour has a row.
  bool symmetric = true;     // And that row names the node in turn.
  bool met = false;          // Some row's node is a neighbour in another.
  double further_known = 0;  // The share of the cells after the second that are nodes elsewhere.

  explicit AdjacencySigns(const NodeRows& rows) {
    LabelSet heads;
    LabelSet ends;
    std::set<std::pair<std::string_view, std::string_view>> pairs;
    std::size_t numbered_heads = 0;
    std::size_t repetitive = 0;
    for (const auto& row : rows) {
      ++widths[row.size()];
      repeats = !heads.insert(row[0]).second || repeats;
      ends.insert({row[0], row[row.size() > 1 ? 1 : 0]});
      if (parse_number(row[0])) ++numbered_heads;
      if (LabelSet(row.begin(), row.end()).size() < row.size()) ++repetitive;
      for (const std::string_view cell : std::span(row).subspan(1)) pairs.emplace(row[0], cell);
    }
    repeats = repeats || 4 * repetitive > rows.size();
    double further = 0;
    for (const auto& row : rows) {
      for (std::size_t i = 0; i < row.size(); ++i) {
        const std::optional<double> number = parse_cell_number(row[i], true);
        measured = measured || (number && *number != std::floor(*number)) || scan_date(row[i]) ||
                   row[i].starts_with('{');
        numbers = numbers && number;
        mixed = mixed || numbered_heads == (number ? 0 : rows.size());
        closed = closed && heads.contains(row[i]);
        symmetric = symmetric && (i == 0 || pairs.contains({row[i], row[0]}));
        met = met || (i > 0 && heads.contains(row[i]));
        if (i > 1) ++further;
        if (i > 1 && ends.contains(row[i])) ++further_known;
      }
    }
    further_known /= std::max(1.0, further);
  }
};

// None if the rows are no adjacency list at all.
std::optional<Support> weigh_adjacency(const AdjacencySigns& signs, std::size_t rows, bool counted,
                                       std::vector<std::string>& evidence) {
  const std::size_t widest = signs.widths.rbegin()->first;
  const bool ragged = signs.widths.size() > 1;
  if (signs.measured || widest < 2 || (!ragged && widest == 2)) return std::nullopt;
  if (ragged) evidence.emplace_back("the rows differ in length");
  if (signs.repeats || signs.mixed) return ragged ? std::optional(Support::unlikely) : std::nullopt;
  evidence.emplace_back("each row begins with another node");
  if (signs.closed) evidence.emplace_back("every neighbour has a row of its own");
  if (signs.symmetric && widest > 2 && (rows > 3 || ragged)) {
    evidence.emplace_back("every link is listed from both ends");
    return Support::likely;
  }
  const bool words_known = !signs.numbers && signs.further_known >= (ragged ? 0.2 : 0.5);
  if (words_known) evidence.emplace_back("the later cells are nodes elsewhere");
  if (!ragged) {
    // A first column whose values stand in no other may as well tell the rows of a list apart.
    if (words_known && rows > 2) return signs.met ? Support::likely : Support::possible;
    const bool nearest = widest > 3 && rows > 4 && (signs.closed || counted);
    return nearest ? std::optional(Support::possible) : std::nullopt;
  }
  // One row of another length may be a fault in a list; several lengths are not.
  const bool lone_nodes =
      signs.closed && signs.widths.contains(1) && (widest > 2 || signs.widths.at(1) > 1);
  const bool varied =
      signs.widths.size() > 2 ||
      std::ranges::all_of(signs.widths, [](const auto& width) { return width.second > 2; });
  const bool shown = lone_nodes || (varied && (signs.numbers || words_known)) ||
                     (words_known && signs.further_known >= 0.5);
  return shown ? Support::likely : Support::possible;
}

// NetworkX begins both its adjacency lists with the command, and then "# GMT" and the time.
bool has_networkx_comment(std::string_view text) {
  return text.starts_with('#') && !take_line(text).empty() && text.starts_with("# GMT ");
}

// `rivalled`: the second column looks like SIF's kinds of link, not like nodes.
void propose_adjacency(Rows rows, const Heading& heading, bool rivalled, Proposals& proposals) {
  const bool stated = has_networkx_comment(rows.rest());
  std::vector<Row> sample = rows.sample();
  // A single word above the rows is a node without links, not a title.
  const auto is_node = [](const Row& row) {
    return row.cells.size() == 1 && !contains(row.at(0), " ");
  };
  const std::size_t top = stated || heading.rows == 0 || is_node(sample[0]) ? 0 : heading.rows;
  if (top >= sample.size()) return;
  std::string notice = top == 0 ? "" : titles_notice(sample, top);
  if (top == 0 && !stated && (heading.rows > 0 || heading.doubtful)) {
    notice = fmt::format(
        R"(line {} is read as a node; if it is a title or a header, set network.format = "adjacency-list" and network.header = true)",
        sample[0].line);
  }
  rows.skip(top);
  sample = rows.sample();
  const bool surely_packed = has_packed_neighbours(sample);
  const bool packed = surely_packed || may_have_packed_neighbours(sample);
  const NodeRows nodes = node_rows(sample, packed);
  if (nodes.empty()) return;
  std::vector<std::string> evidence;
  std::optional<Support> support = weigh_adjacency(
      AdjacencySigns(nodes), nodes.size(), nodes.size() >= 300 && counts_rows(sample), evidence);
  if (rivalled && support == Support::likely) support = Support::possible;
  const auto has_colon = [](const Row& row) {
    return row.at(0).ends_with(':') || contains(row.at(0), ": ");
  };
  if (stated) {
    evidence.emplace_back("it begins with the comment that NetworkX writes");
    support = Support::stated;
  } else if (packed && !surely_packed) {
    evidence = {"the second cells may be lists of nodes"};
    support = Support::possible;
  } else if (packed || (rows.dialect().separator != '\t' &&
                        std::ranges::all_of(sample, has_colon) && support)) {
    evidence = {packed ? "the second cells are lists of the nodes in the first"
                       : "a colon follows each row's node"};
    support = packed ? Support::stated : Support::likely;
  } else if (!heading.names.empty() || (heading.nodes && top > 0)) {
    // Under a header or a size line, rows of other lengths are faults or empty last cells.
    return;
  }
  if (!support) return;
  proposals.push_back({"an adjacency list, with a row for each node", *support, evidence,
                       fmt::format(R"({}network.format = "adjacency-list")",
                                   top > 0 ? "network.header = true and " : ""),
                       [rows, packed, notice](NetworkBuilder& builder) {
                         if (!notice.empty()) builder.notice(notice);
                         read_adjacency_list(rows, packed, builder);
                       }});
}

bool is_usual_kind(std::string_view kind) {
  return is_one_of(kind, {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "->", "--", "<->", "-",
                          "interacts", "interacts with", "interacts_with"});
}

// The same reading without the first row, which shares no word with any other.
Proposal sif_under_header(Proposal sif, Rows rows) {
  rows.next();
  sif.description += ", under a header";
  sif.evidence = {fmt::format("line {} has no word in common with another", rows.line())};
  sif.option += " and network.header = true";
  sif.read = [rows](NetworkBuilder& builder) { read_sif(rows, builder); };
  return sif;
}

void propose_sif(const Rows& rows, std::span<const Row> sample, const Heading& heading,
                 Proposals& proposals) {
  LabelSet kinds;
  LabelSet sources;
  LabelSet targets;
  std::size_t links = 0;
  std::size_t words = 0;
  for (const Row& row : sample) {
    if (row.cells.size() == 2 || parse_number(row.at(1)) || scan_date(row.at(0)) ||
        scan_date(row.at(2)))
      return;
    sources.insert(row.at(0));
    if (row.cells.size() == 1) continue;
    ++links;
    kinds.insert(row.at(1));
    targets.insert(row.cells.begin() + 2, row.cells.end());
    if (parse_number(row.at(0)).has_value() != parse_cell_number(row.at(2), true).has_value())
      return;
    if (!parse_number(row.at(0))) ++words;
  }
  const auto is_node = [&](std::string_view cell) {
    return sources.contains(cell) || targets.contains(cell);
  };
  const auto is_measure = [](std::string_view cell) {
    return parse_number(cell) && !parse_digits(cell);
  };
  if (links == 0 || std::ranges::any_of(kinds, is_node) || std::ranges::any_of(targets, is_measure))
    return;
  const bool usual = std::ranges::all_of(kinds, is_usual_kind);
  const auto shared =
      std::ranges::count_if(targets, [&](std::string_view cell) { return sources.contains(cell); });
  const bool few = kinds.size() == 1 ? links > 1 : 2 * kinds.size() <= links;
  const bool overlap = 4 * shared >= std::ssize(targets) && shared > 0;
  std::vector<std::string> evidence{"the words in the second column stand in no other"};
  if (few) evidence.emplace_back("they are few");
  if (overlap) evidence.emplace_back("the first and third columns have nodes in common");
  // An adjacency list's first neighbours are all leaves only in a few rows, or in a tree.
  const bool alike =
      std::ranges::all_of(sample, [](const Row& row) { return row.cells.size() == 3; });
  Support support = Support::unlikely;
  if ((few && (overlap || kinds.size() == 1)) || (alike && overlap && links > 2))
    support = Support::possible;
  if (usual || (few && overlap && (words > 0 || kinds.size() == 1))) support = Support::likely;
  proposals.push_back({"a SIF file, with the kind of link between its ends", support, evidence,
                       R"(network.format = "sif")",
                       [rows](NetworkBuilder& builder) { read_sif(rows, builder); }});
  if (heading.doubtful && few && support == Support::likely && !is_usual_kind(sample[0].at(1))) {
    proposals.push_back(sif_under_header(proposals.back(), rows));
  }
}

void propose_lgl(std::string_view text, Proposals& proposals) {
  LabelSet heads;
  LabelSet neighbours;
  bool linkless = false;  // Whether some line could be no link of a list.
  std::string_view rest = text;
  for (std::size_t lines = 0; lines < 2000 && !rest.empty(); ++lines) {
    std::string_view line = trim(take_line(rest));
    if (line.empty()) continue;
    const bool head = take_one_of(line, "#");
    const std::string_view label = take_word(line);
    const std::string_view weight = take_word(line);
    if (label.empty() || !line.empty() || (!head && heads.empty()) || contains(label, ",") ||
        contains(label, ";") || (!weight.empty() && (head || !parse_number(weight)))) {
      return;
    }
    (head ? heads : neighbours).insert(label);
    linkless = linkless || (!head && (weight.empty() || !parse_digits(weight)));
  }
  if (neighbours.empty()) return;
  const bool met =
      std::ranges::any_of(heads, [&](std::string_view head) { return neighbours.contains(head); });
  const auto is_number = [](std::string_view label) { return parse_digits(label).has_value(); };
  // A list may have a comment of one word above it, or above each of its parts.
  const bool alike =
      std::ranges::all_of(heads, is_number) == std::ranges::all_of(neighbours, is_number);
  if (!alike && !met) return;
  const Support support = met || (linkless && heads.size() > 1) ? Support::stated
                          : linkless                            ? Support::likely
                                                                : Support::possible;
  proposals.push_back({"an LGL file, with a block for each node",
                       support,
                       {R"(each "# node" is followed by lines of one neighbour)"},
                       R"(network.format = "lgl")",
                       [text](NetworkBuilder& builder) { read_lgl(text, builder); }});
}

bool is_multiline(std::span<const Row> sample) {
  std::uint64_t left = 0;
  bool any = false;
  for (const Row& row : sample) {
    if (row.cells.size() != 2) return false;
    const std::optional<std::uint64_t> count = parse_digits(row.at(1));
    if (left > 0 ? !row.at(1).starts_with('{') : !count) return false;
    any = any || left > 0;
    left = left > 0 ? left - 1 : count.value_or(0);
  }
  return any;
}

}  // namespace

bool has_packed_neighbours(std::span<const Row> sample) {
  LabelSet heads;
  for (const Row& row : sample) {
    if (row.cells.size() > 2) return false;
    heads.insert(row.at(0));
  }
  std::size_t parts = 0;
  std::size_t known = 0;
  for (const Row& row : sample) {
    if (row.at(1).find_first_of(",;|") == npos || heads.contains(row.at(1))) continue;
    const std::array<std::string_view, 2> cells{"node", row.at(1)};
    const std::vector<std::string_view> nodes = adjacency_cells(cells, true);
    for (const std::string_view node : std::span(nodes).subspan(1)) {
      ++parts;
      known += heads.count(node);
    }
  }
  return known > 1 && 2 * known >= parts && heads.size() == sample.size();
}

bool may_have_packed_neighbours(std::span<const Row> sample) {
  const auto is_mark = [](char c) { return c == ',' || c == ';' || c == '|'; };
  LabelSet heads;
  std::set<std::ptrdiff_t> marks;
  for (const Row& row : sample) {
    if (row.cells.size() > 2 || std::ranges::any_of(row.at(0), is_mark) ||
        !heads.insert(row.at(0)).second)
      return false;
    marks.insert(std::ranges::count_if(row.at(1), is_mark));
  }
  // A name such as "Lee, Ann" has one mark, and an address the same number in each row.
  return marks.size() > 1 && *marks.rbegin() > 1;
}

void propose_neighbours(const Rows& rows, const Heading& heading, Proposals& proposals) {
  const std::vector<Row> sample = rows.sample();
  if (is_multiline(sample)) {
    proposals.push_back({"a multiline adjacency list of NetworkX",
                         Support::stated,
                         {"each node and count is followed by that many neighbours"},
                         R"(network.format = "multiline-adjacency-list")",
                         [rows](NetworkBuilder& builder) { read_multiline(rows, builder); }});
    return;
  }
  propose_lgl(rows.rest(), proposals);
  if (sample.empty()) return;
  const std::size_t before = proposals.size();
  if (heading.names.empty()) propose_sif(rows, sample, heading, proposals);
  const bool sif = proposals.size() > before && proposals.back().support >= Support::possible;
  propose_adjacency(rows, heading, sif, proposals);
  if (heading.rows > 0 || !heading.names.empty()) return;
  const auto weighted = std::ranges::count_if(
      sample, [](const Row& row) { return row.cells.size() == 3 && parse_number(row.at(2)); });
  const auto plain = std::ranges::count(sample, 2U, &Row::width);
  if (weighted == 0 || plain == 0 || weighted + plain < std::ssize(sample)) return;
  proposals.push_back({"an NCOL file, in which a link without a weight has weight 1",
                       Support::unlikely,
                       {"only some rows have a third number"},
                       R"(network.format = "ncol")",
                       [rows](NetworkBuilder& builder) { read_ncol(rows, builder); }});
}

}  // namespace transnn::files
