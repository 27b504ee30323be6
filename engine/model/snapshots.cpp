#include "model/snapshots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "base/large_buffer.hpp"
#include "model/probability.hpp"
#include "model/weights.hpp"
#include "transnn/error.hpp"

namespace transnn {
namespace {

// No draw is so fine, and its products with other chances are still normal numbers.
constexpr double idle_weight = 0x1p-300;

void sort_by_target(std::vector<Link>& links, std::size_t nodes) {
  const auto sort = [](auto first, auto last) {
    const auto less = [](const Link& a, const Link& b) {
      return std::tie(a.target, a.source, a.weight) < std::tie(b.target, b.source, b.weight);
    };
    if (!std::is_sorted(first, last, less)) std::sort(first, last, less);
  };
  if (2 * links.size() < nodes) return sort(links.begin(), links.end());
  // A network's links ascend by source, so after a counting sort most rows are in order.
  std::vector<std::ptrdiff_t> next(nodes + 1);
  for (const Link& link : links) ++next[link.target + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  auto sorted = files::large_vector<std::vector<Link>>(links.size());
  for (const Link& link : links) sorted.begin()[next[link.target]++] = link;
  for (std::size_t node = 0; node < nodes; ++node) {
    sort(sorted.begin() + (node == 0 ? 0 : next[node - 1]), sorted.begin() + next[node]);
  }
  links = std::move(sorted);
}

void merge_neighbours(std::vector<Link>& links) {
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

// Sorting by weight too fixes the order of the product, whatever the order of the rows was.
void compound(std::vector<Link>& links, std::size_t nodes) {
  sort_by_target(links, nodes);
  merge_neighbours(links);
}

// The steps [first, end) in which a contact has one probability.
struct Stretch {
  std::size_t first;
  std::size_t end;
  std::size_t contact;
  double probability;
};

// A contact has up to three: part of a step, whole steps, and part of a step. Escaping it is like
// escaping a constant hazard, so that cutting a contact in two changes nothing.
std::vector<Stretch> cut_into_stretches(const Network& network, const Timeline& timeline,
                                        std::size_t period, const SnapshotWriter& writer) {
  std::vector<Stretch> stretches;
  for (std::size_t i = 0; i < network.links.size(); ++i) {
    const auto add = [&](double first, double end, double share) {
      first = std::max(first, 0.0);
      end = std::min(end, static_cast<double>(period));
      if (!(first < end)) return;
      double chance = writer.probability(i);
      if (share == 0) return;
      if (share < 1) chance = -std::expm1(share * std::log1p(-chance));
      if (chance == 0) return;
      stretches.push_back(
          {static_cast<std::size_t>(first), static_cast<std::size_t>(end), i, chance});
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

SnapshotWriter::SnapshotWriter(Model& model, const Network& network, const ModelSettings& settings)
    : model_(model),
      network_(network),
      settings_(settings),
      layers_(std::max<std::size_t>(1, network.layer_names.size())) {
  const auto traces = [](const Measure& measure) {
    return std::holds_alternative<OnContactEntering>(measure.when);
  };
  if (settings.keep_idle_links || std::ranges::any_of(settings.measures, traces)) {
    least_weight_ = idle_weight;
  }
}

double SnapshotWriter::probability(std::size_t contact) const {
  const Link& link = network_.links[contact];
  const bool is_contact = link.source != link.target && link.weight != 0;
  return std::max(probability_of(network_, settings_, contact), is_contact ? least_weight_ : 0);
}

void SnapshotWriter::reserve(std::size_t contacts) {
  if (layers_.size() == 1) layers_[0].reserve(contacts * (network_.directed ? 1 : 2));
}

void SnapshotWriter::add(std::size_t contact, double probability) {
  const auto [source, target, weight] = network_.links[contact];
  if (probability == 0) return;
  if (source == target) return self_loops_.push_back({source, target, probability});
  std::vector<Link>& links = layers_[network_.layers.empty() ? 0 : network_.layers[contact]];
  links.push_back({source, target, probability});
  if (!network_.directed) links.push_back({target, source, probability});
}

void SnapshotWriter::apply_factors(std::vector<Link>& links) {
  const std::vector<double>& infectivity = settings_.infectivity;
  const std::vector<double>& susceptibility = settings_.susceptibility;
  const auto& [groups, mixing] = settings_.mixing;
  if (infectivity.empty() && susceptibility.empty() && groups.empty()) return;
  for (Link& link : links) {
    if (!groups.empty()) link.weight *= mixing(groups[link.source], groups[link.target]);
    if (!infectivity.empty()) link.weight *= infectivity[link.source];
    if (!susceptibility.empty()) link.weight *= susceptibility[link.target];
    link.weight = std::max(link.weight, least_weight_);
    if (link.weight <= 1 || model_.has_link_factors) continue;
    link.weight = 1;
    ++capped_;
  }
  std::erase_if(links, [](const Link& link) { return link.weight == 0; });
}

void SnapshotWriter::interleave_layers(Snapshot& snapshot) {
  std::vector<std::pair<Link, std::uint8_t>> all;
  for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
    const auto merged = std::ssize(all);
    for (const Link& link : layers_[layer])
      all.emplace_back(link, static_cast<std::uint8_t>(layer));
    std::inplace_merge(all.begin(), all.begin() + merged, all.end(),
                       [](const auto& a, const auto& b) {
                         return std::tie(a.first.target, a.first.source) <
                                std::tie(b.first.target, b.first.source);
                       });
    layers_[layer] = std::vector<Link>();
  }
  const bool apart = !model_.layer_names.empty();
  snapshot.links.reserve(all.size());
  for (const auto& [link, layer] : all) {
    snapshot.links.push_back(link);
    if (apart) snapshot.layers.push_back(layer);
  }
  if (!apart) merge_neighbours(snapshot.links);
}

void SnapshotWriter::append(std::size_t step, std::size_t length) {
  for (std::vector<Link>& links : layers_) {
    compound(links, network_.labels.size());
    apply_factors(links);
  }
  compound(self_loops_, network_.labels.size());
  Snapshot snapshot{.step = step, .self_loops = std::exchange(self_loops_, {}), .length = length};
  if (network_.layer_names.empty()) {
    snapshot.links = std::exchange(layers_[0], {});
  } else {
    interleave_layers(snapshot);
  }
  if (snapshot.links.empty() && snapshot.self_loops.empty()) return;
  model_.snapshots.push_back(std::move(snapshot));
}

std::vector<Link> chances_of_pairs(const Snapshot& snapshot) {
  std::vector<Link> links = snapshot.links;
  for (Link& link : links) link.weight = std::min(link.weight, 1.0);
  merge_neighbours(links);
  return links;
}

void add_lasting_contacts(SnapshotWriter& writer, const Network& network, const Timeline& timeline,
                          std::size_t steps) {
  const std::vector<Stretch> stretches = cut_into_stretches(network, timeline, steps, writer);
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
    writer.reserve(active.size());
    for (const Stretch& stretch : active) writer.add(stretch.contact, stretch.probability);
    writer.append(step, changes[i + 1] - step);
  }
}

}  // namespace transnn
