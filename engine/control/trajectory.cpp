// 1 - rho_i(x, u) = prod_{j infected} (1 - beta^u w_ij), formed by walking from each infected j.

#include "control/trajectory.hpp"

#include <algorithm>
#include <cmath>

namespace transnn {

Starts::Starts(const Initial& initial) : initial_(&initial), candidates_(initial.candidates()) {
  for (const Node node : candidates_) highest_ = std::max(highest_, initial.probability[node]);
}

void Starts::draw(pcg64& random, std::vector<Node>& infected) const {
  infected.clear();
  if (!initial_->count) {
    // It jumps to the successes at the highest chance, and thins those to each node's own.
    const double log_miss = std::log1p(-highest_);
    for (double at = 0; highest_ > 0; ++at) {
      at += std::floor(std::log(1 - to_uniform(random())) / log_miss);
      if (at >= static_cast<double>(candidates_.size())) break;
      const Node node = candidates_[static_cast<std::size_t>(at)];
      if (to_uniform(random()) * highest_ < initial_->probability[node]) infected.push_back(node);
    }
    return;
  }
  // Floyd's method makes every set of that size as likely.
  std::vector<bool> is_taken(candidates_.size());
  for (std::size_t last = candidates_.size() - *initial_->count; last < candidates_.size();
       ++last) {
    const auto drawn = static_cast<std::size_t>(random(last + 1));
    const std::size_t place = is_taken[drawn] ? last : drawn;
    is_taken[place] = true;
    infected.push_back(candidates_[place]);
  }
}

ThreatenedNodes::ThreatenedNodes(const Model& model, const Control& control)
    : control_(&control),
      reinfection_(model.reinfection),
      escapes_(model.nodes()),
      marks_(model.nodes()),
      threatened_(model.nodes() + 1) {}

void ThreatenedNodes::set(const StepLinks& out_of, std::span<const Node> infected) {
  for (const Node node : threatened()) {
    escapes_[node] = {};
    marks_[node] = Mark::safe;
  }
  self_loops_ = out_of.self_loops;
  const double beta = control_->beta;
  const std::span<const double> betas = control_->by_node.beta;
  std::size_t count = 0;
  for (const Node node : infected) {
    marks_[node] = Mark::infected;
    threatened_[count++] = node;
  }
  for (const Node source : infected) {
    for (const auto& [node, weight] : out_of.of(source)) {
      escapes_[node] = escapes_[node].with(weight, betas.empty() ? beta : betas[node]);
      // Written always and kept if new, since a branch here could not be foreseen.
      threatened_[count] = node;
      count += marks_[node] == Mark::safe ? 1U : 0U;
      marks_[node] = std::max(marks_[node], Mark::threatened);
    }
  }
  count_ = count;
}

}  // namespace transnn
