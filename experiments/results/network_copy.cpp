#include "results/network_copy.hpp"

#include <sstream>

#include "network/builder.hpp"
#include "plan/source.hpp"
#include "support/hash.hpp"

namespace transnn::program {
namespace {

std::string copy_name(std::uint64_t hash) { return "network-" + hash_text(hash) + ".csv"; }

}  // namespace

fs::path copy_network(const Experiment& experiment, const ResultFolder& folder) {
  if (!experiment.network.loaded) return {};
  const Network& network = experiment.network.loaded->network;
  std::uint64_t hash = network_hash(network);
  for (const Attribute& attribute : network.attributes) {
    hash = hash_of(attribute.name, hash);
    for (const std::string& value : attribute.values) hash = hash_of(value, hash);
  }
  const std::string name = copy_name(hash);
  if (!is_present(folder.path() / name)) {
    std::ostringstream text;
    text.exceptions(std::ios::badbit);
    write_network(text, network);
    replace_file(folder.path() / name, std::move(text).str());
  }
  return fs::absolute(folder.name() / name).lexically_normal();
}

Experiment with_network_copy(Experiment experiment, const fs::path& copy) {
  if (copy.empty()) return experiment;
  if (const auto& loaded = experiment.network.loaded; loaded && loaded->network.temporal()) {
    experiment.network.time_unit = files::time_unit_of(loaded->reading);
  }
  experiment.network.loaded.reset();
  experiment.network.file = copy;
  return experiment;
}

bool find_network_copy(Experiment& experiment) {
  const std::string name = experiment.network.file.filename();
  if (experiment.stored_in.empty() || !name.starts_with("network-") ||
      name.size() != copy_name(0).size()) {
    return false;
  }
  // A job's points and scenarios share its copy.
  for (const char* folder : {".", "../..", "../../../.."}) {
    const fs::path copy = fs::absolute(experiment.stored_in / folder / name).lexically_normal();
    if (!is_present(copy)) continue;
    experiment.network.file = copy;
    return true;
  }
  return false;
}

}  // namespace transnn::program
