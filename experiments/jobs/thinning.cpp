#include "jobs/thinning.hpp"

#include "plan/rows.hpp"
#include "support/refusals.hpp"
#include "support/words.hpp"

namespace transnn::program {
namespace {

bool has_rows_of(KeptSteps had, KeptSteps wanted) {
  return wanted.every % had.every == 0 || wanted.every == wanted.last;
}

// What is recorded on request is not here, since another resolution makes that another job.
void thin_lists(Tally& tally, KeptSteps from, KeptSteps to) {
  Outbreaks& outbreaks = tally.outbreaks;
  for (FrequencyTable* list : {&tally.totals, &outbreaks.ever_totals}) {
    *list = rows_kept(std::move(*list), from, to);
  }
  for (SumList* list : {&outbreaks.exposed, &outbreaks.immune}) {
    *list = rows_kept(std::move(*list), from, to);
  }
  outbreaks.incidence = rows_summed(outbreaks.incidence, from, to);
  if (SumTable* states = find_counter(tally, counters::in_states)) {
    *states = rows_kept(std::move(*states), from, to);
  }
}

}  // namespace

void thin_saved_rows(const Plan& plan, Checkpoint& saved, const fs::path& folder) {
  const std::size_t steps = plan.model.steps;
  const Value entries = saved.header.fingerprint.results;
  const auto rows_by = [&](std::string_view entry) {
    return KeptSteps{steps,
                     std::clamp<std::size_t>(
                         static_cast<std::size_t>(entries[entry].number().value_or(1)), 1, steps)};
  };
  const KeptSteps had_lists = rows_by("output.resolution");
  const KeptSteps had_nodes = rows_by(stride_entry);
  const KeptSteps nodes{steps, plan.stride};
  if (!has_rows_of(had_lists, plan.step_rows())) {
    refuse_with(
        {{{{"output.resolution", std::to_string(had_lists.every)}}, "or a multiple of that"},
         another_out()},
        "cannot continue in {}: it was counted only every {}", folder.string(),
        counted(had_lists.every, "step"));
  }
  Samples& samples = saved.run.samples.value();
  // Without the peaks, only the rows tell how large a cost can be.
  if (plan.problem && had_lists.every != plan.resolution &&
      find_counter(samples.tallies.at(0), counters::peak_steps) == nullptr) {
    refuse_with({{{{"output.resolution", std::to_string(had_lists.every)}}}, another_out()},
                "cannot continue in {} at another resolution, since it lacks some newer counts",
                folder.string());
  }
  if (!has_rows_of(had_nodes, nodes)) {
    Remedy remedy{{{"output.every", std::to_string(had_nodes.every)}}, "or a multiple of that"};
    if (entries["validate.bounds"] == false && plan.experiment.validate.bounds) {
      remedy.settings.insert(remedy.settings.begin(), {"validate.bounds", "false"});
    }
    refuse_with({remedy, another_out()},
                "cannot continue in {}: its nodes were counted only every {}", folder.string(),
                counted(had_nodes.every, "step"));
  }
  for (Tally& tally : samples.tallies) {
    for (SumTable* table : {&tally.infected, &tally.outbreaks.ever}) {
      *table = rows_kept(std::move(*table), had_nodes, nodes);
    }
    thin_lists(tally, had_lists, plan.step_rows());
  }
}

}  // namespace transnn::program
