// The peer for epidemics that start from one case: what a careful programmer would write.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <pcg_random.hpp>
#include <vector>

#include "transnn/model.hpp"

namespace transnn::benchmarks {

/// Takes one trajectory at a time, visits only the infected nodes, and jumps over the links that
/// fail. It serves SIS with reinfection and SIR, on a static undirected network, from one random
/// case. It counts each node's infections at each step, and nothing else.
class FrontierLoop {
 public:
  explicit FrontierLoop(const Model& model)
      : model_(model),
        rows_(model.nodes()),
        stamps_(model.nodes()),
        counts_((model.steps + 1) * model.nodes()) {
    for (const Link& link : model.snapshots.front().links) {
      Row& row = rows_[link.target];
      if (row.size++ == 0) row.links = &link;
      row.heaviest = std::max(row.heaviest, link.weight);
    }
    for (Row& row : rows_) row.jump_scale = 1 / std::log1p(-row.heaviest);
  }

  /// Returns the number infected at the last step.
  std::size_t run() {
    const bool immunity = row_of(model_.process).immunity;
    const double stays = model_.self_loops.front();
    ++stamp_;
    next_.clear();
    reach(static_cast<Node>(random_(model_.nodes())));
    for (std::size_t step = 0;; ++step) {
      now_.swap(next_);
      next_.clear();
      std::uint32_t* counts = &counts_[step * model_.nodes()];
      for (const Node node : now_) ++counts[node];
      cases_ += now_.size();
      if (step == model_.steps || now_.empty()) return now_.size();
      // With immunity a node is reached once a trajectory, and else once a step.
      if (!immunity) ++stamp_;
      for (const Node node : now_) {
        if (uniform() < stays) immunity ? next_.push_back(node) : reach(node);
        spread(rows_[node]);
      }
    }
  }

  /// Infected nodes, summed over all steps and trajectories so far.
  std::uint64_t cases() const { return cases_; }

 private:
  struct Row {
    const Link* links = nullptr;
    std::size_t size = 0;
    double heaviest = 0;
    double jump_scale = 0;
  };

  double uniform() {
    return static_cast<double>(static_cast<std::int64_t>(random_() >> 11) + 1) * 0x1p-53;
  }

  void reach(Node node) {
    if (stamps_[node] != stamp_) next_.push_back(node);
    stamps_[node] = stamp_;
  }

  void spread(const Row& row) {
    for (std::size_t place = 0; place < row.size; ++place) {
      const double jump = std::log(uniform()) * row.jump_scale;
      if (jump >= static_cast<double>(row.size - place)) return;
      place += static_cast<std::size_t>(jump);
      const Link& link = row.links[place];
      if (link.weight == row.heaviest || uniform() * row.heaviest < link.weight) reach(link.source);
    }
  }

  const Model& model_;
  std::vector<Row> rows_;
  std::vector<std::uint32_t> stamps_;
  std::vector<std::uint32_t> counts_;
  std::vector<Node> now_;
  std::vector<Node> next_;
  std::uint32_t stamp_ = 0;
  std::uint64_t cases_ = 0;
  pcg64_once_insecure random_{1};
};

}  // namespace transnn::benchmarks
