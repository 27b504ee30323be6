#include "calls.hpp"

#include <algorithm>
#include <chrono>

#include "bindings.hpp"
#include "transnn/settings.hpp"

namespace transnn::python {

void Calls::make(Call call) {
  std::unique_lock lock(mutex_);
  if (is_open_) waiting_.push_back(&call);
  asked_.notify_one();
  answered_.wait(lock, [&] { return call.is_answered || !is_open_; });
  if (!call.is_answered) throw Cancelled();
}

void Calls::set_open(bool is_open) {
  const std::scoped_lock lock(mutex_);
  is_open_ = is_open;
  waiting_.clear();
  answered_.notify_all();
}

nb::object Calls::next(double seconds) {
  Call call;
  std::vector<State> states;
  {
    const nb::gil_scoped_release released;
    std::unique_lock lock(mutex_);
    if (asked_.wait_for(lock, std::chrono::duration<double>(seconds),
                        [&] { return !waiting_.empty(); })) {
      call = *waiting_.front();
      states.assign(call.states.begin(), call.states.end());
    }
  }
  if (!call.labels) return nb::none();
  const std::size_t nodes = call.labels->size();
  return nb::make_tuple(call.function, call.step,
                        to_array(std::move(states), {call.states.size() / nodes, nodes}));
}

std::vector<std::string> Calls::labels() {
  const std::scoped_lock lock(mutex_);
  return waiting_.empty() ? std::vector<std::string>() : *waiting_.front()->labels;
}

void Calls::answer(std::span<const std::uint8_t> marks) {
  const std::scoped_lock lock(mutex_);
  if (waiting_.empty()) return;
  Call& call = *waiting_.front();
  if (marks.size() != call.marks.size()) throw std::logic_error("the marks have another size");
  std::ranges::copy(marks, call.marks.begin());
  call.is_answered = true;
  waiting_.pop_front();
  answered_.notify_all();
}

void bind_calls(nb::module_& module) {
  const auto add = [](const std::shared_ptr<Calls>& calls, Experiment& experiment,
                      std::string_view key, std::size_t function) {
    return add_function(experiment, key, OwnFunction([=](std::span<const std::string> given) {
                          const auto labels = std::make_shared<std::vector<std::string>>(
                              given.begin(), given.end());
                          return [=](std::size_t step, std::span<const State> states,
                                     std::span<std::uint8_t> marks) {
                            calls->make({function, step, labels, states, marks});
                          };
                        }));
  };
  // Made here, so that the library's copies of the pointer do not hold the Python object.
  struct Held {
    std::shared_ptr<Calls> calls = std::make_shared<Calls>();
  };
  nb::class_<Held>(module, "Calls")
      .def(nb::init<>())
      .def("add",
           [add](const Held& held, Experiment& experiment, std::string_view key,
                 std::size_t function) { return add(held.calls, experiment, key, function); })
      .def("serve", [](const Held& held, Task& task) { task.serve(held.calls); })
      .def("next", [](const Held& held, double seconds) { return held.calls->next(seconds); })
      .def("labels", [](const Held& held) { return held.calls->labels(); })
      .def("answer", [](const Held& held, const Vector<std::uint8_t>& marks) {
        held.calls->answer({marks.data(), marks.size()});
      });
}

}  // namespace transnn::python
