#include "sampling/dense/link_plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include "sampling/block.hpp"
#include "sampling/dense/hazard_split.hpp"
#include "sampling/links.hpp"

namespace transnn::sampling {
namespace {

/// The rows of so many sources are still in the first cache when their events are drawn.
constexpr std::size_t bundle_links = 128;
constexpr std::size_t costly_links = 16;
constexpr double never = std::numeric_limits<double>::infinity();

std::uint32_t place_after(const auto& list) { return static_cast<std::uint32_t>(list.size()); }

/// Writes the parts of one list. Parts with one law share it where that is quick to see.
class PartWriter {
 public:
  PartWriter(PartList& list, const SectionTerms& terms)
      : split(terms.hazard), list_(list), empty_(terms.nodes) {}

  void add_sources(Node node, std::span<const Link> links, double factor, bool leads) {
    std::array<double, most_width> chances{};
    Part part = {.node = node, .inputs = place_after(list_.inputs), .leads = leads};
    for (std::size_t link = 0; link < links.size(); ++link) {
      chances[link] = factor * links[link].weight;
      list_.inputs.push_back(links[link].source);
    }
    list_.inputs.resize(part.inputs + most_width, empty_);
    part.law = trials_with(chances, links.size());
    add(part, links.size(), least_spare_events_);
  }

  /// Of the links that `split` holds.
  void add_sum(Node node, std::span<const Link> links) {
    if (split.sum() == 0) return add_sources(node, {}, 1, true);
    Part part = {.node = node,
                 .inputs = place_after(list_.inputs),
                 .kind = split.sum() > Window::last_index ? Part::Kind::long_sum : Part::Kind::sum,
                 .is_costly = links.size() >= costly_links};
    append_adder_tree(links, split.whole(), 0, empty_, list_.inputs);
    if (part.kind == Part::Kind::sum) {
      const auto digits = static_cast<std::size_t>(std::bit_width(split.sum()));
      part.law = law_of_sum((std::uint64_t{1} << digits) - 1);
      return add(part, digits, least_spare_events_);
    }
    part.law = law_of_sum(Window::reach_of(split.sum()));
    const Window& window = list_.windows[part.law];
    add(part, window.chances.size(), spare_events(window.cells));
  }

  /// Returns the rows that the bundle takes. An event reads `most_width` from each part's first.
  std::size_t end_bundle() {
    events.clear();
    return std::exchange(rows_, 0) + most_width;
  }

  HazardSplit split;
  /// For each part of the present bundle, the mean number in its spare cells.
  std::vector<double> events;

 private:
  void add(Part part, std::size_t rows, double mean_events) {
    part.first_row = static_cast<std::uint16_t>(rows_);
    part.rows = static_cast<std::uint8_t>(rows);
    if (part.kind != Part::Kind::sources) rows_ += rows;
    list_.parts.push_back(part);
    events.push_back(mean_events);
  }

  std::uint32_t trials_with(const std::array<double, most_width>& chances, std::size_t rows) {
    std::uint32_t& last = last_trials_[rows];
    if (last == 0 || list_.trials[last - 1].chances != chances) {
      list_.trials.emplace_back(std::span(chances).first(rows));
      last = place_after(list_.trials);
    }
    return last - 1;
  }

  std::uint32_t law_of_sum(std::uint64_t largest) {
    const auto [found, is_new] = laws_of_sums_.try_emplace({split.unit(), largest});
    if (is_new && largest > Window::last_index) {
      found->second = place_after(list_.windows);
      list_.windows.emplace_back(split.unit(), largest);
    } else if (is_new) {
      std::array<double, most_width> chances{};
      std::size_t digit = 0;
      for (; largest >> digit != 0; ++digit) {
        chances[digit] = -std::expm1(-split.unit() * (1 << digit));
      }
      found->second = trials_with(chances, digit);
    }
    return found->second;
  }

  PartList& list_;
  Node empty_;
  double least_spare_events_ = spare_events(least_cells);
  std::size_t rows_ = 0;
  /// For each number of rows, the place after the last `Trials` with so many.
  std::array<std::uint32_t, most_width + 1> last_trials_{};
  std::map<std::pair<double, std::uint64_t>, std::uint32_t> laws_of_sums_;
};

class SectionBuilder {
 public:
  SectionBuilder(const SectionTerms& terms, Section& section)
      : terms_(terms),
        has_doses_(terms.control.has_effect()),
        section_(section),
        plain_(section.plain, terms),
        dosed_(section.dosed, terms) {}

  void add_span(std::span<const Link> links) {
    const std::size_t span = links.front().target / span_nodes;
    const std::size_t first = span * span_nodes;
    const std::size_t nodes = std::min(span_nodes, terms_.nodes - first);
    targets_.clear();
    for_each_target(links, [&](auto into_one) { targets_.push_back(into_one); });
    moves_nodes_ = terms_.can_move_nodes && 2 * targets_.size() >= nodes;
    const std::size_t first_bundle = section_.bundles.size();
    for (std::size_t node = first, next = 0; moves_nodes_ && node < first + nodes; ++node) {
      if (next < targets_.size() && targets_[next].front().target == node) {
        ++next;
      } else {
        add_sources(static_cast<Node>(node), {}, 1);
      }
    }
    std::ranges::sort(targets_, {}, [](std::span<const Link> into_one) {
      return into_one.size() << 32 | into_one.front().target;
    });
    for (const std::span<const Link> into_one : targets_) add_target(into_one);
    end_bundle();
    section_.spans.push_back({span, first_bundle, section_.bundles.size(), moves_nodes_});
  }

 private:
  void add_target(std::span<const Link> links) {
    const std::size_t parts = (links.size() + most_width - 1) / most_width;
    const double sunk = moves_nodes_ ? part_cost : 0;
    double cost = -sunk;
    for (std::size_t part = 0; part < parts && cost < never; ++part) {
      cost +=
          2 * parts > bundle_parts ? never : part_cost + lookup_cost((links.size() + part) / parts);
    }
    if (plain_.split.choose(links, 1, part_cost - sunk) < cost) return add_sum(links);
    add_sources(links.front().target, links, parts);
  }

  void add_sources(Node node, std::span<const Link> links, std::size_t parts) {
    if (plain_.events.size() + parts > bundle_parts) end_bundle();
    for (std::size_t part = 0; part < parts; ++part) {
      const std::span<const Link> own = links.first(links.size() / (parts - part));
      links = links.subspan(own.size());
      plain_.add_sources(node, own, 1, part == 0);
      if (has_doses_) dosed_.add_sources(node, own, terms_.control.beta_of(node), part == 0);
    }
  }

  void add_sum(std::span<const Link> links) {
    const Node node = links.front().target;
    if (plain_.events.size() == bundle_parts ||
        (has_residuals_ && residuals_.size() + links.size() > bundle_links)) {
      end_bundle();
    }
    const auto place = static_cast<std::uint8_t>(plain_.events.size());
    section_.places.insert(section_.places.end(), links.size(), place);
    plain_.add_sum(node, links);
    for (std::size_t link = 0; link < links.size(); ++link) {
      section_.sources.push_back(links[link].source);
      residuals_.push_back(block_lanes * std::max(0.0, plain_.split.residual(link)));
      has_residuals_ = has_residuals_ || residuals_.back() > 0;
    }
    if (!has_doses_) return;
    // Without a sum there may be no fair rows to share.
    dosed_.split.choose(links, terms_.control.beta_of(node), plain_.split.sum() > 0 ? 0 : never);
    dosed_.add_sum(node, links);
    for (std::size_t link = 0; link < links.size(); ++link) {
      const double needed = block_lanes * std::max(0.0, dosed_.split.residual(link));
      const double drawn = residuals_[extra_residuals_.size()];
      section_.kept.push_back(word_threshold(needed < drawn ? needed / drawn : 1));
      extra_residuals_.push_back(std::max(0.0, needed - drawn));
    }
  }

  void end_bundle() {
    const std::uint32_t parts = place_after(plain_.events);
    if (parts == 0) return;
    Bundle bundle = {.first_part = place_after(section_.plain.parts) - parts,
                     .parts = parts,
                     .first_link = place_after(section_.sources) - place_after(residuals_),
                     .links = place_after(residuals_) + 1};
    bundle.spare = add_events(plain_.events);
    bundle.residual = add_events(residuals_);
    const DosedBundle dosed = {add_events(dosed_.events), add_events(extra_residuals_)};
    if (bundle.residual.rounds + dosed.residual.rounds == 0) bundle.links = 0;
    section_.sources.resize(bundle.first_link + bundle.links, terms_.nodes);
    section_.places.resize(section_.sources.size());
    section_.bundles.push_back(bundle);
    if (has_doses_) {
      section_.kept.resize(section_.sources.size());
      section_.dosed_bundles.push_back(dosed);
    }
    section_.rows = std::max({section_.rows, plain_.end_bundle(), dosed_.end_bundle()});
    residuals_.clear();
    extra_residuals_.clear();
    has_residuals_ = false;
  }

  Events add_events(std::vector<double>& means) {
    const double mean = std::accumulate(means.begin(), means.end(), 0.0);
    if (mean == 0) return {};
    const double rounds = std::max(1.0, std::ceil(mean / largest_poisson_mean));
    const PoissonTable& poisson = poisson_at_least(mean / rounds);
    means.push_back(std::max(0.0, poisson.mean * rounds - mean));
    const Events events = {&poisson, static_cast<std::uint32_t>(rounds),
                           place_after(section_.shares)};
    const AliasTable shares = make_alias_table(means);
    section_.shares.insert(section_.shares.end(), shares.begin(), shares.end());
    return events;
  }

  const SectionTerms& terms_;
  bool has_doses_;
  Section& section_;
  PartWriter plain_;
  PartWriter dosed_;
  // Of the present span.
  std::vector<std::span<const Link>> targets_;
  bool moves_nodes_ = false;
  // Of the present bundle: the mean number of events on each link in a sum.
  std::vector<double> residuals_;
  std::vector<double> extra_residuals_;
  bool has_residuals_ = false;
};

}  // namespace

Section plan_section(std::span<const Link> links, const SectionTerms& terms) {
  Section section;
  SectionBuilder builder(terms, section);
  while (!links.empty()) {
    const std::size_t end = (links.front().target / span_nodes + 1) * span_nodes;
    const auto into_span =
        std::span(links.begin(), std::ranges::lower_bound(links, end, std::less{}, &Link::target));
    builder.add_span(into_span);
    links = links.subspan(into_span.size());
  }
  for (PartList* list : {&section.plain, &section.dosed}) {
    list->parts.shrink_to_fit();
    list->inputs.shrink_to_fit();
    list->trials.shrink_to_fit();
  }
  section.sources.shrink_to_fit();
  section.shares.shrink_to_fit();
  return section;
}

}  // namespace transnn::sampling
