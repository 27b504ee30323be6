#include "bindings.hpp"
#include "transnn/job.hpp"

NB_MODULE(_core, module) {
  using namespace transnn::python;
  // A daemon thread, or a notebook's history, may rightly hold our objects to the end.
  nb::set_leak_warnings(false);
  module.attr("version") = TRANSNN_VERSION;
  module.def("default_threads", transnn::default_threads);
  bind_errors(module);
  bind_task(module);
  bind_settings(module);
  bind_calls(module);
  bind_networks(module);
  bind_cells(module);
  bind_results(module);
  bind_solvers(module);
}
