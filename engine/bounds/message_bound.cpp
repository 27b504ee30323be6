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
#include <numeric>
#include <unordered_set>
#include <vector>

#include "base/work.hpp"
#include "bounds/arcs.hpp"
#include "bounds/bound_writer.hpp"
#include "bounds/chance.hpp"
#include "bounds/contact_steps.hpp"
#include "bounds/extended.hpp"
#include "bounds/messages.hpp"
#include "transnn/features.hpp"

namespace transnn {
namespace bounds {
namespace {

/// What some steps without contacts make of an arc's phi and psi.
struct Ageing {
  double phi_stays = 1;
  double psi_stays = 1;
  double psi_to_phi = 0;

  Ageing then(const Ageing& later) const {
    return {phi_stays * later.phi_stays, psi_stays * later.psi_stays,
            psi_to_phi * later.phi_stays + psi_stays * later.psi_to_phi};
  }
  Ageing repeated(std::size_t times) const {
    Ageing all;
    for (Ageing power = *this; times > 0; times /= 2, power = power.then(power)) {
      if (times % 2 == 1) all = all.then(power);
    }
    return all;
  }
};

class Messages {
 public:
  Messages(const Model& model, const BoundSettings& settings, Pacer& pacer)
      : model_(&model),
        settings_(&settings),
        arcs_(model.period == 1 ? list_arcs(model.nodes(), links_at(model, 0), pacer)
                                : list_arcs(model.nodes(), links_ever(model, pacer), pacer)),
        spared_(arcs_.size()),
        psi_(row_of(model.process).latency ? arcs_.size() : 0),
        ever_(bounding_start(model)),
        self_loops_(model.self_loops),
        since_(model.nodes()) {
    connect(arcs_, pacer);
    phi_.reserve(arcs_.size());
    for (std::size_t j = 0; j < model.nodes(); ++j) phi_.resize(arcs_.out.starts[j + 1], ever_[j]);
  }

  std::span<const double> ever() const { return ever_; }
  std::size_t work() const { return 2 * arcs_.work(); }

  /// Takes every node through a step. `snapshot` is the step's, if it has one.
  void advance_all(const Snapshot* snapshot, std::size_t step) {
    touched_.resize(arcs_.nodes());
    std::iota(touched_.begin(), touched_.end(), Node{0});
    advance_touched(snapshot, step);
  }

  /// Takes only the nodes with a contact through it. The others lag behind until they have one.
  void advance_contacts(const Snapshot& snapshot, std::size_t step) {
    touched_.clear();
    for (const Link& link : snapshot.links) {
      touch(link.source, step);
      touch(link.target, step);
    }
    for (const Link& loop : snapshot.self_loops) touch(loop.target, step);
    advance_touched(&snapshot, step);
    // The next step's nodes must see no fall in the arcs of these.
    for (const Link& link : snapshot.links) spared_[arc_of(link)].fall = 0;
  }

 private:
  void touch(Node j, std::size_t step) {
    const std::size_t since = std::exchange(since_[j], step + 1);
    if (since > step) return;
    touched_.push_back(j);
    if (since == step) return;
    const double activation = psi_.empty() ? 0 : model_->activation[j];
    const Ageing idle = Ageing{self_loops_[j], 1 - activation, activation}.repeated(step - since);
    for (std::size_t arc = arcs_.out.starts[j]; arc < arcs_.out.starts[j + 1]; ++arc) {
      phi_[arc] *= idle.phi_stays;
      if (psi_.empty()) continue;
      phi_[arc] += idle.psi_to_phi * psi_[arc];
      psi_[arc] *= idle.psi_stays;
    }
  }

  void advance_touched(const Snapshot* snapshot, std::size_t step) {
    if (snapshot != nullptr) set_weights(*snapshot, true);
    const std::size_t share = arcs_.work() * touched_.size() / arcs_.nodes();
    for_pieces(touched_.size(), share, [&](std::size_t first, std::size_t last) {
      for (const Node j : std::span(touched_).subspan(first, last - first)) {
        send(step, j, link_scale(*settings_, step, j) * self_loops_[j]);
      }
    });
    for_pieces(touched_.size(), 2 * share, [&](std::size_t first, std::size_t last) {
      AllButOne<Spared> own;
      AllButOne<Spared>& sources = first == 0 ? first_sources_ : own;
      for (const Node j : std::span(touched_).subspan(first, last - first)) receive(j, sources);
    });
    if (snapshot != nullptr) set_weights(*snapshot, false);
  }

  std::size_t arc_of(const Link& link) const {
    const auto sources = arcs_.in.of(link.target);
    return std::ranges::lower_bound(sources, link.source, {}, &Neighbours::Entry::node)->index;
  }

  /// Gives the arcs and self-loops of a step their weights, or takes them away.
  void set_weights(const Snapshot& snapshot, bool in_contact) {
    for (const Link& loop : snapshot.self_loops) {
      self_loops_[loop.target] = in_contact ? loop.weight : model_->self_loops[loop.target];
    }
    if (model_->period == 1) return;
    const std::span<const Link> links = snapshot.links;
    for_pieces(links.size(), 4 * links.size(), [&](std::size_t first, std::size_t last) {
      for (const Link& link : links.subspan(first, last - first)) {
        arcs_.out.entries[arc_of(link)].weight = in_contact ? link.weight : 0;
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
  std::vector<double> self_loops_;
  std::vector<std::size_t> since_;  // The step that each node's arcs belong to.
  std::vector<Node> touched_;
  AllButOne<Spared> first_sources_;  // It saves a small step two allocations.
};

bool nobody_recovers(const Model& model) {
  const auto is_certain = [](double weight) { return weight == 1; };
  return std::ranges::all_of(model.self_loops, is_certain) &&
         std::ranges::all_of(model.snapshots, [&](const Snapshot& snapshot) {
           return std::ranges::all_of(snapshot.self_loops, is_certain, &Link::weight);
         });
}

}  // namespace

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
    if (snapshot_uses(model, snapshot, model.steps) == 0) continue;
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

bool is_forest(const Model& model) {
  boost::disjoint_sets_with_storage<> trees(model.nodes());
  std::unordered_set<std::uint64_t> pairs;
  for (const Snapshot& snapshot : model.snapshots) {
    if (snapshot_uses(model, snapshot, model.steps) == 0) continue;
    for (const Link& link : snapshot.links) {
      const auto [low, high] = std::minmax(link.source, link.target);
      if (!pairs.insert(std::uint64_t{low} << 32 | high).second) continue;
      if (trees.find_set(low) == trees.find_set(high)) return false;
      trees.union_set(low, high);
    }
  }
  return true;
}

}  // namespace bounds

std::string why_message_is_unproven(const Model& model) {
  require_valid(model);
  if (is_extended(model)) return bounds::why_table_messages_are_unproven(model);
  const Features supported = row_of(Method::message_bound).supported;
  const bool may_vary =
      model.period > 1 && (bounds::nobody_recovers(model) || bounds::is_forest(model));
  return why_unsupported(model, may_vary ? supported.with(Feature::varying_links) : supported);
}

Bound bound_by_messages(const Model& model, const BoundSettings& settings, const Monitor& monitor) {
  if (is_extended(model)) return bounds::bound_by_table_messages(model, settings, monitor);
  bounds::BoundWriter writer(model, settings, monitor);
  Pacer pacer(monitor);
  bounds::Messages messages(model, settings, pacer);
  if (model.period > 1 && settings.schedule == nullptr) {
    return bounds::follow_contacts(model, writer, pacer,
                                   std::bind_front(&bounds::Messages::advance_contacts, &messages),
                                   [&](std::size_t, std::span<double> ever) {
                                     std::ranges::copy(messages.ever(), ever.begin());
                                   });
  }
  writer.add(messages.ever());
  for (std::size_t step = 0; step < model.steps; ++step) {
    pacer.report(messages.work(), step, model.steps);
    messages.advance_all(model.snapshot_at(step), step);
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
