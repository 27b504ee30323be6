#include "transnn/settings.hpp"

#include "bindings.hpp"

namespace transnn::python {
namespace {

std::string string_of(nb::handle object) {
  const auto bytes = nb::cast<nb::bytes>(object);
  return {bytes.c_str(), bytes.size()};
}

// Of `Plain` in _values.py, whose texts are bytes since a file's name need not be UTF-8.
Value value_of(nb::handle object) {
  if (object.is_none()) return {};
  if (nb::isinstance<nb::bool_>(object)) return nb::cast<bool>(object);
  if (nb::isinstance<nb::int_>(object)) return nb::cast<std::int64_t>(object);
  if (nb::isinstance<nb::float_>(object)) return nb::cast<double>(object);
  if (nb::isinstance<nb::bytes>(object)) return string_of(object);
  if (nb::isinstance<nb::list>(object)) {
    Value::List list;
    for (const nb::handle item : object) list.push_back(value_of(item));
    return list;
  }
  Value::Entries entries;
  for (const auto [name, item] : nb::cast<nb::dict>(object)) {
    entries.push_back({string_of(name), value_of(item)});
  }
  return entries;
}

void change(Experiment& experiment, const nb::list& triples) {
  std::vector<Change> changes;
  for (const nb::handle triple : triples) {
    changes.push_back({string_of(triple[0]), value_of(triple[1]), string_of(triple[2])});
  }
  apply_changes(experiment, changes);
}

}  // namespace

void bind_settings(nb::module_& module) {
  nb::class_<Experiment>(module, "Experiment")
      .def(nb::init<>())
      .def_rw("name", &Experiment::name)
      .def_rw("description", &Experiment::description)
      .def("change", change)
      .def("set_network",
           [](Experiment& experiment, LoadedNetwork& network) {
             set_network(experiment, std::move(network));
           })
      .def("has_sweep", [](const Experiment& experiment) { return !experiment.sweep.empty(); });

  module.def("load_experiment", [](const std::filesystem::path& preset_or_file) {
    return make_task([=](Task&) { return load_experiment(preset_or_file.string()); });
  });
  module.def("presets", [] {
    nb::dict descriptions;
    for (const Preset& preset : presets()) descriptions[preset.name.c_str()] = preset.description;
    return descriptions;
  });
  module.def("keys", [] {
    nb::dict meanings;
    for (const KeyHelp& key : experiment_keys()) meanings[key.name.c_str()] = key.meaning;
    return meanings;
  });
}

}  // namespace transnn::python
