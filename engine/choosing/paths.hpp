// Whether one node infects another is a matter of paths of successful contacts. These are the
// draws of such paths, which the searches make only as they meet them.
#pragma once

#include <string>

#include "sampling/events/plan_draws.hpp"
#include "transnn/features.hpp"
#include "transnn/intervals.hpp"

namespace transnn::choosing {

using sampling::ContactPlan;
using sampling::Covering;
using sampling::Draws;
using sampling::EventPlan;
using sampling::EventQueue;
using sampling::never;
using sampling::nobody;
using sampling::open_fraction;
using sampling::subkey;

/// No two of these share a draw, and none shares one with a sampler.
enum class Stage : std::uint8_t { pilot, spreaders, passes, race, judging };

inline std::uint64_t stage_key(std::uint64_t seed, Stage stage) {
  return sampling::step_key(seed, sampling::Purpose::events, static_cast<std::uint64_t>(stage), 1)
      .state;
}

/// Seconds for a unit of work, which is a contact that is drawn or an event that is taken.
inline double work_seconds(const Model& model) { return model.nodes() > 30'000 ? 60e-9 : 30e-9; }

/// Empty if a node is infected exactly where a path leads to it, so that a further contact never
/// spares anybody. Otherwise it is a clause. docs/appendix/proofs.md has the argument.
std::string why_paths_fail(const Model& model);

/// Whether every step has the same links and factors.
bool is_timeless(const Model& model);

/// Calls `visit(state, since, until, key)` for each stay of a node that enters one of `branches`,
/// until that returns false. The same key gives the same course.
[[gnu::always_inline]] inline void walk_course(const EventPlan& plan, Node node,
                                               std::span<const Branch> branches,
                                               std::uint32_t since, std::uint64_t key,
                                               std::uint64_t& work, auto visit) {
  for (; since != never; key = subkey(key, 0)) {
    Draws draws(key);
    const State state = sampling::draw_branch(branches, draws);
    const std::uint32_t until =
        sampling::draw_period_end(plan, plan.states[state], node, since, draws, work);
    if (!visit(state, since, until, key)) return;
    since = until;
    branches = plan.states[state].next;
  }
}

/// `failure_scale`, which as a rule is asked for the same chance again.
class LastScale {
 public:
  double operator()(double chance) {
    if (chance != chance_) scale_ = sampling::failure_scale(chance_ = chance);
    return scale_;
  }

 private:
  double chance_ = 1;
  double scale_ = 0;
};

/// Draws the contacts that succeed with a node in S, under the measures that fire at a fixed step.
class Successes {
 public:
  enum class Way : std::uint8_t { outward, inward, from_outside };

  /// The plan must outlive it.
  explicit Successes(const EventPlan& plan)
      : plan_(&plan),
        susceptibility_(plan.states[plan.compartments.first_state].susceptibility),
        covering_(plan.measures) {}

  /// Draws who complies, for a new sample.
  void start(std::uint64_t key) { covering_.start(key); }

  /// Calls `visit(step, partner, word)` for the node's successes in the steps [from, to). `word` is
  /// uniform. With the same key and `from`, an earlier `to` gives the first of the same successes.
  void draw(Way way, Node node, std::uint32_t from, std::uint32_t to, double infectivity,
            std::uint64_t key, std::uint64_t& work, auto visit) {
    const sampling::Route& route = way == Way::from_outside ? plan_->outside : plan_->links;
    const ContactPlan& contacts = *route.contacts;
    contacts.for_each_strand(node, [&](std::uint32_t place) {
      const sampling::Strand& strand = contacts.strand(place);
      Draws draws(subkey(key, nobody, place));
      for (std::uint32_t next = from; next < to;) {
        const sampling::StepFactors::Phase phase = route.step_factors.phase_at(next);
        const double chance =
            std::min(1.0, strand.ceiling * phase.ceiling * infectivity * route.most_factor);
        const auto thin = [&](std::uint32_t step, std::uint32_t contact, Node partner,
                              bool counts) {
          ++work;
          if (!counts) return;
          double own = contacts.weight(strand, contact) * route.step_factors.at(step) *
                       infectivity * susceptibility_;
          if (!plan_->measures.each.empty()) {
            const Node source = way == Way::outward ? node : way == Way::inward ? partner : nobody;
            own *= covering_.factor(source, way == Way::inward ? node : partner,
                                    contacts.layer(contact), step);
          }
          const std::uint64_t word = subkey(key, step + 1, contact);
          if (open_fraction(word) * chance < own) visit(step, partner, subkey(word, 0));
        };
        std::int64_t allowance = std::numeric_limits<std::int64_t>::max();
        next = contacts.draw(strand, next, std::min(to, phase.end), scale_(chance), draws,
                             allowance, thin);
      }
    });
  }

 private:
  const EventPlan* plan_;
  double susceptibility_;
  Covering covering_;
  LastScale scale_;
};

}  // namespace transnn::choosing
