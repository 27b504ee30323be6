#include <algorithm>

#include "jobs/job.hpp"
#include "results/folder.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

Checkpoint read_shard(const fs::path& folder, Part part = Part::all) {
  const std::optional<fs::path> path = latest_checkpoint(folder);
  if (!path) {
    throw InputError(fmt::format("{} {}; give the folders that --shard wrote", folder.string(),
                                 fs::exists(folder) ? "holds no shard" : "does not exist"));
  }
  Checkpoint shard = read_checkpoint(*path, part);
  if (!shard.header.shard) {
    throw InputError(folder.string() + " holds a whole job, not a shard; leave it out");
  }
  if (*path != folder / checkpoint_file) {
    throw InputError(
        fmt::format("{} (shard {}) is unfinished; finish it with: transnn run --resume --out {}",
                    folder.string(), shard_text(*shard.header.shard), shell_word(folder.string())));
  }
  return shard;
}

// What must be equal in all shards of one job.
Value::Entries shard_identity(const CheckpointHeader& header) {
  Value::Entries identity = header.fingerprint.both();
  identity.push_back({"the number of shards", header.shard.value().count});
  return identity;
}

bool same_policies(const Solutions& a, const Solutions& b) {
  return std::all_of(a.begin(), a.end(), [&](const Named<Solution>& own) {
    const Solution* other = find_named(b, own.name);
    return other == nullptr ||
           (own.value.actions == other->actions && own.value.schedule == other->schedule &&
            own.value.prices == other->prices);
  });
}

// By the shards' numbers. Each checkpoint is read here and again to be joined, so that memory does
// not grow with the shards.
std::map<std::uint64_t, fs::path> checked_order(const std::vector<fs::path>& folders) {
  std::map<std::uint64_t, fs::path> order;
  Value::Entries first;
  Shard part;
  for (const fs::path& folder : folders) {
    const CheckpointHeader shard = read_shard(folder, Part::header).header;
    part = shard.shard.value();
    if (first.empty()) first = shard_identity(shard);
    if (const auto changes = differences(shard_identity(shard), first); !changes.empty()) {
      throw InputError(fmt::format("{} is not of the same job as {}: {}", folder.string(),
                                   folders.front().string(), listed(changes, "and")));
    }
    if (const auto [twin, is_new] = order.emplace(part.index, folder); !is_new) {
      throw InputError(fmt::format("shard {} is repeated, in {} and {}; give each shard once",
                                   shard_text(part), twin->second.string(), folder.string()));
    }
  }
  constexpr std::size_t most_named = 20;
  std::vector<std::string> missing;
  for (std::uint64_t index = 1; index <= part.count && missing.size() < most_named; ++index) {
    if (!order.contains(index)) missing.push_back(shard_text({index, part.count}));
  }
  if (missing.empty()) return order;
  const std::uint64_t unnamed = part.count - order.size() - missing.size();
  if (unnamed > 0) missing.push_back(grouped(unnamed) + " more");
  throw InputError(fmt::format("{} {} {} missing; give the folders of all {} shards",
                               missing.size() == 1 ? "shard" : "shards", listed(missing, "and"),
                               missing.size() == 1 ? "is" : "are", part.count));
}

}  // namespace

Checkpoint join_shards(const std::vector<fs::path>& folders) {
  const std::map<std::uint64_t, fs::path> order = checked_order(folders);
  Checkpoint whole = read_shard(order.at(1));
  for (const auto& [index, folder] : order) {
    if (index == 1) continue;
    Checkpoint shard = read_shard(folder);
    if (!same_policies(whole.run.solutions, shard.run.solutions)) {
      throw InputError(fmt::format(
          "{} found other policies than {}; run all shards with one release on one kind of machine",
          folder.string(), order.at(1).string()));
    }
    whole.header.total_seconds += shard.header.total_seconds;
    whole.run.sampling_seconds += shard.run.sampling_seconds;
    if (whole.run.samples) merge(*whole.run.samples, shard.run.samples.value());
    whole.points.merge(shard.points);
  }
  return whole;
}

}  // namespace transnn::program
