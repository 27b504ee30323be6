// A checkpoint is the magic text, the format (8 bytes), the header (CBOR), the progress, and the
// XXH3 of all that (8 bytes). Every format begins and ends in the same way.
#include "results/checkpoint.hpp"

#include <memory>

#include "migrations/checkpoints.hpp"
#include "results/fields.hpp"
#include "results/scenario_fields.hpp"
#include "settings/written.hpp"
#include "support/convert.hpp"
#include "support/hash.hpp"
#include "support/refusals.hpp"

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
                        {"total_seconds", header.total_seconds},
                        {"restoration", to_value(header.restoration)}};
}

CheckpointHeader header_from(const Value& stored, const fs::path& path) {
  CheckpointHeader header{experiment_from_stored(stored["settings"], path)};
  const fs::path folder = fs::absolute(path).parent_path();
  header.experiment.stored_in = folder.filename() == partial_folder ? folder.parent_path() : folder;
  FieldReader read{stored};
  read("counts", header.fingerprint.counts);
  read("results", header.fingerprint.results);
  read("total_seconds", header.total_seconds);
  read.optional("restoration", header.restoration);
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
  const SavedRun& run = checkpoint.run;
  encode(out, run.solutions);
  out.number(run.sampling_seconds);
  out.whole(run.samples ? 1 : 0);
  if (run.samples) encode(out, *run.samples);
  encode(out, checkpoint.points);
  out.text(pack_value(to_value(run.rows, true)));
  out.text(pack_value(to_value(run.orders, true)));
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
  const std::uint64_t format = in.word();
  if (format > checkpoint_format) {
    refuse_with({advice("use a newer release")},
                "{} has format {}, and transnn {} reads up to format {}", path.string(), format,
                TRANSNN_VERSION, checkpoint_format);
  }
  Checkpoint checkpoint{
      header_from(migrations::upgraded_header(unpack_value(in.text()), format), path)};
  if (part == Part::header || migrations::decode_body(in, format, checkpoint)) return checkpoint;
  SavedRun& run = checkpoint.run;
  decode(in, run.solutions);
  run.sampling_seconds = in.number();
  if (in.whole() != 0) decode(in, run.samples.emplace());
  decode(in, checkpoint.points);
  run.rows = from_value<decltype(run.rows)>(unpack_value(in.text()));
  run.orders = from_value<decltype(run.orders)>(unpack_value(in.text()));
  return checkpoint;
}

}  // namespace

std::string shard_text(const Shard& shard) {
  return fmt::format("{}/{}", shard.index, shard.count);
}

void encode(ByteWriter& out, const SavedPoints& points) {
  out.whole(points.size());
  for (const auto& [number, point] : points) {
    out.whole(number);
    out.word(point.results_hash);
    out.whole(point.trajectories);
    out.word(point.files_hash);
    out.text(point.outcome);
    out.text(pack_value(to_value(point.draws, true)));
  }
}

void decode(ByteReader& in, SavedPoints& points) {
  for (std::size_t left = in.count(); left > 0; --left) {
    SavedPoint& point = points[in.whole()];
    point = {in.word(), in.whole(), in.word(), std::string(in.text()),
             from_value<std::vector<DrawRange>>(unpack_value(in.text()))};
  }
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
        {.problem = fmt::format("the checkpoint {} is damaged ({})", path.string(), damage.what()),
         .remedies = {advice("restore it from a copy"),
                      overwriting("instead of resuming, to start anew")}});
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
