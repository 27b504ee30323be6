#include "migrations/readings.hpp"

#include <algorithm>
#include <array>

#include "migrations/experiments.hpp"
#include "plan/fingerprint.hpp"
#include "plan/source.hpp"
#include "settings/keys.hpp"
#include "settings/toml.hpp"
#include "support/convert.hpp"

namespace transnn::program::migrations {
namespace {

using Keys = std::vector<Change>;

// Release 1.1 closed an open spell at the last time or, if a contact began then, a little later.
double closing_time(const Network& network) {
  const double last = recorded_span(network).last;
  return network.times.back() < last ? last : last + default_window(network);
}

std::uint64_t hash_with_closed_spells(Network network) {
  const double last = closing_time(network);
  for (double& end : network.ends) end = std::min(end, last);
  return network_hash(network);
}

std::vector<bool> ends_among_columns(const Reading& reading) {
  std::vector<bool> ends = {reading.options.header.value_or(false)};
  for (const Column& column : reading.columns) {
    ends.push_back(column.role == "source" || column.role == "target");
  }
  return ends;
}

Keys with(Keys keys, const Keys& more) {
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

// Nothing if the user would have to choose a value.
Keys keys_of(const Remedy& remedy) {
  Keys keys;
  for (const auto& [key, text] : remedy.settings) {
    const std::optional<Value> value = parse_toml_value(text, key);
    if (!value || !key.starts_with("network.")) return {};
    keys.push_back({key, *value});
  }
  return keys;
}

class ReadingSearch {
 public:
  ReadingSearch(const Experiment& run, const Value& hash, const Monitor& monitor)
      : run_(run), hash_(hash), monitor_(monitor) {}

  // Tries these keys, and then the choices that the reader offers or that it makes by itself.
  std::optional<FoundReading> from(const Keys& start, std::size_t most_tries) {
    std::vector<Keys> queue = {start};
    for (std::size_t next = 0; next < std::min(queue.size(), most_tries); ++next) {
      const Keys keys = queue[next];
      Experiment run = run_;
      try {
        apply_changes(run, keys);
        const auto loaded = load_network(run, memory_, monitor_);
        const Network& network = loaded->network;
        if (hash_ == contents_entry(network_hash(network))) return FoundReading{keys, loaded};
        if (has_hash(network, hash_)) return FoundReading{keys, loaded, closing_time(network)};
        tried_ends.push_back(ends_among_columns(loaded->reading));
        if (!run.network.directed)
          queue.push_back(with(keys, {{"network.directed", !network.directed}}));
        if (!network.layer_names.empty())
          queue.push_back(with(keys, {{"network.layer_column", "-"}}));
        if (network.temporal() && run.network.duplicates != "keep") {
          queue.push_back(with(keys, {{"network.duplicates", "keep"}}));
        }
      } catch (const InputError& error) {
        asks = asks || keys.empty();
        for (const Remedy& remedy : error.refusal().remedies) {
          if (const Keys more = keys_of(remedy); !more.empty()) queue.push_back(with(keys, more));
        }
      }
    }
    return std::nullopt;
  }

  // A shard has no summary to say which columns were read, so each choice of them is tried, the
  // leftmost first, for as long as that is quick.
  std::optional<FoundReading> by_columns(bool temporal) {
    constexpr double most_bytes = 4e8;
    constexpr double most_lists = 3000;
    constexpr std::size_t tries_a_list = 4;
    std::error_code absent;
    const auto bytes = static_cast<double>(file_size(run_.network.file, absent));
    double left = absent ? 0 : std::min(most_lists, most_bytes / tries_a_list / bytes);
    for (std::size_t width = 2; left >= 1; ++width) {
      for (const bool weighted : {false, true}) {
        std::vector<std::string> roles = {"source", "target"};
        if (temporal) roles.emplace_back("time");
        if (weighted) roles.emplace_back("weight");
        if (roles.size() > width) continue;
        roles.resize(width, "-");
        std::sort(roles.begin(), roles.end());
        do {
          if (roles.back() == "-") continue;
          for (const bool header : {true, false}) {
            if (--left < 0) return std::nullopt;
            const Keys keys = {{"network.header", header}, {"network.columns", to_value(roles)}};
            if (auto found = from(keys, tries_a_list)) return found;
          }
        } while (std::next_permutation(roles.begin(), roles.end()));
      }
    }
    return std::nullopt;
  }

  bool asks = false;  // Whether the reader refuses the file with no further keys.
  std::vector<std::vector<bool>> tried_ends;

 private:
  const Experiment& run_;
  const Value& hash_;
  const Monitor& monitor_;
  MemoryLimit memory_ = memory_limit();
};

}  // namespace

bool has_hash(const Network& network, const Value& hash) {
  return hash == contents_entry(network_hash(network)) ||
         (!network.ends.empty() && hash == contents_entry(hash_with_closed_spells(network)));
}

std::vector<std::string> unchanged_labels(Experiment run, const Monitor& monitor) {
  // These say how long contacts last and how they count, and not who takes part in them.
  const auto keeps_labels = [](const Change& change) {
    constexpr std::array leaves = {"lasting",    "duration_unit", "time_unit",  "overnight",
                                   "duplicates", "directed",      "incomplete", "encoding"};
    return std::ranges::count(leaves, find_key(change.key).leaf()) > 0;
  };
  constexpr int most_answers = 8;
  for (int answers = 0; answers < most_answers; ++answers) {
    try {
      const auto loaded = load_network(run, memory_limit(), monitor);
      const Network& network = loaded->network;
      const bool explained =
          answers > 0 || loaded->reading.options.format == "gexf" || !network.timezone.empty() ||
          !network.first_missing_weight.empty() ||
          std::ranges::any_of(network.labels, [](const auto& one) { return one.starts_with('#'); });
      return explained ? network.labels : std::vector<std::string>();
    } catch (const InputError& error) {
      const std::vector<Remedy>& remedies = error.refusal().remedies;
      const auto answer = std::ranges::find_if(remedies, [&](const Remedy& remedy) {
        const Keys keys = keys_of(remedy);
        return !keys.empty() && std::ranges::all_of(keys, keeps_labels);
      });
      if (answer == remedies.end()) break;
      apply_changes(run, keys_of(*answer));
    }
  }
  return {};
}

std::optional<FoundReading> find_reading(const Experiment& run, const Value& hash, bool temporal,
                                         const Value& description, const Monitor& monitor) {
  constexpr std::size_t most_tries = 32;
  ReadingSearch search(run, hash, monitor);
  if (auto found = search.from({}, most_tries)) return found;
  if (run.network.file.empty()) return std::nullopt;
  // Where the reader asks, it offers every plausible pair of ends, but not every other role.
  const auto plausible = search.asks ? search.tried_ends : decltype(search.tried_ends)();
  Keys stated = reading_of(description);
  std::erase_if(stated, [](const Change& change) { return change.value.is_null(); });
  auto found = stated.empty() ? search.by_columns(temporal) : search.from(stated, most_tries);
  if (found)
    found->misread = std::ranges::count(plausible, ends_among_columns(found->loaded->reading)) == 0;
  return found;
}

}  // namespace transnn::program::migrations
