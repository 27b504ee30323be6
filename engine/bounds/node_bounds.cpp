// The paper's bounds, which keep one number a node:
//
//   TransNN (Prop. 2)   p_i(k+1) = 1 - prod_j (1 - w_ij p_j(k))
//   as information      s_i(k+1) = sum_j Psi(w_ij, s_j(k)),   where s = -log(1 - p)
//   linear (Prop. 3)    l_i(k+1) = sum_j w_ij l_j(k)
//
// Here j runs over node i itself too, and vaccinating i multiplies each w_ij by beta.

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/work.hpp"
#include "bounds/bound_writer.hpp"
#include "bounds/chance.hpp"
#include "bounds/contact_steps.hpp"
#include "bounds/extended.hpp"
#include "transnn/features.hpp"

namespace transnn {
namespace bounds {
namespace {

using InLinks = std::span<const Link>;

struct ProbabilityForm {
  static double start(double probability) { return probability; }
  static double next(Node node, double self_loop, InLinks links, const double* p, double scale) {
    return row_chance(node, self_loop, links, p, scale).probability();
  }
  static double shown(double p) { return p; }
};

struct InformationForm {
  static double start(double probability) { return 0 - std::log1p(-probability); }
  static double next(Node node, double self_loop, InLinks links, const double* s, double scale) {
    double sum = tlog_sigmoid(scale * self_loop, s[node]);
    for (const Link& link : links) sum += tlog_sigmoid(scale * link.weight, s[link.source]);
    return sum;
  }
  static double shown(double s) { return s; }
};

struct LinearForm {
  static double start(double probability) { return probability; }
  static double next(Node node, double self_loop, InLinks links, const double* l, double scale) {
    double sum = self_loop * l[node];
    for (const Link& link : links) sum += link.weight * l[link.source];
    return std::min(scale * sum, saturation);
  }
  static double shown(double l) { return std::min(l, 1.0); }
};

template <typename Form>
void step_nodes(const Model& model, const BoundSettings& settings, std::size_t step,
                std::span<const double> now, std::span<double> next) {
  for_pieces(model.nodes(), step_work(model, step), [&](std::size_t first, std::size_t last) {
    for_each_row(model, step, first, last, [&](Node node, double self_loop, InLinks links) {
      const double scale = link_scale(settings, step, node);
      // The constant saves the unvaccinated a multiplication a link.
      next[node] = scale == 1 ? Form::next(node, self_loop, links, now.data(), 1)
                              : Form::next(node, self_loop, links, now.data(), scale);
    });
  });
}

template <typename Form>
Bound iterate(const Model& model, const BoundSettings& settings, const Monitor& monitor) {
  if (is_extended(model)) {
    Bound bound = bound_with_factors(model, settings, std::same_as<Form, LinearForm>, monitor);
    for (double& value : bound.nodes.values) value = Form::start(value);
    return bound;
  }
  BoundWriter writer(model, settings, monitor);
  Pacer pacer(monitor);
  if (!std::same_as<Form, InformationForm> && is_mostly_idle(model, settings.schedule != nullptr)) {
    IdleNodes nodes(model, std::same_as<Form, LinearForm>);
    return follow_contacts(model, writer, pacer, std::bind_front(&IdleNodes::advance, &nodes),
                           [&](std::size_t step, std::span<double> values) {
                             for (std::size_t i = 0; i < values.size(); ++i)
                               values[i] = Form::shown(nodes.at(i, step));
                           });
  }
  std::vector<double> now = bounding_start(model);
  std::vector<double> spare(model.nodes());
  std::transform(now.begin(), now.end(), now.begin(), Form::start);
  for (std::size_t step = 0;; ++step) {
    if (step == writer.next_step()) {
      std::transform(now.begin(), now.end(), spare.begin(), Form::shown);
      writer.add_wanted(spare);
    }
    if (step == model.steps) return writer.finish();
    pacer.report(step_work(model, step), step, model.steps);
    step_nodes<Form>(model, settings, step, now, spare);
    now.swap(spare);
  }
}

}  // namespace

IdleNodes::IdleNodes(const Model& model, bool linear)
    : model_(&model), linear_(linear), clock_(model), values_(bounding_start(model)) {}

void IdleNodes::advance(const Snapshot& snapshot, std::size_t step) {
  const auto catch_up = [&](Node node) {
    values_[node] = at(node, step);
    clock_.set(node, step);
  };
  for (const Link& link : snapshot.links) catch_up(link.source);
  next_.clear();
  for_each_listed_row(*model_, snapshot, [&](Node node, double self_loop, InLinks links) {
    catch_up(node);
    next_.emplace_back(node,
                       linear_ ? LinearForm::next(node, self_loop, links, values_.data(), 1)
                               : ProbabilityForm::next(node, self_loop, links, values_.data(), 1));
  });
  for (const auto& [node, value] : next_) {
    values_[node] = value;
    clock_.set(node, step + 1);
  }
}

void transnn_step(const Model& model, const BoundSettings& settings, std::size_t step,
                  std::span<const double> now, std::span<double> next) {
  step_nodes<ProbabilityForm>(model, settings, step, now, next);
}

void linear_step(const Model& model, const BoundSettings& settings, std::size_t step,
                 std::span<const double> now, std::span<double> next) {
  step_nodes<LinearForm>(model, settings, step, now, next);
}

}  // namespace bounds

Bound bound_by_transnn(const Model& model, const BoundSettings& settings, const Monitor& monitor) {
  return bounds::iterate<bounds::ProbabilityForm>(model, settings, monitor);
}

Bound bound_by_linear(const Model& model, const BoundSettings& settings, const Monitor& monitor) {
  return bounds::iterate<bounds::LinearForm>(model, settings, monitor);
}

double tlog_sigmoid(double weight, double information) {
  if (weight == 1) return information;
  const double attempt = weight * -std::expm1(-information);
  return attempt < 0.5 ? 0 - std::log1p(-attempt)
                       : -std::log(1 - weight + weight * std::exp(-information));
}

Table<double> transnn_bound(const Model& model, const Monitor& monitor) {
  return bounds::iterate<bounds::ProbabilityForm>(model, {}, monitor).nodes;
}

Table<double> transnn_bound(const Model& model, const Control& control, const Schedule& schedule,
                            const Monitor& monitor) {
  return bounds::iterate<bounds::ProbabilityForm>(model, {control, &schedule}, monitor).nodes;
}

Table<double> transnn_information(const Model& model, const Monitor& monitor) {
  return bounds::iterate<bounds::InformationForm>(model, {}, monitor).nodes;
}

Table<double> transnn_information(const Model& model, const Control& control,
                                  const Schedule& schedule, const Monitor& monitor) {
  return bounds::iterate<bounds::InformationForm>(model, {control, &schedule}, monitor).nodes;
}

Table<double> linear_bound(const Model& model, const Monitor& monitor) {
  return bounds::iterate<bounds::LinearForm>(model, {}, monitor).nodes;
}

Table<double> linear_bound(const Model& model, const Control& control, const Schedule& schedule,
                           const Monitor& monitor) {
  return bounds::iterate<bounds::LinearForm>(model, {control, &schedule}, monitor).nodes;
}

}  // namespace transnn
