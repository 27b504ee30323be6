#include "sampling/events/contact_plan.hpp"

#include <fmt/format.h>

#include <numeric>

#include "base/large_buffer.hpp"
#include "base/work.hpp"

namespace transnn::sampling {

/// Fills a plan from snapshots, whose links it first sorts by node.
class ContactPlanner {
 public:
  ContactPlanner(ContactPlan& plan, std::span<const Snapshot> snapshots,
                 ContactPlan::Direction direction)
      : plan_(plan),
        snapshots_(snapshots),
        own_end_(direction == ContactPlan::Direction::outward ? &Link::source : &Link::target),
        partner_(direction == ContactPlan::Direction::outward ? &Link::target : &Link::source) {}

  void lay_out(std::size_t nodes, std::size_t partners, const Monitor& monitor) {
    Pacer pacer(monitor);
    std::vector<std::size_t> ends(nodes + 1);
    for (const Snapshot& snapshot : snapshots_) {
      has_layers_ = has_layers_ || !snapshot.layers.empty();
      for (const Link& link : snapshot.links) ++ends[link.*own_end_ + 1];
      pacer.poll(snapshot.links.size());
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    if (ends.back() + 2 * nodes > most_contacts) {
      throw InputError(fmt::format("the model has {} links in all; the sampler takes at most {}",
                                   ends.back(), most_contacts - 2 * nodes));
    }
    auto sorted = files::large_vector<std::vector<Place>>(ends.back());
    for (std::uint32_t snapshot = 0; snapshot < snapshots_.size(); ++snapshot) {
      const std::vector<Link>& links = snapshots_[snapshot].links;
      for (std::uint32_t link = 0; link < links.size(); ++link) {
        sorted[ends[links[link].*own_end_]++] = {snapshot, link};
        pacer.poll(1);
      }
    }
    plan_.strands_ = files::large_vector<std::vector<Strand>>(nodes);
    all_contacts_ = sorted.size();
    const auto last_step =
        static_cast<std::uint32_t>(snapshots_.empty() ? 0 : snapshots_.back().step);
    plan_.contacts_ = PackedContacts(all_contacts_, last_step, static_cast<Node>(partners - 1));
    for (std::size_t node = 0, first = 0; node < nodes; first = ends[node++]) {
      pacer.poll(1 + ends[node] - first);
      own_.clear();
      for (std::size_t place = first; place < ends[node]; ++place) gather(sorted[place]);
      add_strands(static_cast<Node>(node));
    }
  }

 private:
  static constexpr std::size_t most_contacts = 0xffffffff;

  struct Place {
    std::uint32_t snapshot;
    std::uint32_t link;
  };

  struct Gathered {
    double weight;
    PackedContacts::Contact contact;
    std::uint32_t length;
    std::uint8_t layer;
  };

  void gather(Place place) {
    const Snapshot& snapshot = snapshots_[place.snapshot];
    const Link& link = snapshot.links[place.link];
    own_.push_back(
        {link.weight,
         {static_cast<std::uint32_t>(snapshot.step), link.*partner_},
         static_cast<std::uint32_t>(std::min(snapshot.length, plan_.record_steps_ - snapshot.step)),
         has_layers_ ? snapshot.layers[place.link] : std::uint8_t{0}});
  }

  // The heaviest contacts are split off until the rest have few candidates beside the node's
  // successes. A strand that is split off keeps at least a quarter of its candidates.
  void add_strands(Node node) {
    double successes = 0;
    for (const Gathered& one : own_) successes += one.weight * one.length;
    std::size_t place = node;
    for (std::span<Gathered> rest = own_;;) {
      double ceiling = 0;
      double slots = 0;
      for (const Gathered& one : rest) {
        ceiling = std::max(ceiling, one.weight);
        slots += one.length;
      }
      std::size_t size = rest.size();
      if (ceiling * slots > 3 * successes) {
        const auto is_heavy = [&](const Gathered& one) { return 4 * one.weight >= ceiling; };
        size = static_cast<std::size_t>(std::stable_partition(rest.begin(), rest.end(), is_heavy) -
                                        rest.begin());
      }
      plan_.strands_[place] = strand_of(rest.first(size), ceiling);
      rest = rest.subspan(size);
      if (rest.empty()) return;
      place = plan_.strands_[place].next = static_cast<std::uint32_t>(plan_.strands_.size());
      plan_.strands_.emplace_back();
    }
  }

  Strand strand_of(std::span<const Gathered> contacts, double ceiling) {
    Strand strand = {
        .ceiling = ceiling, .first = placed_, .size = static_cast<std::uint32_t>(contacts.size())};
    for (const Gathered& one : contacts) {
      plan_.contacts_.set(placed_++, one.contact);
      if (has_layers_) plan_.layers_.push_back(one.layer);
      strand.is_even = strand.is_even && one.weight == ceiling;
    }
    if (!strand.is_even) {
      plan_.weights_.resize(all_contacts_);
      std::ranges::transform(contacts, &plan_.weights_[strand.first], &Gathered::weight);
    }
    if (plan_.layout_ == ContactPlan::Layout::instants) add_buckets(strand, contacts);
    if (plan_.layout_ == ContactPlan::Layout::spells) add_runs(strand, contacts);
    return strand;
  }

  // A bucket has a few contacts, or where weights are small, a fraction of a candidate.
  void add_buckets(Strand& strand, std::span<const Gathered> contacts) {
    const std::uint64_t last = plan_.record_steps_;
    const double buckets = strand.size * std::min(0.25, 8 * strand.ceiling);
    while (static_cast<double>(last >> strand.shift) > buckets) ++strand.shift;
    strand.index = static_cast<std::uint32_t>(plan_.buckets_.size());
    std::uint32_t place = 0;
    for (std::uint64_t bucket = 0; bucket <= (last >> strand.shift) + 1; ++bucket) {
      while (place < strand.size && contacts[place].contact.step < bucket << strand.shift) ++place;
      plan_.buckets_.push_back(place);
    }
  }

  void add_runs(Strand& strand, std::span<const Gathered> contacts) {
    std::vector<ContactPlan::Run>& runs = plan_.runs_;
    const auto first = static_cast<std::uint32_t>(runs.size());
    std::uint64_t slots = 0;
    for (std::uint32_t place = 0; place < strand.size; ++place) {
      const std::uint32_t step = contacts[place].contact.step;
      if (place == 0 || runs.back().step != step) {
        runs.push_back({slots, step, step + contacts[place].length, strand.first + place, 0});
      }
      ++runs.back().size;
      slots += contacts[place].length;
    }
    strand.runs_end = static_cast<std::uint32_t>(runs.size());
    runs.push_back({slots, 0, 0, strand.first + strand.size, 0});

    // A bucket has a few runs, so a search reads little memory.
    const std::uint64_t last = (strand.runs_end - first) / 2;
    while (std::uint64_t{plan_.record_steps_} >> strand.shift > last) ++strand.shift;
    while (slots >> strand.slot_shift > last) ++strand.slot_shift;
    strand.index = static_cast<std::uint32_t>(plan_.buckets_.size());
    std::uint32_t by_step = first;
    std::uint32_t by_slot = first;
    for (std::uint64_t bucket = 0; bucket <= last + 1; ++bucket) {
      while (by_step < strand.runs_end && runs[by_step].end <= bucket << strand.shift) ++by_step;
      while (by_slot < strand.runs_end && runs[by_slot].first_slot <= bucket << strand.slot_shift) {
        ++by_slot;
      }
      plan_.buckets_.insert(plan_.buckets_.end(), {by_step, by_slot});
    }
  }

  ContactPlan& plan_;
  std::span<const Snapshot> snapshots_;
  Node Link::*own_end_;
  Node Link::*partner_;
  bool has_layers_ = false;
  std::size_t all_contacts_ = 0;
  std::uint32_t placed_ = 0;
  std::vector<Gathered> own_;
};

ContactPlan::ContactPlan(const Model& model, Direction direction, const Monitor& monitor)
    : model_(&model), has_calendar_(!model.calendar.days.empty()) {
  const Calendar& calendar = model.calendar;
  const std::size_t steps = calendar.days.empty()
                                ? std::min(model.period, model.steps)
                                : std::ranges::max(calendar.days) * calendar.day_steps;
  record_steps_ = static_cast<std::uint32_t>(std::clamp<std::size_t>(steps, 1, 0x7fffffff));
  repeats_ = calendar.days.empty() && model.period < model.steps;
  const std::span<const Snapshot> played(
      model.snapshots.begin(),
      std::ranges::lower_bound(model.snapshots, record_steps_, {}, &Snapshot::step));
  const bool is_constant = calendar.days.empty() && played.size() == 1 && played[0].step == 0 &&
                           played[0].length >= record_steps_;
  const bool lasts = std::ranges::any_of(played, [](const auto& one) { return one.length > 1; });
  layout_ = is_constant ? Layout::constant : lasts ? Layout::spells : Layout::instants;
  ContactPlanner(*this, played, direction).lay_out(model.nodes(), model.nodes(), monitor);
}

ContactPlan::ContactPlan(std::span<const double> weights) {
  Snapshot snapshot;
  for (Node node = 0; node < weights.size(); ++node) {
    if (weights[node] > 0) snapshot.links.push_back({0, node, weights[node]});
  }
  ContactPlanner(*this, {&snapshot, 1}, Direction::outward).lay_out(1, weights.size(), {});
}

bool ContactPlan::has_contacts_of(const ContactPlan& other) const {
  return contacts_ == other.contacts_ && layers_ == other.layers_ &&
         std::ranges::equal(strands_, other.strands_, [](const Strand& one, const Strand& twin) {
           return one.first == twin.first && one.size == twin.size && one.next == twin.next;
         });
}

ContactPlan::Stretch ContactPlan::day_at(std::uint32_t from, std::uint32_t to) const {
  const Playback day = model_->playback_at(from);
  return {
      static_cast<std::int64_t>(day.first) - static_cast<std::int64_t>(day.recorded.value_or(0)),
      from, static_cast<std::uint32_t>(std::min<std::size_t>(to, day.end)),
      day.recorded.has_value()};
}

std::uint32_t ContactPlan::first_contact(const Strand& strand, std::size_t step) const {
  const auto recorded = static_cast<std::uint32_t>(step);
  if (layout_ == Layout::constant) return strand.first;
  if (layout_ == Layout::spells) return Spells{*this, strand}.run_at(recorded).first;
  return strand.first + static_cast<std::uint32_t>(Instants{*this, strand}.seek(recorded, 0).low);
}

}  // namespace transnn::sampling
