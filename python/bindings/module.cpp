#include <system_error>

#include "bindings.hpp"
#include "transnn/job.hpp"
#include "transnn/text.hpp"

namespace transnn::python {
namespace {

void translate(const std::exception_ptr& exception, void* /*payload*/) {
  const auto raise = [](nb::handle type, auto... details) {
    PyErr_SetObject(type.ptr(), nb::make_tuple(details...).ptr());
  };
  try {
    std::rethrow_exception(exception);
  } catch (const InputError& error) {
    raise(nb::module_::import_("transnn._errors").attr("InputError"),
          terminal_safe(error.what(), true));
  } catch (const std::system_error& error) {
    raise(PyExc_OSError, error.code().value(), terminal_safe(error.what(), true));
  } catch (const std::bad_alloc&) {
    raise(PyExc_MemoryError, "out of memory; use fewer steps, nodes or threads");
  } catch (const Cancelled&) {
    // Only the interpreter's exit cancels a task that is still awaited. This ends a thread quietly.
    raise(PyExc_SystemExit);
  }
}

}  // namespace
}  // namespace transnn::python

NB_MODULE(_core, module) {
  using namespace transnn::python;
  // A daemon thread, or a notebook's history, may rightly hold our objects to the end.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate);
  module.attr("version") = TRANSNN_VERSION;
  module.def("default_threads", transnn::default_threads);
  bind_task(module);
  bind_settings(module);
  bind_networks(module);
  bind_frames(module);
  bind_results(module);
  bind_solvers(module);
}
