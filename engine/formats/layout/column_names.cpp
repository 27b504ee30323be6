#include "formats/layout/column_names.hpp"

#include <array>

#include "text/numbers.hpp"

namespace transnn::files {
namespace {

struct Markers {
  std::string_view source;
  std::string_view target;
};

// Words that tell the two ends apart, the surest first.
constexpr std::array<Markers, 27> end_markers{{{"source", "target"},
                                               {"source", "destination"},
                                               {"source", "dest"},
                                               {"src", "dst"},
                                               {"src", "dest"},
                                               {"src", "tgt"},
                                               {"src", "trg"},
                                               {"src", "target"},
                                               {"from", "to"},
                                               {"sender", "receiver"},
                                               {"sender", "recipient"},
                                               {"origin", "destination"},
                                               {"origin", "dest"},
                                               {"infector", "infectee"},
                                               {"caller", "callee"},
                                               {"ego", "alter"},
                                               {"tail", "head"},
                                               {"1", "2"},
                                               {"a", "b"},
                                               {"i", "j"},
                                               {"u", "v"},
                                               {"0", "1"},
                                               {"x", "y"},
                                               {"one", "two"},
                                               {"first", "second"},
                                               {"start", "end"},
                                               {"left", "right"}}};
// So many come first that can mean nothing else, and so many that can be a whole name.
constexpr std::size_t sure_markers = 17;
constexpr std::size_t lone_markers = 21;

// How well the words beside the marker suit a node: 0 is best, and none is not at all.
std::optional<std::size_t> stem_rank(const std::vector<std::string>& stem, bool sure) {
  if (std::any_of(stem.begin(), stem.end(), is_attribute_word)) return std::nullopt;
  if (!std::all_of(stem.begin(), stem.end(), is_node_word)) return sure ? 2 : 4;
  return sure ? 0 : stem.empty() ? 3 : 1;
}

// The words without `marker`, which may also be joined to a node word, as in "nodea" or "fromid".
std::optional<std::vector<std::string>> stem_of(std::vector<std::string> words,
                                                std::string_view marker) {
  for (auto word = words.begin(); word != words.end(); ++word) {
    const std::string_view text = *word;
    if (text == marker) {
      words.erase(word);
    } else if (text.starts_with(marker) && is_node_word(text.substr(marker.size()))) {
      word->erase(0, marker.size());
    } else if (text.ends_with(marker) &&
               is_node_word(text.substr(0, text.size() - marker.size()))) {
      word->resize(text.size() - marker.size());
    } else {
      continue;
    }
    return words;
  }
  return std::nullopt;
}

// The first name that has one of `wanted` as a word, and otherwise only words that are `allowed`.
std::optional<std::size_t> find_qualified(std::span<const std::string> names,
                                          std::initializer_list<std::string_view> wanted,
                                          std::initializer_list<std::string_view> allowed) {
  for (std::size_t column = 0; column < std::min(names.size(), most_named_columns); ++column) {
    const std::vector<std::string> words = name_words(names[column]);
    const auto is_wanted = [&](const std::string& word) { return is_one_of(word, wanted); };
    const auto fits = [&](const std::string& word) {
      return is_wanted(word) || is_one_of(word, allowed);
    };
    if (std::any_of(words.begin(), words.end(), is_wanted) &&
        std::all_of(words.begin(), words.end(), fits)) {
      return column;
    }
  }
  return std::nullopt;
}

}  // namespace

bool is_attribute_word(std::string_view word) {
  return is_one_of(word,
                   {"class", "type", "status", "role",  "group", "age",       "sex",    "gender",
                    "time",  "date", "t",      "day",   "year",  "timestamp", "weight", "lat",
                    "lon",   "pos",  "degree", "valid", "c",     "s"});
}

bool is_node_word(std::string_view word) {
  return is_one_of(word, {"id",          "node",  "nodeid", "vertex",    "user",       "userid",
                          "person",      "name",  "label",  "actor",     "individual", "ind",
                          "participant", "agent", "tag",    "character", "author",     "animal",
                          "protein",     "gene",  "pid",    "uid"});
}

bool is_heading_word(std::string_view cell) {
  const std::vector<std::string> words = name_words(cell);
  return !words.empty() && std::ranges::all_of(words, [](const std::string& word) {
    return is_node_word(word) || (word.size() > 1 && is_attribute_word(word)) ||
           is_one_of(word, {"neighbors",   "neighbours", "neighbor", "neighbour", "contacts",
                            "friends",     "alters",     "targets",  "source",    "ego",
                            "adjacent",    "nodes",      "list",     "of",        "subject",
                            "verb",        "predicate",  "object",   "relation",  "relationship",
                            "interaction", "type",       "partner",  "partners",  "case",
                            "friend",      "best",       "first",    "second",    "third"});
  });
}

std::vector<std::string> name_words(std::string_view name) {
  name = name.substr(0, std::min<std::size_t>(name.find_first_of("(["), 100));
  const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
  const auto in_word = [](char c) { return is_letter(c) || is_digit(c) || (c & 0x80) != 0; };
  std::vector<std::string> words;
  char before = ' ';
  for (const char c : name) {
    const bool begins =
        !in_word(before) || is_digit(c) != is_digit(before) || (is_upper(c) && !is_upper(before));
    if (in_word(c) && begins) words.emplace_back();
    if (in_word(c)) words.back() += lower({&c, 1});
    before = c;
  }
  return words;
}

std::string plain_name(std::string_view name) {
  std::string plain;
  for (const std::string& word : name_words(name)) plain += word;
  return plain;
}

bool has_name_word(std::string_view name, std::initializer_list<std::string_view> wanted) {
  return std::ranges::any_of(name_words(name),
                             [&](const std::string& word) { return is_one_of(word, wanted); });
}

bool is_amount_name(std::string_view name) {
  return has_name_word(name, {"count", "n", "freq", "frequency", "duration", "distance", "amount",
                              "score", "rating", "size", "total", "length", "age", "rssi"});
}

std::optional<Ends> find_ends(std::span<const std::string> names) {
  if (names.size() > most_named_columns) return std::nullopt;
  std::vector<std::vector<std::string>> words;
  for (const std::string& name : names) {
    // Letter case may be anything, so it parts words only where they are not already a marker.
    const std::string plain = plain_name(name);
    const bool marker = std::any_of(end_markers.begin(), end_markers.end(), [&](Markers markers) {
      return plain == markers.source || plain == markers.target;
    });
    words.push_back(marker ? std::vector{plain} : name_words(name));
    if (parse_number(name)) words.back().clear();
  }
  std::optional<Ends> best;
  std::size_t best_rank = npos;
  for (std::size_t m = 0; m < end_markers.size(); ++m) {
    for (std::size_t source = 0; source < names.size(); ++source) {
      const auto stem = stem_of(words[source], end_markers[m].source);
      const auto rank = stem ? stem_rank(*stem, m < sure_markers) : std::nullopt;
      if (!rank || *rank >= best_rank || (m >= lone_markers && stem->empty())) continue;
      for (std::size_t target = 0; target < names.size() && *rank < best_rank; ++target) {
        if (target == source || stem_of(words[target], end_markers[m].target) != stem) continue;
        best = Ends{source, target, *rank == 0 || *rank == 2};
        best_rank = *rank;
      }
    }
  }
  return best;
}

std::optional<Ends> find_other_ends(std::span<const std::string> names) {
  constexpr std::array<Markers, 34> markers{{{"send", "receive"},
                                             {"send", "recv"},
                                             {"sending", "receiving"},
                                             {"off", "on"},
                                             {"seller", "buyer"},
                                             {"donor", "recipient"},
                                             {"giver", "receiver"},
                                             {"initiator", "recipient"},
                                             {"initiator", "receiver"},
                                             {"actor", "recipient"},
                                             {"actor", "receiver"},
                                             {"actor", "partner"},
                                             {"actor", "target"},
                                             {"subject", "object"},
                                             {"parent", "child"},
                                             {"winner", "loser"},
                                             {"follower", "followed"},
                                             {"follower", "followee"},
                                             {"citing", "cited"},
                                             {"nominator", "nominee"},
                                             {"reporter", "partner"},
                                             {"exporter", "importer"},
                                             {"respondent", "contact"},
                                             {"participant", "contact"},
                                             {"person", "contact"},
                                             {"case", "contact"},
                                             {"person", "friend"},
                                             {"node", "neighbor"},
                                             {"p", "q"},
                                             {"who", "whom"},
                                             {"von", "nach"},
                                             {"quelle", "ziel"},
                                             {"origen", "destino"},
                                             {"source", "cible"}}};
  if (names.size() > most_named_columns) return std::nullopt;
  std::vector<std::vector<std::string>> words;
  for (const std::string& name : names) words.push_back(name_words(name));
  for (const Markers& marker : markers) {
    for (std::size_t source = 0; source < names.size(); ++source) {
      const auto stem = stem_of(words[source], marker.source);
      if (!stem || !stem_rank(*stem, true)) continue;
      for (std::size_t target = 0; target < names.size(); ++target) {
        if (target != source && stem_of(words[target], marker.target) == stem) {
          return Ends{source, target};
        }
      }
    }
  }
  return std::nullopt;
}

std::optional<Ends> find_twin_ends(std::span<const std::string> names) {
  for (std::size_t target = 2; target < std::min(names.size(), most_named_columns); ++target) {
    const std::vector<std::string> words = name_words(names[target]);
    if (words.empty() || names[target] != names[target - 1]) continue;
    if (std::ranges::all_of(words, is_node_word) && std::ranges::count(names, names[target]) == 2) {
      return Ends{target - 1, target};
    }
  }
  return std::nullopt;
}

bool is_household_name(std::string_view name) {
  return has_name_word(name, {"h", "hh", "hhid", "hid", "household", "house", "family", "home"});
}

std::optional<Ends> find_half_marked_ends(std::span<const std::string> names) {
  if (names.size() > most_named_columns) return std::nullopt;
  std::vector<std::vector<std::string>> words;
  for (const std::string& name : names) words.push_back(name_words(name));
  const auto is_nodes = [](const std::string& word) {
    return is_node_word(word) || is_household_name(word) || word == "member";
  };
  for (std::size_t target = 1; target < names.size(); ++target) {
    for (const std::string_view marker :
         {"alter", "contact", "partner", "friend", "other", "peer", "neighbor", "neighbour"}) {
      const auto stem = stem_of(words[target], marker);
      if (!stem || stem->empty() || !std::ranges::all_of(*stem, is_nodes)) continue;
      const auto source = static_cast<std::size_t>(std::ranges::find(words, *stem) - words.begin());
      if (source < target) return Ends{source, target};
    }
  }
  return std::nullopt;
}

std::optional<std::size_t> find_name(std::span<const std::string> names,
                                     std::initializer_list<std::string_view> wanted) {
  std::vector<std::string> plain;
  for (const std::string& name : names.first(std::min(names.size(), most_named_columns))) {
    plain.push_back(plain_name(name));
  }
  for (const std::string_view name : wanted) {
    const auto found = std::find(plain.begin(), plain.end(), name);
    if (found != plain.end()) return static_cast<std::size_t>(found - plain.begin());
  }
  return std::nullopt;
}

std::optional<std::size_t> find_weight(std::span<const std::string> names) {
  if (const auto column = find_name(names, {"weight", "weights", "edgeweight"})) return column;
  const auto column =
      find_qualified(names, {"weight", "probability", "prob", "transmission"},
                     {"edge", "link", "arc", "tie", "contact", "infection", "total", "e", "of"});
  return column ? column : find_name(names, {"w", "wij", "wt", "p", "value", "strength"});
}

std::optional<std::size_t> find_time(std::span<const std::string> names) {
  if (const auto column = find_name(names, {"time", "timestamp", "t", "timestep", "datetime",
                                            "unixtime", "unixts", "step"})) {
    return column;
  }
  const auto column = find_qualified(
      names, {"time", "timestamp", "datetime", "date", "ts", "start", "begin", "onset"},
      {"contact", "event",   "interaction", "unix",    "epoch", "utc",   "local",   "t",
       "s",       "sec",     "secs",        "seconds", "ms",    "min",   "minutes", "hours",
       "days",    "in",      "of",          "step",    "slot",  "index", "point",   "bin",
       "window",  "created", "sent",        "first",   "from"});
  return column ? column : find_name(names, {"times", "starttime", "epoch", "tick", "snapshot"});
}

bool is_index_name(std::string_view name) {
  return is_one_of(plain_name(name), {"", "unnamed0", "index", "row", "rowid", "rownames"});
}

bool are_placeholders(std::span<const std::string> names) {
  if (names.empty()) return false;
  const std::string_view stem = std::string_view(names[0]).substr(0, names[0].find_first_of("01"));
  const std::size_t first = names[0].ends_with('0') ? 0 : 1;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] != std::string(stem) + std::to_string(first + i)) return false;
  }
  return is_one_of(plain_name(stem), {"", "v", "x", "var", "col", "column", "field"});
}

}  // namespace transnn::files
