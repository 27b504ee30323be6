#pragma once

#include <optional>

#include "plan/model.hpp"

// The keys that hold a value for each step and node, from a file or from the experiment itself.
// The functions throw `InputError`, and give nothing where the key is not set.
namespace transnn::program {

std::optional<Table<double>> user_bound(const ValidateKeys& keys, const Network& network,
                                        std::size_t steps, Notices& notices);

std::optional<Schedule> user_schedule(const ControlKeys& keys, const Network& network,
                                      std::size_t steps, Notices& notices);

/// From a value of `key` in any form that control.schedule takes.
Schedule schedule_of(const Value& given, std::string_view key, const Network& network,
                     std::size_t steps, Notices& notices);

}  // namespace transnn::program
