#include "support/json.hpp"

namespace transnn::program {

std::string json_text(const Json& value, int indent) {
  return value.dump(indent, ' ', false, Json::error_handler_t::replace);
}

std::string pack_json(const Json& value) {
  std::string bytes;
  Json::to_cbor(value, bytes);
  return bytes;
}

Json unpack_json(std::string_view bytes) { return Json::from_cbor(bytes); }

}  // namespace transnn::program
