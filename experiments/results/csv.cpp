#include "results/csv.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <vector>

#include "model/parallel.hpp"
#include "support/gzip.hpp"

namespace transnn::program {
namespace {

constexpr std::size_t rows_a_chunk = 2048;
constexpr std::size_t chunks_a_wave = 64;

template <typename Number>
void append_cell(std::string& bytes, Number value) {
  std::array<char, 32> digits;
  char* end = fmt::format_to(digits.data(), FMT_COMPILE("{}"), value);
  *end++ = ',';
  bytes.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

}  // namespace

Rows& Rows::text(std::string_view cell) {
  bytes_.append(cell).push_back(',');
  return *this;
}

Rows& Rows::whole(std::uint64_t value) {
  append_cell(bytes_, value);
  return *this;
}

Rows& Rows::number(std::optional<double> value) {
  if (!value) return text("");
  append_cell(bytes_, *value + 0.0);  // Not -0.
  return *this;
}

void write_csv(const fs::path& path, std::string_view header, std::size_t row_count,
               const std::function<void(Rows&, std::size_t)>& add_row, const Monitor& monitor) {
  const bool compressed = path.extension() == ".gz";
  const std::size_t chunks = row_count / rows_a_chunk + 1;
  std::vector<Rows> wave(std::min(chunks, chunks_a_wave));
  const auto format_chunk = [&](std::size_t chunk) {
    Rows& rows = wave[chunk % chunks_a_wave];
    rows.bytes().clear();
    if (chunk == 0) rows.text(header).end_row();
    const std::size_t end = std::min(row_count, (chunk + 1) * rows_a_chunk);
    for (std::size_t row = chunk * rows_a_chunk; row < end; ++row) {
      add_row(rows, row);
      rows.end_row();
    }
    if (compressed) rows.bytes() = gzipped(rows.bytes());
  };
  File file = File::create(path);
  for (std::size_t done = 0; done < chunks; done += wave.size()) {
    monitor.report(static_cast<double>(done) / static_cast<double>(chunks));
    const std::size_t count = std::min(wave.size(), chunks - done);
    for_ranges(count, 1, [&](std::size_t first, std::size_t last) {
      for (std::size_t chunk = first; chunk < last; ++chunk) format_chunk(done + chunk);
    });
    for (std::size_t chunk = 0; chunk < count; ++chunk) file.write(wave[chunk].bytes());
  }
  file.close();
}

}  // namespace transnn::program
