// The pair bound where contacts are rare. While the nodes i and j are out of contact,
//
//   p_j' - c_ij' = h(w_ii, q_i) x w_jj A_j x (p_j - c_ij).
//
// The first factor belongs to i and the second to j. So each node keeps the running products of its
// two, and a pair's c follows from their ratios when it meets again. Over g steps in which a node
// has no contact at all, its factors multiply to those of one step with the self-loop w_ii^g.

#include <algorithm>
#include <bit>
#include <tuple>
#include <unordered_map>

#include "bounds/chance.hpp"
#include "bounds/contact_steps.hpp"
#include "bounds/pair_formulas.hpp"
#include "bounds/pair_network.hpp"

namespace transnn::bounds {
namespace {

/// A product of factors in [0, 1], which starts a new era before it could underflow.
struct RunningProduct {
  double value = 1;
  double of_last_era = 0;
  std::uint32_t era = 0;

  void multiply(double factor) {
    value *= factor;
    if (value < 1e-100) *this = {1, value, era + 1};
  }
  /// In the unit of an earlier era. Rounding down to 0 forgets a pair, which keeps the bound.
  double in_era(std::uint32_t then) const {
    return era == then ? value : era == then + 1 ? of_last_era * value : 0;
  }
};

/// The nodes that one snapshot touches, each with its partners in either direction.
class Meetings {
 public:
  struct Partner {
    Node of;
    Node node;
    double weight_in;
    double weight_out;
    std::uint32_t arc = 0;  ///< The number of the arc out. That of the arc in is `arc ^ 1`.
  };
  struct Touched {
    Node node;
    double self_loop;
    std::span<const Partner> partners;
  };

  std::span<const Touched> touched() const { return touched_; }
  /// Of all pairs that have met so far.
  std::size_t arcs() const { return 2 * pairs_.size(); }

  void lay_out(const Model& model, const Snapshot& snapshot, Direction direction) {
    if (std::exchange(snapshot_, &snapshot) == &snapshot) return;
    list_partners(snapshot.links, direction);
    touched_.clear();
    auto partner = partners_.cbegin();
    auto loop = snapshot.self_loops.begin();
    const auto no_node = static_cast<Node>(model.nodes());
    while (partner != partners_.end() || loop != snapshot.self_loops.end()) {
      const Node looped = loop != snapshot.self_loops.end() ? loop->target : no_node;
      const Node node = std::min(partner != partners_.end() ? partner->of : no_node, looped);
      const auto first = partner;
      while (partner != partners_.end() && partner->of == node) ++partner;
      touched_.push_back(
          {node, node == looped ? (loop++)->weight : model.self_loops[node], {first, partner}});
    }
  }

 private:
  void list_partners(std::span<const Link> links, Direction direction) {
    partners_.clear();
    for (Link link : links) {
      if (direction == Direction::backward) std::swap(link.source, link.target);
      partners_.push_back({link.target, link.source, link.weight, 0});
      partners_.push_back({link.source, link.target, 0, link.weight});
    }
    const auto ends = [](const Partner& partner) { return std::pair(partner.of, partner.node); };
    std::ranges::sort(partners_, {}, ends);
    std::size_t kept = 0;
    for (Partner partner : partners_) {
      if (kept > 0 && ends(partners_[kept - 1]) == ends(partner)) {
        partners_[kept - 1].weight_in += partner.weight_in;
        partners_[kept - 1].weight_out += partner.weight_out;
        continue;
      }
      const auto [low, high] = std::minmax(partner.of, partner.node);
      const auto pair =
          pairs_.try_emplace(std::uint64_t{low} << 32 | high, static_cast<std::uint32_t>(arcs()))
              .first;
      partner.arc = pair->second + (partner.of == low ? 0 : 1);
      partners_[kept++] = partner;
    }
    partners_.resize(kept);
  }

  const Snapshot* snapshot_ = nullptr;
  std::unordered_map<std::uint64_t, std::uint32_t> pairs_;
  std::vector<Partner> partners_;
  std::vector<Touched> touched_;
};

/// The recursion from one start.
class ContactPass {
 public:
  explicit ContactPass(std::span<const double> start) {
    nodes_.reserve(start.size());
    for (const double p : start) nodes_.push_back({p});
  }

  double p(std::size_t node) const { return nodes_[node].p; }

  /// Takes a node through steps without contacts, whose self-loops multiply to `decay`.
  void idle(std::size_t node, double decay) {
    OfNode& own = nodes_[node];
    own.as_healthy.multiply(open_though_harmless(decay, own.p));
    own.as_source.multiply(decay);
    own.p *= decay;
  }

  /// The touched nodes must be up to date.
  void meet(const Meetings& meetings) {
    arcs_.resize(meetings.arcs());
    for (const Meetings::Touched& j : meetings.touched()) {
      nodes_[j.node].stays = open_though_harmless(j.self_loop, p(j.node));
      for (const Meetings::Partner& i : j.partners) recall(i);
    }
    for (const Meetings::Touched& j : meetings.touched()) update(j);
    for (const Meetings::Touched& j : meetings.touched()) {
      nodes_[j.node].p = nodes_[j.node].next_p;
      for (const Meetings::Partner& i : j.partners) remember(i);
    }
  }

 private:
  struct OfNode {
    double p;
    double next_p = 0;
    double stays = 0;
    RunningProduct as_healthy{};
    RunningProduct as_source{};
  };
  struct OfArc {
    double c = 0;  ///< Only during a step.
    /// p_j - c_ij after the last meeting, divided by the two products then.
    double gain = 0;
    std::uint32_t healthy_era = 0;
    std::uint32_t source_era = 0;
  };

  void recall(const Meetings::Partner& i) {
    OfArc& arc = arcs_[i.arc];
    const double gain = arc.gain * nodes_[i.node].as_healthy.in_era(arc.healthy_era) *
                        nodes_[i.of].as_source.in_era(arc.source_era);
    arc.c = std::max(p(i.of) - gain, 0.0);
  }

  // It leaves c_ij' in `gain`, since the partner may still need c_ij.
  void update(const Meetings::Touched& j) {
    OfNode& own = nodes_[j.node];
    const PairStep<double> step{
        j.self_loop, own.p, sources_.join(j.partners.size(), [&](std::size_t place) {
          const Meetings::Partner& l = j.partners[place];
          return Pressure<double>{l.weight_in * arcs_[l.arc ^ 1U].c, l.weight_in * p(l.node)};
        })};
    for (std::size_t place = 0; place < j.partners.size(); ++place) {
      const Meetings::Partner& i = j.partners[place];
      OfArc& arc = arcs_[i.arc];
      arc.gain = step.next_c(arc.c, i.weight_out, sources_.without(place), nodes_[i.node].stays);
    }
    own.next_p = step.next_p;
    own.as_healthy.multiply(own.stays);
    own.as_source.multiply(j.self_loop * (1 - step.all.if_healthy));
  }

  void remember(const Meetings::Partner& i) {
    const RunningProduct& healthy = nodes_[i.node].as_healthy;
    const RunningProduct& source = nodes_[i.of].as_source;
    OfArc& arc = arcs_[i.arc];
    arc = {0, std::max(p(i.of) - arc.gain, 0.0) / (healthy.value * source.value), healthy.era,
           source.era};
  }

  std::vector<OfNode> nodes_;
  std::vector<OfArc> arcs_;
  AllButOne<Pressure<double>> sources_;
};

/// Passes over the same steps, in one direction. `time` counts the steps taken so far.
class ContactPasses {
 public:
  ContactPasses(const Model& model, Direction direction)
      : model_(&model), direction_(direction), clock_(model) {}

  const std::vector<ContactPass>& all() const { return passes_; }
  /// What each pass's `p` of this node is to be multiplied by.
  double decay(std::size_t node, std::size_t time) const { return clock_.decay(node, time); }

  void start(std::span<const double> p, std::size_t time) {
    for (std::size_t node = 0; node < p.size(); ++node) catch_up(node, time);
    passes_.emplace_back(p);
  }

  void advance(const Snapshot& snapshot, std::size_t time) {
    meetings_.lay_out(*model_, snapshot, direction_);
    for (const Meetings::Touched& touched : meetings_.touched()) {
      catch_up(touched.node, time);
      clock_.set(touched.node, time + 1);
    }
    for (ContactPass& pass : passes_) pass.meet(meetings_);
  }

 private:
  void catch_up(std::size_t node, std::size_t time) {
    const double factor = decay(node, time);
    clock_.set(node, time);
    if (factor == 1) return;
    for (ContactPass& pass : passes_) pass.idle(node, factor);
  }

  const Model* model_;
  Direction direction_;
  IdleClock clock_;
  Meetings meetings_;
  std::vector<ContactPass> passes_;
};

/// alive(t) at t = 1, 2, 4, ...
std::vector<double> alive_by_contacts(const Model& model, std::span<const double> start,
                                      Pacer& pacer) {
  const std::size_t last_cut = std::bit_floor(model.steps);
  std::vector<std::tuple<const Snapshot*, std::size_t, std::size_t>> stretches;
  for_each_stretch(model, last_cut,
                   [&](const Snapshot& snapshot, std::size_t first, std::size_t end) {
                     stretches.emplace_back(&snapshot, first, end);
                   });
  ContactPasses passes(model, Direction::backward);
  std::vector<double> r(model.nodes(), 1);
  std::size_t cut = last_cut;
  const auto start_above = [&](std::size_t step) {
    for (; cut > step; cut /= 2) passes.start(r, last_cut - cut);
  };
  for (; !stretches.empty(); stretches.pop_back()) {
    const auto [snapshot, first, end] = stretches.back();
    for (std::size_t step = end; step-- > first;) {
      start_above(step);
      pacer.poll(64 * (1 + snapshot->links.size()));
      passes.advance(*snapshot, last_cut - 1 - step);
    }
  }
  start_above(0);
  std::vector<double> alive;
  for (const ContactPass& pass : passes.all()) {
    for (std::size_t j = 0; j < r.size(); ++j) r[j] = pass.p(j) * passes.decay(j, last_cut);
    alive.insert(alive.begin(), chance_alive(start, dependence_factor(model.initial), r));
  }
  return alive;
}

}  // namespace

Bound pair_bound_by_contacts(const Model& model, const BoundSettings& settings,
                             const Monitor& monitor) {
  BoundWriter writer(model, settings, monitor);
  Pacer pacer(monitor);
  const std::vector<double> start = bounding_start(model);
  const std::vector<double> alive = alive_by_contacts(model, start, pacer);
  // The paper's bound for this start. TransNN is lower only by rounding.
  IdleNodes paper(model, !model.initial.independent());
  ContactPasses passes(model, Direction::forward);
  passes.start(start, 0);
  std::vector<double> factors{dependence_factor(model.initial)};  // One for each pass.
  std::size_t cuts = 0;
  const auto cut_up_to = [&](std::size_t step) {
    for (; (std::size_t{1} << cuts) <= step; ++cuts) {
      const auto before = factors.size() > 1 ? std::optional(factors.back()) : std::nullopt;
      if (!is_worth_a_cut(model.initial, alive[cuts], before)) continue;
      passes.start(std::vector<double>(model.nodes(), 1), std::size_t{1} << cuts);
      factors.push_back(alive[cuts]);
    }
  };
  const auto advance = [&](const Snapshot& snapshot, std::size_t step) {
    cut_up_to(step);
    passes.advance(snapshot, step);
    paper.advance(snapshot, step);
  };
  return follow_contacts(model, writer, pacer, advance,
                         [&](std::size_t step, std::span<double> least) {
                           cut_up_to(step);
                           for (std::size_t i = 0; i < least.size(); ++i) {
                             double lowest = HUGE_VAL;
                             for (std::size_t pass = 0; pass < factors.size(); ++pass) {
                               lowest = std::min(lowest, factors[pass] * passes.all()[pass].p(i));
                             }
                             least[i] = std::min(lowest * passes.decay(i, step), paper.at(i, step));
                           }
                         });
}

}  // namespace transnn::bounds
