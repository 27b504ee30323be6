#include "transnn/spreaders.hpp"

#include <fmt/format.h>
#include <tbb/enumerable_thread_specific.h>

#include <atomic>
#include <cmath>

#include "base/messages.hpp"
#include "base/parallel.hpp"
#include "choosing/backward.hpp"
#include "choosing/follower.hpp"
#include "model/probability.hpp"
#include "validation/beta.hpp"
#include "validation/betting.hpp"
#include "validation/mean.hpp"

namespace transnn {
namespace choosing {
namespace {

// Of the observations of one node or group. Those that are not added are 0.
struct ScoreSums {
  WideInt squares = 0;
  std::uint64_t sum = 0;
  std::uint64_t most = 0;

  void add(std::uint64_t score) { *this += {WideInt{score} * score, score, score}; }
  void operator+=(const ScoreSums& other) {
    squares += other.squares;
    sum += other.sum;
    most = std::max(most, other.most);
  }

  Estimate mean(double count, Interval possible, double tail) const {
    const double mean = static_cast<double>(sum) / count;
    const double variance = std::max(0.0, static_cast<double>(squares) / count - mean * mean);
    const Interval observed{possible.lower, static_cast<double>(most)};
    return {mean,
            validation::guaranteed_interval({count, mean, variance, observed, possible}, tail)};
  }
};

// The nodes come first, and then the groups.
struct Subjects {
  std::size_t nodes;
  const Grouping& groups;
  std::vector<double> sizes = std::vector<double>(nodes, 1);

  Subjects(const Model& model, const Grouping& of_node) : nodes(model.nodes()), groups(of_node) {
    const auto fits = [&](std::uint32_t group) { return group < nodes || group == no_group; };
    const bool is_sound =
        groups.empty() || (groups.size() == nodes && std::ranges::all_of(groups, fits));
    for (Node node = 0; is_sound && node < nodes; ++node) {
      for_group(node, [&](std::size_t group) {
        sizes.resize(std::max(sizes.size(), group + 1));
        ++sizes[group];
      });
    }
    if (is_sound && std::ranges::count(sizes, 0) == 0) return;
    refuse_key("output.groups", "needs a group for each node, numbered from 0 without gaps");
  }

  void for_group(Node node, auto visit) const {
    if (!groups.empty() && groups[node] != no_group) visit(nodes + groups[node]);
  }

  // `estimate(subject, tail)` gives each.
  Spreaders estimates(double confidence, const Monitor& monitor, auto estimate) const {
    Spreaders all{std::vector<Estimate>(nodes), std::vector<Estimate>(sizes.size() - nodes)};
    for_ranges(sizes.size(), 64, [&](std::size_t first, std::size_t last) {
      for (std::size_t subject = first; subject < last; ++subject) {
        if (subject % 64 == 0) monitor.poll();
        std::vector<Estimate>& kind = subject < nodes ? all.nodes : all.groups;
        kind[subject < nodes ? subject : subject - nodes] =
            estimate(subject, (1 - confidence) / (2 * static_cast<double>(kind.size())));
      }
    });
    return all;
  }
};

// Shares out the trajectories, and adds up the sums of all threads. `make()` gives what a thread
// works with, and `run(worker, sums, first, end)` takes a few trajectories.
std::vector<ScoreSums> sum_scores(std::uint64_t trajectories, std::size_t subjects,
                                  const Monitor& monitor, auto make, auto run) {
  tbb::enumerable_thread_specific<std::pair<decltype(make()), std::vector<ScoreSums>>> workers(
      [&] { return std::pair(make(), std::vector<ScoreSums>(subjects)); });
  const std::uint64_t batch = trajectories / 1024 + 1;
  std::atomic<std::uint64_t> done = 0;
  for_ranges((trajectories + batch - 1) / batch, 1, [&](std::size_t first, std::size_t last) {
    auto& [worker, sums] = workers.local();
    for (; first < last; ++first) {
      const std::uint64_t end = std::min(trajectories, (first + 1) * batch);
      run(worker, sums, first * batch, end);
      monitor.report(static_cast<double>(done += end - first * batch) /
                     static_cast<double>(trajectories));
    }
  });
  std::vector<ScoreSums> total(subjects);
  for (const auto& worker : workers) {
    for (std::size_t subject = 0; subject < subjects; ++subject)
      total[subject] += worker.second[subject];
  }
  return total;
}

Spreaders sample_forward(const EventPlan& plan, const Subjects& subjects,
                         const SpreaderSettings& settings, std::uint64_t each,
                         const Monitor& monitor) {
  const std::uint64_t key = stage_key(settings.seed, Stage::spreaders);
  const auto node_of = [&](std::uint64_t number) {
    return static_cast<Node>(number % subjects.nodes);
  };
  std::vector<ScoreSums> sums = sum_scores(
      each * subjects.nodes, subjects.sizes.size(), monitor,
      [&] { return Follower(plan, key, monitor); },
      [&](Follower& follower, std::vector<ScoreSums>& own, std::uint64_t first, std::uint64_t end) {
        follower.follow(first, end, node_of, [&](std::uint64_t number, std::uint64_t cost) {
          own[node_of(number)].add(cost);
        });
      });
  for (Node node = 0; node < subjects.nodes; ++node) {
    subjects.for_group(node, [&](std::size_t group) { sums[group] += sums[node]; });
  }
  const Interval possible{row_of(plan.model.process).immunity ? 1.0 : 0.0, most_cost(plan.model)};
  return subjects.estimates(settings.confidence, monitor, [&](std::size_t subject, double tail) {
    return sums[subject].mean(static_cast<double>(each) * subjects.sizes[subject], possible, tail);
  });
}

Spreaders search_backward(const BackwardPlan& plan, const Subjects& subjects,
                          const SpreaderSettings& settings, std::uint64_t searches,
                          const Monitor& monitor) {
  const std::uint64_t key = stage_key(settings.seed, Stage::spreaders);
  const std::vector<ScoreSums> sums = sum_scores(
      searches, subjects.sizes.size(), monitor, [&] { return BackwardSearch(plan, monitor); },
      [&](BackwardSearch& search, auto& own, std::uint64_t first, std::uint64_t end) {
        std::vector<std::uint64_t> scores(subjects.sizes.size() - subjects.nodes);
        std::vector<std::size_t> scoring;
        for (; first < end; ++first, scoring.clear()) {
          search.search(subkey(key, first), [&](Node node, std::uint32_t score) {
            own[node].add(score);
            subjects.for_group(node, [&](std::size_t group) {
              if ((scores[group - subjects.nodes] += score) == score) scoring.push_back(group);
            });
          });
          for (const std::size_t group : scoring) {
            own[group].add(std::exchange(scores[group - subjects.nodes], 0));
          }
        }
      });
  std::vector<double> own_costs(sums.size());
  Table<std::uint64_t> hits(1, subjects.nodes);
  for (Node node = 0; node < subjects.nodes; ++node) {
    own_costs[node] = plan.own_cost(node);
    subjects.for_group(node, [&](std::size_t group) { own_costs[group] += own_costs[node]; });
    if (plan.most_score == 1) hits(0, node) = sums[node].sum;
  }
  const CellIntervals binomial(hits, searches, settings.confidence);
  const auto count = static_cast<double>(searches);
  return subjects.estimates(settings.confidence, monitor, [&](std::size_t subject, double tail) {
    const double size = subjects.sizes[subject];
    const ScoreSums& own = sums[subject];
    const auto [mean, interval] =
        subject < subjects.nodes && plan.most_score == 1
            ? Estimate{static_cast<double>(own.sum) / count, binomial(own.sum)}
            : own.mean(count, {0, size * plan.most_score}, tail);
    const auto cost = [&](double score) {
      return std::min((own_costs[subject] + plan.targets * score) / size,
                      most_cost(plan.events.model));
    };
    return Estimate{cost(mean), {cost(interval.lower), cost(interval.upper)}};
  });
}

// One trajectory of either method, from a short trial.
struct Trial {
  double work = 0;
  // Of what it tells of a node's cost, where it stands for all nodes.
  double variance = 0;
  double range = 0;

  // Bernstein's, for so many trajectories.
  double half_width(double trajectories, double log_odds) const {
    return std::sqrt(2 * variance * log_odds / trajectories) + range * log_odds / trajectories;
  }
};

constexpr std::uint64_t most_trials = 512;
constexpr std::uint64_t most_trial_work = 1 << 20;

// Two epidemics from each of some random nodes. It also gives their mean cost.
std::pair<Trial, double> try_forward(const EventPlan& plan, const Monitor& monitor) {
  const std::uint64_t key = stage_key(0, Stage::pilot);
  const auto nodes = static_cast<double>(plan.model.nodes());
  Follower follower(plan, key, monitor);
  std::vector<double> costs;
  while (costs.size() < most_trials && follower.work() < most_trial_work) {
    follower.follow(
        costs.size(), costs.size() + 8,
        [&](std::uint64_t number) {
          return static_cast<Node>(
              sampling::place_among(plan.model.nodes(), subkey(key, number / 2)));
        },
        [&](std::uint64_t, std::uint64_t cost) { costs.push_back(static_cast<double>(cost)); });
  }
  const auto count = static_cast<double>(costs.size());
  Trial trial{static_cast<double>(follower.work()) / count, 0, nodes * most_cost(plan.model)};
  double mean = 0;
  for (std::size_t pair = 0; pair < costs.size(); pair += 2) {
    const double difference = costs[pair] - costs[pair + 1];
    trial.variance += nodes * difference * difference / count;
    mean += (costs[pair] + costs[pair + 1]) / count;
  }
  return {trial, mean};
}

Trial try_backward(const BackwardPlan& plan, double mean_cost, const Monitor& monitor) {
  BackwardSearch search(plan, monitor);
  std::uint64_t count = 0;
  while (count < 8 || (count < most_trials && search.work() < most_trial_work)) {
    search.search(subkey(stage_key(1, Stage::pilot), count++), [](Node, std::uint32_t) {});
  }
  const double range = most_cost(plan.events.model);
  return {static_cast<double>(search.work()) / static_cast<double>(count),
          (mean_cost - 1) * (range - mean_cost), range};
}

}  // namespace
}  // namespace choosing

SpreaderPlan plan_spreaders(const Model& model, const SpreaderSettings& settings,
                            const Monitor& monitor) {
  using namespace choosing;
  require_valid(model);
  validation::require_confidence(settings.confidence);
  const std::uint64_t nodes = model.nodes();
  const EventPlan events(model, monitor);
  auto [trial, mean_cost] = try_forward(events, monitor);
  SpreaderPlan plan{.reason = why_backward_is_invalid(model),
                    .trajectories = settings.trajectories.value_or(100'000)};
  if (plan.reason.empty()) {
    const Trial backward = try_backward(BackwardPlan(model, events, monitor), mean_cost, monitor);
    const auto count = static_cast<double>(plan.trajectories);
    const double log_odds = std::log(2e3 * static_cast<double>(nodes));
    if (plan.trajectories < nodes ||
        backward.half_width(count * trial.work / backward.work, log_odds) <=
            trial.half_width(count, log_odds)) {
      plan.method = SpreaderMethod::backward;
      trial = backward;
    } else {
      plan.reason = "that is cheaper here";
    }
  } else if (!settings.trajectories) {
    plan.trajectories = std::max(plan.trajectories, 10 * nodes);
  }
  if (plan.method == SpreaderMethod::forward) {
    if (plan.trajectories < nodes) {
      refuse_key("sampling.trajectories",
                 fmt::format("is {}, but each of the {} needs epidemics of its own, since {}",
                             plan.trajectories, files::counted(nodes, "node"), plan.reason),
                 {{{{"sampling.trajectories", std::to_string(100 * nodes)}}, "for 100 from each"}});
    }
    plan.trajectories -= plan.trajectories % nodes;
  }
  double links = 0;
  for (const Snapshot& snapshot : model.snapshots)
    links += static_cast<double>(snapshot.links.size());
  const double threads = tbb::this_task_arena::max_concurrency();
  plan.effort = {trial.work * static_cast<double>(plan.trajectories) * work_seconds(model) +
                     50e-6 * static_cast<double>(nodes),
                 30 * links + (200 + 100 * threads) * static_cast<double>(nodes)};
  return plan;
}

Spreaders estimate_spreaders(const Model& model, const SpreaderSettings& settings,
                             const SpreaderPlan& plan, const Monitor& monitor) {
  using namespace choosing;
  require_valid(model);
  validation::require_confidence(settings.confidence);
  const bool is_forward = plan.method == SpreaderMethod::forward;
  if (plan.trajectories < (is_forward ? model.nodes() : 1) ||
      plan.trajectories > max_trajectories) {
    refuse_key("sampling.trajectories", fmt::format("cannot be {}", plan.trajectories));
  }
  const Subjects subjects(model, settings.groups);
  const EventPlan events(model, monitor);
  if (is_forward) {
    return sample_forward(events, subjects, settings, plan.trajectories / model.nodes(), monitor);
  }
  if (const std::string reason = why_backward_is_invalid(model); !reason.empty()) {
    throw InputError("the backward search is not valid for this model: " + reason);
  }
  return search_backward(BackwardPlan(model, events, monitor), subjects, settings,
                         plan.trajectories, monitor);
}

}  // namespace transnn
