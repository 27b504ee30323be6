#include "methods/bounds.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "support/words.hpp"

namespace transnn::program {
namespace {

template <auto effort>
Effort at_any_resolution(const Model& model, bool scheduled, std::size_t /*resolution*/) {
  return effort(model, scheduled);
}

bool has_no_periods(const Model& model) { return !has_feature(model, Feature::periods); }

constexpr auto all_bounds = std::to_array<BoundRow>({
    {.name = "transnn",
     .title = "TransNN",
     .meaning = "the TransNN bound",
     .details = "It treats the nodes as independent. It is proven for SIS, SIR and SIRS from an "
                "independent start, on any network, with importation, and under any fixed "
                "schedule, factor by step or measures.",
     .method = Method::transnn_bound,
     .compute = bound_by_transnn,
     .why_unproven = why_transnn_is_unproven,
     .under_schedules = true,
     .serves = has_no_periods,
     .effort = at_any_resolution<paper_bound_effort>,
     .cost = transnn_cost},
    {.name = "linear",
     .title = "linear",
     .meaning = "the linear bound, capped at 1",
     .details =
         "It adds up the chances of all links, and is never below the TransNN bound. It is proven "
         "for SIS, SIR and SIRS from any start, and otherwise where the TransNN bound is.",
     .method = Method::linear_bound,
     .compute = bound_by_linear,
     .why_unproven = why_linear_is_unproven,
     .serves = has_no_periods,
     .effort = at_any_resolution<paper_bound_effort>},
    {.name = "pair",
     .title = "pair",
     .meaning = "the pair bound",
     .details =
         "It follows each linked pair of nodes and the chance of extinction. It is proven where "
         "the linear bound is, but without importation, factors by step or measures. From an "
         "independent start it is never above the TransNN bound.",
     .method = Method::pair_bound,
     .compute = bound_by_pairs,
     .why_unproven = why_pair_is_unproven,
     .under_schedules = true,
     .serves = [](const Model& model) { return !is_extended(model); },
     .effort = at_any_resolution<pair_effort>,
     .wanted = &ValidateKeys::pair},
    {.name = "message",
     .title = "message-passing",
     .meaning =
         "the message-passing bound on ever having been infected, where nobody is infected twice",
     .details = "It is proven for SIR and SEIR from an independent start, without a schedule. The "
                "network must be static, unless nobody recovers or its contacts, ignoring "
                "direction, have no cycle. Without such a cycle it is exact. It takes periods and "
                "importation too, and a table whose course does not branch.",
     .method = Method::message_bound,
     .compute = bound_by_messages,
     .why_unproven = why_message_is_unproven,
     .subject = Subject::ever,
     .serves = [](const Model& model) { return !has_feature(model, Feature::repeated_infection); },
     .effort = [](const Model& model, bool, std::size_t) { return message_effort(model); },
     .wanted = &ValidateKeys::message},
    {.name = "renewal",
     .title = "renewal",
     .meaning = "the renewal bound, for a disease with periods",
     .details = "It is TransNN for an infectious period of any distribution. It is proven from an "
                "independent start, on any network, for a disease without an exposed state.",
     .method = Method::renewal_bound,
     .compute = bound_by_renewal,
     .why_unproven = why_renewal_is_unproven,
     .serves = [](const Model& model) { return !has_feature(model, Feature::latency); },
     .effort = [](const Model& model, bool,
                  std::size_t resolution) { return renewal_effort(model, resolution); },
     .wanted = &ValidateKeys::renewal},
});

// Where every period is a chance for each step, TransNN's bound is tighter than the renewal bound.
When asked_for(const BoundRow& row, const Model& model, const ValidateKeys& keys) {
  if (!keys.bounds) return When::never;
  const When asked = row.wanted != nullptr ? keys.*row.wanted : When::automatic;
  const bool is_needless =
      row.method == Method::renewal_bound && has_no_periods(model) && model.state_names.empty();
  return asked == When::automatic && is_needless ? When::never : asked;
}

}  // namespace

std::span<const BoundRow> bound_rows() { return all_bounds; }

When wanted_for(const BoundRow& row, const Model& model, const ValidateKeys& keys,
                bool is_long_run) {
  const When asked = asked_for(row, model, keys);
  if (asked == When::never || (row.serves != nullptr && !row.serves(model))) return When::never;
  const auto is_hidden = [&] { return !keys.unproven && !row.why_unproven(model).empty(); };
  if (is_extended(model)) return is_hidden() ? When::never : asked;
  const bool may_be_slow = row.method == Method::pair_bound || row.method == Method::renewal_bound;
  // In a long run, nobody waits for a bound that is not shown.
  return may_be_slow || (is_long_run && is_hidden()) ? asked : When::always;
}

std::string absent_bounds(const Model& model, const ValidateKeys& keys) {
  std::vector<Named<std::vector<std::string>>> by_reason;
  const bool is_new = is_extended(model);
  for (const BoundRow& row : all_bounds) {
    const When asked = asked_for(row, model, keys);
    if (asked == When::never || (!is_new && asked != When::always)) continue;
    if (wanted_for(row, model, keys) != When::never) continue;
    const std::string reason = row.why_unproven(model);
    if (find_named(by_reason, reason) == nullptr) by_reason.push_back({reason});
    find_named(by_reason, reason)->emplace_back(row.title);
  }
  std::vector<std::string> clauses;
  clauses.reserve(by_reason.size());
  for (const auto& [reason, titles] : by_reason) {
    clauses.push_back(fmt::format("{}, since {}", listed(titles, "and"), reason));
  }
  return clauses.empty() ? ""
                         : fmt::format("not proven for this model: {}", fmt::join(clauses, "; "));
}

const BoundRow* find_bound(std::string_view name) {
  for (const BoundRow& row : all_bounds) {
    if (row.name == name || row.check() == name) return &row;
  }
  return nullptr;
}

}  // namespace transnn::program
