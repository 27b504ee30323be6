#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "base/parallel.hpp"
#include "results/csv.hpp"
#include "support/gzip.hpp"
#include "transnn/text.hpp"

namespace transnn::program {
namespace {

constexpr std::size_t rows_a_chunk = 2048;
constexpr std::size_t chunks_a_wave = 64;

// Appends the cells of one column. Counts, and all that follows from them, repeat very often, so it
// keeps the text of recent numbers.
class CellWriter {
 public:
  CellWriter(const SheetColumn& column, const std::vector<std::string>& texts)
      : column_(&column), texts_(&texts) {}

  void append(fmt::memory_buffer& bytes, std::size_t row) {
    const double value = column_->get(row);
    if (std::isnan(value)) return;
    if (column_->kind == SheetColumn::Kind::text) {
      return bytes.append((*texts_)[static_cast<std::size_t>(value)]);
    }
    Known& known =
        known_[std::bit_cast<std::uint64_t>(value) * 0x9E3779B97F4A7C15 >> (64 - known_bits)];
    if (known.value != value) {
      known.value = value;
      known.size =
          static_cast<std::size_t>(format(known.digits.data(), value) - known.digits.data());
    }
    // Copying a fixed size is much quicker.
    const std::size_t size = bytes.size();
    bytes.resize(size + known.digits.size());
    std::memcpy(bytes.data() + size, known.digits.data(), known.digits.size());
    bytes.resize(size + known.size);
  }

 private:
  static constexpr int known_bits = 5;
  struct Known {
    double value = not_computed;
    std::size_t size = 0;
    std::array<char, 32> digits{};
  };

  // A number is the shortest text that reads back as the same double.
  char* format(char* out, double value) const {
    if (column_->kind == SheetColumn::Kind::flag)
      return fmt::format_to(out, FMT_COMPILE("{}"), value != 0);
    if (column_->kind == SheetColumn::Kind::whole) {
      return fmt::format_to(out, FMT_COMPILE("{}"), static_cast<std::int64_t>(value));
    }
    return fmt::format_to(out, FMT_COMPILE("{}"), value + 0.0);  // Not -0.
  }

  const SheetColumn* column_;
  const std::vector<std::string>* texts_;
  std::array<Known, 1U << known_bits> known_{};
};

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
  std::vector<fmt::memory_buffer> wave(std::min(chunks, chunks_a_wave));
  const auto format_chunk = [&](std::size_t chunk) {
    fmt::memory_buffer& bytes = wave[chunk % chunks_a_wave];
    bytes.clear();
    if (chunk == 0) bytes.append(csv_header(sheet));
    const std::size_t end = std::min(sheet.rows, (chunk + 1) * rows_a_chunk);
    std::vector<CellWriter> writers;
    writers.reserve(texts.size());
    for (const SheetColumn& column : sheet.columns)
      writers.emplace_back(column, texts[writers.size()]);
    for (std::size_t row = chunk * rows_a_chunk; row < end; ++row) {
      for (CellWriter& writer : writers) {
        writer.append(bytes, row);
        bytes.push_back(&writer == &writers.back() ? '\n' : ',');
      }
    }
    if (!compressed) return;
    const std::string packed = gzipped({bytes.data(), bytes.size()});
    bytes.clear();
    bytes.append(packed);
  };
  for (std::size_t done = 0; done < chunks; done += wave.size()) {
    monitor.report(static_cast<double>(done) / static_cast<double>(chunks));
    const std::size_t count = std::min(wave.size(), chunks - done);
    for_ranges(count, 1, [&](std::size_t first, std::size_t last) {
      for (std::size_t chunk = first; chunk < last; ++chunk) format_chunk(done + chunk);
    });
    for (std::size_t chunk = 0; chunk < count; ++chunk)
      write({wave[chunk].data(), wave[chunk].size()});
  }
}

std::uint64_t write_csv(const fs::path& path, const Sheet& sheet, const Monitor& monitor) {
  File file = File::create(path);
  FileHash hash;
  format_csv(
      sheet, path.extension() == ".gz",
      [&](std::string_view bytes) {
        file.write(bytes);
        hash.add(bytes);
      },
      monitor);
  file.close();
  return hash.value();
}

}  // namespace transnn::program
