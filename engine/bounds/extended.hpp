// The forms of the bounds for a model that `is_extended`.
#pragma once

#include <string>

#include "transnn/bounds.hpp"

namespace transnn::bounds {

/// The TransNN or the linear bound. Throws `InputError` for periods, and for a schedule.
Bound bound_with_factors(const Model& model, const BoundSettings& settings, bool linear,
                         const Monitor& monitor);
Effort effort_with_factors(const Model& model);

/// The message-passing bound. Throws `InputError` for a schedule.
Bound bound_by_table_messages(const Model& model, const BoundSettings& settings,
                              const Monitor& monitor);
Effort table_message_effort(const Model& model);
std::string why_table_messages_are_unproven(const Model& model);

}  // namespace transnn::bounds
