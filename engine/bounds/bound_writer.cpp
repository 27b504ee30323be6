// Keeps a bound b_i(k) at the kept steps, and its mean (1 / n) sum_i b_i(k) at every step.

#include "bounds/bound_writer.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/work.hpp"

namespace transnn::bounds {

BoundWriter::BoundWriter(const Model& model, const BoundSettings& settings, const Monitor& monitor)
    : monitor_(&monitor), kept_{model.steps, settings.every} {
  require_valid(model);
  require_valid(settings.control);
  if (settings.schedule != nullptr) require_valid(*settings.schedule, model);
  if (settings.every == 0) {
    throw InputError(
        {.key = "output.every", .problem = "output.every is 0; it must be at least 1"});
  }
  bound_.nodes = zero_table<double>(kept_.rows(), model.nodes(), monitor);
  bound_.mean.reserve(model.steps + 1);
}

void BoundWriter::add(std::span<const double> values) {
  const std::size_t step = bound_.mean.size();
  if (kept_.keeps(step)) {
    std::copy(values.begin(), values.end(), bound_.nodes.row(kept_.row_of(step)).begin());
  }
  bound_.mean.push_back(std::accumulate(values.begin(), values.end(), 0.0) /
                        static_cast<double>(values.size()));
}

Bound BoundWriter::finish() {
  monitor_->report(1);
  return std::move(bound_);
}

}  // namespace transnn::bounds
