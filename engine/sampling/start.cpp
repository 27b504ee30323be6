#include "sampling/start.hpp"

#include <algorithm>
#include <numeric>

namespace transnn::sampling {

StartPlan::StartPlan(const Model& model)
    : is_dense_table(!model.states.empty() && !sparse_takes_table(model)) {
  constexpr double few = 0.005;
  const Initial& initial = model.initial;
  entries = std::accumulate(initial.probability.begin(), initial.probability.end(), 0.0);
  if (!initial.count && entries > few * static_cast<double>(model.nodes())) {
    infected.emplace(initial.probability, most_batch_rows);
  }
  const double immune_entries = std::accumulate(initial.immune.begin(), initial.immune.end(), 0.0);
  if (immune_entries > 0) immune.emplace(initial.immune, most_batch_rows);
  if (row_of(model.process).waning) entries += immune_entries;
}

void draw_start(const StartPlan& plan, BlockKeys keys, Lanes used, Frontier& frontier,
                DenseBlock& dense, const Monitor& monitor) {
  if (plan.infected) {
    dense.draw_infected(*plan.infected, keys.of(Purpose::dense_start, 0), used);
  } else {
    const std::size_t lanes = frontier.lanes();
    for (std::size_t first = 0; first < block_lanes; first += lanes) {
      monitor.poll();
      frontier.start(keys.of(Purpose::sparse_start, 0), used.within({first, first + lanes}));
      frontier.store(dense.state(), first);
    }
  }
  if (dense.state().immune.empty()) return;
  dense.draw_immune(plan.immune ? &*plan.immune : nullptr, keys.of(Purpose::dense_immune, 0), used);
}

}  // namespace transnn::sampling
