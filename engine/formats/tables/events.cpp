#include "formats/tables/edge_list.hpp"

#include <algorithm>
#include <tuple>

#include "base/messages.hpp"
#include "formats/times/spells.hpp"
#include "network/links.hpp"

namespace transnn::files {
namespace {

// Returns how many of one pair's events change nothing.
std::size_t add_spells_of_pair(std::span<const LinkEvent> events, NetworkBuilder& builder) {
  const auto add = [&builder](const LinkEvent& event, double start, double end) {
    if (event.layer) builder.enter_layer(*event.layer);
    builder.add_link(event.link, event.line, event.way);
    builder.add_spell(start, end, event.line);
  };
  std::size_t idle = 0;
  const LinkEvent* open = nullptr;
  for (std::size_t i = 0; i < events.size(); ++i) {
    const LinkEvent& event = events[i];
    // At one time a link that is there vanishes first, and one that is not appears first.
    const bool returns = i + 1 < events.size() && events[i + 1].time == event.time &&
                         events[i + 1].appears && !event.appears;
    if (event.appears && open == nullptr) {
      open = &event;
    } else if (!event.appears && open != nullptr) {
      add(*open, open->time, event.time);
      open = nullptr;
    } else if (returns) {
      add(events[++i], event.time, event.time);
    } else if (i == 0) {
      add(event, -for_ever, event.time);
    } else {
      ++idle;
    }
  }
  if (open != nullptr) add(*open, open->time, for_ever);
  return idle;
}

}  // namespace

void add_events(std::vector<LinkEvent> events, NetworkBuilder& builder) {
  for (LinkEvent& event : events) {
    const bool directed = builder.options().directed.value_or(
        event.way == Way::unsaid ? builder.directed() : event.way == Way::one);
    if (!directed) event.link = lesser_first(event.link);
  }
  std::sort(events.begin(), events.end(), [](const LinkEvent& a, const LinkEvent& b) {
    return std::tie(a.layer, a.link.source, a.link.target, a.time, a.appears, a.link.weight) <
           std::tie(b.layer, b.link.source, b.link.target, b.time, b.appears, b.link.weight);
  });
  std::size_t idle = 0;
  for (std::size_t first = 0, end = 0; first < events.size(); first = end) {
    while (end < events.size() && same_ends(events[end].link, events[first].link) &&
           events[end].layer == events[first].layer)
      ++end;
    idle += add_spells_of_pair(std::span(events).subspan(first, end - first), builder);
  }
  if (idle > 0) {
    builder.notice(
        fmt::format("skipped {} in which a link appears that is there already, or "
                    "vanishes that is gone",
                    counted(idle, "row")));
  }
}

}  // namespace transnn::files
