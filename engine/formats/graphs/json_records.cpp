#include "formats/graphs/json_records.hpp"

#include <nlohmann/json.hpp>

#include "base/messages.hpp"
#include "text/markup.hpp"

namespace transnn::files {
namespace {

// Python writes NaN and Infinity, which JSON does not have. They become null and strings.
std::string without_python_numbers(std::string_view text) {
  std::string plain;
  for (bool quoted = false; !text.empty();) {
    std::size_t length = quoted && text[0] == '\\' ? 2 : 1;
    if (text[0] == '"') quoted = !quoted;
    if (!quoted && text.starts_with("NaN")) {
      plain += "null";
      length = 3;
    } else if (!quoted && (text.starts_with("Infinity") || text.starts_with("-Infinity"))) {
      length = text.find('y') + 1;
      plain += fmt::format("\"{}\"", text.substr(0, length));
    } else {
      plain += text.substr(0, length);
    }
    text.remove_prefix(std::min(text.size(), length));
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
  bool number_float(double /*value*/, std::string written) {
    // The parser has put the locale's decimal mark in place of the point.
    std::ranges::replace_if(
        written,
        [](char c) {
          return !contains("0123456789+-eE", {&c, 1});
        },
        '.');
    return add(std::move(written));
  }
  bool string(std::string& value) { return add(std::move(value)); }
  static bool binary(const nlohmann::json::binary_t& /*value*/) { return true; }
  bool key(std::string& name) {
    key_ = std::move(name);
    return true;
  }

  bool start_object(std::size_t /*size*/) {
    if (place() == Place::outside && key_ == "nodes") return open(Place::keyed_list);
    if (place() == Place::outside) {
      // Each key of an object adds to the path of all within it, so the path is kept short.
      if (paths_.size() > 4) return open(Place::ignored);
      paths_.push_back(paths_.empty() ? "" : paths_.back() + key_.substr(0, 100) + '/');
      return open(Place::outside);
    }
    if (place() == Place::keyed_list) record_.values.emplace_back("id", key_);
    const bool own = place() == Place::record && is_one_of(key_, {"data", "attributes"});
    return open(in_list() || own ? Place::record : Place::ignored);
  }
  bool start_array(std::size_t /*size*/) {
    if (place() == Place::record) tuple_.clear();
    return open(place() == Place::outside                             ? Place::list
                : place() == Place::record || place() == Place::tuple ? Place::tuple
                                                                      : Place::ignored);
  }
  bool end_object() {
    if (place() == Place::outside) paths_.pop_back();
    return end_array();
  }
  bool end_array() {
    const Place closed = place();
    places_.pop_back();
    if (in_list()) pass_on();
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
  enum class Place { outside, list, keyed_list, record, tuple, ignored };

  Place place() const { return places_.empty() ? Place::outside : places_.back(); }
  bool in_list() const { return place() == Place::list || place() == Place::keyed_list; }
  std::string path() const { return paths_.empty() ? "" : paths_.back(); }

  bool open(Place opened) {
    if (opened == Place::list || opened == Place::keyed_list) list_ = {path(), key_};
    places_.push_back(opened);
    if (places_.size() <= max_nesting) return true;
    builder_.refuse(0, fmt::format("values nest deeper than the limit of {}", max_nesting));
  }

  bool add(std::string value) {
    if (place() == Place::tuple) tuple_ += (tuple_.empty() ? "" : ", ") + value;
    if (place() == Place::outside &&
        (is_one_of(key_, {"directed", "type"}) || path().ends_with("edge_default/"))) {
      settings_.values.emplace_back(path() + key_, std::move(value));
    } else if (in_list()) {
      record_.values.emplace_back("id", place() == Place::list ? value : key_);
      pass_on();
    } else if (place() == Place::record) {
      record_.values.emplace_back(key_, std::move(value));
    }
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
  std::vector<std::string> paths_;
  JsonList list_;
  std::string tuple_;
  JsonRecord record_;
  JsonRecord settings_;
  std::size_t records_ = 0;
};

}  // namespace

JsonRecord walk_json(std::string_view text, const NetworkBuilder& builder,
                     const JsonRecordHandler& on_record) {
  const std::string mended =
      contains(text, "NaN") || contains(text, "Infinity") ? without_python_numbers(text) : "";
  if (!mended.empty()) text = mended;
  RecordCollector collector(text, builder, on_record);
  nlohmann::json::sax_parse(text.begin(), text.end(), &collector,
                            nlohmann::json::input_format_t::json, /*strict=*/true,
                            /*ignore_comments=*/true);
  return collector.take_settings();
}

}  // namespace transnn::files
