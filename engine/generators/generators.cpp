#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "generators/families.hpp"
#include "generators/random.hpp"
#include "model/probability.hpp"
#include "network/links.hpp"
#include "transnn/network_file.hpp"

namespace transnn {
namespace generation {
namespace {

std::vector<Family> families() {
  std::vector<Family> all = independent_families();
  for (const auto& more : {degree_families(), fixed_families()}) {
    all.insert(all.end(), more.begin(), more.end());
  }
  all.push_back(activity_driven_family());
  all.push_back(bursty_family());
  return all;
}

Family family_named(std::string_view name) {
  std::vector<std::string> names;
  for (const Family& family : families()) {
    if (family.generator.name == name) return family;
    names.emplace_back(family.generator.name);
  }
  refuse_key("network.generator",
             fmt::format("is {}; it must be one of {}{}", files::excerpt(name),
                         files::excerpts(names, names.size()), files::suggestion(name, names)));
}

void resolve_keys(const Generator& generator, GeneratorSettings& settings) {
  std::vector<std::string> names;
  names.reserve(generator.keys.size());
  for (const GeneratorKey& key : generator.keys) names.emplace_back(key.name);
  for (const auto& [name, value] : settings.values) {
    if (std::find(names.begin(), names.end(), name) != names.end()) continue;
    refuse_key("network." + name,
               fmt::format("is not a key of the generator \"{}\", which takes {}{}", generator.name,
                           files::excerpts(names), files::suggestion(name, names)));
  }
  const Values values{settings};
  for (const GeneratorKey& key : generator.keys) {
    if (key.fallback) settings.values.emplace(key.name, *key.fallback);
    if (!settings.values.contains(key.name)) {
      const std::string name = fmt::format("network.{}", key.name);
      throw InputError(Refusal{.key = name,
                               .problem = fmt::format("the generator \"{}\" needs {}: {}",
                                                      generator.name, name, key.meaning),
                               .remedies = {{{{name}}}}});
    }
    const double value = values.number(key.name);
    values.require(std::isfinite(value) && value >= 0, key.name, "be a finite number, 0 or more");
    values.require(!key.whole || value == std::floor(value), key.name, "be a whole number");
    values.require_at_most(key.name, max_nodes);
  }
  values.require(values.number("nodes") >= 1, "nodes", "be at least 1");
}

void draw_weights(Network& network, WeightRange range, std::uint64_t seed) {
  Random random(seed, Random::Purpose::weights);
  network.weighted = true;
  for (Link& link : network.links) {
    link.weight = std::min(range.high, range.low + (range.high - range.low) * random.uniform());
  }
  if (network.temporal()) files::sort_contacts(network);
}

}  // namespace

void Values::require(bool holds, std::string_view key, std::string_view rule) const {
  if (holds) return;
  refuse_key(fmt::format("network.{}", key),
             fmt::format("is {}; for the generator \"{}\" it must {}", number(key),
                         settings.generator, rule));
}

void Values::require_at_most(std::string_view key, double limit, std::string_view why) const {
  require(number(key) <= limit, key,
          fmt::format("be at most {}{}{}", limit, why.empty() ? "" : ", ", why));
}

}  // namespace generation

std::vector<Generator> generators() {
  std::vector<Generator> all;
  for (generation::Family& family : generation::families())
    all.push_back(std::move(family.generator));
  return all;
}

GeneratorSettings resolve_generator(GeneratorSettings settings) {
  const generation::Family family = generation::family_named(settings.generator);
  generation::resolve_keys(family.generator, settings);
  if (settings.directed && !family.may_be_directed) {
    refuse_key("network.directed",
               fmt::format("is true, but the generator \"{}\" makes undirected networks",
                           settings.generator),
               {advice("remove it")});
  }
  if (const auto range = settings.weight_range;
      range && !(range->low >= 0 && range->low <= range->high && std::isfinite(range->high))) {
    refuse_key("network.weight_range",
               fmt::format("is [{}, {}]; it must be [low, high] with 0 <= low <= high", range->low,
                           range->high));
  }
  const double links = family.count({settings});
  if (links > max_links) {
    throw InputError(
        Refusal{.key = "network.nodes",
                .problem = fmt::format("this \"{}\" network would have {:.3g} links, which "
                                       "need about {:.0f} GB of memory, and "
                                       "the limit is {} links",
                                       settings.generator, links, links * 32e-9, max_links),
                .remedies = {{{{"network.nodes"}}, "or the degree", "lower"}}});
  }
  return settings;
}

double expected_links(const GeneratorSettings& settings) {
  return generation::family_named(settings.generator).count({resolve_generator(settings)});
}

Network generate_network(const GeneratorSettings& settings, const Monitor& monitor) {
  const GeneratorSettings resolved = resolve_generator(settings);
  const generation::Family family = generation::family_named(resolved.generator);
  const generation::Values values{resolved};
  const Node nodes = values.whole("nodes");
  Network network{.directed = resolved.directed,
                  .origin = fmt::format("the {} network", resolved.generator)};
  const double links = family.count(values);
  network.links.reserve(static_cast<std::size_t>(links + 6 * std::sqrt(links)));
  generation::Random random(resolved.seed, generation::Random::Purpose::links);
  family.generate({values, nodes, random, monitor, network});
  monitor.poll();

  const auto turned = [](const Link& link) { return link.source > link.target; };
  if (network.temporal()) {
    files::sort_contacts(network);
  } else if (!std::is_sorted(network.links.begin(), network.links.end(), files::link_less) ||
             (!network.directed &&
              std::any_of(network.links.begin(), network.links.end(), turned))) {
    network.links = files::sorted_links(network.links, nodes, network.directed);
  }
  if (resolved.weight_range)
    generation::draw_weights(network, *resolved.weight_range, resolved.seed);
  network.labels.reserve(nodes);
  for (Node node = 0; node < nodes; ++node) network.labels.push_back(std::to_string(node));
  return network;
}

}  // namespace transnn
