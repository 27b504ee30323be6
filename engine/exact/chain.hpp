#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "base/vectors.hpp"
#include "exact/transition.hpp"
#include "transnn/exact.hpp"

// The two chains behind `exact_law`, which has checked their arguments and limits.

namespace transnn::exact {

/// An observer is shown P(X(step) = x) for every state x, at steps 0..T.
using LawObserver = std::function<void(std::size_t step, std::span<const double> law)>;

ExactLaw sis_chain_law(const Model& model, const Policy& policy, const ExactSettings& settings,
                       const Monitor& monitor, const LawObserver& observe = {});

ExactLaw immune_chain_law(const Model& model, const Policy& policy, const ExactSettings& settings,
                          const Monitor& monitor);

Effort immune_chain_effort(const Model& model, const ExactSettings& settings);

/// Adds up the infections and vaccinations while they are still times `law_scale`.
class ScaledCost {
 public:
  /// Both rows are times `law_scale`, and are left as probabilities. Step T has no vaccinations,
  /// and costs nothing.
  void add_step(std::span<double> infected, std::span<double> vaccinated) {
    if (!vaccinated.empty()) infections_ += sum_of(infected);
    vaccinations_ += sum_of(vaccinated);
    rescale(infected, 1 / law_scale);
    rescale(vaccinated, 1 / law_scale);
  }
  void write(ExactLaw& law, const Control& control) const {
    law.infections = infections_ / law_scale;
    law.vaccinations = vaccinations_ / law_scale;
    law.cost = (control.cost * infections_ + vaccinations_) / law_scale;
  }

 private:
  double infections_ = 0;
  double vaccinations_ = 0;
};

}  // namespace transnn::exact
