#pragma once

#include <string>
#include <type_traits>
#include <vector>

#include "methods/policies.hpp"
#include "results/bytes.hpp"

// The bytes of samples and of solved policies, in a checkpoint or a message.
namespace transnn::program {

void encode(ByteWriter& out, const Samples& samples);
void encode(ByteWriter& out, const Solutions& solutions);

// Each throws `Damaged`.
void decode(ByteReader& in, Samples& samples);
void decode(ByteReader& in, Solutions& solutions);

// The parts of those, which the migrations read too.
void decode(ByteReader& in, Frequencies& frequencies);
void decode(ByteReader& in, CostSums& sums);
/// Reads all that comes before `Samples::draws` and the named counters.
void decode_members(ByteReader& in, Samples& samples);

template <typename Number>
requires std::is_arithmetic_v<Number>
void decode(ByteReader& in, Number& number) {
  if constexpr (std::is_integral_v<Number>) {
    number = static_cast<Number>(in.whole());
  } else {
    number = in.number();
  }
}

template <typename Item>
void decode(ByteReader& in, std::vector<Item>& items) {
  items.resize(in.count());
  for (Item& item : items) decode(in, item);
}

template <typename Number>
void decode(ByteReader& in, Table<Number>& table) {
  table.rows = in.count();
  decode(in, table.values);
  table.columns = table.rows == 0 ? 0 : table.values.size() / table.rows;
  if (table.rows * table.columns != table.values.size()) throw Damaged("a table has no shape");
}

template <typename Work>
std::string packed(const Work& work) {
  ByteWriter out;
  encode(out, work);
  return std::move(out.bytes);
}

template <typename Work>
Work unpacked(std::string_view bytes) {
  ByteReader in{bytes};
  Work work;
  decode(in, work);
  return work;
}

}  // namespace transnn::program
