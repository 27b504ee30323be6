#include "sampling/draws1/model_plan.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling::draws1 {
namespace {

bool has_equal_weights(std::span<const Link> links) {
  return std::all_of(links.begin(), links.end(),
                     [&](const Link& link) { return link.weight == links.front().weight; });
}

}  // namespace

ModelPlan::ModelPlan(const Model& model, double beta)
    : model_(model), layers_(model.layers.size()) {
  for (std::size_t node = 0; node < model.nodes(); ++node) {
    start_.push_back(single(model.initial.count ? 1 : model.initial.probability[node], 1));
    self_loops_.push_back(single(model.self_loops[node], beta));
  }
  std::vector<RowPlan*> mixed;
  for (std::size_t index = 0; index < layers_.size(); ++index) {
    LayerPlan& layer = layers_[index];
    for (const Link& loop : model.layers[index].self_loops) {
      layer.self_loops.push_back({{&loop, 1}, single(loop.weight, beta)});
    }
    for_each_target(model.layers[index].links, [&](std::span<const Link> links) {
      layer.links.push_back({links, has_equal_weights(links) ? equal_links(links, beta) : nullptr});
    });
    for (RowPlan& row : layer.links) {
      if (row.plan == nullptr) mixed.push_back(&row);
    }
  }
  mixed_rows_.resize(mixed.size());
  for_ranges(mixed.size(), 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index) {
      mixed_rows_[index] = plan_links(mixed[index]->links, beta);
      mixed[index]->plan = &mixed_rows_[index];
    }
  });
}

const LayerPlan* ModelPlan::layer_at(std::size_t step) const {
  const Layer* layer = model_.layer_at(step);
  if (layer == nullptr) return nullptr;
  return &layers_[static_cast<std::size_t>(layer - model_.layers.data())];
}

const DrawPlan* ModelPlan::single(double probability, double beta) {
  const auto [entry, is_new] = singles_.try_emplace({probability, beta});
  if (is_new) entry->second = plan_single(probability, beta);
  return &entry->second;
}

const DrawPlan* ModelPlan::equal_links(std::span<const Link> links, double beta) {
  const auto [entry, is_new] = equal_rows_.try_emplace({links.front().weight, links.size()});
  if (is_new) entry->second = plan_equal_links(links.front().weight, links.size(), beta);
  return &entry->second;
}

double ModelPlan::bytes(const Model& model, bool with_vaccination) {
  const std::size_t per_plan = sizeof(DrawPlan) + 128;  // With the allocator's overhead.
  const std::size_t per_link = sizeof(Dyadic) + (with_vaccination ? 24 : 8);
  std::size_t total = 2 * model.nodes() * sizeof(void*);
  for (const auto* values : {&model.self_loops, &model.initial.probability}) {
    for (std::size_t node = 1; node < values->size(); ++node) {
      if ((*values)[node] != (*values)[node - 1]) total += per_plan;
    }
  }
  for (const Layer& layer : model.layers) {
    total += sizeof(LayerPlan) + layer.self_loops.size() * (sizeof(RowPlan) + per_plan);
    for_each_target(layer.links, [&](std::span<const Link> links) {
      const bool is_shared =
          has_equal_weights(links) && links.front().weight == layer.links.front().weight;
      total += sizeof(RowPlan) + (is_shared ? 0 : per_plan + links.size() * per_link);
    });
  }
  return static_cast<double>(total);
}

}  // namespace transnn::sampling::draws1
