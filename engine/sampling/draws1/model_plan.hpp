#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "sampling/draws1/draw_plan.hpp"
#include "transnn/model.hpp"

namespace transnn::sampling::draws1 {

/// The links into one node, or its self-loop, with their plan.
struct RowPlan {
  std::span<const Link> links{};
  const DrawPlan* plan = nullptr;

  Node node() const { return links.front().target; }
};

/// Both lists ascend by node, and leave out the nodes that the layer does not touch.
struct LayerPlan {
  std::vector<RowPlan> links{};
  std::vector<RowPlan> self_loops{};
};

/// The plans of all of a model's draws. It points into the model.
class ModelPlan {
 public:
  ModelPlan(const Model& model, double beta);
  ModelPlan(const ModelPlan&) = delete;
  ModelPlan& operator=(const ModelPlan&) = delete;

  /// For each node: whether it starts infected. With `Initial::count` these are all certain, and
  /// act on the nodes that were chosen.
  std::span<const DrawPlan* const> start() const { return start_; }
  std::span<const DrawPlan* const> self_loops() const { return self_loops_; }
  /// Null for a step without contacts.
  const LayerPlan* layer_at(std::size_t step) const;

  /// The bytes that the plan of this model will take.
  static double bytes(const Model& model, bool with_vaccination);

 private:
  const DrawPlan* single(double probability, double beta);
  const DrawPlan* equal_links(std::span<const Link> links, double beta);

  const Model& model_;
  std::map<std::pair<double, double>, DrawPlan> singles_;
  std::map<std::pair<double, std::size_t>, DrawPlan> equal_rows_;
  std::vector<DrawPlan> mixed_rows_;
  std::vector<const DrawPlan*> start_;
  std::vector<const DrawPlan*> self_loops_;
  std::vector<LayerPlan> layers_;
};

}  // namespace transnn::sampling::draws1
