#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "settings/keys.hpp"

// The points of a sweep, numbered from 0 with the first key changing slowest.
namespace transnn::program {

inline constexpr std::size_t max_points = 100'000;

/// A swept value that has a size: a number, a span in seconds, or a chance for some time.
struct Quantity {
  double number = 0;
  bool is_text = false;
  std::string per{};  ///< Of a chance, such as "per day".

  bool is_like(const Quantity& other) const { return is_text == other.is_text && per == other.per; }
  /// The value of this kind that has another number.
  Value with(double other) const;
};

std::optional<Quantity> quantity_of(const Value& value);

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
