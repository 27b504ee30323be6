// The peers for SIR on contacts at their own resolution: what a careful programmer would write.
//
//   benchmark_event_loop FILE WINDOW TRANSMISSION RECOVERY SECONDS
//
// Each takes one trajectory at a time from one random case, event by event, and counts only who was
// ever infected. For each it prints the seconds a trajectory, the mean final size and its error.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <ctime>
#include <functional>
#include <pcg_random.hpp>
#include <queue>
#include <span>
#include <string>
#include <vector>

#include "transnn/network_file.hpp"

namespace transnn {
namespace {

using Step = std::int32_t;

/// How a case finds the contacts at which it infects. By partner is the way of Holme's tsir.
enum class Search { by_partner, by_contact };

class EventLoop {
 public:
  EventLoop(const Network& network, double window, double transmission, double recovery)
      : link_scale_(1 / std::log1p(-transmission)),
        recovery_scale_(1 / std::log1p(-recovery)),
        nodes_(network.labels.size()),
        onsets_(nodes_.size(), never),
        ever_(nodes_.size()) {
    for (std::size_t i = 0; i < network.links.size(); ++i) {
      const Link& link = network.links[i];
      const auto step = static_cast<Step>((network.times[i] - network.times.front()) / window);
      nodes_[link.source].contacts.push_back({step, link.target});
      if (!network.directed) nodes_[link.target].contacts.push_back({step, link.source});
    }
    for (OfNode& node : nodes_) list_partners(node);
  }

  /// Returns the final size.
  template <Search Way>
  std::size_t run() {
    reach(static_cast<Node>(random_(nodes_.size())), 0);
    while (!queue_.empty()) {
      const auto now = static_cast<Step>(queue_.top() >> 32);
      const auto node = static_cast<Node>(queue_.top());
      queue_.pop();
      if (now != onsets_[node]) continue;
      cases_.push_back(node);
      const Step last = now + failures(recovery_scale_);
      Way == Search::by_partner ? try_partners(nodes_[node], now, last)
                                : try_contacts(nodes_[node], now, last);
    }
    const std::size_t size = cases_.size();
    for (const Node node : cases_) {
      onsets_[node] = never;
      ++ever_[node];
    }
    cases_.clear();
    return size;
  }

 private:
  static constexpr Step never = 2'000'000'000;

  struct Contact {
    Step step;
    Node node;
  };
  struct Partner {
    Node node;
    Step first;
    Step last;
    std::span<const Step> steps;
  };
  struct OfNode {
    std::vector<Contact> contacts;  // By step.
    std::vector<Step> steps;        // The same by partner.
    std::vector<Partner> partners;  // The one whom it meets last comes first.
  };

  static void list_partners(OfNode& node) {
    std::vector<Contact> sorted = node.contacts;
    std::ranges::stable_sort(sorted, {}, &Contact::node);
    for (const Contact& contact : sorted) node.steps.push_back(contact.step);
    for (std::size_t first = 0, end = 0; first < sorted.size(); first = end) {
      while (end < sorted.size() && sorted[end].node == sorted[first].node) ++end;
      node.partners.push_back({sorted[first].node, sorted[first].step, sorted[end - 1].step,
                               std::span(node.steps).subspan(first, end - first)});
    }
    std::ranges::sort(node.partners, std::greater(), &Partner::last);
  }

  /// Before the first success. `scale` is 1 / log(1 - p).
  Step failures(double scale) {
    const double uniform =
        static_cast<double>(static_cast<std::int64_t>(random_() >> 11) + 1) * 0x1p-53;
    return static_cast<Step>(std::min(std::log(uniform) * scale, 1e9));
  }

  void reach(Node node, Step onset) {
    if (onset >= onsets_[node]) return;
    onsets_[node] = onset;
    queue_.push(static_cast<std::uint64_t>(onset) << 32 | node);
  }

  void try_partners(const OfNode& node, Step now, Step last) {
    for (const Partner& partner : node.partners) {
      if (partner.last < now) return;
      if (partner.first > last || onsets_[partner.node] <= now + 1) continue;
      const auto next = std::ranges::lower_bound(partner.steps, now);
      if (*next > last) continue;
      const Step skipped = failures(link_scale_);
      if (skipped < partner.steps.end() - next && next[skipped] <= last)
        reach(partner.node, next[skipped] + 1);
    }
  }

  void try_contacts(const OfNode& node, Step now, Step last) {
    auto next = std::ranges::lower_bound(node.contacts, now, {}, &Contact::step);
    for (;; ++next) {
      const Step skipped = failures(link_scale_);
      if (skipped >= node.contacts.end() - next || next[skipped].step > last) return;
      next += skipped;
      reach(next->node, next->step + 1);
    }
  }

  double link_scale_;
  double recovery_scale_;
  std::vector<OfNode> nodes_;
  std::vector<Step> onsets_;
  std::vector<std::uint64_t> ever_;
  std::vector<Node> cases_;
  std::priority_queue<std::uint64_t, std::vector<std::uint64_t>, std::greater<>> queue_;
  pcg64_once_insecure random_{1};
};

template <Search Way>
void time_loop(EventLoop& loop, double seconds) {
  const auto taken = [start = std::clock()] {
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  };
  double count = 0;
  double sum = 0;
  double squares = 0;
  while (taken() < seconds) {
    for (int trajectory = 0; trajectory < 1000; ++trajectory, ++count) {
      const auto size = static_cast<double>(loop.run<Way>());
      sum += size;
      squares += size * size;
    }
  }
  const double mean = sum / count;
  fmt::print("{} {} {}\n", taken() / count, mean,
             std::sqrt((squares / count - mean * mean) / count));
}

}  // namespace
}  // namespace transnn

int main(int count, char** words) try {
  using namespace transnn;
  const std::vector<std::string> arguments(words, words + count);
  EventLoop loop(read_network(arguments.at(1)).network, std::stod(arguments.at(2)),
                 std::stod(arguments.at(3)), std::stod(arguments.at(4)));
  time_loop<Search::by_partner>(loop, std::stod(arguments.at(5)));
  time_loop<Search::by_contact>(loop, std::stod(arguments.at(5)));
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "benchmark_event_loop: {}\n", error.what());
  return 2;
}
