#include "formats/graphs/json_records.hpp"

#include <nlohmann/json.hpp>

#include "base/messages.hpp"
#include "text/markup.hpp"

namespace transnn::files {
namespace {

// Python writes NaN, which JSON does not have.
std::string with_null_for_nan(std::string_view text) {
  std::string plain;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!quoted && text.substr(at, 3) == "NaN") {
      plain += "null";
      at += 2;
      continue;
    }
    plain += text[at];
    if (text[at] == '"') quoted = !quoted;
    if (quoted && text[at] == '\\' && at + 1 < text.size()) plain += text[++at];
  }
  return plain;
}

// The events of nlohmann's SAX parser.
class RecordCollector {
 public:
  RecordCollector(std::string_view text, const NetworkBuilder& builder,
                  const JsonRecordHandler& on_record)
      : text_(text), builder_(builder), on_record_(on_record) {}

  JsonRecord take_settings() { return std::move(settings_); }

  bool null() { return add("NA"); }
  bool boolean(bool value) { return add(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return add(std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) { return add(std::to_string(value)); }
  bool number_float(double /*value*/, const std::string& written) { return add(written); }
  bool string(std::string& value) { return add(std::move(value)); }
  static bool binary(const nlohmann::json::binary_t& /*value*/) { return true; }
  bool key(std::string& name) {
    key_ = std::move(name);
    return true;
  }

  bool start_object(std::size_t /*size*/) {
    const bool own = place() == Place::record && is_one_of(key_, {"data", "attributes"});
    return open(place() == Place::outside       ? Place::outside
                : place() == Place::list || own ? Place::record
                                                : Place::ignored);
  }
  bool start_array(std::size_t /*size*/) {
    if (place() == Place::outside) list_ = key_;
    if (place() == Place::record) tuple_.clear();
    return open(place() == Place::outside  ? Place::list
                : place() == Place::record ? Place::tuple
                : place() == Place::tuple  ? Place::tuple
                                           : Place::ignored);
  }
  bool end_object() {
    places_.pop_back();
    if (place() == Place::list) pass_on();
    return true;
  }
  bool end_array() {
    const Place closed = place();
    places_.pop_back();
    if (place() == Place::list) pass_on();
    return closed != Place::tuple || place() != Place::record || add('(' + tuple_ + ')');
  }

  bool parse_error(std::size_t offset, const std::string& token,
                   const nlohmann::json::exception& /*error*/) const {
    refuse(builder_.name(), line_at(text_, offset),
           fmt::format("the JSON is malformed near {}; check that the file is whole, and is one "
                       "object with \"nodes\" and \"links\"",
                       excerpt(token)));
  }

 private:
  enum class Place { outside, list, record, tuple, ignored };

  Place place() const { return places_.empty() ? Place::outside : places_.back(); }

  bool open(Place opened) {
    places_.push_back(opened);
    if (places_.size() <= max_nesting) return true;
    builder_.refuse(0, fmt::format("values nest deeper than the limit of {}", max_nesting));
  }

  bool add(std::string value) {
    if (place() == Place::tuple) tuple_ += (tuple_.empty() ? "" : ", ") + value;
    if (place() == Place::outside && places_.size() <= 2 && settings_.values.size() < 256) {
      auto& values = settings_.values;
      values.emplace(places_.size() == 1 ? values.begin() : values.end(), key_, value);
    }
    if (place() != Place::record && place() != Place::list) return true;
    record_.values.emplace_back(place() == Place::list ? "id" : key_, std::move(value));
    if (place() == Place::list) pass_on();
    if (record_.values.size() <= max_attributes) return true;
    builder_.refuse(0,
                    fmt::format("an object has more values than the limit of {}", max_attributes));
  }

  void pass_on() {
    if (++records_ % 16'384 == 0) builder_.monitor().poll();
    on_record_(list_, record_);
    record_.values.clear();
  }

  std::string_view text_;
  const NetworkBuilder& builder_;
  const JsonRecordHandler& on_record_;
  std::vector<Place> places_;
  std::string key_;
  std::string list_;
  std::string tuple_;
  JsonRecord record_;
  JsonRecord settings_;
  std::size_t records_ = 0;
};

}  // namespace

JsonRecord walk_json(std::string_view text, const NetworkBuilder& builder,
                     const JsonRecordHandler& on_record) {
  const std::string mended = contains(text, "NaN") ? with_null_for_nan(text) : "";
  if (!mended.empty()) text = mended;
  RecordCollector collector(text, builder, on_record);
  nlohmann::json::sax_parse(text.begin(), text.end(), &collector,
                            nlohmann::json::input_format_t::json, /*strict=*/true,
                            /*ignore_comments=*/true);
  return collector.take_settings();
}

}  // namespace transnn::files
