#include "text/archive.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <clocale>
#include <memory>
#include <new>

#include "base/characters.hpp"
#include "base/large_buffer.hpp"
#include "base/messages.hpp"
#include "text/encodings.hpp"
#include "text/line_guard.hpp"
#include "text/unpack.hpp"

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
      : kind_(packing_of(bytes)), name_(name), handle_(archive_read_new(), archive_read_free) {
    archive* const handle = handle_.get();
    if (handle == nullptr) throw std::bad_alloc();
    if (is_compression()) archive_read_support_format_raw(handle);
    if (is_compression()) archive_read_support_format_empty(handle);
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
    if (is_compression() && archive_filter_count(handle) < 2) fail();
  }

  bool is_compression() const { return kind_ != "zip" && kind_ != "tar"; }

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

  std::size_t declared_size() const {
    return static_cast<std::size_t>(std::max<la_int64_t>(0, archive_entry_size(entry_)));
  }

  /// The next bytes of the file; empty at its end.
  std::string_view read(std::span<char> buffer) {
    if (archive_entry_is_encrypted(entry_) != 0) {
      refuse(name_, 0, "the archive has a password; extract the file from it");
    }
    const la_ssize_t count = archive_read_data(handle_.get(), buffer.data(), buffer.size());
    if (count < 0) fail();
    return {buffer.data(), static_cast<std::size_t>(count)};
  }

 private:
  [[noreturn]] void fail() const {
    const char* const cause = archive_error_string(handle_.get());
    refuse(name_, 0,
           fmt::format("the {} file is damaged or truncated ({}); download or copy it again", kind_,
                       cause != nullptr ? trim(cause) : "invalid data"));
  }

  Utf8Locale locale_;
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
  for (ArchivePass pass(bytes_, name_); pass.next();) paths.push_back(pass.path());
  return paths;
}

// Returns the file's size, having appended to `content` as far as its first `keep` bytes.
std::size_t Archive::extract(std::string_view file, std::size_t keep, std::string& content) const {
  ArchivePass pass(bytes_, name_);
  do {
    if (pass.next()) continue;
    if (pass.is_compression()) return 0;
    refuse(name_, 0, fmt::format("it lacks the part {}; save it again", excerpt(file)));
  } while (!pass.is_compression() && pass.path() != file);
  std::vector<char> buffer(std::size_t{1} << 17);
  LineGuard guard(name_);
  bool packed = false;
  for (std::size_t size = 0;;) {
    if (std::max(size, pass.declared_size()) > wanted_.max_bytes) {
      refuse(name_, 0,
             fmt::format("it expands to more than {} bytes, the limit for a packed file of its "
                         "size; if that is meant, unpack it first",
                         wanted_.max_bytes));
    }
    wanted_.poll();
    const std::string_view chunk = pass.read(buffer);
    if (chunk.empty()) return size;
    if (size == 0 && !(packed = is_packed(chunk))) require_text(chunk, name_);
    if (!packed) guard.watch(chunk);
    size += chunk.size();
    if (size <= keep) content += chunk;
  }
}

std::string Archive::read(std::string_view file) const {
  std::string content;
  const std::size_t size = extract(file, usual_expansion(bytes_.size()), content);
  if (size > content.size()) {
    content.clear();
    reserve_large(content, size);
    extract(file, size, content);
  }
  return content;
}

}  // namespace transnn::files
