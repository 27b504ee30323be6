#include "methods/bounds.hpp"

#include <array>

namespace transnn::program {
namespace {

constexpr auto all_bounds = std::to_array<BoundRow>({
    {.name = "transnn",
     .title = "TransNN",
     .meaning = "the TransNN bound",
     .compute = bound_by_transnn,
     .why_unproven = why_transnn_is_unproven,
     .under_schedules = true,
     .released = true,
     .cost = transnn_cost},
    {.name = "linear",
     .title = "linear",
     .meaning = "the linear bound, capped at 1",
     .compute = bound_by_linear,
     .why_unproven = why_linear_is_unproven,
     .released = true},
    {.name = "pair",
     .title = "pair",
     .meaning = "the pair bound",
     .compute = bound_by_pairs,
     .why_unproven = why_pair_is_unproven,
     .under_schedules = true,
     .effort = pair_effort,
     .wanted = &ValidateKeys::pair},
    {.name = "message",
     .title = "message-passing",
     .meaning = "the message-passing bound on ever having been infected, for SIR and SEIR",
     .compute = bound_by_messages,
     .why_unproven = why_message_is_unproven,
     .subject = Subject::ever,
     .serves =
         [](const Model& model) {
           return row_of(model.process).immunity && !row_of(model.process).waning;
         },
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
