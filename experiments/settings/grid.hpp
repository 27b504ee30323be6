#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "settings/keys.hpp"

// The points of a sweep, numbered from 0 with the first key changing slowest.
namespace transnn::program {

inline constexpr std::size_t max_points = 100'000;

/// The axis of a list or of { from, to, count, scale }. Throws `InputError`.
Axis make_axis(const Key& key, const Value& value, const Origin& origin);

/// Throws `InputError` past `max_points`.
std::size_t count_points(const Experiment& experiment);

/// For each axis, which of its values the point has.
std::vector<std::size_t> point_positions(std::span<const Axis> axes, std::size_t point);

/// The point as an experiment of its own. `shared` is the sweep's experiment without its `axes`.
Experiment point_experiment(const Experiment& shared, std::span<const Axis> axes,
                            std::size_t point);

/// Such as "model.transmission = 0.05, model.recovery = 0.1".
std::string point_text(std::span<const Axis> axes, std::size_t point);

}  // namespace transnn::program
