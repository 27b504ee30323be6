#include <fmt/format.h>

#include <algorithm>

#include "base/messages.hpp"
#include "inspect.hpp"
#include "stepping.hpp"
#include "transnn/text.hpp"

namespace transnn {
namespace {

std::string describe_format(const LoadedNetwork& loaded) {
  const Reading& reading = loaded.reading;
  if (reading.format.empty()) return "generated";
  std::string text = reading.format;
  if (reading.format == "edge-list" && loaded.network.temporal())
    text += " with times (a contact list)";
  if (!reading.separator.empty()) text += fmt::format(", {}-separated", reading.separator);
  if (!reading.encoding.empty()) text += ", " + reading.encoding;
  if (!reading.member.empty()) text += fmt::format(", \"{}\"", reading.member);
  if (!reading.container.empty()) text += fmt::format(" in {}", reading.container);
  return reading.gzipped ? text + ", gzipped" : text;
}

std::string describe_columns(const Reading& reading) {
  constexpr std::size_t most = 12;
  std::string text;
  for (std::size_t i = 0; i < reading.columns.size(); ++i) {
    const Column& column = reading.columns[i];
    if (i >= most && column.role == "-") continue;
    text += fmt::format("{}{} = {}", i == 0 ? "" : ", ",
                        column.name.empty() ? std::to_string(i + 1) : '"' + column.name + '"',
                        column.role == "-" ? "skipped" : column.role);
  }
  return fmt::format("{} ({})", text, reading.columns_reason);
}

std::string describe_nodes(const Network& network, const NetworkStatistics& statistics) {
  std::string labels;
  for (std::size_t node = 0; node < std::min<std::size_t>(statistics.nodes, 3); ++node) {
    labels += fmt::format("{}\"{}\"", node == 0 ? "" : ", ", network.labels[node]);
  }
  if (statistics.nodes > 4) labels += ", ...";
  if (statistics.nodes > 3) labels += fmt::format(", \"{}\"", network.labels.back());
  return fmt::format("{} ({}), {} isolated", statistics.nodes, labels, statistics.isolated_nodes);
}

std::string describe_sizes(const Value::Entries& sizes) {
  constexpr std::size_t most = 12;
  std::string text;
  for (const auto& [name, size] : std::span(sizes).first(sizes.size() > most ? 3 : sizes.size())) {
    text +=
        fmt::format("{}{} ({})", text.empty() ? "" : ", ", files::excerpt(name), toml_text(size));
  }
  if (sizes.size() <= most) return text;
  return fmt::format("{} values: {}, ..., {}", sizes.size(), text,
                     files::excerpt(sizes.back().name));
}

std::string describe_attribute(const Attribute& attribute) {
  const std::string name = files::excerpt(attribute.name);
  if (!attribute.fault.empty()) return fmt::format("{} cannot be used: {}", name, attribute.fault);
  const auto lacking = std::ranges::count(attribute.values, "");
  return fmt::format("{}: {}{}", name, describe_sizes(program::group_sizes(attribute)),
                     lacking == 0 ? "" : fmt::format("; {} without one", lacking));
}

std::string describe_spread(const Spread& spread) {
  return fmt::format("{} to {}, mean {:.4g}", spread.min, spread.max, spread.mean);
}

std::string describe_weights(const NetworkStatistics& statistics) {
  if (!statistics.weights) return "none";
  const Spread& weights = *statistics.weights;
  const bool probabilities = weights.min >= 0 && weights.max <= 1;
  return describe_spread(weights) +
         (probabilities ? "; they can serve as probabilities" : "; they are not probabilities");
}

std::string describe_window(const Network& network, const TimeSpan& time,
                            const ModelSettings& timing) {
  const Stepping stepping = stepping_of(network, timing);
  const auto with_steps = [&](double window) {
    const double steps = count_steps(network, window, stepping.start, timing.end);
    return fmt::format("{} ({:.0f} step{}{})", window, steps, steps == 1 ? "" : "s",
                       timing.start ? fmt::format(" from {}", stepping.start) : "");
  };
  if (timing.window) return with_steps(stepping.window) + ", as network.window says";
  if (implied_window(network)) return with_steps(stepping.window) + ", as the times imply";
  return fmt::format(
      "not given; the times lie multiples of {} apart; suggested: network.window = {}",
      time.default_window, with_steps(time.suggested_window));
}

std::string describe_candidate(const Candidate& candidate) {
  std::string text = fmt::format("{} ({}", candidate.description, candidate.support);
  for (const std::string& clause : candidate.evidence) {
    text += (&clause == candidate.evidence.data() ? ": " : "; ") + clause;
  }
  return text + ")";
}

}  // namespace

std::string inspect_text(const LoadedNetwork& loaded, const NetworkStatistics& statistics,
                         const ModelSettings& timing) {
  const Network& network = loaded.network;
  const Reading& reading = loaded.reading;
  std::string text = terminal_safe(network.origin) + '\n';
  const auto add = [&text](std::string_view name, const std::string& value) {
    text += fmt::format("  {:<12}{}\n", name, terminal_safe(value));
  };
  add("format", describe_format(loaded));
  for (const Candidate& candidate : reading.candidates) {
    add("read as", describe_candidate(candidate));
  }
  if (!reading.columns.empty()) add("columns", describe_columns(reading));
  const std::string way = network.directed ? "directed" : "undirected";
  add("direction", reading.direction_reason.empty()
                       ? way
                       : fmt::format("{} ({})", way, reading.direction_reason));
  add("nodes", describe_nodes(network, statistics));
  for (const Attribute& attribute : network.attributes)
    add("attribute", describe_attribute(attribute));
  add(network.temporal() ? "contacts" : "links",
      fmt::format("{}, with {} self-loop{}{}", statistics.links, statistics.self_loops,
                  statistics.self_loops == 1 ? "" : "s",
                  reading.merged == 0 ? "" : fmt::format("; {} were listed", reading.records)));
  if (!network.layer_names.empty()) add("layers", describe_sizes(program::layer_sizes(network)));
  add("arcs", fmt::format("{} (ordered pairs of different nodes)", statistics.arcs));
  if (network.directed) add("in-degree", describe_spread(statistics.in_degree));
  add(network.directed ? "out-degree" : "degree", describe_spread(statistics.out_degree));
  add("components", fmt::format("{}, the largest with {} of the nodes", statistics.components,
                                statistics.largest_component));
  add("weights", describe_weights(statistics));
  if (const auto& time = statistics.time) {
    add("time",
        fmt::format(
            "{} to {}, {} distinct, longest gap {}{}", time->first, time->last, time->distinct,
            time->longest_gap,
            time->lasting == 0 ? "" : fmt::format("; {} of the contacts last", time->lasting)));
    add("window", describe_window(network, *time, timing));
  }
  for (const std::string& notice : loaded.notices) add("notice", notice);
  for (const Refusal& need : run_needs(network, timing)) add("for a run", message_of(need));
  return text;
}

}  // namespace transnn
