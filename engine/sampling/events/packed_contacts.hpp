#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "base/large_buffer.hpp"
#include "transnn/network.hpp"

namespace transnn::sampling {

/// The step and partner of each contact, in as few bytes as hold both. The jumps read them at
/// random, so their speed is that of the cache which has room for them all.
class PackedContacts {
 public:
  struct Contact {
    /// The first step of the record at which it acts.
    std::uint32_t step;
    Node partner;
  };

  /// A copy of all that reading needs, which a loop can keep in registers.
  struct Reader {
    const std::uint8_t* bytes;
    std::size_t width;
    std::uint32_t partner_bits;
    std::uint32_t partner_mask;
    std::uint32_t step_mask;

    const std::uint8_t* address(std::size_t contact) const { return bytes + contact * width; }
    Contact operator[](std::size_t contact) const {
      static_assert(std::endian::native == std::endian::little);
      std::uint64_t word = 0;
      std::memcpy(&word, address(contact), sizeof word);
      return {static_cast<std::uint32_t>(word >> partner_bits) & step_mask,
              static_cast<Node>(word) & partner_mask};
    }
  };

  PackedContacts() = default;
  PackedContacts(std::size_t size, std::uint32_t last_step, Node last_partner)
      : partner_bits_(static_cast<std::uint32_t>(std::bit_width(last_partner))),
        partner_mask_(static_cast<std::uint32_t>((std::uint64_t{1} << partner_bits_) - 1)),
        step_mask_(std::bit_ceil(last_step + 1) - 1),
        width_((partner_bits_ + static_cast<std::size_t>(std::bit_width(last_step)) + 7) / 8),
        bytes_(files::large_vector<std::vector<std::uint8_t>>(size * width_ +
                                                              sizeof(std::uint64_t))) {}

  /// The contacts must be set in order.
  void set(std::size_t contact, Contact value) {
    const std::uint64_t word = std::uint64_t{value.step} << partner_bits_ | value.partner;
    std::memcpy(&bytes_[contact * width_], &word, sizeof word);
  }
  Reader reader() const {
    return {bytes_.data(), width_, partner_bits_, partner_mask_, step_mask_};
  }
  Contact operator[](std::size_t contact) const { return reader()[contact]; }
  bool operator==(const PackedContacts&) const = default;

 private:
  std::uint32_t partner_bits_ = 0;
  std::uint32_t partner_mask_ = 0;
  std::uint32_t step_mask_ = 0;
  std::size_t width_ = 0;
  std::vector<std::uint8_t> bytes_;
};

}  // namespace transnn::sampling
