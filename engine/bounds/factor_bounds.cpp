// The TransNN and linear bounds with importation, a factor by step and measures fixed in advance:
//
//   p_i(k+1) = 1 - (1 - w_ii p_i(k)) (1 - h_i(k+1))        l_i(k+1) = w_ii l_i(k) + h_i(k+1)
//
// The linear bound's h is a sum, where TransNN's is the product of arrivals.hpp.

#include "bounds/arrivals.hpp"
#include "bounds/chance.hpp"
#include "bounds/contact_steps.hpp"
#include "bounds/extended.hpp"
#include "model/probability.hpp"

namespace transnn::bounds {
namespace {

class DecayingNodes {
 public:
  DecayingNodes(const Model& model, bool linear)
      : linear_(linear), clock_(model), values_(bounding_start(model)), arrived_(model.nodes()) {}

  double at(std::size_t node, std::size_t step) const {
    return values_[node] * clock_.decay(node, step);
  }
  double join(double one, double other) const {
    return linear_ ? std::min(one + other, saturation) : transnn::either(one, other);
  }
  void arrive(std::size_t node, std::size_t step, double self_loop, double chance) {
    const bool is_first = std::exchange(arrived_[node], step + 1) <= step;
    values_[node] = join(is_first ? self_loop * at(node, step) : values_[node], chance);
    clock_.set(node, step + 1);
  }

 private:
  bool linear_;
  IdleClock clock_;
  std::vector<double> values_;
  std::vector<std::size_t> arrived_;
};

}  // namespace

Bound bound_with_factors(const Model& model, const BoundSettings& settings, bool linear,
                         const Monitor& monitor) {
  BoundWriter writer(model, settings, monitor);
  if (settings.schedule != nullptr) require_supported(model, Method::simple_policies);
  if (has_feature(model, Feature::periods)) {
    require_supported(model, linear ? Method::linear_bound : Method::transnn_bound);
  }
  DecayingNodes nodes(model, linear);
  return follow_arrivals(model, writer, 1, nodes, 1, monitor);
}

Effort effort_with_factors(const Model& model) {
  const double links = mean_step_links(model);
  const auto imports = static_cast<double>(model.importation.size());
  const double a_link = model.period > 1 ? 25e-9 : 6e-9;
  return {.seconds = (30e-9 + a_link * links + 5e-9 * imports) * static_cast<double>(model.steps),
          .bytes = 48 * static_cast<double>(model.nodes()) + sizeof(Link) * links};
}

}  // namespace transnn::bounds
