#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "settings/settings.hpp"

// The points of a sweep, numbered from 0 with the first key changing slowest.
namespace transnn::program {

inline constexpr std::size_t max_points = 100'000;

/// The axis of a list or of { from, to, count, scale }. Throws `InputError`.
Axis make_axis(const Key& key, const Json& value, const Origin& origin);

/// Throws `InputError` past `max_points`.
std::size_t count_points(const Settings& settings);

/// For each axis, which of its values the point has.
std::vector<std::size_t> point_positions(const Settings& settings, std::size_t point);

/// The point as an experiment of its own.
Settings point_settings(const Settings& settings, std::size_t point);

/// Such as "model.transmission = 0.05, model.recovery = 0.1".
std::string point_text(const Settings& settings, std::size_t point);

}  // namespace transnn::program
