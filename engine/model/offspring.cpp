// The mean numbers that a case infects. With t_ij for the chance that a case at j ever infects i,
//
//   random case    sum_ij t_ij / n
//   reached case   sum_jl t_jl (sum_i t_ij - t_lj) / sum_jl t_jl

#include "transnn/offspring.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "base/work.hpp"
#include "model/disease.hpp"
#include "model/probability.hpp"

namespace transnn {
namespace {

/// The chance that a link, which is tried in each step of a listed period, ever succeeds.
class SuccessInPeriod {
 public:
  explicit SuccessInPeriod(const std::vector<double>& chances) : lasting_(chances.size()) {
    std::partial_sum(chances.rbegin(), chances.rend(), lasting_.rbegin());
  }

  // A long period for each of millions of weights would take minutes, so all but the first few are
  // interpolated, to five digits.
  double operator()(double chance) {
    constexpr std::size_t few = 32;
    constexpr int digits = 8;
    if (lasting_.size() <= few) return summed(chance);
    if (known_.size() < few || known_.contains(chance)) return remembered(chance);
    int exponent = 0;
    const double place = std::ldexp(std::frexp(chance, &exponent), digits);
    const double below = std::floor(place);
    return std::lerp(remembered(std::ldexp(below, exponent - digits)),
                     remembered(std::min(1.0, std::ldexp(below + 1, exponent - digits))),
                     place - below);
  }

 private:
  double summed(double chance) const {
    double sum = 0;
    double failed = 1;
    for (std::size_t age = 0; age < lasting_.size() && failed > 1e-20; ++age) {
      sum += lasting_[age] * failed;
      failed *= 1 - chance;
    }
    return std::min(1.0, sum * chance);
  }
  double remembered(double chance) {
    const auto [known, is_new] = known_.try_emplace(chance);
    if (is_new) known->second = summed(chance);
    return known->second;
  }

  std::vector<double> lasting_;  // P(L > 0), P(L > 1), ...
  std::unordered_map<double, double> known_;
};

/// t_ij, from the links of j to i, of which each layer may have one.
class Transmissibility {
 public:
  Transmissibility(const Model& model, const StateTable& table, double factor) {
    const StateRow& healthy = table[find_state(table, "S").value()];
    const std::vector<Branch> first =
        healthy.caught.empty() ? first_states(model, table) : healthy.caught;
    std::vector<State> course = course_of(table, first);
    std::erase_if(course, [&](State state) {
      const Compartment counted = compartment_of(table, state);
      return &table[state] == &healthy || counted == Compartment::immune ||
             counted == Compartment::susceptible;
    });
    const auto moves = [&course](const std::vector<Branch>& branches) {
      Outcomes outcomes{};
      for (const auto [state, chance] : branches) {
        const auto place =
            static_cast<std::size_t>(std::ranges::find(course, state) - course.begin());
        outcomes[place == course.size() ? spares : first_stage + place] += chance;
      }
      return outcomes;
    };
    caught_ = moves(first);
    for (const State state : course) {
      const StateRow& row = table[state];
      stages_.push_back({&row.period, factor * healthy.susceptibility * row.infectivity,
                         moves(row.next), SuccessInPeriod(row.period.chances)});
      by_node_ = by_node_ || row.period.leaving.size() > 1;
    }
  }

  bool is_cut_off() const {
    return std::ranges::any_of(stages_, [](const Stage& stage) {
      const std::vector<double>& chances = stage.period->chances;
      return stage.factor > 0 && !chances.empty() &&
             std::accumulate(chances.begin(), chances.end(), 0.0) < 1 - 1e-6;
    });
  }

  double operator()(std::span<const Link> links) {
    if (links.size() > 1 || by_node_) return solved(links);
    if (links[0].weight != last_weight_) last_ = solved(links);
    last_weight_ = links[0].weight;
    return last_;
  }

 private:
  // The chances that the link succeeds, that it never will, and of entering each stage.
  static constexpr std::size_t infects = 0;
  static constexpr std::size_t spares = 1;
  static constexpr std::size_t first_stage = 2;
  using Outcomes = std::array<double, first_stage + max_states>;

  struct Stage {
    const Period* period;
    double factor;
    Outcomes next;
    SuccessInPeriod success;
  };

  static Outcomes outcomes_of(Stage& stage, std::span<const Link> links) {
    double chance = 0;
    for (const Link& link : links)
      chance = either(chance, std::min(1.0, link.weight * stage.factor));
    const std::vector<double>& by_node = stage.period->leaving;
    const double leaving = by_node.empty() ? 0 : by_node[by_node.size() > 1 ? links[0].source : 0];
    const bool is_listed = !stage.period->chances.empty();
    double success = 0;
    if (chance > 0) success = is_listed ? stage.success(chance) : chance / either(chance, leaving);
    Outcomes outcomes = is_listed || leaving > 0 ? stage.next : Outcomes{0, 1};
    for (double& outcome : outcomes) outcome *= 1 - success;
    outcomes[infects] = success;
    return outcomes;
  }

  // A relapse makes a cycle, so the stages are eliminated one by one, from the last.
  double solved(std::span<const Link> links) {
    rows_.assign(1, caught_);
    for (Stage& stage : stages_) rows_.push_back(outcomes_of(stage, links));
    for (std::size_t last = first_stage + stages_.size() - 1; last >= first_stage; --last) {
      const Outcomes gone = rows_.back();
      rows_.pop_back();
      const double onward = std::accumulate(gone.begin(), gone.begin() + last, 0.0);
      for (Outcomes& row : rows_) {
        if (onward == 0) row[spares] += row[last];
        for (std::size_t to = 0; to < last && onward > 0; ++to) {
          row[to] += row[last] * (gone[to] / onward);
        }
      }
    }
    return rows_[0][infects];
  }

  Outcomes caught_{};
  std::vector<Stage> stages_;
  std::vector<Outcomes> rows_;
  bool by_node_ = false;
  double last_weight_ = 0;
  double last_ = 0;
};

}  // namespace

std::optional<Offspring> mean_offspring(const Model& model) {
  require_valid(model);
  return mean_offspring(model, whole_table(model, {.states = model.states}));
}

std::optional<Offspring> mean_offspring(const Model& model, const StateTable& table) {
  const std::size_t nodes = model.nodes();
  require_valid(table, nodes);
  const std::vector<double>& factors = model.transmission_factor;
  const double factor = factors.empty() ? 1 : factors.front();
  Transmissibility chance_of(model, table, factor);
  if (model.period > 1 || std::ranges::count(factors, factor) < std::ssize(factors) ||
      chance_of.is_cut_off()) {
    return std::nullopt;
  }
  const std::span<const Link> links = links_at(model, 0);
  std::vector<std::size_t> starts(nodes + 1);
  for (const Link& link : links) ++starts[link.target + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  // The links from one source, beginning at `first` or else after it. `first` moves past them.
  const auto take = [&links](Node source, std::size_t& first, std::size_t end) {
    while (first < end && links[first].source < source) ++first;
    const std::size_t begin = first;
    while (first < end && links[first].source == source) ++first;
    return links.subspan(begin, first - begin);
  };
  std::vector<std::size_t> unseen = starts;  // Targets ascend, and so do the links back from them.
  std::vector<double> given(nodes);
  std::vector<double> received(nodes);
  double returned = 0;
  for (std::size_t first = 0; first < links.size();) {
    const auto [source, target, weight] = links[first];
    const double chance = chance_of(take(source, first, starts[target + 1]));
    given[source] += chance;
    received[target] += chance;
    if (source > target) continue;
    const std::span<const Link> back = take(target, unseen[source], starts[source + 1]);
    if (!back.empty()) returned += 2 * chance * chance_of(back);
  }
  const double all = std::accumulate(given.begin(), given.end(), 0.0);
  const double onward = std::inner_product(given.begin(), given.end(), received.begin(), 0.0);
  // Where every onward link leads back, all that is left of the difference is rounding.
  const bool goes_on = onward - returned > 1e-12 * onward;
  return Offspring{all / static_cast<double>(nodes), goes_on ? (onward - returned) / all : 0};
}

}  // namespace transnn
