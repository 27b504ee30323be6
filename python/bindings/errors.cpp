#include <system_error>

#include "bindings.hpp"
#include "settings/toml.hpp"
#include "transnn/error.hpp"
#include "transnn/text.hpp"

namespace transnn::python {
namespace {

nb::object object_of(const Value& value) {
  if (const auto* flag = value.as<bool>()) return nb::cast(*flag);
  if (const auto* whole = value.as<std::int64_t>()) return nb::cast(*whole);
  if (const auto* number = value.as<double>()) return nb::cast(*number);
  if (const auto* text = value.as<std::string>()) return lenient_text(*text);
  if (const auto* items = value.as<Value::List>()) {
    nb::list list;
    for (const Value& item : *items) list.append(object_of(item));
    return list;
  }
  if (const auto* entries = value.as<Value::Entries>()) {
    nb::dict dict;
    for (const auto& [name, item] : *entries) dict[lenient_text(name)] = object_of(item);
    return dict;
  }
  return nb::ellipsis();
}

nb::object error_of(const Refusal& refusal) {
  const nb::module_ errors = nb::module_::import_("transnn._errors");
  nb::list remedies;
  for (const Remedy& remedy : refusal.remedies) {
    nb::dict settings;
    for (const auto& [key, toml] : remedy.settings) {
      settings[key.c_str()] = object_of(program::parse_toml_value(toml, key).value_or(Value()));
    }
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
