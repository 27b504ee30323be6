#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "base/messages.hpp"
#include "network/builder.hpp"
#include "network/links.hpp"

namespace transnn::files {
namespace {

void note_placeholders(LoadedNetwork& loaded) {
  const std::vector<std::string>& labels = loaded.network.labels;
  std::vector<std::string> found;
  for (const char* label : {"-1", "source", "Source", "target", "Target", "Total", "TOTAL"}) {
    if (find_node(labels, label)) found.emplace_back(label);
  }
  if (found.empty()) return;
  loaded.notices.push_back(fmt::format(
      "there are nodes labelled {}; if that marks a missing value, a header or a total, remove "
      "those rows, or list it in network.sentinels",
      excerpts(found)));
}

// Surveys write 99 or 999 for "no answer".
void note_nines(LoadedNetwork& loaded) {
  const std::vector<std::string>& labels = loaded.network.labels;
  if (labels.size() < 4 || labels.back().size() < 2 || labels.back().find_first_not_of('9') != npos)
    return;
  const std::optional<std::uint64_t> nines = parse_digits(labels.back());
  const std::optional<std::uint64_t> before = parse_digits(labels[labels.size() - 2]);
  if (!nines || !before || *before > *nines / 2) return;
  loaded.notices.push_back(fmt::format(
      R"(the label {0} lies far above the others; if it stands for nobody, set network.sentinels = ["{0}"])",
      *nines));
}

void note_joined_labels(LoadedNetwork& loaded) {
  const std::vector<std::string>& labels = loaded.network.labels;
  for (const std::string_view label : labels) {
    const std::size_t mark = label.find_first_of(",;");
    if (mark == npos || !find_node(labels, trim(label.substr(0, mark)))) continue;
    loaded.notices.push_back(
        fmt::format("{} is read as one node; if it names several, give each a cell of its own",
                    excerpt(label)));
    return;
  }
}

// A spreadsheet or a data frame may have rewritten one column's labels and not the other's.
void note_twins(LoadedNetwork& loaded) {
  const std::vector<std::string>& labels = loaded.network.labels;
  for (const std::string& label : labels) {
    std::string_view plain = trim(label);
    if (plain.ends_with(".0") || plain.ends_with(",0")) plain.remove_suffix(2);
    while (plain.size() > 1 && plain[0] == '0' && is_digit(plain[1])) plain.remove_prefix(1);
    if (plain.size() == label.size() || !find_node(labels, plain)) continue;
    loaded.notices.push_back(fmt::format("{} and {} are different nodes, since labels are text",
                                         excerpt(plain), excerpt(label)));
    return;
  }
}

void note_lookalikes(LoadedNetwork& loaded) {
  const std::vector<std::string>& labels = loaded.network.labels;
  // Labels by the million are a program's work, and may well differ only in case.
  if (labels.size() > 200'000) return;
  const bool combining = std::any_of(labels.begin(), labels.end(), [](const std::string& label) {
    return contains(label, "\xCC");
  });
  std::unordered_map<std::string, std::string_view> by_look;
  for (const std::string& label : labels) {
    if (parse_digits(label)) continue;
    const auto [twin, fresh] = by_look.try_emplace(look_of(label, combining), label);
    if (fresh) continue;
    loaded.notices.push_back(fmt::format(
        "{} and {} are different nodes, though they differ only in letter case, spaces or accents",
        excerpt(twin->second), excerpt(label)));
    return;
  }
}

void note_stray_words(LoadedNetwork& loaded) {
  const std::vector<std::string>& labels = loaded.network.labels;
  std::vector<std::string> words;
  for (const std::string& label : labels) {
    if (!parse_digits(label)) words.push_back(label);
    if (words.size() > 4) return;
  }
  if (words.empty() || labels.size() < 4 * words.size()) return;
  loaded.notices.push_back(fmt::format(
      "every label is a whole number but {}; check that no row is faulty", excerpts(words)));
}

void note_line_breaks(LoadedNetwork& loaded) {
  for (const std::string& label : loaded.network.labels) {
    if (label.find('\n') == npos) continue;
    loaded.notices.push_back(fmt::format(
        "the label {} spans lines; if that is not meant, look for a stray quote", excerpt(label)));
    return;
  }
}

void note_certain_links(LoadedNetwork& loaded) {
  const std::vector<Link>& links = loaded.network.links;
  const auto is_one = [](const Link& link) { return link.weight == 1; };
  if (!loaded.network.weighted || links.empty() || loaded.reading.format == "links" ||
      !std::all_of(links.begin(), links.end(), is_one))
    return;
  loaded.notices.emplace_back(
      "every weight is 1, so without model.transmission every link infects for certain");
}

}  // namespace

void note_oddities(LoadedNetwork& loaded) {
  if (is_one_of(loaded.reading.format, {"edge-list", "adjacency-list", "sif", "ncol"})) {
    note_placeholders(loaded);
    note_twins(loaded);
    note_lookalikes(loaded);
    note_stray_words(loaded);
    note_line_breaks(loaded);
    note_nines(loaded);
    note_joined_labels(loaded);
  }
  if (loaded.reading.format == "matrix") note_placeholders(loaded);

  note_certain_links(loaded);
}

}  // namespace transnn::files
