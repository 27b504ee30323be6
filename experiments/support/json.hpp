#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "transnn/value.hpp"

// JSON and CBOR. Only json.cpp includes their library, which is slow to compile.
namespace transnn::program {

/// Stored bytes that are not what the program wrote. The catcher names the file.
struct Damaged : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Never throws for text that is not UTF-8, as a file's name may be.
std::string json_text(const Value& value, int indent = -1);
/// Throws `Damaged`, also past `max_nesting`.
Value parse_json(std::string_view text);

/// CBOR, which keeps every double and any bytes of text.
std::string pack_value(const Value& value);
Value unpack_value(std::string_view bytes);

/// How deep lists and tables may lie within each other, in any file of an experiment.
inline constexpr std::size_t max_nesting = 32;

}  // namespace transnn::program
