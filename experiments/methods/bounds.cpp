#include "methods/bounds.hpp"

#include <array>

namespace transnn::program {
namespace {

constexpr auto all_bounds = std::to_array<BoundRow>({
    {.name = "transnn",
     .title = "TransNN",
     .meaning = "the TransNN bound",
     .details = "It treats the nodes as independent. It is proven for SIS, SIR and SIRS from an "
                "independent start, on any network and under any fixed schedule.",
     .method = Method::transnn_bound,
     .compute = bound_by_transnn,
     .why_unproven = why_transnn_is_unproven,
     .under_schedules = true,
     .effort = paper_bound_effort,
     .cost = transnn_cost},
    {.name = "linear",
     .title = "linear",
     .meaning = "the linear bound, capped at 1",
     .details =
         "It adds up the chances of all links, and is never below the TransNN bound. It is proven "
         "for SIS, SIR and SIRS from any start, on any network and under any fixed schedule.",
     .method = Method::linear_bound,
     .compute = bound_by_linear,
     .why_unproven = why_linear_is_unproven,
     .effort = paper_bound_effort},
    {.name = "pair",
     .title = "pair",
     .meaning = "the pair bound",
     .details =
         "It follows each linked pair of nodes and the chance of extinction. It is proven where "
         "the linear bound is, and from an independent start it is never above the TransNN bound.",
     .method = Method::pair_bound,
     .compute = bound_by_pairs,
     .why_unproven = why_pair_is_unproven,
     .under_schedules = true,
     .effort = pair_effort,
     .wanted = &ValidateKeys::pair},
    {.name = "message",
     .title = "message-passing",
     .meaning = "the message-passing bound on ever having been infected, for SIR and SEIR",
     .details = "It is proven for SIR and SEIR from an independent start, without a schedule. The "
                "network must be static, unless nobody recovers or its contacts, ignoring "
                "direction, have no cycle. Without such a cycle it is exact.",
     .method = Method::message_bound,
     .compute = bound_by_messages,
     .why_unproven = why_message_is_unproven,
     .subject = Subject::ever,
     .serves = [](const Model& model) { return !has_feature(model, Feature::repeated_infection); },
     .effort = [](const Model& model, bool /*scheduled*/) { return message_effort(model); }},
});

}  // namespace

std::span<const BoundRow> bound_rows() { return all_bounds; }

const BoundRow* find_bound(std::string_view name) {
  for (const BoundRow& row : all_bounds) {
    if (row.name == name || row.check() == name) return &row;
  }
  return nullptr;
}

}  // namespace transnn::program
