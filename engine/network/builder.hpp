#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "network/descriptions.hpp"
#include "network/label_index.hpp"
#include "transnn/error.hpp"
#include "transnn/network_file.hpp"

namespace transnn::files {

inline constexpr std::size_t max_label_bytes = 4096;

/// What a file says of a link's direction.
enum class Way : std::uint8_t { unsaid, one, both };

/// Collects nodes and links from any reader, and applies the rules that all formats share:
/// direction, repeated links, the order of nodes and links, and the limits.
class NetworkBuilder {
 public:
  /// `bytes` is the size of the input, to which memory is kept in proportion.
  NetworkBuilder(std::string_view name, std::size_t bytes, const ReadOptions& options,
                 const Monitor& monitor);

  const ReadOptions& options() const { return options_; }
  const Monitor& monitor() const { return monitor_; }
  std::size_t bytes() const { return bytes_; }
  const std::string& name() const { return loaded_.network.origin; }
  Reading& reading() { return loaded_.reading; }
  void notice(std::string text) { loaded_.notices.push_back(std::move(text)); }
  /// Such as "ward.csv:7".
  std::string location(std::size_t line) const;
  [[noreturn]] void refuse(std::size_t line, std::string_view problem,
                           std::vector<Remedy> remedies = {}) const;

  /// As in `Reading::format`; empty for a table of any kind. Throws for a key that does not fit it.
  void set_format(std::string_view format) {
    loaded_.reading.format = format;
    require_keys_fit(true);
  }
  /// Gives the direction of the links that state none of their own.
  void set_direction(Way way, std::string reason);
  /// A matrix is directed just if it is asymmetric. `mirrored`: each link stands for two entries.
  void set_matrix(bool mirrored);
  void set_weighted(bool weighted) { loaded_.network.weighted = weighted; }
  /// Says that a link has no weight of its own. That counts only if others have one.
  void lacks_weight(std::string_view source, std::string_view target, std::size_t line);
  /// Names a column or attribute that is not read as the weights but could be.
  void skips_weights(std::string name) {
    loaded_.network.unread_weights.push_back(std::move(name));
  }
  /// Says that labels still have any apostrophe that `csv_cell` puts before a formula.
  void set_escaped_labels() { escaped_labels_ = true; }
  /// Says that labels have escapes such as %013.
  void set_percent_labels() { percent_labels_ = true; }
  /// Says that the file is `write_network`'s, so that nothing in it is a slip to correct.
  void set_verbatim() { verbatim_ = true; }
  bool verbatim() const { return verbatim_; }
  TimeKind time_kind() const { return loaded_.network.time_kind; }
  void set_time_kind(TimeKind kind, std::string timezone) {
    loaded_.network.time_kind = kind;
    loaded_.network.timezone = std::move(timezone);
  }
  /// Says that a header counts so many nodes, numbered from 0 or 1 after `prefix`.
  void declare_nodes(std::uint64_t count, std::string prefix = "") {
    declared_.emplace_back(std::move(prefix), count);
  }

  /// The node with this label, as a number that only `add_link` understands.
  Node node(std::string_view label, std::size_t line) {
    require_label(label, line);
    return labels_.add(label);
  }
  Node numbered_node(std::uint64_t number) { return labels_.add_number(number); }

  /// Its nodes are those of `node`.
  Descriptions& descriptions() { return descriptions_; }
  /// The `node` of each of this network's, which keeps its attributes.
  std::vector<Node> nodes_of(const Network& network);
  /// Takes back the role that the reading gave to this column.
  void skip_column(std::size_t column) {
    loaded_.reading.columns[column].role = loaded_.reading.options.columns[column] = "-";
  }

  /// The layer that a cell names, as a number that only `enter_layer` understands.
  std::uint8_t layer(std::string_view cell, std::size_t line);
  /// The same, where the name is neither padded nor a mark of a missing value.
  std::uint8_t verbatim_layer(std::string_view name, std::size_t line);
  /// Puts the links that follow into this layer. Every link or none has one.
  void enter_layer(std::uint8_t layer) { layer_ = layer; }

  /// Throws unless a file of this size may declare so many nodes.
  void require_declarable(std::uint64_t nodes, std::size_t line) const;

  /// Throws if there are fewer of `noun` than the file declares, unless `network.incomplete` is
  /// set.
  void require_declared(std::uint64_t declared, std::size_t found, std::string_view noun,
                        std::size_t line) const;

  void reserve(std::size_t links);
  /// Refuses a file whose lists of times multiply its links beyond what its size could hold.
  void require_room(std::size_t contacts, std::size_t line) const;
  void add_link(const Link& link, std::size_t line, Way way = Way::unsaid);
  /// The same, and faster than finding the two nodes first.
  void add_link(std::string_view source, std::string_view target, double weight, std::size_t line,
                Way way) {
    require_label(source, line);
    require_label(target, line);
    add_link({0, 0, weight}, line, way);
    labels_.add_ends(source, target, links_);
  }
  /// Gives the last link its time. Every link or none has one.
  void add_time(double time, std::size_t line);
  /// Gives the last link a time until which it lasts. An infinite `start` or `end` stands for the
  /// first or last time of the whole file.
  void add_spell(double start, double end, std::size_t line);
  /// Counts a record that gave no link, since its tie is 0, FALSE, NA or empty.
  void add_no_link(std::size_t line) {
    if (no_links_++ == 0) first_no_link_ = line;
  }
  /// The direction of the links that state none of their own, by the options or else the file.
  bool directed() const { return options_.directed.value_or(default_way_ == Way::one); }
  std::size_t no_links() const { return no_links_; }
  std::size_t records() const { return links_.size(); }

  LoadedNetwork finish();

  /// The part of `network.member` that chooses among the graphs of one text.
  std::string wanted_graph;

 private:
  void require_label(std::string_view label, std::size_t line) const {
    if (label.empty() || label.size() > max_label_bytes) check_long_label(label, line);
  }
  void check_long_label(std::string_view label, std::size_t line) const;
  [[noreturn]] void refuse_conflict(const Link& kept) const;
  std::size_t declarable_nodes() const { return std::min(max_nodes, 1'000'000 + bytes_); }
  template <typename Test>
  std::size_t erase_links(const Test& is_unwanted);
  void relabel(std::vector<std::string> labels);
  void unescape_labels();
  void shorten_numbers();
  void drop_sentinels();
  void refuse_likely_sentinels() const;
  void drop_zeros();
  void refuse_only_self_loops() const;
  void refuse_fragments() const;
  void settle_ends();
  void add_declared_nodes();
  void correct_records();
  void settle_direction();
  void add_reverses();
  bool are_layers_stated() const;
  std::uint8_t lack_layers(std::size_t line, std::string_view problem, std::string remedy);
  void settle_layers();
  void settle_repeats();
  void merge_repeats();
  void fold_symmetric_matrix();
  void refuse_mirrored_contacts() const;
  void merge_contacts();
  void require_keys_fit(bool timed) const;

  const ReadOptions& options_;
  const Monitor& monitor_;
  std::size_t bytes_;
  LoadedNetwork loaded_;
  LabelIndex labels_;
  std::vector<Link> links_;
  std::vector<std::uint32_t> lines_;
  std::vector<Way> ways_;
  std::vector<std::uint8_t> layers_;
  std::optional<std::uint8_t> layer_;
  std::map<std::string, std::uint8_t, std::less<>> layer_places_;
  std::string layer_fault_;
  Descriptions descriptions_;
  Way default_way_ = Way::unsaid;
  bool matrix_ = false;
  bool escaped_labels_ = false;
  bool percent_labels_ = false;
  bool verbatim_ = false;
  std::size_t no_links_ = 0;
  std::size_t first_no_link_ = 0;
  std::vector<std::pair<std::string, std::uint64_t>> declared_;
};

/// Throws `InputError` for a member whose value is not allowed.
void require_valid_options(const ReadOptions& options);

/// As in `ReadOptions::time_unit`, where that or the name of the times' column says it.
std::string time_unit_of(const Reading& reading);

/// Undoes the escapes of `write_network`, such as %013.
std::string unescape_label(std::string_view text);

/// Whether reading `network` back from a list would change or refuse it, unless told not to.
bool needs_verbatim(const Network& network);

/// Appends notices of labels, weights and times that are legal but often a sign of a misreading.
void note_oddities(LoadedNetwork& loaded);

}  // namespace transnn::files
