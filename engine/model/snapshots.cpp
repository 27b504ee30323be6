#include "model/snapshots.hpp"

#include <fmt/format.h>
#include <tbb/parallel_sort.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <cmath>
#include <tuple>

#include "model/probability.hpp"
#include "transnn/error.hpp"

namespace transnn {
namespace {

void sort_by_target(std::vector<Link>& links) {
  const auto less = [](const Link& a, const Link& b) {
    return std::tie(a.target, a.source, a.weight) < std::tie(b.target, b.source, b.weight);
  };
  if (links.size() < 10'000) return std::sort(links.begin(), links.end(), less);
  // In a caller's cancelled group, the sort would return unfinished.
  tbb::this_task_arena::isolate([&] {
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::task_group group(context);
    group.run_and_wait([&] { tbb::parallel_sort(links.begin(), links.end(), less); });
  });
}

// Sorting by weight too fixes the order of the product, whatever the order of the rows was.
void compound(std::vector<Link>& links) {
  sort_by_target(links);
  std::size_t kept = 0;
  for (const Link& link : links) {
    if (kept > 0 && links[kept - 1].target == link.target &&
        links[kept - 1].source == link.source) {
      links[kept - 1].weight = either(links[kept - 1].weight, link.weight);
    } else {
      links[kept++] = link;
    }
  }
  links.resize(kept);
  links.shrink_to_fit();
}

// The steps [first, end) in which a contact has one probability.
struct Stretch {
  std::size_t first;
  std::size_t end;
  Link link;
};

// A contact has up to three: part of a step, whole steps, and part of a step. Escaping it is like
// escaping a constant hazard, so that cutting a contact in two changes nothing.
std::vector<Stretch> cut_into_stretches(const Network& network, const Timeline& timeline,
                                        std::size_t period,
                                        const std::function<double(const Link&)>& probability) {
  std::vector<Stretch> stretches;
  for (std::size_t i = 0; i < network.links.size(); ++i) {
    const auto add = [&](double first, double end, double share) {
      first = std::max(first, 0.0);
      end = std::min(end, static_cast<double>(period));
      if (!(first < end)) return;
      Link link = network.links[i];
      link.weight = probability(link);
      if (share == 0) return;
      if (share < 1) link.weight = -std::expm1(share * std::log1p(-link.weight));
      if (link.weight == 0) return;
      stretches.push_back({static_cast<std::size_t>(first), static_cast<std::size_t>(end), link});
    };
    if (network.times[i] == network.ends[i]) {
      const double step = timeline.step_of(network.times[i]);
      if (timeline.is_before_end(network.times[i])) add(step, step + 1, 1);
      continue;
    }
    const auto [time, end] = timeline.cut(network.times[i], network.ends[i]);
    if (!(time < end)) continue;
    const double first = timeline.step_of(time);
    const double last = timeline.step_of(end);
    if (first == last) {
      add(first, first + 1, timeline.length(time, end));
      continue;
    }
    const double missed = timeline.share_of_step(time);
    const double over = timeline.share_of_step(end);
    if (missed > 0) add(first, first + 1, 1 - missed);
    add(missed > 0 ? first + 1 : first, last, 1);
    if (over > 0) add(last, last + 1, over);
  }
  std::ranges::sort(stretches, {}, &Stretch::first);
  return stretches;
}

void require_room_for(const Network& network, std::span<const Stretch> stretches,
                      std::span<const std::size_t> changes) {
  std::size_t entries = 0;
  for (const Stretch& stretch : stretches) {
    const auto snapshots = std::ranges::lower_bound(changes, stretch.end) -
                           std::ranges::lower_bound(changes, stretch.first);
    entries += static_cast<std::size_t>(snapshots) * (network.directed ? 1 : 2);
  }
  const std::size_t limit = max_snapshot_entries + 6 * network.links.size();
  if (entries <= limit) return;
  throw InputError(Refusal{
      .key = "network.window",
      .problem = fmt::format("the contacts of {} start or end at {} different steps, and so many "
                             "overlap that the model would hold {} links, past the limit of {}",
                             network.origin, changes.size(), entries, limit),
      .remedies = {{{{"network.window"}}, "", "set a larger"},
                   {{{"model.steps"}}, "", "lower"},
                   {{{"network.lasting", "false"}}}}});
}

}  // namespace

void append_snapshot(Model& model, Snapshot snapshot) {
  compound(snapshot.links);
  compound(snapshot.self_loops);
  if (!snapshot.links.empty() || !snapshot.self_loops.empty())
    model.snapshots.push_back(std::move(snapshot));
}

void add_lasting_contacts(Model& model, const Network& network, const Timeline& timeline,
                          const std::function<double(const Link&)>& probability) {
  const std::vector<Stretch> stretches =
      cut_into_stretches(network, timeline, model.period, probability);
  std::vector<std::size_t> changes;
  for (const Stretch& stretch : stretches)
    changes.insert(changes.end(), {stretch.first, stretch.end});
  std::ranges::sort(changes);
  changes.erase(std::unique(changes.begin(), changes.end()), changes.end());
  require_room_for(network, stretches, changes);

  std::vector<Stretch> active;
  auto next = stretches.begin();
  for (std::size_t i = 0; i + 1 < changes.size(); ++i) {
    const std::size_t step = changes[i];
    std::erase_if(active, [step](const Stretch& stretch) { return stretch.end <= step; });
    for (; next != stretches.end() && next->first == step; ++next) active.push_back(*next);
    Snapshot snapshot{.step = step, .length = changes[i + 1] - step};
    snapshot.links.reserve(active.size() * (network.directed ? 1 : 2));
    for (const Stretch& stretch : active) add_to_snapshot(snapshot, stretch.link, network.directed);
    append_snapshot(model, std::move(snapshot));
  }
}

}  // namespace transnn
