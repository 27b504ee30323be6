// A recorder turns step views into named counters. Threads, shards, MPI and checkpoints handle
// every counter alike, so a new output needs only a recorder in recorders/ and a row in
// `all_recorders`.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "sampling/history.hpp"
#include "sampling/step_view.hpp"
#include "transnn/sampler.hpp"

namespace transnn::sampling {

/// What a recorder asks of the sampler. None of it changes a draw.
struct Needs {
  bool start = false;        ///< To be shown step 0.
  bool later_steps = false;  ///< To be shown the steps after it.
  bool spread = false;       ///< `LaneTotals::has_spread`.
  /// `Change::infector`, where `Recorded::needs_infectors`. Every mode then shows it histories.
  bool infectors = false;
};

/// Records one batch under one policy, block after block. It is called for many lanes at a time,
/// never for a node, and from one thread at a time.
class Recorder {
 public:
  explicit Recorder(Needs of_recorder) : needs(of_recorder) {}
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  virtual ~Recorder() = default;

  /// Starts a block.
  virtual void begin() {}
  virtual void record(const StepView& /*view*/) {}
  /// Ends a block, of which these lanes were in use. The totals are those of step T.
  virtual void finish(Lanes /*used*/, const LaneTotals& /*totals*/) {}
  /// The event-driven mode calls this, for each trajectory in order, in place of the three above.
  virtual void record_history(const History& /*history*/) {}
  /// Ends the batch, which had so many trajectories, and hands over its counters. Those of no
  /// trajectories declare the names and shapes, so a recorder should allocate only once it is used.
  virtual void write(std::uint64_t trajectories, Counters& out) = 0;

  const Needs needs;
};

template <typename Kind>
void put(Counters& out, CounterName<Kind> name, std::type_identity_t<Kind> counter) {
  out.emplace(name.name, std::move(counter));
}

/// Makes a recorder, or gives null for a model to which that does not apply.
using RecorderFactory =
    std::function<std::unique_ptr<Recorder>(const Model&, const SamplerSettings&)>;

std::unique_ptr<Recorder> record_totals(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_outbreaks(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_costs(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_states(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_peaks(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_covers(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_burdens(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_new_cases(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_running(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_sightings(const Model& model, const SamplerSettings& settings);
// These serve `SamplerSettings::recorded`.
std::unique_ptr<Recorder> record_trajectories(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_curves(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_event_rows(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_groups(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_final_sizes(const Model& model, const SamplerSettings& settings);
std::unique_ptr<Recorder> record_transmissions(const Model& model, const SamplerSettings& settings);

inline std::vector<RecorderFactory> all_recorders() {
  return {record_totals,        record_outbreaks,  record_costs,   record_states,
          record_peaks,         record_covers,     record_burdens, record_trajectories,
          record_curves,        record_event_rows, record_groups,  record_final_sizes,
          record_transmissions, record_new_cases,  record_running, record_sightings};
}

using Recorders = std::vector<std::unique_ptr<Recorder>>;

/// Those that apply to the model.
Recorders make_recorders(const Model& model, const SamplerSettings& settings,
                         std::span<const RecorderFactory> factories);
/// Ends their batch, which had so many trajectories.
Counters counters_of(const Recorders& recorders, std::uint64_t trajectories);

}  // namespace transnn::sampling
