#include "formats/layout/column_names.hpp"

#include <array>

#include "text/numbers.hpp"

namespace transnn::files {

const Words attribute_words =
    "class type status role group age sex gender grade time date t day hour year timestamp onset "
    "weight "
    "lat lon latitude longitude pos degree valid c s";
const Words amount_words =
    "count counts n freq frequency duration distance dist amount score rating size total length "
    "rssi value strength contacts interactions volume travel elapsed mean avg per";
const Words period_words =
    "day date week month year wave round period session season hour minute frame slot times yr "
    "visit night semester slice sweep";

namespace {

constexpr Words node_words =
    "id node vertex user person name label actor individual ind participant agent tag character "
    "author animal protein gene pid uid member patient pupil student case";
constexpr Words time_words =
    "time timestamp date datetime t ts day step frame year week hour unix epoch tick at seen valid";

// A name gives a role if it has a word that is `wanted`, and otherwise only words that are
// `allowed`.
struct RoleName {
  Role role;
  Words wanted;
  Words allowed{};  // "*" allows any.
};

constexpr std::array<RoleName, 17> role_names{{
    {Role::weight, "weight weights"},
    {Role::weight, "weight probability prob transmission gewicht poids peso",
     "edge link arc tie contact infection total e of"},
    {Role::weight, "w wij wt p value strength"},
    {Role::time, "time timestamp t timestep datetime unixtime unixts step"},
    {Role::time, "time timestamp datetime date ts start begin onset epoch tick snapshot zeit datum",
     "contact event interaction unix utc local t s sec secs seconds ms min minutes hours days in "
     "of "
     "step slot index point bin window created sent first from stamp col"},
    {Role::end, "end stop until finish terminus", "time date timestamp t"},
    {Role::duration, "duration dur encounterlength contactlength", "*"},
    {Role::duration, "seconds minutes hours days"},
    {Role::tie, "tie ties", "*"},
    {Role::tie, "count freq frequency n contacts interactions"},
    {Role::direction, "type direction", "edge"},
    {Role::day, "date day", "start"},
    {Role::hour, "hour"},
    {Role::month, "month"},
    {Role::year, "year"},
    {Role::intervals, "timeset interval intervals", "time"},
    {Role::alter,
     "alter friend nominee nomination nom choice neighbor neighbour peer target contact",
     "id a b c d e best first second third fourth fifth"},
}};

// Any of `first` goes with any of `second`. "_" stands for no word at all.
struct Markers {
  Words first;
  Words second;
  Naming bare;  // If the markers are the whole names.
  bool one_way = false;
};

constexpr std::array<Markers, 12> end_markers{{
    {"sender infector donor giver seller exporter transmitter follower citing nominator winner "
     "parent predator initiator",
     "receiver recipient infectee infected buyer importer followed followee cited nominee loser "
     "prey child",
     Naming::ends, true},
    {"source src from origin orig tail departure send sending caller ego off von quelle origen",
     "target destination dest dst tgt trg sink to head arrival receive recv receiving receiver "
     "recipient callee alter on nach ziel destino cible",
     Naming::ends},
    {"i", "j", Naming::nodes},
    {"u", "v", Naming::nodes},
    {"_ id node person case user participant part respondent actor subject individual focal who "
     "student pupil patient device logger",
     "alter contact cont cnt encounter partner friend neighbor neighbour peer other object whom "
     "scanned "
     "recipient "
     "receiver "
     "target",
     Naming::nodes},
    {"1 one first _", "2 two second", Naming::possible},
    {"0", "1", Naming::possible},
    {"a", "b", Naming::possible},
    {"x", "y", Naming::possible},
    {"left", "right", Naming::possible},
    {"start", "end", Naming::possible},
    {"_", "_", Naming::possible},
}};

constexpr std::array<Markers, 4> interval_markers{{
    {"start started begin onset since", "end ended stop finish until terminus offset",
     Naming::ends},
    {"from", "to until", Naming::ends},
    {"first in entry", "last out exit", Naming::possible},
    {"0 1", "1 2", Naming::descriptive},
}};

bool is_among(std::string_view word, Words words) {
  for (std::string_view one; !(one = take_word(words)).empty();) {
    if (one == word) return true;
  }
  return false;
}

// Letter case may be anything, so words that are run together count too.
bool is_made_of(std::string_view text, Words words) {
  std::vector<bool> reached(text.size() + 1);
  reached[0] = true;
  for (std::size_t at = 0; at < text.size(); ++at) {
    Words rest = words;
    for (std::string_view one; reached[at] && !(one = take_word(rest)).empty();) {
      if (one == text || (one.size() > 1 && text.substr(at).starts_with(one))) {
        reached[at + one.size()] = true;
      }
    }
  }
  return reached.back();
}

bool is_named(std::string_view name, const RoleName& row) {
  if (row.allowed == "*") return has_word(name, row.wanted) && !has_word(name, "id total mean");
  const std::string known = std::string(row.wanted) + ' ' + std::string(row.allowed);
  bool wanted = false;
  for (const std::string& word : name_words(name)) {
    if (is_made_of(word, row.allowed) || (row.role == Role::alter && is_digit(word[0]))) continue;
    if (!is_made_of(word, known)) return false;
    wanted = true;
  }
  return wanted;
}

std::vector<NamedPair> find_pairs(std::span<const std::string> names, const Markers& markers) {
  std::vector<std::string> plain;
  for (const std::string& name :
       names.first(names.size() > most_named_columns ? 0 : names.size())) {
    plain.push_back(parse_number(name) ? "" : plain_name(name));
  }
  std::vector<NamedPair> pairs;
  const auto add_partners = [&](std::size_t first, std::string_view head, std::string_view tail) {
    // A row of many equal cells is no header, and must not give a pair for each two.
    for (std::size_t second = 0; second < plain.size() && pairs.size() < 32; ++second) {
      std::string_view marker = plain[second];
      if (second == first || marker.size() < head.size() + tail.size() ||
          !marker.starts_with(head) || !marker.ends_with(tail)) {
        continue;
      }
      marker = marker.substr(head.size(), marker.size() - head.size() - tail.size());
      if (!is_among(marker.empty() ? "_" : marker, markers.second)) continue;
      pairs.push_back(
          {first, second, std::string(head).append(tail), markers.bare, markers.one_way});
    }
  };
  for (std::size_t first = 0; first < plain.size(); ++first) {
    const std::string_view name = plain[first];
    Words words = markers.first;
    for (std::string_view marker; !name.empty() && !(marker = take_word(words)).empty();) {
      if (marker == "_") add_partners(first, "", name);
      for (std::size_t at = name.find(marker); at != npos; at = name.find(marker, at + 1)) {
        add_partners(first, name.substr(0, at), name.substr(at + marker.size()));
      }
    }
  }
  return pairs;
}

Naming naming_of(const NamedPair& pair, std::span<const std::string> names) {
  if (pair.stem.empty()) return pair.naming;
  if (has_word(names[pair.first], attribute_words) || is_among(pair.stem, attribute_words) ||
      has_word(names[pair.first], amount_words)) {
    return Naming::descriptive;
  }
  if (is_node_word(pair.stem)) return std::min(pair.naming, Naming::nodes);
  return pair.naming == Naming::ends ? Naming::marked : Naming::possible;
}

}  // namespace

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

std::optional<std::size_t> find_name(std::span<const std::string> names,
                                     std::initializer_list<std::string_view> wanted) {
  for (const std::string_view name : wanted) {
    for (std::size_t column = 0; column < std::min(names.size(), most_named_columns); ++column) {
      if (plain_name(names[column]) == name) return column;
    }
  }
  return std::nullopt;
}

bool has_word(std::string_view name, Words wanted) {
  const auto is_wanted = [wanted](const std::string& word) { return is_among(word, wanted); };
  return is_wanted(plain_name(name)) || std::ranges::any_of(name_words(name), is_wanted);
}

bool is_node_word(std::string_view word) { return !word.empty() && is_made_of(word, node_words); }

bool is_column_name(std::string_view cell) {
  const std::string plain = plain_name(cell);
  return plain.size() > 1 &&
         (is_node_word(plain) || is_among(plain, attribute_words) ||
          is_among(plain, amount_words) ||
          has_word(cell, "id source target infector case person ward friend neighbors neighbours"));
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

std::vector<std::size_t> columns_named(std::span<const std::string> names, Role role) {
  std::vector<std::size_t> columns;
  for (const RoleName& row : role_names) {
    for (std::size_t column = 0; column < std::min(names.size(), most_named_columns); ++column) {
      if (row.role == role && is_named(names[column], row)) columns.push_back(column);
    }
  }
  return columns;
}

std::vector<NamedPair> named_ends(std::span<const std::string> names) {
  const std::vector<NamedPair> thirds = find_pairs(names, {"2 b", "3 c", Naming::possible});
  std::vector<NamedPair> pairs;
  for (const Markers& markers : end_markers) {
    for (NamedPair& pair : find_pairs(names, markers)) {
      // An "id" may number the rows, and "id3" would be a third end.
      const bool unmarked = markers.first.starts_with('_');
      const bool weak = (unmarked && pair.second != pair.first + 1) ||
                        std::ranges::count(thirds, pair.second, &NamedPair::first) > 0;
      pair.naming = std::max(naming_of(pair, names), weak ? Naming::possible : Naming::ends);
      if (!unmarked || pair.first < pair.second) pairs.push_back(std::move(pair));
    }
  }
  std::ranges::stable_sort(pairs, {}, &NamedPair::naming);
  return pairs;
}

std::vector<NamedPair> named_intervals(std::span<const std::string> names) {
  std::vector<NamedPair> pairs;
  for (const Markers& markers : interval_markers) {
    for (NamedPair& pair : find_pairs(names, markers)) {
      if (markers.bare == Naming::descriptive && !is_among(pair.stem, "t time")) continue;
      const bool bare = pair.stem.empty() || is_among(pair.stem, "contact spell event edge link");
      const bool timed = bare ? markers.bare == Naming::ends : is_made_of(pair.stem, time_words);
      pair.naming = timed ? Naming::ends : Naming::possible;
      pairs.push_back(std::move(pair));
    }
  }
  return pairs;
}

}  // namespace transnn::files
