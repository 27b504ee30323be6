#include "text/archive.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <clocale>
#include <memory>
#include <new>

#include "base/characters.hpp"
#include "base/messages.hpp"

namespace transnn::files {
namespace {

// libarchive converts names to the thread's locale, and loses those that the C locale cannot hold.
class Utf8Locale {
 public:
  Utf8Locale() : locale_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)) {
    if (locale_ != nullptr) before_ = uselocale(locale_);
  }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() {
    if (locale_ == nullptr) return;
    uselocale(before_);
    freelocale(locale_);
  }

 private:
  locale_t locale_;
  locale_t before_ = nullptr;
};

// One pass over an archive.
class ArchivePass {
 public:
  ArchivePass(std::string_view bytes, std::string_view name)
      : bytes_(bytes),
        kind_(packing_of(bytes)),
        name_(name),
        handle_(archive_read_new(), archive_read_free) {
    archive* const handle = handle_.get();
    if (handle == nullptr) throw std::bad_alloc();
    const bool compression = kind_ != "zip" && kind_ != "tar";
    if (compression) archive_read_support_format_raw(handle);
    if (compression) archive_read_support_format_empty(handle);
    // Only a zip file's directory, at its end, shows that it is whole. A lesser status than OK
    // means that libarchive would start another program.
    const int status = kind_ == "zip"     ? archive_read_support_format_zip_seekable(handle)
                       : kind_ == "tar"   ? archive_read_support_format_tar(handle)
                       : kind_ == "bzip2" ? archive_read_support_filter_bzip2(handle)
                       : kind_ == "xz"    ? archive_read_support_filter_xz(handle)
                                          : archive_read_support_filter_zstd(handle);
    if (status != ARCHIVE_OK) {
      refuse(name, 0, fmt::format("this system's libarchive cannot read {}; unpack it", kind_));
    }
    if (archive_read_open_memory(handle, bytes.data(), bytes.size()) != ARCHIVE_OK) fail();
    if (compression && archive_filter_count(handle) < 2) fail();
  }

  /// Moves to the next regular file; false at the end.
  bool next() {
    do {
      const int status = archive_read_next_header(handle_.get(), &entry_);
      if (status == ARCHIVE_EOF) return false;
      if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();
      if (++members_ > max_members) {
        refuse(
            name_, 0,
            fmt::format("it holds more than {} files, which is the limit; extract the one to read",
                        max_members));
      }
    } while (archive_entry_filetype(entry_) != AE_IFREG);
    return true;
  }

  std::string path() const {
    const char* const path = archive_entry_pathname(entry_);
    const std::string text = path != nullptr ? path : fmt::format("file {}", members_);
    return text.starts_with("./") ? text.substr(2) : text;
  }

  /// Hands on the content of the file.
  void read(const ChunkHandler& take) {
    if (archive_entry_is_encrypted(entry_) != 0) {
      refuse(name_, 0, "the archive has a password; extract the file from it");
    }
    std::vector<char> buffer(std::size_t{1} << 17);
    while (const la_ssize_t count =
               archive_read_data(handle_.get(), buffer.data(), buffer.size())) {
      if (count < 0) fail();
      take({buffer.data(), static_cast<std::size_t>(count)});
    }
    // libarchive stops in silence at a later bzip2 stream whose header is cut or damaged.
    const auto used = static_cast<std::size_t>(archive_filter_bytes(handle_.get(), -1));
    if (kind_ == "bzip2" && bytes_.find_first_not_of('\0', used) != npos) fail();
  }

 private:
  [[noreturn]] void fail() const {
    const char* const said = archive_error_string(handle_.get());
    const std::string_view cause = said != nullptr ? trim(said) : "invalid data";
    // libarchive has one code for damage and for a method that it lacks, so only its words tell.
    for (const char* words : {"supported", "too much memory", "dictionary", "invalid options"}) {
      if (!contains(lower(cause), words)) continue;
      refuse(name_, 0,
             fmt::format("the {} file is packed by a method that cannot be read here ({}); unpack "
                         "it first, or pack it with gzip",
                         kind_, cause));
    }
    refuse(name_, 0,
           fmt::format("the {} file is damaged or truncated ({}); download or copy it again", kind_,
                       cause));
  }

  Utf8Locale locale_;
  std::string_view bytes_;
  std::string_view kind_;
  std::string_view name_;
  std::unique_ptr<archive, int (*)(archive*)> handle_;
  archive_entry* entry_ = nullptr;
  std::size_t members_ = 0;
};

}  // namespace

std::string_view packing_of(std::string_view head) {
  using namespace std::string_view_literals;
  if (head.starts_with("PK\3\4") || head.starts_with("PK\5\6")) return "zip";
  if (head.starts_with("BZh") && head.size() >= 10 &&
      is_one_of(head.substr(4, 6), {"1AY&SY", "\x17rE8P\x90"})) {
    return "bzip2";
  }
  if (head.starts_with("\xFD\x37zXZ")) return "xz";
  if (head.starts_with("\x28\xB5\x2F\xFD") || head.starts_with("\x50\x2A\x4D\x18")) return "zstd";
  const bool tar =
      head.size() > 262 && head.substr(257, 5) == "ustar" && contains(head.substr(0, 512), "\0"sv);
  return tar ? "tar" : "";
}

std::vector<std::string> Archive::files() const {
  std::vector<std::string> paths;
  for (ArchivePass pass(bytes, name); pass.next();) paths.push_back(pass.path());
  return paths;
}

std::string Archive::read(std::size_t place) const {
  const auto unpack = [&](const ChunkHandler& take) {
    ArchivePass pass(bytes, name);
    for (std::size_t at = 0; pass.next(); ++at) {
      if (at == place) return pass.read(take);
    }
  };
  return expand(unpack, bytes.size(), 0, name, wanted);
}

}  // namespace transnn::files
