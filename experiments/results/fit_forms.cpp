#include "results/fit_forms.hpp"

namespace transnn {

// clang-format off
std::vector<program::Form> program::forms(FitResult& result) {
  std::vector<FittedKey>& keys = result.keys;
  const auto names = std::make_shared<std::vector<std::string>>();
  Form draws{"posterior.csv", keys.empty() ? 0 : keys.front().draws.size(), true, true};
  for (FittedKey& key : keys) {
    names->push_back(key.key);
    draws.add(item_field(key.key, "its value in one of the equally weighted draws, in the unit of its prior's upper end", key.draws, std::identity{}));
  }
  // summary.json holds the same, so nothing is loaded from here.
  Form quantiles{"fit.csv", keys.size(), true, false,
                 {as_text(derived("key", "a key of [fit]", [](std::size_t row) { return row; }), names),
                  item_field("q05", "the 5% quantile of its posterior", keys, &FittedKey::q05),
                  item_field("q50", "its median", keys, &FittedKey::q50),
                  item_field("q95", "its 95% quantile", keys, &FittedKey::q95)}};
  for (Field& field : quantiles.fields) field.set = nullptr;
  std::vector<Form> all = {std::move(quantiles), std::move(draws)};
  add_sighting_forms(all, result.sightings, true);
  return all;
}
// clang-format on

std::vector<Sheet> sheets(const FitResult& result) {
  std::vector<Sheet> all;
  // A sheet has no way to change what its form refers to.
  for (program::Form& form : program::forms(const_cast<FitResult&>(result))) {
    all.push_back(sheet_of(std::move(form)));
  }
  return all;
}

}  // namespace transnn
