#include "model/calendar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/messages.hpp"
#include "model/probability.hpp"

namespace transnn {
namespace {

// By a day of the record, its number in the model.
using DayNumbers = std::map<std::size_t, std::uint32_t>;

std::vector<Snapshot> snapshots_of_days(std::vector<Snapshot> record, const DayNumbers& numbers,
                                        std::size_t day_steps) {
  std::vector<Snapshot> played;
  for (Snapshot& snapshot : record) {
    const std::size_t start = snapshot.step;
    const std::size_t end = start + snapshot.length;
    const auto last = numbers.upper_bound((end - 1) / day_steps + 1);
    for (auto day = numbers.lower_bound(start / day_steps + 1); day != last; ++day) {
      const std::size_t midnight = (day->first - 1) * day_steps;
      const std::size_t first = std::max(start, midnight);
      Snapshot& part = played.emplace_back();
      if (std::next(day) == last) {
        std::swap(part, snapshot);
      } else {
        part = snapshot;
      }
      part.step = (day->second - 1) * day_steps + first - midnight;
      part.length = std::min(end, midnight + day_steps) - first;
    }
  }
  std::ranges::sort(played, {}, &Snapshot::step);
  return played;
}

std::size_t count_unplayed(const Network& network, const ModelSettings& resolved,
                           const DayNumbers& numbers) {
  const Timeline timeline(network, resolved);
  const auto day_steps = static_cast<double>(resolved.calendar.day_steps);
  const auto day_of = [&](double step) {
    return static_cast<std::size_t>(std::clamp(std::floor(step / day_steps) + 1, 0.0, 0x1p32));
  };
  std::size_t unplayed = 0;
  for (std::size_t i = 0; i < network.times.size(); ++i) {
    const double time = network.times[i];
    double first = timeline.step_of(time);
    double last = first;
    if (!network.ends.empty() && network.ends[i] > time) {
      const TimeRange part = timeline.cut(time, network.ends[i]);
      first = timeline.step_of(part.first);
      last = timeline.step_before(part.last);
    }
    const auto day = numbers.lower_bound(day_of(first));
    if (!timeline.is_before_end(time) || day == numbers.end() || day->first > day_of(last))
      ++unplayed;
  }
  return unplayed;
}

// False if there are none.
bool add_timeless_links(const Network& network, SnapshotWriter& writer) {
  bool any = false;
  for (std::size_t i = 0; i < network.ends.size() && std::isinf(network.times[i]); ++i) {
    if (!std::isinf(network.ends[i])) continue;
    writer.add(i, writer.probability(i));
    any = true;
  }
  return any;
}

}  // namespace

std::size_t recorded_steps(const Calendar& calendar) {
  return calendar.day_steps * std::ranges::max(calendar.days);
}

void resolve_calendar(const Network& network, ModelSettings& resolved) {
  const auto& [day_steps, days, free_day] = resolved.calendar;
  if (day_steps == 0 || day_steps > max_steps / days.size()) {
    refuse_key("network.calendar",
               fmt::format("has {} of {}; together they must have between 1 and {} steps",
                           files::counted(days.size(), "day"), files::counted(day_steps, "step"),
                           max_steps),
               {{{{"network.window"}}, "", "lengthen"}, advice("list each repeat only once")});
  }
  const double recorded =
      std::ceil(Timeline(network, resolved).steps() / static_cast<double>(day_steps));
  if (const std::uint32_t highest = std::ranges::max(days); highest > recorded) {
    refuse_key(
        "network.calendar",
        fmt::format("has the day {}, but the contacts of {} end on day {}, where day 1 "
                    "begins at the time {}",
                    highest, network.origin, recorded, resolved.start.value_or(0)),
        {advice("list the record's days again to repeat them, and 0 for a day without contacts")});
  }
  if (!resolved.steps) resolved.steps = day_steps * days.size();
}

void play_calendar(Model& model, const Network& network, const ModelSettings& resolved,
                   SnapshotWriter& writer, std::vector<std::string>& notices) {
  model.calendar = resolved.calendar;
  auto& [day_steps, days, free_day] = model.calendar;
  model.period = day_steps * days.size();
  constexpr std::uint32_t past_any_record = UINT32_MAX;
  if (std::ranges::count(days, 0U) > 0 && add_timeless_links(network, writer)) {
    writer.append((past_any_record - 1) * day_steps, day_steps);
    std::ranges::replace(days, 0U, past_any_record);
  }
  DayNumbers numbers;
  for (std::uint32_t& day : days) {
    if (day == 0) continue;
    day = numbers.emplace(day, static_cast<std::uint32_t>(numbers.size() + 1)).first->second;
  }
  free_day = numbers.contains(past_any_record) ? numbers[past_any_record] : 0;
  model.snapshots = snapshots_of_days(std::move(model.snapshots), numbers, day_steps);
  const std::size_t unplayed = count_unplayed(network, resolved, numbers);
  if (unplayed == network.times.size()) {
    refuse_key("network.calendar",
               fmt::format("has no day on which {} has a contact", network.origin),
               {advice("list days of the record, which count from 1 at network.start")});
  }
  if (unplayed == 0) return;
  notices.push_back(fmt::format("unused, since no day of network.calendar holds them: {}",
                                files::counted(unplayed, "contact")));
}

}  // namespace transnn
