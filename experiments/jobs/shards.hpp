#pragma once

#include <functional>
#include <span>
#include <vector>

#include "results/checkpoint.hpp"

// The folders of finished shards. Each function throws `InputError`.
namespace transnn::program {

Checkpoint read_shard(const fs::path& folder, Part part = Part::all);

/// The folders by their shards' numbers, of which each must be there once.
std::vector<fs::path> ordered_shards(std::span<const fs::path> folders);

/// Joins their work, which must be of one job once `adopt` has had each checkpoint.
Checkpoint join_shards(const std::vector<fs::path>& ordered,
                       const std::function<void(Checkpoint&)>& adopt);

}  // namespace transnn::program
