#include "formats/node_files/node_list.hpp"

#include <unordered_map>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/tables/rows.hpp"
#include "network/builder.hpp"
#include "network/links.hpp"
#include "text/unpack.hpp"

namespace transnn::files {
namespace {

constexpr std::size_t most_searched_columns = 32;

// One way to take a label from each row.
struct Listing {
  std::vector<std::string> labels{};
  std::size_t column = 0;
  std::size_t known = 0;    // How many of the network's nodes it has.
  bool named = false;       // Whether its first cell is a word such as "id".
  std::size_t columns = 0;  // How many make a label. 0: the rows are no table's.
};

bool is_list_of_nodes_header(std::span<const std::string> names) {
  return names.size() > 1 && std::ranges::any_of(names, names_nodes);
}

// It is `no_group` for an unknown label. Lists are often in order, so the next node is tried first.
std::vector<Node> find_nodes(std::span<const std::string> listed, const Network& network) {
  std::vector<Node> nodes;
  nodes.reserve(listed.size());
  Node next = 0;
  for (const std::string& label : listed) {
    const bool follows = next < network.labels.size() && network.labels[next] == label;
    nodes.push_back(follows ? next : find_node(network.labels, label).value_or(no_group));
    if (nodes.back() != no_group) next = nodes.back() + 1;
  }
  return nodes;
}

std::vector<bool> find_listed(std::span<const std::string> listed, const Network& network) {
  std::vector<bool> found(network.labels.size());
  for (const Node node : find_nodes(listed, network)) {
    if (node != no_group) found[node] = true;
  }
  return found;
}

// With `joined`, the next column is part of the label, as a member is beside a household.
std::vector<std::string> take_column(Rows rows, std::size_t column, bool joined) {
  std::vector<std::string> labels;
  while (rows.next()) {
    labels.emplace_back(rows.at(column));
    if (joined) labels.back().append(":").append(rows.at(column + 1));
  }
  return labels;
}

Listing best_listing(const Rows& rows, const Network& network, const Monitor& monitor) {
  Listing best;
  const auto weigh = [&](std::vector<std::string> labels, std::size_t column, std::size_t columns) {
    monitor.poll();
    const auto known = std::ranges::count(find_listed(labels, network), true);
    const bool named = !labels.empty() && names_nodes(labels[0]);
    Listing listing{std::move(labels), column, static_cast<std::size_t>(known), named, columns};
    if (best.labels.empty() || std::tie(listing.known, named) > std::tie(best.known, best.named)) {
      best = std::move(listing);
    }
  };
  const std::vector<Row> sample = rows.sample();
  if (sample.size() == 1) weigh(sample[0].cells, 0, 0);
  // A label may have spaces or a comma in it, if it is alone on its line.
  weigh(take_column(Rows(rows.rest(), rows.name(), {'\n'}), 0, false), 0, 0);
  std::size_t width = 0;
  for (const Row& row : sample) width = std::max(width, row.cells.size());
  const bool words = rows.dialect().separator == ' ' && best.known == network.labels.size() &&
                     std::ranges::any_of(sample, [](const Row& row) { return row.width == 1; });
  if (words) return best;
  const bool joined = std::ranges::all_of(
      network.labels, [](const std::string& label) { return contains(label, ":"); });
  for (std::size_t column = 0; column < std::min(width, most_searched_columns); ++column) {
    weigh(take_column(rows, column, false), column, 1);
    if (joined) weigh(take_column(rows, column, true), column, 2);
    // No other column can do better.
    if (best.named && best.known == network.labels.size()) break;
  }
  return best;
}

// How many entries at the top are a header and the titles above it.
std::size_t count_heading(std::span<const std::string> labels, const Rows& rows,
                          const Network& network) {
  const auto is_number = [](const std::string& cell) { return parse_number(cell).has_value(); };
  const bool numbered = std::ranges::all_of(network.labels, is_number);
  const std::vector<Row> sample = rows.sample();
  std::size_t heading = 0;
  for (std::size_t i = 0; i < std::min(labels.size(), max_title_rows); ++i) {
    if (find_node(network.labels, labels[i]) || is_number(labels[i])) break;
    const bool over_numbers = i + 1 < sample.size() && sample[i].cells.size() > 1 &&
                              std::ranges::none_of(sample[i].cells, is_number) &&
                              std::ranges::any_of(sample[i + 1].cells, is_number);
    const bool titled = i == 0 || (i < sample.size() && sample[i].cells.size() > 1);
    if (titled && (over_numbers || names_nodes(labels[i]))) return i + 1;
    if (numbered) heading = i + 1;
  }
  return heading;
}

// One form for a label's spellings: without case, accents, marks, other scripts or leading zeros.
std::string spelling_of(const std::string& label) {
  if (const std::optional<double> number = parse_number(label)) return fmt::format("{}", *number);
  std::string plain = look_of(label, true);
  std::erase_if(plain, [](char c) { return !is_letter(c) && !is_digit(c); });
  return plain.empty() ? label : plain;
}

// Refuses a list that lacks many of the network's nodes, or spells one otherwise, since each such
// node may count twice.
void require_match(std::span<const std::string> labels, std::span<const std::string> unlisted,
                   const Network& network, std::string_view name, std::string problem) {
  std::unordered_map<std::string, std::string_view> spellings;
  for (const std::string& label : unlisted) spellings.emplace(spelling_of(label), label);
  const auto twin = std::ranges::find_if(labels, [&](const std::string& label) {
    return spellings.contains(spelling_of(label)) && !find_node(network.labels, label);
  });
  if (twin != labels.end()) {
    problem += fmt::format(", and has {} where the links have {}", excerpt(*twin),
                           excerpt(spellings[spelling_of(*twin)]));
  } else if (unlisted.size() <= std::max<std::size_t>(1, network.labels.size() / 10)) {
    return;
  }
  refuse(name, 0, problem,
         {advice("list every node by the label that the links use"),
          {{{"network.incomplete", "true"}}, "to count both the listed and the linked nodes"}});
}

}  // namespace

bool names_nodes(std::string_view name) {
  const std::vector<std::string> words = name_words(name);
  return !words.empty() && std::ranges::none_of(name, is_digit) &&
         (std::ranges::any_of(words, is_node_word) ||
          is_one_of(words[0], {"nodes", "ids", "labels", "names", "people", "vertices", "x"}));
}

std::size_t add_listed_nodes(LoadedNetwork& loaded, std::vector<std::string> labels,
                             std::string_view name, const ReadOptions& options) {
  Network& network = loaded.network;
  for (const std::string& label : labels) {
    if (label.size() <= max_label_bytes) continue;
    refuse(name, 0,
           fmt::format("the label {} is longer than the limit of {} bytes", excerpt(label),
                       max_label_bytes));
  }
  const std::vector<bool> listed = find_listed(labels, network);
  std::vector<std::string> unlisted;
  for (std::size_t node = 0; node < listed.size(); ++node) {
    if (!listed[node]) unlisted.push_back(network.labels[node]);
  }
  if (!unlisted.empty()) {
    const std::string lacking =
        fmt::format("it lacks {} of the network's {} ({})", counted(unlisted.size(), "node"),
                    listed.size(), excerpts(unlisted, 5));
    if (!options.incomplete) require_match(labels, unlisted, network, name, lacking);
    loaded.notices.push_back(fmt::format("{}: {}, which still count", name, lacking));
  }
  const std::size_t added = add_nodes(network, std::move(labels));
  if (network.labels.size() <= max_nodes) return added;
  refuse(name, 0, fmt::format("the limit is {} nodes", max_nodes));
}

void add_listed_nodes(LoadedNetwork& loaded, const ReadOptions& options, const Monitor& monitor) {
  if (options.node_list.empty()) {
    if (options.attributes.empty()) return;
    throw InputError(Refusal{
        .key = "network.attributes",
        .problem = "network.attributes names the columns of network.node_list, which is not set",
        .remedies = {{{{"network.node_list"}}}, advice("remove it")}});
  }
  const std::string name = options.node_list.string();
  const Wanted wanted{.encoding = options.encoding, .use = Wanted::Use::nodes, .monitor = &monitor};
  const Text text = unpack_text(read_bytes(options.node_list, wanted), name, wanted);
  if (const std::string said = member_notice(text); !said.empty()) {
    loaded.notices.push_back(fmt::format("{}: {}", name, said));
  }
  const Rows rows = text.container == "xlsx"
                        ? Rows(text.content, name, {','})
                        : open_table(text.content, name, is_list_of_nodes_header);
  add_listed_nodes(loaded, rows, false, options, monitor);
}

void add_listed_nodes(LoadedNetwork& loaded, const Rows& rows, bool headed,
                      const ReadOptions& options, const Monitor& monitor) {
  Network& network = loaded.network;
  const std::string_view name = rows.name();
  const auto notice = [&](std::string_view said) {
    loaded.notices.push_back(fmt::format("{}: {}", name, said));
  };
  Listing listing = best_listing(rows, network, monitor);
  std::vector<std::string>& labels = listing.labels;
  if (listing.known == 0) {
    refuse(name, 0,
           fmt::format("no column has any of the nodes of {}, such as {}; network.node_list must "
                       "list every node by the label that the links use",
                       network.origin, excerpts(network.labels, 3)));
  }
  // A data frame's index has no name.
  const bool indexed =
      listing.columns > 0 && labels[0].empty() && listing.column == 0 && options.attributes.empty();
  const std::size_t heading =
      headed ? 1 : std::max<std::size_t>(count_heading(labels, rows, network), indexed ? 1 : 0);
  if (heading > 0) {
    notice(fmt::format("the nodes are read from column {}, under the header {}", listing.column + 1,
                       excerpt(labels[heading - 1])));
    labels.erase(labels.begin(), labels.begin() + static_cast<std::ptrdiff_t>(heading));
  } else if (labels[0].size() > 2 && std::ranges::none_of(labels[0], is_digit) &&
             !find_node(network.labels, labels[0]) &&
             4 * listing.known >= 3 * (labels.size() - 1) && !options.incomplete) {
    refuse(name, 0,
           fmt::format("its first row, {}, may be a header or a node without links",
                       excerpt(labels[0])),
           {advice(R"(give the list the header "node")")});
  }
  if (!labels.empty() && is_one_of(lower(labels.back()), {"total", "sum"}) &&
      !find_node(network.labels, labels.back())) {
    refuse(name, 0, "its last row is a total, not a node; remove it");
  }
  const std::vector<std::string> sentinels = options.sentinels.value_or(std::vector<std::string>());
  std::vector<std::string> listed = labels;
  const std::size_t nobody = std::erase_if(listed, [&](const std::string& label) {
    return is_one_of(label, {"", "NA"}) || std::ranges::count(sentinels, label) > 0;
  });
  if (nobody > 0) notice(fmt::format("skipped {} with no label", counted(nobody, "row")));
  const std::size_t added = add_listed_nodes(loaded, std::move(listed), name, options);
  if (added > 0) notice(fmt::format("added {} without links", counted(added, "node")));
  if (listing.columns == 0 && options.attributes.empty()) return;
  const Rows table = listing.columns > 0 ? rows : Rows(rows.rest(), name, {'\n'});
  add_list_attributes(network, table,
                      {listing.column, std::max<std::size_t>(1, listing.columns), heading},
                      find_nodes(labels, network), options);
}

}  // namespace transnn::files
