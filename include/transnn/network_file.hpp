#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/monitor.hpp"
#include "transnn/network.hpp"
#include "transnn/value.hpp"

namespace transnn {

/// The most nodes that a network may have.
inline constexpr std::size_t max_nodes = 100'000'000;
/// The most links or contacts that a network may have.
inline constexpr std::size_t max_links = 2'000'000'000;

/// The values that members of `ReadOptions` may take.
inline constexpr std::array<std::string_view, 13> network_formats{"edge-list",
                                                                  "matrix",
                                                                  "matrix-market",
                                                                  "graphml",
                                                                  "gexf",
                                                                  "gml",
                                                                  "pajek",
                                                                  "adjacency-list",
                                                                  "multiline-adjacency-list",
                                                                  "sif",
                                                                  "lgl",
                                                                  "ncol",
                                                                  "node-link"};
inline constexpr std::array<std::string_view, 17> column_roles{
    "source", "target", "weight", "time", "direction", "-",    "end",       "duration", "tie",
    "alter",  "event",  "day",    "hour", "month",     "year", "intervals", "layer"};
inline constexpr std::array<std::string_view, 4> date_styles{"day-first", "month-first",
                                                             "spreadsheet", "numbers"};
inline constexpr std::array<std::string_view, 5> duration_units{"milliseconds", "seconds",
                                                                "minutes", "hours", "days"};
inline constexpr std::array<std::string_view, 6> duplicate_rules{"same", "sum",  "max",
                                                                 "min",  "mean", "keep"};
inline constexpr std::array<std::string_view, 2> decimal_marks{"point", "comma"};
inline constexpr std::array<std::string_view, 5> separators{"comma", "semicolon", "tab", "bar",
                                                            "space"};

/// A column of an edge or contact list, or an attribute of a graph file's links.
struct Column {
  std::string name{};  ///< As the file has it; empty without a header.
  std::string role{};  ///< As in `ReadOptions::columns`.
  bool operator==(const Column&) const = default;
};

/// What a file cannot say for itself. Each member is the key `network.<member>`.
struct ReadOptions {
  /// Default: what the file says of itself, else false; an asymmetric matrix is directed.
  std::optional<bool> directed{};
  /// Reverses every link. A matrix's row infects its column; true reads the paper's w_ij.
  bool transpose = false;
  /// For an edge or contact list, each column's role, from `column_roles`. "-" skips a column, and
  /// columns past the last are skipped. Several "source" or "target" columns name one node
  /// together, as a household and a member do. "source.NAME" and "target.NAME" give those nodes the
  /// attribute NAME. Empty: detected.
  std::vector<std::string> columns{};
  /// One of `network_formats`; a contact list is an "edge-list". Empty: recognised from the
  /// content.
  std::string format{};
  /// Whether an edge or contact list has a row of column names. Default: detected.
  std::optional<bool> header{};
  /// What becomes of a link, or a contact at one time, that is listed again. "same": it is one, and
  /// another weight is an error. "sum", "max", "min" or "mean": it is one, with that of the
  /// weights. "keep": each contact is a further chance of infection. Empty: "same" for links, and
  /// "keep" for contacts unless most are listed from both ends.
  std::string duplicates{};
  /// The name of the column, or of the links' attribute in a graph file, that holds the weights.
  /// Empty: one that is called a weight, if there is any. "-": none.
  std::string weight_column{};
  /// A file that lists every node, so that those without links count.
  std::filesystem::path node_list{};
  /// False: a contact with a start and an end acts once, at its start.
  bool lasting = true;
  /// One of `date_styles`. Empty: what the file's own dates show.
  std::string dates{};
  /// The zone of dates that name none, as "Europe/Paris" or "+01:00". Empty: the file's, else UTC.
  std::string timezone{};
  /// One of `duration_units`, where times are dates or seconds. Empty: what the column's name says.
  std::string duration_unit{};
  /// Labels that stand for nobody, such as "-1". A row that names one gives no link. An empty list
  /// says that every label is a node. Default: labels that look like sentinels are refused.
  std::optional<std::vector<std::string>> sentinels{};
  /// The file in an archive, or the sheet of a workbook. Empty: the only one that may be a network.
  std::string member{};
  /// One of `decimal_marks`; the other mark then groups thousands. Empty: what the file shows.
  std::string decimal{};
  /// One of `separators`, for a table. Empty: detected.
  std::string separator{};
  /// Such as "windows-1250". Empty: what a byte-order mark or XML's declaration names, else UTF-8.
  std::string encoding{};
  /// The other form of `network.columns`, which finds columns by their names in the header:
  /// `{{"departure", "source"}, {"destination", "target"}}`. The others are skipped.
  std::vector<Column> named_columns{};
  /// How many rows stand above a table's header, or above its first link if it has none. Comments
  /// and empty rows do not count. Default: detected.
  std::optional<std::size_t> title_rows{};
  /// Whether sources and targets are nodes of two kinds, such as people and places, so that the
  /// source 1 is not the target 1. Default: what the file says, else false.
  std::optional<bool> bipartite{};
  /// True reads a file that has fewer links or nodes than it declares.
  bool incomplete = false;
  /// One of `duration_units`: the unit of times that are plain numbers.
  std::string time_unit{};
  /// Whether a time of day that is earlier than the one before it lies on the next day.
  std::optional<bool> overnight{};
  /// The names of the columns of `node_list` beside its labels. "-" skips one. Empty: its header's.
  std::vector<std::string> attributes{};
  /// The name of the column, or of the links' attribute in a graph file, that holds the layers.
  /// Empty: one that is called "layer", if there is any. "-": none.
  std::string layer_column{};
};

/// How a table was read, and why.
struct Candidate {
  std::string description{};  ///< Such as "a matrix with labels".
  /// "stated" by a key, a signature or a header, or "likely" by the values.
  std::string support{};
  std::vector<std::string> evidence{};
  std::string option{};  ///< The setting that chooses it, such as `network.format = "matrix"`.
  bool chosen = false;
};

/// How a network was read. Members that do not apply to its format are empty.
struct Reading {
  std::string format{};    ///< As in `ReadOptions::format`, or else "links" or "layers".
  std::string encoding{};  ///< Such as "UTF-8".
  bool gzipped = false;
  std::string separator{};  ///< "comma", "semicolon", "tab", "bar" or "space".
  std::vector<Column> columns{};
  std::string columns_reason{};         ///< Such as "from the header".
  std::string direction_reason{};       ///< Such as "the file says \"sym\"".
  std::size_t records = 0;              ///< Links or contacts as listed.
  std::size_t merged = 0;               ///< Records that repeated a static link.
  std::string container{};              ///< Such as "zip", "xz" or "xlsx"; plain gzip is `gzipped`.
  std::string member{};                 ///< As in `ReadOptions::member`.
  std::vector<Candidate> candidates{};  ///< Of a table: the one that was read.
  /// The options that were given, with what was detected filled in. They repeat this reading.
  ReadOptions options{};
};

/// A network with the account of how it was read.
struct LoadedNetwork {
  Network network{};
  Reading reading{};
  /// What was assumed, dropped or merged, a sentence each, for the user to see.
  std::vector<std::string> notices{};
};

/// Reads any format of docs/reference/network-files.md, packed or not. The network does not depend
/// on the order of the rows. Throws `InputError` or `Cancelled`.
LoadedNetwork read_network(const std::filesystem::path& path, const ReadOptions& options = {},
                           const Monitor& monitor = {});

/// The same for a file's bytes. `name` stands for the file in messages.
LoadedNetwork parse_network(std::string bytes, std::string_view name,
                            const ReadOptions& options = {}, const Monitor& monitor = {});

/// A link by its labels: `{"a", "b"}`, `{"a", "b", 0.3}` or `{"a", "b", 0.3, 12}`.
struct LabelledLink {
  std::string source{};
  std::string target{};
  std::optional<double> weight{};
  std::optional<double> time{};
  std::optional<double> end{};  ///< Of a contact that lasts from `time` until then.
  std::string layer{};
};

/// A network from its links, under the same rules as a file: `make_network({{"a", "b", 0.3}})`.
/// Every link or none has a weight, and likewise a time and a layer. `nodes` adds nodes that may
/// have no link. Throws `InputError`.
LoadedNetwork make_network(const std::vector<LabelledLink>& links, const ReadOptions& options = {},
                           std::span<const std::string> nodes = {});

/// One network whose layers are these. It has the nodes and attributes of all, and of
/// `options.node_list`. Beside a layer with times, the links of a static one act in every step.
/// Throws `InputError`.
LoadedNetwork join_layers(std::vector<Named<LoadedNetwork>> layers, const ReadOptions& options = {},
                          const Monitor& monitor = {});

/// Writes an edge or contact list, as CSV, that `read_network` reads back with no options as the
/// same network, with its direction, isolated nodes, attributes and layers. The caller checks the
/// stream's state.
void write_network(std::ostream& out, const Network& network);

}  // namespace transnn
