// Any bytes as each of the small tables that go with a network, and as a CSV cell.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

#include "formats/node_files/observation_files.hpp"
#include "text/unpack.hpp"
#include "transnn/error.hpp"
#include "transnn/network_file.hpp"
#include "transnn/table_files.hpp"
#include "transnn/text.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  if (transnn::split_csv_row(transnn::csv_cell(bytes)) != std::vector{bytes}) std::abort();
  if (transnn::terminal_safe(bytes).find('\x1B') != std::string::npos) std::abort();

  const int file = memfd_create("table", 0);
  if (write(file, data, size) != static_cast<ssize_t>(size)) std::abort();
  const std::string path = "/dev/fd/" + std::to_string(file);
  const std::vector<std::string> labels{"0", "1", "a", "b"};
  std::vector<std::string> notices;
  for (int kind = 0; kind < 9; ++kind) {
    try {
      if (kind == 0) transnn::read_node_values(path, labels, 0, &notices);
      if (kind == 1) transnn::read_schedule(path, labels, 3, &notices);
      if (kind == 2) transnn::read_bound(path, labels, 3, &notices);
      if (kind == 3) transnn::read_node_set(path, labels, &notices);
      if (kind == 4) transnn::read_step_factors(path, &notices);
      if (kind == 5) transnn::make_network({{"a", "b"}}, {.node_list = path});
      if (kind == 6)
        transnn::make_network({{"0", "1"}}, {.node_list = path, .attributes = {"x", "y"}});
      if (kind >= 7) {
        namespace files = transnn::files;
        files::read_observed(files::unpack_text(bytes, path, {}).content, path,
                             std::span(labels).first(kind == 7 ? labels.size() : 0), {}, notices);
      }
    } catch (const transnn::InputError&) {
      continue;
    }
  }
  close(file);
  return 0;
}
