#include "report/html.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "transnn/text.hpp"

namespace transnn::report {
namespace {

constexpr std::size_t max_label_bytes = 120;

std::string with_separators(std::string digits) {
  const std::size_t sign = digits.starts_with('-') ? 1 : 0;
  for (std::size_t at = std::min(digits.find('.'), digits.size()); at > sign + 3; at -= 3) {
    digits.insert(at - 3, 1, ',');
  }
  return digits;
}

}  // namespace

std::string shown_label(std::string_view label) {
  std::string shown = terminal_safe(label);
  if (shown.size() <= max_label_bytes) return shown;
  std::size_t end = max_label_bytes;
  while ((static_cast<unsigned char>(shown[end]) & 0xC0U) == 0x80U) --end;  // Within a character.
  return shown.substr(0, end) + "…";
}

std::string escape(std::string_view text) {
  std::string html;
  for (const char letter : terminal_safe(text, true)) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      html += letter;
    } else {
      html += fmt::format("&#{};", static_cast<int>(letter));
    }
  }
  return html;
}

std::string label_html(std::string_view label) {
  return "<bdi class=\"label\">" + escape(shown_label(label)) + "</bdi>";
}

std::string value_text(const Value& value) {
  const auto* text = value.as<std::string>();
  return text != nullptr ? *text : toml_text(value);
}

std::string decimal(double value, int digits) {
  if (!std::isfinite(value)) return std::isnan(value) ? "–" : "∞";
  const double size = std::abs(value);
  const bool whole = size >= std::pow(10, digits) - 0.5 && size < 1e15;
  std::string text =
      whole ? fmt::format("{:.0f}", value) : fmt::format("{:.{}g}", value + 0, digits);
  const std::size_t mark = text.find('e');
  if (mark == std::string::npos) {
    text = with_separators(text);
  } else {
    const int exponent = std::stoi(text.substr(mark + 1));
    text = fmt::format("{}×10<sup>{}{}</sup>", text.substr(0, mark), exponent < 0 ? "−" : "",
                       std::abs(exponent));
  }
  return text.starts_with('-') ? "−" + text.substr(1) : text;
}

std::string percent(double fraction, int digits) {
  return decimal(100 * fraction, digits) + (std::isnan(fraction) ? "" : "%");
}

std::string range_text(Interval interval, int digits) {
  if (std::isnan(interval.lower)) return "–";
  return decimal(interval.lower, digits) + " to " + decimal(interval.upper, digits);
}

std::string percent_estimate(const Estimate& estimate, bool approximate) {
  return fmt::format("{} ({}{} to {})", percent(estimate.value, 4),
                     approximate ? "approximately " : "", percent(estimate.interval.lower, 4),
                     percent(estimate.interval.upper, 4));
}

std::string table_html(std::string_view id, const TableRow& header,
                       const std::vector<TableRow>& rows, std::size_t text_columns) {
  const auto row_html = [&](const TableRow& row, bool heading) {
    std::string html = "<tr>";
    for (std::size_t column = 0; column < row.size(); ++column) {
      const auto is_dash = [&](const TableRow& other) { return other[column] == "–"; };
      if (std::all_of(rows.begin(), rows.end(), is_dash)) continue;
      html += fmt::format("<{0}{1}>{2}</{0}>", heading || column == 0 ? "th" : "td",
                          column < text_columns ? "" : " class=\"number\"", row[column]);
    }
    return html + "</tr>\n";
  };
  std::string html = fmt::format("<div class=\"scroll\" tabindex=\"0\"><table id=\"{}\">", id);
  if (!header.empty()) html += "<thead>" + row_html(header, true) + "</thead>";
  html += "<tbody>\n";
  for (const TableRow& row : rows) html += row_html(row, false);
  return html + "</tbody></table></div>\n";
}

std::string section_html(std::string_view id, std::string_view title, std::string_view body) {
  return fmt::format("<section id=\"{}\">\n<h2>{}</h2>\n{}</section>\n", id, title, body);
}

std::string note_html(std::string_view body) {
  return fmt::format("<p class=\"note\">{}</p>\n", body);
}

std::string charts_html(std::string_view id) {
  return fmt::format(
      "<div class=\"charts\" id=\"{}-charts\"><noscript>The charts need "
      "JavaScript.</noscript></div>\n",
      id);
}

std::string charts_section(std::string_view id, std::string_view title) {
  return section_html(id, title, charts_html(id));
}

}  // namespace transnn::report
