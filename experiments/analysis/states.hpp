#pragma once

#include "transnn/result.hpp"

namespace transnn::program {

std::vector<ShownState> shown_states(const Model& model);

/// `Epidemic::in_states`. It is empty if the tally lacks their counter.
std::vector<std::vector<double>> state_shares(const Tally& tally);

}  // namespace transnn::program
