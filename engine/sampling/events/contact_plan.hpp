// Each node's contacts in the order of time, laid out so that those which succeed can be drawn
// without a look at the others.
//
// A slot is one contact at one step. A node's slots are numbered in the order of time, and each is
// a candidate with one chance, independently. So the gaps between the candidates are geometric, and
// a jump costs the same however many steps it spans. The caller thins the candidates, where a
// contact's own chance is lower.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "sampling/events/draws.hpp"
#include "sampling/events/packed_contacts.hpp"
#include "transnn/model.hpp"
#include "transnn/monitor.hpp"

namespace transnn::sampling {

/// Contacts of one node whose weights are alike, so that few candidates are thinned away. Most
/// nodes have one strand, and a node's first has the node's own number.
struct Strand {
  /// The largest weight.
  double ceiling = 0;
  /// Its contacts are [first, first + size).
  std::uint32_t first = 0;
  std::uint32_t size = 0;
  /// The node's next strand, or 0.
  std::uint32_t next = 0;
  /// Where its buckets begin, and where contacts last, the place of the run after its last.
  std::uint32_t index = 0;
  std::uint32_t runs_end = 0;
  /// A bucket spans 2^shift steps, or 2^slot_shift slots.
  std::uint8_t shift = 0;
  std::uint8_t slot_shift = 0;
  /// Whether every weight is the ceiling.
  bool is_even = true;

  /// A long stay draws about so many candidates at a time, which bounds their memory.
  std::int64_t portion() const { return std::max(size, 16U); }
};

class ContactPlan {
 public:
  enum class Direction : std::uint8_t { outward, inward };

  /// `model` must outlive the plan. With `inward`, a node has the links into it, and their sources
  /// are the partners.
  ContactPlan(const Model& model, Direction direction, const Monitor& monitor);
  /// Node 0 has a contact with each node at every step, of that node's weight.
  explicit ContactPlan(std::span<const double> weights);

  const Strand& strand(std::uint32_t place) const { return strands_[place]; }
  Node partner(std::uint32_t contact) const { return contacts_[contact].partner; }
  double weight(const Strand& strand, std::uint32_t contact) const {
    return strand.is_even ? strand.ceiling : weights_[contact];
  }
  /// The strand of one of the node's contacts.
  const Strand& strand_of(Node node, std::uint32_t contact) const {
    const Strand* own = &strands_[node];
    while (contact - own->first >= own->size) own = &strands_[own->next];
    return *own;
  }
  std::uint8_t layer(std::uint32_t contact) const { return layers_.empty() ? 0 : layers_[contact]; }
  /// Fetches what a draw for the node from this step on is likely to read first.
  [[gnu::always_inline]] void prefetch(Node node, std::uint32_t step) const {
    const Strand& own = strands_[node];
    if (layout_ == Layout::constant) __builtin_prefetch(contacts_.reader().address(own.first));
    if (layout_ == Layout::instants && step < record_steps_) {
      __builtin_prefetch(&buckets_[own.index + (step >> own.shift)]);
    }
  }
  /// Whether the two give each node the same partners, at the same steps and in the same layers.
  bool has_contacts_of(const ContactPlan& other) const;

  /// Calls `visit(place)` for each of the node's strands.
  void for_each_strand(Node node, auto visit) const {
    std::uint32_t place = node;
    do {
      visit(place);
    } while ((place = strands_[place].next) != 0);
  }

  /// Calls `visit(step, contact, partner, counts)` for the candidates in the steps [from, to), in
  /// order, and with `counts` false for a few before and after them. `scale` is the `failure_scale`
  /// of their chance. Each lowers `allowance`, and the step in which that reaches 0 is the last.
  /// Returns the step after the last.
  [[gnu::always_inline]] std::uint32_t draw(const Strand& strand, std::uint32_t from,
                                            std::uint32_t to, double scale, Draws& draws,
                                            std::int64_t& allowance, auto visit) const {
    if (layout_ == Layout::constant) {
      const PackedContacts::Reader contacts = contacts_.reader();
      std::uint64_t end = std::uint64_t{to - from} * strand.size;
      for (std::uint64_t slot = 0; (slot += draws.failures(scale)) < end; ++slot) {
        const auto age = static_cast<std::uint32_t>(slot / strand.size);
        const auto contact = strand.first + static_cast<std::uint32_t>(slot % strand.size);
        visit(from + age, contact, contacts[contact].partner, true);
        if (--allowance == 0) [[unlikely]] {
          to = from + age + 1;
          end = std::uint64_t{age + 1} * strand.size;
        }
      }
      return to;
    }
    while (from < to && allowance > 0) {
      const Stretch stretch = stretch_at(from, to);
      from = !stretch.has_contacts ? stretch.end
             : layout_ == Layout::instants
                 ? jump(Instants{*this, strand}, stretch, scale, draws, allowance, visit)
                 : jump(Spells{*this, strand}, stretch, scale, draws, allowance, visit);
    }
    return from;
  }

  /// Calls `visit(contact)` at least once for each of the strand's contacts that acts in one of the
  /// steps [from, to), and for no other.
  void for_each_contact(const Strand& strand, std::size_t from, std::size_t to, auto visit) const {
    for (from = std::max(from, to - std::min(to, model_->period)); from < to;) {
      const Playback playback = model_->playback_at(from);
      const std::size_t end = std::min(to, playback.end);
      if (playback.recorded) {
        const std::size_t shift = *playback.recorded - playback.first;
        for (std::uint32_t contact = first_contact(strand, from + shift);
             contact < strand.first + strand.size && contacts_[contact].step < end + shift;
             ++contact) {
          visit(contact);
        }
      }
      from = end;
    }
  }

 private:
  friend class ContactPlanner;

  enum class Layout : std::uint8_t {
    constant,  ///< Every contact acts at every step.
    instants,  ///< Every contact acts at one step of the record.
    spells,    ///< Contacts last.
  };

  /// A strand's contacts in one snapshot. An empty run follows a strand's last.
  struct Run {
    std::uint64_t first_slot;
    std::uint32_t step;
    std::uint32_t end;
    std::uint32_t first;
    std::uint32_t size;
  };

  /// The steps [first, end), where the step `origin` would play the record's step 0. Without a
  /// calendar they may pass its end, and then it starts over.
  struct Stretch {
    std::int64_t origin;
    std::uint32_t first;
    std::uint32_t end;
    bool has_contacts = true;
  };

  struct Slot {
    std::uint32_t step;
    std::uint32_t contact;
    Node partner;
  };

  /// The first slot that is not before some step is one of these, or lies between them.
  struct Bracket {
    std::uint64_t low;
    std::uint64_t high;
  };

  // Two numberings of a strand's slots in one pass through the record. A bracket is at most `slack`
  // wide. A few needless candidates cost less than a search would, so as a rule a bucket will do.
  struct Instants {
    const ContactPlan& plan;
    const Strand& strand;
    PackedContacts::Reader contacts = plan.contacts_.reader();

    std::uint64_t slots() const { return strand.size; }
    Bracket seek(std::uint32_t step, std::uint64_t slack) const {
      const std::uint32_t* bucket = &plan.buckets_[strand.index + (step >> strand.shift)];
      Bracket found = {bucket[0], bucket[1]};
      while (found.high - found.low > slack) {
        const std::uint64_t middle = (found.low + found.high) / 2;
        found =
            at(middle).step < step ? Bracket{middle + 1, found.high} : Bracket{found.low, middle};
      }
      return found;
    }
    Slot at(std::uint64_t slot) const {
      const auto contact = strand.first + static_cast<std::uint32_t>(slot);
      const auto [step, partner] = contacts[contact];
      return {step, contact, partner};
    }
  };

  struct Spells {
    const ContactPlan& plan;
    const Strand& strand;

    /// The first run whose `member` exceeds the value, which lies in the bucket at this place.
    const Run* run_after(std::uint64_t value, auto member, std::size_t place) const {
      const std::uint32_t* bucket = &plan.buckets_[strand.index + place];
      const Run* runs = plan.runs_.data();
      return std::ranges::upper_bound(runs + bucket[0], runs + bucket[2], value, {}, member);
    }
    const Run& run_at(std::uint64_t step) const {
      return *run_after(step, &Run::end, 2 * (step >> strand.shift));
    }
    std::uint64_t slots() const { return plan.runs_[strand.runs_end].first_slot; }
    Bracket seek(std::uint32_t step, std::uint64_t) const {
      const Run& run = run_at(step);
      const auto slot = run.first_slot + std::uint64_t{step - std::min(step, run.step)} * run.size;
      return {slot, slot};
    }
    Slot at(std::uint64_t slot) const {
      const Run& run = run_after(slot, &Run::first_slot, 2 * (slot >> strand.slot_shift) + 1)[-1];
      slot -= run.first_slot;
      const auto contact = run.first + static_cast<std::uint32_t>(slot % run.size);
      return {run.step + static_cast<std::uint32_t>(slot / run.size), contact,
              plan.partner(contact)};
    }
  };

  Stretch stretch_at(std::uint32_t from, std::uint32_t to) const {
    if (has_calendar_) return day_at(from, to);
    return {from - (repeats_ ? from % record_steps_ : from), from, to};
  }
  Stretch day_at(std::uint32_t from, std::uint32_t to) const;

  [[gnu::always_inline]] std::uint32_t jump(auto numbering, Stretch stretch, double scale,
                                            Draws& draws, std::int64_t& allowance,
                                            auto& visit) const {
    std::int64_t origin = stretch.origin;
    const std::uint32_t first = stretch.first;
    std::uint32_t end = stretch.end;
    const std::uint64_t slots = numbering.slots();
    const auto slack = static_cast<std::uint32_t>(std::min(16 + 4 * scale, 1e9));
    const auto slot_after = [&](std::int64_t step) {
      const auto recorded = static_cast<std::uint32_t>(step);
      if (!repeats_) return numbering.seek(recorded, slack).high;
      return recorded / record_steps_ * slots +
             numbering.seek(recorded % record_steps_, slack).high;
    };
    std::uint64_t limit = slot_after(end - origin);
    for (std::uint64_t slot = numbering.seek(static_cast<std::uint32_t>(first - origin), slack).low;
         (slot += draws.failures(scale)) < limit; ++slot) {
      if (slot >= slots) {
        origin += static_cast<std::int64_t>(slot / slots * record_steps_);
        limit -= slot - slot % slots;
        slot %= slots;
      }
      const auto [recorded, contact, partner] = numbering.at(slot);
      const auto step = static_cast<std::uint32_t>(origin + recorded);
      visit(step, contact, partner, step - first < end - first);
      if (--allowance == 0 && origin + recorded < end) [[unlikely]] {
        end = static_cast<std::uint32_t>(std::max<std::int64_t>(origin + recorded, first) + 1);
        limit = slot_after(end - origin);
      }
    }
    return end;
  }

  /// The first of the strand's contacts that is not over at this step of the record.
  std::uint32_t first_contact(const Strand& strand, std::size_t step) const;

  const Model* model_ = nullptr;
  Layout layout_ = Layout::constant;
  /// The steps of the record that are ever played.
  std::uint32_t record_steps_ = 1;
  bool has_calendar_ = false;
  /// Whether the record starts over within the run, without a calendar.
  bool repeats_ = false;
  std::vector<Strand> strands_;
  PackedContacts contacts_;
  // For each contact. Each is empty where it would tell nothing.
  std::vector<double> weights_;
  std::vector<std::uint8_t> layers_;
  /// For each strand, each bucket's first contact within it, and then its size. Where contacts
  /// last: by turns for a bucket of steps and one of slots, the first run that a search may find.
  std::vector<std::uint32_t> buckets_;
  std::vector<Run> runs_;
};

}  // namespace transnn::sampling
