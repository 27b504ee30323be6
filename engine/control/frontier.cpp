// 1 - rho_i(x, u) = prod_{j infected} (1 - beta^u w_ij), formed by walking from each infected j.

#include "control/frontier.hpp"

#include <algorithm>

namespace transnn {

Starts::Starts(const Initial& initial) : initial_(&initial) {
  for (Node node = 0; node < initial.probability.size() && !initial.count; ++node) {
    if (initial.probability[node] > 0) possible_.push_back(node);
  }
}

void Starts::draw(pcg64& random, std::vector<Node>& infected) const {
  infected.clear();
  for (const Node node : possible_) {
    if (to_uniform(random()) < initial_->probability[node]) infected.push_back(node);
  }
  if (!initial_->count) return;
  // Floyd's method, under which every set of that size is as likely.
  const std::size_t nodes = initial_->probability.size();
  std::vector<bool> is_taken(nodes);
  for (std::size_t last = nodes - *initial_->count; last < nodes; ++last) {
    const auto drawn = static_cast<std::size_t>(random(last + 1));
    infected.push_back(static_cast<Node>(is_taken[drawn] ? last : drawn));
    is_taken[infected.back()] = true;
  }
}

Frontier::Frontier(const Model& model, double beta)
    : beta_(beta),
      reinfection_(model.reinfection),
      escapes_(model.nodes()),
      marks_(model.nodes()),
      threatened_(model.nodes() + 1) {}

void Frontier::set(const StepLinks& out_of, std::span<const Node> infected) {
  for (const Node node : threatened()) {
    escapes_[node] = {};
    marks_[node] = Mark::safe;
  }
  self_loops_ = out_of.self_loops;
  const double beta = beta_;
  std::size_t count = 0;
  for (const Node node : infected) {
    marks_[node] = Mark::infected;
    threatened_[count++] = node;
  }
  for (const Node source : infected) {
    for (const auto& [node, weight] : out_of.of(source)) {
      escapes_[node] = escapes_[node].with(weight, beta);
      // Written always and kept if new, since a branch here could not be foreseen.
      threatened_[count] = node;
      count += marks_[node] == Mark::safe ? 1U : 0U;
      marks_[node] = std::max(marks_[node], Mark::threatened);
    }
  }
  count_ = count;
}

}  // namespace transnn
