#include "network/label_index.hpp"

#include <algorithm>
#include <bit>
#include <functional>

namespace transnn::files {

namespace {

std::uint32_t hash_label(std::string_view label) {
  return static_cast<std::uint32_t>(std::hash<std::string_view>{}(label));
}

}  // namespace

LabelIndex::LabelIndex(std::size_t direct_limit)
    : direct_limit_(std::min<std::size_t>(direct_limit, text_flag)), slots_(64) {}

void LabelIndex::grow() {
  std::vector<Slot> larger(2 * slots_.size());
  const std::size_t mask = larger.size() - 1;
  for (const Slot& slot : slots_) {
    if (slot.node == 0) continue;
    std::size_t at = slot.hash & mask;
    while (larger[at].node != 0) at = (at + 1) & mask;
    larger[at] = slot;
  }
  slots_.swap(larger);
}

void LabelIndex::wait(std::string_view label, std::size_t link, Node Link::*end) {
  const std::uint32_t hash = hash_label(label);
  __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]);
  waiting_.push_back({link, end, hash, label.size()});
  waiting_text_ += label;
}

void LabelIndex::resolve_waiting(std::span<Link> links) {
  const std::size_t mask = slots_.size() - 1;
  for (const Waiting& label : waiting_) {
    std::size_t at = label.hash & mask;
    while (slots_[at].node != 0 && slots_[at].hash != label.hash) at = (at + 1) & mask;
    __builtin_prefetch(arena_.data() + slots_[at].offset);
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

std::vector<std::string> LabelIndex::finish(std::span<Link> links) {
  resolve_waiting(links);
  std::vector<Slot> texts;
  texts.reserve(texts_);
  std::copy_if(slots_.begin(), slots_.end(), std::back_inserter(texts),
               [](const Slot& slot) { return slot.node != 0; });
  std::sort(texts.begin(), texts.end(),
            [this](const Slot& a, const Slot& b) { return label_less(text_of(a), text_of(b)); });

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

  for (Link& link : links) {
    for (Node* end : {&link.source, &link.target}) {
      *end = *end >= text_flag ? place_of_text[*end ^ text_flag] : place_of_number[*end];
    }
  }
  return labels;
}

}  // namespace transnn::files
