// A fit's checkpoint holds each trial as a sweep's holds a point. All else follows from those.
#include "transnn/fit.hpp"

#include <tbb/concurrent_queue.h>

#include <mutex>

#include "analysis/posterior.hpp"
#include "base/parallel.hpp"
#include "jobs/workspace.hpp"
#include "model/snapshots.hpp"
#include "plan/clock.hpp"
#include "plan/measures.hpp"
#include "plan/observations.hpp"
#include "plan/prepare.hpp"
#include "results/csv.hpp"
#include "settings/settings.hpp"
#include "support/convert.hpp"
#include "support/refusals.hpp"
#include "support/words.hpp"

namespace transnn {
namespace program {
namespace {

using inference::Point;
using inference::PosteriorSampler;
using inference::Trial;

std::string trial_bytes(const Trial& trial) {
  ByteWriter out;
  const inference::FilterRun& run = trial.run;
  for (const double number : {run.log_likelihood, run.log_passed, run.kinship, run.seconds})
    out.number(number);
  for (const std::uint32_t whole : {run.passed, run.weakest_stop, run.weakest}) out.whole(whole);
  for (const auto* list : {&trial.counts, &trial.first_cases}) {
    out.whole(list->size());
    for (const std::uint32_t whole : *list) out.whole(whole);
  }
  return std::move(out.bytes);
}

Trial trial_from(std::string_view bytes) {
  ByteReader in{bytes};
  Trial trial;
  inference::FilterRun& run = trial.run;
  for (double* number : {&run.log_likelihood, &run.log_passed, &run.kinship, &run.seconds})
    decode(in, *number);
  for (std::uint32_t* whole : {&run.passed, &run.weakest_stop, &run.weakest}) decode(in, *whole);
  for (auto* list : {&trial.counts, &trial.first_cases}) decode(in, *list);
  return trial;
}

// Whether the model's links are those of `middle` times `scale`, but for rounding.
bool has_scaled_links(const Model& model, const Model& middle, double scale) {
  const auto is_scaled = [scale](const Link& link, const Link& other) {
    return link.source == other.source && link.target == other.target &&
           std::abs(link.weight - scale * other.weight) <= 1e-12 * link.weight;
  };
  const auto is_alike = [&](const Snapshot& own, const Snapshot& other) {
    return own.step == other.step && own.length == other.length && own.layers == other.layers &&
           own.self_loops.empty() && std::ranges::equal(own.links, other.links, is_scaled);
  };
  return model.period == middle.period &&
         std::ranges::equal(model.snapshots, middle.snapshots, is_alike);
}

// The experiment at any point of its priors, on a network that is loaded once.
class FittedModels {
 public:
  explicit FittedModels(const Job& job)
      : base_(job.experiment),
        source_(load_source(job.experiment, job.memory, job.stage("loading the network"))) {
    require_fit_for_fitting();
    priors = with_locations(base_,
                            [&] { return priors_of(base_, step_length(base_, *source_.loaded)); });
    // The files' steps are counted from the earliest first case that the priors allow.
    Point middle{};
    for (std::size_t index = 0; index < priors.size(); ++index) {
      middle[index] = priors[index].fitted.key == "given.offset" ? 1 : 0.5;
    }
    if (!base_.scenarios.empty()) base_.notices.emplace_back("a fit leaves out the scenarios");
    base_.fit = base_.scenarios = {};
    base_.validate = {.exact = When::never, .bounds = false};
    base_.output = {.nodes = false, .resolution = base_.output.resolution};
    base_.sampling.particles = 1;
    base_.sampling.half_width.reset();
    plan = prepare_plan(checked_experiment(experiment_at(middle)), source_, job.memory);
    plan.fingerprint.counts.push_back({"the fit's priors", job.experiment.fit});
    add_entry(plan.fingerprint.counts, "the fit's particles",
              to_value(job.experiment.sampling.particles));
    steps = forecast_steps(plan.given, plan.step_rows());
    plan.fingerprint.counts.push_back({"the rows of the fit's forecast", steps.size()});
    transmission_ = settings_of(experiment_at(middle)).transmission.value_or(0);
    // What a value within the priors can get wrong, one at their ends does too. And a link is
    // concave in the transmission and monotone in other keys, so what scales it there does so
    // within.
    bool links_scale = true;
    std::optional<Refusal> excess = excess_count(plan.given, plan.model);
    for (std::size_t corner = 0; corner < std::size_t{1} << priors.size(); ++corner) {
      Point point{};
      for (std::size_t index = 0; index < priors.size(); ++index)
        point[index] = static_cast<double>(corner >> index & 1);
      attempt(point, 0, 1, job.team.monitor());
      const Experiment experiment = experiment_at(point);
      Observations given = plan.given;
      apply_given_keys(given, experiment.given, plan.model);
      if (!excess_count(given, plan.model)) excess.reset();
      const ModelSettings settings = settings_of(experiment);
      links_scale = links_scale && (scale_of(settings) == 0 ||
                                    has_scaled_links(make_model(source_.loaded->network, settings),
                                                     plan.model, scale_of(settings)));
    }
    if (excess) throw InputError(std::move(*excess));
    if (links_scale) events_.emplace(plan.model, job.team.monitor());
  }

  Trial attempt(const Point& point, std::uint64_t key, std::uint32_t particles,
                const Monitor& monitor) const {
    const Experiment experiment = experiment_at(point);
    try {
      const LoadedNetwork& loaded = *source_.loaded;
      Notices unread;
      Model model = model_of(settings_of(experiment));
      model.measures = measures_of(experiment, loaded, model, unread);
      Observations given = plan.given;
      apply_given_keys(given, experiment.given, model);
      std::vector<std::size_t> own_steps = steps;
      const std::size_t later = offset_of(plan.experiment) - offset_of(experiment);
      const auto shift = [later](std::size_t& step) { step -= std::min(step, later); };
      if (later > 0 && std::min(given.tests.empty() ? later : given.tests[0].step,
                                given.counts.empty() ? later : given.counts[0].step) < later) {
        observations_of(experiment, loaded, model,
                        unread);  // It refuses the row that is too early.
      }
      for (TestResult& test : given.tests) shift(test.step);
      for (CaseCount& count : given.counts) shift(count.step);
      std::ranges::for_each(own_steps, shift);
      Trial trial = inference::try_model(model, given, own_steps, key, particles, monitor,
                                         events_ ? &*events_ : nullptr);
      if (events_) spare_links_.push(std::move(model.snapshots));
      return trial;
    } catch (const InputError& error) {
      Refusal refusal = error.refusal();
      if (refusal.place.empty()) refusal.place = origin_of(base_, "fit").where;
      refusal.problem = fmt::format("where {}, {}", point_text(point), refusal.problem);
      refusal.remedies.insert(refusal.remedies.begin(), advice("narrow the priors"));
      throw InputError(std::move(refusal));
    }
  }

  std::vector<Prior> priors;
  Plan plan;
  /// Of the forecast.
  std::vector<std::size_t> steps;

 private:
  void require_fit_for_fitting() const {
    if (!base_.sweep.empty()) refuse_swept(base_, base_.sweep.front());
    if (base_.given.tests.is_null() && base_.given.counts.is_null()) {
      refuse_with({{{{"given.counts"}}}, {{{"given.tests"}}}}, "a fit needs observations");
    }
    if (!base_.given.final_size) return;
    origin_of(base_, "given.final_size")
        .refuse("given.final_size", "a fit cannot be given a final size", {advice("remove it")});
  }

  Experiment experiment_at(const Point& point) const {
    Experiment experiment = base_;
    std::vector<Change> changes;
    for (const Prior& prior : priors) {
      changes.push_back(prior.change_at(point[changes.size()]));
      changes.back().origin = origin_of(base_, "fit." + prior.fitted.key).where;
    }
    apply_changes(experiment, changes);
    return experiment;
  }

  ModelSettings settings_of(const Experiment& experiment) const {
    Notices unread;
    return model_settings(experiment, *source_.loaded, unread);
  }

  double scale_of(const ModelSettings& settings) const {
    return transmission_ > 0 ? settings.transmission.value_or(0) / transmission_ : 1;
  }

  // Building the links can take far longer than a filter, so it takes the middle's where they
  // serve.
  Model model_of(const ModelSettings& settings) const {
    Model model =
        build_model(source_.loaded->network, settings, nullptr, events_ ? &plan.model : nullptr);
    if (!events_) return model;
    if (!spare_links_.try_pop(model.snapshots)) model.snapshots = plan.model.snapshots;
    if (model.transmission_factor.empty()) model.transmission_factor = {1};
    for (double& factor : model.transmission_factor) factor *= scale_of(settings);
    model.has_link_factors = true;
    return model;
  }

  std::size_t offset_of(const Experiment& experiment) const {
    return key_in_steps<std::size_t>(experiment, "given.offset", plan.step).value_or(0);
  }

  std::string point_text(const Point& point) const {
    std::vector<std::string> parts;
    for (const Prior& prior : priors) {
      parts.push_back(fmt::format("{} is {}", prior.fitted.key,
                                  fitted_text(prior.fitted, prior.number_at(point[parts.size()]))));
    }
    return listed(parts, "and");
  }

  Experiment base_;
  Source source_;
  /// At the middle of the priors. The events are planned only if its links serve for all points.
  double transmission_ = 0;
  std::optional<sampling::EventPlan> events_;
  mutable tbb::concurrent_queue<std::vector<Snapshot>> spare_links_;
};

PosteriorSampler sampler_of(const Job& job, const FittedModels& models) {
  constexpr std::uint32_t least = 32;
  constexpr double most_bytes = 5e8;
  const Model& model = models.plan.model;
  const double particle = 400 + (36 + 72 * static_cast<double>(model.measures.size())) *
                                    static_cast<double>(model.nodes());
  const auto most =
      static_cast<std::uint32_t>(std::clamp(most_bytes / particle, 4.0 * least, 65'536.0));
  const std::optional<std::uint32_t> fixed = job.experiment.sampling.particles;
  return {models.priors.size(), job.experiment.sampling.seed, fixed.value_or(least),
          fixed.value_or(most)};
}

// A draw takes about three likelihoods.
double seconds_for(std::uint64_t draws, double seconds_a_likelihood) {
  return 3 * static_cast<double>(draws + PosteriorSampler::round_size) * seconds_a_likelihood;
}

// The particles that a fit needs are not known until it has found the posterior, so this is for the
// fewest.
Forecast fit_forecast(const Job& job, const FittedModels& models, std::uint64_t draws) {
  constexpr std::uint32_t tried = 32;
  const Plan& plan = models.plan;
  const std::uint32_t particles = sampler_of(job, models).particles();
  const Filter filter = tune_filter(plan.model, plan.given, 0, tried, job.team.monitor());
  const Effort effort{seconds_for(draws, particles * filter.seconds),
                      job.threads() * (plan.effort.bytes + filter.bytes / tried * particles)};
  return {job.experiment,   plan.network,     {{0, particles}}, false, effort, job.threads(), {},
          plan.model.steps, plan.step.seconds};
}

// Tries the points of the round that `saved` lacks. The ranks share them, and all get them all.
void try_round(const Job& job, const FittedModels& models, const PosteriorSampler& sampler,
               SavedPoints& saved, Saver& saver, const std::function<void(double)>& on_progress) {
  const Team& team = job.team;
  const std::size_t first = sampler.tried();
  std::vector<std::size_t> own;
  for (std::size_t place = 0; place < sampler.round().size(); ++place) {
    const bool is_own = static_cast<int>(place) % team.ranks().size == team.ranks().rank;
    if (is_own && !saved.contains(first + place)) own.push_back(place);
  }
  SavedPoints fresh;
  std::mutex mutex;
  team.together([&] {
    for_ranges(own.size(), 1, [&](std::size_t from, std::size_t to) {
      for (const std::size_t place : std::span(own).subspan(from, to - from)) {
        const Trial trial = models.attempt(sampler.round()[place], sampler.key_of(first + place),
                                           sampler.particles(), team.monitor());
        const std::scoped_lock lock(mutex);
        saved[first + place] = fresh[first + place] = {.trajectories = sampler.particles(),
                                                       .outcome = trial_bytes(trial)};
        on_progress(static_cast<double>(fresh.size()) / static_cast<double>(own.size()));
        saver.if_due();
      }
    });
  });
  if (team.ranks().size == 1) return;
  team.reduce([&] { return packed(fresh); },
              [&](const std::string& bytes) { fresh.merge(unpacked<SavedPoints>(bytes)); });
  saved.merge(unpacked<SavedPoints>(team.broadcast(packed(fresh))));
}

std::vector<Trial> try_rounds(const Job& job, const FittedModels& models, PosteriorSampler& sampler,
                              std::uint64_t draws, SavedPoints& saved, Saver& saver) {
  const Expense expense{
      {},
      "estimating the likelihood",
      "its time follows sampling.effective_draws, and given.noise = \"negative-binomial\" "
      "needs fewer particles"};
  std::vector<Trial> trials;
  Monitor monitor;
  for (std::uint32_t particles = 0; !sampler.is_done(draws);) {
    if (std::exchange(particles, sampler.particles()) != sampler.particles()) {
      monitor = job.stage("fitting with " + counted(particles, "particle"));
    }
    try_round(job, models, sampler, saved, saver, [&](double share) {
      // A round adds at least a few effective draws.
      monitor.report(std::min(1.0, (sampler.effective() + 5 * share) / static_cast<double>(draws)));
    });
    std::vector<inference::FilterRun> runs;
    double seconds = 0;
    while (runs.size() < sampler.round().size()) {
      runs.push_back(trials.emplace_back(trial_from(saved.at(trials.size()).outcome)).run);
      seconds += runs.back().seconds / static_cast<double>(sampler.round().size());
    }
    sampler.add(runs);
    if (!saved.contains(trials.size()) && !sampler.is_done(draws)) {
      job.warn_if_long(seconds_for(draws, seconds * sampler.particles() / particles), expense);
    }
  }
  return trials;
}

std::variant<std::monostate, FitResult, Forecast> run_fit(Job& job) {
  const Team& team = job.team;
  if (job.options.shard) refuse_with({advice("share it among MPI ranks")}, "a fit has no shards");
  std::optional<FittedModels> made;
  team.together([&] { made.emplace(job); });
  FittedModels& models = made.value();
  Plan& plan = models.plan;
  job.settle_inputs(plan.fingerprint, plan.notices);
  const std::uint64_t draws = job.experiment.sampling.effective_draws.value_or(default_draws);
  std::variant<std::monostate, FitResult, Forecast> outcome;
  if (job.options.dry_run) {
    team.on_first([&] { outcome = fit_forecast(job, models, draws); });
    return outcome;
  }
  std::optional<Workspace> workspace;
  team.on_first([&] {
    FileList files = {summary_file, experiment_file, checkpoint_file};
    const FitResult outline;
    for (const Sheet& sheet : sheets(outline)) files.push_back(sheet.file);
    workspace.emplace(job, plan.fingerprint, files, [](Checkpoint& /*any*/) {});
    const std::size_t saved = workspace->checkpoint.points.size();
    if (saved > 0) job.notice("continuing from " + counted(saved, "likelihood"));
    workspace->begin();
  });
  if (!team.first() && job.options.on_saving) job.options.on_saving({});
  SavedPoints of_helper;
  SavedPoints& saved = workspace ? workspace->checkpoint.points : of_helper;
  if (team.ranks().size > 1) saved = unpacked<SavedPoints>(team.broadcast(packed(saved)));
  Saver no_saver([] {}, std::nullopt);
  PosteriorSampler sampler = sampler_of(job, models);
  std::vector<Trial> trials;
  try {
    trials =
        try_rounds(job, models, sampler, draws, saved, workspace ? workspace->saver : no_saver);
  } catch (...) {
    if (workspace && team.state() == Team::State::interrupted) workspace->saver.now();
    throw;
  }
  team.on_first([&] {
    // The fit is refused then, and no more of the same work could change that.
    if (sampler.effective() == 0) workspace->discard();
    FitResult result = analyse_fit(plan, models.priors, sampler, trials, models.steps);
    for (std::size_t number = 0; number < trials.size(); ++number) {
      result.trajectories += saved[number].trajectories;
    }
    result.draws = {{draws_version, 0, result.trajectories}};
    result.checkpoint = workspace->seal();
    job.describe(result, result, job.experiment, plan.fingerprint);
    for (const std::string& doubt : result.sightings.doubts) job.notice(doubt);
    for (const Sheet& sheet : sheets(result)) {
      if (workspace->folder) write_csv(workspace->partial() / sheet.file, sheet, team.monitor());
    }
    const double seconds = workspace->total_seconds();
    result.node_steps = static_cast<double>(result.trajectories) *
                        static_cast<double>(plan.model.nodes() * plan.given.last_step());
    result.timing = {seconds, seconds, result.node_steps / seconds};
    workspace->finish(result);
    outcome = std::move(result);
  });
  return outcome;
}

}  // namespace
}  // namespace program

std::variant<std::monostate, FitResult, Forecast> fit_job(const Experiment& experiment,
                                                          const JobOptions& options,
                                                          const Monitor& monitor) {
  program::Job job{options, monitor};
  Experiment own = experiment;
  if (own.command.empty()) own.command = "transnn fit experiment.toml";
  program::open_job(job, own);
  return program::run_fit(job);
}

FitResult fit(const Experiment& experiment, const Monitor& monitor) {
  return std::get<FitResult>(fit_job(experiment, {}, monitor));
}

}  // namespace transnn
