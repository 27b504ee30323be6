#include "transnn/bounds.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "bounds/chance.hpp"
#include "bounds/work.hpp"

namespace transnn {
namespace {

using Row = std::span<const Link>;

struct ProbabilityForm {
  static double start(double probability) { return probability; }
  static double next(Node node, double self_loop, Row links, const double* p, double scale) {
    return row_chance(node, self_loop, links, p, scale).probability();
  }
  static double shown(double p) { return p; }
};

struct InformationForm {
  static double start(double probability) { return 0 - std::log1p(-probability); }
  static double next(Node node, double self_loop, Row links, const double* s, double scale) {
    double sum = tlog_sigmoid(scale * self_loop, s[node]);
    for (const Link& link : links) sum += tlog_sigmoid(scale * link.weight, s[link.source]);
    return sum;
  }
  static double shown(double s) { return s; }
};

struct LinearForm {
  static double start(double probability) { return probability; }
  static double next(Node node, double self_loop, Row links, const double* l, double scale) {
    double sum = self_loop * l[node];
    for (const Link& link : links) sum += link.weight * l[link.source];
    return std::min(scale * sum, saturation);
  }
  static double shown(double l) { return std::min(l, 1.0); }
};

template <typename Form>
Table<double> iterate(const Model& model, const Control& control, const Schedule* schedule,
                      const Monitor& monitor) {
  require_valid(model);
  require_valid(control);
  if (schedule != nullptr) require_valid(*schedule, model);
  const std::size_t nodes = model.nodes();
  std::vector<double> now(nodes);
  std::vector<double> next(nodes);
  std::transform(model.initial.probability.begin(), model.initial.probability.end(), now.begin(),
                 Form::start);
  Table<double> table = zero_table<double>(model.steps + 1, nodes, monitor);
  std::transform(now.begin(), now.end(), table.values.begin(), Form::shown);
  Pacer pacer(monitor);
  for (std::size_t step = 0; step < model.steps; ++step) {
    const std::size_t work = step_work(model, step);
    pacer.report(work, step, model.steps);
    for_pieces(nodes, work, [&](std::size_t first, std::size_t last) {
      for_each_row(model, step, first, last, [&](Node node, double self_loop, Row links) {
        const bool vaccinated = schedule != nullptr && (*schedule)(step, node) != 0;
        next[node] = vaccinated ? Form::next(node, self_loop, links, now.data(), control.beta)
                                : Form::next(node, self_loop, links, now.data(), 1);
        table(step + 1, node) = Form::shown(next[node]);
      });
    });
    now.swap(next);
  }
  monitor.report(1);
  return table;
}

}  // namespace

double tlog_sigmoid(double weight, double information) {
  if (weight == 1) return information;
  const double attempt = weight * -std::expm1(-information);
  return attempt < 0.5 ? 0 - std::log1p(-attempt)
                       : -std::log(1 - weight + weight * std::exp(-information));
}

Table<double> transnn_bound(const Model& model, const Monitor& monitor) {
  return iterate<ProbabilityForm>(model, {}, nullptr, monitor);
}

Table<double> transnn_bound(const Model& model, const Control& control, const Schedule& schedule,
                            const Monitor& monitor) {
  return iterate<ProbabilityForm>(model, control, &schedule, monitor);
}

Table<double> transnn_information(const Model& model, const Monitor& monitor) {
  return iterate<InformationForm>(model, {}, nullptr, monitor);
}

Table<double> transnn_information(const Model& model, const Control& control,
                                  const Schedule& schedule, const Monitor& monitor) {
  return iterate<InformationForm>(model, control, &schedule, monitor);
}

Table<double> linear_bound(const Model& model, const Monitor& monitor) {
  return iterate<LinearForm>(model, {}, nullptr, monitor);
}

Table<double> linear_bound(const Model& model, const Control& control, const Schedule& schedule,
                           const Monitor& monitor) {
  return iterate<LinearForm>(model, control, &schedule, monitor);
}

}  // namespace transnn
