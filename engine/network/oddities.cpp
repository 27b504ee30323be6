#include <algorithm>
#include <cmath>

#include "network/builder.hpp"
#include "text/messages.hpp"

namespace transnn::files {
namespace {

void note_placeholders(LoadedNetwork& loaded) {
  const std::vector<std::string>& labels = loaded.network.labels;
  std::vector<std::string> found;
  for (const char* label : {"NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None", "-1", "?",
                            "source", "Source", "target", "Target", "Total", "TOTAL"}) {
    if (find_node(labels, label)) found.emplace_back(label);
  }
  if (found.empty()) return;
  loaded.notices.push_back(fmt::format(
      "there are nodes labelled {}; if that marks a missing value, a header or a total, remove "
      "those rows",
      excerpts(found)));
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

void note_line_breaks(LoadedNetwork& loaded) {
  for (const std::string& label : loaded.network.labels) {
    if (label.find('\n') == npos) continue;
    loaded.notices.push_back(fmt::format(
        "the label {} spans lines; if that is not meant, look for a stray quote", excerpt(label)));
    return;
  }
}

void note_zero_weights(LoadedNetwork& loaded) {
  const std::vector<Link>& links = loaded.network.links;
  const auto zeros = std::count_if(links.begin(), links.end(), [](const Link& link) {
    return link.weight == 0 && link.source != link.target;
  });
  if (zeros == 0) return;
  loaded.notices.push_back(fmt::format(
      "kept {} of weight 0; where model.weights is \"ignore\", model.transmission applies to "
      "those too",
      counted(static_cast<std::size_t>(zeros), "link")));
}

bool resembles_packed_date(double time) {
  const double day = std::fmod(time, 100);
  const double month = std::fmod(std::floor(time / 100), 100);
  return time > 19e6 && time < 21e6 && day >= 1 && day <= 31 && month >= 1 && month <= 12;
}

void note_packed_dates(LoadedNetwork& loaded) {
  const std::vector<double>& times = loaded.network.times;
  if (times.empty() || !std::all_of(times.begin(), times.end(), resembles_packed_date)) return;
  loaded.notices.emplace_back(
      "the times look like dates of the form 20240131 but are read as plain numbers, which jump "
      "between months; write dates as 2024-01-31");
}

}  // namespace

void note_oddities(LoadedNetwork& loaded) {
  if (loaded.reading.format == "edge-list") {
    note_placeholders(loaded);
    note_twins(loaded);
    note_line_breaks(loaded);
  }
  note_zero_weights(loaded);
  note_packed_dates(loaded);
}

}  // namespace transnn::files
