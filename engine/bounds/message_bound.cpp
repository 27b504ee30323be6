// Message passing for SIR and SEIR (Karrer and Newman, arXiv:1003.5673). For each arc j -> i, with
// i itself kept healthy, theta is the chance that j has not yet infected i, phi that it is infected
// and has not yet, and psi that it is exposed. With sigma_j = P(j starts susceptible):
//
//   theta' = theta - w_ij phi
//   caught = the fall of sigma_j prod_{l != i} theta_{l -> j} over this step
//   phi'   = (1 - w_ij) w_jj phi + (activation_j psi, or caught if there is no E)
//   psi'   = (1 - activation_j) psi + caught
//
//   P(i ever infected) <= mu_i + sigma_i (1 - prod_j theta_{j -> i})
//
// docs/appendix/proofs.md has the proof. A fall is built from positive terms, never as a
// difference, so a tiny one keeps its digits.

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cstdint>
#include <unordered_set>
#include <vector>

#include "base/work.hpp"
#include "bounds/arcs.hpp"
#include "bounds/bound_writer.hpp"
#include "bounds/chance.hpp"
#include "transnn/features.hpp"

namespace transnn {
namespace bounds {
namespace {

/// A theta, or a product of them, after a step, and how far it fell in that step.
struct Spared {
  double theta = 1;
  double fall = 0;
};

Spared joined(Spared one, Spared other) {
  return {one.theta * other.theta, one.fall * (other.theta + other.fall) + one.theta * other.fall};
}

/// Every link of any step, in a snapshot's order and with a weight of 0.
std::vector<Link> links_ever(const Model& model, Pacer& pacer) {
  std::vector<std::uint64_t> keys;
  std::ptrdiff_t sorted = 0;
  const auto compact = [&] {
    pacer.poll(keys.size());
    std::sort(keys.begin() + sorted, keys.end());
    std::inplace_merge(keys.begin(), keys.begin() + sorted, keys.end());
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    sorted = std::ssize(keys);
  };
  for (const Snapshot& snapshot : model.snapshots) {
    if (snapshot.step >= model.steps) break;
    for (const Link& link : snapshot.links) {
      keys.push_back(std::uint64_t{link.target} << 32 | link.source);
    }
    if (std::ssize(keys) > sorted + sorted / 4 + 65'536) compact();
  }
  compact();
  std::vector<Link> links;
  links.reserve(keys.size());
  for (const std::uint64_t key : keys) {
    links.push_back({static_cast<Node>(key), static_cast<Node>(key >> 32), 0});
  }
  return links;
}

class Messages {
 public:
  Messages(const Model& model, const BoundSettings& settings, Pacer& pacer)
      : model_(&model),
        settings_(&settings),
        arcs_(model.period == 1 ? list_arcs(model.nodes(), links_at(model, 0), pacer)
                                : list_arcs(model.nodes(), links_ever(model, pacer), pacer)),
        spared_(arcs_.size()),
        psi_(row_of(model.process).latency ? arcs_.size() : 0),
        ever_(bounding_start(model)) {
    connect(arcs_, pacer);
    phi_.reserve(arcs_.size());
    for (std::size_t j = 0; j < model.nodes(); ++j) phi_.resize(arcs_.out.starts[j + 1], ever_[j]);
  }

  std::span<const double> ever() const { return ever_; }
  std::size_t work() const { return 2 * arcs_.work(); }

  void advance(std::size_t step) {
    if (model_->period > 1) set_weights(step, true);
    const std::vector<double> self_loops = self_loops_at(*model_, step);
    for_pieces(arcs_.nodes(), arcs_.work(), [&](std::size_t first, std::size_t last) {
      for (std::size_t j = first; j < last; ++j) {
        send(step, j, link_scale(*settings_, step, j) * self_loops[j]);
      }
    });
    for_pieces(arcs_.nodes(), work(), [&](std::size_t first, std::size_t last) {
      AllButOne<Spared> sources;
      for (std::size_t j = first; j < last; ++j) receive(j, sources);
    });
    if (model_->period > 1) set_weights(step, false);
  }

 private:
  /// Gives the arcs of a step their weights, or takes them away.
  void set_weights(std::size_t step, bool in_contact) {
    const std::span<const Link> links = links_at(*model_, step);
    for_pieces(links.size(), 4 * links.size(), [&](std::size_t first, std::size_t last) {
      for (const Link& link : links.subspan(first, last - first)) {
        const auto sources = arcs_.in.of(link.target);
        const auto entry = std::partition_point(sources.begin(), sources.end(),
                                                [&](auto& l) { return l.node < link.source; });
        arcs_.out.entries[entry->index].weight = in_contact ? link.weight : 0;
      }
    });
  }

  /// theta', and the first term of phi'.
  void send(std::size_t step, std::size_t j, double self_loop) {
    for (std::size_t arc = arcs_.out.starts[j]; arc < arcs_.out.starts[j + 1]; ++arc) {
      const Neighbours::Entry& target = arcs_.out.entries[arc];
      const double weight = link_scale(*settings_, step, target.node) * target.weight;
      const double fall = std::min(weight * phi_[arc], spared_[arc].theta);
      spared_[arc] = {spared_[arc].theta - fall, fall};
      phi_[arc] *= (1 - weight) * self_loop;
    }
  }

  /// Adds what node j has caught to its own bound and to its arcs.
  void receive(std::size_t j, AllButOne<Spared>& sources) {
    const Initial& initial = model_->initial;
    const double immune = initial.immune.empty() ? 0 : initial.immune[j];
    const double sigma = (1 - initial.probability[j]) * (1 - immune);
    const std::size_t first = arcs_.in.starts[j];
    const Spared all = sources.join(arcs_.in.starts[j + 1] - first, [&](std::size_t place) {
      __builtin_prefetch(spared_.data() + entry_ahead(arcs_.in, first + place).index);
      return spared_[arcs_.in.entries[first + place].index];
    });
    ever_[j] = std::min(ever_[j] + sigma * all.fall, 1.0);
    for (std::size_t arc = arcs_.out.starts[j]; arc < arcs_.out.starts[j + 1]; ++arc) {
      const double caught = sigma * sources.without(arcs_.out.entries[arc].index).fall;
      if (psi_.empty()) {
        phi_[arc] += caught;
      } else {
        phi_[arc] += model_->activation[j] * psi_[arc];
        psi_[arc] = (1 - model_->activation[j]) * psi_[arc] + caught;
      }
    }
  }

  const Model* model_;
  const BoundSettings* settings_;
  Arcs arcs_;
  std::vector<Spared> spared_;
  std::vector<double> phi_;
  std::vector<double> psi_;  // Empty without E.
  std::vector<double> ever_;
};

bool nobody_recovers(const Model& model) {
  const auto is_certain = [](double weight) { return weight == 1; };
  return std::ranges::all_of(model.self_loops, is_certain) &&
         std::ranges::all_of(model.snapshots, [&](const Snapshot& snapshot) {
           return std::ranges::all_of(snapshot.self_loops, is_certain, &Link::weight);
         });
}

/// Whether the contacts of all steps together, read without direction, have no cycle.
bool is_forest(const Model& model) {
  boost::disjoint_sets_with_storage<> trees(model.nodes());
  std::unordered_set<std::uint64_t> pairs;
  for (const Snapshot& snapshot : model.snapshots) {
    if (snapshot.step >= model.steps) break;
    for (const Link& link : snapshot.links) {
      const auto [low, high] = std::minmax(link.source, link.target);
      if (!pairs.insert(std::uint64_t{low} << 32 | high).second) continue;
      if (trees.find_set(low) == trees.find_set(high)) return false;
      trees.union_set(low, high);
    }
  }
  return true;
}

}  // namespace
}  // namespace bounds

std::string why_message_is_unproven(const Model& model) {
  require_valid(model);
  const Features supported = row_of(Method::message_bound).supported;
  const bool may_vary =
      model.period > 1 && (bounds::nobody_recovers(model) || bounds::is_forest(model));
  return why_unsupported(model, may_vary ? supported.with(Feature::varying_links) : supported);
}

Bound bound_by_messages(const Model& model, const BoundSettings& settings, const Monitor& monitor) {
  bounds::BoundWriter writer(model, settings, monitor);
  Pacer pacer(monitor);
  bounds::Messages messages(model, settings, pacer);
  writer.add(messages.ever());
  for (std::size_t step = 0; step < model.steps; ++step) {
    pacer.report(messages.work(), step, model.steps);
    messages.advance(step);
    writer.add(messages.ever());
  }
  return writer.finish();
}

Table<double> message_bound(const Model& model, const Monitor& monitor) {
  return bound_by_messages(model, {}, monitor).nodes;
}

Table<double> message_bound(const Model& model, const Control& control, const Schedule& schedule,
                            const Monitor& monitor) {
  return bound_by_messages(model, {control, &schedule}, monitor).nodes;
}

}  // namespace transnn
