#include "bounds/link_chances.hpp"

#include <utility>

#include "model/probability.hpp"

namespace transnn::bounds {
namespace {

std::vector<std::size_t> first_covered_steps(const Model& model, const Measure& measure,
                                             const AtStep& when) {
  const std::size_t start = when.step + measure.delay;
  const bool is_for_all = !when.budget && !measure.who;
  std::vector<std::size_t> first(model.nodes(), is_for_all ? start : model.steps);
  if (when.budget) {
    for (std::size_t rank = 0; rank < when.order.size(); ++rank) {
      first.at(when.order[rank]) = start + (when.per_step ? rank / *when.per_step : 0);
    }
  } else if (measure.who) {
    for (const Node node : *measure.who) first.at(node) = start;
  }
  return first;
}

}  // namespace

LinkChances::LinkChances(const Model& model) : model_(&model) {
  if (!model.states.empty()) susceptibility_ = 0;
  for (const StateRow& row : model.states) {
    if (!row.caught.empty()) susceptibility_ = std::max(susceptibility_, row.susceptibility);
  }
  for (const Measure& measure : model.measures) {
    const auto* when = std::get_if<AtStep>(&measure.when);
    if (when == nullptr) continue;
    covers_.push_back({&measure, first_covered_steps(model, measure, *when)});
    for (const std::size_t first : covers_.back().first) {
      if (first >= model.steps) continue;
      if (first > 0) cover_changes_.push_back(first);
      if (measure.lasts && *measure.lasts < model.steps - first) {
        cover_changes_.push_back(first + *measure.lasts);
      }
    }
    std::ranges::sort(cover_changes_);
    cover_changes_.erase(std::unique(cover_changes_.begin(), cover_changes_.end()),
                         cover_changes_.end());
  }
}

bool LinkChances::is_certain() const {
  return std::ranges::all_of(covers_,
                             [](const Cover& cover) { return cover.measure->coverage == 1; });
}

bool LinkChances::factors_change_at(std::size_t step) const {
  return step_factor(step) != step_factor(step - 1) ||
         std::ranges::binary_search(cover_changes_, step);
}

bool LinkChances::factors_ever_change() const {
  for (std::size_t step = std::min(model_->steps, model_->transmission_factor.size());
       step-- > 1;) {
    if (step_factor(step) != step_factor(0)) return true;
  }
  return !cover_changes_.empty();
}

double LinkChances::step_factor(std::size_t step) const {
  const std::vector<double>& factors = model_->transmission_factor;
  return factors.empty() ? 1 : factors[step % factors.size()];
}

double LinkChances::measures_factor(const Link& link, std::size_t layer, std::size_t step) const {
  double factor = 1;
  for (const Cover& cover : covers_) {
    const bool from = cover.holds(link.source, step);
    const bool to = cover.holds(link.target, step);
    if (from) factor *= cover.factor(&Measure::infectivity);
    if (to) factor *= cover.factor(&Measure::susceptibility);
    if ((from || to) && cover.measure->acts_on(link, layer)) {
      factor *= cover.factor(&Measure::contacts);
    }
  }
  return factor;
}

const Snapshot* LinkChances::at(std::size_t step, double infectivity) {
  const Snapshot* snapshot = model_->snapshot_at(step);
  const double factor = step_factor(step) * infectivity * susceptibility_;
  if (snapshot == nullptr || (factor == 1 && covers_.empty() && !model_->has_link_factors)) {
    return snapshot;
  }
  const Made wanted{snapshot, factor,
                    std::ranges::upper_bound(cover_changes_, step) - cover_changes_.begin()};
  if (std::exchange(made_, wanted) == wanted) return &adjusted_;
  adjusted_.self_loops = snapshot->self_loops;
  std::vector<Link>& links = adjusted_.links;
  links.clear();
  for (std::size_t place = 0; place < snapshot->links.size(); ++place) {
    const Link& link = snapshot->links[place];
    const std::size_t layer = snapshot->layers.empty() ? 0 : snapshot->layers[place];
    const double chance = std::min(link.weight * factor * measures_factor(link, layer, step), 1.0);
    if (links.empty() || links.back().source != link.source || links.back().target != link.target) {
      links.push_back({link.source, link.target, 0});
    }
    links.back().weight = transnn::either(links.back().weight, chance);
  }
  return &adjusted_;
}

double LinkChances::importation(Node node, std::size_t step) const {
  if (model_->importation.empty()) return 0;
  double chance = model_->importation[node] * susceptibility_;
  for (const Cover& cover : covers_) {
    if (cover.holds(node, step)) chance *= cover.factor(&Measure::susceptibility);
  }
  return std::min(chance, 1.0);
}

}  // namespace transnn::bounds
