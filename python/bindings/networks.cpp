#include "bindings.hpp"
#include "transnn/settings.hpp"

namespace transnn::python {
namespace {

// The network keys of `keys` say how the links are read.
std::unique_ptr<Task> network_of_links(const Experiment& keys, std::vector<std::string> labels,
                                       const Vector<Node>& sources, const Vector<Node>& targets,
                                       const Vector<double>& weights, const Vector<double>& times,
                                       const Vector<double>& ends) {
  const std::size_t count = sources.size();
  IndexedLinks links{std::move(labels), {}, weights.size() > 0, copy_of(times), copy_of(ends)};
  if (targets.size() != count || (links.weighted && weights.size() != count)) {
    throw std::logic_error("the links' arrays differ in length");
  }
  links.links.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    links.links.push_back({sources(i), targets(i), links.weighted ? weights(i) : 1});
  }
  return make_task([links = std::move(links), options = ReadOptions(keys.network)](Task&) mutable {
    LoadedNetwork loaded = make_network(std::move(links), options);
    loaded.network.origin = "the network";
    return loaded;
  });
}

}  // namespace

void bind_networks(nb::module_& module) {
  nb::class_<LoadedNetwork>(module, "Network")
      .def_rw("notices", &LoadedNetwork::notices)
      .def("roles", [](const LoadedNetwork& loaded) {
        nb::list roles;
        for (const Column& column : loaded.reading.columns) roles.append(column.role);
        return roles;
      });
  module.attr("max_nodes") = max_nodes;
  module.def("network_of_links", network_of_links);
}

}  // namespace transnn::python
