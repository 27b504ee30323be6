// A checkpoint is the magic text, the format (8 bytes), the header (CBOR), the progress, and the
// XXH3 of all that (8 bytes). Every format begins and ends in the same way.
#include "results/checkpoint.hpp"

#include <memory>

#include "settings/settings.hpp"
#include "settings/written.hpp"
#include "support/convert.hpp"
#include "support/hash.hpp"

namespace transnn::program {
namespace {

constexpr std::string_view checkpoint_magic = "transnn checkpoint\n";
constexpr std::size_t word_bytes = 8;

Value header_value(const CheckpointHeader& header) {
  const std::optional<Shard>& shard = header.shard;
  return Value::Entries{{"version", TRANSNN_VERSION},
                        {"settings", experiment_to_stored(header.experiment)},
                        {"counts", header.fingerprint.counts},
                        {"results", header.fingerprint.results},
                        {"shard", shard ? Value(Value::List{shard->index, shard->count}) : Value()},
                        {"total_seconds", header.total_seconds}};
}

CheckpointHeader header_from(const Value& stored, const fs::path& path) {
  CheckpointHeader header{experiment_from_stored(stored["settings"], path)};
  const fs::path folder = fs::absolute(path).parent_path();
  header.experiment.stored_in = folder.filename() == partial_folder ? folder.parent_path() : folder;
  FieldReader read{stored};
  read("counts", header.fingerprint.counts);
  read("results", header.fingerprint.results);
  read("total_seconds", header.total_seconds);
  if (stored["shard"].is_null()) return header;
  FieldReader read_shard{stored["shard"]};
  Shard& shard = header.shard.emplace();
  read_shard("the shard", shard.index);
  read_shard("the number of shards", shard.count);
  if (shard.index < 1 || shard.index > shard.count) throw Damaged("it is of no shard");
  return header;
}

void emit(const Checkpoint& checkpoint, const std::function<void(std::string_view)>& write) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> checksum(XXH3_createState(),
                                                                          XXH3_freeState);
  if (XXH3_64bits_reset(checksum.get()) != XXH_OK) throw std::bad_alloc();
  ByteWriter out{std::string(checkpoint_magic), [&](std::string_view bytes) {
                   XXH3_64bits_update(checksum.get(), bytes.data(), bytes.size());
                   write(bytes);
                 }};
  out.word(checkpoint_format);
  out.text(pack_value(header_value(checkpoint.header)));
  encode(out, checkpoint.run);
  encode(out, checkpoint.points);
  XXH3_64bits_update(checksum.get(), out.bytes.data(), out.bytes.size());
  out.word(XXH3_64bits_digest(checksum.get()));
  write(out.bytes);
}

Checkpoint parse_unnamed(std::string_view bytes, const fs::path& path, Part part) {
  if (!bytes.starts_with(checkpoint_magic) ||
      bytes.size() < checkpoint_magic.size() + 2 * word_bytes) {
    throw Damaged("it does not begin as one does");
  }
  ByteReader whole{bytes};
  ByteReader in{whole.take(bytes.size() - word_bytes)};
  if (hash_of(in.rest) != whole.word()) throw Damaged("its checksum is wrong");
  in.take(checkpoint_magic.size());
  in.format = in.word();
  if (in.format > checkpoint_format) {
    throw InputError(
        fmt::format("{} has format {}, and transnn {} reads up to format {}; use a newer release",
                    path.string(), in.format, TRANSNN_VERSION, checkpoint_format));
  }
  Checkpoint checkpoint{header_from(unpack_value(in.text()), path)};
  Experiment& experiment = checkpoint.header.experiment;
  if (part == Part::header) return checkpoint;
  decode(in, checkpoint.run);
  decode(in, checkpoint.points);
  for (auto& [name, solution] : checkpoint.run.solutions) {
    if (in.format == 1 && solution.search) solution.search->refined = experiment.control.refine;
  }
  return checkpoint;
}

}  // namespace

std::string shard_text(const Shard& shard) {
  return fmt::format("{}/{}", shard.index, shard.count);
}

std::string checkpoint_bytes(const Checkpoint& checkpoint) {
  std::string all;
  emit(checkpoint, [&](std::string_view bytes) { all += bytes; });
  return all;
}

void write_checkpoint(const fs::path& path, const Checkpoint& checkpoint, Flush flush) {
  replace_file(
      path,
      [&](File& file) { emit(checkpoint, [&](std::string_view bytes) { file.write(bytes); }); },
      flush);
}

bool is_checkpoint(const fs::path& path) {
  return first_bytes(path, checkpoint_magic.size()) == checkpoint_magic;
}

Checkpoint parse_checkpoint(std::string_view bytes, const fs::path& path, Part part) {
  try {
    return parse_unnamed(bytes, path, part);
  } catch (const Damaged& damage) {
    throw InputError(
        fmt::format("the checkpoint {} is damaged ({}); restore it from a copy, or start that job "
                    "again with --overwrite",
                    path.string(), damage.what()));
  }
}

Checkpoint read_checkpoint(const fs::path& path, Part part) {
  return parse_checkpoint(fs::is_regular_file(path) ? read_bytes(path) : "", path, part);
}

std::optional<Checkpoint> readable_checkpoint(const fs::path& path, Part part) {
  try {
    return is_checkpoint(path) ? std::optional(read_checkpoint(path, part)) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace transnn::program
