// A checkpoint is the magic text, the format (8 bytes), the header (CBOR), the progress, and the
// XXH3 of all that (8 bytes). Every format will begin and end in the same way.
#include "results/checkpoint.hpp"

#include "results/names.hpp"
#include "settings/written.hpp"
#include "support/hash.hpp"

namespace transnn::program {
namespace {

constexpr std::string_view checkpoint_magic = "transnn checkpoint\n";
constexpr std::size_t word_bytes = 8;

Json header_json(const CheckpointHeader& header) {
  return {{"version", header.version},
          {"draws_version", header.draws},
          {"settings", settings_to_stored(header.settings)},
          {"counts", header.fingerprint.counts},
          {"results", header.fingerprint.results},
          {"shard", header.shard ? Json{header.shard->index, header.shard->count} : Json()},
          {"total_seconds", header.total_seconds}};
}

CheckpointHeader header_from(const Json& json, const fs::path& path) {
  const Json& shard = json.at("shard");
  return {.settings = settings_from_stored(json.at("settings"), path),
          .fingerprint = {json.at("counts"), json.at("results")},
          .shard = shard.is_null() ? std::nullopt : std::optional(Shard{shard.at(0), shard.at(1)}),
          .total_seconds = json.at("total_seconds"),
          .version = json.at("version"),
          .draws = json.at("draws_version")};
}

[[noreturn]] void refuse_damaged(const fs::path& path, std::string_view cause) {
  throw InputError(
      fmt::format("the checkpoint {} is damaged ({}); restore it from a copy, or start that job "
                  "again with --overwrite",
                  path.string(), cause));
}

}  // namespace

std::string shard_text(const Shard& shard) {
  return fmt::format("{}/{}", shard.index, shard.count);
}

void write_checkpoint(const fs::path& path, const Checkpoint& checkpoint, Flush flush) {
  ByteWriter out{std::string(checkpoint_magic)};
  out.word(result_format);
  out.text(pack_json(header_json(checkpoint.header)));
  encode(out, checkpoint.run);
  encode(out, checkpoint.points);
  out.word(hash_of(out.bytes));
  replace_file(path, out.bytes, flush);
}

Checkpoint read_checkpoint(const fs::path& path) {
  const std::string bytes = read_bytes(path);
  if (!bytes.starts_with(checkpoint_magic) ||
      bytes.size() < checkpoint_magic.size() + 2 * word_bytes) {
    refuse_damaged(path, "it does not begin as one does");
  }
  ByteReader whole{bytes};
  ByteReader in{whole.take(bytes.size() - word_bytes)};
  if (hash_of(in.rest) != whole.word()) refuse_damaged(path, "its checksum is wrong");
  in.take(checkpoint_magic.size());
  if (const std::uint64_t format = in.word(); format > result_format) {
    throw InputError(
        fmt::format("{} has format {}, and transnn {} reads format {}; use a newer release",
                    path.string(), format, TRANSNN_VERSION, result_format));
  }
  try {
    Checkpoint checkpoint{.header = header_from(unpack_json(in.text()), path)};
    decode(in, checkpoint.run);
    decode(in, checkpoint.points);
    return checkpoint;
  } catch (const std::out_of_range& error) {
    refuse_damaged(path, error.what());
  } catch (const Json::exception& error) {
    refuse_damaged(path, error.what());
  }
}

}  // namespace transnn::program
