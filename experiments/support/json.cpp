#include "support/json.hpp"

#include <nlohmann/json.hpp>

namespace transnn::program {
namespace {

using Json = nlohmann::ordered_json;

Json json_of(const Value& value) {
  if (const auto* entries = value.as<Value::Entries>()) {
    // The names are distinct, so the search that `emplace` would make for each is skipped.
    Json::object_t object;
    object.reserve(entries->size());
    for (const auto& [name, item] : *entries) object.emplace_back(name, json_of(item));
    return object;
  }
  if (const auto* list = value.as<Value::List>()) {
    Json array = Json::array();
    for (const Value& item : *list) array.push_back(json_of(item));
    return array;
  }
  if (const auto* text = value.as<std::string>()) return *text;
  if (const auto* whole = value.as<std::int64_t>()) return *whole;
  if (const auto* real = value.as<double>()) return *real;
  if (const auto* flag = value.as<bool>()) return *flag;
  return nullptr;
}

// Takes the parser's events, so that nesting is refused before anything recurses into it.
class ValueBuilder {
 public:
  Value whole;

  bool null() { return add({}); }
  bool boolean(bool flag) { return add(flag); }
  bool number_integer(std::int64_t number) { return add(number); }
  bool number_unsigned(std::uint64_t number) { return add(number); }
  bool number_float(double number, const std::string& /*text*/) { return add(number); }
  bool string(std::string& text) { return add(std::move(text)); }
  bool binary(Json::binary_t& /*bytes*/) { return add({}); }
  bool start_object(std::size_t /*size*/) { return open(); }
  bool start_array(std::size_t /*size*/) { return open(); }
  bool key(std::string& name) {
    open_.back().entries.push_back({std::move(name)});
    return true;
  }
  bool end_object() { return close(std::move(open_.back().entries)); }
  bool end_array() { return close(std::move(open_.back().list)); }
  bool parse_error(std::size_t /*place*/, const std::string& /*token*/,
                   const Json::exception& error) {
    const std::string_view message = error.what();
    throw Damaged(std::string(message.substr(message.find(' ') + 1, 200)));
  }

 private:
  struct Open {
    Value::List list;
    Value::Entries entries;
  };

  bool open() {
    if (open_.size() == max_nesting) {
      throw Damaged("it is nested more than " + std::to_string(max_nesting) + " deep");
    }
    open_.emplace_back();
    return true;
  }
  bool close(Value value) {
    open_.pop_back();
    return add(std::move(value));
  }
  bool add(Value value) {
    if (open_.empty()) {
      whole = std::move(value);
    } else if (open_.back().entries.empty()) {
      open_.back().list.push_back(std::move(value));
    } else {
      open_.back().entries.back().value = std::move(value);
    }
    return true;
  }

  std::vector<Open> open_;
};

Value parse_as(std::string_view bytes, Json::input_format_t format) {
  ValueBuilder builder;
  Json::sax_parse(bytes, &builder, format);
  return std::move(builder.whole);
}

std::string dumped(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

std::string json_text(const Value& value, int indent) { return dumped(json_of(value), indent); }

Value parse_json(std::string_view text) { return parse_as(text, Json::input_format_t::json); }

std::string pack_value(const Value& value) {
  std::string bytes;
  Json::to_cbor(json_of(value), bytes);
  return bytes;
}

Value unpack_value(std::string_view bytes) { return parse_as(bytes, Json::input_format_t::cbor); }

}  // namespace transnn::program
