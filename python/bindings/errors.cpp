#include <system_error>

#include "bindings.hpp"
#include "settings/toml.hpp"
#include "support/json.hpp"
#include "transnn/error.hpp"
#include "transnn/text.hpp"

namespace transnn::python {
namespace {

// Of a remedy's value, which is empty where the user has to choose one.
nb::object object_of(const Setting& setting) {
  const std::optional<Value> value = program::parse_toml_value(setting.value, setting.key);
  if (!value) return nb::ellipsis();
  return nb::module_::import_("json").attr("loads")(program::json_text(*value));
}

nb::object error_of(const Refusal& refusal) {
  const nb::module_ errors = nb::module_::import_("transnn._errors");
  nb::list remedies;
  for (const Remedy& remedy : refusal.remedies) {
    nb::dict settings;
    for (const Setting& each : remedy.settings) settings[each.key.c_str()] = object_of(each);
    remedies.append(
        errors.attr("Remedy")(settings, lenient_text(remedy.purpose), lenient_text(remedy.action)));
  }
  return errors.attr("InputError")(lenient_text(refusal.problem), lenient_text(refusal.place),
                                   refusal.key, remedies);
}

void translate(const std::exception_ptr& exception, void* /*payload*/) {
  const auto raise = [](nb::handle type, auto... details) {
    PyErr_SetObject(type.ptr(), nb::make_tuple(details...).ptr());
  };
  try {
    std::rethrow_exception(exception);
  } catch (const InputError& error) {
    const nb::object raised = error_of(error.refusal());
    PyErr_SetObject(raised.type().ptr(), raised.ptr());
  } catch (const std::system_error& error) {
    raise(PyExc_OSError, error.code().value(), terminal_safe(error.what(), true));
  } catch (const std::bad_alloc&) {
    raise(PyExc_MemoryError, "out of memory; use fewer steps, nodes or threads");
  } catch (const Cancelled&) {
    // Only the interpreter's exit cancels a task that is still awaited. This ends a thread quietly.
    raise(PyExc_SystemExit);
  }
}

// Each remedy is its action, its arguments as Python spells them, and its purpose.
std::string message_in_python(
    const std::string& place, const std::string& problem,
    const std::vector<std::tuple<std::string, std::vector<std::string>, std::string>>& remedies) {
  Refusal refusal{.place = place, .problem = problem};
  for (const auto& [action, arguments, purpose] : remedies) {
    Remedy& remedy = refusal.remedies.emplace_back(Remedy{.purpose = purpose, .action = action});
    for (const std::string& argument : arguments) remedy.settings.push_back({argument});
  }
  return terminal_safe(message_of(refusal, &Setting::key), true);
}

}  // namespace

void bind_errors(nb::module_& module) {
  nb::register_exception_translator(translate);
  module.def("message_of", message_in_python);
}

}  // namespace transnn::python
