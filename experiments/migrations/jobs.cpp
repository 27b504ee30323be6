#include "migrations/jobs.hpp"

#include <algorithm>
#include <cmath>

#include "inspect/inspect.hpp"
#include "migrations/checkpoints.hpp"
#include "migrations/experiments.hpp"
#include "migrations/readings.hpp"
#include "plan/clock.hpp"
#include "plan/inputs.hpp"
#include "plan/model.hpp"
#include "plan/prepare.hpp"
#include "results/form.hpp"
#include "results/save.hpp"
#include "settings/grid.hpp"
#include "settings/settings.hpp"
#include "settings/written.hpp"
#include "support/convert.hpp"
#include "support/hash.hpp"
#include "support/refusals.hpp"
#include "support/words.hpp"
#include "transnn/experiment.hpp"

namespace transnn::program::migrations {
namespace {

constexpr const char* network_entry = "the network";
constexpr const char* points_entry = "some point's input";
constexpr const char* settings_entry = "some point's setting";

bool is_old(const Fingerprint& fingerprint) {
  return find_named(fingerprint.counts, draws_entry) != nullptr;
}

// Release 1.0's hashes lack the entry that marks its checkpoints here.
std::uint64_t old_hash(Value::Entries counts) {
  std::erase(counts, Named<Value>{std::string(draws_entry), 1});
  return hash_of(pack_value(counts));
}

// The counts' part of a run's fingerprint as releases 1.0 and 1.1 made it. Its order decides a
// sweep's hash. The entries of `kept` stand for today's.
Value::Entries old_counts(const Plan& plan, const Value& kept) {
  const Value now = plan.fingerprint.both();
  Value::Entries counts;
  Value::Entries unknown = plan.fingerprint.counts;
  const auto add = [&](std::string_view name, const Value& value) {
    std::erase_if(unknown, [&](const Named<Value>& entry) { return entry.name == name; });
    const Value* stored = find_named(expect<Value::Entries>(kept), name);
    const Value& entry = stored != nullptr ? *stored : value;
    const bool implied = entry == "sis" || (name == stride_entry && entry == 1);
    if (!entry.is_null() && !implied) counts.push_back({std::string(name), entry});
  };
  const auto add_keys = [&](std::initializer_list<const char*> names) {
    for (const char* name : names) add(name, find_key(name).get(plan.experiment));
  };
  add(network_entry, now[network_entry]);
  if (plan.network.temporal) {
    add_keys({"network.window", "network.start", "network.end", "network.repeat"});
  }
  add_keys({"model.steps", "model.transmission", "model.weights", "model.reinfection",
            "initial.count", "sampling.seed"});
  add(draws_entry, {});
  add_keys({"model.process"});
  for (const char* name : {"model.recovery", "model.activation", "model.waning", "initial.immune",
                           "the initial state"}) {
    add(name, now[name]);
  }
  add(stride_entry, plan.stride);
  if (plan.problem) {
    add_keys({"control.beta", "control.cost", "control.policies", "control.refine",
              "control.look_ahead"});
    add("control.schedule", now["control.schedule"]);
  }
  // What they could not say makes it another job.
  counts.insert(counts.end(), unknown.begin(), unknown.end());
  return counts;
}

std::string point_stamp(const Value::Entries& old, const Fingerprint& now) {
  return hash_text(hash_of(pack_value(now.counts), old_hash(old)));
}

Experiment point_of(const Experiment& job, std::size_t number) {
  Experiment shared = job;
  shared.sweep.clear();
  return job.sweep.empty() ? shared : point_experiment(shared, job.sweep, number);
}

// Makes one job's experiment mean what it did, a step at a time.
class Restorer {
 public:
  Restorer(Experiment experiment, const CheckpointHeader& stored, const Monitor& monitor)
      : job(std::move(experiment)), stored_(stored), monitor_(monitor) {
    keep(draws_entry);
    if (job.sweep.empty() || was_[draws_entry] == 1) keep(stride_entry);
  }

  // Throws `InputError` if the job then differs from the stored one.
  void restore() {
    const Key policies = find_key("control.policies");
    if (origin_of(job, policies.name).where.starts_with("preset ")) {
      set_key(job, policies.name, policies.get(stored_.experiment));
    }
    restore_network();
    restore_start();
    restore_clock();
    if (const auto changes = compare(); !changes.empty()) refuse(listed(changes, "and"));
  }

  // The stored job's own summary, if it had finished.
  Value summary() const {
    Value found = summary_in(stored_.experiment.stored_in);
    if (found["input_hash"] == hash_text(old_hash(stored_.fingerprint.counts))) return found;
    return {};
  }

  Experiment job;
  Restoration restoration;

 private:
  [[noreturn]] void refuse(const std::string& difference) const {
    refuse_with({advice("restore that"), advice("finish it with the release that began it")},
                "this is not the job that {} holds: {}", stored_.experiment.stored_in.string(),
                difference);
  }

  void keep(std::string_view entry) { kept_.push_back({std::string(entry), was_[entry]}); }

  Plan plan_of(std::size_t number) {
    const Experiment run = point_of(job, number);
    if (number > 0 && std::ranges::any_of(job.sweep, shapes_network, &Axis::key)) {
      return prepare_plan(run, load_source(run, memory_, monitor_), memory_, job.sweep);
    }
    return prepare_plan(run, source_, memory_, job.sweep);
  }

  void restore_network() {
    const bool temporal = !was_["network.window"].is_null();
    if (!temporal) remove_time_keys(job);
    const auto found = find_reading(point_of(job, 0), was_[network_entry], temporal,
                                    summary()["network"], monitor_);
    if (!found)
      refuse(
          "the network differs, since its file has changed or is now read otherwise, so no more "
          "trajectories can be drawn");
    apply_changes(job, found->keys);
    if (found->misread) {
      restoration.closed = "the release that began it misread " + job.network.file.string();
    }
    source_ = source_of(found->loaded);
    const std::optional<double> end = was_["network.end"].number();
    const Value description = network_description(
        *found->loaded,
        {.window = was_["network.window"].number(), .start = was_["network.start"].number()});
    const std::optional<double> given = timing_settings(job, *found->loaded).end;
    if (temporal && axis_of(job, "network.end") == nullptr &&
        span_end(description, {}, given) == span_end(description, {}, end)) {
      keep("network.end");
    }
    spell_out_defaults(job, description);
    // Open spells now last until network.end, so only one that was not set can say when they ended.
    if (!found->closing_time || end || given) return;
    set_key(job, "network.end", *found->closing_time);
    keep(network_entry);
  }

  // A node that was sure to be immune could still be a first case. It can be one today if its
  // chance falls short of 1 by the least amount.
  void restore_start() {
    if (was_["initial.immune"].is_null()) return;
    const Network& network = source_.loaded->network;
    Notices unread;
    const Initial initial = model_settings(point_of(job, 0), *source_.loaded, unread).initial;
    if (was_["initial.immune"] != contents_entry(hash_of(initial.immune))) return;
    Value::Entries chances;
    bool changed = false;
    for (std::size_t node = 0; node < initial.immune.size(); ++node) {
      const bool clashes =
          initial.immune[node] == 1 && (initial.count || initial.probability[node] == 1);
      changed = changed || clashes;
      if (initial.immune[node] == 0) continue;
      chances.push_back(
          {network.labels[node], clashes ? std::nextafter(1.0, 0.0) : initial.immune[node]});
    }
    if (!changed) return;
    set_key(job, "initial.immune", std::move(chances));
    keep("initial.immune");
    if (initial.count) {
      restoration.closed =
          "the release that began it drew first cases among the immune nodes too, and this one "
          "does not";
    }
  }

  // Steps of whole days did not follow the calendar. Nor do they today, if they are a little short.
  void restore_clock() {
    if (was_["network.window"].is_null()) return;
    if (Value(plan_of(0).fingerprint.counts)["the zone whose days are the steps"].is_null()) return;
    set_key(job, "network.window", was_["network.window"].number().value_or(0) * (1 - 1e-12));
    keep("network.window");
    restoration.closed = "the release that began it cut the days wrongly where the clocks change";
  }

  std::vector<std::string> compare() {
    Value::Entries first;
    std::vector<std::uint64_t> hashes;
    const std::size_t points = job.sweep.empty() ? 1 : count_points(job);
    for (std::size_t number = 0; number < points; ++number) {
      monitor_.poll();
      const Plan plan = plan_of(number);
      // One value of network.end cannot be rounded up for each of several windows.
      if (const std::optional<double> end = plan.experiment.network.end;
          end && !was_["network.end"].is_null() &&
          span_end(plan.network.description, {}, end) != *end) {
        refuse("network.end lies within a step, which it now cuts");
      }
      const Value::Entries counts = old_counts(plan, kept_);
      if (number == 0) first = counts;
      hashes.push_back(old_hash(counts));
      restoration.points.push_back(point_stamp(counts, plan.fingerprint));
    }
    if (!job.sweep.empty()) first.push_back({points_entry, contents_entry(hash_of(hashes))});
    Value::Entries stored = stored_.fingerprint.counts;
    std::erase_if(stored,
                  [](const auto& entry) { return entry.name.starts_with("the sweep of "); });
    restoration.job = hash_text(old_hash(stored_.fingerprint.counts));
    return differences(first, stored);
  }

  const CheckpointHeader& stored_;
  const Monitor& monitor_;
  Value was_ = stored_.fingerprint.counts;
  Value::Entries kept_;
  MemoryLimit memory_ = memory_limit();
  Source source_;
};

bool has_other_inputs(Experiment experiment, const fs::path& folder) {
  if (!is_present(folder / experiment_file)) return false;
  experiment.stored_inputs = stored_inputs(read_bytes(folder / experiment_file));
  return !changed_inputs(experiment, hash_inputs(experiment)).empty();
}

}  // namespace

std::optional<Restoration> restore_job(Experiment& experiment, const CheckpointHeader& stored,
                                       const Monitor& monitor) {
  if (!is_old(stored.fingerprint)) {
    for (const auto& [key, both] : stored.restoration.value_or(Restoration{}).changes) {
      const auto& values = expect<Value::List>(both);
      if (find_key(key).get(experiment) != values.at(0) || axis_of(experiment, key) != nullptr)
        continue;
      if (in_scope(experiment, find_key(key).scope)) set_key(experiment, key, values.at(1));
    }
    return stored.restoration;
  }
  const fs::path& folder = stored.experiment.stored_in;
  Restorer restorer(experiment, stored, monitor);
  try {
    restorer.restore();
  } catch (const InputError& error) {
    if (!restorer.summary().is_null() && has_other_inputs(experiment, folder)) return std::nullopt;
    throw NotRepeated(error.refusal());
  }
  Restoration& restoration = restorer.restoration;
  restoration.changes = changes_between(experiment, restorer.job);
  experiment = std::move(restorer.job);
  if (!restoration.changes.empty())
    experiment.notices.push_back(changes_notice(restoration.changes));
  return std::move(restoration);
}

void adopt(Checkpoint& checkpoint, const Fingerprint& now,
           const std::optional<Restoration>& restoration, std::optional<std::size_t> point) {
  Fingerprint& stored = checkpoint.header.fingerprint;
  if (!is_old(stored)) return;
  const bool same =
      restoration && (point ? *point < restoration->points.size() &&
                                  restoration->points[*point] == point_stamp(stored.counts, now)
                            : restoration->job == hash_text(old_hash(stored.counts)));
  if (same) {
    add_entry(stored.results, std::string(stride_entry), Value(stored.counts)[stride_entry]);
    stored.counts = now.counts;
    return;
  }
  // The mark is named only if nothing else tells the two jobs apart.
  Value::Entries unmarked = stored.counts;
  std::erase_if(unmarked, [](const auto& entry) { return entry.name == draws_entry; });
  if (!differences(now.counts, unmarked).empty()) stored.counts = std::move(unmarked);
}

void adopt_sweep(Checkpoint& checkpoint, const Fingerprint& now,
                 const std::optional<Restoration>& restoration,
                 const std::function<std::uint64_t(std::size_t, std::uint64_t)>& results_hash) {
  Fingerprint& stored = checkpoint.header.fingerprint;
  if (!is_old(stored)) return;
  adopt(checkpoint, now, restoration);
  if (stored.counts != now.counts) return;
  entry_named(stored.results, settings_entry) = Value(now.results)[settings_entry];
  const bool alike = differences(now.results, stored.results).empty();
  for (auto& [number, point] : checkpoint.points) {
    const bool kept = alike && point.files_hash == 0;
    point.results_hash = kept ? results_hash(number, point.trajectories) : 0;
  }
}

SweepResult sweep_as_stored(Checkpoint whole, const std::vector<fs::path>& folders,
                            const Experiment& experiment, const Monitor& monitor) {
  SweepResult sweep;
  whole.header.shard.reset();
  sweep.checkpoint = checkpoint_bytes(whole);
  sweep.axes = experiment.sweep;
  tabulate_points(sweep, whole.points);
  for (std::size_t point = 0; experiment.output.points && point < sweep.table.size(); ++point) {
    auto loaded = load_whole(folders[point % folders.size()] / point_folder(point), monitor);
    sweep.points.push_back(std::get<Result>(std::move(loaded)));
  }
  sweep.network = sweep.points.empty()
                      ? load_source(point_of(experiment, 0), memory_limit(), monitor).facts
                      : sweep.points.front().network;
  sweep.timing.total_seconds = whole.header.total_seconds;
  sweep.timing.node_steps_per_second = sweep.node_steps / sweep.timing.total_seconds;
  sweep.notices = {"this release cannot repeat the sweep, so its points are joined as they are"};
  return sweep;
}

void require_stored_network(const Experiment& experiment, const Monitor& monitor) {
  const fs::path file = experiment.stored_in / experiment_file;
  if (experiment.stored_in.empty() || experiment.stored_inputs.empty() || !is_present(file)) return;
  const auto stored = readable_checkpoint(experiment.stored_in / checkpoint_file, Part::header);
  if (!stored || !is_old(stored->header.fingerprint)) return;
  const Experiment written = parse_experiment(read_bytes(file), file, experiment.stored_in);
  const Experiment first = point_of(experiment, 0);
  const auto is_changed = [&](const Key& key) {
    return shapes_network(key.name) && !key.takes_file() &&
           values_of(experiment, key) != values_of(written, key);
  };
  if (std::ranges::any_of(keys(), is_changed) || first.network.file.empty() ||
      std::ranges::count(changed_inputs(experiment, hash_inputs(experiment)), "network.file") > 0 ||
      has_hash(load_network(first, memory_limit(), monitor)->network,
               Value(stored->header.fingerprint.counts)[network_entry])) {
    return;
  }
  refuse_with({advice("run a copy of it without its first line to take the present reading"),
               advice("use the release that stored it")},
              "{} would run on another network than it did, since {} is now read otherwise",
              file.string(), first.network.file.string());
}

std::vector<std::string> inputs_changed_since_stored(const Experiment& experiment,
                                                     const Fingerprint& now) {
  if (experiment.stored_in.empty() || !experiment.stored_inputs.empty()) return {};
  const auto stored = readable_checkpoint(experiment.stored_in / checkpoint_file, Part::header);
  if (!stored || !is_old(stored->header.fingerprint)) return {};
  const Value is = now.both();
  const Value was = stored->header.fingerprint.both();
  std::vector<std::string> changed;
  for (const Key& key : keys()) {
    if (!key.names_file(key.get(experiment))) continue;
    const std::string entry = key.name == "network.file"          ? network_entry
                              : key.name == "initial.probability" ? "the initial state"
                                                                  : key.name;
    if (!was[entry].is_null() && is[entry] != was[entry]) changed.push_back(key.name);
  }
  return changed;
}

}  // namespace transnn::program::migrations
