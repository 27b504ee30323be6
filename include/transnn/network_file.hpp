#pragma once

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

namespace transnn {

/// The most nodes that a network may have.
inline constexpr std::size_t max_nodes = 100'000'000;
/// The most links or contacts that a network may have.
inline constexpr std::size_t max_links = 2'000'000'000;

/// What a file cannot say for itself. Each member is the key `network.<member>`.
struct ReadOptions {
  /// Default: what the file says of itself, else false; an asymmetric matrix is directed.
  std::optional<bool> directed{};
  /// Reverses every link. A matrix's row infects its column; true reads the paper's w_ij.
  bool transpose = false;
  /// For an edge or contact list, each column's role: "source", "target", "weight", "time",
  /// "direction", or "-" to skip it. Columns past the last are skipped. Empty: detected.
  std::vector<std::string> columns{};
  /// "edge-list" (contact lists too), "matrix", "matrix-market", "graphml", "gexf", "gml" or
  /// "pajek". Empty: recognised from the content.
  std::string format{};
  /// Whether an edge or contact list has a row of column names. Default: detected.
  std::optional<bool> header{};
  /// What becomes of a static link that is listed again. Empty or "same": it is one link, and
  /// another weight is an error. Otherwise "sum", "max", "min" or "mean" of the weights listed.
  std::string duplicates{};
  /// The name of the column, or of the links' attribute in a graph file, that holds the weights.
  /// Empty: one that is called a weight, if there is any.
  std::string weight_column{};
};

/// A column of an edge or contact list, or an attribute of a graph file's links.
struct Column {
  std::string name{};  ///< As the file has it; empty without a header.
  std::string role{};  ///< As in `ReadOptions::columns`.
};

/// How a network was read. Members that do not apply to its format are empty.
struct Reading {
  std::string format{};    ///< As in `ReadOptions::format`, or "links" for `make_network`.
  std::string encoding{};  ///< Such as "UTF-8".
  bool gzipped = false;
  std::string separator{};  ///< "comma", "semicolon", "tab", "bar" or "space".
  std::vector<Column> columns{};
  std::string columns_reason{};    ///< Such as "from the header".
  std::string direction_reason{};  ///< Such as "the file says \"sym\"".
  std::size_t records = 0;         ///< Links or contacts as listed.
  std::size_t merged = 0;          ///< Records that repeated a static link.
};

/// A network with the account of how it was read.
struct LoadedNetwork {
  Network network{};
  Reading reading{};
  /// What was assumed, dropped or merged, a sentence each, for the user to see.
  std::vector<std::string> notices{};
};

/// Reads any format of docs/network-files.md, gzipped or not, in any common encoding. The result
/// does not depend on the order of the file's rows. Throws `InputError` or `Cancelled`.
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
};

/// A network from its links, under the same rules as a file: `make_network({{"a", "b", 0.3}})`.
/// Every link or none has a weight, and likewise a time. `nodes` adds nodes that may have no link.
/// Throws `InputError`.
LoadedNetwork make_network(const std::vector<LabelledLink>& links, const ReadOptions& options = {},
                           std::span<const std::string> nodes = {});

/// Writes an edge or contact list, as CSV, that `read_network` reads back with no options as the
/// same network, direction and isolated nodes included. The caller checks the stream's state.
void write_network(std::ostream& out, const Network& network);

}  // namespace transnn
