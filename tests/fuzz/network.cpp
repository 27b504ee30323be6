// Any bytes as a network file, with no options and with some that their length picks.
#include <array>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string_view>

#include "transnn/network_file.hpp"
#include "transnn/network_statistics.hpp"

namespace {

// Aborts unless `bytes` is refused, or gives a network that reads back the same once written.
void check_reading(const std::string& bytes, const transnn::ReadOptions& options) {
  transnn::Network network;
  try {
    network = transnn::parse_network(bytes, "input", options).network;
  } catch (const transnn::InputError&) {
    return;
  }
  if (network.labels.size() > 10'000) return;
  transnn::network_statistics(network);
  std::ostringstream out;
  transnn::write_network(out, network);
  transnn::Network again;
  try {
    again = transnn::parse_network(out.str(), "output").network;
  } catch (const transnn::InputError& error) {
    // A list repeats its labels, so control bytes in them can make it look binary.
    if (std::string_view(error.what()).find("is binary, not text") == std::string_view::npos) throw;
    return;
  }
  if (again.labels != network.labels || again.links != network.links ||
      again.times != network.times || again.directed != network.directed) {
    std::abort();
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  check_reading(bytes, {});
  const std::array<transnn::ReadOptions, 11> options{
      {{.directed = true, .transpose = true},
       {.directed = false, .duplicates = "sum"},
       {.columns = {"time", "source", "target", "weight"}},
       {.header = true},
       {.header = false},
       {.format = "matrix"},
       {.format = "matrix-market"},
       {.format = "gml"},
       {.format = "pajek"},
       {.format = "graphml"},
       {.weight_column = "value"}}};
  check_reading(bytes, options[size % options.size()]);
  return 0;
}
