// What an experiment gives with no sampling.
#include "analysis/study.hpp"
#include "jobs/job.hpp"
#include "migrations/jobs.hpp"
#include "plan/best_orders.hpp"
#include "plan/clock.hpp"
#include "plan/control.hpp"
#include "plan/estimate.hpp"
#include "plan/measures.hpp"
#include "plan/model.hpp"
#include "plan/observations.hpp"
#include "plan/prepare.hpp"
#include "plan/rows.hpp"
#include "plan/step_values.hpp"
#include "settings/measure_keys.hpp"
#include "settings/settings.hpp"
#include "support/refusals.hpp"
#include "transnn/experiment.hpp"

namespace transnn {
namespace program {
namespace {

struct Unsampled {
  Model model{};
  std::vector<Node> shown{};
  std::optional<Schedule> schedule{};
  RowGaps gaps{};
  Control control{};
  Observations given{};
};

enum class ControlUse { none, under_schedule, whole };

Unsampled prepare_unsampled(const Experiment& given, ControlUse use, Notices& notices,
                            const Monitor& monitor) {
  const Experiment experiment = checked_experiment(given);
  if (!experiment.sweep.empty()) {
    refuse_swept(experiment, experiment.sweep.front());
  }
  migrations::require_stored_network(experiment, silent(monitor));
  const auto loaded = load_network(experiment, memory_limit(), silent(monitor));
  const Network& network = loaded->network;
  notices.insert(notices.end(), experiment.notices.begin(), experiment.notices.end());
  notices.insert(notices.end(), loaded->notices.begin(), loaded->notices.end());
  return with_locations(experiment, [&] {
    const ModelSettings settings = model_settings(experiment, *loaded, notices);
    Unsampled unsampled{make_model(network, settings, &notices), shown_nodes(experiment, network)};
    require_sound_names(experiment);
    unsampled.model.measures = measures_of(experiment, *loaded, unsampled.model, notices);
    unsampled.given = observations_of(experiment, *loaded, unsampled.model, notices);
    for (const std::size_t measure : best_measures(experiment)) {
      take_order(unsampled.model, measure,
                 find_best_order(experiment, unsampled.model, measure, silent(monitor)));
    }
    if (use == ControlUse::whole) move_factor_into_links(unsampled.model, memory_limit());
    unsampled.schedule = user_schedule(experiment.control, network, unsampled.model.steps, notices);
    unsampled.gaps = row_gaps(experiment, step_length(experiment, *loaded), network.labels.size(),
                              unsampled.model.steps);
    if (use == ControlUse::whole) {
      Experiment resolved = experiment;
      resolve_network_keys(resolved, *loaded, resolve_steps(network, settings));
      unsampled.control = control_of(experiment, *loaded, notices);
      unsampled.control.design =
          design_model(resolved, *loaded, unsampled.model, memory_limit(), notices);
      require_valid(unsampled.control, unsampled.model);
    } else if (use == ControlUse::under_schedule && unsampled.schedule) {
      const ControlKeys& keys = experiment.control;
      if (!keys.beta && keys.beta_values.index() == 0) {
        refuse_with({{{{"control.beta", ""}}}}, "control.schedule needs the effect of a dose");
      }
      unsampled.control = control_of(experiment, *loaded, notices, false);
      require_valid(*unsampled.schedule, unsampled.model, unsampled.control);
    }
    return unsampled;
  });
}

}  // namespace
}  // namespace program

Model experiment_model(const Experiment& experiment, std::vector<std::string>* notices,
                       const Monitor& monitor) {
  program::Notices unread;
  return program::prepare_unsampled(experiment, program::ControlUse::none,
                                    notices != nullptr ? *notices : unread, monitor)
      .model;
}

std::pair<Model, Observations> experiment_observations(const Experiment& experiment,
                                                       std::vector<std::string>* notices,
                                                       const Monitor& monitor) {
  program::Notices unread;
  program::Unsampled read = program::prepare_unsampled(
      experiment, program::ControlUse::none, notices != nullptr ? *notices : unread, monitor);
  return {std::move(read.model), std::move(read.given)};
}

std::pair<Model, Control> experiment_problem(const Experiment& experiment,
                                             std::vector<std::string>* notices,
                                             const Monitor& monitor) {
  program::Notices unread;
  program::Unsampled read = program::prepare_unsampled(
      experiment, program::ControlUse::whole, notices != nullptr ? *notices : unread, monitor);
  return {std::move(read.model), std::move(read.control)};
}

BoundsResult compute_bounds(const Experiment& experiment, const Monitor& monitor) {
  using namespace program;
  if (!experiment.validate.bounds) {
    origin_of(experiment, "validate.bounds")
        .refuse("validate.bounds", "validate.bounds is false, so there is nothing to compute",
                {{{{"validate.bounds", "true"}}}});
  }
  BoundsResult result;
  const auto [model, shown, schedule, gaps, control, given] =
      prepare_unsampled(experiment, ControlUse::under_schedule, result.notices, monitor);
  if (!given.empty() || experiment.given.final_size) {
    refuse_with({advice("sample it with transnn run"), advice("remove [given]")},
                "the bounds hold for all epidemics together, not given what was seen");
  }
  const KeptSteps kept{model.steps, shown.empty() ? model.steps : gaps.every};
  result.kept_steps = kept;
  result.step_rows = {model.steps, gaps.resolution};
  for (const Node node : shown) result.labels.push_back(model.labels[node]);
  BoundSettings settings{.every = kept.every, .resolution = gaps.resolution};
  if (schedule) {
    settings = {control, &*schedule, kept.every, gaps.resolution};
    result.notices.emplace_back("the bounds are those under the doses of control.schedule");
  }
  std::string reason;
  for (const BoundRow& row : bound_rows()) {
    if (wanted_for(row, model, experiment.validate) == When::never) continue;
    if (schedule && row.method == Method::renewal_bound) continue;
    reason = row.why_unproven(model);
    if (reason.empty() && schedule && row.subject == Subject::ever)
      reason = "a schedule gives doses";
    // The table cannot mark a column, so it has only what is proven, unless more is asked for.
    if (!reason.empty()) {
      const bool wanted = experiment.validate.unproven;
      (wanted ? result.notices : result.left_out)
          .push_back(fmt::format("the {} bound is not guaranteed{}: {}", row.title,
                                 wanted ? "" : ", and is left out", reason));
      if (!wanted) continue;
    }
    const double working =
        row.effort != nullptr ? row.effort(model, schedule.has_value(), gaps.resolution).bytes : 0;
    require_room(memory_limit(), working + table_bytes(model.nodes(), kept) / 2, model.nodes(),
                 model.steps);
    Bound bound = row.compute(model, settings, monitor);
    bound.nodes = narrowed(std::move(bound.nodes), kept, kept, shown);
    result.bounds.push_back({std::string(row.name), std::move(bound)});
  }
  const std::string absent = absent_bounds(model, experiment.validate);
  if (!absent.empty()) result.left_out.push_back("the other bounds are " + absent);
  if (!result.bounds.empty()) return result;
  if (reason.empty()) {
    refuse_with({advice("sample it with transnn run")}, "the bounds are {}",
                absent.empty() ? "all turned off" : absent);
  }
  refuse_with({{{{"validate.unproven", "true"}}, "to write them all the same"}},
              "no bound is proven for this experiment: {}", reason);
}

}  // namespace transnn
