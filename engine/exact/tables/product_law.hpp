#pragma once

#include <cstddef>
#include <vector>

namespace transnn::exact {

/// What one digit may add to the joint state, with its chance.
struct DigitChange {
  std::size_t offset;
  double chance;
};

/// The law of a sum of independent changes.
class ProductLaw {
 public:
  void reset(double mass) {
    terms_.assign(1, {0, mass});
    certain_ = 0;
  }
  void add(std::size_t offset) { certain_ += offset; }
  /// Its chances add up to 1, so one outcome alone is certain.
  void add(std::vector<DigitChange>& outcomes) {
    std::erase_if(outcomes, [](const DigitChange& outcome) { return outcome.chance <= 0; });
    if (outcomes.size() == 1) return add(outcomes.front().offset);
    const std::size_t size = terms_.size();
    terms_.resize(size * outcomes.size());
    for (std::size_t outcome = outcomes.size(); outcome-- > 0;) {
      const auto [offset, chance] = outcomes[outcome];
      for (std::size_t term = 0; term < size; ++term) {
        terms_[outcome * size + term] = {terms_[term].offset + offset,
                                         terms_[term].chance * chance};
      }
    }
  }
  /// Calls `visit(sum, chance)` for each outcome.
  void for_each(const auto& visit) const {
    for (const auto [offset, chance] : terms_) visit(certain_ + offset, chance);
  }

 private:
  std::vector<DigitChange> terms_;
  std::size_t certain_ = 0;
};

}  // namespace transnn::exact
