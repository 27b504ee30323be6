#include "jobs/shards.hpp"

#include <algorithm>

#include "results/folder.hpp"
#include "support/refusals.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

void require_one_job(const fs::path& folder, const Value::Entries& own,
                     const fs::path& first_folder, const Value::Entries& first) {
  const std::vector<std::string> changes = differences(own, first);
  if (changes.empty()) return;
  refuse_with({}, "{} is not of the same job as {}: {}", folder.string(), first_folder.string(),
              listed(changes, "and"));
}

bool same_policies(const Solutions& a, const Solutions& b) {
  return std::all_of(a.begin(), a.end(), [&](const Named<Solution>& own) {
    const Solution* other = find_named(b, own.name);
    return other == nullptr ||
           (own.value.actions == other->actions && own.value.schedule == other->schedule &&
            own.value.prices == other->prices);
  });
}

}  // namespace

Checkpoint read_shard(const fs::path& folder, Part part) {
  const std::optional<fs::path> path = latest_checkpoint(folder);
  if (!path) {
    refuse_with({{{{"shard", ""}}, "wrote", "give the folders that"}}, "{} {}", folder.string(),
                fs::exists(folder) ? "holds no shard" : "does not exist");
  }
  Checkpoint shard = read_checkpoint(*path, part);
  if (!shard.header.shard) {
    refuse_with({advice("leave it out")}, "{} holds a whole job, not a shard", folder.string());
  }
  if (*path == folder / checkpoint_file) return shard;
  refuse_with(
      {{{{"resume", "true"}, {"out", toml_text(folder.string())}}, "", "finish it by a run with"}},
      "{} (shard {}) is unfinished", folder.string(), shard_text(*shard.header.shard));
}

// Each checkpoint is read here and again to be joined, so that memory does not grow with the
// shards.
std::vector<fs::path> ordered_shards(std::span<const fs::path> folders) {
  std::map<std::uint64_t, fs::path> order;
  std::uint64_t count = 0;
  for (const fs::path& folder : folders) {
    const Shard part = read_shard(folder, Part::header).header.shard.value();
    if (count == 0) count = part.count;
    require_one_job(folder, {{"the number of shards", part.count}}, folders.front(),
                    {{"the number of shards", count}});
    if (const auto [twin, is_new] = order.emplace(part.index, folder); !is_new) {
      refuse_with({advice("give each shard once")}, "shard {} is repeated, in {} and {}",
                  shard_text(part), twin->second.string(), folder.string());
    }
  }
  constexpr std::size_t most_named = 20;
  std::vector<fs::path> ordered;
  std::vector<std::string> missing;
  for (std::uint64_t index = 1; index <= count && missing.size() < most_named; ++index) {
    if (order.contains(index)) {
      ordered.push_back(order[index]);
    } else {
      missing.push_back(shard_text({index, count}));
    }
  }
  if (missing.empty()) return ordered;
  const std::uint64_t unnamed = count - order.size() - missing.size();
  if (unnamed > 0) missing.push_back(grouped(unnamed) + " more");
  refuse_with({advice(fmt::format("give the folders of all {} shards", count))}, "{} {} {} missing",
              missing.size() == 1 ? "shard" : "shards", listed(missing, "and"),
              missing.size() == 1 ? "is" : "are");
}

Checkpoint join_shards(const std::vector<fs::path>& ordered,
                       const std::function<void(Checkpoint&)>& adopt) {
  Checkpoint whole = read_shard(ordered.front());
  adopt(whole);
  for (const fs::path& folder : std::span(ordered).subspan(1)) {
    Checkpoint shard = read_shard(folder);
    adopt(shard);
    require_one_job(folder, shard.header.fingerprint.both(), ordered.front(),
                    whole.header.fingerprint.both());
    if (!same_policies(whole.run.solutions, shard.run.solutions)) {
      refuse_with({advice("run all shards with one release on one kind of machine")},
                  "{} found other policies than {}", folder.string(), ordered.front().string());
    }
    const auto nodes = [](const Named<BestOrder>& order) { return order.value.nodes; };
    if (!std::ranges::equal(whole.run.orders, shard.run.orders, {}, nodes, nodes)) {
      refuse_with({advice("run all shards with one release on one kind of machine")},
                  "{} chose other nodes than {}", folder.string(), ordered.front().string());
    }
    whole.header.total_seconds += shard.header.total_seconds;
    whole.run.sampling_seconds += shard.run.sampling_seconds;
    if (whole.run.samples) merge(*whole.run.samples, shard.run.samples.value());
    whole.run.rows.insert(whole.run.rows.end(), shard.run.rows.begin(), shard.run.rows.end());
    whole.points.merge(shard.points);
  }
  return whole;
}

}  // namespace transnn::program
