// One price on every dose cannot serve a whole envelope. The states near Y leave doses unspent and
// those near Z want more, and the bound lets the first lend to the second. So the part with the
// lowest bound is split in two, by whether its dearest open node is infected. Each half gets a
// price of its own, and the least of the parts' bounds holds for the whole.

#include "control/floor/branching.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace transnn {

Branching::Branching(const Model& model, const Control& control, std::size_t splits)
    : residual_(model, control), splits_(splits) {}

void Branching::add(Part part, std::span<const double> v) {
  part.shortfall = residual_.shortfall(v);
  part.least = residual_.at_y(v) - part.shortfall;
  part.dose_price = residual_.dose_price();
  part.worst = part.infected + residual_.list_open(std::span(part.nodes).subspan(part.infected));
  parts_.push_back(std::move(part));
  std::ranges::push_heap(parts_, std::greater{}, &Part::least);
}

Branching::Terms Branching::bound(const StepLinks& out_of, const Envelope& envelope,
                                  std::span<const double> v, std::span<const double> next_v) {
  residual_.pose(out_of, envelope.y, envelope.z, next_v);
  const double cost_at_y = residual_.cost_at_y();
  if (splits_ == 0) return {cost_at_y, residual_.shortfall(v)};
  const double at_y = residual_.at_y(v);
  Part whole{envelope.y, envelope.y.size()};
  whole.nodes.resize(std::max(envelope.y.size(), envelope.z.size()));
  parts_.clear();
  add(std::move(whole), v);
  const double unsplit = parts_.front().shortfall;
  // A part without a shortfall has a state that attains its bound.
  for (std::size_t split = 0; split < splits_ && parts_.front().shortfall > 0; ++split) {
    std::ranges::pop_heap(parts_, std::greater{}, &Part::least);
    Part with = std::move(parts_.back());
    parts_.pop_back();
    const std::span<Node> open = std::span(with.nodes).subspan(with.infected);
    const auto dearest = std::ranges::max_element(open, {}, [&](Node j) { return v[j]; });
    std::rotate(open.begin(), dearest, dearest + 1);
    Part without = with;
    without.nodes.erase(without.nodes.begin() + static_cast<std::ptrdiff_t>(without.infected));
    ++with.infected;
    for (Part* half : {&with, &without}) {
      residual_.pose(out_of, std::span(half->nodes).first(half->infected), half->nodes, next_v);
      add(std::move(*half), v);
    }
  }
  return {cost_at_y, std::clamp(at_y - parts_.front().least, 0.0, unsplit)};
}

}  // namespace transnn
