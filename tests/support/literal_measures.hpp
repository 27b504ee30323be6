// The measures of the literal sampler: each trigger is asked about each node at each step.
#pragma once

#include <cstdint>
#include <pcg_random.hpp>
#include <vector>

#include "transnn/model.hpp"
#include "transnn/table.hpp"

namespace transnn::testing {

/// One measure in one trajectory.
class LiteralMeasure {
 public:
  LiteralMeasure(const Model& model, const Measure& measure, pcg64& random);

  /// Both tables have the rows up to `step`.
  void trigger(std::size_t step, const Table<State>& states, const Table<std::uint8_t>& entered);
  bool covers(std::size_t step, Node node) const {
    return first_[node] <= step && step < end_[node];
  }
  double link_factor(std::size_t step, const Link& link, std::size_t layer) const;
  double susceptibility(std::size_t step, Node node) const {
    return covers(step, node) ? measure_.susceptibility : 1;
  }

 private:
  using Marks = std::vector<std::uint8_t>;
  struct Past {
    std::size_t step;
    const Table<State>& states;
    const Table<std::uint8_t>& entered;

    bool enters(std::size_t at, Node node, State state) const {
      return entered(at, node) != 0 && states(at, node) == state;
    }
  };

  void fire(const AtStep& when, const Past& past, Marks& marks) const;
  void fire(const OnEntering& when, const Past& past, Marks& marks) const;
  void fire(const OnContactEntering& when, const Past& past, Marks& marks) const;
  void fire(const OnPrevalence& when, const Past& past, Marks& marks) const;
  void fire(const OnIncidence& when, const Past& past, Marks& marks);
  void fire(const BatchFunction& when, const Past& past, Marks& marks) const;

  const Model& model_;
  const Measure& measure_;
  pcg64& random_;
  std::vector<Node> who_;
  std::vector<bool> complies_;
  std::vector<std::size_t> first_;
  std::vector<std::size_t> end_;
  /// For each group: the first step whose new cases still count.
  std::vector<std::size_t> counted_from_;
};

}  // namespace transnn::testing
