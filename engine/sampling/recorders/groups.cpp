// For each group and step, the sum and the sum of squares, over trajectories, of its number
// infected and of its number ever infected. It keeps how those change from row to row, so that its
// time follows the changes of state. Only a dense step counts every node, for all lanes at once.
#include <bit>

#include "sampling/counters.hpp"
#include "sampling/recorders/requested.hpp"

namespace transnn::sampling {
namespace {

/// A count for each lane, as the rows of its binary digits.
using CountDigits = std::vector<BitRow>;

[[gnu::always_inline]] inline BitRow carry_of(BitRow& digit, const BitRow& a, const BitRow& b) {
  BitRow carry;
  for (std::size_t word = 0; word < row_words; ++word) {
    const std::uint32_t odd = a.words[word] ^ b.words[word];
    carry.words[word] = (a.words[word] & b.words[word]) | (odd & digit.words[word]);
    digit.words[word] ^= odd;
  }
  return carry;
}

/// Counts in each lane the members that the plane has, by full adders. Each round leaves one digit,
/// and carries that the next round adds up.
TRANSNN_LANE_LOOP void count_members(std::span<const BitRow> plane, std::span<const Node> members,
                                     Plane& carries, CountDigits& digits) {
  digits.clear();
  for (std::size_t left = members.size(); left > 0; left /= 2) {
    const bool is_first = digits.empty();
    const auto row = [&](std::size_t place) -> const BitRow& {
      return is_first ? plane[members[place]] : carries[place];
    };
    BitRow digit = left % 2 != 0 ? row(left - 1) : no_lanes;
    for (std::size_t adder = 0; adder < left / 2; ++adder) {
      carries[adder] = carry_of(digit, row(2 * adder), row(2 * adder + 1));
    }
    digits.push_back(digit);
  }
}

struct Sums {
  std::uint64_t counts = 0;
  std::uint64_t squares = 0;
};

/// A square is a sum over pairs of digits, so both sums need only the bits of rows to be counted.
TRANSNN_LANE_LOOP Sums sums_over_lanes(const CountDigits& digits) {
  using Words = std::array<std::uint64_t, row_words / 2>;
  Sums sums;
  for (std::size_t high = 0; high < digits.size(); ++high) {
    const auto a = std::bit_cast<Words>(digits[high].words);
    for (std::size_t low = 0; low <= high; ++low) {
      const auto b = std::bit_cast<Words>(digits[low].words);
      std::uint64_t both = 0;
      for (std::size_t word = 0; word < a.size(); ++word) {
        both += static_cast<std::uint64_t>(std::popcount(a[word] & b[word]));
      }
      sums.squares += both << (high + low + (low < high ? 1 : 0));
      if (low == high) sums.counts += both << high;
    }
  }
  return sums;
}

class GroupRecorder final : public Recorder {
 public:
  GroupRecorder(const Model& model, const SamplerSettings& settings)
      : Recorder({.start = true, .later_steps = true}),
        groups_(settings.recorded.groups),
        kept_{model.steps, settings.resolution},
        next_row_(kept_),
        compartments_(model) {
    for (Node node = 0; node < groups_.size(); ++node) {
      if (groups_[node] == no_group) continue;
      members_.resize(std::max<std::size_t>(members_.size(), groups_[node] + 1));
      members_[groups_[node]].push_back(node);
    }
    block_.resize(2 * members_.size());
    changes_ = SumTable(kept_.rows(), 2 * block_.size());
  }

  void begin() override {
    std::ranges::fill(block_, Sums{});
    planes_ = {};
    has_counts_ = false;
  }

  void record(const StepView& view) override {
    const InfectedNodes& nodes = view.infected;
    const std::uint32_t row = next_row_(view.step);
    if (!nodes.plane.empty()) {
      if (std::exchange(has_counts_, false)) sum_up_counts();
      planes_ = {nodes.plane, nodes.ever};
      planes_row_ = row;
      if (kept_.keeps(view.step)) count_planes();
      return;
    }
    if (!std::exchange(has_counts_, true)) {
      counts_.assign(block_.size() * block_lanes, 0);
      count_planes();
    }
    const auto move_all = [&](std::span<const NodeLane> entries, Kind kind, std::uint32_t gain) {
      for (const NodeLane entry : entries)
        move(node_of(entry), kind, gain, row, lane_of(entry), block_lanes);
    };
    move_all(nodes.left, now, ~0U);
    move_all(nodes.joined, now, 1);
    move_all(nodes.first_infections, ever, 1);
  }

  void finish(Lanes, const LaneTotals&) override {
    if (!has_counts_) count_planes();
  }

  void record_history(const History& history) override {
    counts_.resize(block_.size());
    for (const Change& change : history.changes) {
      const std::uint32_t row = next_row_(change.step);
      move(change.node, now, static_cast<std::uint32_t>(compartments_.rise(change)), row);
      move(change.node, ever, change.is_first_infection ? 1 : 0, row);
    }
    if (counts_.size() < 16 * history.changes.size()) return counts_.clear();
    for (const Change& change : history.changes) {
      const std::size_t group = groups_[change.node];
      if (group != no_group) counts_[2 * group + now] = counts_[2 * group + ever] = 0;
    }
  }

  // A fall wraps round modulo 2^64, which the running sum undoes.
  void write(std::uint64_t, Counters& out) override {
    for (std::size_t row = 1; row < changes_.rows; ++row) {
      add_to(changes_.row(row), changes_.row(row - 1));
    }
    put(out, counters::groups, std::move(changes_));
  }

 private:
  /// A group has a tally of each kind, at twice its number plus this.
  enum Kind : std::size_t { now, ever };

  /// `gain` is 1, 0 or -1, modulo 2^32.
  void move(Node node, Kind kind, std::uint32_t gain, std::uint32_t row, std::size_t lane = 0,
            std::size_t lanes = 1) {
    if (groups_[node] == no_group) return;
    const std::size_t tally = 2 * std::size_t{groups_[node]} + kind;
    const std::uint64_t before = counts_[tally * lanes + lane];
    const std::uint64_t after = counts_[tally * lanes + lane] += gain;
    std::uint64_t* changes = &changes_(row, 2 * tally);
    changes[0] += after - before;
    changes[1] += after * after - before * before;
  }

  void sum_up_counts() {
    for (std::size_t tally = 0; tally < block_.size(); ++tally) {
      Sums sums;
      for (const std::uint64_t count :
           std::span(counts_).subspan(tally * block_lanes, block_lanes)) {
        sums = {sums.counts + count, sums.squares + count * count};
      }
      block_[tally] = sums;
    }
  }

  /// Brings `block_`, and `counts_` if they are in use, up to the last dense step.
  void count_planes() {
    if (planes_[now].empty()) return;
    for (std::size_t tally = 0; tally < block_.size(); ++tally) {
      const std::vector<Node>& members = members_[tally / 2];
      if (carries_.size() < members.size() / 2) carries_.resize(members.size() / 2);
      count_members(planes_[tally % 2], members, carries_, digits_);
      const Sums before = std::exchange(block_[tally], sums_over_lanes(digits_));
      changes_(planes_row_, 2 * tally) += block_[tally].counts - before.counts;
      changes_(planes_row_, 2 * tally + 1) += block_[tally].squares - before.squares;
      for (std::size_t place = 0; has_counts_ && place < digits_.size(); ++place) {
        for_each_lane(digits_[place], [&](std::size_t lane) {
          counts_[tally * block_lanes + lane] |= 1U << place;
        });
      }
    }
  }

  const Grouping& groups_;
  KeptSteps kept_;
  NextRow next_row_;
  Compartments compartments_;
  std::vector<std::vector<Node>> members_;
  SumTable changes_;
  /// Each tally's count in each lane while the steps are sparse, or in the one history.
  std::vector<std::uint32_t> counts_;
  bool has_counts_ = false;
  /// While the steps are dense: each tally's sums over the block, as far as they are in `changes_`.
  std::vector<Sums> block_;
  /// The last dense step. It is counted at once only if it has a row.
  std::array<std::span<const BitRow>, 2> planes_{};
  std::uint32_t planes_row_ = 0;
  Plane carries_;
  CountDigits digits_;
};

}  // namespace

std::unique_ptr<Recorder> record_groups(const Model& model, const SamplerSettings& settings) {
  if (settings.recorded.groups.empty()) return nullptr;
  return std::make_unique<GroupRecorder>(model, settings);
}

}  // namespace transnn::sampling
