#pragma once

#include <string>
#include <vector>

#include "model/snapshots.hpp"
#include "model/timeline.hpp"

// A calendar repeats the days of a record. `resolved` has the window and the start filled in.
namespace transnn {

/// The steps of the record up to the end of the calendar's highest day.
std::size_t recorded_steps(const Calendar& calendar);

/// Checks the calendar against the record, and lets `steps` default to one round of it. Throws
/// `InputError`.
void resolve_calendar(const Network& network, ModelSettings& resolved);

/// Gives a model that holds the record's snapshots its calendar and period. It keeps only the days
/// that are played, numbered by their first use, and cuts each snapshot at the end of its day.
/// Links with neither a start nor an end, as those of a static layer are, act on the days numbered
/// 0 too. Throws `InputError` if no contact is left.
void play_calendar(Model& model, const Network& network, const ModelSettings& resolved,
                   SnapshotWriter& writer, std::vector<std::string>& notices);

}  // namespace transnn
