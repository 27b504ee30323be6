// Moves one span's nodes through the states of dense/table_plan.hpp. A lane is in one state, so all
// the periods of a node share their fair rows.
#if defined(TRANSNN_TABLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRANSNN_TABLE_INL
#undef TRANSNN_TABLE_INL
#else
#define TRANSNN_TABLE_INL
#endif

#include "sampling/dense/simd/lookup-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace transnn::sampling::HWY_NAMESPACE {

/// `Digits` is at least the plan's `code_digits`.
template <std::size_t Digits>
class TableMoves {
 public:
  /// The span's rows of `next_infected` hold its hits, or at the start its first cases.
  static HWY_NOINLINE void move(const DenseStep& step, const TablePlan& plan, std::size_t span,
                                Workspace& workspace, Random& random, LaneTotals& totals) {
    TableMoves moves(step, plan, workspace, random, totals);
    const SpanNodes nodes(span, step.plan.model.nodes());
    for (std::size_t first = nodes.first; first < nodes.last; first += period_batch) {
      const std::size_t last = std::min(first + period_batch, nodes.last);
      if (!step.is_start) moves.draw_endings(first, last);
      for (std::size_t node = first; node < last; ++node) moves.move_node(node);
    }
  }

 private:
  using Exit = TablePlan::Exit;

  HWY_INLINE TableMoves(const DenseStep& step, const TablePlan& plan, Workspace& workspace,
                        Random& random, LaneTotals& totals)
      : step_(step),
        plan_(plan),
        ages_(step.ages),
        shares_(workspace.shares),
        random_(random),
        totals_(totals) {
    Planes& state = step.state;
    const auto rows_of = [](Plane& plane) { return plane.empty() ? nullptr : plane.data(); };
    planes_ = {rows_of(state.infected), rows_of(state.immune), rows_of(state.exposed)};
    for (std::size_t rank = 0; rank < state.ranks.size(); ++rank) {
      planes_[compartment_digits + rank] = state.ranks[rank].data();
    }
    shares_.resize(plan.shares.size());
    for (BernoulliSupply& supply : shares_) supply.left = 0;
  }

  HWY_INLINE const BitRow& code_row(std::size_t node, std::size_t digit) const {
    return planes_[digit] != nullptr ? planes_[digit][node] : no_lanes;
  }

  HWY_INLINE Bits lanes_in(const Exit& exit, std::size_t node) const {
    Bits lanes = all_if(true);
    HWY_UNROLL(8)
    for (std::size_t digit = 0; digit < Digits; ++digit) {
      lanes = without(lanes, toggled(code_row(node, digit), repeated(exit.code[digit])));
    }
    return lanes;
  }

  HWY_INLINE void draw_endings(std::size_t first, std::size_t last) {
    for (std::size_t node = first; node < last; ++node) look_up_endings(node);
    const std::size_t count = random_.draw_count(plan_.events);
    const EventNumbers<std::uint64_t> events(random_, count);
    for (std::size_t index = 0; index < count; ++index) {
      // The low 15 bits place the event, and move the comparison with probability 2^-49.
      const SpareLane lane(events[index]);
      const std::size_t node = first + events[index] / block_lanes % period_batch;
      if (node >= last) continue;
      std::size_t code = 0;
      for (std::size_t digit = Digits; digit-- > 0;) {
        code = 2 * code + lane.bit_of(code_row(node, digit));
      }
      if (plan_.exit_after[code] == 0) continue;
      const std::size_t age = ages_.of(node_lane(node, events[index] % block_lanes));
      const std::vector<double>& endings = plan_.exits[plan_.exit_after[code] - 1].endings;
      const double chance = age < endings.size() ? endings[age] : 0;
      lane.redraw(ends_[node % period_batch], chance, numerator_of(chance, least_cells),
                  least_cells);
    }
  }

  /// Each run of ages that some lane has takes a lookup, and two of those go together, with one
  /// more digit to tell them apart. All meet the same fair rows, however many there are.
  HWY_NOINLINE void look_up_endings(std::size_t node) {
    BitRow& ends = ends_[node % period_batch];
    all_if(false).write(ends);
    // The digits of the age, and then the lanes of the second and of the first run.
    BitRow index[most_width + 1];
    for (std::size_t digit = 0; digit < Ages::young_digits; ++digit) {
      Bits(ages_.young[node][digit]).write(index[digit]);
    }
    const Lookup* runs[2];
    std::size_t waiting = 0;
    const auto draw = [&](FairRows& fair) HWY_ATTR {
      BitRow result;
      Bits lanes = index[most_width];
      if (waiting == 1) {
        look_up<most_width - 1, 0>(*runs[0], {index}, nullptr, functions_, fair, &result);
      } else {
        look_up<most_width, 0>(joined(*runs[0], *runs[1]), {index}, nullptr, functions_, fair,
                               &result);
        lanes = any(lanes, index[most_width - 1]);
      }
      any(ends, both(lanes, result)).write(ends);
    };
    const std::size_t old_digits = ages_.old_digits[node];
    for (const Exit& exit : plan_.exits) {
      const std::size_t reached = std::min(exit.lookups.size(), std::size_t{1} << old_digits);
      for (std::size_t run = 0; run < reached; ++run) {
        Bits lanes = lanes_in(exit, node);
        for (std::size_t digit = 0; digit < old_digits; ++digit) {
          lanes =
              without(lanes, toggled(ages_.old_row(node, digit), all_if((run >> digit & 1) != 0)));
        }
        if (is_empty(lanes)) continue;
        if (waiting == 2) {
          FairRows same_rows = random_.rows;
          draw(same_rows);
          waiting = 0;
        }
        lanes.write(index[most_width - waiting]);
        runs[waiting++] = &exit.lookups[run];
      }
    }
    if (waiting == 0) return random_.rows.skip<lookup_depth>();
    draw(random_.rows);
  }

  HWY_NOINLINE void move_node(std::size_t node) {
    Bits code[Digits];
    HWY_UNROLL(8)
    for (std::size_t digit = 0; digit < Digits; ++digit) code[digit] = code_row(node, digit);
    BitRow& next_infected = step_.next_infected[node];
    Bits caught = all_if(false);
    Bits aging = all_if(false);
    std::uint32_t cases = 0;
    for (const Exit& exit : step_.is_start ? std::span(&plan_.start, 1) : std::span(plan_.exits)) {
      const Bits in_state = lanes_in(exit, node);
      const bool is_open = exit.endings.empty();
      Bits left = both(in_state, is_open ? next_infected : ends_[node % period_batch]);
      if (is_open) caught = any(caught, left);
      if (exit.counts_age) aging = any(aging, without(in_state, left));
      for (const TablePlan::Route& route : exit.routes) {
        Bits lanes = left;
        if (route.share) {
          lanes = both(left, take(shares_[*route.share], plan_.shares[*route.share], random_));
          left = without(left, lanes);
        }
        HWY_UNROLL(8)
        for (std::size_t digit = 0; digit < Digits; ++digit) {
          code[digit] = toggled(code[digit], both(lanes, repeated(route.toggles[digit])));
        }
        const std::uint32_t count = count_lanes(lanes);
        totals_.state_changes[exit.state] -= count;
        totals_.state_changes[route.to] += count;
        cases += is_open ? count : 0;
        if (route.toggles[1] != 0) {
          totals_.immune_change += exit.code[1] != 0 ? -std::int64_t{count} : count;
        }
      }
    }
    code[0].write(next_infected);
    HWY_UNROLL(8)
    for (std::size_t digit = 1; digit < Digits; ++digit) {
      if (planes_[digit] != nullptr) code[digit].write(planes_[digit][node]);
    }
    count_ages(node, aging);
    note_cases(node, caught, cases);
  }

  /// These lanes grow a step older, and the others go back to 0.
  HWY_INLINE void count_ages(std::size_t node, const Bits& aging) {
    Bits carry = aging;
    const auto add = [&](BitRow& row) HWY_ATTR {
      const Bits before = both(row, aging);
      toggled(before, carry).write(row);
      carry = both(carry, before);
    };
    for (BitRow& row : ages_.young[node]) add(row);
    std::uint8_t& old_digits = ages_.old_digits[node];
    std::size_t digits = 0;
    for (; digits < old_digits || !is_empty(carry); ++digits) add(ages_.old_row(node, digits));
    while (digits > 0 && is_empty(ages_.old_row(node, digits - 1))) --digits;
    old_digits = static_cast<std::uint8_t>(digits);
  }

  HWY_INLINE void note_cases(std::size_t node, const Bits& caught, std::uint32_t cases) {
    if (!step_.is_start) {
      totals_.incidence += cases;
      any(totals_.has_spread, caught).write(totals_.has_spread);
    }
    if (step_.state.ever.empty()) return;
    BitRow& ever = step_.state.ever[node];
    if (!step_.first_infections.empty()) {
      std::uint16_t& first = step_.first_infections[node];
      first = static_cast<std::uint16_t>(first + count_lanes(without(caught, ever)));
    }
    any(ever, caught).write(ever);
  }

  TwoRowFunctions functions_;
  /// For each node of a batch, the lanes in which a period ends.
  BitRow ends_[period_batch];
  std::array<BitRow*, most_code_digits> planes_{};
  const DenseStep& step_;
  const TablePlan& plan_;
  Ages& ages_;
  std::vector<BernoulliSupply>& shares_;
  Random& random_;
  LaneTotals& totals_;
};

}  // namespace transnn::sampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
