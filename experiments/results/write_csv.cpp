#include <fmt/compile.h>

#include <algorithm>
#include <array>

#include "base/parallel.hpp"
#include "results/csv.hpp"
#include "support/gzip.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

constexpr std::size_t rows_a_chunk = 2048;
constexpr std::size_t chunks_a_wave = 64;

template <typename Number>
void append_number(std::string& bytes, Number value) {
  std::array<char, 32> digits;
  const char* end = fmt::format_to(digits.data(), FMT_COMPILE("{}"), value);
  bytes.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

// A number is the shortest text that reads back as the same double.
void append_cell(std::string& bytes, SheetColumn::Kind kind, double value,
                 const std::vector<std::string>& texts) {
  if (std::isnan(value)) return;
  switch (kind) {
    case SheetColumn::Kind::whole:
      return append_number(bytes, static_cast<std::int64_t>(value));
    case SheetColumn::Kind::number:
      return append_number(bytes, value + 0.0);  // Not -0.
    case SheetColumn::Kind::flag:
      bytes += value != 0 ? "true" : "false";
      return;
    case SheetColumn::Kind::text:
      bytes += texts[static_cast<std::size_t>(value)];
  }
}

std::string csv_header(const Sheet& sheet) {
  std::string header;
  for (const SheetColumn& column : sheet.columns) header += csv_cell(column.name) + ",";
  header.back() = '\n';
  return header;
}

}  // namespace

void format_csv(const Sheet& sheet, bool compressed,
                const std::function<void(std::string_view)>& write, const Monitor& monitor) {
  std::vector<std::vector<std::string>> texts;
  for (const SheetColumn& column : sheet.columns) {
    texts.emplace_back();
    if (!column.texts) continue;
    for (const std::string& text : *column.texts) texts.back().push_back(csv_cell(text));
  }
  const std::size_t chunks = sheet.rows / rows_a_chunk + 1;
  std::vector<std::string> wave(std::min(chunks, chunks_a_wave));
  const auto format_chunk = [&](std::size_t chunk) {
    std::string& bytes = wave[chunk % chunks_a_wave];
    bytes.assign(chunk == 0 ? csv_header(sheet) : "");
    const std::size_t end = std::min(sheet.rows, (chunk + 1) * rows_a_chunk);
    for (std::size_t row = chunk * rows_a_chunk; row < end; ++row) {
      for (std::size_t index = 0; index < texts.size(); ++index) {
        append_cell(bytes, sheet.columns[index].kind, sheet.columns[index].get(row), texts[index]);
        bytes += ',';
      }
      bytes.back() = '\n';
    }
    if (compressed) bytes = gzipped(bytes);
  };
  for (std::size_t done = 0; done < chunks; done += wave.size()) {
    monitor.report(static_cast<double>(done) / static_cast<double>(chunks));
    const std::size_t count = std::min(wave.size(), chunks - done);
    for_ranges(count, 1, [&](std::size_t first, std::size_t last) {
      for (std::size_t chunk = first; chunk < last; ++chunk) format_chunk(done + chunk);
    });
    for (std::size_t chunk = 0; chunk < count; ++chunk) write(wave[chunk]);
  }
}

void write_csv(const fs::path& path, const Sheet& sheet, const Monitor& monitor) {
  File file = File::create(path);
  format_csv(
      sheet, path.extension() == ".gz", [&](std::string_view bytes) { file.write(bytes); },
      monitor);
  file.close();
}

}  // namespace transnn::program
