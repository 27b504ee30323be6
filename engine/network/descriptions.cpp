#include "network/descriptions.hpp"

#include <algorithm>

#include "base/messages.hpp"
#include "text/numbers.hpp"

namespace transnn::files {

bool is_no_value(std::string_view cell) {
  return is_one_of(cell, {"", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NAN"}) ||
         (cell[0] == '#' && is_spreadsheet_error(cell));
}

std::size_t Descriptions::column(std::string_view name) {
  if (const auto known = places_.find(name); known != places_.end()) return known->second;
  columns_.push_back({std::string(name)});
  return places_[std::string(name)] = columns_.size() - 1;
}

void Descriptions::set(std::size_t column, std::size_t row, std::string_view value) {
  value = trim(value);
  if (!is_no_value(value)) set_verbatim(column, row, std::string(value));
}

void Descriptions::set_verbatim(std::size_t column, std::size_t row, std::string value) {
  if (value.empty()) return;
  columns_[column].cells.emplace_back(static_cast<std::uint32_t>(row), std::move(value));
}

void Descriptions::set_default(std::size_t column, std::string_view value) {
  if (!is_no_value(trim(value))) columns_[column].fallback = trim(value);
}

void Descriptions::set_fault(std::size_t column, std::string fault) {
  if (columns_[column].fault.empty()) columns_[column].fault = std::move(fault);
}

void Descriptions::add(const std::vector<Attribute>& attributes, std::size_t first_row) {
  for (const auto& [name, values, fault] : attributes) {
    const std::size_t place = column(name);
    set_fault(place, fault);
    for (std::size_t node = 0; node < values.size(); ++node) {
      set_verbatim(place, first_row + node, values[node]);
    }
  }
}

void Descriptions::fill(Attribute& attribute, Described& described, const Network& network,
                        std::string_view origin) const {
  attribute.values.resize(network.labels.size());
  for (auto& [row, value] : described.cells) {
    if (nodes[row] == no_group) continue;
    std::string& known = attribute.values[nodes[row]];
    if (known.empty()) {
      known = std::move(value);
    } else if (known != value && attribute.fault.empty()) {
      attribute.fault = fmt::format("it is both {} and, in {}, {} for the node {}", excerpt(known),
                                    origin, excerpt(value), excerpt(network.labels[nodes[row]]));
    }
  }
  for (std::size_t row = 0; row < nodes.size() && !described.fallback.empty(); ++row) {
    if (nodes[row] == no_group || !attribute.values[nodes[row]].empty()) continue;
    attribute.values[nodes[row]] = described.fallback;
  }
}

void Descriptions::move_to(Network& network, std::string_view origin) {
  // Each attribute has a string for every node, so a file with very many that few nodes have could
  // ask for any amount of memory.
  std::size_t room = 2'000'000 + 16 * network.labels.size();
  for (const Described& described : columns_) room += 4 * described.cells.size();
  std::vector<Attribute>& attributes = network.attributes;
  const auto earlier = std::ssize(attributes);
  for (Described& described : columns_) {
    const bool is_idle =
        described.cells.empty() && described.fallback.empty() && described.fault.empty();
    if (is_idle || described.name.empty()) continue;
    const auto known = std::ranges::find(attributes.begin(), attributes.begin() + earlier,
                                         described.name, &Attribute::name);
    Attribute& attribute = known != attributes.begin() + earlier
                               ? *known
                               : attributes.emplace_back(Attribute{described.name});
    const std::size_t size = network.labels.size() * (1 + described.fallback.size() / 32);
    if (attribute.fault.empty()) attribute.fault = std::move(described.fault);
    if (size > room) {
      attribute.fault = fmt::format("{} has too many others that few nodes have", origin);
      continue;
    }
    room -= size;
    fill(attribute, described, network, origin);
    described = {};
  }
  *this = {};
}

}  // namespace transnn::files
