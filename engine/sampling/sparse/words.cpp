#include "sampling/sparse/words.hpp"

#include "sampling/step_view.hpp"

namespace transnn::sampling {

TRANSNN_LANE_LOOP void mix_all(std::span<std::uint64_t> values) {
  for (std::uint64_t& value : values) value = mix(value);
}

TRANSNN_LANE_LOOP void write_words(std::uint64_t key, std::span<const NodeLane> entries,
                                   std::uint64_t* words) {
  for (const NodeLane entry : entries) *words++ = word_at(key, entry);
}

}  // namespace transnn::sampling
