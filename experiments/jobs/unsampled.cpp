// What an experiment gives with no sampling.
#include <fmt/format.h>

#include "analysis/study.hpp"
#include "plan/estimate.hpp"
#include "plan/model.hpp"
#include "plan/prepare.hpp"
#include "settings/settings.hpp"
#include "transnn/experiment.hpp"

namespace transnn {
namespace program {
namespace {

struct Unsampled {
  Model model{};
  std::vector<Node> shown{};
};

Unsampled prepare_unsampled(const Experiment& given, Notices& notices, const Monitor& monitor) {
  const Experiment experiment = checked_experiment(given);
  if (!experiment.sweep.empty()) {
    throw InputError(
        fmt::format("the experiment sweeps {0}; choose one value, as with --set {0}=VALUE",
                    experiment.sweep.front().key));
  }
  const auto loaded = load_network(experiment, memory_limit(), silent(monitor));
  const Network& network = loaded->network;
  notices.insert(notices.end(), loaded->notices.begin(), loaded->notices.end());
  return with_locations(experiment, [&] {
    return Unsampled{make_model(network, model_settings(experiment, network, notices), &notices),
                     shown_nodes(experiment, network)};
  });
}

}  // namespace
}  // namespace program

Model experiment_model(const Experiment& experiment, std::vector<std::string>* notices,
                       const Monitor& monitor) {
  program::Notices unread;
  return program::prepare_unsampled(experiment, notices != nullptr ? *notices : unread, monitor)
      .model;
}

BoundsResult compute_bounds(const Experiment& experiment, const Monitor& monitor) {
  using namespace program;
  BoundsResult result;
  const auto [model, shown] = prepare_unsampled(experiment, result.notices, monitor);
  const KeptSteps kept{
      model.steps, shown.empty() ? model.steps : std::min(experiment.output.every, model.steps)};
  result.kept_steps = kept;
  for (const Node node : shown) result.labels.push_back(model.labels[node]);
  for (const BoundRow& row : bound_rows()) {
    if (row.serves != nullptr && !row.serves(model)) continue;
    if (row.wanted != nullptr && experiment.validate.*row.wanted == When::never) continue;
    const double working = row.effort != nullptr ? row.effort(model, false).bytes : 0;
    require_room(memory_limit(), working + table_bytes(model.nodes(), kept) / 2, model.nodes(),
                 model.steps);
    Bound bound = row.compute(model, {.every = kept.every}, monitor);
    bound.nodes = narrowed(std::move(bound.nodes), kept, kept, shown);
    result.bounds.push_back({std::string(row.name), std::move(bound)});
    if (const std::string reason = row.why_unproven(model); !reason.empty()) {
      result.notices.push_back(
          fmt::format("the {} bound is not guaranteed: {}", row.title, reason));
    }
  }
  return result;
}

}  // namespace transnn
