#include "network/label_index.hpp"

#include <algorithm>
#include <bit>
#include <functional>

#include "base/large_buffer.hpp"

namespace transnn::files {

namespace {

std::uint32_t hash_label(std::string_view label) {
  return static_cast<std::uint32_t>(std::hash<std::string_view>{}(label));
}

// Sixteen bytes that, where they differ, order labels as `label_less` does: a run of digits is
// written as '0', its length without leading zeros, and those digits.
std::pair<std::uint64_t, std::uint64_t> order_key(std::string_view label) {
  std::string bytes;
  while (!label.empty() && bytes.size() < 16) {
    std::size_t length = 1;
    if (is_digit(label[0])) {
      label.remove_prefix(std::min(label.size(), label.find_first_not_of('0')));
      length = static_cast<std::size_t>(std::find_if_not(label.begin(), label.end(), is_digit) -
                                        label.begin());
      bytes += {'0', static_cast<char>(std::min<std::size_t>(length, 255))};
      if (length >= 255) break;
    }
    bytes += label.substr(0, length);
    label.remove_prefix(length);
  }
  bytes.resize(16);
  std::pair<std::uint64_t, std::uint64_t> key;
  for (std::size_t i = 0; i < 8; ++i) {
    key.first = key.first << 8 | static_cast<unsigned char>(bytes[i]);
    key.second = key.second << 8 | static_cast<unsigned char>(bytes[i + 8]);
  }
  return key;
}

}  // namespace

LabelIndex::LabelIndex(std::size_t direct_limit)
    : direct_limit_(std::min<std::size_t>(direct_limit, text_flag)), slots_(64) {}

void LabelIndex::grow() {
  auto larger = large_vector<std::vector<Slot>>(2 * slots_.size());
  const std::size_t mask = larger.size() - 1;
  for (const Slot& slot : slots_) {
    if (slot.node == 0) continue;
    std::size_t at = slot.hash & mask;
    while (larger[at].node != 0) at = (at + 1) & mask;
    larger[at] = slot;
  }
  slots_.swap(larger);
  reserve_large(arena_, 2 * arena_.size());
}

void LabelIndex::wait(std::string_view label, std::size_t link, Node Link::*end) {
  const std::uint32_t hash = hash_label(label);
  __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]);
  waiting_.push_back({link, end, hash, label.size()});
  waiting_text_ += label;
}

void LabelIndex::resolve_waiting(std::span<Link> links) {
  constexpr std::size_t vector_reach = 31;
  const std::size_t mask = slots_.size() - 1;
  for (const Waiting& label : waiting_) {
    std::size_t at = label.hash & mask;
    while (slots_[at].node != 0 && slots_[at].hash != label.hash) at = (at + 1) & mask;
    // memcmp loads whole vectors, which often reach into the next cache line.
    __builtin_prefetch(arena_.data() + slots_[at].offset);
    __builtin_prefetch(arena_.data() + std::min(slots_[at].offset + vector_reach, arena_.size()));
  }
  std::string_view text = waiting_text_;
  for (const Waiting& label : waiting_) {
    links[label.link].*label.end = add_hashed(text.substr(0, label.length), label.hash);
    text.remove_prefix(label.length);
  }
  waiting_.clear();
  waiting_text_.clear();
}

Node LabelIndex::add_text(std::string_view label) { return add_hashed(label, hash_label(label)); }

Node LabelIndex::add_hashed(std::string_view label, std::uint32_t hash) {
  if (2 * texts_ >= slots_.size()) grow();
  const std::size_t mask = slots_.size() - 1;
  std::size_t at = hash & mask;
  for (; slots_[at].node != 0; at = (at + 1) & mask) {
    if (slots_[at].hash == hash && text_of(slots_[at]) == label) return slots_[at].node;
  }
  slots_[at] = {arena_.size() & 0xFFFF'FFFF'FFFF, label.size() & 0xFFFF, hash,
                static_cast<Node>(texts_++) | text_flag};
  arena_ += label;
  return slots_[at].node;
}

std::vector<LabelIndex::Slot> LabelIndex::sorted_texts() const {
  std::vector<std::pair<std::pair<std::uint64_t, std::uint64_t>, Slot>> keyed;
  keyed.reserve(texts_);
  for (const Slot& slot : slots_) {
    if (slot.node != 0) keyed.emplace_back(order_key(text_of(slot)), slot);
  }
  std::sort(keyed.begin(), keyed.end(), [this](const auto& a, const auto& b) {
    return a.first != b.first ? a.first < b.first
                              : label_less(text_of(a.second), text_of(b.second));
  });
  std::vector<Slot> texts;
  texts.reserve(texts_);
  for (const auto& [key, slot] : keyed) texts.push_back(slot);
  return texts;
}

std::vector<std::string> LabelIndex::finish(std::span<Link> links, std::span<Node> nodes) {
  resolve_waiting(links);
  const std::vector<Slot> texts = sorted_texts();
  std::size_t count = texts_;
  for (const std::uint64_t word : seen_) count += static_cast<std::size_t>(std::popcount(word));
  std::vector<std::string> labels;
  labels.reserve(count);
  std::vector<Node> place_of_number(64 * seen_.size());
  std::vector<Node> place_of_text(texts_);
  const auto place = [&labels](std::string_view label) {
    labels.emplace_back(label);
    return static_cast<Node>(labels.size() - 1);
  };
  auto text = texts.begin();
  for (std::size_t number = 0; number < place_of_number.size(); ++number) {
    if ((seen_[number / 64] >> number % 64 & 1) == 0) continue;
    const std::string label = std::to_string(number);
    for (; text != texts.end() && label_less(text_of(*text), label); ++text) {
      place_of_text[text->node ^ text_flag] = place(text_of(*text));
    }
    place_of_number[number] = place(label);
  }
  for (; text != texts.end(); ++text) place_of_text[text->node ^ text_flag] = place(text_of(*text));

  const auto place_of = [&](Node node) {
    return node >= text_flag ? place_of_text[node ^ text_flag] : place_of_number[node];
  };
  for (Link& link : links) {
    link.source = place_of(link.source);
    link.target = place_of(link.target);
  }
  for (Node& node : nodes) node = place_of(node);
  return labels;
}

}  // namespace transnn::files
