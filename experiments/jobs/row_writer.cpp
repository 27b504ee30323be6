#include "jobs/row_writer.hpp"

#include <fcntl.h>
#include <zlib.h>

#include <algorithm>
#include <fstream>

#include "transnn/text.hpp"

namespace transnn::program {
namespace {

// A CRC can be carried on from its value, so a resumed job need keep no more of it.
void extend_mark(RowMark& mark, std::string_view bytes) {
  mark.bytes += bytes.size();
  mark.crc = static_cast<std::uint32_t>(
      crc32_z(mark.crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

// Gives `take` at most `size` of the bytes that follow the header, if the file has that header.
void read_body(const fs::path& path, const std::string& header, std::uint64_t size,
               const std::function<void(std::string_view)>& take) {
  if (first_bytes(path, header.size()) != header) return;
  std::ifstream file(path, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(header.size()));
  std::string piece(std::min<std::uint64_t>(size, 1 << 20), '\0');
  while (size > 0 && file) {
    file.read(piece.data(),
              static_cast<std::streamsize>(std::min<std::uint64_t>(size, piece.size())));
    take({piece.data(), static_cast<std::size_t>(file.gcount())});
    size -= static_cast<std::uint64_t>(file.gcount());
  }
}

bool begins_with(const fs::path& path, const std::string& header, const RowMark& mark) {
  RowMark found;
  read_body(path, header, mark.bytes, [&](std::string_view bytes) { extend_mark(found, bytes); });
  return found.bytes == mark.bytes && found.crc == mark.crc;
}

}  // namespace

RowWriter::RowWriter(const Plan& plan, fs::path folder, SavedRun& progress)
    : folder_(std::move(folder)), progress_(progress) {
  for (RowTarget& target : row_targets(plan)) {
    const Model& model = *target.source.model;
    while (labels_.size() < model.nodes())
      labels_.push_back(csv_cell(model.labels[labels_.size()]));
    const auto [states, is_new] = states_.try_emplace(&model);
    for (const StateRow& row : is_new ? states_of(model) : StateTable()) {
      states->second.push_back(csv_cell(row.name));
    }
    Output& output = outputs_.emplace_back(Output{std::move(target)});
    for (const RowColumn& column : output.target.kind->columns) {
      using enum RowColumn::Content;
      if (column.needs_control && !plan.problem) continue;
      output.header.append(column.name).push_back(',');
      output.styles.push_back({column.holds == node    ? &labels_
                               : column.holds == state ? &states->second
                                                       : nullptr,
                               column.holds == real});
    }
    output.header.back() = '\n';
  }
}

void RowWriter::begin(Output& output) const {
  output.mark = {};
  if (folder_.empty()) {
    output.text = output.header;
  } else {
    write_file(folder_ / output.target.file, output.header);
  }
}

bool RowWriter::take_up(Output& output, std::span<const fs::path> stores) const {
  const fs::path own = folder_ / output.target.file;
  for (std::size_t part = 0; part < progress_.rows.size(); ++part) {
    const RowMark* mark = find_named(progress_.rows[part], output.target.file);
    if (mark == nullptr) return false;
    // The parts of a merge lie in their shards, in order.
    const auto among =
        progress_.rows.size() > 1 ? stores.subspan(std::min(part, stores.size())) : stores;
    const auto store = std::ranges::find_if(among, [&](const fs::path& folder) {
      return begins_with(folder / output.target.file, output.header, *mark);
    });
    if (store == among.end()) return false;
    if (part == 0 && *store == folder_ && mark->bytes > 0) {
      fs::resize_file(own, output.header.size() + mark->bytes);
      output.mark = *mark;
      continue;
    }
    if (part == 0) begin(output);
    File file(own, O_WRONLY | O_APPEND);
    read_body(*store / output.target.file, output.header, mark->bytes, [&](std::string_view bytes) {
      file.write(bytes);
      extend_mark(output.mark, bytes);
    });
    file.close();
    output.mark.rows += mark->rows;
  }
  return !progress_.rows.empty();
}

std::optional<std::string> RowWriter::take_up(std::span<const fs::path> stores) {
  std::optional<std::string> lost;
  const bool has_work = progress_.samples && progress_.samples->end > progress_.samples->first;
  for (Output& output : outputs_) {
    if (has_work && !lost && !take_up(output, stores)) lost = output.target.file;
  }
  for (Output& output : outputs_) {
    if (lost || !has_work) begin(output);
  }
  note_marks();
  return lost;
}

std::size_t RowWriter::drain() {
  constexpr std::size_t rows_a_piece = 1 << 14;
  const auto rows_of = [&](const Output& output) -> std::vector<std::uint64_t>& {
    Tally& tally = progress_.samples.value().tallies[output.target.source.tally];
    return find_counter(tally, output.target.kind->counter)->values;
  };
  std::size_t cells = 0;
  for (Output& output : outputs_) {
    std::span<const std::uint64_t> left = rows_of(output);
    if (left.empty()) continue;
    cells += left.size();
    std::optional<File> file;
    if (!folder_.empty()) file.emplace(folder_ / output.target.file, O_WRONLY | O_APPEND);
    output.mark.rows += left.size() / output.styles.size();
    while (!left.empty()) {
      const std::size_t size = std::min(left.size(), rows_a_piece * output.styles.size());
      const std::string bytes = files::csv_rows(left.first(size), output.styles);
      left = left.subspan(size);
      extend_mark(output.mark, bytes);
      if (file) file->write(bytes);
      if (!file) output.text += bytes;
    }
    if (file) file->close();
  }
  // One tally may fill two files.
  for (const Output& output : outputs_) rows_of(output).clear();
  note_marks();
  return cells;
}

void RowWriter::note_marks() {
  progress_.rows.assign(outputs_.empty() ? 0 : 1, {});
  for (const Output& output : outputs_)
    progress_.rows[0].push_back({output.target.file, output.mark});
}

void RowWriter::flush() const {
  for (const std::string& file : folder_.empty() ? FileList() : files()) {
    File(folder_ / file, O_RDONLY).flush();
  }
}

FileList RowWriter::files() const {
  FileList names;
  for (const Output& output : outputs_) names.push_back(output.target.file);
  return names;
}

void RowWriter::hand_over(Result& result) {
  for (Output& output : outputs_) {
    RowFile& file = entry_named(result.recordings.row_files, output.target.file);
    file.rows = output.mark.rows;
    if (folder_.empty()) file.text = std::make_shared<std::string>(std::move(output.text));
  }
  if (!folder_.empty()) locate_rows(result, folder_, {});
  read_fan(result);
}

}  // namespace transnn::program
