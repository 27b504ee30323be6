#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "transnn/policy.hpp"
#include "transnn/spans.hpp"
#include "transnn/table.hpp"

// Readers of the small tables that go with a network. Each takes the network's sorted labels,
// accepts the encodings and separators that networks may have, with a header or none, appends what
// it assumed to `notices`, and throws `InputError` naming the file and line.
namespace transnn {

/// Reads `node,value` rows of numbers from 0 to `most` into a value for each node. A node without a
/// row gets `missing`; if that is absent, it is an error. With a `step`, a value may also be text
/// such as "0.2 per day".
std::vector<double> read_node_values(const std::filesystem::path& path,
                                     std::span<const std::string> labels,
                                     std::optional<double> missing,
                                     std::vector<std::string>* notices = nullptr,
                                     std::string_view encoding = {}, double most = 1,
                                     const StepLength* step = nullptr);

/// Reads the labels of some nodes, one in each row. They come once each, by the numbers of a column
/// "rank" or else in the file's order.
std::vector<Node> read_node_set(const std::filesystem::path& path,
                                std::span<const std::string> labels,
                                std::vector<std::string>* notices = nullptr,
                                std::string_view encoding = {});

/// Reads `step,value` rows into a factor for each step up to the last that has a row. A step
/// without one has 1.
std::vector<double> read_step_factors(const std::filesystem::path& path,
                                      std::vector<std::string>* notices = nullptr);

/// Reads `step,node` or `step,node,vaccinate` rows, such as a result's schedule.csv, into a plan
/// for steps 0..`steps`-1.
Schedule read_schedule(const std::filesystem::path& path, std::span<const std::string> labels,
                       std::size_t steps, std::vector<std::string>* notices = nullptr);

/// Reads `step,node,value` rows into a table for steps 0..`steps`, with NaN where there is no row
/// or the value is empty. Of a result's nodes.csv it reads the column `transnn`.
Table<double> read_bound(const std::filesystem::path& path, std::span<const std::string> labels,
                         std::size_t steps, std::vector<std::string>* notices = nullptr);

}  // namespace transnn
