#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/tables/rows.hpp"
#include "text/unpack.hpp"
#include "transnn/network.hpp"

namespace transnn::files {

/// A file of rows that each name a node, with a step, a value or both.
class NodeTable {
 public:
  enum class Kind { values, schedule, bound };

  NodeTable(const std::filesystem::path& path, Kind kind, std::span<const std::string> labels,
            std::vector<std::string>* notices, const Wanted& wanted = {.use = Wanted::Use::other});
  NodeTable(const NodeTable&) = delete;
  NodeTable& operator=(const NodeTable&) = delete;

  /// Moves to the next row; false at the end.
  bool next();
  const Rows& row() const { return rows_; }

  Node node() const;
  std::size_t step() const;
  bool has_values() const { return value_.has_value(); }
  std::string_view value_text() const { return value_ ? rows_.at(*value_) : ""; }
  double value() const { return rows_.number(value_.value_or(0), "value"); }

  /// Adds a notice about this file.
  void notice(std::string_view text) const;

 private:
  bool read_header(const Row& header);
  std::string_view layout() const;
  void assume_columns(std::span<const Row> sample);

  Kind kind_;
  std::span<const std::string> labels_;
  std::vector<std::string>* notices_;
  std::string name_;
  Text text_;
  Rows rows_;
  std::size_t step_ = 0;
  std::size_t node_ = 0;
  std::optional<std::size_t> value_;
  std::size_t width_ = 0;
};

}  // namespace transnn::files
