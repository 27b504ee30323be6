// Who is covered by which measure, in one trajectory.
//
// A cohort is a set of nodes for which a measure's trigger always fires together: a group, the
// nodes of a budget that share a step, or else a single node. So a cohort has one span of steps,
// and a node is covered if its cohort is and it complies.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <queue>
#include <span>
#include <tuple>
#include <vector>

#include "sampling/events/contact_plan.hpp"
#include "sampling/history.hpp"

namespace transnn::sampling {

struct MeasurePlan {
  const Measure* measure = nullptr;
  /// A hash of its name.
  std::uint64_t key = 0;
  // Both are at most T.
  std::uint32_t delay = 0;
  std::uint32_t lasts = 0;
  /// Whether `contacts` acts on every link, and whether a covered node can infect nobody.
  bool acts_on_all = false;
  bool silences = false;
  /// The state that its trigger reads, if any.
  std::optional<State> watched{};
  /// Only for a trigger that counts the nodes of groups. Each group is then a cohort.
  const Grouping* groups = nullptr;
  std::size_t at_least = 0;
  /// For each node. One that is never covered has a last cohort, which never fires.
  std::vector<std::uint32_t> cohort_of{};
  /// The nodes by cohort, and where each cohort begins among them.
  std::vector<Node> members{};
  std::vector<std::uint32_t> firsts{};

  std::uint32_t cohorts() const { return static_cast<std::uint32_t>(firsts.size() - 2); }
};

struct MeasurePlans {
  MeasurePlans() = default;
  /// `outward` has the model's contacts. Throws `Cancelled`.
  MeasurePlans(const Model& model, const std::shared_ptr<const ContactPlan>& outward,
               const Monitor& monitor);

  std::uint32_t steps = 0;
  std::vector<MeasurePlan> each{};
  /// Where contacts are traced: those out of each node, and those into it if they differ.
  std::vector<std::shared_ptr<const ContactPlan>> traced{};

  /// Whether one of them does.
  bool silence = false;

  bool watch(State state) const;
};

class Covering {
 public:
  /// The plans must outlive it.
  explicit Covering(const MeasurePlans& plans);

  /// Starts a trajectory whose measures draw from this key.
  void start(std::uint64_t key);
  /// Shows the triggers a change. At step 0 a node enters its state without leaving one.
  void note(const Change& change);
  /// Shows the triggers those of all the changes so far that are new, up to this step. They must be
  /// complete before it, and no factor of an earlier step is asked for again.
  void note_up_to(std::uint32_t step, std::span<const Change> changes) {
    for (; noted_ < changes.size() && changes[noted_].step <= step; ++noted_) {
      check_before(changes[noted_].step);
      note(changes[noted_]);
    }
  }
  /// Likewise, for changes that are complete at this step too. All its triggers then have fired.
  void advance_to(std::uint32_t step, std::span<const Change> changes) {
    note_up_to(step, changes);
    check_before(step + 1);
  }
  /// The next list of changes begins after those so far.
  void forget_changes() { noted_ = 0; }
  /// Fires a measure whose trigger is a function, for one node.
  void mark(std::size_t measure, Node node, std::uint32_t step) {
    fire(measure, plans_->each[measure].cohort_of[node], step);
  }

  /// The product of the measures' factors at the step that was reached. The source is `nobody` for
  /// an infection from outside.
  double factor(Node source, Node target, std::size_t layer, std::uint32_t step) const;
  /// Whether it is already sure that the node can infect nobody in the steps [from, to).
  bool is_silenced(Node node, std::uint32_t from, std::uint32_t to) const;
  std::span<const Cover> covers() const { return covers_; }
  /// A measure of the effort so far, in contacts and nodes that were looked at.
  std::uint64_t work() const { return work_; }
  std::size_t bytes() const {
    std::size_t sum = sizeof(Covering) + sizeof(Cover) * covers_.size();
    for (const Progress& one : progress_)
      sum += sizeof(Progress) + sizeof(Cohort) * one.cohorts.size();
    return sum;
  }

 private:
  struct Cohort {
    /// It is covered in [first, end), and ignores the trigger before `end`.
    std::uint32_t first = 0;
    std::uint32_t end = 0;
    /// Once it has fired: how many of its nodes comply, and its last place in `covers_`.
    std::uint32_t complying = 0;
    std::uint32_t cover = 0;
    /// What the trigger counts in a group; or under tracing, how often the node has entered.
    std::uint32_t count = 0;
    /// New cases before this step are no longer in the count.
    std::uint32_t counted_from = 0;
  };

  struct NewCase {
    std::uint32_t step;
    std::uint32_t group;
  };

  struct Progress {
    std::uint64_t key = 0;
    std::vector<Cohort> cohorts{};
    /// The cohorts that may have changed.
    std::vector<std::uint32_t> touched{};
    /// Those in a trigger's count that may yet fall out of its span are the ones from `expired` on.
    std::vector<NewCase> new_cases{};
    std::size_t expired = 0;
  };

  /// A step at which to compare a group's count with the threshold, the measure and the group.
  using Check = std::tuple<std::uint32_t, std::uint32_t, std::uint32_t>;

  bool complies(std::size_t measure, Node node) const;
  bool is_covered(std::size_t measure, Node node, std::uint32_t step) const;
  /// `times` is how often it fires in a row, each time as the span before ends.
  void fire(std::size_t measure, std::uint32_t cohort, std::uint32_t step, std::uint32_t times = 1);
  void trace(std::size_t measure, const OnContactEntering& when, const Change& change);
  void count(std::uint32_t measure, const Change& change);
  /// Makes the checks before this step. No count changes until then.
  void check_before(std::uint32_t end) {
    while (!checks_.empty() && std::get<0>(checks_.top()) < end) check_next(end);
  }
  void check_next(std::uint32_t end);

  const MeasurePlans* plans_;
  std::vector<Progress> progress_;
  std::priority_queue<Check, std::vector<Check>, std::greater<>> checks_;
  std::size_t noted_ = 0;
  std::vector<Cover> covers_;
  std::uint64_t work_ = 0;
  /// Working memory: the cohorts that tracing has found.
  std::vector<std::uint32_t> found_;
};

}  // namespace transnn::sampling
