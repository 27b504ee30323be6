// rho(A) is the largest radius of A's irreducible diagonal blocks, which are the strongly connected
// components of its network.

#include <algorithm>
#include <limits>
#include <numeric>

#include "radius/circuit.hpp"

namespace transnn::radius {
namespace {

using Index = std::uint32_t;
constexpr Index unassigned = std::numeric_limits<Index>::max();

/// Each row's strongly connected component, by Tarjan's algorithm on a stack of its own.
std::vector<Index> label_components(const Circuit& circuit, Pacer& pacer) {
  struct Frame {
    Index row;
    Index lowest;
    std::size_t term;
  };
  std::vector<Index> component(circuit.rows(), unassigned);
  std::vector<Index> arrival(circuit.rows(), 0);  // 0 before the visit, `unassigned` after it.
  std::vector<Index> open;
  std::vector<Frame> path;
  Index arrivals = 0;
  Index components = 0;
  const auto enter = [&](Index row) {
    pacer.poll(1 + circuit.starts[row + 1] - circuit.starts[row]);
    arrival[row] = ++arrivals;
    open.push_back(row);
    path.push_back({row, arrivals, circuit.starts[row]});
  };
  for (Index root = 0; root < circuit.rows(); ++root) {
    if (arrival[root] == 0) enter(root);
    while (!path.empty()) {
      Frame& frame = path.back();
      if (frame.term < circuit.starts[frame.row + 1]) {
        const Index next = circuit.row_of(circuit.sources[frame.term++]);
        if (arrival[next] == 0) {
          enter(next);
        } else {
          frame.lowest = std::min(frame.lowest, arrival[next]);
        }
        continue;
      }
      const Frame done = frame;
      path.pop_back();
      if (done.lowest < arrival[done.row]) {
        path.back().lowest = std::min(path.back().lowest, done.lowest);
        continue;
      }
      for (; component[done.row] == unassigned; open.pop_back()) {
        component[open.back()] = components;
        arrival[open.back()] = unassigned;
      }
      ++components;
    }
  }
  return component;
}

}  // namespace

void for_each_component(const Circuit& circuit, Pacer& pacer,
                        const std::function<void(Circuit&)>& visit) {
  const std::vector<Index> component = label_components(circuit, pacer);
  const std::size_t count = std::size_t{*std::max_element(component.begin(), component.end())} + 1;
  std::vector<Index> sizes(count);
  std::vector<Index> ports(count);
  std::vector<Index> position(circuit.rows());  // Each row's place within its component.
  for (std::size_t row = 0; row < circuit.rows(); ++row) {
    position[row] = sizes[component[row]]++;
    if (row >= circuit.inner_rows()) ++ports[component[row]];
  }
  std::vector<Index> offsets(count);
  std::exclusive_scan(sizes.begin(), sizes.end(), offsets.begin(), Index{0});
  std::vector<Index> members(circuit.rows());
  for (Index row = 0; row < circuit.rows(); ++row) {
    members[offsets[component[row]] + position[row]] = row;
  }
  std::vector<Index> order;
  for (Index label = 0; label < count; ++label) {
    if (ports[label] > 0) order.push_back(label);
  }
  std::stable_sort(order.begin(), order.end(),
                   [&](Index left, Index right) { return sizes[left] > sizes[right]; });

  Circuit block;
  for (const Index label : order) {
    block.ports = ports[label];
    block.starts.assign(1, 0);
    block.sources.clear();
    block.weights.clear();
    for (const Index row : std::span(members).subspan(offsets[label], sizes[label])) {
      for (std::size_t term = circuit.starts[row]; term < circuit.starts[row + 1]; ++term) {
        const Index value = circuit.sources[term];
        const Index source = circuit.row_of(value);
        if (component[source] != label) continue;
        block.add_term(value < circuit.ports ? position[source] - (sizes[label] - ports[label])
                                             : position[source] + ports[label],
                       circuit.weights[term]);
      }
      block.end_row();
      pacer.poll(1 + circuit.starts[row + 1] - circuit.starts[row]);
    }
    if (!block.sources.empty()) visit(block);
  }
}

}  // namespace transnn::radius
